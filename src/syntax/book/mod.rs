//! The parser for the book's languages.
//!
//! - `grammar` is what pest makes of `grammar.pest`, and `build` turns its result into the tree.
//! - `words` knows which words mean something in each language.
//! - `bound` finds the keywords that a program uses as names, and `mask` hides them from pest.
//! - `errors` says what is wrong when the grammar does not match.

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
use super::{Goal, Language, ProgramShape, tail};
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
    if language.is_in_tail_form() {
        tail::check_tail_form(code, root)?;
    }
    Ok(root)
}

/// Does what [`parse`] does, but a program of `cps-out` need not be in tail form.
pub fn parse_in_any_form(
    code: &mut Code,
    source: &Rc<Source>,
    language: Language,
    goal: Goal,
    outer: &[Name],
) -> Result<ExprId> {
    code.open(source);
    let earlier_classes = code.classes.declared().len();
    let mut root = read(
        code,
        source,
        language,
        goal,
        start_rule(language, goal),
        outer,
    );
    // At the prompt, a language of statements also takes an expression.
    let is_at_prompt = matches!(goal, Goal::Input | Goal::Aside);
    if root.is_err() && language.has_statements() && is_at_prompt {
        root = match read(code, source, language, goal, Rule::program, outer) {
            Err(error) if error.failure != Failure::Unfinished => root,
            expression => expression,
        };
    }
    let root = root?;
    find_empty_lists(code, root, &source.text, outer);
    if language.is_cps() {
        tail::check_forms(code, root, language)?;
    }
    for position in earlier_classes..code.classes.declared().len() {
        // The class `object` comes before those that are declared.
        let class = ClassId(position as u32 + 1);
        for (_, method) in code.classes[class].methods.clone() {
            let place = code.place(method);
            if place.text().contains("emptylist") {
                find_empty_lists(code, method, place.text(), &code.classes.field_names(class));
            }
        }
    }
    Ok(root)
}

/// The rule of `grammar.pest` that the whole text must match.
fn start_rule(language: Language, goal: Goal) -> Rule {
    match goal {
        Goal::Let => Rule::prompt_let,
        Goal::Letrec => Rule::prompt_letrec,
        Goal::Program | Goal::Input | Goal::Aside => match language.row().program {
            // A class is parsed even where it is not allowed, so that the error can name it.
            ProgramShape::Expression | ProgramShape::Classes => Rule::program,
            ProgramShape::Statement => Rule::statement_program,
            ProgramShape::Modules => Rule::module_program,
            ProgramShape::TypedClasses => Rule::typed_program,
        },
    }
}

/// Parses with each set of keywords in turn, until one succeeds.
fn read(
    code: &mut Code,
    source: &Rc<Source>,
    language: Language,
    goal: Goal,
    start: Rule,
    outer: &[Name],
) -> Result<ExprId> {
    let bound = bound::bound(&source.text, language, outer);
    let mut tried: Vec<String> = Vec::new();
    // The first error for a text that matched the grammar, but has a form that is not allowed.
    let mut refused = None;
    // Where the first attempt that did not match stopped, and where the best one did.
    let mut first_stop = None;
    let mut furthest_stop = 0;
    let mut expected_there = Vec::new();
    for set in KeywordSet::IN_ORDER {
        if refused.is_some() && set != KeywordSet::Plain {
            continue;
        }
        let masked = mask::mask(&source.text, language, &bound, set);
        if tried.contains(&masked) {
            continue;
        }
        match expected::parse::<_, BookGrammar>(start, &masked, language) {
            Ok(pairs) => match TreeBuilder::new(code, source, language, &bound).root(goal, pairs) {
                Ok(root) => return Ok(root),
                Err(error) => refused = refused.or(Some(error)),
            },
            Err(Stop::Limit(limit)) => return Err(limit.into()),
            Err(Stop::Expected { offset, rules }) => {
                if tried.is_empty() || offset > furthest_stop {
                    first_stop.get_or_insert(offset);
                    furthest_stop = offset;
                    expected_there = rules;
                }
            }
        }
        tried.push(masked);
    }
    if let Some(error) = refused {
        return Err(error);
    }
    if let Some(offset) = first_stop
        && let Some(error) = errors::foreign_form(source, language, &bound, offset)
    {
        return Err(error);
    }
    let hint = first_stop.and_then(|offset| errors::foreign_keyword(source, language, offset));
    Err(errors::explain(source, language, furthest_stop, &expected_there).hint(hint))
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
