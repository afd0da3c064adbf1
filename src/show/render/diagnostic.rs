//! An error, with the line of source that it is about.

use super::lines::{self, Margins};
use super::styler::Styler;
use super::text::ENDLESS;
use crate::show::view::inspect::excerpt;
use crate::show::view::{Doc, Role};
use crate::support::Diagnostic;
use crate::support::words::clipped;

/// A program may raise an error with a message of any length.
const MESSAGE_CHARS: usize = 10_000;

pub fn text(styler: &dyn Styler, diagnostic: &Diagnostic, width: usize) -> String {
    let mut text = String::new();
    for line in docs(diagnostic, width) {
        // Only a line with gaps in it is meant to be broken.
        let width = if line.marks.is_empty() {
            ENDLESS
        } else {
            width
        };
        lines::doc(styler, &mut text, &line, Margins::default(), width);
    }
    text
}

fn docs(diagnostic: &Diagnostic, width: usize) -> Vec<Doc> {
    // A message stays on one line, so that it can be searched for.
    let message = clipped(&diagnostic.message, MESSAGE_CHARS);
    let mut lines: Vec<_> = message
        .split('\n')
        .map(|line| Doc::of(Role::Heading, line))
        .collect();
    lines[0] = Doc::of(Role::Error, "error: ").with(Role::Heading, &lines[0].text);
    let mut margin = " ".to_owned();
    if let Some(place) = &diagnostic.place {
        let (line, column) = place.position();
        margin = " ".repeat(line.to_string().len());
        lines.extend(place.source.path.as_ref().map(|path| {
            Doc::of(Role::Faint, &format!("{margin}--> "))
                .with(Role::Plain, &format!("{path}:{line}:{column}"))
        }));
        lines.push(Doc::of(Role::Faint, &format!("{margin} |")));
        lines.extend(excerpt(place, Role::Error, &diagnostic.label, width));
    }
    if let Some((place, label)) = diagnostic.also.as_deref() {
        lines.extend(excerpt(place, Role::Error, label, width));
    }
    let hint = diagnostic.hint.as_ref().map(|hint| format!("hint: {hint}"));
    for note in diagnostic.notes.iter().chain(&hint) {
        let mut line = Doc::of(Role::Faint, &format!("{margin} = "));
        line.advice(Role::Plain, note);
        lines.push(line);
    }
    lines
}
