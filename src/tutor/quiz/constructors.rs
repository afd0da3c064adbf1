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
        let text = text.replace("#(struct:", "(").replace(['\'', '’', '`'], "").replace('−', "-");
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
        if let Constructed::Node(parts) = self { parts } else { &[] }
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
            own.iter().zip(wanted).find_map(|(own, wanted)| own.first_difference(wanted))
        }
    }

    /// The same program in the generator's forms, if it has no others.
    pub fn to_exp(&self) -> Option<Exp> {
        let fields = self.parts().get(1..)?;
        let name = |position: usize| Some(Name::new(fields.get(position)?.name()).text());
        let (form, names, parts) =
            match *ExpKind::ALL.iter().find(|kind| kind.variant() == self.name())? {
                ExpKind::Const(_) => (ExpKind::Const(name(0)?.parse().ok()?), 1, 0),
                ExpKind::Var(_) => (ExpKind::Var(name(0)?), 1, 0),
                ExpKind::Let(_) => (ExpKind::Let(name(0)?), 1, 2),
                ExpKind::Proc(_) => (ExpKind::Proc(name(0)?), 1, 1),
                ExpKind::Set(_) => (ExpKind::Set(name(0)?), 1, 1),
                ExpKind::Letrec(..) => (ExpKind::Letrec(name(0)?, name(1)?), 2, 2),
                ExpKind::Begin => {
                    let all = fields.iter().take(1).chain(fields.get(1)?.parts());
                    return Some(
                        ExpKind::Begin
                            .of(all.map(Constructed::to_exp).collect::<Option<Vec<_>>>()?),
                    );
                }
                ExpKind::Call => (ExpKind::Call, 0, 2),
                other => (other, 0, fields.len()),
            };
        let are_names = fields[..names].iter().all(|field| matches!(field, Constructed::Atom(_)));
        let all: Vec<_> = fields[names..].iter().map(Constructed::to_exp).collect::<Option<_>>()?;
        (are_names && all.len() == parts).then(|| form.of(all))
    }
}

impl fmt::Display for Constructed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Constructed::Atom(text) => f.write_str(text),
            Constructed::Node(parts) => {
                write!(
                    f,
                    "({})",
                    parts.iter().map(Constructed::to_string).collect::<Vec<_>>().join(" ")
                )
            }
        }
    }
}
