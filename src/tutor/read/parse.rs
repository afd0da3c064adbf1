//! Parses one term or one definition, from a given point in a text.

use std::rc::Rc;

use pest::Parser as _;
use pest::error::{ErrorVariant, InputLocation};
use pest::iterators::Pair;

use super::build::WrittenTermBuilder;
use super::grammar::{DerivationGrammar, Rule};
use crate::show::term::{Environment, Term};
use crate::support::{Diagnostic, Failure, Limit, Name, Result, Source, limit};
use crate::syntax::Language;

pub const OPENERS: [char; 5] = ['(', '[', '{', '⌈', '⌊'];
pub const CLOSERS: [char; 5] = [')', ']', '}', '⌉', '⌋'];

/// What pest needs of the stack for each open bracket, in a build without optimization.
const STACK_PER_LEVEL: usize = 12 << 10;

/// A term is sought in at least this much text, and then up to a line that it cannot run into.
/// pest takes time for all that it is given when it fails.
const WINDOW: usize = 2 << 10;

/// What the stack needs besides its levels, and the memory that pest takes for each byte of text.
const BASE_STACK: usize = 1 << 20;
const MEMORY_PER_BYTE: usize = 64;

/// A page may be read in vain this many times over, and any page for this many bytes more.
const REREADINGS: usize = 64;
const SPARE_READING: usize = 1 << 20;

/// Each kind of work costs one byte of that allowance for this many bytes that it goes through.
const BYTES_OF_FAILED_WINDOW: usize = 16;
const BYTES_OF_LOOSE_TERM: usize = 2;
const BYTES_OF_SOURCE: usize = 8;

/// Something that has been read, and the offset at which it ends.
pub struct Parsed<T> {
    pub found: T,
    pub end: usize,
    /// How many of its brackets have no partner.
    pub stray_brackets: usize,
}

impl<T> Parsed<T> {
    /// The same stretch of text, with what `build` makes of its contents, if it makes anything.
    fn built<U>(
        self,
        build: impl FnOnce(T) -> Result<Option<U>, Limit>,
    ) -> Result<Option<Parsed<U>>> {
        let Some(found) = build(self.found)? else {
            return Ok(None);
        };
        Ok(Some(Parsed {
            found,
            end: self.end,
            stray_brackets: self.stray_brackets,
        }))
    }
}

pub struct TermParser<'a> {
    text: &'a str,
    build: WrittenTermBuilder<'a>,
    language: Language,
    /// The offsets of the lines that no term runs into.
    stops: Vec<usize>,
    /// The bytes that may still be read in vain, which keeps the whole from being quadratic.
    allowance: usize,
}

/// The brackets that `text` opens, less those that it closes.
pub fn unclosed(text: &str) -> isize {
    text.matches(OPENERS).count() as isize - text.matches(CLOSERS).count() as isize
}

/// How many brackets would have to be added or removed for all those of `text` to pair up.
fn strays(text: &str) -> usize {
    // The open brackets, each as its position in `OPENERS`.
    let mut open = Vec::new();
    let mut strays = 0;
    for c in text.chars() {
        if let Some(kind) = OPENERS.iter().position(|&opener| opener == c) {
            open.push(kind);
        }
        let Some(kind) = CLOSERS.iter().position(|&closer| closer == c) else {
            continue;
        };
        match open[..] {
            [.., last] if last == kind => open.truncate(open.len() - 1),
            // In `[(- 10 1]`, the inner bracket was never closed.
            [.., outer, _] if outer == kind => {
                open.truncate(open.len() - 2);
                strays += 1;
            }
            _ => strays += 1,
        }
    }
    // One missing bracket can put its neighbours out of step, so the count of each kind is a bound.
    let surplus = |(opener, closer): (char, char)| {
        text.matches(opener)
            .count()
            .abs_diff(text.matches(closer).count())
    };
    let unequal: usize = OPENERS.into_iter().zip(CLOSERS).map(surplus).sum();
    if unequal == 1 { 1 } else { strays + open.len() }
}

/// The deepest nesting in `text`, and the offset of each line that no term runs into.
fn outline(text: &str) -> (usize, Vec<usize>) {
    let mut depth = 0usize;
    let mut deepest = 0;
    let mut stops = Vec::new();
    let mut offset = 0;
    for line in text.split_inclusive('\n') {
        let is_step = line.trim_start().starts_with('=');
        let may_continue_term =
            depth > 0 || line.starts_with([' ', '[', 'ρ', '\n']) || line.starts_with("in ");
        if is_step || !may_continue_term {
            stops.push(offset);
            depth = 0;
        }
        for c in line.chars() {
            if OPENERS.contains(&c) {
                depth += 1;
                deepest = deepest.max(depth);
            } else if CLOSERS.contains(&c) {
                depth = depth.saturating_sub(1);
            }
        }
        offset += line.len();
    }
    (deepest, stops)
}

/// Runs `read` on a stack with room for the deepest term of `text`.
pub fn with_room<T>(text: &str, read: impl FnOnce() -> Result<T>) -> Result<T> {
    let (deepest, _) = outline(text);
    if deepest > limit::NESTING {
        return Err(Limit::Nesting.into());
    }
    let stack = deepest * STACK_PER_LEVEL + BASE_STACK;
    limit::room_for(stack + text.len() * MEMORY_PER_BYTE)?;
    limit::with_stack(stack, stack, read)
}

/// The pair that starts at some offset, and where it ends.
type FoundPair<'a> = Option<(Pair<'a, Rule>, usize)>;

impl<'a> TermParser<'a> {
    pub fn new(source: &'a Rc<Source>, language: Language, offset: u32) -> TermParser<'a> {
        let allowance = REREADINGS * source.text.len() + SPARE_READING;
        let (_, stops) = outline(&source.text);
        TermParser {
            text: &source.text,
            build: WrittenTermBuilder::new(source, offset),
            language,
            stops,
            allowance,
        }
    }

    pub fn offset(&self, at: usize) -> u32 {
        self.build.offset(at)
    }

    /// Tries to parse `rule` at `start`.
    fn attempt(&mut self, rule: Rule, start: usize) -> Result<FoundPair<'a>> {
        let stop = self
            .stops
            .get(self.stops.partition_point(|&stop| stop < start + WINDOW));
        let text = &self.text[start..stop.copied().unwrap_or(self.text.len())];
        let error = match DerivationGrammar::parse(rule, text) {
            Ok(mut pairs) => {
                let Some(pair) = pairs.next() else {
                    return Ok(None);
                };
                let end = start + pair.as_str().trim_end().len();
                return Ok(Some((pair, end)));
            }
            Err(error) => error,
        };
        // The only custom error is that of pest's guard on the native stack.
        if let ErrorVariant::CustomError { .. } = error.variant {
            return Err(Limit::Nesting.into());
        }
        let (InputLocation::Pos(reached) | InputLocation::Span((reached, _))) = error.location;
        self.spend(reached + text.len() / BYTES_OF_FAILED_WINDOW)?;
        Ok(None)
    }

    pub fn spend(&mut self, bytes: usize) -> Result<()> {
        self.allowance = self.allowance.checked_sub(bytes).ok_or_else(|| {
            let message = "reading limit reached: too many terms start here and never end";
            Diagnostic::new(Failure::Limit, message)
        })?;
        Ok(())
    }

    /// The end of the closing brackets, if any, that follow `end`.
    fn after_strays(&self, end: usize) -> usize {
        let rest = self.text[end..].trim_start_matches(|c| CLOSERS.contains(&c) || c == ' ');
        self.text[..self.text.len() - rest.len()]
            .trim_end()
            .len()
            .max(end)
    }

    /// Reads with the `strict` rule, whose brackets must pair up. A `loose` rule is preferred only if
    /// it accounts for closing brackets that the strict one leaves over, as in `- 10 1)]`.
    fn best(
        &mut self,
        strict: Rule,
        loose: &[Rule],
        start: usize,
    ) -> Result<Option<Parsed<Pair<'a, Rule>>>> {
        let mut best = self.attempt(strict, start)?.map(|(pair, end)| {
            let after = self.after_strays(end);
            Parsed {
                found: pair,
                end: after,
                stray_brackets: strays(&self.text[start..after]),
            }
        });
        let has_strict_reading = best.is_some();
        // A term that an `=` follows has been read to its end.
        if best
            .as_ref()
            .is_some_and(|best| self.text[best.end..].trim_start().starts_with('='))
        {
            return Ok(best);
        }
        for &rule in loose {
            let Some((pair, end)) = self.attempt(rule, start)? else {
                continue;
            };
            let end = self.after_strays(end);
            self.spend((end - start) / BYTES_OF_LOOSE_TERM)?;
            let is_longer = best.as_ref().is_none_or(|best| end > best.end);
            if is_longer && (!has_strict_reading || unclosed(&self.text[start..end]) < 0) {
                best = Some(Parsed {
                    found: pair,
                    end,
                    stray_brackets: strays(&self.text[start..end]).max(1),
                });
            }
        }
        Ok(best)
    }

    pub fn term(&mut self, start: usize) -> Result<Option<Parsed<Term>>> {
        let best = if self.language.has_variables() {
            self.best(
                Rule::strict_term,
                &[Rule::unary_term, Rule::loose_term],
                start,
            )?
        } else {
            self.best(Rule::stack_term, &[], start)?
        };
        let Some(best) = best else { return Ok(None) };
        best.built(|found| self.build.whole(start, |build| build.term(found)))
    }

    /// An expression in the book's syntax, with no `value-of` around it.
    pub fn source(&mut self, start: usize) -> Result<Option<Parsed<Term>>> {
        if !self.language.has_variables() {
            return Ok(None);
        }
        let Some((pair, end)) = self.attempt(Rule::bare_source, start)? else {
            return Ok(None);
        };
        self.spend((end - start) / BYTES_OF_SOURCE)?;
        let term = self.build.whole(start, |build| build.term(pair))?;
        Ok(term.map(|found| Parsed {
            found,
            end,
            stray_brackets: 0,
        }))
    }

    pub fn definition(&mut self, start: usize) -> Result<Option<Parsed<(Name, Environment)>>> {
        let best = self.best(Rule::strict_naming, &[Rule::loose_naming], start)?;
        let Some(best) = best else { return Ok(None) };
        best.built(|found| self.build.whole(start, |build| build.definition(found)))
    }
}
