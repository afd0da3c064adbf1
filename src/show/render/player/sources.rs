//! The program texts that the steps of a page point into.

use std::rc::Rc;

use serde_json::{Value, json};

use crate::support::words::harmless;
use crate::support::{Place, Source};

/// The bytes of a source past which only parts are shown.
const SOURCE: usize = 100_000;

/// The bytes of one such part.
const PIECE: usize = 2_000;

#[derive(Default)]
pub struct Sources {
    known: Vec<(Rc<Source>, usize)>,
    /// The name of each, its first line's number, and its text.
    pub shown: Vec<Value>,
}

impl Sources {
    /// Which text `place` is in, and where. A long source is cut into pieces, and only some are needed.
    pub fn focus(&mut self, place: &Place) -> Value {
        let text = &place.source.text;
        let range = place.span.range();
        let size = if text.len() <= SOURCE { SOURCE } else { PIECE };
        let piece = range.start.min(text.len().saturating_sub(1)) / size;
        // The start may move back to a character's boundary, so the end has room for one more.
        let start = text.floor_char_boundary(piece * size);
        let end = text.floor_char_boundary(start + size + char::MAX.len_utf8());
        let is_this_piece =
            |(source, from): &(_, usize)| Rc::ptr_eq(source, &place.source) && *from == start;
        let known = self.known.iter().position(is_this_piece);
        let number = known.unwrap_or_else(|| {
            let line = text[..start].matches('\n').count() + 1;
            let name = place.source.path.as_deref().map(file_name);
            self.shown
                .push(json!([name, line, harmless(&text[start..end])]));
            self.known.push((Rc::clone(&place.source), start));
            self.known.len() - 1
        });
        let offset = |at: usize| {
            harmless(&text[start..text.floor_char_boundary(at).clamp(start, end)])
                .encode_utf16()
                .count()
        };
        json!([number, offset(range.start), offset(range.end)])
    }
}

/// A page may be posted, so it tells nothing of the folders that it was made in.
fn file_name(path: &str) -> String {
    harmless(path.rsplit(['/', '\\']).next().unwrap_or(path)).into_owned()
}
