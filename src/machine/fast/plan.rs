//! What is worked out about a form the first time that it is evaluated.

use std::cell::{Cell, OnceCell};

use super::cost::{Cost, STEP, TICK};
use super::part::{Part, address, lookup, operation};
use crate::machine::rules::needs_cells;
use crate::runtime::env::Address;
use crate::runtime::{Env, EnvRepr, Primitive, ProcRepr, Scope, Value, World};
use crate::support::Name;
use crate::syntax::Passing;
use crate::syntax::classes::ClassId;
use crate::syntax::special::{ObjectForm, Special};
use crate::syntax::tree::{BinderId, Clause, Code, Consequent, Expr, ExprId, LetStyle, Sequence};

/// A form that binds more names than this is left to the rules, which count it as hard work.
const WIDEST: usize = 32;

pub struct Plan {
    pub exp: ExprId,
    pub kind: PlanKind,
    /// The subexpressions that the form evaluates before its last step.
    pub parts: Box<[Part]>,
    /// What is reserved when the form starts: its own cost, and that of its parts' shortcuts.
    pub cost: Cost,
}

#[repr(u32)]
pub enum PlanKind {
    /// The form is left to the rules.
    Rules,
    /// A constant or a variable. Its only part is the expression itself.
    Atom,
    Operation(Primitive),
    /// The branches, for a test that holds and one that fails, and their shortcuts.
    If([ExprId; 2], Box<[Part; 2]>),
    Let(BodyPlan),
    Proc(BodyPlan),
    /// It keeps the procedure that it called the last time, which is nearly always the next one too.
    Call(Callee, Cell<Option<(ExprId, BodyPlan)>>),
    /// A call that passes by reference, by name or by need, or is under dynamic scope.
    OtherCall(Callee, Passing),
    /// The method's name, and what was found the last time. The object is the last part.
    Send(Name, Cell<Option<FoundMethod>>),
    Letrec,
    /// The variable, and where it is if it is local.
    Assign(ExprId, Option<Address>),
    /// Its parts count their steps one by one. The expression is the one in tail position.
    Sequence(Sequence, ExprId),
    /// The body of each clause. A clause with `=>`, or with only a test, has none.
    Cond(Box<[Option<ExprId>]>),
    /// The family, and the clause for each tag.
    Cases(Name, Box<[(Option<Name>, BodyPlan)]>),
}

/// A shortcut from the operator of a call to its closure.
#[derive(Clone, Copy)]
pub enum Callee {
    Global(Name),
    /// A procedure of a `letrec`, which can be called without making a closure for it.
    Recursive(Address),
    /// The same where variables are cells, so that each lookup makes a closure and a cell.
    RecursiveInCell(Address),
    /// A variable that some caller binds.
    Dynamic(Name),
    Other,
}

/// The method that the objects of `class` answer with.
#[derive(Clone, Copy)]
pub struct FoundMethod {
    pub class: ClassId,
    pub host: ClassId,
    pub procedure: ExprId,
}

/// A body, and the names that are bound around it.
#[derive(Clone, Copy)]
pub struct BodyPlan {
    pub vars: BinderId,
    pub body: ExprId,
    /// How many names there are if they make one rib and need no cell, and otherwise 0.
    pub in_rib: u8,
    /// The same, if each of them needs a cell.
    pub in_cells: u8,
    /// Whether the body is the library's, and so is hidden from a trace.
    pub is_hidden: bool,
    /// The names of that rib. With only one, the second is `Name::NONE`.
    pub names: [Name; 2],
}

impl BodyPlan {
    /// The plan for binding `vars` around `body`, as the form `exp` does.
    fn new(code: &Code, world: &World, exp: ExprId, vars: BinderId, body: ExprId) -> BodyPlan {
        let semantics = world.semantics;
        let binder = &code[vars];
        let mut names = [Name::NONE; 2];
        for (slot, name) in names.iter_mut().zip(&binder.names) {
            *slot = *name;
        }
        let mut plan = BodyPlan {
            vars,
            body,
            in_rib: 0,
            in_cells: 0,
            is_hidden: code.is_hidden(exp),
            names,
        };
        let has_ribs =
            semantics.env_repr == EnvRepr::Ribcage && semantics.proc_repr == ProcRepr::Data;
        if has_ribs && !binder.rest && binder.names.len() <= names.len() {
            if semantics.language.variables_are_cells() {
                plan.in_cells = binder.names.len() as u8;
            } else if binder.assigned.is_empty() {
                plan.in_rib = binder.names.len() as u8;
            }
        }
        plan
    }
}

#[derive(Default)]
pub struct Plans {
    plans: Vec<OnceCell<Box<Plan>>>,
    /// Plans assume that a primitive's name keeps its meaning. This counts the times one has not.
    rebindings: u64,
}

impl Plans {
    pub fn new(code: &Code, world: &World) -> Plans {
        let mut plans = Plans {
            plans: Vec::new(),
            rebindings: world.top_level.rebindings,
        };
        plans.extend(code);
        plans
    }

    pub fn extend(&mut self, code: &Code) {
        self.plans.resize_with(code.size() as usize, OnceCell::new);
    }

    /// Whether the plans are still right for `world`.
    #[inline(always)]
    pub fn hold_for(&self, world: &World) -> bool {
        self.rebindings == world.top_level.rebindings
    }

    pub fn table(&self) -> &[OnceCell<Box<Plan>>] {
        &self.plans
    }

    #[inline(always)]
    pub fn known(&self, exp: ExprId) -> Option<&Plan> {
        Some(self.plans.get(exp.0 as usize)?.get()?)
    }

    pub fn make(&self, code: &Code, world: &World, exp: ExprId, env: Env) -> &Plan {
        self.plans[exp.0 as usize].get_or_init(|| Plan::new(code, world, exp, env).into())
    }
}

impl Plan {
    fn new(code: &Code, world: &World, exp: ExprId, env: Env) -> Plan {
        let (kind, parts) = kind_and_parts(code, world, exp, env);
        let part = |(position, &exp): (usize, &ExprId)| match kind {
            // `value-of-operand` takes one step.
            PlanKind::OtherCall(_, passing)
                if position > 0 && !passing.evaluates(code[exp].is_variable()) =>
            {
                Part {
                    exp,
                    cost: STEP,
                    shortcut: None,
                }
            }
            _ => Part::new(code, world, exp, env),
        };
        let mut plan = Plan {
            exp,
            parts: parts.iter().enumerate().map(part).collect(),
            kind,
            cost: 0,
        };
        plan.cost = match plan.kind {
            PlanKind::Rules => 0,
            PlanKind::Atom
            | PlanKind::Proc(_)
            | PlanKind::Letrec
            | PlanKind::Sequence(..)
            | PlanKind::Cond(_) => STEP,
            PlanKind::Let(_) => STEP + TICK + plan.cost_from(0),
            _ => STEP + plan.cost_from(0),
        };
        plan
    }

    /// What is reserved for handing on the value of the part at `position`, and for all that follows.
    pub fn after(&self, position: usize) -> Cost {
        TICK + self.cost_from(position + 1)
    }

    /// The cost of the parts from `position` on, and of the steps that finish the form.
    fn cost_from(&self, position: usize) -> Cost {
        let last_steps = match self.kind {
            PlanKind::Let(_) => 0,
            // `find-method` and `apply-method`
            PlanKind::Send(..) => 2 * STEP,
            _ => STEP,
        };
        self.parts[position..]
            .iter()
            .map(|part| part.cost + TICK)
            .sum::<Cost>()
            + last_steps
    }
}

fn callee(code: &Code, world: &World, operator: ExprId, env: Env) -> Callee {
    let semantics = world.semantics;
    match (address(code, world, operator, env), &code[operator]) {
        (_, &Expr::Var(name)) if semantics.scope == Scope::Dynamic => Callee::Dynamic(name),
        (None, &Expr::Var(name)) if semantics.env_repr == EnvRepr::Ribcage => Callee::Global(name),
        // If the address and the lookup disagree, the procedure is closed over an earlier rib.
        (Some(address), variable)
            if semantics.proc_repr == ProcRepr::Data
                && let found @ Some((Value::Unclosed(_), _)) = world.heap.at(env, address)
                && found == lookup(world, variable, env) =>
        {
            if semantics.language.variables_are_cells() {
                Callee::RecursiveInCell(address)
            } else {
                Callee::Recursive(address)
            }
        }
        _ => Callee::Other,
    }
}

/// The kind of plan for `exp`, and the subexpressions that are its parts.
fn kind_and_parts(code: &Code, world: &World, exp: ExprId, env: Env) -> (PlanKind, Vec<ExprId>) {
    let semantics = world.semantics;
    let language = semantics.language.choices();
    let body_plan = |vars, body| BodyPlan::new(code, world, exp, vars, body);
    if let Some((primitive, operands)) = operation(code, world, exp, env) {
        if operands.is_empty() {
            return (PlanKind::Rules, Vec::new());
        }
        return (PlanKind::Operation(primitive), operands.to_vec());
    }
    match code[exp] {
        Expr::Const(_) | Expr::Var(_) | Expr::NamelessVar(_) => (PlanKind::Atom, vec![exp]),
        Expr::If {
            test,
            then,
            otherwise,
            ..
        } => {
            let branches = [then, otherwise].map(|branch| Part::new(code, world, branch, env));
            (PlanKind::If([then, otherwise], branches.into()), vec![test])
        }
        Expr::Let {
            style,
            vars,
            ref inits,
            body,
        } if !matches!(style, LetStyle::Unpack | LetStyle::Reference) => {
            (PlanKind::Let(body_plan(vars, body)), inits.to_vec())
        }
        Expr::Proc { vars, body } => (PlanKind::Proc(body_plan(vars, body)), Vec::new()),
        Expr::Call { ref parts, .. }
            if language.passing == Passing::Value && semantics.scope == Scope::Lexical =>
        {
            (
                PlanKind::Call(callee(code, world, parts[0], env), Cell::new(None)),
                parts.to_vec(),
            )
        }
        Expr::Call { ref parts, .. } if language.passing != Passing::ValueResult => (
            PlanKind::OtherCall(callee(code, world, parts[0], env), language.passing),
            parts.to_vec(),
        ),
        Expr::Special {
            form: Special::Object(ObjectForm::MethodCall),
            label,
            ref parts,
            ..
        } => (
            PlanKind::Send(label, Cell::new(None)),
            [&parts[1..], &parts[..1]].concat(),
        ),
        Expr::Special {
            form: Special::Object(ObjectForm::Oneself),
            ..
        } if address(code, world, exp, env).is_some() => (PlanKind::Atom, vec![exp]),
        Expr::Letrec {
            vars, ref inits, ..
        } if inits.len() <= WIDEST && !needs_cells(code, world, &code[vars], inits) => {
            (PlanKind::Letrec, Vec::new())
        }
        Expr::Assign { target, value } if let Expr::Var(_) = code[target] => (
            PlanKind::Assign(target, address(code, world, target, env)),
            vec![value],
        ),
        Expr::Sequence { kind, ref parts } if let [earlier @ .., last] = &parts[..] => {
            (PlanKind::Sequence(kind, *last), earlier.to_vec())
        }
        Expr::Cond(ref clauses)
            if matches!(clauses.first(), Some(Clause { test: Some(_), .. })) =>
        {
            let body = |clause: &Clause| {
                if let Consequent::Body(body) = clause.then {
                    Some(body)
                } else {
                    None
                }
            };
            (
                PlanKind::Cond(clauses.iter().map(body).collect()),
                clauses.iter().filter_map(|clause| clause.test).collect(),
            )
        }
        Expr::Cases {
            key,
            family,
            ref clauses,
        } => {
            let entries = clauses
                .iter()
                .filter_map(|clause| match code[clause.receiver] {
                    Expr::Proc { vars, body } if code[vars].names.len() <= WIDEST => {
                        Some((clause.tag, body_plan(vars, body)))
                    }
                    _ => None,
                });
            match entries.collect::<Box<[_]>>() {
                entries if entries.len() == clauses.len() => {
                    (PlanKind::Cases(family, entries), vec![key])
                }
                _ => (PlanKind::Rules, Vec::new()),
            }
        }
        _ => (PlanKind::Rules, Vec::new()),
    }
}
