//! Program text and positions in it.

use std::cell::OnceCell;
use std::ops::Range;
use std::rc::Rc;

#[derive(Debug, Default)]
pub struct Source {
    /// The file it came from; typed input has none.
    pub path: Option<String>,
    pub text: String,
    /// The offsets of its line ends, computed once, since a file of tests asks for many lines.
    line_ends: OnceCell<Vec<u32>>,
}

impl Source {
    pub fn new(path: Option<String>, text: String) -> Source {
        Source {
            path,
            text,
            line_ends: OnceCell::new(),
        }
    }
}

/// A range of bytes in a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Span {
        Span {
            start: start as u32,
            end: end as u32,
        }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The smallest span that holds both.
    pub fn to(self, other: Span) -> Span {
        Span {
            start: self.start.min(other.start),
            end: self.end.max(other.end),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Place {
    pub source: Rc<Source>,
    pub span: Span,
}

impl Place {
    pub fn new(source: &Rc<Source>, span: Span) -> Place {
        Place {
            source: Rc::clone(source),
            span,
        }
    }

    pub fn text(&self) -> &str {
        &self.source.text[self.span.range()]
    }

    /// The line on which the place starts, split there.
    pub fn line(&self) -> (&str, &str) {
        let (before, after) = self.source.text.split_at(self.span.start as usize);
        (
            before.rsplit('\n').next().unwrap_or(""),
            after.split('\n').next().unwrap_or(""),
        )
    }

    /// Line and column, both from 1.
    pub fn position(&self) -> (usize, usize) {
        let Source {
            text, line_ends, ..
        } = &*self.source;
        let ends =
            line_ends.get_or_init(|| text.match_indices('\n').map(|(at, _)| at as u32).collect());
        let line = ends.partition_point(|&end| end < self.span.start);
        let start = ends[..line].last().map_or(0, |&end| end as usize + 1);
        (
            line + 1,
            text[start..self.span.start as usize].chars().count() + 1,
        )
    }
}
