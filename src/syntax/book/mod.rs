//! The front end for the book's languages.

mod bound;
mod build;
mod errors;
mod grammar;
mod mask;
mod words;

use std::rc::Rc;

use build::TreeBuilder;
pub use grammar::{BookGrammar, Rule};
use mask::KeywordSet;
pub use words::{elsewhere, exercise_words, refusal};

use super::classes::ClassId;
use super::expected::{self, Stop};
use super::scope::uses;
use super::tree::{Code, Constant, Expr, ExprId};
use super::{Goal, Language, tail};
use crate::support::{Failure, Name, Result, Source};

/// Adds the program in `source` to `code`. `outer` names the environment that it will run in.
pub fn parse(
    code: &mut Code,
    source: &Rc<Source>,
    language: Language,
    goal: Goal,
    outer: &[Name],
) -> Result<ExprId> {
    let root = parse_in_any_form(code, source, language, goal, outer)?;
    if language == Language::CpsOut {
        tail::check_tail_form(code, root)?;
    }
    Ok(root)
}

/// The same, where a program of `cps-out` need not be in tail form.
pub fn parse_in_any_form(
    code: &mut Code,
    source: &Rc<Source>,
    language: Language,
    goal: Goal,
    outer: &[Name],
) -> Result<ExprId> {
    let has_statements = language == Language::Statements;
    let start = match goal {
        Goal::Program | Goal::Input | Goal::Aside if has_statements => Rule::statement_program,
        Goal::Program | Goal::Input | Goal::Aside if language.has_modules() => Rule::module_program,
        Goal::Program | Goal::Input | Goal::Aside if language == Language::TypedOo => {
            Rule::typed_program
        }
        Goal::Program | Goal::Input | Goal::Aside => Rule::program,
        Goal::Let => Rule::prompt_let,
        Goal::Letrec => Rule::prompt_letrec,
    };
    code.open(source);
    let known = code.classes.declared().len();
    let mut root = read(code, source, language, (goal, start), outer);
    if has_statements && matches!(goal, Goal::Input | Goal::Aside) && root.is_err() {
        root = match read(code, source, language, (goal, Rule::program), outer) {
            Err(error) if error.failure != Failure::Unfinished => root,
            expression => expression,
        };
    }
    let root = root?;
    find_empty_lists(code, root, &source.text, outer);
    if language.is_cps() {
        tail::check_forms(code, root, language)?;
    }
    for class in (known..code.classes.declared().len()).map(|position| ClassId(position as u32 + 1))
    {
        for (_, method) in code.classes[class].methods.clone() {
            let place = code.place(method);
            if place.text().contains("emptylist") {
                find_empty_lists(code, method, place.text(), &code.classes.field_names(class));
            }
        }
    }
    Ok(root)
}

/// Parses with each set of keywords in turn, until one succeeds.
fn read(
    code: &mut Code,
    source: &Rc<Source>,
    language: Language,
    (goal, start): (Goal, Rule),
    outer: &[Name],
) -> Result<ExprId> {
    let bound = bound::bound(&source.text, language, outer);
    let (mut tried, mut refused): (Vec<String>, _) = (Vec::new(), None);
    let (mut furthest, mut own_offset) = ((0, Vec::new()), None);
    for reading in KeywordSet::IN_ORDER {
        let masked = mask::mask(&source.text, language, &bound, reading);
        if tried.contains(&masked) || refused.is_some() && reading != KeywordSet::Plain {
            continue;
        }
        match expected::parse::<_, BookGrammar>(start, &masked, language) {
            Ok(pairs) => match TreeBuilder::new(code, source, language, &bound).root(goal, pairs) {
                Ok(root) => return Ok(root),
                Err(error) => refused = refused.or(Some(error)),
            },
            Err(Stop::Limit(limit)) => return Err(limit.into()),
            Err(Stop::Expected { offset, rules }) if tried.is_empty() || offset > furthest.0 => {
                own_offset.get_or_insert(offset);
                furthest = (offset, rules);
            }
            Err(Stop::Expected { .. }) => {}
        }
        tried.push(masked);
    }
    let foreign = || errors::foreign_form(source, language, &bound, own_offset?);
    Err(refused.or_else(foreign).unwrap_or_else(|| {
        let hint = own_offset.and_then(|offset| errors::foreign_keyword(source, language, offset));
        errors::explain(source, language, furthest.0, &furthest.1).hint(hint)
    }))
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
