//! The front end for MicroJava: a parser, and a checker that refuses what Java would.
//!
//! - `grammar` parses, `build` makes the `tree`, and `refuse` explains what does not parse.
//! - `classes` checks declarations, `check` statements, and `typing` expressions.

mod build;
mod check;
mod classes;
mod grammar;
mod refuse;
mod tree;
mod typing;

use std::rc::Rc;

use grammar::{JavaGrammar, Rule};
pub use tree::*;

use crate::support::{Result, Source};
use crate::syntax::Language;
use crate::syntax::expected::{self};
use crate::syntax::lexer::without_comments;

/// Adds `source` to `program` and checks it. Its loose statements stand in `scope`.
pub fn parse(
    program: &mut JavaProgram,
    source: &Rc<Source>,
    scope: Option<LocalId>,
) -> Result<Unit> {
    refuse::beyond_the_subset(source)?;
    let text = without_comments(&source.text, Language::MicroJava);
    let explain = |offset, rules: &[Rule]| refuse::explain(source, offset, rules);
    let pairs =
        expected::parse_or::<_, JavaGrammar>(Rule::input, &text, Language::MicroJava, explain)?;
    program.open(source);
    let unit = build::JavaBuilder::new(program, source).unit(pairs)?;
    classes::lay_out(program, &unit.classes)?;
    check::check(program, &unit, scope)?;
    Ok(unit)
}
