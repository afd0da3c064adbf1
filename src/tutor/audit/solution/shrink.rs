//! The programs that are a little simpler than a given one.

use std::collections::HashSet;

use super::model::{LanguageModel, Sort};
use super::phrase::{Phrase, PhraseKind};

/// Simplest first.
pub fn simpler(program: &Phrase, model: &LanguageModel) -> Vec<Phrase> {
    let (limit, mut seen) = (weight(program), HashSet::new());
    let mut all = changes(program, model);
    // A size and an index, or two keys, often have to shrink together.
    for part in
        program.all().into_iter().filter(|part| matches!(part.kind, PhraseKind::Literal(..)))
    {
        all.extend(smaller_literals(part, model).iter().map(|other| program.replaced(part, other)));
    }
    all.push(
        program.mapped(&|part| smaller_literals(&part, model).into_iter().nth(3).unwrap_or(part)),
    );
    let mut weighed: Vec<_> = all.into_iter().map(|other| (weight(&other), other)).collect();
    weighed.retain(|(weight, other)| *weight < limit && seen.insert(other.clone()));
    weighed.sort_by_key(|other| other.0);
    weighed.into_iter().map(|other| other.1).collect()
}

/// How many tokens it has, and then how large its constants are.
fn weight(phrase: &Phrase) -> (usize, u64) {
    match phrase.kind {
        PhraseKind::Keyword(_) | PhraseKind::Name(_) => (1, 0),
        PhraseKind::Literal(_, text) => {
            let size =
                text.parse::<i32>().map(|it| 2 * u64::from(it.unsigned_abs()) + u64::from(it < 0));
            (1, size.unwrap_or(10 * text.len() as u64))
        }
        _ => phrase.parts.iter().map(weight).fold((0, 0), |a, b| (a.0 + b.0, a.1 + b.1)),
    }
}

/// `phrase` with one change somewhere in it.
fn changes(phrase: &Phrase, model: &LanguageModel) -> Vec<Phrase> {
    let mut all = smaller_literals(phrase, model);
    if phrase.is_expression() {
        all.extend(replacements(phrase, model));
    }
    for (position, part) in phrase.parts.iter().enumerate() {
        if let PhraseKind::Repetition(_) = phrase.kind {
            let others = phrase.parts.iter().enumerate().filter(|other| other.0 != position);
            all.push(phrase.kind.of(others.map(|other| other.1.clone())));
        }
        all.extend(changes(part, model).into_iter().map(|new| phrase.with_part(position, new)));
    }
    all
}

/// The last is the number that is one nearer to 0.
fn smaller_literals(phrase: &Phrase, model: &LanguageModel) -> Vec<Phrase> {
    let (PhraseKind::Literal(class, text), tokens) = (phrase.kind, &model.basics.tokens) else {
        return Vec::new();
    };
    match text.parse::<i32>() {
        Ok(number) if tokens.is_number(class) => {
            [0, 1, 2, number - number.signum()].map(|other| tokens.number(class, other)).into()
        }
        _ => {
            tokens.literals(class).iter().take(3).map(|other| tokens.token(class, other)).collect()
        }
    }
}

fn replacements(exp: &Phrase, model: &LanguageModel) -> Vec<Phrase> {
    let (basics, slots) = (&model.basics, exp.slots());
    let mut all: Vec<_> =
        exp.all().into_iter().skip(1).filter(|it| it.is_expression()).cloned().collect();
    all.extend([0, 1, 2, -1].map(|number| basics.number(number)));
    let results = model.signatures.iter().filter(|it| it.operation() == exp.operation());
    match results.filter_map(|it| it.result).next() {
        Some(Sort::Bool) => all.extend(model.truths.iter().flatten().cloned()),
        Some(Sort::Made(origin)) => all.extend(model.origins[origin].samples.first().cloned()),
        _ => {}
    }
    if let Some((name, value, body)) = basics.as_let(exp) {
        all.push(body.replaced(&basics.variable(name), value));
    }
    // The first operand of `begin a; b end` is in no round, so the others move up to take its place.
    let repetition =
        exp.parts.iter().position(|part| matches!(part.kind, PhraseKind::Repetition(_)));
    if let Some(position) = repetition
        && let [round, rest @ ..] = &exp.parts[position].parts[..]
        && slots.iter().all(|slot| slot.is_expression())
    {
        let shorter = exp.with_part(position, exp.parts[position].kind.of(rest.iter().cloned()));
        all.push(shorter.filled(slots.iter().skip(round.slots().len()).map(|&slot| slot.clone())));
    }
    all
}
