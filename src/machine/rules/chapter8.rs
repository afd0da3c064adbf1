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
    /// Passing over this many bindings takes about as long as one step.
    const BINDINGS_PER_STEP: usize = 8;
    let module = apply_env(step, m_name)?;
    let bindings = step.state.world.heap.module(module).into_iter().flatten();
    let found = bindings
        .enumerate()
        .find(|(_, (name, _))| *name == var_name);
    let (position, (_, value)) = found.ok_or(Fault::Unbound(var_name))?;
    step.spend(position / BINDINGS_PER_STEP);
    Ok(Next::Value(value))
}

// (value-of (defns-module-body ()) [y=val2][x=val1]ρ) = (simple-module [x=val1,y=val2])
fn defns_module_body(step: &mut Step, variables: &[ExprId]) -> Outcome<Next> {
    let world = &mut step.state.world;
    let frames = world.frames(step.frame.env).take(variables.len());
    let mut bindings: Vec<_> = frames.flat_map(|(_, frame)| frame.bindings).collect();
    bindings.reverse();
    let module = world.heap.add_module(&bindings);
    step.spend(bindings.len());
    Ok(Next::Value(module))
}
