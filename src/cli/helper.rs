//! What the line editor needs to know of the session, to complete and to highlight.

use std::borrow::Cow;
use std::cell::Cell;
use std::rc::Rc;

use rustyline::Context;
use rustyline::completion::{Completer, Pair};
use rustyline::highlight::{CmdKind, Highlighter};

use crate::session::complete::Completion;
use crate::session::{Session, complete, highlight};
use crate::support::host::Host;
use crate::syntax::Language;

pub struct Helper {
    host: Rc<dyn Host>,
    language: Language,
    names: Vec<&'static str>,
    /// The last term of the derivation being written, if there is one.
    last_term: Option<String>,
    is_coloured: bool,
    is_continuing: bool,
    /// Once a line is entered, its brackets are no longer matched.
    is_entered: Cell<bool>,
}

impl Helper {
    pub fn of(session: &mut Session) -> Helper {
        Helper {
            host: Rc::clone(&session.host),
            language: session.language(),
            names: session.names(),
            last_term: session.last_term(),
            is_coloured: session.page().colour.output,
            is_continuing: session.is_pending(),
            is_entered: false.into(),
        }
    }
}

impl Completer for Helper {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let inserting = |replacement: &str| {
            let pair = Pair {
                display: String::new(),
                replacement: replacement.into(),
            };
            Ok((cursor, vec![pair]))
        };
        // A tab that indents a pasted program is not a request for completion.
        if self.is_continuing && line[..cursor].trim().is_empty() {
            return inserting("  ");
        }
        if matches!(line.trim(), "" | "=")
            && let Some(term) = &self.last_term
        {
            return inserting(term);
        }
        let (start, found) =
            complete::complete(&*self.host, &line[..cursor], self.language, &self.names);
        let pair = |found: Completion| Pair {
            display: found.display,
            replacement: found.replacement,
        };
        Ok((start, found.into_iter().map(pair).collect()))
    }
}

impl Highlighter for Helper {
    fn highlight<'l>(&self, line: &'l str, cursor: usize) -> Cow<'l, str> {
        let cursor = if self.is_entered.get() {
            None
        } else {
            Some(cursor)
        };
        highlight::highlight(line, cursor, self.language, self.is_coloured).into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        self.is_entered.set(kind == CmdKind::ForcedRefresh);
        true
    }
}

impl rustyline::hint::Hinter for Helper {
    type Hint = String;
}

impl rustyline::validate::Validator for Helper {}

impl rustyline::Helper for Helper {}
