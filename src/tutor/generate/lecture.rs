//! Programs like the slides': a few bindings, one inside the other, and an expression that uses them.

use super::exp::{Exp, ExpKind, Var, constant, variable};
use super::generator::{Declared, Edition, Generator, ValueType};
use crate::syntax::Language;
use crate::tutor::random::RandomChoices;

/// The names of a quiz. The second set has none that ρ binds.
const NAMES: [&[Var]; 2] = [&["x", "y", "z"], &["a", "b", "c"]];

/// The kinds of binding that a program is made of.
#[derive(Clone, Copy)]
enum Construct {
    /// `let y = 5`
    Number,
    /// `let x = -(x,y)`
    Shadow,
    /// `let z = let x = 3 in -(x,y)`
    InnerLet,
    /// `let z = if zero?(-(x,5)) then 2 else y`
    Choice,
    /// `let f = proc (z) -(z,x)`
    Procedure,
    /// `let f = let x = 3 in proc (z) -(z,x)`
    Private,
    /// `let make = proc (x) proc (z) -(z,x)`
    Maker,
    /// `let twice = proc (h) proc (z) (h (h z))`
    Twice,
    /// `letrec f(n) = if zero?(n) then 0 else -((f -(n,1)), x)`
    Countdown,
    /// `let r = newref(x)`
    Cell,
    /// `let s = r`
    Alias,
    /// `let f = proc (z) begin set x = -(x,z); x end`
    Mutator,
}

/// `body` inside each of `bindings`, of which the first is the outermost.
fn nested(bindings: Vec<(ExpKind, Exp)>, mut body: Exp) -> Exp {
    for (form, bound) in bindings.into_iter().rev() {
        body = form.of([bound, body]);
    }
    body
}

fn diff(first: Exp, second: Exp) -> Exp {
    ExpKind::Diff.of([first, second])
}

fn call(rator: Exp, rand: Exp) -> Exp {
    ExpKind::Call.of([rator, rand])
}

impl Generator {
    fn begin(&mut self, avoids_rho: bool) {
        let [like_rho, unlike_rho] = NAMES;
        self.names = if avoids_rho || self.chance(35) {
            unlike_rho
        } else {
            like_rho
        };
        self.scope.clear();
        self.numbers.clear();
    }

    /// A program of `level`, from 1 to 3.
    pub fn lecture(&mut self, level: usize, avoids_rho: bool) -> Exp {
        self.begin(avoids_rho);
        let mut bindings = vec![self.step(Construct::Number)];
        let steps = if self.language == Language::Let {
            level + self.below(2)
        } else if matches!(
            self.language,
            Language::ExplicitRefs | Language::MutablePairs
        ) {
            (level + 1).max(3)
        } else if self.edition != Edition::First && level == 1 && self.chance(30) {
            1
        } else {
            level + 1
        };
        for _ in 0..steps {
            let step = self.next_step(level);
            bindings.push(self.step(step));
        }
        let last = self.ending();
        nested(bindings, last)
    }

    /// A program in which it matters how an operand is passed.
    pub fn passing(&mut self, level: usize, avoids_rho: bool) -> Exp {
        self.begin(avoids_rho);
        let names = self.names;
        let mut outer = vec![self.step(Construct::Number)];
        let has_two_parameters = level == 3 || (level == 2 && self.chance(75));
        let parameters = if has_two_parameters {
            &names[1..]
        } else {
            &names[2..]
        };
        if parameters.len() == 1 && self.chance(35) {
            outer.push(self.step(Construct::Number));
        }
        let operands: Vec<_> = parameters
            .iter()
            .map(|_| self.operand_with_effect())
            .collect();
        for &name in parameters {
            self.scope.push(Declared {
                name,
                of: ValueType::Number,
                is_used: false,
            });
        }
        let assignments = self.below(level.min(2) + 1);
        let mut parts: Vec<_> = (0..assignments).map(|_| self.assignment()).collect();
        let is_for_effect = !parts.is_empty() && self.chance(30);
        if !is_for_effect {
            let again = variable(
                self.pick(&self.named(ValueType::Number))
                    .unwrap_or(names[0]),
            );
            parts.push(if parts.is_empty() || self.chance(60) {
                diff(self.atom(), again)
            } else {
                self.variable()
            });
        }
        self.scope.truncate(outer.len());
        let body = if parts.len() == 1 {
            parts.remove(0)
        } else {
            ExpKind::Begin.of(parts)
        };
        let curried = parameters
            .iter()
            .rfold(body, |body, &name| ExpKind::Proc(name).of([body]));
        outer.push((ExpKind::Let("f"), curried));
        let called = operands.into_iter().fold(variable("f"), call);
        let last = if is_for_effect {
            ExpKind::Begin.of([called, self.variable()])
        } else if self.chance(50) {
            diff(called, self.variable())
        } else {
            called
        };
        nested(outer, last)
    }

    fn operand_with_effect(&mut self) -> Exp {
        match self.below(3) {
            0 => self.variable(),
            1 => diff(self.variable(), self.number()),
            _ => ExpKind::Begin.of([self.assignment(), self.variable()]),
        }
    }

    fn assignment(&mut self) -> Exp {
        let name = self
            .pick(&self.named(ValueType::Number))
            .unwrap_or(self.names[0]);
        let value = if self.chance(35) {
            self.number()
        } else {
            diff(variable(name), self.other_than(name))
        };
        ExpKind::Set(name).of([value])
    }

    /// Picks the next binding. Each weight says how often it comes, where it suits the scope.
    fn next_step(&mut self, level: usize) -> Construct {
        let count = |of| self.named(of).len();
        let when = |holds: bool, weight: usize| if holds { weight } else { 0 };
        let is_data = |of| {
            matches!(
                of,
                ValueType::Number | ValueType::Reference | ValueType::Pair
            )
        };
        let procedures = self.scope.iter().filter(|known| !is_data(known.of)).count();
        let has_proc = self.has(Language::Proc) && procedures < level.min(2);
        let cells = count(ValueType::Reference) + count(ValueType::Pair);
        let has_cells = self.has(Language::ExplicitRefs) || self.has(Language::MutablePairs);
        let is_varied = level > 1 || self.edition != Edition::First;
        let inner_lets = if self.edition == Edition::First {
            when(is_varied, 1)
        } else {
            2
        };
        let suits_twice =
            level > 2 && count(ValueType::Procedure) == 1 && count(ValueType::Wrapper) == 0;
        let can_mutate = has_proc && (cells > 0 || self.has(Language::ImplicitRefs));
        let choices = [
            (when(count(ValueType::Number) < 2, 3), Construct::Number),
            (when(procedures > 0, 6) + 2, Construct::Shadow),
            (
                when(!self.has(Language::Proc), 5) + inner_lets,
                Construct::InnerLet,
            ),
            (when(is_varied, 1), Construct::Choice),
            (when(has_proc, 7), Construct::Procedure),
            (when(has_proc && is_varied, 2), Construct::Private),
            (
                when(has_proc && is_varied && count(ValueType::Maker) == 0, 2),
                Construct::Maker,
            ),
            (when(suits_twice, 3), Construct::Twice),
            (
                when(has_proc && level > 1 && self.has(Language::Letrec), 3),
                Construct::Countdown,
            ),
            (when(has_cells && cells == 0, 30), Construct::Cell),
            (when(cells == 1, 4), Construct::Alias),
            (when(can_mutate, 16), Construct::Mutator),
        ];
        self.weighted(&choices)
    }

    /// The first of `names` that is not in scope, or else the last.
    fn unbound(&self, names: &[Var]) -> Var {
        let is_free = |name: &&Var| self.scope.iter().all(|known| known.name != **name);
        names
            .iter()
            .find(is_free)
            .unwrap_or(&names[names.len() - 1])
    }

    /// A binding, which is then in scope, with its right-hand side.
    fn step(&mut self, step: Construct) -> (ExpKind, Exp) {
        let fresh = self.unbound(self.names);
        let f = self.unbound(&["f", "g", "h"]);
        let old = self.pick(&self.named(ValueType::Number)).unwrap_or(fresh);
        let either = if self.chance(25) { old } else { fresh };
        let (cell, new_cell) = if self.has(Language::ExplicitRefs) {
            (ValueType::Reference, self.unbound(&["r", "s"]))
        } else {
            (ValueType::Pair, self.unbound(&["p", "q"]))
        };
        let (name, of, bound) = match step {
            Construct::Number if self.scope.is_empty() || self.chance(50) => {
                (fresh, ValueType::Number, self.number())
            }
            Construct::Number => (fresh, ValueType::Number, self.difference()),
            Construct::Shadow if self.is_used(old) && self.chance(70) => {
                (old, ValueType::Number, self.number())
            }
            Construct::Shadow => (
                old,
                ValueType::Number,
                diff(self.read(old), self.other_than(old)),
            ),
            Construct::InnerLet => {
                let bound = if self.chance(50) {
                    self.number()
                } else {
                    self.difference()
                };
                let body = self.within(old, ValueType::Number, Self::difference);
                (
                    fresh,
                    ValueType::Number,
                    ExpKind::Let(old).of([bound, body]),
                )
            }
            Construct::Choice => {
                let likely = constant(self.pick(&self.numbers.clone()).unwrap_or(1));
                let test = ExpKind::IsZero.of([diff(self.read(old), likely)]);
                let choice = ExpKind::If.of([test, self.number(), self.other_than(old)]);
                (fresh, ValueType::Number, choice)
            }
            Construct::Procedure => (f, ValueType::Procedure, self.procedure(either)),
            Construct::Private => {
                let bound = self.number();
                let parameter = self.unbound(self.names);
                let procedure =
                    self.within(old, ValueType::Number, |this| this.procedure(parameter));
                (
                    f,
                    ValueType::Procedure,
                    ExpKind::Let(old).of([bound, procedure]),
                )
            }
            Construct::Maker => {
                let inner = self.within(old, ValueType::Number, |this| this.procedure(fresh));
                ("make", ValueType::Maker, ExpKind::Proc(old).of([inner]))
            }
            Construct::Twice => {
                let body = call(variable("h"), call(variable("h"), variable(either)));
                let twice = ExpKind::Proc("h").of([ExpKind::Proc(either).of([body])]);
                ("twice", ValueType::Wrapper, twice)
            }
            Construct::Countdown => {
                let again = call(variable(f), diff(variable("n"), constant(1)));
                let (base, step) = if self.chance(50) {
                    (self.variable(), variable("n"))
                } else {
                    (constant(0), self.variable())
                };
                let body =
                    ExpKind::If.of([ExpKind::IsZero.of([variable("n")]), base, diff(again, step)]);
                self.scope.push(Declared {
                    name: f,
                    of: ValueType::Countdown,
                    is_used: false,
                });
                return (ExpKind::Letrec(f, "n"), body);
            }
            Construct::Cell if cell == ValueType::Pair => (
                new_cell,
                cell,
                ExpKind::Newpair.of([self.atom(), self.number()]),
            ),
            Construct::Cell => (new_cell, cell, ExpKind::Newref.of([self.atom()])),
            Construct::Alias => (new_cell, cell, self.read(self.named(cell)[0])),
            Construct::Mutator => (f, ValueType::Procedure, self.mutator(cell, old, fresh)),
        };
        self.scope.push(Declared {
            name,
            of,
            is_used: false,
        });
        (ExpKind::Let(name), bound)
    }

    fn procedure(&mut self, parameter: Var) -> Exp {
        let body = self.within(parameter, ValueType::Number, |this| {
            let mut own = this.read(parameter);
            if let Some(earlier) = this.pick(&this.named(ValueType::Procedure))
                && this.chance(50)
            {
                own = call(this.read(earlier), own);
            }
            let other = this.other_than(parameter);
            if this.chance(75) {
                diff(own, other)
            } else {
                diff(other, own)
            }
        });
        ExpKind::Proc(parameter).of([body])
    }

    fn mutator(&mut self, cell: ValueType, old: Var, parameter: Var) -> Exp {
        let has_cell = !self.named(cell).is_empty();
        let by = if has_cell && self.chance(60) {
            diff(variable(parameter), self.read(old))
        } else {
            variable(parameter)
        };
        let (effect, value) = match self.pick(&self.named(cell)) {
            None => (
                ExpKind::Set(old).of([diff(self.read(old), by)]),
                variable(old),
            ),
            Some(name) if cell == ValueType::Reference => {
                let held = ExpKind::Deref.of([self.read(name)]);
                (
                    ExpKind::Setref.of([variable(name), diff(held.clone(), by)]),
                    held,
                )
            }
            Some(name) => {
                // The pair still counts as unused, so that the program goes on to read its left.
                let side = |form: ExpKind| form.of([variable(name)]);
                (
                    ExpKind::Setleft.of([variable(name), diff(side(ExpKind::Left), by)]),
                    side(ExpKind::Right),
                )
            }
        };
        ExpKind::Proc(parameter).of([ExpKind::Begin.of([effect, value])])
    }

    /// An expression that uses all that nothing has used yet.
    fn ending(&mut self) -> Exp {
        use ValueType::*;
        let mut parts = Vec::new();
        for of in [
            Wrapper, Maker, Procedure, Countdown, Reference, Pair, Number,
        ] {
            while let Some(known) = self
                .visible()
                .into_iter()
                .find(|known| known.of == of && !known.is_used)
            {
                parts.push(self.use_of(known));
            }
        }
        if parts.len() == 1 && (parts[0].kind != ExpKind::Call || self.chance(40)) {
            parts.push(self.variable());
        }
        if parts.len() == 2 && self.chance(20) {
            parts.reverse();
        }
        parts
            .into_iter()
            .reduce(diff)
            .unwrap_or_else(|| self.difference())
    }

    fn use_of(&mut self, known: Declared) -> Exp {
        let name = self.read(known.name);
        match known.of {
            ValueType::Procedure if self.chance(40) => call(name, self.number()),
            ValueType::Procedure => call(name, self.atom()),
            ValueType::Countdown => call(name, constant(2 + self.below(2) as i32)),
            ValueType::Maker => call(call(name, self.number()), self.atom()),
            ValueType::Wrapper => {
                let wrapped = self.pick(&self.named(ValueType::Procedure)).unwrap_or("f");
                call(call(name, self.read(wrapped)), self.atom())
            }
            ValueType::Reference => ExpKind::Deref.of([name]),
            ValueType::Pair => ExpKind::Left.of([name]),
            ValueType::Number | ValueType::Bool => name,
        }
    }

    fn is_used(&self, name: Var) -> bool {
        self.visible()
            .iter()
            .any(|known| known.name == name && known.is_used)
    }

    /// The variable `name`, which then counts as used.
    fn read(&mut self, name: Var) -> Exp {
        if let Some(known) = self.scope.iter_mut().rfind(|known| known.name == name) {
            known.is_used = true;
        }
        variable(name)
    }

    /// A small number that the program does not use yet, so that a wrong answer shows its origin.
    fn number(&mut self) -> Exp {
        let all = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 15, 20];
        let left: Vec<_> = all
            .into_iter()
            .filter(|number| !self.numbers.contains(number))
            .collect();
        let number = self.pick(&left).unwrap_or(30);
        self.numbers.push(number);
        constant(number)
    }

    /// A variable other than `name`, the newest unused one if there is such, or else a number.
    fn other_than(&mut self, name: Var) -> Exp {
        let mut others = self.named(ValueType::Number);
        others.retain(|&other| other != name);
        let unused = others.iter().copied().rfind(|&other| !self.is_used(other));
        match unused.or_else(|| self.pick(&others)) {
            Some(other) => self.read(other),
            None => self.number(),
        }
    }

    fn variable(&mut self) -> Exp {
        self.other_than("")
    }

    fn atom(&mut self) -> Exp {
        let are_all_used = self
            .named(ValueType::Number)
            .iter()
            .all(|name| self.is_used(name));
        if are_all_used && self.chance(60) {
            self.number()
        } else {
            self.variable()
        }
    }

    fn difference(&mut self) -> Exp {
        let first = self.variable();
        let name = if let ExpKind::Var(name) = first.kind {
            name
        } else {
            ""
        };
        let second = if self.chance(70) {
            self.other_than(name)
        } else {
            self.number()
        };
        diff(first, second)
    }
}
