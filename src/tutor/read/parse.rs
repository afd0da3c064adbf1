//! One term or one definition, from a given point in a text.

use std::rc::Rc;

use pest::Parser as _;
use pest::error::{ErrorVariant, InputLocation};
use pest::iterators::Pair;

use super::build::Build;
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

pub struct Read<T> {
    pub found: T,
    pub end: usize,
    /// How many of its brackets have no partner.
    pub stray_brackets: usize,
}

pub struct TermParser<'a> {
    text: &'a str,
    build: Build<'a>,
    language: Language,
    stops: Vec<usize>,
    /// The bytes that may still be read in vain, which keeps the whole from being quadratic.
    patience: usize,
}

/// The brackets that `text` opens, less those that it closes.
pub fn unclosed(text: &str) -> isize {
    text.matches(OPENERS).count() as isize - text.matches(CLOSERS).count() as isize
}

/// How many brackets would have to be added or removed for all those of `text` to pair up.
fn strays(text: &str) -> usize {
    let (mut open, mut strays) = (Vec::new(), 0);
    for c in text.chars() {
        open.extend(OPENERS.iter().position(|&opener| opener == c));
        let Some(kind) = CLOSERS.iter().position(|&closer| closer == c) else { continue };
        match open[..] {
            [.., last] if last == kind => drop(open.pop()),
            [.., outer, _] if outer == kind => {
                open.truncate(open.len() - 2);
                strays += 1;
            }
            _ => strays += 1,
        }
    }
    // One missing bracket can put its neighbours out of step, so the count of each kind is a bound.
    let surplus = |(opener, closer): (char, char)| {
        text.matches(opener).count().abs_diff(text.matches(closer).count())
    };
    let unequal: usize = OPENERS.into_iter().zip(CLOSERS).map(surplus).sum();
    if unequal == 1 { 1 } else { strays + open.len() }
}

/// The deepest nesting in `text`, and the offset of each line that no term runs into.
fn outline(text: &str) -> (usize, Vec<usize>) {
    let (mut depth, mut deepest, mut stops, mut offset) = (0usize, 0, Vec::new(), 0);
    for line in text.split_inclusive('\n') {
        let is_step = line.trim_start().starts_with('=');
        if is_step
            || depth == 0 && !line.starts_with([' ', '[', 'ρ', '\n']) && !line.starts_with("in ")
        {
            stops.push(offset);
            depth = 0;
        }
        for c in line.chars() {
            depth = (depth + usize::from(OPENERS.contains(&c)))
                .saturating_sub(CLOSERS.contains(&c).into());
            deepest = deepest.max(depth);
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
    let stack = deepest * STACK_PER_LEVEL + (1 << 20);
    limit::room_for(stack + text.len() * 64)?;
    limit::with_stack(stack, stack, read)
}

/// The pair that starts at some offset, and where it ends.
type FoundPair<'a> = Option<(Pair<'a, Rule>, usize)>;

impl<'a> TermParser<'a> {
    pub fn new(source: &'a Rc<Source>, language: Language, offset: u32) -> TermParser<'a> {
        let patience = 64 * source.text.len() + (1 << 20);
        let (_, stops) = outline(&source.text);
        TermParser {
            text: &source.text,
            build: Build::new(source, offset),
            language,
            stops,
            patience,
        }
    }

    pub fn offset(&self, at: usize) -> u32 {
        self.build.offset(at)
    }

    fn attempt(&mut self, rule: Rule, start: usize) -> Result<FoundPair<'a>> {
        let stop = self.stops.get(self.stops.partition_point(|&stop| stop < start + WINDOW));
        let text = &self.text[start..stop.copied().unwrap_or(self.text.len())];
        let error = match DerivationGrammar::parse(rule, text) {
            Ok(mut pairs) => {
                let pair = pairs.next();
                return Ok(pair.map(|pair| (pair.clone(), start + pair.as_str().trim_end().len())));
            }
            Err(error) => error,
        };
        // The only custom error is that of pest's guard on the native stack.
        if let ErrorVariant::CustomError { .. } = error.variant {
            return Err(Limit::Nesting.into());
        }
        let (InputLocation::Pos(reached) | InputLocation::Span((reached, _))) = error.location;
        self.spend(reached + text.len() / 16)?;
        Ok(None)
    }

    pub fn spend(&mut self, bytes: usize) -> Result<()> {
        self.patience = self.patience.checked_sub(bytes).ok_or_else(|| {
            let message = "reading limit reached: too many terms start here and never end";
            Diagnostic::new(Failure::Limit, message)
        })?;
        Ok(())
    }

    /// The end of the closing brackets, if any, that follow `end`.
    fn after_strays(&self, end: usize) -> usize {
        let rest = self.text[end..].trim_start_matches(|c| CLOSERS.contains(&c) || c == ' ');
        self.text[..self.text.len() - rest.len()].trim_end().len().max(end)
    }

    /// The strict reading, unless a loose one accounts for brackets that it leaves over.
    fn best(
        &mut self,
        strict: Rule,
        loose: &[Rule],
        start: usize,
    ) -> Result<Option<Read<Pair<'a, Rule>>>> {
        let mut best = self.attempt(strict, start)?.map(|(pair, end)| {
            let after = self.after_strays(end);
            Read { found: pair, end: after, stray_brackets: strays(&self.text[start..after]) }
        });
        let is_strict = best.is_some();
        if best.as_ref().is_some_and(|best| self.text[best.end..].trim_start().starts_with('=')) {
            return Ok(best);
        }
        for &rule in loose {
            let Some((pair, end)) = self.attempt(rule, start)? else { continue };
            let end = self.after_strays(end);
            self.spend((end - start) / 2)?;
            let is_longer = best.as_ref().is_none_or(|best| end > best.end);
            if is_longer && (!is_strict || unclosed(&self.text[start..end]) < 0) {
                best = Some(Read {
                    found: pair,
                    end,
                    stray_brackets: strays(&self.text[start..end]).max(1),
                });
            }
        }
        Ok(best)
    }

    pub fn term(&mut self, start: usize) -> Result<Option<Read<Term>>> {
        let best = match self.language {
            Language::Stack => self.best(Rule::stack_term, &[], start)?,
            _ => self.best(Rule::strict_term, &[Rule::unary_term, Rule::loose_term], start)?,
        };
        let Some(Read { found, end, stray_brackets }) = best else { return Ok(None) };
        let term = self.build.whole(start, |build| build.term(found))?;
        Ok(term.map(|found| Read { found, end, stray_brackets }))
    }

    /// An expression in the book's syntax, with no `value-of` around it.
    pub fn source(&mut self, start: usize) -> Result<Option<Read<Term>>> {
        if !self.language.has_variables() {
            return Ok(None);
        }
        let Some((pair, end)) = self.attempt(Rule::bare_source, start)? else { return Ok(None) };
        self.spend((end - start) / 8)?;
        let term = self.build.whole(start, |build| build.term(pair))?;
        Ok(term.map(|found| Read { found, end, stray_brackets: 0 }))
    }

    pub fn naming(&mut self, start: usize) -> Result<Option<Read<(Name, Environment)>>> {
        let best = self.best(Rule::strict_naming, &[Rule::loose_naming], start)?;
        let Some(Read { found, end, stray_brackets }) = best else { return Ok(None) };
        let naming = self.build.whole(start, |build| build.naming(found))?;
        Ok(naming.map(|found| Read { found, end, stray_brackets }))
    }
}
