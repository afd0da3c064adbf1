//! Tab completion, from the tables of commands and settings.

use rustyline::completion::{FilenameCompleter, Pair};

use crate::session::commands::{self, COMMANDS, Takes};
use crate::session::examples::EXAMPLES;
use crate::session::settings::{SETTINGS, Setting};
use crate::syntax::{Language, Primitive, hints};
use crate::text::choice::Choice;

/// Where the last word of `line` starts, and what it could become.
pub fn complete(
    line: &str,
    language: Language,
    names: &[&'static str],
) -> rustyline::Result<(usize, Vec<Pair>)> {
    let is_break = |c: char| {
        c.is_whitespace()
            || "()[]{},;'`".contains(c)
            || language != Language::Scheme && "=+*/<>!&|".contains(c)
    };
    let first_line = line.rsplit('\n').next().unwrap_or(line).trim_start();
    let (command, argument) = first_line
        .split_once(' ')
        .filter(|_| first_line.starts_with(':'))
        .unwrap_or(("", first_line));
    let takes = commands::find(command).map_or(Takes::Program, |command| command.takes);
    let earlier: Vec<_> = argument.trim_start().split(' ').collect();
    let is_choice = takes == Takes::Setting && earlier.len() == 1;
    let word = line.rsplit(|c| is_break(c) || is_choice && c == '=').next().unwrap_or(line);

    let values = |name| Setting::named(name).map(|setting| (setting.words)()).unwrap_or_default();
    let mut words = match (takes, &earlier[..]) {
        _ if command.is_empty() && first_line.starts_with(':') => {
            COMMANDS.iter().map(|command| command.name).collect()
        }
        (Takes::File | Takes::NewFile, _) => {
            return FilenameCompleter::new().complete_path(line, line.len());
        }
        (Takes::Nothing, _) => Vec::new(),
        (Takes::Topic, _) => commands::topics(),
        (Takes::Language, _) => Language::names(),
        (Takes::Example, _) => EXAMPLES.iter().map(|example| example.name).collect(),
        (Takes::Setting, [choice]) => match choice.split_once('=') {
            Some((name, _)) => values(name),
            None => SETTINGS.iter().map(|setting| setting.name).collect(),
        },
        (Takes::Setting, [name, _]) if command == ":set" => values(name),
        _ if command == ":env" => vec!["repr"],
        _ => {
            let primitives = Primitive::of_scheme()
                .filter(|_| language == Language::Scheme)
                .map(Primitive::name);
            names.iter().copied().chain(hints::keywords(language)).chain(primitives).collect()
        }
    };
    words.retain(|candidate| candidate.starts_with(word) && !candidate.contains(char::is_control));
    words.sort_unstable();
    words.dedup();
    Ok((
        line.len() - word.len(),
        words
            .into_iter()
            .map(|word| Pair { display: word.into(), replacement: word.into() })
            .collect(),
    ))
}
