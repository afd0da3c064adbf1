//! What is worked out about a form the first time that it is evaluated.

use std::cell::OnceCell;

use super::part::{Part, address, lookup, operation};
use crate::machine::expression::rules::needs_cells;
use crate::runtime::env::Address;
use crate::runtime::{Env, EnvRepr, Primitive, ProcRepr, Value, World};
use crate::syntax::Passing;
use crate::syntax::tree::{BinderId, Clause, Code, Expr, ExprId, LetStyle, Sequence};
use crate::text::Name;

/// A form that binds more names than this is left to the rules, which count it as hard work.
const WIDEST: usize = 32;

pub struct Plan {
    pub exp: ExprId,
    pub shape: PlanKind,
    /// The subexpressions that the form evaluates before its last step.
    pub parts: Box<[Part]>,
    /// The steps reserved when the form starts: its own, and those of its parts' shortcuts.
    pub steps: u32,
}

#[repr(u32)]
pub enum PlanKind {
    Rules,
    /// A constant or a variable. Its only part is the expression itself.
    Atom,
    Operation(Primitive),
    If(ExprId, ExprId),
    Let(BodyPlan),
    Proc(BodyPlan),
    Call(Callee),
    Letrec,
    /// The variable, and where it is if it is local.
    Assign(ExprId, Option<Address>),
    /// Its parts count their steps one by one. The expression is the one in tail position.
    Sequence(Sequence, ExprId),
    Cond,
    /// The family, and the clause for each tag.
    Cases(Name, Box<[(Option<Name>, BodyPlan)]>),
}

/// A shortcut from the operator of a call to its closure.
#[derive(Clone, Copy)]
pub enum Callee {
    Global(Name),
    /// A procedure of a `letrec`, which can be called without making a closure for it.
    Recursive(Address),
    Other,
}

/// A body, and the names that are bound around it.
#[derive(Clone, Copy)]
pub struct BodyPlan {
    pub vars: BinderId,
    pub body: ExprId,
    /// How many names there are if they make one rib and need no cell, and otherwise 0.
    pub in_rib: u8,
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
        let mut plans = Plans { plans: Vec::new(), rebindings: world.rebindings };
        plans.extend(code);
        plans
    }

    pub fn extend(&mut self, code: &Code) {
        self.plans.resize_with(code.size() as usize, OnceCell::new);
    }

    #[inline(always)]
    pub fn hold_for(&self, world: &World) -> bool {
        self.rebindings == world.rebindings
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
        let parts: Box<[Part]> =
            parts.iter().map(|&part| Part::new(code, world, part, env)).collect();
        let ways: u32 = parts.iter().map(|part| part.steps).sum();
        let steps = match shape {
            PlanKind::Rules => 0,
            PlanKind::Atom
            | PlanKind::Proc(_)
            | PlanKind::Letrec
            | PlanKind::Sequence(..)
            | PlanKind::Cond => 1,
            PlanKind::Let(_) => 1 + ways,
            _ => 2 + ways,
        };
        Plan { exp, shape, parts, steps }
    }

    /// The steps that are reserved for everything after the part at `position`.
    pub fn after(&self, position: usize) -> u32 {
        let ways: u32 = self.parts[position + 1..].iter().map(|part| part.steps).sum();
        ways + u32::from(!matches!(self.shape, PlanKind::Let(_)))
    }
}

fn callee(code: &Code, world: &World, operator: ExprId, env: Env) -> Callee {
    let semantics = world.semantics;
    match (address(code, world, operator, env), &code[operator]) {
        (None, &Expr::Var(name)) if semantics.env_repr == EnvRepr::Ribcage => Callee::Global(name),
        // Elsewhere the lookup makes a cell, or closes the procedure over an earlier rib.
        (Some(address), variable)
            if semantics.proc_repr == ProcRepr::Data
                && !semantics.language.variables_are_cells()
                && let found @ Some((Value::Unclosed(_), _)) = world.heap.at(env, address)
                && found == lookup(world, variable, env) =>
        {
            Callee::Recursive(address)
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
        let is_rib = has_ribs && !has_cells && !binder.rest && binder.names.len() <= 2;
        names.iter_mut().zip(&binder.names).for_each(|(slot, name)| *slot = *name);
        let in_rib = if is_rib { binder.names.len() as u8 } else { 0 };
        BodyPlan { vars, body, in_rib, is_hidden: code.is_hidden(exp), names }
    };
    match code[exp] {
        _ if let Some((primitive, operands)) = operation(code, world, exp, env) => match operands {
            [] => (PlanKind::Rules, Vec::new()),
            _ => (PlanKind::Operation(primitive), operands.to_vec()),
        },
        Expr::Const(_) | Expr::Var(_) | Expr::NamelessVar(_) => (PlanKind::Atom, vec![exp]),
        Expr::If { test, then, otherwise, .. } => (PlanKind::If(then, otherwise), vec![test]),
        Expr::Let { style, vars, ref inits, body }
            if !matches!(style, LetStyle::Unpack | LetStyle::Reference) =>
        {
            (PlanKind::Let(entry(vars, body)), inits.to_vec())
        }
        Expr::Proc { vars, body } => (PlanKind::Proc(entry(vars, body)), Vec::new()),
        Expr::Call { ref parts, .. } if language.passing == Passing::Value => {
            (PlanKind::Call(callee(code, world, parts[0], env)), parts.to_vec())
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
            (PlanKind::Cond, clauses.iter().filter_map(|clause| clause.test).collect())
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
