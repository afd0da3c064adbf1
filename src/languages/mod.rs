//! What each language adds to the core. The table of the languages is `syntax/language`, since
//! the parser and the rules consult it.
//!
//! - `book` loads a program of the book's languages, and `scheme` a program of Scheme.
//! - `types` has the checkers and the inferrer of chapters 7 to 9.
//! - `translate` has the translators to lexical addresses and into continuation-passing style.
//! - `stack` and `microjava` are machines of their own.
//! - `faults` puts the fault of a stuck run into words, and `hints` guesses what a mistake meant.

mod book;
pub mod faults;
pub mod hints;
pub mod microjava;
pub mod scheme;
pub mod stack;
pub mod translate;
pub mod types;

use book::BookFrontEnd;
use microjava::{JavaMachine, JavaRule};
use stack::{Opcode, StackMachine};
use translate::cps::CpsRule;

use crate::machine::{ExpressionMachine, Rule};
use crate::runtime::{Env, Semantics, World};
use crate::show::view::Inspect;
use crate::show::view::explain::rules;
use crate::support::Result;
use crate::support::choice::Choice;
use crate::syntax::Family;
use crate::syntax::tree::{Code, ExprId};

/// A new machine for the language of `semantics`.
pub fn machine_for(semantics: Semantics) -> Box<dyn Inspect> {
    match semantics.language.family() {
        Family::Book => Box::new(book_machine(semantics)),
        Family::Scheme => Box::new(scheme::machine(semantics)),
        Family::Stack => Box::new(StackMachine::new(semantics)),
        Family::Java => Box::new(JavaMachine::new(semantics)),
    }
}

/// A new machine for one of the book's languages.
pub fn book_machine(semantics: Semantics) -> ExpressionMachine {
    ExpressionMachine::new(semantics, Box::new(BookFrontEnd::new(check)))
}

/// Runs the checker of the world's language, if it has one. The language is asked each time, since
/// `:lang` changes it and keeps the machine.
fn check(code: &Code, root: ExprId, world: &World, env: Env) -> Result<()> {
    if world.semantics.language.is_typed() {
        return types::check(code, root, world, env);
    }
    Ok(())
}

/// The rules of every machine. Names may repeat: `add` is both an instruction and a reduction.
pub fn all_rules() -> impl Iterator<Item = Rule> {
    let instructions = Opcode::ALL.iter().map(|&opcode| opcode.into());
    let java_rules = JavaRule::ALL.iter().map(|&rule| rule.into());
    let cps_rules = CpsRule::ALL.iter().map(|&rule| rule.into());
    rules::all()
        .chain(instructions)
        .chain(java_rules)
        .chain(cps_rules)
}
