//! `:help`, `:lang` and `:set`.

use super::{COMMANDS, Command, Group, grammars, misused};
use crate::machine::Rule;
use crate::render::Screen;
use crate::session::Session;
use crate::session::settings::{SETTINGS, Setting, Settings};
use crate::syntax::Language;
use crate::text::choice::Choice;
use crate::text::words::{clipped, did_you_mean};
use crate::text::{Diagnostic, Result};
use crate::view::{Doc, Gap, Role, rules, table};

/// Everything that `:help` knows.
pub fn topics() -> Vec<&'static str> {
    let commands = COMMANDS.iter().map(|command| &command.name[1..]);
    let settings = SETTINGS.iter().map(|setting| setting.name);
    commands
        .chain(settings)
        .chain(Language::names())
        .chain(rules::all().map(Rule::name))
        .chain(["rules"])
        .collect()
}

fn command_row(command: &Command) -> Vec<Doc> {
    vec![
        Doc::of(Role::Heading, command.name)
            .with(Role::Plain, format!(" {}", command.usage).trim_end()),
        Doc::prose(Role::Plain, command.about),
    ]
}

pub fn help(session: &mut Session, topic: &str, screen: &mut Screen) -> Result<()> {
    if topic.is_empty() {
        let lines = table(&COMMANDS.iter().map(command_row).collect::<Vec<_>>());
        for &group in Group::ALL {
            screen.doc(&Doc::of(Role::Rule, group.name()));
            COMMANDS
                .iter()
                .zip(&lines)
                .filter(|(command, _)| command.group == group)
                .for_each(|(_, line)| screen.doc(line));
        }
        screen.say(&format!(
            "Anything else is evaluated. Try `:help {}` for its grammar, or `:help rules`.",
            session.language()
        ));
        return Ok(());
    }
    // One word may be several things: `let` is a language and a command.
    let mut lines = Language::named(topic).map(grammars::grammar).unwrap_or_default();
    for rule in rules::all().filter(|rule| rule.name() == topic) {
        let [from, to] = rules::equation(rule).map(|side| {
            side.replace('ρ', session.settings.look.rho())
                .replace('σ', session.settings.look.sigma())
                .replace('ℓ', session.settings.look.ell())
        });
        let mut equation = Doc::plain("  ");
        equation.open(0);
        equation.words(Role::Plain, &from);
        equation.gap(Gap::Always);
        equation.text("= ");
        equation.words(Role::Plain, &to);
        equation.close();
        lines.extend([Doc::of(Role::Rule, topic), equation]);
    }
    let commands =
        COMMANDS.iter().filter(|command| command.name[1..] == *topic.trim_start_matches(':'));
    lines.extend(table(&commands.map(command_row).collect::<Vec<_>>()));
    if let Ok(setting) = Setting::named(topic) {
        lines.push(Doc::prose(
            Role::Plain,
            &format!("{}. `:set {topic}` takes {}.", setting.about, setting.values()),
        ));
    }
    if topic == "rules" {
        let names: Vec<_> = rules::all()
            .filter(|rule| !matches!(rule, Rule::Primitive(_)))
            .map(Rule::name)
            .collect();
        lines.push(Doc::prose(
            Role::Plain,
            &format!(
                "`:help RULE` gives the equation of a primitive, or of any of: {}",
                names.join(" ")
            ),
        ));
    }
    if lines.is_empty() {
        return Err(Diagnostic::usage(format!("there is no help on `{}`", clipped(topic, 40)))
            .hint(did_you_mean(topic, topics())));
    }
    screen.docs(&lines);
    Ok(())
}

pub fn language(session: &mut Session, name: &str, screen: &mut Screen) -> Result<()> {
    if !name.is_empty() {
        return change(session, session.settings.with("lang", name)?, screen);
    }
    let row = |&language: &Language| {
        let mark = if language == session.language() { "* " } else { "  " };
        vec![
            Doc::of(Role::Heading, &format!("{mark}{language}")),
            Doc::prose(Role::Plain, grammars::about(language)),
        ]
    };
    screen.docs(&table(&Language::ALL.iter().map(row).collect::<Vec<_>>()));
    Ok(())
}

pub fn set(session: &mut Session, argument: &str, screen: &mut Screen) -> Result<()> {
    let shown = Settings { width: Some(screen.page.width), ..session.settings };
    let row = |setting: &Setting| {
        vec![
            Doc::of(Role::Heading, setting.name),
            Doc::plain(&(setting.get)(&shown)),
            Doc::prose(Role::Faint, &setting.values()),
        ]
    };
    match argument.split([' ', '\t', '=']).filter(|word| !word.is_empty()).collect::<Vec<_>>()[..] {
        [] => screen.docs(&table(&SETTINGS.iter().map(row).collect::<Vec<_>>())),
        [name] => screen.docs(&table(&[row(Setting::named(name)?)])),
        [name, value] => {
            change(session, session.settings.with(name, value)?, screen)?;
            session.log.sets_width = name == "width";
        }
        _ => return Err(misused(":set")),
    }
    Ok(())
}

/// A paused run goes on under a new representation, but not under a new meaning.
fn change(session: &mut Session, settings: Settings, screen: &mut Screen) -> Result<()> {
    let (old, new) = (session.settings.semantics, settings.semantics);
    session.change(settings)?;
    match session.stepper.take_if(|_| old != new) {
        Some(stepper) if (old.language, old.scope) == (new.language, new.scope) => {
            return session.restart_stepping(stepper);
        }
        Some(_) => {
            screen.say("stepping has stopped, since the program would now mean something else")
        }
        None => {}
    }
    Ok(())
}
