//! Source as a person quotes it, against the source that the machine has.

use std::collections::HashMap;
use std::rc::Rc;

use super::live::Live;
use super::rules::{Rules, Stepped};
use crate::runtime::{Env, Value};
use crate::show::view::notation;
use crate::support::limit::deeper;
use crate::support::number::Number;
use crate::support::{Name, Result, Source};
use crate::syntax::lexer::{TokenKind, significant};
use crate::syntax::scope::{descendants, parts};
use crate::syntax::tree::{BinderId, Code, Constant, Expr, ExprId, LetStyle};
use crate::syntax::{Goal, Language, book};

pub enum QuotePattern {
    Exp(ExprId),
    /// The tokens before, between and after each `...`.
    Elided(Vec<String>),
    /// What is no expression, as its tokens without brackets.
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

#[derive(Default)]
pub struct Quotes {
    patterns: HashMap<Rc<str>, (usize, Rc<QuotePattern>)>,
    fits: HashMap<(usize, ExprId), bool>,
    /// No value may stand for source.
    pub is_literal: bool,
}

/// Each token with a space on either side, so that a search finds only whole ones.
pub fn spaced(text: &str, language: Language) -> String {
    let mut spaced = String::from(" ");
    for token in significant(text, language) {
        spaced += if token.text == "%nameless-var" { "%lexref" } else { token.text };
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
        let Some(found) = text[at..].find(piece) else { return false };
        at += found + piece.len() - 1;
    }
    text[at..].ends_with(last)
}

pub fn pieces(text: &str, language: Language) -> Vec<String> {
    text.split("...").map(|piece| spaced(piece.trim_start_matches('.'), language)).collect()
}

fn without_brackets(spaced: &str) -> String {
    spaced.replace("( ", "").replace(") ", "")
}

/// `text` in the book's syntax: `#0` is `%lexref 0`, `[7]` is `7`, and `#t` is a name for now.
fn as_source(text: &str, language: Language) -> String {
    if !text.contains(['#', '[', '⌈']) && !text.contains("-val") {
        return text.to_owned();
    }
    let text = text
        .replace("#t", TRUE)
        .replace("#f", FALSE)
        .replace('#', "%lexref ")
        .replace(['[', ']', '⌈', '⌉'], " ");
    let tokens: Vec<_> = significant(&text, language).map(|token| token.text).collect();
    let (mut rest, mut kept) = (&tokens[..], Vec::new());
    while let ["(", "num-val" | "bool-val", token, ")", after @ ..] | [token, after @ ..] = rest {
        kept.push(*token);
        rest = after;
    }
    kept.join(" ")
}

const TRUE: &str = " ᵗ ";
const FALSE: &str = " ᶠ ";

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

/// `text` with one bracket more or one fewer, if that makes it an expression.
pub fn mend(rules: &mut Rules, text: &str) -> Option<ExprId> {
    let tokens: Vec<_> = significant(text, rules.world().semantics.language).collect();
    let count = |kind| tokens.iter().filter(|token| token.kind == kind).count();
    let (surplus, lacking) =
        match count(TokenKind::Open) as isize - count(TokenKind::Close) as isize {
            1 => ("(", " )"),
            -1 => (")", " ("),
            _ => return None,
        };
    for token in tokens.iter().rev() {
        rules.spend(text.len()).ok()?;
        let (before, after) = text.split_at(token.span.end as usize);
        let removed = before.strip_suffix(surplus).map(|before| format!("{before} {after}"));
        let tries = [removed, Some(format!("{before}{lacking}{after}"))];
        if let Some(exp) = tries.into_iter().flatten().find_map(|text| parse(rules, &text).ok()) {
            return Some(exp);
        }
    }
    parse(rules, &format!("{lacking}{text}")).ok()
}

pub fn tokens(rules: &mut Rules, exp: ExprId, budget: usize) -> Stepped<String> {
    let text = notation::source(rules.scene(), exp, budget).text;
    rules.spend(text.len() / 16)?;
    Ok(spaced(&text, rules.world().semantics.language))
}

impl Quotes {
    pub fn pattern(&mut self, rules: &mut Rules, text: &str) -> (usize, Rc<QuotePattern>) {
        if let Some(known) = self.patterns.get(text) {
            return known.clone();
        }
        let language = rules.world().semantics.language;
        let pattern = match text.contains("...") {
            true => QuotePattern::Elided(pieces(&as_source(text, language), language)),
            false => parse(rules, text).map_or_else(
                |_| {
                    QuotePattern::Garbled(without_brackets(&spaced(
                        &as_source(text, language),
                        language,
                    )))
                },
                QuotePattern::Exp,
            ),
        };
        let numbered = (self.patterns.len(), Rc::new(pattern));
        self.patterns.insert(text.into(), numbered.clone());
        numbered
    }

    /// `exp` is evaluated in `env`, with the names `bound` on top.
    pub fn agreement(
        &mut self,
        rules: &mut Rules,
        text: &str,
        exp: ExprId,
        env: Env,
        bound: &[Name],
    ) -> Stepped<Agreement> {
        let (number, pattern) = self.pattern(rules, text);
        let fits = match (&*pattern, self.fits.get(&(number, exp))) {
            (&QuotePattern::Exp(written), _) => {
                let mut walk = Walk {
                    rules,
                    env,
                    bound: bound.to_vec(),
                    agreement: Agreement::Exactly,
                    visited: 0,
                };
                let is_same = walk.same(written, exp, false)?;
                let is_refused = self.is_literal && walk.agreement == Agreement::ButForValues;
                return Ok(if is_same && !is_refused { walk.agreement } else { Agreement::Not });
            }
            (_, Some(&fits)) => fits,
            (QuotePattern::Garbled(bare), _) => {
                without_brackets(&tokens(rules, exp, 4 * text.len())?) == *bare
            }
            (QuotePattern::Elided(pieces), _) => {
                let is_prefix = pieces.len() == 2 && pieces[1] == " ";
                tokens(rules, exp, 2 * pieces[0].len() + 16)?.starts_with(&pieces[0])
                    && (is_prefix || has_pieces(&tokens(rules, exp, usize::MAX - 1)?, pieces))
            }
        };
        self.fits.insert((number, exp), fits);
        Ok(match *pattern {
            _ if !fits => Agreement::Not,
            QuotePattern::Garbled(_) => Agreement::ButForBrackets,
            _ => Agreement::Exactly,
        })
    }
}

struct Walk<'a> {
    rules: &'a mut Rules,
    env: Env,
    /// The names that the quote itself declares, around the point at hand.
    bound: Vec<Name>,
    agreement: Agreement,
    visited: usize,
}

impl Walk<'_> {
    fn same(&mut self, written: ExprId, exp: ExprId, is_operand: bool) -> Stepped<bool> {
        self.visited += 1;
        self.rules.spend(usize::from(self.visited.is_multiple_of(16)))?;
        let code = &self.rules.code;
        if !same_form(code, written, exp) {
            let may_be_replaced =
                is_operand || code[exp].is_variable() || matches!(code[exp], Expr::Operator { .. });
            return match &code[written] {
                Expr::Call { parts, .. } if parts.len() == 1 => {
                    self.agreement = self.agreement.max(Agreement::ButForBrackets);
                    let inside = parts[0];
                    deeper(|| self.same(inside, exp, is_operand))
                }
                Expr::Const(constant) if may_be_replaced => self.has_value(exp, &constant.clone()),
                _ => Ok(false),
            };
        }
        let (ours, theirs, outer) = (parts(code, exp), parts(code, written), self.bound.len());
        if ours.outside.len() != theirs.outside.len() || ours.inside.len() != theirs.inside.len() {
            return Ok(false);
        }
        let is_if = matches!(code[exp], Expr::If { .. });
        for (position, (&written, &exp)) in theirs.outside.iter().zip(&ours.outside).enumerate() {
            if !deeper(|| self.same(written, exp, !is_if || position == 0))? {
                return Ok(false);
            }
        }
        self.bound.extend(ours.binder.iter().flat_map(|&vars| &self.rules.code[vars].names));
        for (&written, &exp) in theirs.inside.iter().zip(&ours.inside) {
            if !deeper(|| self.same(written, exp, false))? {
                return Ok(false);
            }
        }
        self.bound.truncate(outer);
        Ok(true)
    }

    fn has_value(&mut self, exp: ExprId, constant: &Constant) -> Stepped<bool> {
        let (code, env) = (&self.rules.code, self.env);
        let needs_inner = |part: &ExprId| match code[*part] {
            Expr::Var(name) => self.bound.contains(&name),
            ref other => other.is_variable(),
        };
        if !self.bound.is_empty() && descendants(code, exp).iter().any(needs_inner) {
            return Ok(false);
        }
        let found = self.rules.aside(10_000, |rules| rules.finish(Live::ValueOf(exp, env)));
        let Ok(value) = found else { return Ok(false) };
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

/// Whether they agree but for their subexpressions.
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
        (Expr::Let { style: s, vars: a, .. }, Expr::Let { style: t, vars: b, .. }) => {
            (*s == LetStyle::Unpack) == (*t == LetStyle::Unpack) && same_names(*a, *b)
        }
        (Expr::Proc { vars: a, .. }, Expr::Proc { vars: b, .. })
        | (Expr::Letrec { vars: a, .. }, Expr::Letrec { vars: b, .. }) => same_names(*a, *b),
        (Expr::Call { parts: a, .. }, Expr::Call { parts: b, .. }) => a.len() == b.len(),
        (Expr::If { .. }, Expr::If { .. }) | (Expr::Cond(_), Expr::Cond(_)) => true,
        _ => false,
    }
}
