//! Programs like those that exams give to be typed, or to be put in continuation-passing style.

use super::exp::{Exp, ExpKind, Var, constant, variable};
use super::generator::Generator;
use crate::tutor::random::RandomChoices;

impl Generator {
    /// A procedure of a few parameters. It is made with no regard to types, so it may have none.
    pub fn untyped(&mut self, level: usize) -> Exp {
        let names: &[&[Var]] = match level {
            1 => &[&["f", "x"], &["x", "y"], &["x", "f"], &["f"]],
            2 => &[&["f", "x"], &["f", "g"], &["f", "x", "y"], &["f", "g", "x"]],
            _ => &[&["f", "g", "x"], &["f", "x", "g"], &["f", "g", "x", "y"]],
        };
        let names = self.pick(names).unwrap_or_default();
        let size = level + self.below(3);
        let body = self.over(names, size);
        names
            .iter()
            .rev()
            .fold(body, |body, name| ExpKind::Proc(name).of([body]))
    }

    /// An expression of about `size` forms, with the variables `names`.
    fn over(&mut self, names: &[Var], size: usize) -> Exp {
        if size == 0 {
            if let Some(name) = self.pick(names)
                && self.chance(80)
            {
                return variable(name);
            }
            return constant(self.below(4) as i32);
        }
        let first = self.below(size);
        let rest = size - 1 - first;
        match self.weighted(&[
            (6, ExpKind::Call),
            (2, ExpKind::Diff),
            (1, ExpKind::IsZero),
            (2, ExpKind::If),
        ]) {
            ExpKind::IsZero => ExpKind::IsZero.of([self.over(names, size - 1)]),
            ExpKind::If => ExpKind::If.of([first, rest, 0].map(|size| self.over(names, size))),
            form => form.of([first, rest].map(|size| self.over(names, size))),
        }
    }

    /// A program that defines `f`, and `g` too at level 3, and has calls that are not tail calls.
    pub fn with_calls(&mut self, level: usize) -> Exp {
        let n = variable("n");
        let procedure = |body| ExpKind::Proc("n").of([body]);
        let step = ExpKind::Diff.of([n.clone(), self.digit()]);
        let again = ExpKind::Call.of([variable("f"), ExpKind::Diff.of([n.clone(), constant(1)])]);
        match level {
            1 => {
                let size = 2 + self.below(3);
                ExpKind::Let("f").of([procedure(step), self.calling(&["f"], None, size)])
            }
            2 => {
                let mut operands = [
                    again,
                    if self.chance(50) {
                        n.clone()
                    } else {
                        self.digit()
                    },
                ];
                operands.rotate_left(self.below(2));
                let body = ExpKind::If.of([
                    ExpKind::IsZero.of([n]),
                    self.digit(),
                    ExpKind::Diff.of(operands),
                ]);
                let size = 1 + self.below(3);
                ExpKind::Letrec("f", "n").of([body, self.calling(&["f"], None, size)])
            }
            _ => {
                let body_of_g = self.calling(&["f"], Some("n"), 3);
                let body = self.calling(&["f", "g"], None, 3);
                let inner = ExpKind::Let("g").of([procedure(body_of_g), body]);
                ExpKind::Let("f").of([procedure(step), inner])
            }
        }
    }

    fn digit(&mut self) -> Exp {
        constant(1 + self.below(9) as i32)
    }

    /// A number that is made of about `size` calls of `procedures`, differences and tests.
    fn calling(&mut self, procedures: &[Var], number: Option<Var>, size: usize) -> Exp {
        if size == 0 {
            if let Some(name) = number
                && self.chance(70)
            {
                return variable(name);
            }
            return self.digit();
        }
        let first = self.below(size);
        let ifs = if size > 2 { 1 } else { 0 };
        let choices = [(5, ExpKind::Call), (3, ExpKind::Diff), (ifs, ExpKind::If)];
        let form = self.weighted(&choices);
        let name = self.pick(procedures).unwrap_or("f");
        let mut part = |size| self.calling(procedures, number, size);
        match form {
            ExpKind::Call => form.of([variable(name), part(size - 1)]),
            ExpKind::If => form.of([
                ExpKind::IsZero.of([part(first)]),
                part(size - 1 - first),
                part(0),
            ]),
            _ => form.of([part(first), part(size - 1 - first)]),
        }
    }
}
