//! A text as tokens and bracketed groups, for the hints that rearrange an expression.

use std::ops::Range;

use crate::syntax::Language;
use crate::syntax::lexer::{Kind, significant};

/// Hints walk over groups by recursion, so a text with deeper brackets gets none.
const DEEPEST: usize = 60;

/// A token, or a pair of brackets with the items between them.
pub struct Item<'a> {
    /// `Kind::Open` for a group.
    pub kind: Kind,
    pub text: &'a str,
    pub range: Range<usize>,
    pub inner: Vec<Item<'a>>,
}

impl Item<'_> {
    pub fn is_group(&self) -> bool {
        self.kind == Kind::Open && self.text.starts_with('(')
    }

    pub fn has_comma(&self) -> bool {
        self.inner.iter().any(|item| item.text == ",")
    }

    /// Whether `next` follows with no space between them.
    pub fn touches(&self, next: &Item) -> bool {
        self.range.end == next.range.start
    }
}

/// The items of `text`, if its brackets match.
pub fn items(text: &str, language: Language) -> Option<Vec<Item<'_>>> {
    let (mut items, mut outer) = (Vec::new(), Vec::new());
    for token in significant(text, language) {
        let range = token.span.range();
        match token.kind {
            Kind::Open if outer.len() == DEEPEST => return None,
            Kind::Open => outer.push((range.start, std::mem::take(&mut items))),
            Kind::Close => {
                let (start, before) = outer.pop()?;
                let (inner, range) = (std::mem::replace(&mut items, before), start..range.end);
                items.push(Item { kind: Kind::Open, text: &text[range.clone()], range, inner });
            }
            kind => items.push(Item { kind, text: token.text, range, inner: Vec::new() }),
        }
    }
    outer.is_empty().then_some(items)
}

/// `items`, and then the inside of each group that holds `offset`, from the outermost inwards.
pub fn levels<'i, 'a>(items: &'i [Item<'a>], offset: usize) -> Vec<&'i [Item<'a>]> {
    let inside = |level: &&'i [Item<'a>]| {
        let holds_it = |item: &&Item| item.kind == Kind::Open && item.range.contains(&offset);
        level.iter().find(holds_it).map(|group| &group.inner[..])
    };
    std::iter::successors(Some(items), inside).collect()
}
