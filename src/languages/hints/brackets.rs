//! A text as tokens and bracketed groups, for the hints that rearrange an expression.

use std::ops::Range;

use crate::syntax::Language;
use crate::syntax::lexer::{TokenKind, significant};

/// Hints walk over groups by recursion, so a text with deeper brackets gets none.
const DEEPEST: usize = 60;

/// A token, or a pair of brackets with the items between them.
pub struct TokenTree<'a> {
    /// `TokenKind::Open` for a group.
    pub kind: TokenKind,
    pub text: &'a str,
    pub range: Range<usize>,
    pub inner: Vec<TokenTree<'a>>,
}

impl TokenTree<'_> {
    pub fn is_group(&self) -> bool {
        self.kind == TokenKind::Open && self.text.starts_with('(')
    }

    pub fn has_comma(&self) -> bool {
        self.inner.iter().any(|item| item.text == ",")
    }

    /// Whether `next` follows with no space between them.
    pub fn touches(&self, next: &TokenTree) -> bool {
        self.range.end == next.range.start
    }
}

/// The items of `text`, if its brackets match.
pub fn items(text: &str, language: Language) -> Option<Vec<TokenTree<'_>>> {
    let mut items = Vec::new();
    let mut outer = Vec::new();
    for token in significant(text, language) {
        let range = token.span.range();
        match token.kind {
            TokenKind::Open if outer.len() == DEEPEST => return None,
            TokenKind::Open => outer.push((range.start, std::mem::take(&mut items))),
            TokenKind::Close => {
                let (start, before) = outer.pop()?;
                let inner = std::mem::replace(&mut items, before);
                let range = start..range.end;
                let kind = TokenKind::Open;
                let text = &text[range.clone()];
                items.push(TokenTree {
                    kind,
                    text,
                    range,
                    inner,
                });
            }
            kind => items.push(TokenTree {
                kind,
                text: token.text,
                range,
                inner: Vec::new(),
            }),
        }
    }
    outer.is_empty().then_some(items)
}

/// `items`, and then the inside of each group that holds `offset`, from the outermost inwards.
pub fn levels<'i, 'a>(items: &'i [TokenTree<'a>], offset: usize) -> Vec<&'i [TokenTree<'a>]> {
    let inside = |level: &&'i [TokenTree<'a>]| {
        let holds_it =
            |item: &&TokenTree| item.kind == TokenKind::Open && item.range.contains(&offset);
        level.iter().find(holds_it).map(|group| &group.inner[..])
    };
    std::iter::successors(Some(items), inside).collect()
}
