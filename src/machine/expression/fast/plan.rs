//! The expressions that a shortcut can take, worked out once when a program is loaded.

use crate::syntax::Primitive;
use crate::syntax::scope::uses;
use crate::syntax::tree::{Code, Constant, Expr, ExprId};
use crate::text::Name;
use crate::text::choice::Choice;
use crate::text::limit::SHORTCUT_STEPS;

#[derive(Clone, Copy, Debug)]
#[repr(u32)]
pub enum Leaf {
    Int(i32),
    Local(Name),
    /// A name that no frame can bind, so that only Scheme's top level is searched.
    Global(Name),
    /// Another operation, or a lexical address.
    Other(ExprId),
}

#[derive(Clone, Copy, Debug)]
pub struct Operation {
    pub primitive: Primitive,
    /// The top-level name that must still stand for the primitive, if it is called by name.
    pub name: Name,
    pub first: Leaf,
    pub second: Option<Leaf>,
}

/// A constant, a variable, or a few pure primitives over those.
#[derive(Clone, Copy, Debug)]
pub struct Plan {
    /// The steps that the rules would take; 0 if there is no shortcut.
    pub steps: u32,
    pub leaf: Leaf,
    pub operation: Option<Operation>,
}

#[derive(Clone, Default)]
pub struct Plans(Vec<Plan>);

impl Plans {
    #[inline(always)]
    pub fn of(&self, exp: ExprId) -> &Plan {
        &self.0[exp.0 as usize]
    }

    /// Plans every new expression of `code`. `top_level` are forms of Scheme that run in ρ.
    pub fn extend(&mut self, code: &Code, top_level: &[ExprId]) {
        extend(&mut self.0, code, top_level);
    }
}

fn extend(plans: &mut Vec<Plan>, code: &Code, top_level: &[ExprId]) {
    let first = plans.len() as u32;
    plans.extend((first..code.size()).map(ExprId).map(|exp| {
        let (steps, leaf) = match code[exp] {
            Expr::Const(Constant::Int(int)) => (1, Leaf::Int(int)),
            Expr::Var(name) => (1, Leaf::Local(name)),
            Expr::NamelessVar(_)
            | Expr::Const(Constant::Bool(_) | Constant::EmptyList | Constant::Symbol(_)) => {
                (1, Leaf::Other(exp))
            }
            _ => (0, Leaf::Other(exp)),
        };
        Plan { steps, leaf, operation: None }
    }));
    for variable in top_level
        .iter()
        .flat_map(|&form| uses(code, form, &[]))
        .filter(|variable| variable.address.is_none())
    {
        plans[variable.exp.0 as usize].leaf = Leaf::Global(variable.name);
    }
    // An expression comes after its parts, so theirs are known by the time that it is planned.
    for exp in (first..code.size()).map(ExprId) {
        if let Some((steps, operation)) = operation(plans, code, exp) {
            plans[exp.0 as usize] =
                Plan { steps, leaf: Leaf::Other(exp), operation: Some(operation) };
        }
    }
}

fn operation(plans: &[Plan], code: &Code, exp: ExprId) -> Option<(u32, Operation)> {
    let plan = |exp: ExprId| Some(plans[exp.0 as usize]).filter(|plan| plan.steps > 0);
    let (primitive, name, operands) = match &code[exp] {
        Expr::Operator { operator, operands } => (operator.primitive(), Name::NONE, &operands[..]),
        Expr::Call { parts, .. } => match plan(parts[0])?.leaf {
            Leaf::Global(name) => (Primitive::named(name.text())?, name, &parts[1..]),
            _ => return None,
        },
        _ => return None,
    };
    let (first, second) = match *operands {
        [only] => (plan(only)?, None),
        [first, second] => (plan(first)?, Some(plan(second)?)),
        _ => return None,
    };
    let steps = 2 + first.steps + second.map_or(0, |second| second.steps);
    let operation =
        Operation { primitive, name, first: first.leaf, second: second.map(|second| second.leaf) };
    (primitive.is_pure() && steps <= SHORTCUT_STEPS.into()).then_some((steps, operation))
}
