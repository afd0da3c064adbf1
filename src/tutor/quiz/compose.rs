//! A question of each kind, from a program, if that makes a good one.

use super::question::{Ask, Expected, Question, QuestionKind};
use super::tidy::distinct;
use crate::runtime::{Scope, Semantics};
use crate::syntax::Language;
use crate::term::{TermOptions, ToTerm};
use crate::text::choice::Choice;
use crate::tutor::generate::{Exp, ExpKind, constant};
use crate::tutor::mistake::{Mistake, PASSING};
use crate::tutor::trial::{Answer, answer, started};
use crate::view::{Doc, notation};

pub fn listing(program: &Exp) -> Vec<Doc> {
    program.lines().iter().map(|line| Doc::plain(line)).collect()
}

/// Asks for the value of `program`.
pub fn number(label: &str, program: &Exp, semantics: Semantics) -> Option<Ask> {
    let Answer::Number(right) = answer(program, semantics) else { return None };
    let trap = |mistake: Mistake| match mistake.answer(program, semantics) {
        Answer::Number(wrong) if wrong != right => Some((mistake, wrong)),
        _ => None,
    };
    let traps = Mistake::all(semantics).into_iter().filter_map(trap).collect();
    Some(Ask {
        label: label.into(),
        semantics,
        key: right.to_string(),
        wanted: Expected::Number(right, traps),
    })
}

fn question(kind: QuestionKind, program: Exp, text: &str, asks: Vec<Ask>) -> Question {
    Question { kind, figure: listing(&program), program, text: text.into(), asks }
}

pub fn value(program: Exp, level: usize, semantics: Semantics) -> Option<Question> {
    let ask = number("", &program, semantics)?;
    let Expected::Number(_, traps) = &ask.wanted else { return None };
    // A good question must expose a misconception, and not only a careless slip.
    let ideas =
        traps.iter().filter(|trap| !matches!(trap.0, Mistake::WrongBranch | Mistake::OperandOrder));
    let wanted =
        if semantics.language.has_forms_of(Language::ExplicitRefs) { 1 } else { level.min(2) };
    let is_good = distinct(ideas.map(|trap| trap.1)) >= wanted;
    let text = match semantics.language.variables_are_cells() {
        true => format!("What is the value of this program in `{}`?", semantics.language),
        false => "What is the value of this program?".into(),
    };
    is_good.then(|| question(QuestionKind::Value, program, &text, vec![ask]))
}

pub fn scopes(semantics: Semantics) -> Vec<Semantics> {
    Scope::ALL.iter().map(|&scope| Semantics { scope, ..semantics }).collect()
}

pub fn scope(program: Exp, semantics: Semantics) -> Option<Question> {
    let ask = |semantics: Semantics| number(semantics.scope.name(), &program, semantics);
    let asks: Vec<_> = scopes(semantics).into_iter().map(ask).collect::<Option<_>>()?;
    // A caller that lacks a variable must not find it in ρ.
    let elsewhere = ExpKind::Let("x").of([constant(1_000), program.clone()]);
    let is_closed = answer(&elsewhere, asks[1].semantics).to_string() == asks[1].key;
    let text = "What is the value of this program under lexical scope, and under dynamic scope?";
    is_closed.then(|| question(QuestionKind::Scope, program, text, asks))
}

pub fn ways(semantics: Semantics) -> Vec<Semantics> {
    PASSING.iter().map(|&language| Semantics { language, ..semantics }).collect()
}

pub fn passing(program: Exp, semantics: Semantics) -> Option<Question> {
    let ask = |semantics: Semantics| number(semantics.language.name(), &program, semantics);
    let asks: Vec<_> = ways(semantics).into_iter().map(ask).collect::<Option<_>>()?;
    let text = "What is the value of this program when operands are passed by value \
                (`implicit-refs`), by reference, by name, and by need?";
    Some(question(QuestionKind::Passing, program, text, asks))
}

pub fn nameless(program: &Exp, semantics: Semantics) -> Option<String> {
    let machine =
        started(&program.to_string(), Semantics { language: Language::Nameless, ..semantics })?;
    Some(notation::source(machine.scene(&TermOptions::default()), machine.root, usize::MAX).text)
}

pub fn translate(program: Exp, semantics: Semantics) -> Option<Question> {
    let key = nameless(&program, semantics)?;
    let has_shadowing = nameless(&Mistake::OldBinding.reading(&program), semantics)? != key;
    let ask = Ask { label: String::new(), semantics, key, wanted: Expected::Nameless };
    let text = "Translate this program into the nameless language, with a lexical address for \
                each variable.";
    has_shadowing.then(|| question(QuestionKind::Translate, program, text, vec![ask]))
}
