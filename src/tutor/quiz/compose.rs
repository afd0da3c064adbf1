//! A question of each kind, from a program, if that makes a good one.

use std::fmt::Display;

use super::program::QuizProgram;
use super::question::{Ask, Expected, Question, QuestionKind};
use super::tidy::distinct;
use crate::machine::{Machine, Phase, SLICE};
use crate::runtime::{Fault, Scope, Semantics};
use crate::show::term::{TermOptions, ToTerm};
use crate::show::view::notation;
use crate::support::choice::Choice;
use crate::syntax::Language;
use crate::tutor::mistake::{Mistake, PASSING};
use crate::tutor::trial::{Answer, answer, started};

/// The steps that the program of a teacher's own question may take.
const GIVEN_STEPS: u64 = 10_000_000;

/// Asks for the value of `program`.
pub fn ask_value(label: &str, program: &QuizProgram, semantics: Semantics) -> Option<Ask> {
    let ask = |key, wanted| Ask {
        label: label.into(),
        semantics,
        key,
        wanted,
    };
    let right = if let Answer::Number(right) = answer(program, semantics) {
        right
    } else if program.is_given {
        // A teacher's program may run for longer, and may have any value.
        let key = written_value(program, semantics)?;
        let Ok(right) = key.parse() else {
            return Some(ask(key, Expected::OtherValue));
        };
        right
    } else {
        return None;
    };
    let mut traps = Vec::new();
    if let Some(tree) = &program.tree {
        for mistake in Mistake::all(semantics) {
            if let Answer::Number(wrong) = mistake.answer(tree, semantics)
                && wrong != right
            {
                traps.push((mistake, wrong));
            }
        }
    }
    Some(ask(right.to_string(), Expected::Number(right, traps)))
}

/// The value as the prompt prints it, or `error`. `None` if the run does not end.
fn written_value(program: &QuizProgram, semantics: Semantics) -> Option<String> {
    let Some(mut machine) = started(&program.text, semantics) else {
        return Some("error".into());
    };
    machine.world_mut().effort_left = GIVEN_STEPS;
    while machine.steps() < GIVEN_STEPS && machine.world().effort_left > 0 {
        machine.upkeep(false).ok()?;
        if let Err(fault) = machine.run(machine.steps() + SLICE) {
            return if let Fault::Limit(_) = *fault {
                None
            } else {
                Some("error".into())
            };
        }
        if let Phase::Done(value) = machine.phase() {
            return notation::result(&machine, value, &TermOptions::default()).ok()?;
        }
    }
    None
}

pub fn value(program: QuizProgram, level: usize, semantics: Semantics) -> Option<Question> {
    let ask = ask_value("", &program, semantics)?;
    let traps = if let Expected::Number(_, traps) = &ask.wanted {
        &traps[..]
    } else {
        &[]
    };
    // A good question must expose a misconception, and not only a careless slip.
    let ideas = traps
        .iter()
        .filter(|(mistake, _)| !matches!(mistake, Mistake::WrongBranch | Mistake::OperandOrder));
    let wanted = if semantics.language.has_forms_of(Language::ExplicitRefs) {
        1
    } else {
        level.min(2)
    };
    let is_good = program.is_given || distinct(ideas.map(|&(_, answer)| answer)) >= wanted;
    let text = if semantics.language.variables_are_cells() {
        format!(
            "What is the value of this program in `{}`?",
            semantics.language
        )
    } else {
        "What is the value of this program?".into()
    };
    is_good.then(|| Question::new(QuestionKind::Value, program, &text, vec![ask]))
}

pub fn scopes(semantics: Semantics) -> Vec<Semantics> {
    Scope::ALL
        .iter()
        .map(|&scope| Semantics { scope, ..semantics })
        .collect()
}

pub fn scope(program: QuizProgram, semantics: Semantics) -> Option<Question> {
    let ask = |semantics: Semantics| ask_value(semantics.scope.name(), &program, semantics);
    let asks: Vec<_> = scopes(semantics)
        .into_iter()
        .map(ask)
        .collect::<Option<_>>()?;
    // The answer under dynamic scope must not depend on ρ, so it is tried with another `x`.
    let dynamic = &asks[1];
    let elsewhere = format!("let x = 1000 in {program}");
    let is_closed =
        program.is_given || answer(&elsewhere, dynamic.semantics).to_string() == dynamic.key;
    let text = "What is the value of this program under lexical scope, and under dynamic scope?";
    is_closed.then(|| Question::new(QuestionKind::Scope, program, text, asks))
}

pub fn ways(semantics: Semantics) -> Vec<Semantics> {
    PASSING
        .iter()
        .map(|&language| Semantics {
            language,
            ..semantics
        })
        .collect()
}

pub fn passing(program: QuizProgram, semantics: Semantics) -> Option<Question> {
    let ask = |semantics: Semantics| ask_value(semantics.language.name(), &program, semantics);
    let asks: Vec<_> = ways(semantics)
        .into_iter()
        .map(ask)
        .collect::<Option<_>>()?;
    let text = "What is the value of this program when operands are passed by value \
                (`implicit-refs`), by reference, by name, and by need?";
    Some(Question::new(QuestionKind::Passing, program, text, asks))
}

pub fn nameless(program: &impl Display, semantics: Semantics) -> Option<String> {
    let machine = started(
        &program.to_string(),
        Semantics {
            language: Language::Nameless,
            ..semantics
        },
    )?;
    Some(
        notation::source(
            machine.scene(&TermOptions::default()),
            machine.root,
            usize::MAX,
        )
        .text,
    )
}

pub fn translate(program: QuizProgram, semantics: Semantics) -> Option<Question> {
    let key = nameless(&program, semantics)?;
    let is_good = program.is_given
        || nameless(
            &Mistake::OldBinding.reading(program.tree.as_ref()?),
            semantics,
        )? != key;
    let ask = Ask {
        label: String::new(),
        semantics,
        key,
        wanted: Expected::Nameless,
    };
    let text = "Translate this program into the nameless language, with a lexical address for \
                each variable.";
    is_good.then(|| Question::new(QuestionKind::Translate, program, text, vec![ask]))
}

pub fn ast(program: QuizProgram, semantics: Semantics) -> Option<Question> {
    let tree = program.constructors(semantics)?;
    let ask = Ask {
        label: String::new(),
        semantics,
        key: tree.to_string(),
        wanted: Expected::Tree(tree),
    };
    let text = "Write the abstract syntax tree of this program, with the book's constructors.";
    Some(Question::new(QuestionKind::Ast, program, text, vec![ask]))
}
