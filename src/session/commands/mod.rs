//! The commands, declared once for parsing, `:help` and completion.

mod bindings;
mod compare;
mod grammars;
mod help;
mod programs;
mod stepping;
mod storage;

pub use help::topics;

use super::Session;
use crate::render::Screen;
use crate::text::choice::choice;
use crate::text::words::{clipped, did_you_mean};
use crate::text::{Diagnostic, Result};

choice! {
    pub enum Group { Running = "Running", Looking = "Looking", Stepping = "Stepping", Session = "The session" }
}

/// What follows a command, which says how to complete it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Takes {
    Nothing,
    /// A program, which must be there.
    Program,
    Anything,
    Topic,
    Language,
    Setting,
    Example,
    File,
    /// A file that the command writes.
    NewFile,
}

pub struct Command {
    pub name: &'static str,
    pub usage: &'static str,
    pub about: &'static str,
    pub group: Group,
    pub takes: Takes,
    run: fn(&mut Session, &str, &mut Screen) -> Result<()>,
}

macro_rules! commands {
    ($($group:ident { $($name:literal $usage:literal $takes:ident $run:path, $about:literal;)+ })+) => {
        &[$($(Command { name: $name, usage: $usage, about: $about, group: Group::$group, takes: Takes::$takes, run: $run }),+),+]
    };
}

pub static COMMANDS: &[Command] = commands! {
    Running {
        ":trace" "EXPR | on | off" Anything programs::trace, "Trace one expression, or every one";
        ":let" "NAME = EXPR" Program bindings::bind, "Extend the prompt's environment";
        ":letrec" "NAME(X) = EXPR" Program bindings::bind_recursively, "The same, with a recursive procedure";
        ":reset" "" Nothing bindings::reset, "Go back to the initial environment";
        ":stack" "[PROGRAM]" Anything programs::stack, "Enter the stack machine, or run a program on it";
        ":compare" "SETTING[=A,B] EXPR" Setting compare::compare, "Run under several values of a setting";
    }
    Looking {
        ":env" "[repr]" Anything bindings::env, "The bindings, or the structure that holds them";
        ":lookup" "NAME" Program bindings::lookup, "Watch apply-env go frame by frame";
        ":store" "" Nothing bindings::store, "The cells, and which names share them";
        ":diagram" "" Nothing bindings::diagram, "Draw frames, closures and cells";
        ":ast" "EXPR" Program programs::ast, "The abstract syntax tree";
        ":translate" "EXPR" Program programs::translate, "The nameless program";
        ":contours" "EXPR" Program programs::contours, "The scopes, with lexical addresses";
    }
    Stepping {
        ":step" "EXPR | [N]" Anything stepping::step, "Start stepping, or go on N steps (Enter is one)";
        ":back" "[N]" Anything stepping::back, "Go back N steps";
        ":goto" "N" Program stepping::goto, "Go to step N";
        ":over" "" Nothing stepping::over, "Finish the expression at hand";
        ":out" "" Nothing stepping::out, "Finish the procedure call";
        ":continue" "" Nothing stepping::resume, "Go to the next breakpoint, or to the end";
        ":break" "[EXPR]" Anything stepping::add_breakpoint, "Stop before each evaluation of EXPR";
        ":unbreak" "[EXPR]" Anything stepping::remove_breakpoint, "Remove one breakpoint, or all";
        ":where" "" Nothing stepping::pending, "The pending operations";
        ":stop" "" Nothing stepping::stop, "Stop stepping";
    }
    Session {
        ":help" "[TOPIC]" Topic help::help, "A command, setting, language or rule";
        ":examples" "[NAME]" Example storage::examples, "List or replay the built-in transcripts";
        ":lang" "[NAME]" Language help::language, "List the languages, or change to one";
        ":set" "[NAME VALUE]" Setting help::set, "List the settings, or change one";
        ":load" "FILE" File storage::load, "Run a program from a file";
        ":save" "FILE [--force]" NewFile storage::save, "Save the session as a transcript";
        ":replay" "FILE" File storage::replay, "Replay a transcript";
        ":export" "FILE [--force]" NewFile storage::export, "The last trace as .txt, .jsonl or .tex; the diagram as .dot";
        ":quit" "" Nothing quit, "Leave (or Ctrl-D)";
    }
};

/// An abbreviation means the first of these that it begins. A new command goes at the end, so that
/// no abbreviation ever changes its meaning.
const PRECEDENCE: &str = "\
    :quit :help :trace :step :back :continue :env :let :load :save :set :over :out :goto :where :diagram \
    :ast :store :stack :stop :lang :lookup :letrec :break :unbreak :examples :export \
    :replay :reset :compare :contours :translate";

fn quit(session: &mut Session, _: &str, _: &mut Screen) -> Result<()> {
    session.has_quit = true;
    Ok(())
}

/// The command's word, and the rest.
pub fn split(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    let end = text
        .char_indices()
        .skip(1)
        .find(|(_, c)| !c.is_alphanumeric())
        .map_or(text.len(), |(end, _)| end);
    let (word, rest) = text.split_at(end);
    (word, rest.trim())
}

/// The command that `word` names, or is the start of.
pub fn find(word: &str) -> Result<&'static Command> {
    let word = if word == ":exit" { ":quit" } else { word };
    let named = |name| COMMANDS.iter().find(|command| command.name == name);
    let begun = PRECEDENCE.split(' ').find(|name| word.len() > 1 && name.starts_with(word));
    if let Some(command) = named(word).or_else(|| named(begun?)) {
        return Ok(command);
    }
    let hint = did_you_mean(word, COMMANDS.iter().map(|command| command.name));
    Err(Diagnostic::usage(format!("there is no command `{}`", clipped(word, 40)))
        .hint(hint.or(Some("`:help` lists the commands".into()))))
}

pub fn run(session: &mut Session, text: &str, screen: &mut Screen) -> Result<()> {
    let (word, argument) = split(text);
    let command = find(word)?;
    match (command.takes, argument.is_empty()) {
        (Takes::NewFile, _) if !session.replaying.is_empty() => Err(Diagnostic::usage(format!(
            "`{}` is refused in a replay, since it writes a file",
            command.name
        ))),
        (Takes::Nothing, false) | (Takes::Program | Takes::File | Takes::NewFile, true) => {
            Err(misused(command.name))
        }
        _ => (command.run)(session, argument, screen),
    }
}

fn misused(name: &str) -> Diagnostic {
    let usage =
        COMMANDS.iter().find(|command| command.name == name).map_or("", |command| command.usage);
    Diagnostic::usage(format!("this is not how `{name}` is used"))
        .hint(Some(format!("write `{}`", format!("{name} {usage}").trim_end())))
}

/// Whether `text` is a command that a saved transcript leaves out.
pub fn is_unrecorded(text: &str) -> bool {
    text.trim_start().starts_with(':')
        && find(split(text).0)
            .is_ok_and(|command| command.takes == Takes::NewFile || command.name == ":quit")
}

/// For an input that failed, and starts with a command's name without its colon.
pub fn hint_for_bare(text: &str) -> Option<String> {
    let word =
        text.split_whitespace().next().filter(|word| !matches!(*word, "let" | "letrec" | "set"))?;
    let command = find(&format!(":{word}"))
        .ok()
        .filter(|command| word == "exit" || command.name[1..] == *word)?;
    Some(format!("commands start with a colon: `{}`", command.name))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_command_has_a_place_in_the_order_of_precedence() {
        let mut ranked: Vec<_> = PRECEDENCE.split(' ').collect();
        let mut declared: Vec<_> = COMMANDS.iter().map(|command| command.name).collect();
        ranked.sort_unstable();
        declared.sort_unstable();
        assert_eq!(ranked, declared);
    }
}
