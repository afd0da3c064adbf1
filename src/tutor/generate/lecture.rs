//! Programs like the slides': a few bindings, one inside the other, and an expression that uses them.

use super::exp::{Exp, Form, Var, constant, variable};
use super::generator::{Generator, Known, Type};
use crate::syntax::Language;

/// The names of a quiz. The second set has none that ρ binds.
const NAMES: [&[Var]; 2] = [&["x", "y", "z"], &["a", "b", "c"]];

#[derive(Clone, Copy)]
enum Step {
    Number,
    Shadow,
    InnerLet,
    Choice,
    Procedure,
    Private,
    Maker,
    Twice,
    Countdown,
    Cell,
    Alias,
    Mutator,
}

fn diff(first: Exp, second: Exp) -> Exp {
    Form::Diff.of([first, second])
}

fn call(rator: Exp, rand: Exp) -> Exp {
    Form::Call.of([rator, rand])
}

impl Generator {
    fn begin(&mut self, avoids_rho: bool) {
        self.names = NAMES[usize::from(avoids_rho || self.chance(35))];
        (self.scope, self.numbers) = Default::default();
    }

    /// A program of `level`, from 1 to 3.
    pub fn lecture(&mut self, level: usize, avoids_rho: bool) -> Exp {
        self.begin(avoids_rho);
        let mut bindings = vec![self.step(Step::Number)];
        let steps = match self.language {
            Language::Let => level + self.below(2),
            Language::ExplicitRefs | Language::MutablePairs => (level + 1).max(3),
            _ => level + 1,
        };
        for _ in 0..steps {
            let step = self.next_step(level);
            bindings.push(self.step(step));
        }
        let last = self.ending();
        bindings.into_iter().rfold(last, |body, (form, bound)| form.of([bound, body]))
    }

    /// A program in which it matters how an operand is passed.
    pub fn passing(&mut self, level: usize, avoids_rho: bool) -> Exp {
        self.begin(avoids_rho);
        let (names, mut outer) = (self.names, vec![self.step(Step::Number)]);
        let parameters = &names[if level == 3 || level == 2 && self.chance(75) { 1 } else { 2 }..];
        if parameters.len() == 1 && self.chance(35) {
            outer.push(self.step(Step::Number));
        }
        let mut operands: Vec<_> = parameters.iter().map(|_| self.operand_with_effect()).collect();
        self.scope.extend(parameters.iter().map(|&name| Known {
            name,
            of: Type::Number,
            is_used: false,
        }));
        let mut parts: Vec<_> =
            (0..self.below(level.min(2) + 1)).map(|_| self.assignment()).collect();
        let is_for_effect = !parts.is_empty() && self.chance(30);
        if !is_for_effect {
            let again = variable(self.pick(&self.named(Type::Number)).unwrap_or(names[0]));
            parts.push(if parts.is_empty() || self.chance(60) {
                diff(self.atom(), again)
            } else {
                self.variable()
            });
        }
        self.scope.truncate(outer.len());
        let body = if parts.len() == 1 { parts.remove(0) } else { Form::Begin.of(parts) };
        outer.push((
            Form::Let("f"),
            parameters.iter().rfold(body, |body, &name| Form::Proc(name).of([body])),
        ));
        let called = operands.drain(..).fold(variable("f"), call);
        let last = match is_for_effect {
            true => Form::Begin.of([called, self.variable()]),
            false if self.chance(50) => diff(called, self.variable()),
            false => called,
        };
        outer.into_iter().rfold(last, |body, (form, bound)| form.of([bound, body]))
    }

    fn operand_with_effect(&mut self) -> Exp {
        match self.below(3) {
            0 => self.variable(),
            1 => diff(self.variable(), self.number()),
            _ => Form::Begin.of([self.assignment(), self.variable()]),
        }
    }

    fn assignment(&mut self) -> Exp {
        let name = self.pick(&self.named(Type::Number)).unwrap_or(self.names[0]);
        let value = if self.chance(35) {
            self.number()
        } else {
            diff(variable(name), self.other_than(name))
        };
        Form::Set(name).of([value])
    }

    fn next_step(&mut self, level: usize) -> Step {
        let count = |of| self.named(of).len();
        let when = |holds: bool, weight: usize| if holds { weight } else { 0 };
        let procedures = self
            .scope
            .iter()
            .filter(|known| !matches!(known.of, Type::Number | Type::Reference | Type::Pair))
            .count();
        let (has_proc, cells) = (
            self.has(Language::Proc) && procedures < level.min(2),
            count(Type::Reference) + count(Type::Pair),
        );
        let has_cells = self.has(Language::ExplicitRefs) || self.has(Language::MutablePairs);
        let choices = [
            (when(count(Type::Number) < 2, 3), Step::Number),
            (when(procedures > 0, 6) + 2, Step::Shadow),
            (when(!self.has(Language::Proc), 5) + when(level > 1, 1), Step::InnerLet),
            (when(level > 1, 1), Step::Choice),
            (when(has_proc, 7), Step::Procedure),
            (when(has_proc && level > 1, 2), Step::Private),
            (when(has_proc && level > 1 && count(Type::Maker) == 0, 2), Step::Maker),
            (
                when(level > 2 && count(Type::Procedure) == 1 && count(Type::Wrapper) == 0, 3),
                Step::Twice,
            ),
            (when(has_proc && level > 1 && self.has(Language::Letrec), 3), Step::Countdown),
            (when(has_cells && cells == 0, 30), Step::Cell),
            (when(cells == 1, 4), Step::Alias),
            (when(has_proc && (cells > 0 || self.has(Language::ImplicitRefs)), 16), Step::Mutator),
        ];
        self.weighted(&choices)
    }

    fn unbound(&self, names: &[Var]) -> Var {
        let is_free = |name: &&Var| self.scope.iter().all(|known| known.name != **name);
        names.iter().find(is_free).unwrap_or(&names[names.len() - 1])
    }

    /// A binding, which is then in scope, with its right-hand side.
    fn step(&mut self, step: Step) -> (Form, Exp) {
        let (fresh, f) = (self.unbound(self.names), self.unbound(&["f", "g", "h"]));
        let old = self.pick(&self.named(Type::Number)).unwrap_or(fresh);
        let either = if self.chance(25) { old } else { fresh };
        let (cell, new_cell) = match self.has(Language::ExplicitRefs) {
            true => (Type::Reference, self.unbound(&["r", "s"])),
            false => (Type::Pair, self.unbound(&["p", "q"])),
        };
        let (name, of, bound) = match step {
            Step::Number if self.scope.is_empty() || self.chance(50) => {
                (fresh, Type::Number, self.number())
            }
            Step::Number => (fresh, Type::Number, self.difference()),
            Step::Shadow if self.is_used(old) && self.chance(70) => {
                (old, Type::Number, self.number())
            }
            Step::Shadow => (old, Type::Number, diff(self.read(old), self.other_than(old))),
            Step::InnerLet => {
                let bound = if self.chance(50) { self.number() } else { self.difference() };
                let body = self.within(old, Type::Number, Self::difference);
                (fresh, Type::Number, Form::Let(old).of([bound, body]))
            }
            Step::Choice => {
                let likely = constant(self.pick(&self.numbers.clone()).unwrap_or(1));
                let test = Form::IsZero.of([diff(self.read(old), likely)]);
                (fresh, Type::Number, Form::If.of([test, self.number(), self.other_than(old)]))
            }
            Step::Procedure => (f, Type::Procedure, self.procedure(either)),
            Step::Private => {
                let (bound, parameter) = (self.number(), self.unbound(self.names));
                (
                    f,
                    Type::Procedure,
                    Form::Let(old)
                        .of([bound, self.within(old, Type::Number, |g| g.procedure(parameter))]),
                )
            }
            Step::Maker => {
                let inner = self.within(old, Type::Number, |g| g.procedure(fresh));
                ("make", Type::Maker, Form::Proc(old).of([inner]))
            }
            Step::Twice => {
                let body = call(variable("h"), call(variable("h"), variable(either)));
                ("twice", Type::Wrapper, Form::Proc("h").of([Form::Proc(either).of([body])]))
            }
            Step::Countdown => {
                let again = call(variable(f), diff(variable("n"), constant(1)));
                let (base, step) = if self.chance(50) {
                    (self.variable(), variable("n"))
                } else {
                    (constant(0), self.variable())
                };
                let body = Form::If.of([Form::IsZero.of([variable("n")]), base, diff(again, step)]);
                self.scope.push(Known { name: f, of: Type::Countdown, is_used: false });
                return (Form::Letrec(f, "n"), body);
            }
            Step::Cell if cell == Type::Pair => {
                (new_cell, cell, Form::Newpair.of([self.atom(), self.number()]))
            }
            Step::Cell => (new_cell, cell, Form::Newref.of([self.atom()])),
            Step::Alias => (new_cell, cell, self.read(self.named(cell)[0])),
            Step::Mutator => (f, Type::Procedure, self.mutator(cell, old, fresh)),
        };
        self.scope.push(Known { name, of, is_used: false });
        (Form::Let(name), bound)
    }

    fn procedure(&mut self, parameter: Var) -> Exp {
        let body = self.within(parameter, Type::Number, |g| {
            let own = g.read(parameter);
            let own = match g.pick(&g.named(Type::Procedure)) {
                Some(earlier) if g.chance(50) => call(g.read(earlier), own),
                _ => own,
            };
            let other = g.other_than(parameter);
            if g.chance(75) { diff(own, other) } else { diff(other, own) }
        });
        Form::Proc(parameter).of([body])
    }

    fn mutator(&mut self, cell: Type, old: Var, parameter: Var) -> Exp {
        let has_cell = !self.named(cell).is_empty();
        let by = if has_cell && self.chance(60) {
            diff(variable(parameter), self.read(old))
        } else {
            variable(parameter)
        };
        let (effect, value) = match self.pick(&self.named(cell)) {
            None => (Form::Set(old).of([diff(self.read(old), by)]), variable(old)),
            Some(name) if cell == Type::Reference => {
                let held = Form::Deref.of([self.read(name)]);
                (Form::Setref.of([variable(name), diff(held.clone(), by)]), held)
            }
            Some(name) => {
                // The pair still counts as unused, so that the program goes on to read its left.
                let side = |form: Form| form.of([variable(name)]);
                (Form::Setleft.of([variable(name), diff(side(Form::Left), by)]), side(Form::Right))
            }
        };
        Form::Proc(parameter).of([Form::Begin.of([effect, value])])
    }

    /// An expression that uses all that nothing has used yet.
    fn ending(&mut self) -> Exp {
        let mut parts = Vec::new();
        for of in [
            Type::Wrapper,
            Type::Maker,
            Type::Procedure,
            Type::Countdown,
            Type::Reference,
            Type::Pair,
            Type::Number,
        ] {
            while let Some(known) =
                self.visible().into_iter().find(|known| known.of == of && !known.is_used)
            {
                parts.push(self.use_of(known));
            }
        }
        if parts.len() == 1 && (parts[0].form != Form::Call || self.chance(40)) {
            parts.push(self.variable());
        }
        if parts.len() == 2 && self.chance(20) {
            parts.reverse();
        }
        parts.into_iter().reduce(diff).unwrap_or_else(|| self.difference())
    }

    fn use_of(&mut self, known: Known) -> Exp {
        let name = self.read(known.name);
        match known.of {
            Type::Procedure if self.chance(40) => call(name, self.number()),
            Type::Procedure => call(name, self.atom()),
            Type::Countdown => call(name, constant(2 + self.below(2) as i32)),
            Type::Maker => call(call(name, self.number()), self.atom()),
            Type::Wrapper => {
                let wrapped = self.pick(&self.named(Type::Procedure)).unwrap_or("f");
                call(call(name, self.read(wrapped)), self.atom())
            }
            Type::Reference => Form::Deref.of([name]),
            Type::Pair => Form::Left.of([name]),
            Type::Number | Type::Bool => name,
        }
    }

    fn is_used(&self, name: Var) -> bool {
        self.visible().iter().any(|known| known.name == name && known.is_used)
    }

    fn read(&mut self, name: Var) -> Exp {
        if let Some(known) = self.scope.iter_mut().rfind(|known| known.name == name) {
            known.is_used = true;
        }
        variable(name)
    }

    /// A small number that the program does not have yet, so that a wrong one is seen to be.
    fn number(&mut self) -> Exp {
        let all = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 15, 20];
        let left: Vec<_> =
            all.into_iter().filter(|number| !self.numbers.contains(number)).collect();
        let number = self.pick(&left).unwrap_or(30);
        self.numbers.push(number);
        constant(number)
    }

    /// A variable other than `name`, the newest unused one if there is such, or else a number.
    fn other_than(&mut self, name: Var) -> Exp {
        let mut others = self.named(Type::Number);
        others.retain(|&other| other != name);
        match others
            .iter()
            .copied()
            .rfind(|&other| !self.is_used(other))
            .or_else(|| self.pick(&others))
        {
            Some(other) => self.read(other),
            None => self.number(),
        }
    }

    fn variable(&mut self) -> Exp {
        self.other_than("")
    }

    fn atom(&mut self) -> Exp {
        let are_all_used = self.named(Type::Number).iter().all(|name| self.is_used(name));
        if are_all_used && self.chance(60) { self.number() } else { self.variable() }
    }

    fn difference(&mut self) -> Exp {
        let first = self.variable();
        let name = if let Form::Var(name) = first.form { name } else { "" };
        let second = if self.chance(70) { self.other_than(name) } else { self.number() };
        diff(first, second)
    }
}
