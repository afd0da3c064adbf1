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
    pub shape: PlanKind,
    /// The subexpressions that the form evaluates before its last step.
    pub parts: Box<[Part]>,
    /// What is reserved when the form starts: its own cost, and that of its parts' shortcuts.
    pub cost: Cost,
}

#[repr(u32)]
pub enum PlanKind {
    Rules,
    /// A constant or a variable. Its only part is the expression itself.
    Atom,
    Operation(Primitive),
    /// The branches, for a test that holds and one that fails, and their shortcuts.
    If([ExprId; 2], Box<[Part; 2]>),
    Let(BodyPlan),
    Proc(BodyPlan),
    /// With the procedure that it called the last time, which is nearly always the next one too.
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
    pub is_hidden: bool,
    pub names: [Name; 2],
}

#[derive(Default)]
pub struct Plans {
    plans: Vec<OnceCell<Box<Plan>>>,
    /// Plans assume that a primitive's name keeps its meaning. This counts the times one has not.
    rebindings: u64,
}

impl Plans {
    pub fn new(code: &Code, world: &World) -> Plans {
        let mut plans = Plans { plans: Vec::new(), rebindings: world.top_level.rebindings };
        plans.extend(code);
        plans
    }

    pub fn extend(&mut self, code: &Code) {
        self.plans.resize_with(code.size() as usize, OnceCell::new);
    }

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
        let (shape, parts) = shape(code, world, exp, env);
        let part = |(position, &exp): (usize, &ExprId)| match shape {
            // `value-of-operand` takes one step.
            PlanKind::OtherCall(_, passing)
                if position > 0 && !passing.evaluates(code[exp].is_variable()) =>
            {
                Part { exp, cost: STEP, way: None }
            }
            _ => Part::new(code, world, exp, env),
        };
        let mut plan =
            Plan { exp, parts: parts.iter().enumerate().map(part).collect(), shape, cost: 0 };
        plan.cost = match plan.shape {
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

    fn cost_from(&self, position: usize) -> Cost {
        let last_steps = match self.shape {
            PlanKind::Let(_) => 0,
            // `find-method` and `apply-method`
            PlanKind::Send(..) => 2 * STEP,
            _ => STEP,
        };
        self.parts[position..].iter().map(|part| part.cost + TICK).sum::<Cost>() + last_steps
    }
}

fn callee(code: &Code, world: &World, operator: ExprId, env: Env) -> Callee {
    let semantics = world.semantics;
    match (address(code, world, operator, env), &code[operator]) {
        (_, &Expr::Var(name)) if semantics.scope == Scope::Dynamic => Callee::Dynamic(name),
        (None, &Expr::Var(name)) if semantics.env_repr == EnvRepr::Ribcage => Callee::Global(name),
        // Elsewhere the lookup closes the procedure over an earlier rib.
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

fn shape(code: &Code, world: &World, exp: ExprId, env: Env) -> (PlanKind, Vec<ExprId>) {
    let (semantics, language) = (world.semantics, world.semantics.language.choices());
    let entry = |vars: BinderId, body| {
        let (binder, mut names) = (&code[vars], [Name::NONE; 2]);
        let has_ribs =
            semantics.env_repr == EnvRepr::Ribcage && semantics.proc_repr == ProcRepr::Data;
        let has_cells = language.variables_are_cells || !binder.assigned.is_empty();
        let is_rib = has_ribs && !binder.rest && binder.names.len() <= 2;
        names.iter_mut().zip(&binder.names).for_each(|(slot, name)| *slot = *name);
        let count = |holds: bool| if is_rib && holds { binder.names.len() as u8 } else { 0 };
        let (in_rib, in_cells) = (count(!has_cells), count(language.variables_are_cells));
        BodyPlan { vars, body, in_rib, in_cells, is_hidden: code.is_hidden(exp), names }
    };
    match code[exp] {
        _ if let Some((primitive, operands)) = operation(code, world, exp, env) => match operands {
            [] => (PlanKind::Rules, Vec::new()),
            _ => (PlanKind::Operation(primitive), operands.to_vec()),
        },
        Expr::Const(_) | Expr::Var(_) | Expr::NamelessVar(_) => (PlanKind::Atom, vec![exp]),
        Expr::If { test, then, otherwise, .. } => {
            let branches = [then, otherwise].map(|branch| Part::new(code, world, branch, env));
            (PlanKind::If([then, otherwise], branches.into()), vec![test])
        }
        Expr::Let { style, vars, ref inits, body }
            if !matches!(style, LetStyle::Unpack | LetStyle::Reference) =>
        {
            (PlanKind::Let(entry(vars, body)), inits.to_vec())
        }
        Expr::Proc { vars, body } => (PlanKind::Proc(entry(vars, body)), Vec::new()),
        Expr::Call { ref parts, .. }
            if language.passing == Passing::Value && semantics.scope == Scope::Lexical =>
        {
            (PlanKind::Call(callee(code, world, parts[0], env), Cell::new(None)), parts.to_vec())
        }
        Expr::Call { ref parts, .. } if language.passing != Passing::ValueResult => (
            PlanKind::OtherCall(callee(code, world, parts[0], env), language.passing),
            parts.to_vec(),
        ),
        Expr::Special {
            form: Special::Object(ObjectForm::MethodCall), label, ref parts, ..
        } => (PlanKind::Send(label, Cell::new(None)), [&parts[1..], &parts[..1]].concat()),
        Expr::Special { form: Special::Object(ObjectForm::Oneself), .. }
            if address(code, world, exp, env).is_some() =>
        {
            (PlanKind::Atom, vec![exp])
        }
        Expr::Letrec { vars, ref inits, .. }
            if inits.len() <= WIDEST && !needs_cells(code, world, &code[vars], inits) =>
        {
            (PlanKind::Letrec, Vec::new())
        }
        Expr::Assign { target, value } if let Expr::Var(_) = code[target] => {
            (PlanKind::Assign(target, address(code, world, target, env)), vec![value])
        }
        Expr::Sequence { kind, ref parts } if let [earlier @ .., last] = &parts[..] => {
            (PlanKind::Sequence(kind, *last), earlier.to_vec())
        }
        Expr::Cond(ref clauses)
            if matches!(clauses.first(), Some(Clause { test: Some(_), .. })) =>
        {
            let body = |clause: &Clause| {
                if let Consequent::Body(body) = clause.then { Some(body) } else { None }
            };
            (
                PlanKind::Cond(clauses.iter().map(body).collect()),
                clauses.iter().filter_map(|clause| clause.test).collect(),
            )
        }
        Expr::Cases { key, family, ref clauses } => {
            let entries = clauses.iter().filter_map(|clause| match code[clause.receiver] {
                Expr::Proc { vars, body } if code[vars].names.len() <= WIDEST => {
                    Some((clause.tag, entry(vars, body)))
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
