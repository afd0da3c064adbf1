//! How a program of a teacher's language can be made simpler.

use super::model::{LanguageModel, Sort};
use super::phrase::{Phrase, PhraseKind};
use crate::tutor::audit::shrink::Simplify;

/// A literal that is no number may become one of this many of its class, and weighs this much for
/// each of its bytes.
const OTHER_LITERALS: usize = 3;
const WEIGHT_PER_BYTE: i64 = 10;

impl Simplify for LanguageModel {
    type Kind = PhraseKind;

    fn replacements(&self, phrase: &Phrase) -> Vec<Phrase> {
        if phrase.is_expression() {
            simpler_expressions(phrase, self)
        } else {
            smaller_literals(phrase, self)
        }
    }

    fn weight(&self, program: &Phrase) -> (usize, i64) {
        let mut tokens = 0;
        let mut constants = 0;
        for part in program.all() {
            match part.kind {
                PhraseKind::Keyword(_) | PhraseKind::Name(_) => tokens += 1,
                PhraseKind::Literal(_, text) => {
                    tokens += 1;
                    constants += weight_of_literal(text);
                }
                _ => {}
            }
        }
        (tokens, constants)
    }

    fn has_optional_parts(&self, phrase: &Phrase) -> bool {
        matches!(phrase.kind, PhraseKind::Repetition(_))
    }

    /// A size and an index, or two keys, often have to shrink together.
    fn joint_changes(&self, program: &Phrase) -> Vec<Phrase> {
        let mut all = Vec::new();
        for part in program.all() {
            for smaller in smaller_literals(part, self) {
                all.push(program.replaced(part, &smaller));
            }
        }
        all.push(program.mapped(&|part| one_nearer_to_zero(&part, self).unwrap_or(part)));
        all
    }
}

/// The numbers weigh in the order 0, 1, -1, 2, -2 and so on.
fn weight_of_literal(text: &str) -> i64 {
    match text.parse::<i32>() {
        Ok(number) => 2 * i64::from(number).abs() + i64::from(number < 0),
        Err(_) => WEIGHT_PER_BYTE * text.len() as i64,
    }
}

fn one_nearer_to_zero(phrase: &Phrase, model: &LanguageModel) -> Option<Phrase> {
    let PhraseKind::Literal(class, text) = phrase.kind else {
        return None;
    };
    let number: i32 = text.parse().ok()?;
    let tokens = &model.basics.tokens;
    tokens
        .is_number(class)
        .then(|| tokens.number(class, number - number.signum()))
}

fn smaller_literals(phrase: &Phrase, model: &LanguageModel) -> Vec<Phrase> {
    let PhraseKind::Literal(class, _) = phrase.kind else {
        return Vec::new();
    };
    let tokens = &model.basics.tokens;
    if let Some(nearer) = one_nearer_to_zero(phrase, model) {
        let [zero, one, two] = [0, 1, 2].map(|number| tokens.number(class, number));
        return vec![zero, one, two, nearer];
    }
    let others = tokens.literals(class).iter().take(OTHER_LITERALS);
    others.map(|other| tokens.token(class, other)).collect()
}

/// An expression may become one of its parts, a small number, or the simplest value of its sort.
fn simpler_expressions(exp: &Phrase, model: &LanguageModel) -> Vec<Phrase> {
    let basics = &model.basics;
    let slots = exp.slots();
    let mut all: Vec<_> = exp
        .all()
        .into_iter()
        .skip(1)
        .filter(|part| part.is_expression())
        .cloned()
        .collect();
    all.extend([0, 1, 2, -1].map(|number| basics.number(number)));
    match model.result_of(exp.operation()) {
        Some(Sort::Bool) => all.extend(model.truths.iter().flatten().cloned()),
        Some(Sort::Made(origin)) => all.extend(model.origins[origin].samples.first().cloned()),
        _ => {}
    }
    if let Some((name, value, body)) = basics.as_let(exp) {
        all.push(body.replaced(&basics.variable(name), value));
    }
    // The first operand of `begin a; b end` is in no round, so the others move up to take its place.
    let repetition = exp
        .parts
        .iter()
        .position(|part| matches!(part.kind, PhraseKind::Repetition(_)));
    if let Some(position) = repetition
        && let [round, rest @ ..] = &exp.parts[position].parts[..]
        && slots.iter().all(|slot| slot.is_expression())
    {
        let shorter = exp.with_part(position, exp.parts[position].kind.of(rest.iter().cloned()));
        all.push(
            shorter.filled(
                slots
                    .iter()
                    .skip(round.slots().len())
                    .map(|&slot| slot.clone()),
            ),
        );
    }
    all
}
