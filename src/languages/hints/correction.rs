//! Searches for the program that was meant, in one of the book's languages.
//!
//! Each edit mends one slip, at the place where the parser stopped. The edited text is parsed again,
//! until it parses whole. The hint then shows the smallest expression that holds the edits.

use std::ops::Range;
use std::rc::Rc;

use super::rewrites::{self, Rewrite};
use super::{brackets, infix, sexp};
use crate::support::words::did_you_mean;
use crate::support::{Diagnostic, Failure, Name, Place, Source, Span};
use crate::syntax::lexer::{Token, TokenKind, significant, without_comments};
use crate::syntax::scope::descendants;
use crate::syntax::tree::{Code, Expr, ExprId};
use crate::syntax::unbound::keywords;
use crate::syntax::{Goal, Language, book};

/// The most texts that one search parses, and the most bytes in all of them together.
const PARSES: usize = 60;
const BYTES: usize = 500_000;
/// A correction of more characters than this is described, and not shown.
const LONGEST_SHOWN: usize = 110;

const SCHEME_FORM: &str = "that is how Scheme writes it";

struct Edit {
    range: Range<usize>,
    replacement: String,
    reason: Reason,
}

#[derive(Clone, Copy, PartialEq)]
enum Reason {
    Habit(&'static str),
    /// The word in the edit's range was meant as this keyword.
    Misspelt(&'static str),
    /// This keyword or mark was left out.
    Missing(&'static str),
}

impl Edit {
    fn apply(&self, text: &str) -> String {
        let before = &text[..self.range.start];
        let after = &text[self.range.end..];
        let joins_words = before.ends_with(char::is_alphanumeric)
            && self.replacement.starts_with(char::is_alphanumeric);
        [
            before,
            if joins_words { " " } else { "" },
            &self.replacement,
            after,
        ]
        .concat()
    }
}

/// Where a parse stopped.
struct ParseStop {
    offset: usize,
    is_at_end: bool,
}

struct Corrector<'a> {
    language: Language,
    outer: &'a [Name],
    parses_left: usize,
}

/// `error` with a hint at what `text` should have been, if there is a good guess.
pub fn correct(
    error: &Diagnostic,
    text: &str,
    language: Language,
    goal: Goal,
    outer: &[Name],
) -> Option<Diagnostic> {
    let command = match goal {
        Goal::Let => ":let ",
        Goal::Letrec => ":letrec ",
        Goal::Program | Goal::Input | Goal::Aside => "",
    };
    let text = format!("{command}{}", without_comments(text, language));
    let mut corrector = Corrector {
        language,
        outer,
        parses_left: PARSES.min(BYTES / text.len().max(1)),
    };
    let place = error.place.as_ref()?;
    // The parser's own hints name another language, which brackets and `not` are seldom meant for.
    if error.hint.is_some() && !place.text().starts_with(['(', '[']) && place.text() != "not" {
        return None;
    }
    let Err(ParseStop { offset, .. }) = corrector.parse(&text) else {
        // `(define y 1)` parses as a call, and fails only when it runs.
        let edit = corrector.scheme_form(&text, command.len() + place.span.start as usize)?;
        let (corrected, _) = corrector.search(&text, vec![edit])?;
        let shown = corrector.shown(&text, &corrected)?;
        return Some(
            error
                .clone()
                .hint(Some(format!("{SCHEME_FORM}: write `{shown}`"))),
        );
    };
    let edits = corrector.edits(&text, offset);
    let Some((corrected, edit)) = corrector.search(&text, edits) else {
        return Some(error.clone().hint(Some(corrector.advice(&text, offset)?)));
    };
    let shown = corrector.shown(&text, &corrected);
    let write = shown.map(|shown| format!("write `{shown}`"));
    match edit.reason {
        Reason::Habit(reason) => {
            let hint = write.map_or(reason.into(), |write| format!("{reason}: {write}"));
            Some(error.clone().hint(Some(hint)))
        }
        Reason::Missing(word) => {
            let hint = write.map(|write| format!("`{word}` is missing: {write}"));
            Some(error.clone().hint(hint))
        }
        Reason::Misspelt(keyword) => {
            let start = edit.range.start.checked_sub(command.len())?;
            let span = Span::new(start, edit.range.end - command.len());
            let place = Place::new(&place.source, span);
            let message = format!("expected `{keyword}`, but found `{}`", place.text());
            let hint = match write {
                _ if place.text().eq_ignore_ascii_case(keyword) => {
                    format!("keywords are in lower case: write `{keyword}`")
                }
                Some(write) => write,
                None => format!("did you mean `{keyword}`?"),
            };
            Some(Diagnostic::program(message).at(place).hint(Some(hint)))
        }
    }
}

impl Corrector<'_> {
    /// Parses `text`, which may start with `:let` or `:letrec`.
    fn parse(&self, text: &str) -> Result<(Code, ExprId), ParseStop> {
        let (goal, command) = match text.split_once(' ') {
            Some((":let", _)) => (Goal::Let, ":let".len()),
            Some((":letrec", _)) => (Goal::Letrec, ":letrec".len()),
            _ => (Goal::Input, 0),
        };
        let source = Rc::new(Source::new(None, " ".repeat(command) + &text[command..]));
        let mut code = Code::default();
        match book::parse(&mut code, &source, self.language, goal, self.outer) {
            Ok(root) => Ok((code, root)),
            Err(error) => Err(ParseStop {
                offset: error.place.map_or(0, |place| place.span.start as usize),
                is_at_end: error.failure == Failure::Unfinished,
            }),
        }
    }

    /// Tries each of `edits`, and more after it, until the text parses. The result is that text,
    /// and the one of `edits` that led to it.
    fn search(&mut self, text: &str, edits: Vec<Edit>) -> Option<(String, Edit)> {
        for edit in edits {
            self.parses_left = self.parses_left.checked_sub(1)?;
            let edited = edit.apply(text);
            match self.parse(&edited) {
                Ok(_) => return Some((self.without_grouping(edited), edit)),
                // Putting in a keyword is too bold a guess to build on.
                Err(stop) if stop.is_at_end || matches!(edit.reason, Reason::Missing(_)) => {}
                Err(stop) => {
                    let further = self.edits(&edited, stop.offset);
                    if let Some((corrected, _)) = self.search(&edited, further) {
                        return Some((corrected, edit));
                    }
                }
            }
        }
        None
    }

    /// The edits that might let the parser get past `offset`, the likeliest first.
    fn edits(&self, text: &str, offset: usize) -> Vec<Edit> {
        let (words, near) = self.around(text, offset);
        let mut edits = Vec::from_iter(self.scheme_form(text, offset));
        edits.extend(
            words
                .iter()
                .rev()
                .filter_map(|word| self.respelling(text, word)),
        );
        let edit = |rewrite: &Rewrite| {
            let (range, replacement) = rewrite.find(text, &near)?;
            let is_change = text[range.clone()] != replacement;
            is_change.then_some(Edit {
                range,
                replacement,
                reason: Reason::Habit(rewrite.reason),
            })
        };
        edits.extend(rewrites::FORMS.iter().filter_map(edit));
        edits.extend(self.infix_form(text, offset));
        edits.extend(rewrites::PUNCTUATION.iter().filter_map(edit));
        for word in ["in", "then", "else", "=", ","] {
            let start = text[..offset].trim_end().len();
            let replacement = if word == "," {
                ",".into()
            } else {
                format!(" {word} ")
            };
            edits.push(Edit {
                range: start..offset,
                replacement,
                reason: Reason::Missing(word),
            });
        }
        edits
    }

    /// The token at `offset` with the two before it, and the bytes from the one before to its start.
    fn around<'t>(&self, text: &'t str, offset: usize) -> (Vec<Token<'t>>, Range<usize>) {
        let before = |token: &Token| token.span.start as usize <= offset;
        let mut tokens: Vec<_> = significant(text, self.language)
            .take_while(before)
            .collect();
        tokens.drain(..tokens.len().saturating_sub(3));
        let start = tokens
            .iter()
            .rev()
            .nth(1)
            .map_or(offset, |token| token.span.end as usize);
        (tokens, start.min(offset)..offset)
    }

    /// Reads `word` as a misspelt keyword, unless it is a name that something binds.
    fn respelling(&self, text: &str, word: &Token) -> Option<Edit> {
        let keywords = keywords(self.language);
        let uses = significant(text, self.language)
            .filter(|token| token.text == word.text)
            .count();
        let is_bound = self.outer.iter().any(|name| name.text() == word.text);
        let is_shouted = |keyword: &&str| keyword.eq_ignore_ascii_case(word.text);
        if word.kind != TokenKind::Word || keywords.contains(&word.text) || is_bound {
            return None;
        }
        let is_called = text[word.span.end as usize..].starts_with('(');
        // `thn` is near to `then`. So is `iff` to `if`, though that is too short for `did_you_mean`.
        let is_near = |keyword: &&str| {
            let is_reserved = self.language.reserved_words().contains(keyword);
            let is_one_slip = word.text.len() > 1 && strsim::osa_distance(word.text, keyword) == 1;
            did_you_mean(word.text, [*keyword]).is_some()
                || (is_reserved && is_one_slip && !is_called)
        };
        // A word that is called, and is written again elsewhere, is the name of a procedure.
        let is_procedure = is_called && uses != 1;
        let keyword = match keywords.iter().copied().find(is_shouted) {
            Some(keyword) => keyword,
            None if is_procedure => return None,
            None => keywords.iter().copied().find(is_near)?,
        };
        let range = word.span.range();
        Some(Edit {
            range,
            replacement: keyword.into(),
            reason: Reason::Misspelt(keyword),
        })
    }

    /// Converts the outermost form of Scheme around `offset`.
    fn scheme_form(&self, text: &str, offset: usize) -> Option<Edit> {
        let items = brackets::items(text, self.language)?;
        let levels = brackets::levels(&items, offset);
        let around = levels
            .into_iter()
            .flatten()
            .filter(|item| item.range.contains(&offset));
        around.into_iter().find_map(|form| {
            // The brackets of `zero?(...)` or `f(...)` hold operands.
            if text[..form.range.start]
                .ends_with(|c: char| !c.is_whitespace() && !"(,=".contains(c))
            {
                return None;
            }
            let reason = Reason::Habit(SCHEME_FORM);
            Some(Edit {
                range: form.range.clone(),
                replacement: sexp::convert(form)?,
                reason,
            })
        })
    }

    /// Converts the outermost infix expression or call around `offset`.
    fn infix_form(&self, text: &str, offset: usize) -> Option<Edit> {
        let items = brackets::items(text, self.language)?;
        let keywords = self.language.reserved_words();
        let levels = brackets::levels(&items, offset);
        let found = levels
            .into_iter()
            .find_map(|level| infix::convert(level, offset, &keywords))?;
        let reason = Reason::Habit(found.reason);
        Some(Edit {
            range: found.range,
            replacement: found.text,
            reason,
        })
    }

    /// Drops brackets that were meant to group, and that the parser takes for a call with no operands.
    fn without_grouping(&self, mut text: String) -> String {
        for _ in 0..PARSES {
            let Ok((code, root)) = self.parse(&text) else {
                break;
            };
            let grouped = descendants(&code, root).into_iter().find_map(|exp| {
                let Expr::Call { parts, .. } = &code[exp] else {
                    return None;
                };
                let [only] = parts[..] else { return None };
                // `(f)` and `((g 1))` may really be calls, but `(3)` cannot be.
                let may_be_procedure = matches!(code[only], Expr::Var(_) | Expr::Call { .. });
                (!may_be_procedure).then_some((exp, only))
            });
            let Some((call, only)) = grouped else { break };
            text.replace_range(code.span(call).range(), code.place(only).text());
        }
        text
    }

    /// The smallest expression of `corrected` that holds all the changes, or else the first change.
    fn shown(&self, original: &str, corrected: &str) -> Option<String> {
        let (code, root) = self.parse(corrected).ok()?;
        let changed = changed_range(
            original.trim_end().as_bytes(),
            corrected.trim_end().as_bytes(),
        );
        let mut spans: Vec<_> = descendants(&code, root)
            .into_iter()
            .map(|exp| code.span(exp).range())
            .collect();
        spans.push(0..corrected.len());
        spans.sort_by_key(Range::len);
        for end in [changed.end, changed.start + 1] {
            for span in spans
                .iter()
                .filter(|span| span.start <= changed.start && end <= span.end)
            {
                let words: Vec<_> = corrected[span.clone()].split_whitespace().collect();
                let shown = words.join(" ");
                if shown.chars().count() > LONGEST_SHOWN {
                    break;
                }
                // A name or a number says too little, unless it is all there is.
                let is_telling = shown.contains([' ', '(']) || span.len() == corrected.trim().len();
                if is_telling && self.parse(&shown).is_ok() {
                    return Some(shown);
                }
            }
        }
        None
    }

    /// What to say when no edits make the whole text parse.
    fn advice(&self, text: &str, offset: usize) -> Option<String> {
        let (_, near) = self.around(text, offset);
        if let Some((_, advice)) = rewrites::MISSING
            .iter()
            .find_map(|row| row.find(text, &near))
        {
            return Some(advice);
        }
        // The text has another fault too, but this expression parses by itself.
        let edit = self.infix_form(text, offset)?;
        let Reason::Habit(reason) = edit.reason else {
            return None;
        };
        if reason == infix::CALL && !self.language.extends(Language::Proc) {
            return Some("`let` has no procedures to call: switch with `:lang proc`".into());
        }
        let shown = self.shown("", &edit.replacement)?;
        Some(format!("{reason}: write `{shown}`"))
    }
}

/// The part of `new` that is left when what it shares with `old` at both ends is taken off.
fn changed_range(old: &[u8], new: &[u8]) -> Range<usize> {
    let is_same = |(one, other): &(&u8, &u8)| one == other;
    let start = old.iter().zip(new).take_while(is_same).count();
    let from_end = old[start..].iter().rev().zip(new[start..].iter().rev());
    let end = new.len() - from_end.take_while(is_same).count();
    if start == end {
        // Text was only removed, so the range reaches to both sides of the gap.
        return start.saturating_sub(1)..new.len().min(end + 1);
    }
    start..end
}
