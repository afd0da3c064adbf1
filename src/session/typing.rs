//! Finds a program's type without running it.

use std::rc::Rc;

use super::settings::Settings;
use crate::languages::types;
use crate::languages::types::working::{Sheet, SheetLine, typing};
use crate::runtime::Scope;
use crate::show::render::{Format, Screen};
use crate::show::term::{Scene, Syntax, View};
use crate::show::view::{Audience, Inspect};
use crate::support::{Diagnostic, Limit, Result, Source, limit};
use crate::syntax::{Goal, book};

/// Prints the type of `source` in the current environment, after the working if that is the view.
pub fn show_type(
    machine: &dyn Inspect,
    source: &Rc<Source>,
    settings: Settings,
    screen: &mut Screen,
) -> Result<()> {
    let world = machine.world();
    let env = machine.env(None);
    let options = settings.options();
    types::covers(world.semantics.language)?;
    let (Syntax::Code(code), Scope::Lexical) = (machine.syntax(), world.semantics.scope) else {
        return Err(Diagnostic::usage(
            "types need `scope lexical`, since they are found before any caller is known",
        ));
    };
    let mut code = code.clone();
    let outer = world.names(env).collect::<Vec<_>>();
    let root = book::parse(
        &mut code,
        source,
        world.semantics.language,
        Goal::Input,
        &outer,
    )?;
    let scene = Scene {
        syntax: Syntax::Code(&code),
        ..machine.scene(&options)
    };

    let shows_working = options.view == View::Typing;
    let mut room = if settings.max_steps.is_some() {
        settings.step_limit()
    } else {
        limit::TRACE_STEPS
    };
    let full = if settings.max_steps.is_some() {
        Limit::Steps(room)
    } else {
        Limit::TraceLength
    };
    if shows_working {
        screen.begin_document();
        screen.begin_page(
            format!("A type in {}", world.semantics.language),
            Some(code.place(root)),
        );
    }
    let sheet: Sheet = &mut |line| {
        room = room.checked_sub(1).ok_or(full)?;
        match line {
            SheetLine::Preamble(given) => screen.preamble(vec![given]),
            SheetLine::Row(row) => screen.row(&row),
            SheetLine::Record(record) => screen.record(&record),
            SheetLine::Stage(row, panel, focus) => {
                screen.row(&row);
                screen.panel(&panel, &focus);
            }
        }
        screen.status()
    };
    let audience = if settings.format == Format::Html {
        Audience::Guide
    } else {
        Audience::Page
    };
    let ty = typing(
        scene,
        &code,
        root,
        env,
        shows_working.then_some(sheet),
        audience,
    )?;
    // A document has no place for a value, since a derivation ends in its own.
    if shows_working && settings.format == Format::Latex {
        screen.blank();
        screen.say(&format!("The type is {ty}"));
    }
    screen.value(Some(&ty), shows_working);
    screen.end_document();
    Ok(())
}
