//! `:compare`: one program under several values of a setting.

use std::rc::Rc;

use super::table::{Id, misused};
use crate::languages::machine_for;
use crate::session::limits::RunLimits;
use crate::session::run::Run;
use crate::session::settings::{Setting, Settings};
use crate::session::{Session, Watch};
use crate::show::render::{Format, Page, Screen};
use crate::show::view::{Doc, Role, table};
use crate::support::choice::Choice;
use crate::support::words::{clipped, grouped};
use crate::support::{Diagnostic, Failure, Result, Source, limit};
use crate::syntax::{Goal, Language, clean};

/// The table shows this much of what a run printed, or of its error.
const CELL_CHARS: usize = 300;

struct ComparedRun {
    printed: String,
    steps: Option<u64>,
    outcome: Result<()>,
}

pub fn compare(session: &mut Session, argument: &str, screen: &mut Screen) -> Result<()> {
    let (choice, program) = argument
        .split_once(char::is_whitespace)
        .ok_or_else(|| misused(Id::Compare))?;
    let (name, values) = choice.split_once('=').unwrap_or((choice, ""));
    let setting = Setting::named(name)?;
    // Typed text is cleaned once for each language, so it is kept as it is.
    let file = session.file_named(program.trim_start());
    let source = match file {
        Some(path) => session.open(&path, screen)?.source,
        None => Rc::new(Source::new(None, program.trim_start().into())),
    };
    // With no values given, those are tried that can show the same program as text.
    let is_akin = |word: &&str| {
        let own = session.language();
        match Language::named(word) {
            Some(language) if language == own => true,
            Some(language) => language.family() == own.family() && language.row().is_compared,
            None => ![Format::Html.name(), Format::Csv.name()].contains(word),
        }
    };
    let values: Vec<&str> = match values {
        "" if setting.least.is_some() => return Err(misused(Id::Compare)),
        "" => (setting.words)().into_iter().filter(is_akin).collect(),
        _ => values.split(',').collect(),
    };
    let mut variants = Vec::new();
    for value in &values {
        let mut settings = session.settings;
        setting.set(&mut settings, value)?;
        variants.push(settings);
    }
    let mut trials = Vec::new();
    for settings in variants {
        let trial = trial(session, settings, &source);
        match trial.outcome {
            Err(error) if error.failure == Failure::Interrupted => return Err(error),
            _ => trials.push(trial),
        }
    }
    // If no variant can parse the program, its error is shown in full, or more lines are awaited.
    let unread = |trial: &ComparedRun| trial.steps.is_none();
    let unfinished = trials.iter().position(|trial| {
        trial
            .outcome
            .as_ref()
            .is_err_and(|error| error.failure == Failure::Unfinished)
    });
    if trials.iter().all(unread) {
        let outcome = trials.swap_remove(unfinished.unwrap_or(0)).outcome;
        return outcome.map_err(|error| session.with_hint(error, &source, Goal::Input));
    }

    screen.docs(&results(name, &values, &trials));
    screen.say(verdict(&trials));
    Ok(())
}

/// A table with a row for each value of the setting `name`.
fn results(name: &str, values: &[&str], trials: &[ComparedRun]) -> Vec<Doc> {
    let mut rows = vec![
        [name, "steps", "result"]
            .map(|word| Doc::of(Role::Faint, word))
            .to_vec(),
    ];
    for (value, trial) in values.iter().zip(trials) {
        let printed = clipped(trial.printed.trim_end(), CELL_CHARS).replace('\n', " ");
        let mut result = Doc::prose(Role::Plain, &printed);
        if let Err(error) = &trial.outcome {
            result.text(if trial.printed.is_empty() { "" } else { " " });
            result.words(
                Role::Error,
                &format!("error: {}", clipped(&error.message, CELL_CHARS)),
            );
        }
        let steps = trial.steps.map_or("-".into(), grouped);
        rows.push(vec![
            Doc::of(Role::Heading, value),
            Doc::of(Role::Number, &steps),
            result,
        ]);
    }
    table(&rows)
}

fn verdict(trials: &[ComparedRun]) -> &'static str {
    let answers: Vec<_> = trials
        .iter()
        .filter(|trial| trial.outcome.is_ok())
        .map(|trial| &trial.printed)
        .collect();
    match answers.len() {
        0 => "none has a result",
        count if count == trials.len() && answers.iter().all(|answer| *answer == answers[0]) => {
            "they agree"
        }
        _ => "they differ",
    }
}

/// Runs `program` on a copy of the prompt's bindings.
fn trial(session: &Session, settings: Settings, program: &Source) -> ComparedRun {
    let language = settings.semantics.language;
    let prepare = || -> Result<_> {
        settings.checked()?;
        let mut machine = session.position(language.family()).map_or_else(
            || machine_for(settings.semantics),
            |position| session.machines[position].fork(),
        );
        machine.configure(settings.semantics)?;
        let source = clean(&program.text, program.path.clone(), language)?;
        machine.load(&source, Goal::Input, &*session.host)?;
        Ok(machine)
    };
    let mut machine = match prepare() {
        Ok(machine) => machine,
        Err(error) => {
            return ComparedRun {
                printed: String::new(),
                steps: None,
                outcome: Err(error),
            };
        }
    };
    let mut sink = std::io::sink();
    let mut screen = Screen::new(
        &mut sink,
        None,
        Page {
            format: Format::Text,
            ..session.page()
        },
    );
    screen.stream.copy = Some(String::new());
    let steps = settings
        .max_steps
        .map_or(limit::COMPARISON_STEPS, |_| settings.step_limit());
    let mut run = Run::new(
        settings,
        RunLimits::new(steps, &session.host, session.terminal.shows_progress),
    );
    let outcome = run.forms(&mut *machine, Watch::Nothing, &mut screen);
    match screen.stream.copy {
        Some(printed) => ComparedRun {
            printed,
            steps: Some(run.steps),
            outcome,
        },
        None => ComparedRun {
            printed: String::new(),
            steps: Some(run.steps),
            outcome: outcome.and(Err(Diagnostic::program("it prints too much to compare"))),
        },
    }
}
