//! The checker and the inferrer of chapter 7, and what chapters 8 and 9 add to the checker.
//!
//! `checker` is the book's `type-of`. Inference is section 7.4's method by hand: `equations` gives
//! each expression a variable and writes down what each rule demands, and `unifier` solves that.
//!
//! - `store` holds types and the substitution, and `tenv` has the type environments.
//! - `operators` gives the type of each operator, and `outer` those of the prompt's bindings.
//! - `modules` and `objects` extend the checker. `module_types` has the types of modules.
//! - `mismatch` puts a type error into words, and `print` writes a type.
//! - `judgment` records what the checker has done, and `working` shows it.

pub mod checker;
pub mod equations;
pub mod judgment;
mod mismatch;
pub mod module_types;
pub mod modules;
pub mod objects;
mod operators;
mod outer;
mod print;
mod store;
mod tenv;
pub mod unifier;
pub mod working;

pub use print::Namer;
pub use store::TypeId;
pub use tenv::Typist;

use crate::runtime::{Env, World};
use crate::support::{Diagnostic, Result};
use crate::syntax::tree::{Code, ExprId};
use crate::syntax::{Language, Typing};

/// Refuses a language that has no types.
pub fn covers(language: Language) -> Result<()> {
    if language.row().typing != Typing::None {
        return Ok(());
    }
    Err(
        Diagnostic::usage(format!("`{language}` has no types")).hint(Some(
            "`checked` and `inferred` do, and they are inferred for `let`, `proc` and `letrec`",
        )),
    )
}

/// The state needed to find the type of `root`, which will run in `env`.
pub fn typist<'a>(code: &'a Code, root: ExprId, world: &'a World, env: Env) -> Result<Typist<'a>> {
    let mut typist = Typist::new(code, world.semantics.language);
    typist.tenv = outer::tenv_for(&mut typist, world, root, env)?;
    Ok(typist)
}

/// Refuses a program that has no type.
pub fn check(code: &Code, root: ExprId, world: &World, env: Env) -> Result<()> {
    let mut typist = typist(code, root, world, env)?;
    type_of_program(&mut typist, root)?;
    Ok(())
}

/// `type-of-program`
pub fn type_of_program(typist: &mut Typist, root: ExprId) -> Result<TypeId> {
    if typist.language.is_checked() {
        checker::TypeChecker::new(typist).type_of_program(root)
    } else {
        equations::infer(typist, root)
    }
}
