//! Chapter 8, Modules. A module's name and each of its definitions are bound as by `let`, and a
//! module procedure is made and applied as any other is.

use super::chapter3::apply_env;
use super::step::{Next, Step};
use crate::runtime::{Fault, Outcome};
use crate::support::Name;
use crate::syntax::special::ModuleForm;
use crate::syntax::tree::ExprId;

/// Chooses the rule for each special form of this file.
pub fn special(step: &mut Step, form: ModuleForm, label: Name, parts: &[ExprId]) -> Outcome<Next> {
    match form {
        ModuleForm::QualifiedVar => qualified_var_exp(step, parts[0], label),
        ModuleForm::Defns => defns_module_body(step, parts),
    }
}

// (value-of (qualified-var-exp m-name var-name) ρ) = (apply-env (bindings-of (apply-env ρ m-name)) var-name)
fn qualified_var_exp(step: &mut Step, m_name: ExprId, var_name: Name) -> Outcome<Next> {
    let module = apply_env(step, m_name)?;
    let mut bindings = step.state.world.heap.module(module).into_iter().flatten().enumerate();
    let (position, (_, value)) =
        bindings.find(|(_, binding)| binding.0 == var_name).ok_or(Fault::Unbound(var_name))?;
    drop(bindings);
    step.spend(position / 8);
    Ok(Next::Value(value))
}

// (value-of (defns-module-body ()) [y=val2][x=val1]ρ) = (simple-module [x=val1,y=val2])
fn defns_module_body(step: &mut Step, variables: &[ExprId]) -> Outcome<Next> {
    let world = &mut step.state.world;
    let mut bindings: Vec<_> =
        world.frames(step.frame.env).take(variables.len()).flat_map(|it| it.1.bindings).collect();
    bindings.reverse();
    let module = world.heap.add_module(&bindings);
    step.spend(bindings.len());
    Ok(Next::Value(module))
}
