//! The pending operations of the expression machine, as the terms of the slides.

use crate::machine::Machine;
use crate::machine::expression::{ExpressionMachine, Frame, Task};
use crate::runtime::{Env, Value};
use crate::syntax::tree::{Binder, Consequent, Expr, ExprId, IfStyle, LetStyle};
use crate::syntax::{Passing, Primitive};
use crate::text::choice::Choice;
use crate::view::environment::FRAMES;
use crate::view::writer::{Hole, Slot, Writer};
use crate::view::{Emphasis, Gap};

impl Writer<'_> {
    pub(super) fn source_and_env(&mut self, exp: ExprId, env: Env) {
        self.doc.gap(Gap::Fill);
        self.quotation(exp);
        self.env_argument(env);
    }

    /// `(value-of <<exp>> ρ)`, for a part whose turn has not come.
    fn later(&mut self, exp: ExprId, env: Env, slot: Slot) {
        self.emphasized(Emphasis::Context, |w| {
            w.pending(slot, |w| w.form("value-of", |w| w.source_and_env(exp, env)))
        });
    }
}

/// A frame with the operands that it has, and the term that it waits for.
pub struct Operation<'a> {
    machine: &'a ExpressionMachine,
    frame: Frame,
    known: &'a [Value],
    is_innermost: bool,
    hole: Option<Hole<'a>>,
}

impl<'a> Operation<'a> {
    pub fn at(
        machine: &'a ExpressionMachine,
        level: usize,
        hole: Option<Hole<'a>>,
    ) -> Option<Self> {
        let (known, is_innermost) =
            (machine.state.operands(level), machine.state.frame(level + 1).is_none());
        Some(Operation { machine, frame: machine.state.frame(level)?, known, is_innermost, hole })
    }

    /// The operand at `position`: its value, the hole, or `part` still to be evaluated.
    fn operand(&self, w: &mut Writer, position: usize, part: Option<ExprId>, slot: Slot) {
        match (self.known.get(position), self.hole, part) {
            (Some(&value), ..) => {
                w.operand(value, slot, self.is_innermost && position + 1 == self.known.len())
            }
            (None, Some(hole), _) if position == self.known.len() => hole(w, slot),
            (.., Some(part)) => w.later(part, self.frame.env, slot),
            _ => {}
        }
    }

    pub fn write(&self, w: &mut Writer, slot: Slot) {
        let code = &self.machine.code;
        match (self.frame.task, &code[self.frame.form]) {
            (Task::Primitive(primitive), Expr::Operator { operands, .. }) => {
                self.primitive(w, primitive, operands, slot)
            }
            // A call of `map` ends as `list`, on operands that no source spells out.
            (Task::Primitive(Primitive::List), _) if self.hole.is_none() => {
                self.primitive(w, Primitive::List, &[], slot)
            }
            (Task::Primitive(primitive), Expr::Call { parts, .. }) => {
                self.primitive(w, primitive, &parts[1..], slot)
            }
            _ => w.pending(slot, |w| self.form(w)),
        }
    }

    fn primitive(&self, w: &mut Writer, primitive: Primitive, parts: &[ExprId], slot: Slot) {
        let application = |w: &mut Writer| {
            w.aligned(primitive.name(), |w| {
                w.near(
                    parts.len().max(self.known.len()),
                    self.known.len(),
                    Writer::before,
                    |w, position| {
                        self.operand(w, position, parts.get(position).copied(), Slot::Operand);
                    },
                );
            });
        };
        match primitive {
            _ if primitive.is_arithmetic() => w.boxed(slot, application),
            _ if primitive.is_predicate() => {
                w.pending(slot, |w| w.wrapped("bool-val", application))
            }
            _ => w.pending(slot, application),
        }
    }

    fn form(&self, w: &mut Writer) {
        let (code, env, index) = (&self.machine.code, self.frame.env, self.frame.index as usize);
        let first = |w: &mut Writer| self.operand(w, 0, None, Slot::Whole);
        let test = |w: &mut Writer| w.wrapped("expval->bool", first);
        let then = |w: &mut Writer, part| {
            w.gap();
            w.later(part, env, Slot::Whole);
        };
        match (self.frame.task, &code[self.frame.form]) {
            (Task::Apply, _) => self.call(w, &[]),
            (Task::Map, _) => self.map(w),
            (Task::Remember, _) => self.row(w, "remember", 2),
            (Task::Receive, _) => w.form("apply-procedure", |w| {
                w.gap();
                self.operand(w, 1, None, Slot::Operator);
                w.gap();
                first(w);
            }),
            (_, Expr::Call { parts, .. }) => self.call(w, parts),
            (_, Expr::Assign { .. }) => self.row(w, "setref!", 2),
            (_, Expr::Let { style, vars, inits, body }) => {
                self.bindings(w, *style, &code[*vars], inits, *body)
            }
            (_, Expr::If { style, then: yes, otherwise: no, .. }) => {
                let (head, branches) = match style {
                    IfStyle::If => ("if", &[*yes, *no][..]),
                    IfStyle::When => ("when", &[*yes][..]),
                    IfStyle::Unless => ("unless", &[*no][..]),
                };
                w.aligned(head, |w| {
                    w.before(0);
                    test(w);
                    branches.iter().for_each(|&branch| then(w, branch));
                });
            }
            (_, Expr::Sequence { kind, parts }) => w.form(kind.name(), |w| {
                w.near(
                    parts.len() - index,
                    0,
                    |w, _| w.gap(),
                    |w, position| {
                        self.operand(w, position, Some(parts[index + position]), Slot::Whole)
                    },
                );
            }),
            (_, Expr::Cond(clauses)) => w.form("cond", |w| {
                w.near(
                    clauses.len() - index,
                    0,
                    |w, _| w.gap(),
                    |w, position| {
                        let clause = clauses[index + position];
                        w.group(1, |w| {
                            w.between("(", ")", |w| {
                                match clause.test {
                                    Some(_) if position == 0 => test(w),
                                    Some(part) => w.later(part, env, Slot::Whole),
                                    None => w.text("else"),
                                }
                                if let Consequent::Receiver(_) = clause.then {
                                    w.text(" =>");
                                }
                                clause.then.expr().into_iter().for_each(|part| then(w, part));
                            });
                        });
                    },
                );
            }),
            (_, Expr::Case { clauses, .. }) => w.form("case", |w| {
                w.doc.gap(Gap::Fill);
                first(w);
                w.near(
                    clauses.len(),
                    0,
                    |w, _| w.gap(),
                    |w, position| {
                        w.group(1, |w| {
                            w.between("(", ")", |w| {
                                w.budget = w.doc.text.len() + w.look.most(200);
                                match clauses[position].data {
                                    Some(data) => w.expression(data),
                                    None => w.text("else"),
                                }
                                then(w, clauses[position].body);
                            });
                        });
                    },
                );
            }),
            (_, Expr::Letrec { vars, body, .. }) => w.form("begin", |w| {
                w.gap();
                self.row(w, &format!("initialize {}", code[*vars].names[index]), 1);
                if index + 1 < code[*vars].names.len() {
                    w.gap();
                    w.text("...");
                }
                then(w, *body);
            }),
            (_, Expr::Define { name, .. }) => self.row(w, &format!("define {name}"), 1),
            _ => {}
        }
    }

    /// `(head operand ...)`
    fn row(&self, w: &mut Writer, head: &str, count: usize) {
        w.form(head, |w| {
            for position in 0..count {
                w.doc.gap(Gap::Fill);
                self.operand(w, position, None, Slot::Whole);
            }
        });
    }

    fn call(&self, w: &mut Writer, parts: &[ExprId]) {
        let passing = self.machine.world().semantics.language.choices().passing;
        w.form("apply-procedure", |w| {
            w.near(
                parts.len().max(self.known.len()),
                self.known.len(),
                |w, _| w.gap(),
                |w, position| {
                    let part = parts.get(position).copied();
                    let plain = |w: &mut Writer| self.operand(w, position, part, Slot::Whole);
                    match part {
                        _ if position == 0 => self.operand(w, 0, part, Slot::Operator),
                        Some(part) if passing != Passing::Value && position >= self.known.len() => {
                            if passing.evaluates(self.machine.code[part].is_variable()) {
                                w.wrapped("newref", plain);
                            } else if position == self.known.len() && self.hole.is_some() {
                                plain(w);
                            } else {
                                w.form("value-of-operand", |w| {
                                    w.source_and_env(part, self.frame.env)
                                });
                            }
                        }
                        _ => plain(w),
                    }
                },
            );
        });
    }

    /// `(value-of <<body>> [x=(value-of <<exp1>> ρ)]ρ)`
    fn bindings(
        &self,
        w: &mut Writer,
        style: LetStyle,
        vars: &Binder,
        inits: &[ExprId],
        body: ExprId,
    ) {
        let value = |w: &mut Writer, position: usize| {
            self.operand(w, position, Some(inits[position]), Slot::Whole)
        };
        w.form("value-of", |w| {
            w.doc.gap(Gap::Fill);
            w.quotation(body);
            w.gap();
            w.group(0, |w| {
                match style {
                    LetStyle::Unpack => w.between("[", "]", |w| {
                        if !vars.nameless {
                            w.formals(vars);
                            w.text("=");
                        }
                        value(w, 0);
                    }),
                    _ => w.bindings(
                        inits.len(),
                        self.known.len(),
                        |position| vars.names[position],
                        value,
                    ),
                }
                if self.frame.env != w.world.initial {
                    w.doc.seam(Gap::Always);
                }
                w.frames(self.frame.env, w.look.most(FRAMES));
            });
        });
    }

    /// `(cons* result ... hole (map procedure rest ...))`
    fn map(&self, w: &mut Writer) {
        let (arguments, results) = self.known.split_at(1 + self.frame.index as usize);
        w.form("cons*", |w| {
            w.near(
                results.len() + 1,
                results.len(),
                |w, _| w.doc.gap(Gap::Fill),
                |w, position| {
                    self.operand(w, arguments.len() + position, None, Slot::Whole);
                },
            );
            w.gap();
            w.form("map", |w| {
                w.near(
                    arguments.len(),
                    0,
                    |w, _| w.gap(),
                    |w, position| {
                        w.value(
                            arguments[position],
                            if position == 0 { Slot::Operator } else { Slot::Operand },
                        );
                    },
                );
            });
        });
    }
}
