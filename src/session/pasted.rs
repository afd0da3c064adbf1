//! Lines copied from a screen or a transcript, with the prompts still on them.

use std::borrow::Cow;

use super::Session;
use crate::support::choice::Choice;
use crate::syntax::Language;

/// What follows `mark` and the space after it.
fn after<'a>(line: &'a str, mark: &str) -> Option<&'a str> {
    let mut rest = line.trim_start().strip_prefix(mark)?.chars();
    rest.next()
        .is_none_or(char::is_whitespace)
        .then_some(rest.as_str())
}

pub fn after_continuation(line: &str) -> &str {
    after(line, ">>").unwrap_or(line)
}

impl Session {
    /// The input after `letrec> `, `[step 3] letrec> ` or `> `, unless that could be a program.
    pub(super) fn after_prompt<'a>(&mut self, line: &'a str) -> Option<&'a str> {
        let line = match line.trim_start().strip_prefix("[step ") {
            Some(rest) => rest
                .trim_start_matches(|c: char| c.is_ascii_digit())
                .strip_prefix("] ")?,
            None => line.trim_start(),
        };
        let (name, mark) = line.split_at(line.find('>')?);
        let is_prompt = match Language::named(name) {
            Some(_) => !self
                .names()
                .iter()
                .any(|bound| bound.trim_end_matches('>') == name),
            None if name == "derive" => self.derive.is_some(),
            // A script may mean Scheme's own `>`.
            None if self.language().is_scheme() => {
                name.is_empty() && mark.trim_end() != ">" && self.terminal.height.is_some()
            }
            None => name.is_empty(),
        };
        if is_prompt { after(mark, ">") } else { None }
    }

    /// One whole input without its prompts.
    pub(super) fn without_prompts<'a>(&mut self, text: &'a str) -> Cow<'a, str> {
        let mut lines = text.split('\n');
        match lines.next().and_then(|first| self.after_prompt(first)) {
            Some(first) => {
                let lines: Vec<_> = [first]
                    .into_iter()
                    .chain(lines.map(after_continuation))
                    .collect();
                lines.join("\n").into()
            }
            None => text.into(),
        }
    }
}
