//! The commands that change or show the environment and the store.

use super::table::{Id, misused};
use crate::session::{Session, Watch};
use crate::show::render::Screen;
use crate::show::view::inspect::{self, Extent};
use crate::support::{Diagnostic, Name, Result};
use crate::syntax::{Family, Goal};

pub fn bind(session: &mut Session, bindings: &str, screen: &mut Screen) -> Result<()> {
    extend(session, bindings, Goal::Let, screen)
}

pub fn bind_recursively(
    session: &mut Session,
    procedures: &str,
    screen: &mut Screen,
) -> Result<()> {
    extend(session, procedures, Goal::Letrec, screen)
}

fn extend(session: &mut Session, text: &str, goal: Goal, screen: &mut Screen) -> Result<()> {
    let refuse = |why: &str, hint: &str| Err(Diagnostic::usage(why).hint(Some(hint)));
    let (source, goal) = match (session.language().family(), text.split_once('=')) {
        _ if session.stepper.is_some() => {
            return refuse("a paused run keeps its environment", "`:stop` first");
        }
        (Family::Book, _) => (session.source(text)?, goal),
        (Family::Scheme, Some((name, value)))
            if name.split_whitespace().count() == 1 && !name.contains('(') =>
        {
            (
                session.source(&format!("(define {} {}\n)", name.trim(), value.trim()))?,
                Goal::Input,
            )
        }
        (Family::Scheme, _) => {
            return refuse(
                "Scheme has its own way to bind a name",
                "write `(define x 1)`",
            );
        }
        (Family::Java, _) => {
            return refuse(
                "MicroJava has its own way to bind a name",
                "write `int x = 1;`",
            );
        }
        (Family::Stack, _) => {
            return refuse("the stack machine has no variables", "write `push 1`");
        }
    };
    session.evaluate(&source, goal, Watch::Nothing, screen)?;
    let options = session.settings.options();
    if goal != Goal::Input {
        screen.doc(&inspect::in_notation(session.shown(), &options));
    }
    Ok(())
}

pub fn reset(session: &mut Session, _: &str, _: &mut Screen) -> Result<()> {
    session.machines.clear();
    session.breakpoints.clear();
    session.stepper = None;
    session.derive = None;
    session.quiz = None;
    Ok(())
}

pub fn env(session: &mut Session, argument: &str, screen: &mut Screen) -> Result<()> {
    let options = session.settings.options();
    match argument {
        "" => list_bindings(session, screen),
        "all" => {
            screen.hold();
            screen.docs(&inspect::environment(
                session.shown(),
                &options,
                Extent::All,
            ));
        }
        "repr" => screen.flat(&inspect::representation(session.shown(), &options)),
        _ => return Err(misused(Id::Env)),
    }
    Ok(())
}

/// A terminal gets a listing that fits its screen. A saved transcript has the usual one.
fn list_bindings(session: &mut Session, screen: &mut Screen) {
    let options = session.effective().options();
    let machine = session.shown();
    let height = match screen.page.height {
        Some(height) if screen.is_watched() => height,
        _ => return screen.docs(&inspect::environment(machine, &options, Extent::Usual)),
    };
    screen.unseen(|screen| screen.docs(&inspect::environment(machine, &options, Extent::Usual)));
    // The command stays above the listing, and the prompt comes below it.
    let room = height.saturating_sub(2);
    let mut lines = inspect::environment(machine, &options, Extent::All);
    if screen.height_of(&lines) > room && machine.world().semantics.language.has_variables() {
        lines = inspect::environment_within(machine, &options, screen.page.width, room);
    }
    screen.aside(|screen| screen.docs(&lines));
}

pub fn lookup(session: &mut Session, name: &str, screen: &mut Screen) -> Result<()> {
    let options = session.settings.options();
    let source = session.source(name)?;
    let name = source.text.trim();
    if name.contains(char::is_whitespace) {
        return Err(misused(Id::Lookup));
    }
    for row in &inspect::lookup(session.shown(), Name::new(name), &options) {
        screen.row(row);
    }
    Ok(())
}

pub fn store(session: &mut Session, _: &str, screen: &mut Screen) -> Result<()> {
    let options = session.settings.options();
    screen.docs(&inspect::store(session.shown(), &options)?);
    Ok(())
}

pub fn diagram(session: &mut Session, _: &str, screen: &mut Screen) -> Result<()> {
    let options = session.settings.options();
    for line in &inspect::diagram(&session.graph(&options), &options, screen.page.width) {
        screen.flat(line);
    }
    explain_diagram(session, screen);
    Ok(())
}

/// Somebody who has just traced a run may expect to see its frames.
pub fn explain_diagram(session: &Session, screen: &mut Screen) {
    if session.stepper.is_none() && session.last_trace.is_some() {
        screen.guide(
            "This is the prompt's environment: a run's frames are gone once it ends. To draw \
             them, `:step EXPR`, go to a step, and `:diagram` there.",
        );
    }
}
