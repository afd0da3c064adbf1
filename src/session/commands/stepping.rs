//! The commands that move through a run.

use std::collections::HashSet;

use super::table::{Id, misused};
use crate::languages::machine_for;
use crate::machine::Phase;
use crate::session::Session;
use crate::session::program::Program;
use crate::session::stepper::{Stepper, Target};
use crate::show::render::Screen;
use crate::show::term::Syntax;
use crate::show::view::{Doc, Inspect, Role, inspect, notation};
use crate::support::words::{NAME_CHARS, clipped, count, grouped};
use crate::support::{Diagnostic, Place, Result};
use crate::syntax::lexer::significant;
use crate::syntax::tree::ExprId;
use crate::syntax::{Goal, Language, clean};

fn paused(session: &mut Session) -> Result<&mut Stepper> {
    session.stepper.as_mut().ok_or_else(|| {
        Diagnostic::usage("no run is being stepped").hint(Some("start one with `:step EXPR`"))
    })
}

fn number(argument: &str, command: Id) -> Result<u64> {
    let digits = argument.replace([',', '_'], "");
    match digits.parse() {
        _ if argument.is_empty() => Ok(1),
        Err(_) if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) => {
            Ok(u64::MAX)
        }
        parsed => parsed.map_err(|_| misused(command)),
    }
}

fn go(session: &mut Session, target: Target, screen: &mut Screen) -> Result<()> {
    let options = session.effective().options();
    let mut limits = session.limits();
    let stepper = paused(session)?;
    let (row, outcome) = stepper.go(target, options, &mut limits, screen);
    drop(limits);
    let machine = &*stepper.machine;
    let thread = match machine.thread() {
        Some(0) => ", main thread".into(),
        Some(number) => format!(", thread {number}"),
        None => String::new(),
    };
    let mut heading = Doc::of(
        Role::Heading,
        &format!("step {}{thread}: ", grouped(machine.steps())),
    );
    let usual = if machine.steps() == 0 {
        "the start"
    } else {
        "stopped"
    };
    heading.words(Role::Plain, row.sentence.as_deref().unwrap_or(usual));
    screen.doc(&heading);
    screen.row(&row);
    match (machine.phase(), machine.focus()) {
        (Phase::Done(value), _) => {
            let advice = "the run has ended; `:back` rewinds it and `:stop` leaves it";
            screen.doc(&Doc::prose(Role::Faint, advice));
            screen.value(notation::result(machine, value, &options)?.as_deref(), true);
        }
        (_, Some(place)) if outcome.is_ok() => {
            let next = machine
                .rule()
                .map(|rule| format!("next: {}", rule.name()))
                .unwrap_or_default();
            show_place(&place, &next, machine, screen);
        }
        _ => {}
    }
    outcome
}

/// A Scheme program may have many files, so the current one is named.
fn show_place(place: &Place, label: &str, machine: &dyn Inspect, screen: &mut Screen) {
    if let (Some(path), Language::Scheme) = (&place.source.path, machine.world().semantics.language)
    {
        screen.doc(&Doc::of(Role::Faint, &format!("--> {path}")));
    }
    screen.docs(&inspect::excerpt(
        place,
        Role::Rule,
        label,
        screen.page.width,
    ));
}

pub fn step(session: &mut Session, argument: &str, screen: &mut Screen) -> Result<()> {
    if let (Some(stepper), Ok(steps)) = (&session.stepper, number(argument, Id::Step)) {
        return go(
            session,
            Target::Step(stepper.machine.steps().saturating_add(steps)),
            screen,
        );
    }
    let review = session.quiz.as_ref().and_then(|round| round.review.clone());
    if !argument.is_empty() {
        let program = session.program_in(argument, screen)?;
        session.start_stepping(program, screen)?;
    } else if let Some((text, semantics)) = review {
        let program = Program {
            source: clean(&text, None, semantics.language)?,
            goal: Goal::Input,
        };
        let mut machine = machine_for(semantics);
        machine.load(&program.source, program.goal, &*session.host)?;
        session.last_trace = Some(machine.fork().into());
        let loaded = machine.fork();
        machine.start();
        session.stepper = Some(Stepper::new(program, loaded, machine));
    } else {
        session.start_stepping(last_program(session)?, screen)?;
    }
    let options = session.settings.options();
    screen.preamble(notation::preamble(session.shown().scene(&options)));
    go(session, Target::Step(0), screen)?;
    screen.guide("Enter takes a step, `:back` undoes one, `:stop` leaves; see `:help step`.");
    Ok(())
}

fn last_program(session: &Session) -> Result<Program> {
    match &session.last_program {
        Some((language, program)) if language.family() == session.language().family() => {
            Ok(program.clone())
        }
        Some((language, _)) => {
            let current = session.language();
            let message = format!("the last program was in `{language}`, and this is `{current}`");
            let hint = format!("go back with `:lang {language}`, or write `:step EXPR`");
            Err(Diagnostic::usage(message).hint(Some(hint)))
        }
        None => Err(Diagnostic::usage("there is no program to step yet")
            .hint(Some("write `:step EXPR` or `:step FILE`"))),
    }
}

pub fn back(session: &mut Session, argument: &str, screen: &mut Screen) -> Result<()> {
    if session.derive.is_some() {
        return super::checking::back(session, number(argument, Id::Back)?, screen);
    }
    let step = paused(session)?
        .machine
        .steps()
        .saturating_sub(number(argument, Id::Back)?);
    go(session, Target::Step(step), screen)
}

pub fn goto(session: &mut Session, argument: &str, screen: &mut Screen) -> Result<()> {
    go(session, Target::Step(number(argument, Id::Goto)?), screen)
}

pub fn over(session: &mut Session, _: &str, screen: &mut Screen) -> Result<()> {
    // An instruction's place runs to the end of the program, but only the instruction is meant.
    if !session.language().has_variables() {
        return step(session, "", screen);
    }
    let machine = &paused(session)?.machine;
    let target = Target::Depth(machine.depth(), machine.thread());
    go(session, target, screen)
}

/// Outside any procedure, it finishes the operation that is waiting.
pub fn out(session: &mut Session, _: &str, screen: &mut Screen) -> Result<()> {
    let machine = &paused(session)?.machine;
    let depth = machine
        .call_depth()
        .unwrap_or(machine.depth().saturating_sub(1));
    let target = Target::Depth(depth, machine.thread());
    go(session, target, screen)
}

pub fn resume(session: &mut Session, _: &str, screen: &mut Screen) -> Result<()> {
    let breakpoints = session.breakpoints.clone();
    let mut subjects = HashSet::new();
    let stepper = paused(session)?;
    for tokens in breakpoints {
        let matches = matching(stepper.start(), &tokens);
        if matches.is_empty() {
            let shown = clipped(&tokens.join(" "), NAME_CHARS);
            screen.guide(&format!("The breakpoint `{shown}` is not in this program."));
        }
        subjects.extend(matches);
    }
    let target = if subjects.is_empty() {
        Target::Step(u64::MAX)
    } else {
        Target::Subjects(subjects)
    };
    go(session, target, screen)
}

/// White space, comments and a statement's semicolon do not tell two expressions apart.
fn tokens(text: &str, language: Language) -> impl Iterator<Item = &str> {
    significant(text.trim_end_matches(';'), language).map(|token| token.text)
}

fn matching(machine: &dyn Inspect, wanted: &[String]) -> Vec<u32> {
    let language = machine.world().semantics.language;
    let mut subjects = machine.subjects();
    // The name of a procedure of Scheme stands for its body.
    if let (Syntax::Code(code), [name]) = (machine.syntax(), wanted) {
        let is_named = |exp: &ExprId| {
            code.procedure_names
                .get(exp)
                .is_some_and(|own| own.text() == name)
        };
        let named = subjects
            .iter()
            .map(|&subject| ExprId(subject))
            .filter(is_named);
        let bodies: Vec<_> = named
            .filter_map(|exp| Some(code.procedure(exp)?.1.0))
            .collect();
        if !bodies.is_empty() {
            return bodies;
        }
    }
    subjects.retain(|&subject| tokens(machine.place(subject).text(), language).eq(wanted));
    subjects
}

fn pattern(session: &Session, expression: &str) -> Result<Vec<String>> {
    Ok(
        tokens(session.source(expression)?.text.trim(), session.language())
            .map(str::to_owned)
            .collect(),
    )
}

pub fn add_breakpoint(session: &mut Session, expression: &str, screen: &mut Screen) -> Result<()> {
    let wanted = pattern(session, expression)?;
    if wanted.is_empty() {
        screen.say(&count(session.breakpoints.len(), "breakpoint"));
        for tokens in &session.breakpoints {
            screen.doc(&Doc::plain(&format!("  {}", tokens.join(" "))));
        }
        return Ok(());
    }
    let shown = clipped(expression, NAME_CHARS);
    if session
        .stepper
        .as_ref()
        .is_some_and(|stepper| matching(stepper.start(), &wanted).is_empty())
    {
        let hint = "write a whole subexpression, as the program has it";
        return Err(Diagnostic::usage(format!("`{shown}` is not in the program")).hint(Some(hint)));
    }
    screen.say(&format!(
        "`:continue` will stop before each evaluation of {shown}"
    ));
    session.breakpoints.retain(|tokens| *tokens != wanted);
    session.breakpoints.push(wanted);
    Ok(())
}

pub fn remove_breakpoint(
    session: &mut Session,
    expression: &str,
    screen: &mut Screen,
) -> Result<()> {
    let unwanted = pattern(session, expression)?;
    let removed = session
        .breakpoints
        .extract_if(.., |tokens| unwanted.is_empty() || *tokens == unwanted);
    let removed = removed.count();
    screen.say(&format!("removed {}", count(removed, "breakpoint")));
    Ok(())
}

pub fn pending(session: &mut Session, _: &str, screen: &mut Screen) -> Result<()> {
    let options = session.effective().options();
    let machine = &*paused(session)?.machine;
    if let Some(place) = machine.focus() {
        show_place(
            &place,
            &format!("step {}", grouped(machine.steps())),
            machine,
            screen,
        );
    }
    screen.docs(&inspect::pending(machine, &options));
    for queue in &machine.queues() {
        screen.say(queue);
    }
    Ok(())
}

pub fn stop(session: &mut Session, _: &str, screen: &mut Screen) -> Result<()> {
    if session.is_asking() {
        if let Some(round) = session.quiz.take() {
            screen.record(&round.score());
        }
        return Ok(());
    }
    if session.derive.is_some() {
        session.derive = None;
    } else {
        paused(session)?;
        session.stepper = None;
        session.breakpoints.clear();
    }
    super::practice::ask_again(session, screen);
    Ok(())
}
