//! A student's terms on paper, in one of the spellings that people use.

use std::rc::Rc;

use fastrand::Rng;

use crate::generator::Exp;
use crate::habits::{Entry, any};
use crate::student::{Env, Head, Link, Term, Val};

/// What stands before and after something.
type Around = (&'static str, &'static str);

const QUOTES: [Around; 5] = [
    ("<<", ">>"),
    ("<< ", " >>"),
    ("«", "»"),
    ("\"", "\""),
    ("“", "”"),
];
const VALUES: [Around; 5] = [
    ("[", "]"),
    ("⌈", "⌉"),
    ("⎡", "⎤"),
    ("(num-val ", ")"),
    ("", ""),
];
const OPERANDS: [Around; 6] = [
    ("", ""),
    ("⌊", "⌋"),
    ("⎣", "⎦"),
    ("[", "]"),
    ("{", "}"),
    ("(expval->num ", ")"),
];
const INITIAL: [&str; 6] = ["ρ", "p", "rho0", "env", "init-env", "ρ_0"];

#[derive(Clone, Copy, PartialEq)]
enum Frames {
    Tight,
    Spaced,
    Extended,
    Postfix,
    /// Each environment is defined before the term that first has it, or after.
    Let,
    Where,
}

pub struct Hand {
    quote: Around,
    value: Around,
    operand: Around,
    initial: &'static str,
    frames: Frames,
    /// What separates the parts of an operation.
    gap: &'static str,
    named: Vec<Env>,
    definitions: Vec<String>,
}

fn around((before, after): Around, text: impl std::fmt::Display) -> String {
    format!("{before}{text}{after}")
}

impl Hand {
    pub fn new(random: &mut Rng) -> Hand {
        use Frames::*;
        Hand {
            quote: any(random, &QUOTES),
            value: any(random, &VALUES),
            operand: any(random, &OPERANDS),
            initial: any(random, &INITIAL),
            frames: any(random, &[Tight, Spaced, Extended, Postfix, Let, Where]),
            gap: any(random, &[" ", "\n    "]),
            named: Vec::new(),
            definitions: Vec::new(),
        }
    }

    pub fn write(&mut self, terms: &[Term]) -> Vec<Entry> {
        let mut entries = Vec::new();
        for term in terms {
            let term = self.term(term);
            let definitions = std::mem::take(&mut self.definitions);
            entries.push(match self.frames {
                Frames::Where => Entry {
                    before: Vec::new(),
                    term,
                    after: definitions,
                },
                _ => Entry {
                    before: definitions,
                    term,
                    after: Vec::new(),
                },
            });
        }
        entries
    }

    fn source(&self, exp: &Exp) -> String {
        around(self.quote, exp.to_string().replace("% a comment\n", ""))
    }

    fn term(&mut self, term: &Term) -> String {
        let (head, parts) = match term {
            Term::Val(value) => return self.val(value, false),
            Term::ValueOf(exp, env) => {
                return format!("(value-of {} {})", self.source(exp), self.env(env, false));
            }
            Term::Pending(head, parts) => (head, parts),
        };
        let mut parts: Vec<_> = parts.iter().map(|part| self.term(part)).collect();
        match head {
            Head::Operator(name) => {
                let operands: Vec<_> = parts
                    .iter()
                    .map(|part| around(self.operand, part))
                    .collect();
                around(self.value, format!("({name} {})", operands.join(self.gap)))
            }
            Head::If(arms, env) => {
                let arms = arms
                    .iter()
                    .map(|arm| Term::ValueOf(arm.clone(), env.clone()));
                parts.extend(arms.map(|arm| self.term(&arm)));
                format!("(if {})", parts.join(self.gap))
            }
            Head::Apply(_) => format!("(apply-procedure {})", parts.join(self.gap)),
            Head::Let(names, body, env) => {
                let all = names
                    .iter()
                    .zip(parts)
                    .map(|(name, part)| format!("{name}={part}"));
                let frame = all.collect::<Vec<_>>().join(",");
                let env = self.env(env, false);
                format!("(value-of {}{}[{frame}]{env})", self.source(body), self.gap)
            }
        }
    }

    /// A procedure inside the environment that another has `saved` is left out.
    fn val(&mut self, value: &Val, is_saved: bool) -> String {
        match value {
            Val::Num(n) => around(self.value, n),
            Val::Bool(truth) => format!("(bool-val {})", if *truth { "#t" } else { "#f" }),
            Val::List(items) => {
                let item = |item: &Val| match item {
                    Val::Num(n) => n.to_string(),
                    Val::Bool(true) => "#t".into(),
                    _ => "#f".into(),
                };
                format!(
                    "'({})",
                    items.iter().map(item).collect::<Vec<_>>().join(" ")
                )
            }
            Val::Proc(..) if is_saved => "...".into(),
            Val::Proc(names, body, env) => {
                let names = names.join(" ");
                let body = self.source(body);
                format!(
                    "(proc-val (procedure ({names}) {body} {}))",
                    self.env(env, true)
                )
            }
        }
    }

    fn env(&mut self, env: &Env, is_saved: bool) -> String {
        let is_named = matches!(self.frames, Frames::Let | Frames::Where);
        if let Some(position) = self.named.iter().position(|named| Rc::ptr_eq(named, env)) {
            return format!("ρ{}", position + 1);
        }
        let text = match &**env {
            Link::Initial => return self.initial.into(),
            Link::Recursive(name, parameter, body, rest) => {
                let body = self.source(body);
                let rest = self.env(rest, is_saved);
                format!("(extend-env-rec {name} {parameter} {body} {rest})")
            }
            Link::Frame(frame, rest) => {
                let mut text = self.env(rest, is_saved);
                for (name, value) in frame.iter().rev() {
                    let value = self.val(value, is_saved && !is_named);
                    text = match self.frames {
                        Frames::Extended => format!("(extend-env {name} {value} {text})"),
                        Frames::Postfix => format!("{text}[{name}={value}]"),
                        Frames::Spaced => format!("[{name} = {value}] {text}"),
                        _ => format!("[{name}={value}]{text}"),
                    };
                }
                text
            }
        };
        if !is_named {
            return text;
        }
        self.named.push(env.clone());
        self.definitions
            .push(format!("ρ{} = {text}", self.named.len()));
        format!("ρ{}", self.named.len())
    }
}
