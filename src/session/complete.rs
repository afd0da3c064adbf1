//! Tab completion, from the tables of commands and settings.

use std::path::is_separator;

use super::commands::{self, COMMANDS, Takes};
use super::examples::EXAMPLES;
use super::settings::{SETTINGS, Setting};
use crate::languages::scheme;
use crate::support::choice::Choice;
use crate::support::host::{FileKind, Host};
use crate::support::paths;
use crate::syntax::Language;
use crate::syntax::unbound::keywords;
use crate::tutor::quiz::QuestionKind;

pub struct Completion {
    /// What a list of the choices shows.
    pub display: String,
    pub replacement: String,
}

/// Where the last word of `line` starts, and what it could become.
pub fn complete(
    host: &dyn Host,
    line: &str,
    language: Language,
    names: &[&'static str],
) -> (usize, Vec<Completion>) {
    // These are operators in the other languages, and parts of names in Scheme.
    let operators = if language.is_scheme() {
        ""
    } else {
        "=+*/<>!&|"
    };
    let is_break = |c: char| c.is_whitespace() || "()[]{},;'`".contains(c) || operators.contains(c);
    let first_line = line.rsplit('\n').next().unwrap_or(line).trim_start();
    let (command, argument) = match first_line.split_once(' ') {
        Some(parts) if first_line.starts_with(':') => parts,
        _ => ("", first_line),
    };
    let takes = commands::find(command).map_or(Takes::Text, |command| command.takes);
    let earlier: Vec<_> = argument.trim_start().split(' ').collect();
    let is_choice = takes == Takes::Setting && earlier.len() == 1;
    let word = line
        .rsplit(|c| is_break(c) || (is_choice && c == '='))
        .next()
        .unwrap_or(line);

    let values = |name| {
        Setting::named(name)
            .map(|setting| (setting.words)())
            .unwrap_or_default()
    };
    let mut words = match (takes, &earlier[..]) {
        _ if command.is_empty() && first_line.starts_with(':') => {
            COMMANDS.iter().map(|command| command.name).collect()
        }
        (Takes::File | Takes::NewFile, _) => {
            let typed = argument.trim_start();
            let typed = typed.strip_prefix("--force ").unwrap_or(typed).trim_start();
            return (line.len() - typed.len(), file_names(host, typed));
        }
        (Takes::Nothing, _) => Vec::new(),
        (Takes::Topic, _) => commands::topics(),
        (Takes::Language, _) => Language::names(),
        (Takes::Kind, _) => QuestionKind::names(),
        (Takes::Example, _) => EXAMPLES.iter().map(|example| example.name).collect(),
        (Takes::Setting, [choice]) => match choice.split_once('=') {
            Some((name, _)) => values(name),
            None => SETTINGS.iter().map(|setting| setting.name).collect(),
        },
        (Takes::Setting, [name, _]) if command == ":set" => values(name),
        _ if command == ":env" => vec!["all", "repr"],
        _ => {
            let primitives = scheme::built_in_names(language);
            names
                .iter()
                .copied()
                .chain(keywords(language))
                .chain(primitives)
                .collect()
        }
    };
    words.retain(|candidate| candidate.starts_with(word) && !candidate.contains(char::is_control));
    words.sort_unstable();
    words.dedup();
    let completion = |word: &str| Completion {
        display: word.into(),
        replacement: word.into(),
    };
    let words: Vec<_> = words.into_iter().map(completion).collect();

    let program = match (takes, argument.trim_start().split_once(' ')) {
        (Takes::Program | Takes::OptionalProgram, _) => argument.trim_start(),
        (Takes::Setting, Some((_, program))) if command != ":set" => program.trim_start(),
        _ => return (line.len() - word.len(), words),
    };
    // Where a program goes, the name of its file will do.
    let mut files = file_names(host, program);
    if word == program {
        files.extend(words);
    } else if files.is_empty() {
        return (line.len() - word.len(), words);
    }
    (line.len() - program.len(), files)
}

/// The files that `typed` is the start of. A command takes all the rest of its line for the name,
/// so nothing is escaped.
fn file_names(host: &dyn Host, typed: &str) -> Vec<Completion> {
    let quote = typed.chars().next().filter(|c| matches!(c, '"' | '\''));
    let typed = &typed[quote.map_or(0, char::len_utf8)..];
    let (folder, start) = typed.split_at(typed.rfind(is_separator).map_or(0, |at| at + 1));
    let place = paths::from_home(host, if folder.is_empty() { "." } else { folder });
    let mut completions = Vec::new();
    for entry in host.list(&place).unwrap_or_default() {
        let Ok(mut name) = entry.into_string() else {
            continue;
        };
        let is_hidden = name.starts_with('.') && start.is_empty();
        if !name.starts_with(start) || is_hidden || name.contains(char::is_control) {
            continue;
        }
        let is_folder = host.kind(&place.join(&name)) == Some(FileKind::Folder);
        if is_folder {
            name.push('/');
        }
        let path = format!("{folder}{name}");
        let replacement = match quote.or(paths::needs_quotes(&path).then_some('"')) {
            Some(quote) if is_folder => format!("{quote}{path}"),
            Some(quote) => format!("{quote}{path}{quote}"),
            None => path,
        };
        completions.push(Completion {
            display: name,
            replacement,
        });
    }
    completions.sort_by(|a, b| a.display.cmp(&b.display));
    completions
}
