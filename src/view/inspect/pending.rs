//! `:where`, and the place in the source at which a run stands.

use unicode_width::UnicodeWidthStr;

use crate::text::Place;
use crate::text::words::{count, harmless};
use crate::view::writer::{Slot, Writer};
use crate::view::{Context, Doc, Emphasis, Look, Role, Shown, table};

/// The pending operations, innermost first, each with a hole where its value will go.
pub fn pending(machine: &dyn Shown, look: &Look) -> Vec<Doc> {
    let w = &mut Writer::of(machine, look);
    let most = if let Context::Nearest(most) = look.context { most } else { 100_000 };
    let hole = &|w: &mut Writer, _| w.emphasized(Emphasis::Redex, |w| w.text(w.look.hole()));
    let row = |level| {
        let position =
            machine.subject(Some(level)).map(|subject| machine.place(subject).position());
        let position =
            position.map(|(line, column)| format!("{line}:{column}")).unwrap_or_default();
        vec![
            Doc::of(Role::Faint, &position),
            w.aside(|w| machine.write_operation(w, level, Slot::Whole, Some(hole))),
        ]
    };
    let rows: Vec<_> = (0..machine.depth()).rev().take(most).map(row).collect();
    let mut lines = vec![match machine.depth() {
        0 => Doc::plain("nothing is pending"),
        depth => Doc::plain(&format!("{}, innermost first:", count(depth, "pending operation"))),
    }];
    lines.extend(table(&rows));
    lines.extend(
        (machine.depth() > most).then(|| {
            Doc::of(Role::Faint, &format!("  and {} further out", machine.depth() - most))
        }),
    );
    lines
}

/// The line of `place` and carets under it, cut to `width` around them.
pub fn excerpt(place: &Place, role: Role, label: &str, width: usize) -> [Doc; 2] {
    let shown = |text: &str| harmless(&text.replace('\t', "    ")).into_owned();
    let number = place.position().0.to_string();
    let room = width.saturating_sub(number.len() + 3).max(20);
    let (before, after) = place.line();
    let (marked, after) = after.split_at(place.text().len().min(after.len()));
    let tail = |text: &str, most: usize| match text.char_indices().rev().nth(most) {
        Some(_) => format!(
            "...{}",
            text.char_indices()
                .rev()
                .nth(most.saturating_sub(4))
                .map_or("", |(start, _)| &text[start..])
        ),
        None => text.to_owned(),
    };
    let head = |text: &str, most: usize| match text.chars().nth(most) {
        Some(_) => text.chars().take(most.saturating_sub(3)).collect::<String>() + "...",
        None => text.to_owned(),
    };
    let rest = marked.len() + after.len();
    let before = tail(&shown(&tail(before, room)), room.saturating_sub(rest).max(room / 2));
    let room = room.saturating_sub(before.width());
    let marked = head(&shown(&head(marked, room)), room);
    let after = if marked.width() + 3 > room && after.len() > room - marked.width().min(room) {
        String::new()
    } else {
        head(&shown(&head(after, room)), room - marked.width().min(room))
    };

    let mut source = Doc::of(Role::Faint, &format!("{number} | ")).with(Role::Plain, &before);
    source.emphasis = Emphasis::Redex;
    source.text(&marked);
    source.emphasis = Emphasis::Normal;
    source.text(&after);
    let mut carets = Doc::of(Role::Faint, &format!("{} | ", " ".repeat(number.len())));
    carets.open(0);
    carets.text(&" ".repeat(before.width()));
    carets.put(role, &"^".repeat(marked.width().max(1)));
    if !label.is_empty() {
        carets.gap(crate::view::Gap::Fill);
        carets.put(role, label);
    }
    carets.close();
    [source, carets]
}
