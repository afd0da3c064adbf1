//! The commands, declared once for parsing, `:help` and completion.

use crate::support::choice::choice;
use crate::support::words::{NAME_CHARS, PHRASE_CHARS, clipped, did_you_mean};
use crate::support::{Diagnostic, Result};

choice! {
    pub enum CommandGroup {
        First = "Type an expression for its value, or a command",
        Running = "Running",
        Looking = "Looking",
        Stepping = "Stepping",
        Checking = "Your own work",
        Session = "The session",
    }
}

/// What follows a command, which says how to complete it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Takes {
    Nothing,
    /// A program or the name of its file, which must be there.
    Program,
    /// The same, which may be left out.
    OptionalProgram,
    /// Bindings, a name or a number, which must be there.
    Text,
    OptionalText,
    Topic,
    Language,
    Setting,
    Example,
    /// A kind of question.
    Kind,
    File,
    /// A file that the command writes.
    NewFile,
}

pub struct Command {
    pub id: Id,
    pub name: &'static str,
    pub usage: &'static str,
    pub about: &'static str,
    pub group: CommandGroup,
    pub takes: Takes,
}

macro_rules! commands {
    ($($group:ident { $($id:ident $name:literal $usage:literal $takes:ident, $about:literal;)+ })+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Id { $($($id),+),+ }

        /// In the order of [`Id`].
        pub static COMMANDS: &[Command] = &[$($(Command {
            id: Id::$id, name: $name, usage: $usage, about: $about, group: CommandGroup::$group, takes: Takes::$takes,
        }),+),+];
    };
}

commands! {
    First {
        Trace ":trace" "EXPR | on | off" OptionalProgram, "Trace one expression, or every one";
        Env ":env" "[all | repr]" OptionalText, "The bindings, or the structure that holds them";
        Examples ":examples" "[NAME]" Example, "List or replay the built-in transcripts";
        Replay ":replay" "FILE" File, "Replay a transcript";
    }
    Running {
        Let ":let" "NAME = EXPR" Text, "Extend the prompt's environment";
        Letrec ":letrec" "NAME(X) = EXPR" Text, "The same, with a recursive procedure";
        Reset ":reset" "" Nothing, "Go back to the initial environment";
        Stack ":stack" "[PROGRAM]" OptionalProgram, "Enter the stack machine, or run a program on it";
        Compare ":compare" "SETTING[=A,B] EXPR" Setting, "Run under several values of a setting";
    }
    Looking {
        Lookup ":lookup" "NAME" Text, "Watch apply-env go frame by frame";
        Store ":store" "" Nothing, "The cells, and which names share them";
        Diagram ":diagram" "" Nothing, "Draw frames, closures and cells";
        Ast ":ast" "EXPR" Program, "The abstract syntax tree";
        Translate ":translate" "EXPR" Program, "The nameless program, or from cps-in the CPS one";
        Type ":type" "EXPR" Program, "Its type; `:set view typing` shows the working";
        Contours ":contours" "EXPR" Program, "The scopes, with lexical addresses";
    }
    Stepping {
        Step ":step" "[EXPR | N]" OptionalProgram, "Step EXPR or the last program; go on N steps";
        Back ":back" "[N]" OptionalText, "Go back N steps";
        Goto ":goto" "N" Text, "Go to step N";
        Over ":over" "" Nothing, "Finish the expression at hand";
        Out ":out" "" Nothing, "Finish the procedure call";
        Continue ":continue" "" Nothing, "Go to the next breakpoint, or to the end";
        Break ":break" "[EXPR]" OptionalText, "Stop before each evaluation of EXPR";
        Unbreak ":unbreak" "[EXPR]" OptionalText, "Remove one breakpoint, or all";
        Where ":where" "" Nothing, "The pending operations";
        Stop ":stop" "" Nothing, "Stop stepping, deriving or a quiz";
    }
    Checking {
        Check ":check" "FILE" File, "Say which steps of a written derivation are right";
        Derive ":derive" "EXPR" Program, "Write its derivation here, checked term by term";
        Hint ":hint" "" Nothing, "Name the next rule; again, show its term";
        Quiz ":quiz" "[KIND]" Kind, "Practise; also --level, --count, --seed and --program";
        Skip ":skip" "" Nothing, "Show the answer, and go to the next question";
    }
    Session {
        Help ":help" "[TOPIC]" Topic, "A command, setting, language, rule or idea";
        Lang ":lang" "[NAME]" Language, "List the languages, or change to one";
        Set ":set" "[NAME VALUE]" Setting, "List the settings, or change one";
        Load ":load" "FILE" File, "Run a program from a file";
        Save ":save" "FILE [--force]" NewFile, "Save the session as a transcript";
        Export ":export" "FILE [--force]" NewFile, "The last trace as .html, .txt, .jsonl or .tex; the diagram as .svg or .dot";
        Quit ":quit" "" Nothing, "Leave (or Ctrl-D)";
    }
}

/// An abbreviation means the first of these that it begins. A new command goes at the end, so that
/// no abbreviation ever changes its meaning.
const PRECEDENCE: &str = "\
    :quit :help :trace :step :back :continue :env :let :load :save :set :over :out :goto :where \
                          :diagram :ast :store :stack :stop :lang :lookup :letrec :break :unbreak \
                          :examples :export :replay :reset :compare :contours :translate :check \
                          :derive :hint :type :quiz :skip";

/// The command's word, and the rest.
pub fn split(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    let mut rest = text.char_indices().skip(1);
    let end = rest
        .find(|(_, c)| !c.is_alphanumeric())
        .map_or(text.len(), |(end, _)| end);
    let (word, rest) = text.split_at(end);
    (word, rest.trim())
}

/// The command that `word` names, or is the start of.
pub fn find(word: &str) -> Result<&'static Command> {
    let word = if word == ":exit" { ":quit" } else { word };
    let named = |name| COMMANDS.iter().find(|command| command.name == name);
    let begun = PRECEDENCE
        .split(' ')
        .find(|name| word.len() > 1 && name.starts_with(word));
    if let Some(command) = named(word).or_else(|| named(begun?)) {
        return Ok(command);
    }
    let hint = did_you_mean(word, COMMANDS.iter().map(|command| command.name));
    Err(Diagnostic::usage(format!(
        "there is no command `{}`",
        clipped(word, NAME_CHARS)
    ))
    .hint(hint.or(Some("`:help` lists the commands".into()))))
}

pub fn misused(id: Id) -> Diagnostic {
    let Command { name, usage, .. } = COMMANDS[id as usize];
    Diagnostic::usage(format!("this is not how `{name}` is used")).hint(Some(format!(
        "write `{}`",
        format!("{name} {usage}").trim_end()
    )))
}

/// Whether `text` is a command that a saved transcript leaves out.
pub fn is_unrecorded(text: &str) -> bool {
    text.trim_start().starts_with(':')
        && find(split(text).0)
            .is_ok_and(|command| command.takes == Takes::NewFile || command.id == Id::Quit)
}

/// The command that `text` would be with a colon before it, as in `trace x` or `exit()`.
pub fn with_colon(text: &str) -> Option<String> {
    let text = text.trim_end_matches("()");
    let (word, argument) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    let name = find(&format!(":{word}")).ok()?.name;
    let is_whole_name = word == "exit" || name[1..] == *word;
    let is_keyword = matches!(word, "let" | "letrec" | "set");
    let is_assignment = argument.trim_start().starts_with('=');
    if !is_whole_name || is_keyword || is_assignment {
        return None;
    }
    Some(
        format!("{name} {}", clipped(argument.trim(), PHRASE_CHARS))
            .trim_end()
            .into(),
    )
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
