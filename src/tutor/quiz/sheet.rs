//! A set of questions as a worksheet, and as rows for tools.

use serde_json::{Map, Value, json};

use super::question::{Ask, Expected, Question};
use super::set::Set;
use crate::show::view::{Blank, Exercise, OutputRecord, Worksheet};
use crate::support::choice::Choice;

pub fn record(set: &Set, question: &Question) -> OutputRecord {
    let answer = match &question.asks[..] {
        [only] => json!(only.key),
        asks => Value::Object(
            asks.iter()
                .map(|ask| (ask.label.clone(), json!(ask.key)))
                .collect::<Map<_, _>>(),
        ),
    };
    let figure: Vec<_> = question.figure.iter().map(|line| &line.text).collect();
    OutputRecord::of([
        ("kind", json!(question.kind.name())),
        (
            "lang",
            json!(question.kind.language(set.semantics.language).name()),
        ),
        ("program", json!(question.program.to_string())),
        ("question", json!(question.text)),
        ("answer", answer),
        ("figure", json!(figure)),
    ])
}

pub fn records(set: &Set) -> impl Iterator<Item = OutputRecord> {
    set.questions.iter().map(|question| record(set, question))
}

pub fn exercise(question: &Question) -> Exercise {
    let blank = |ask: &Ask| Blank {
        label: ask.label.clone(),
        key: ask.key.clone(),
        lines: match ask.wanted {
            Expected::Number(..) | Expected::OtherValue => 0,
            Expected::Environment(..) | Expected::Type(_) => 1,
            Expected::Nameless => 3,
            Expected::Tree(_) | Expected::Cps(_) => 6,
        },
    };
    Exercise {
        text: question.text.clone(),
        figure: question.figure.clone(),
        blanks: question.asks.iter().map(blank).collect(),
    }
}

pub fn sheet(set: &Set, has_key: bool) -> Worksheet {
    let language = set.semantics.language;
    let order = &set.order;
    Worksheet {
        title: format!("Practice in {}", language.name().to_uppercase()),
        subtitle: match order.program {
            Some(_) => "on one program".into(),
            None => format!("level {}, seed {}", order.level, order.seed),
        },
        exercises: set.questions.iter().map(exercise).collect(),
        has_key,
    }
}
