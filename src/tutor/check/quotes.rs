//! Compares source as a student quotes it with the source that the machine has.

use std::collections::HashMap;
use std::rc::Rc;

use super::live::LiveTerm;
use super::rules::{OrHalt, Rules};
use crate::runtime::{Env, Value};
use crate::show::view::notation;
use crate::support::limit::deeper;
use crate::support::number::Number;
use crate::support::{Name, Result, Source};
use crate::syntax::lexer::{TokenKind, significant};
use crate::syntax::scope::{descendants, parts};
use crate::syntax::tree::{BinderId, Code, Constant, Expr, ExprId, LetStyle};
use crate::syntax::{Goal, Language, book};

/// The book's languages have no literals for the truth values, so these names stand in for them
/// while a quote is parsed.
const TRUE: &str = " ᵗ ";
const FALSE: &str = " ᶠ ";

/// Printing this many bytes of source, or comparing this many of its parts, costs as much as a rule.
const BYTES_PER_RULE: usize = 16;
const PARTS_PER_RULE: usize = 16;

/// Printed source has more spaces than a student may write, so up to this many times the length of
/// a quote is printed to compare with it.
pub const ROOM_FOR_SPACES: usize = 4;

/// The start of an expression is printed with this many bytes to spare, so that its last token is whole.
const ROOM_FOR_TOKEN: usize = 16;

/// A quote, made ready for comparing.
pub enum QuotePattern {
    Exp(ExprId),
    /// A quote with `...`, as the tokens before, between and after each.
    Elided(Vec<String>),
    /// A quote that does not parse, as its tokens without brackets.
    Garbled(String),
}

/// How a quote agrees with the source.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Agreement {
    Exactly,
    ButForBrackets,
    /// A variable or an operand has been replaced by its value.
    ButForValues,
    Not,
}

/// A cache of the quotes of a page, since a search compares each with many expressions.
#[derive(Default)]
pub struct Quotes {
    /// Each quote's number and pattern, by its text.
    patterns: HashMap<Rc<str>, (usize, Rc<QuotePattern>)>,
    /// Whether the quote of this number fits this expression.
    fits: HashMap<(usize, ExprId), bool>,
    /// While this is set, no value may stand for source.
    pub is_literal: bool,
}

/// Writes each token of `text` with a space on either side, so that a search finds only whole ones.
pub fn spaced(text: &str, language: Language) -> String {
    let mut spaced = String::from(" ");
    for token in significant(text, language) {
        spaced += if token.text == "%nameless-var" {
            "%lexref"
        } else {
            token.text
        };
        spaced.push(' ');
    }
    spaced
}

/// Whether `text` is `pieces` with anything at all between them.
pub fn has_pieces(text: &str, pieces: &[String]) -> bool {
    let [first, middle @ .., last] = pieces else {
        return pieces.first().is_some_and(|only| only == text);
    };
    if !text.starts_with(first) {
        return false;
    }
    // A piece shares its last space with the next.
    let mut at = first.len() - 1;
    for piece in middle {
        let Some(found) = text[at..].find(piece) else {
            return false;
        };
        at += found + piece.len() - 1;
    }
    text[at..].ends_with(last)
}

/// The tokens before, between and after each `...` of `text`.
pub fn pieces(text: &str, language: Language) -> Vec<String> {
    text.split("...")
        .map(|piece| spaced(piece.trim_start_matches('.'), language))
        .collect()
}

fn without_brackets(spaced: &str) -> String {
    spaced.replace("( ", "").replace(") ", "")
}

/// Rewrites `text` in the book's syntax: `#0` becomes `%lexref 0`, and `[7]` and `(num-val 7)` become `7`.
fn as_source(text: &str, language: Language) -> String {
    if !text.contains(['#', '[', '⌈']) && !text.contains("-val") {
        return text.to_owned();
    }
    let text = text
        .replace("#t", TRUE)
        .replace("#f", FALSE)
        .replace('#', "%lexref ")
        .replace(['[', ']', '⌈', '⌉'], " ");
    let tokens: Vec<_> = significant(&text, language)
        .map(|token| token.text)
        .collect();
    let mut rest = &tokens[..];
    let mut kept = Vec::new();
    while let ["(", "num-val" | "bool-val", token, ")", after @ ..] | [token, after @ ..] = rest {
        kept.push(*token);
        rest = after;
    }
    kept.join(" ")
}

pub fn parse(rules: &mut Rules, text: &str) -> Result<ExprId> {
    let language = rules.world().semantics.language;
    let source = Rc::new(Source::new(None, as_source(text, language)));
    let root = book::parse(&mut rules.code, &source, language, Goal::Program, &[])?;
    if text.contains('#') {
        for exp in descendants(&rules.code, root) {
            let name = rules.code[exp].name().text();
            if name == TRUE.trim() || name == FALSE.trim() {
                rules.code[exp] = Expr::Const(Constant::Bool(name == TRUE.trim()));
            }
        }
    }
    Ok(root)
}

/// Parses `text` with one bracket more or one fewer, as for `-(x,-(y,1)`. Places near the end are
/// tried first, since that is where brackets are usually miscounted.
pub fn mend(rules: &mut Rules, text: &str) -> Option<ExprId> {
    let tokens: Vec<_> = significant(text, rules.world().semantics.language).collect();
    let count = |kind| tokens.iter().filter(|token| token.kind == kind).count();
    let (surplus, lacking) = if count(TokenKind::Open) == count(TokenKind::Close) + 1 {
        ("(", " )")
    } else if count(TokenKind::Close) == count(TokenKind::Open) + 1 {
        (")", " (")
    } else {
        return None;
    };
    for token in tokens.iter().rev() {
        rules.spend(text.len()).ok()?;
        let (before, after) = text.split_at(token.span.end as usize);
        if let Some(shorter) = before.strip_suffix(surplus)
            && let Ok(exp) = parse(rules, &format!("{shorter} {after}"))
        {
            return Some(exp);
        }
        if let Ok(exp) = parse(rules, &format!("{before}{lacking}{after}")) {
            return Some(exp);
        }
    }
    parse(rules, &format!("{lacking}{text}")).ok()
}

/// The tokens of about the first `budget` bytes of `exp`, as [`spaced`] writes them.
pub fn tokens(rules: &mut Rules, exp: ExprId, budget: usize) -> OrHalt<String> {
    let text = notation::source(rules.scene(), exp, budget).text;
    rules.spend(text.len() / BYTES_PER_RULE)?;
    Ok(spaced(&text, rules.world().semantics.language))
}

impl Quotes {
    pub fn pattern(&mut self, rules: &mut Rules, text: &str) -> Rc<QuotePattern> {
        let (_, pattern) = self.numbered_pattern(rules, text);
        pattern
    }

    fn numbered_pattern(&mut self, rules: &mut Rules, text: &str) -> (usize, Rc<QuotePattern>) {
        if let Some(cached) = self.patterns.get(text) {
            return cached.clone();
        }
        let language = rules.world().semantics.language;
        let pattern = if text.contains("...") {
            QuotePattern::Elided(pieces(&as_source(text, language), language))
        } else if let Ok(exp) = parse(rules, text) {
            QuotePattern::Exp(exp)
        } else {
            let tokens = spaced(&as_source(text, language), language);
            QuotePattern::Garbled(without_brackets(&tokens))
        };
        let numbered = (self.patterns.len(), Rc::new(pattern));
        self.patterns.insert(text.into(), numbered.clone());
        numbered
    }

    /// How the quote `text` agrees with `exp`, which is evaluated in `env` with the names `bound` on top.
    pub fn agreement(
        &mut self,
        rules: &mut Rules,
        text: &str,
        exp: ExprId,
        env: Env,
        bound: &[Name],
    ) -> OrHalt<Agreement> {
        let (number, pattern) = self.numbered_pattern(rules, text);
        let fits = match (&*pattern, self.fits.get(&(number, exp))) {
            (&QuotePattern::Exp(written), _) => {
                let mut walk = QuoteComparison {
                    rules,
                    env,
                    bound: bound.to_vec(),
                    agreement: Agreement::Exactly,
                    visited: 0,
                };
                let is_same = walk.same(written, exp, false)?;
                let is_refused = self.is_literal && walk.agreement == Agreement::ButForValues;
                return Ok(if is_same && !is_refused {
                    walk.agreement
                } else {
                    Agreement::Not
                });
            }
            (_, Some(&fits)) => fits,
            (QuotePattern::Garbled(bare), _) => {
                without_brackets(&tokens(rules, exp, ROOM_FOR_SPACES * text.len())?) == *bare
            }
            (QuotePattern::Elided(pieces), _) => fits_pieces(rules, exp, pieces)?,
        };
        self.fits.insert((number, exp), fits);
        Ok(match *pattern {
            _ if !fits => Agreement::Not,
            QuotePattern::Garbled(_) => Agreement::ButForBrackets,
            _ => Agreement::Exactly,
        })
    }
}

/// Whether the source of `exp` is `pieces` with anything between them.
fn fits_pieces(rules: &mut Rules, exp: ExprId, pieces: &[String]) -> OrHalt<bool> {
    // Most expressions differ at the start, which is quick to print.
    let start = tokens(rules, exp, 2 * pieces[0].len() + ROOM_FOR_TOKEN)?;
    if !start.starts_with(&pieces[0]) {
        return Ok(false);
    }
    let has_dots_only_at_end = matches!(pieces, [_, last] if last == " ");
    Ok(has_dots_only_at_end || has_pieces(&tokens(rules, exp, usize::MAX - 1)?, pieces))
}

/// A comparison of a parsed quote with the source, part by part.
struct QuoteComparison<'a> {
    rules: &'a mut Rules,
    env: Env,
    /// The names that the quote itself declares, around the point at hand.
    bound: Vec<Name>,
    agreement: Agreement,
    visited: usize,
}

impl QuoteComparison<'_> {
    /// Whether `written` stands for `exp`. An operand may have been replaced by its value.
    fn same(&mut self, written: ExprId, exp: ExprId, is_operand: bool) -> OrHalt<bool> {
        self.visited += 1;
        if self.visited.is_multiple_of(PARTS_PER_RULE) {
            self.rules.spend(1)?;
        }
        let code = &self.rules.code;
        if !same_form(code, written, exp) {
            let may_be_replaced =
                is_operand || code[exp].is_variable() || matches!(code[exp], Expr::Operator { .. });
            return match &code[written] {
                // Brackets that only group, as in `(-(x,1))`, parse as a call with no operand.
                Expr::Call { parts, .. } if parts.len() == 1 => {
                    self.agreement = self.agreement.max(Agreement::ButForBrackets);
                    let inside = parts[0];
                    deeper(|| self.same(inside, exp, is_operand))
                }
                Expr::Const(constant) if may_be_replaced => self.has_value(exp, &constant.clone()),
                _ => Ok(false),
            };
        }
        let ours = parts(code, exp);
        let theirs = parts(code, written);
        let outer = self.bound.len();
        if ours.outside.len() != theirs.outside.len() || ours.inside.len() != theirs.inside.len() {
            return Ok(false);
        }
        let is_if = matches!(code[exp], Expr::If { .. });
        for (position, (&written, &exp)) in theirs.outside.iter().zip(&ours.outside).enumerate() {
            let is_branch = is_if && position > 0;
            if !deeper(|| self.same(written, exp, !is_branch))? {
                return Ok(false);
            }
        }
        if let Some(vars) = ours.binder {
            self.bound.extend(&self.rules.code[vars].names);
        }
        for (&written, &exp) in theirs.inside.iter().zip(&ours.inside) {
            if !deeper(|| self.same(written, exp, false))? {
                return Ok(false);
            }
        }
        self.bound.truncate(outer);
        Ok(true)
    }

    /// Whether `exp` has the value `constant`. It has none yet if it uses a name that the quote declares.
    fn has_value(&mut self, exp: ExprId, constant: &Constant) -> OrHalt<bool> {
        let code = &self.rules.code;
        let needs_inner = |part: &ExprId| match code[*part] {
            Expr::Var(name) => self.bound.contains(&name),
            ref other => other.is_variable(),
        };
        if !self.bound.is_empty() && descendants(code, exp).iter().any(needs_inner) {
            return Ok(false);
        }
        let Some(value) = self.rules.value_aside(LiveTerm::ValueOf(exp, self.env)) else {
            return Ok(false);
        };
        self.agreement = Agreement::ButForValues;
        Ok(match constant {
            &Constant::Bool(truth) => value == Value::from(truth),
            _ => {
                number(constant).is_some()
                    && number(constant) == self.rules.world().heap.number(value)
            }
        })
    }
}

pub fn number(constant: &Constant) -> Option<Number> {
    match constant {
        &Constant::Int(int) => Some(Number::Word(int.into())),
        Constant::Number(number) => Some(number.clone()),
        _ => None,
    }
}

/// Whether `written` and `exp` agree but for their subexpressions.
pub fn same_form(code: &Code, written: ExprId, exp: ExprId) -> bool {
    let same_names = |a: BinderId, b: BinderId| {
        let is_nameless = code[a].nameless && code[a].names.len() == code[b].names.len();
        is_nameless || code[a].names == code[b].names
    };
    match (&code[written], &code[exp]) {
        (Expr::Const(Constant::Bool(a)), Expr::Const(Constant::Bool(b))) => a == b,
        (Expr::Const(Constant::Bool(_)), _) | (_, Expr::Const(Constant::Bool(_))) => false,
        (Expr::Const(a), Expr::Const(b)) => number(a) == number(b),
        (Expr::Var(a), Expr::Var(b)) => a == b,
        (Expr::Var(name), Expr::NamelessVar(_)) => code.place(exp).text() == name.text(),
        (Expr::NamelessVar(a), Expr::NamelessVar(b)) => a == b,
        (Expr::Operator { operator: a, .. }, Expr::Operator { operator: b, .. }) => a == b,
        (
            Expr::Let {
                style: s, vars: a, ..
            },
            Expr::Let {
                style: t, vars: b, ..
            },
        ) => (*s == LetStyle::Unpack) == (*t == LetStyle::Unpack) && same_names(*a, *b),
        (Expr::Proc { vars: a, .. }, Expr::Proc { vars: b, .. })
        | (Expr::Letrec { vars: a, .. }, Expr::Letrec { vars: b, .. }) => same_names(*a, *b),
        (Expr::Call { parts: a, .. }, Expr::Call { parts: b, .. }) => a.len() == b.len(),
        (Expr::If { .. }, Expr::If { .. }) | (Expr::Cond(_), Expr::Cond(_)) => true,
        _ => false,
    }
}
