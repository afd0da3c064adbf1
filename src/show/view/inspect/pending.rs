//! `:where`, and the place in the source at which a run stands.

use std::path::Path;

use unicode_width::UnicodeWidthStr;

use crate::show::term::{Context, Term, TermBuilder, TermOptions, ToTerm};
use crate::show::view::doc::{Doc, Emphasis, Role, table};
use crate::show::view::notation;
use crate::support::Place;
use crate::support::words::{count, harmless};

/// Even with `context all`, `:where` lists no more than this.
const MOST_PENDING: usize = 100_000;

/// The bounds on the width of an excerpt of source.
const NARROWEST: usize = 16;

const WIDEST: usize = 1_000;

/// The pending operations, innermost first, each with a hole where its value will go.
pub fn pending(machine: &dyn ToTerm, options: &TermOptions) -> Vec<Doc> {
    let scene = machine.scene(options);
    let most = if let Context::Nearest(most) = options.context {
        most
    } else {
        MOST_PENDING
    };
    let has_files = machine.world().has_modules();
    let row = |level| {
        let place = machine
            .subject(Some(level))
            .map(|subject| machine.place(subject));
        let position = place
            .map(|place| position(&place, has_files))
            .unwrap_or_default();
        let operation =
            machine.operation(&mut TermBuilder::new(scene), level, Some(&|_| Term::Hole));
        vec![
            Doc::of(Role::Faint, &position),
            notation::document(scene, &operation),
        ]
    };
    let rows: Vec<_> = (0..machine.depth()).rev().take(most).map(row).collect();
    let mut lines = vec![match machine.depth() {
        0 => Doc::plain("nothing is pending"),
        depth => Doc::plain(&format!(
            "{}, innermost first:",
            count(depth, "pending operation")
        )),
    }];
    lines.extend(table(&rows));
    if let further @ 1.. = machine.depth().saturating_sub(most) {
        lines.push(Doc::of(
            Role::Faint,
            &format!("  and {further} further out"),
        ));
    }
    lines
}

/// `15:11`, after the name of its file if there are several.
fn position(place: &Place, has_files: bool) -> String {
    let (line, column) = place.position();
    match place
        .source
        .path
        .as_deref()
        .and_then(|path| Path::new(path).file_name())
    {
        Some(file) if has_files => format!("{}:{line}:{column}", file.display()),
        _ => format!("{line}:{column}"),
    }
}

/// The first `most` characters of `text`, the last three as dots if there are more.
fn head(text: &str, most: usize) -> String {
    match text.chars().nth(most) {
        Some(_) => text
            .chars()
            .take(most.saturating_sub(3))
            .chain("...".chars().take(most))
            .collect(),
        None => text.to_owned(),
    }
}

fn tail(text: &str, most: usize) -> String {
    let reversed: String = text.chars().rev().take(most + 1).collect();
    head(&reversed, most).chars().rev().collect()
}

/// The line of `place` and carets under it, cut to `width` around them.
pub fn excerpt(place: &Place, role: Role, label: &str, width: usize) -> [Doc; 2] {
    let shown = |text: String| harmless(&text.replace('\t', "    ")).into_owned();
    let (line, _) = place.position();
    let number = line.to_string();
    let room = width
        .saturating_sub(number.len() + 3)
        .clamp(NARROWEST, WIDEST);
    let (before, after) = place.line();
    let (marked, after) = after.split_at(place.text().len().min(after.len()));
    let before = tail(
        &shown(tail(before, room)),
        room.saturating_sub(marked.len() + after.len())
            .max(room / 2),
    );
    let marked = head(
        &shown(head(marked, room)),
        room.saturating_sub(before.width()),
    );
    let after = head(
        &shown(head(after, room)),
        room.saturating_sub(before.width() + marked.width()),
    );

    let mut source = Doc::of(Role::Faint, &format!("{number} | ")).with(Role::Plain, &before);
    source.emphasis = Emphasis::Redex;
    source.text(&marked);
    source.emphasis = Emphasis::Normal;
    source.text(&after);

    // The label follows the carets, or stands before them, or takes the place of the last ones.
    let start = before.width();
    let length = marked.width().max(1);
    let label = head(label, room / 2 - 2);
    let needs = label.width() + usize::from(!label.is_empty());
    let marks = if start + length + needs > room && needs <= start {
        format!(
            "{}{label} {}",
            " ".repeat(start - needs),
            "^".repeat(length)
        )
    } else {
        format!(
            "{}{} {label}",
            " ".repeat(start),
            "^".repeat(length.min(room.saturating_sub(start + needs)).max(1))
        )
    };
    let carets = Doc::of(Role::Faint, &format!("{} | ", " ".repeat(number.len())))
        .with(role, marks.trim_end());
    [source, carets]
}
