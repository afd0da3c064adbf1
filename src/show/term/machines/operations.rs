//! The pending operations of the expression machine, as the terms of the slides.

use std::borrow::Cow;

use crate::machine::{Continuation, ExpressionMachine, Machine, Task, method_name};
use crate::runtime::{Primitive, Value};
use crate::show::term::builder::TermBuilder;
use crate::show::term::to_term::Hole;
use crate::show::term::tree as term;
use crate::show::term::tree::{
    Age, ClauseTerm, Contents, Evaluation, Expval, Form, Quote, Slot, Term, Verb,
};
use crate::support::Name;
use crate::support::choice::Choice;
use crate::syntax::Variant;
use crate::syntax::classes::ClassId;
use crate::syntax::special::{self, ObjectForm, Special};
use crate::syntax::tree::{
    self, Author, Binder, BinderId, CaseClause, Consequent, Expr, ExprId, IfStyle, LetStyle,
};

/// A frame with the operands that it has, and the term that it waits for.
pub struct PendingOperation<'a> {
    machine: &'a ExpressionMachine,
    frame: Continuation,
    known: &'a [Value],
    level: usize,
    is_innermost: bool,
    hole: Option<Hole<'a>>,
}

impl<'a> PendingOperation<'a> {
    pub fn at(
        machine: &'a ExpressionMachine,
        level: usize,
        hole: Option<Hole<'a>>,
    ) -> Option<Self> {
        let known = machine.state.operands(level);
        let is_innermost = machine.state.frame(level + 1).is_none();
        Some(PendingOperation {
            machine,
            frame: machine.state.frame(level)?,
            known,
            level,
            is_innermost,
            hole,
        })
    }

    /// `(value-of <<part>> ρ)`, for a part that has not been started yet.
    fn later(&self, builder: &mut TermBuilder, part: ExprId) -> Term {
        builder.later(part, self.frame.env)
    }

    /// The operand at `position`: its value, the hole, or `part` still to be evaluated.
    fn operand(&self, builder: &mut TermBuilder, position: usize, part: Option<&ExprId>) -> Term {
        match (self.known.get(position), self.hole, part) {
            (Some(&value), ..) => {
                builder.operand(value, self.is_innermost && position + 1 == self.known.len())
            }
            (None, Some(hole), _) if position == self.known.len() => hole(builder),
            (.., Some(&part)) => self.later(builder, part),
            _ => Term::Elided,
        }
    }

    fn first(&self, builder: &mut TermBuilder) -> Term {
        self.operand(builder, 0, None)
    }

    fn operands(&self, builder: &mut TermBuilder, parts: &[ExprId]) -> Vec<Term> {
        let count = parts.len().max(self.known.len());
        let at = self.known.len();
        builder.row(count, at, |builder, position| {
            self.operand(builder, position, parts.get(position))
        })
    }

    /// `(head operand ...)`
    fn row(
        &self,
        builder: &mut TermBuilder,
        head: impl Into<Cow<'static, str>>,
        count: usize,
    ) -> Term {
        let operands = (0..count)
            .map(|position| self.operand(builder, position, None))
            .collect();
        Form::new(head, operands, Vec::new()).into()
    }

    pub fn term(&self, builder: &mut TermBuilder) -> Term {
        let code = &self.machine.code;
        match self.frame.task {
            _ if code.author(self.frame.form) != Author::User => self.hidden(builder),
            Task::Form { .. } => self.form(builder),
            Task::Primitive(primitive) => {
                let parts: &[ExprId] = match &code[self.frame.form] {
                    Expr::Operator {
                        operands: parts, ..
                    }
                    | Expr::Special { parts, .. } => parts,
                    // A call of `map` ends as `list`, on operands that no source spells out.
                    _ if primitive == Primitive::List && self.hole.is_none() => &[],
                    Expr::Call { parts, .. } => &parts[1..],
                    _ => &[],
                };
                Term::Primitive(primitive, self.operands(builder, parts))
            }
            Task::Apply => self.call(builder, &[]),
            Task::Map { lists } => self.map(builder, lists as usize),
            Task::FindMethod(class) | Task::ApplyMethod(class) => self.method(builder, class),
            Task::Initialize => {
                let parts = vec![self.operand(builder, 1, None), self.first(builder)];
                Form::new("begin", Vec::new(), parts).into()
            }
            Task::CopyBack => self.copy_back(builder),
            Task::Remember => self.row(builder, "remember", 2),
            Task::Receive { .. } => {
                Term::Apply(vec![self.operand(builder, 1, None), self.first(builder)])
            }
        }
    }

    /// The term of a form that is following its own rule.
    fn form(&self, builder: &mut TermBuilder) -> Term {
        let code = &self.machine.code;
        let position = self.frame.position();
        match &code[self.frame.form] {
            Expr::Call { parts, .. } => self.call(builder, parts),
            Expr::Assign { .. } => self.row(builder, "setref!", 2),
            Expr::Let {
                style,
                vars,
                inits,
                body,
            } => self.bindings(builder, *style, &code[*vars], inits, *body),
            &Expr::If {
                style,
                then,
                otherwise,
                ..
            } => match style {
                IfStyle::If => self.branching(builder, "if", &[then, otherwise]),
                IfStyle::When => self.branching(builder, "when", &[then]),
                IfStyle::Unless => self.branching(builder, "unless", &[otherwise]),
            },
            Expr::Sequence { kind, parts } => {
                self.sequence(builder, kind.name(), &parts[position..])
            }
            Expr::Cond(clauses) => self.cond(builder, &clauses[position..]),
            Expr::Case { clauses, .. } => self.case(builder, clauses),
            Expr::Cases { family, .. } => Form::new(
                format!("cases {family}"),
                vec![self.first(builder), Term::Elided],
                Vec::new(),
            )
            .into(),
            Expr::Letrec { vars, body, .. } => {
                let names = &code[*vars].names;
                let mut parts =
                    vec![self.row(builder, format!("initialize {}", names[position]), 1)];
                if position + 1 < names.len() {
                    parts.push(Term::Elided);
                }
                parts.push(self.later(builder, *body));
                Form::new("begin", Vec::new(), parts).into()
            }
            Expr::Define { name, .. } => self.row(builder, format!("define {name}"), 1),
            &Expr::Special {
                form,
                label,
                vars,
                ref parts,
            } => self.special(builder, form, label, vars, parts),
            // An operator has the task of its primitive, and the others never wait.
            Expr::Operator { .. }
            | Expr::Const(_)
            | Expr::Var(_)
            | Expr::NamelessVar(_)
            | Expr::Proc { .. }
            | Expr::Prompt => Term::Elided,
        }
    }

    /// `(match ... hole)` or `(library hole)`, which stands for all that hidden code has pending.
    fn hidden(&self, builder: &mut TermBuilder) -> Term {
        let code = &self.machine.code;
        let form = self.frame.form;
        let inside = self.hole.map_or(Term::Elided, |hole| hole(builder));
        let outer = self
            .level
            .checked_sub(1)
            .and_then(|level| self.machine.state.frame(level));
        let head = if code.author(form) == Author::Library {
            "library".into()
        } else {
            let place = code.place(form);
            let text = place.text().trim_start_matches(['(', '[']);
            text.split(|c: char| c.is_whitespace() || c == ')')
                .next()
                .unwrap_or("")
                .to_owned()
        };
        if outer.is_some_and(|outer| code.author(outer.form) != Author::User)
            && code.is_hidden(form)
        {
            inside
        } else {
            Form::new(head, vec![Term::Elided], vec![inside]).into()
        }
    }

    fn special(
        &self,
        builder: &mut TermBuilder,
        form: Special,
        label: Name,
        vars: Option<BinderId>,
        parts: &[ExprId],
    ) -> Term {
        use Special::{Control, Effect, Exercise, Module, Object, Statement};
        use special::ControlForm::*;
        use special::EffectForm::*;
        use special::ExerciseForm::*;
        use special::ObjectForm::*;
        use special::StatementForm::*;
        let position = self.frame.position();
        match form {
            Exercise(Setdynamic) if position == 1 => {
                let cell = self.first(builder);
                let parts = vec![
                    self.operand(builder, 1, None),
                    self.later(builder, parts[2]),
                ];
                Form::new("setdynamic", vec![cell], parts).into()
            }
            Exercise(Setdynamic) => self.row(builder, "restore", 3),
            Statement(Assign) => self.row(builder, "setref!", 2),
            Statement(Block) => self.sequence(builder, "begin", &parts[position..]),
            Statement(If) => self.branching(builder, "if", &parts[1..]),
            Statement(While) if position == 0 => self.branching(builder, "while", &parts[1..]),
            Statement(While) => self.sequence(builder, "begin", &[parts[1], self.frame.form]),
            Control(Try) => {
                let body = self.first(builder);
                let details = vec![
                    Term::Quote(Quote::Exp(parts[1])),
                    builder.env(self.frame.env).into(),
                ];
                let formals = vars.and_then(|vars| builder.formals(&self.machine.code[vars]));
                let handler = Form {
                    formals,
                    ..Form::new("catch", details, Vec::new())
                };
                Form::new("try", Vec::new(), vec![body, handler.into()]).into()
            }
            Control(Raise) => Term::Aligned("raise".into(), self.operands(builder, parts)),
            Control(Throw) => Term::Aligned("throw".into(), self.operands(builder, parts)),
            Effect(effect @ (Printk | Setrefk)) => {
                let (operands, body) = parts.split_at(parts.len() - 1);
                let primitive = if effect == Printk {
                    Primitive::Print
                } else {
                    Primitive::Setref
                };
                let effect = Term::Primitive(primitive, self.operands(builder, operands));
                Form::new(
                    "begin",
                    Vec::new(),
                    vec![effect, self.later(builder, body[0])],
                )
                .into()
            }
            Effect(effect @ (Newrefk | Derefk)) => {
                let primitive = if effect == Newrefk {
                    Primitive::Newref
                } else {
                    Primitive::Deref
                };
                let continuation = self.operand(builder, 1, parts.get(1));
                Term::Apply(vec![
                    continuation,
                    Term::Primitive(primitive, vec![self.first(builder)]),
                ])
            }
            Object(MethodCall) => {
                // The operands are evaluated before the object.
                let object = self.operand(builder, parts.len() - 1, Some(&parts[0]));
                let rands = builder.row(parts.len() - 1, self.known.len(), |builder, at| {
                    self.operand(builder, at, parts.get(at + 1))
                });
                Term::Aligned(
                    "send".into(),
                    [vec![object, Term::Name(label)], rands].concat(),
                )
            }
            Object(NewObject) => Form::new(
                format!("new {label}"),
                Vec::new(),
                self.operands(builder, parts),
            )
            .into(),
            Object(SuperCall) => Form::new(
                format!("super {label}"),
                Vec::new(),
                self.operands(builder, parts),
            )
            .into(),
            Object(Cast | Instanceof) => {
                let head = form.description().opening();
                Term::Aligned(
                    head.into(),
                    vec![self.operand(builder, 0, parts.first()), Term::Name(label)],
                )
            }
            // `print` has the task of its primitive, and the others never wait.
            Exercise(Ref)
            | Statement(Print | Var)
            | Control(Letcc | ConstList)
            | Module(_)
            | Object(Oneself) => Term::Elided,
        }
    }

    /// `(apply-method (find-method c2 m) obj arg ...)`, and with `c1.m` once it is found.
    fn method(&self, builder: &mut TermBuilder, class: ClassId) -> Term {
        let code = &self.machine.code;
        let class = code.classes[class].name;
        let name = method_name(code, self.frame.form);
        let method = match self.frame.task {
            Task::FindMethod(_) => format!("(find-method {class} {name})"),
            _ => format!("{class}.{name}"),
        };
        let parts = [
            vec![Expval::Opaque(method).into()],
            builder.values(self.known, 0),
        ]
        .concat();
        let call = Form::new("apply-method", parts, Vec::new()).into();
        match code.variant(self.frame.form) {
            Variant::Special(Special::Object(ObjectForm::NewObject)) => Form::new(
                "begin",
                Vec::new(),
                vec![call, builder.value(self.known[0])],
            )
            .into(),
            _ => call,
        }
    }

    /// `(copy-back ℓ3:=ℓ5 hole)`
    fn copy_back(&self, builder: &mut TermBuilder) -> Term {
        let cells = self.known.len() / 2;
        let scene = builder.scene;
        let copies = builder.row(cells, 0, |_, at| {
            let [to, from] = [2 * at, 2 * at + 1].map(|at| scene.brief(self.known[at]));
            Expval::Opaque(format!("{to}:={from}")).into()
        });
        Form::new(
            "copy-back",
            copies,
            vec![self.operand(builder, 2 * cells, None)],
        )
        .into()
    }

    fn sequence(&self, builder: &mut TermBuilder, head: &'static str, parts: &[ExprId]) -> Term {
        let parts = builder.row(parts.len(), 0, |builder, at| {
            self.operand(builder, at, parts.get(at))
        });
        Form::new(head, Vec::new(), parts).into()
    }

    fn branching(
        &self,
        builder: &mut TermBuilder,
        head: &'static str,
        branches: &[ExprId],
    ) -> Term {
        let mut parts = vec![self.first(builder).standing(Slot::Test)];
        parts.extend(branches.iter().map(|&branch| self.later(builder, branch)));
        Term::Aligned(head.into(), parts)
    }

    fn cond(&self, builder: &mut TermBuilder, clauses: &[tree::Clause]) -> Term {
        let clauses = builder.row(clauses.len(), 0, |builder, position| {
            let tree::Clause { test, then } = clauses[position];
            let test = test.map(|test| match position {
                0 => self.first(builder).standing(Slot::Test),
                _ => self.later(builder, test),
            });
            let has_arrow = matches!(then, Consequent::Receiver(_));
            ClauseTerm {
                test,
                has_arrow,
                then: then.expr().map(|part| self.later(builder, part)),
            }
            .into()
        });
        Form::new("cond", Vec::new(), clauses).into()
    }

    fn case(&self, builder: &mut TermBuilder, clauses: &[CaseClause]) -> Term {
        let key = self.first(builder);
        let clauses = builder.row(clauses.len(), 0, |builder, position| {
            let CaseClause { data, body } = clauses[position];
            let then = Some(self.later(builder, body));
            ClauseTerm {
                test: data.map(Term::Data),
                has_arrow: false,
                then,
            }
            .into()
        });
        Form::new("case", vec![key], clauses).into()
    }

    fn call(&self, builder: &mut TermBuilder, parts: &[ExprId]) -> Term {
        let passing = self.machine.world().semantics.language.choices().passing;
        let known = self.known.len();
        Term::Apply(
            builder.row(parts.len().max(known), known, |builder, position| {
                let part = parts.get(position);
                let is_plain = position == 0 || position < known || passing.copies();
                match part {
                    Some(&rand) if !is_plain => {
                        if passing.evaluates(self.machine.code[rand].is_variable()) {
                            Form::new(
                                "newref",
                                vec![self.operand(builder, position, part)],
                                Vec::new(),
                            )
                            .into()
                        } else if position == known && self.hole.is_some() {
                            self.operand(builder, position, part)
                        } else {
                            builder
                                .evaluation(Verb::ValueOfOperand, rand, self.frame.env)
                                .into()
                        }
                    }
                    _ => self.operand(builder, position, part),
                }
            }),
        )
    }

    /// `(value-of <<body>> [x=(value-of <<exp1>> ρ)]ρ)`
    fn bindings(
        &self,
        builder: &mut TermBuilder,
        style: LetStyle,
        vars: &Binder,
        inits: &[ExprId],
        body: ExprId,
    ) -> Term {
        let contents = match style {
            LetStyle::Unpack => Contents::Unpack(builder.formals(vars), self.first(builder)),
            _ => builder.bindings(inits.len(), self.known.len(), |builder, position| {
                let init = inits[position];
                let is_later = position > self.known.len();
                let is_passed = style == LetStyle::Reference
                    && is_later
                    && self.machine.code[init].is_variable();
                let value = if is_passed {
                    builder
                        .evaluation(Verb::ValueOfOperand, init, self.frame.env)
                        .into()
                } else {
                    self.operand(builder, position, Some(&init))
                };
                (vars.names[position], value)
            }),
        };
        let mut env = builder.env(self.frame.env);
        env.frames.insert(
            0,
            term::FrameTerm {
                contents,
                age: Age::Pending,
            },
        );
        Evaluation::new(Verb::ValueOf, Quote::Exp(body), env).into()
    }

    /// `(cons* result ... hole (map procedure rest ...))`
    fn map(&self, builder: &mut TermBuilder, lists: usize) -> Term {
        let (arguments, results) = self.known.split_at(1 + lists);
        let results = builder.row(results.len() + 1, results.len(), |builder, position| {
            self.operand(builder, arguments.len() + position, None)
        });
        let arguments = builder.row(arguments.len(), 0, |builder, position| {
            let slot = if position == 0 {
                Slot::Operator
            } else {
                Slot::Operand
            };
            builder.value(arguments[position]).standing(slot)
        });
        Form::new(
            "cons*",
            results,
            vec![Form::new("map", Vec::new(), arguments).into()],
        )
        .into()
    }
}
