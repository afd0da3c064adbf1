//! The front end for the book's languages.

mod build;
mod errors;
mod grammar;
mod mask;
mod words;

use std::rc::Rc;

use build::Builder;
pub(super) use errors::describe;
pub use grammar::Goal;
pub(super) use grammar::{Grammar, Rule};
use mask::Reading;
pub use words::{EXERCISE_WORDS, elsewhere, reserved_words};

use super::Language;
use super::expected::{self, Stop};
use super::scope::uses;
use super::tree::{Code, Constant, Expr, ExprId};
use crate::text::{Name, Result, Source};

/// Adds the program in `source` to `code`. `outer` names the environment that it will run in.
pub fn parse(
    code: &mut Code,
    source: &Rc<Source>,
    language: Language,
    goal: Goal,
    outer: &[Name],
) -> Result<ExprId> {
    let start = match goal {
        Goal::Program => Rule::program,
        Goal::Let => Rule::prompt_let,
        Goal::Letrec => Rule::prompt_letrec,
    };
    code.open(source);
    let mut tried: Vec<String> = Vec::new();
    let (mut furthest, mut own_offset) = ((0, Vec::new()), None);
    for reading in Reading::IN_ORDER {
        let masked = mask::mask(&source.text, language, reading);
        if tried.contains(&masked) {
            continue;
        }
        match expected::parse::<_, Grammar>(start, &masked) {
            Ok(pairs) => {
                let root = Builder::new(code, source, language).root(goal, pairs)?;
                find_empty_lists(code, root, &source.text, outer);
                return Ok(root);
            }
            Err(Stop::Limit(limit)) => return Err(limit.into()),
            Err(Stop::Expected { offset, rules }) if tried.is_empty() || offset > furthest.0 => {
                own_offset.get_or_insert(offset);
                furthest = (offset, rules);
            }
            Err(Stop::Expected { .. }) => {}
        }
        tried.push(masked);
    }
    let error = errors::explain(source, language, goal, furthest.0, &furthest.1);
    Err(error.hint(own_offset.and_then(|offset| errors::foreign_keyword(source, language, offset))))
}

/// `emptylist` is the constant wherever nothing binds that name.
fn find_empty_lists(code: &mut Code, root: ExprId, text: &str, outer: &[Name]) {
    if text.contains("emptylist") {
        for variable in uses(code, root, outer) {
            if variable.address.is_none() && variable.name.text() == "emptylist" {
                code[variable.exp] = Expr::Const(Constant::EmptyList);
            }
        }
    }
}
