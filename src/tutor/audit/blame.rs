//! Decides which form of a failing program is the broken one, from all the programs that were tried.

use std::collections::{BTreeMap, BTreeSet};

use super::standard::FormUse;

/// The forms of a program, and whether the interpreter got it wrong.
pub type Evidence<'a> = (&'a [FormUse], bool);

/// A form that is broken. If that shows only under some condition, it still serves to try the others.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Culprit {
    pub form: &'static str,
    condition: Condition,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Condition {
    Always,
    /// The operand at this position is this constant.
    Constant(usize, &'static str),
    /// The program has this other form too, which makes the values that it fails on.
    Beside(&'static str),
}

impl Culprit {
    /// Whether the condition holds of a program that has the form. `None` if that cannot be told.
    fn applies_to(self, uses: &[FormUse]) -> Option<bool> {
        match self.condition {
            Condition::Always => Some(true),
            Condition::Beside(other) => Some(has(uses, other)),
            Condition::Constant(operand, constant) => {
                let own = || {
                    uses.iter().filter(|it| it.form == self.form).map(|it| constant_at(it, operand))
                };
                let holds = own().any(|it| it == Some(constant));
                (holds || own().all(|it| it.is_some())).then_some(holds)
            }
        }
    }

    /// Whether it is likely to fail outside its condition too.
    fn is_vague(self) -> bool {
        !matches!(self.condition, Condition::Constant(..))
    }

    /// Whether it may be the reason that a program with these forms fails.
    pub fn may_explain(self, uses: &[FormUse]) -> bool {
        has(uses, self.form) && self.applies_to(uses) != Some(false)
    }

    /// How much more often the form fails under the condition than otherwise, if that is far more.
    fn contrast(self, evidence: &[Evidence]) -> Option<f64> {
        // The programs that were tried and those that failed, without the condition and under it.
        let mut counts = [(0.0, 0.0); 2];
        for &(uses, has_failed) in evidence {
            if let Some(applies) = self.applies_to(uses) {
                let (tried, failed) = &mut counts[usize::from(applies)];
                (*tried, *failed) = (*tried + 1.0, *failed + f64::from(u8::from(has_failed)));
            }
        }
        let [otherwise, under] =
            counts.map(|(tried, failed)| (tried >= 3.0).then_some(failed / tried));
        (under? >= 0.15 && under? >= 2.0 * otherwise?).then_some(under? - otherwise?)
    }
}

fn has(uses: &[FormUse], form: &str) -> bool {
    uses.iter().any(|used| used.form == form)
}

fn constant_at(used: &FormUse, operand: usize) -> Option<&'static str> {
    used.constants.get(operand).copied().flatten()
}

/// Each form of a program, by itself and with each constant that it is given.
fn suspects(uses: &[FormUse]) -> Vec<Culprit> {
    let mut all = Vec::new();
    for used @ &FormUse { form, .. } in uses {
        let constants = (0..used.constants.len())
            .filter_map(|at| Some(Condition::Constant(at, constant_at(used, at)?)));
        all.extend(
            [Condition::Always]
                .into_iter()
                .chain(constants)
                .map(|condition| Culprit { form, condition }),
        );
    }
    all
}

/// The culprit among `uses`, from `evidence` that has the shortest programs first.
/// It takes stronger evidence to pass over one that is `known` already.
pub fn culprit(uses: &[FormUse], evidence: &[Evidence], known: &[Culprit]) -> Option<Culprit> {
    let chances = chances_of_failing(evidence);
    let blames = |form| known.iter().filter(|culprit| culprit.form == form).count();
    let suspicion = |it: &Culprit| match chances.get(it).copied().unwrap_or(0.0) {
        chance if known.iter().any(|other| other.form == it.form && other.is_vague()) => {
            0.3 + chance
        }
        chance if blames(it.form) > 0 => 3.0 * chance,
        chance => chance,
    };
    let likeliest =
        suspects(uses).into_iter().rev().max_by(|a, b| suspicion(a).total_cmp(&suspicion(b)))?;
    let form = wholly_broken(uses, evidence).unwrap_or(likeliest.form);
    let always = Culprit { form, condition: Condition::Always };
    if blames(form) >= 2 {
        return Some(always);
    }
    // A program that may well fail for another reason says little about this form.
    let is_other = |it: &Culprit| it.form != form && chances.get(it) > Some(&0.25);
    let mut evidence = evidence.to_vec();
    evidence.retain(|it| has(it.0, form) && !suspects(it.0).iter().any(is_other));
    let narrower = suspects(uses).into_iter().filter_map(|it| match it.condition {
        Condition::Always if it.form != form => {
            Some(Culprit { form, condition: Condition::Beside(it.form) })
        }
        Condition::Constant(..) if it.form == form => Some(it),
        _ => None,
    });
    let best = narrower
        .filter_map(|it| Some((it.contrast(&evidence)?, it)))
        .max_by(|a, b| a.0.total_cmp(&b.0));
    Some(best.map_or(always, |best| best.1))
}

/// A form that fails in its shortest program and in nearly all others. When the maker of a value is
/// broken, so seem all the forms that take the value, and the maker is in the most failures.
fn wholly_broken(uses: &[FormUse], evidence: &[Evidence]) -> Option<&'static str> {
    let failures = |form: &&str| {
        let own: Vec<_> = evidence.iter().filter(|it| has(it.0, form)).collect();
        let failed = own.iter().filter(|it| it.1).count();
        (own.first()?.1 && 10 * failed >= 7 * own.len()).then_some(failed)
    };
    uses.iter()
        .rev()
        .map(|used| used.form)
        .filter(|form| failures(form).is_some())
        .max_by_key(failures)
}

/// For each suspect, the chance that it makes a program fail. This is the noisy-or model, fitted by
/// expectation maximization: each failure is shared among the program's suspects, in proportion to
/// their chances so far. A form that only fails beside a broken one ends with a chance near 0.
fn chances_of_failing(evidence: &[Evidence]) -> BTreeMap<Culprit, f64> {
    // A constant is a suspect only if most of its programs fail.
    let mut balances = BTreeMap::new();
    for &(uses, has_failed) in evidence {
        for suspect in suspects(uses) {
            *balances.entry(suspect).or_insert(-3) += if has_failed { 1 } else { -2 };
        }
    }
    let is_plausible = |it: &Culprit| it.condition == Condition::Always || balances[it] > 0;
    let (mut positions, mut appearances, mut failures) = (BTreeMap::new(), Vec::new(), Vec::new());
    for &(uses, has_failed) in evidence {
        let mut own = Vec::new();
        for suspect in suspects(uses).into_iter().filter(is_plausible).collect::<BTreeSet<_>>() {
            let position = *positions.entry(suspect).or_insert(appearances.len());
            // A few imagined successes keep a rare constant from being blamed by chance.
            appearances.extend((position == appearances.len()).then_some(3.0));
            appearances[position] += 1.0;
            own.push(position);
        }
        failures.extend(has_failed.then_some(own));
    }
    let mut chances = vec![0.1; appearances.len()];
    for _ in 0..60 {
        let mut shares = vec![0.0; chances.len()];
        for own in &failures {
            let any = 1.0 - own.iter().map(|&suspect| 1.0 - chances[suspect]).product::<f64>();
            own.iter().for_each(|&suspect| shares[suspect] += chances[suspect] / any);
        }
        chances = shares.iter().zip(&appearances).map(|(share, count)| share / count).collect();
    }
    positions.into_iter().map(|(suspect, position)| (suspect, chances[position])).collect()
}
