//! An abstract syntax tree in constructors: `(a-program (diff-exp (var-exp x) (const-exp 1)))`.

use std::fmt;

use crate::support::Name;
use crate::tutor::generate::{Exp, ExpKind};

/// An answer is short, so this is deep enough, and it keeps the recursion shallow.
const DEPTH: usize = 300;

#[derive(Clone, PartialEq)]
pub enum Constructed {
    Atom(String),
    /// A constructor and its fields, or a list of fields.
    Node(Vec<Constructed>),
}

impl Constructed {
    /// Reads a tree as a person or Racket writes it. Quotes and `#(struct:` are overlooked.
    pub fn read(text: &str) -> Option<Constructed> {
        let text = text
            .replace("#(struct:", "(")
            .replace(['\'', '’', '`'], "")
            .replace('−', "-");
        let spaced = text.replace(['(', '['], " ( ").replace([')', ']'], " ) ");
        let mut open = vec![Vec::new()];
        for word in spaced.split_whitespace() {
            let done = match word {
                "(" if open.len() < DEPTH => {
                    open.push(Vec::new());
                    continue;
                }
                ")" => Constructed::Node(open.pop()?),
                _ => Constructed::Atom(word.into()),
            };
            open.last_mut()?.push(done);
        }
        match &mut open[..] {
            [outermost] if matches!(outermost[..], [Constructed::Node(_)]) => outermost.pop(),
            _ => None,
        }
    }

    pub fn parts(&self) -> &[Constructed] {
        if let Constructed::Node(parts) = self {
            parts
        } else {
            &[]
        }
    }

    /// The atom itself, or the constructor of a node.
    pub fn name(&self) -> &str {
        match self {
            Constructed::Atom(text) => text,
            Constructed::Node(parts) => parts.first().map_or("", Constructed::name),
        }
    }

    /// What is inside its `a-program`, if it has one.
    pub fn body(&self) -> &Constructed {
        match self.parts() {
            [_, body] if self.name() == "a-program" => body,
            _ => self,
        }
    }

    /// The first place at which `self` is not `right`, as the two parts that are there.
    pub fn first_difference<'a>(&'a self, right: &'a Constructed) -> Option<[&'a Constructed; 2]> {
        let own = self.parts();
        let wanted = right.parts();
        if self == right {
            None
        } else if own.len() != wanted.len() || self.name() != right.name() || own.is_empty() {
            Some([self, right])
        } else {
            own.iter()
                .zip(wanted)
                .find_map(|(own, wanted)| own.first_difference(wanted))
        }
    }

    /// The same program in the generator's forms, if it has no others.
    pub fn to_exp(&self) -> Option<Exp> {
        let fields = self.parts().get(1..)?;
        let word = |field: &Constructed| match field {
            Constructed::Atom(text) => Some(Name::new(text).text()),
            Constructed::Node(_) => None,
        };
        let kind = *ExpKind::ALL
            .iter()
            .find(|kind| kind.variant() == self.name())?;
        let (form, parts) = match (kind, fields) {
            (ExpKind::Const(_), [number]) => (ExpKind::Const(word(number)?.parse().ok()?), vec![]),
            (ExpKind::Var(_), [var]) => (ExpKind::Var(word(var)?), vec![]),
            (ExpKind::Let(_), [var, exp, body]) => (ExpKind::Let(word(var)?), vec![exp, body]),
            (ExpKind::Proc(_), [var, body]) => (ExpKind::Proc(word(var)?), vec![body]),
            (ExpKind::Set(_), [var, exp]) => (ExpKind::Set(word(var)?), vec![exp]),
            (ExpKind::Letrec(..), [name, var, proc_body, body]) => (
                ExpKind::Letrec(word(name)?, word(var)?),
                vec![proc_body, body],
            ),
            (ExpKind::Begin, [first, rest]) => {
                (kind, [first].into_iter().chain(rest.parts()).collect())
            }
            (ExpKind::Call, [rator, rand]) => (kind, vec![rator, rand]),
            // With other fields, these are the forms of the exercises, such as a `let` of two names.
            (
                ExpKind::Const(_)
                | ExpKind::Var(_)
                | ExpKind::Let(_)
                | ExpKind::Proc(_)
                | ExpKind::Set(_)
                | ExpKind::Letrec(..)
                | ExpKind::Begin
                | ExpKind::Call,
                _,
            ) => return None,
            (_, operands) => (kind, operands.iter().collect()),
        };
        let parts: Option<Vec<_>> = parts.into_iter().map(Constructed::to_exp).collect();
        Some(form.of(parts?))
    }
}

impl fmt::Display for Constructed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Constructed::Atom(text) => f.write_str(text),
            Constructed::Node(parts) => {
                let parts: Vec<_> = parts.iter().map(Constructed::to_string).collect();
                write!(f, "({})", parts.join(" "))
            }
        }
    }
}
