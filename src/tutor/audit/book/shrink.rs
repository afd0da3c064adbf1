//! How a program of the book's languages can be made simpler.

use crate::tutor::audit::shrink::Simplify;
use crate::tutor::generate::{Exp, ExpKind, constant, variable};

pub struct BookSimplifier;

impl Simplify for BookSimplifier {
    type Kind = ExpKind;

    /// An expression may become one of its parts or a small number. A long `begin` may lose a
    /// part, and a `let` may have its value put in the place of its variable.
    fn replacements(&self, exp: &Exp) -> Vec<Exp> {
        let mut all: Vec<Exp> = exp.all().into_iter().skip(1).cloned().collect();
        all.extend([0, 1, 2].map(constant));
        match (exp.kind, &exp.parts[..]) {
            (ExpKind::Begin, [_, _, _, ..]) => {
                all.extend((0..exp.parts.len()).map(|position| exp.without_part(position)));
            }
            (ExpKind::Let(name), [value, body]) => all.push(body.replaced(&variable(name), value)),
            _ => {}
        }
        all
    }

    fn weight(&self, program: &Exp) -> (usize, i64) {
        let mut sum = 0;
        for exp in program.all() {
            if let ExpKind::Const(number) = exp.kind {
                sum += i64::from(number);
            }
        }
        (program.to_string().len(), sum)
    }
}
