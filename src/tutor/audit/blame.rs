//! Decides which form of a failing program is the broken one, from all the programs that were tried.

use std::collections::{BTreeMap, BTreeSet};

use super::standard::FormUse;

/// A program that was tried.
#[derive(Clone, Copy)]
pub struct Evidence<'a> {
    pub uses: &'a [FormUse],
    pub has_failed: bool,
}

/// A rate of failure is trusted only if it comes from this many programs.
const FEWEST_PROGRAMS: f64 = 3.0;

/// A condition matters if at least this share of its programs fail, and they fail this many times
/// as often as the others.
const LEAST_RATE: f64 = 0.15;
const LEAST_RATIO: f64 = 2.0;

/// A form that is known to be broken is likely to be the cause again. Its chance is raised by the
/// first of these if its condition was vague, and multiplied by the second if that was a constant.
const BONUS_IF_VAGUE: f64 = 0.3;
const FACTOR_IF_BLAMED: f64 = 3.0;

/// A form that has been blamed under this many conditions is taken to be broken under all.
const MOST_CONDITIONS: usize = 2;

/// A suspect with a higher chance than this may well be why a program fails.
const LIKELY: f64 = 0.25;

/// A form is wholly broken if this many tenths of its programs fail.
const TENTHS_FAILING: usize = 7;

/// Each suspect is imagined to have had this many successes, so that a rare constant is not blamed
/// by chance.
const IMAGINED_SUCCESSES: i32 = 3;

/// The fitting starts with this chance for every suspect, and has settled after this many rounds.
const FIRST_CHANCE: f64 = 0.1;
const ROUNDS: usize = 60;

/// A form that is broken. If that shows only under some condition, it still serves to try the others.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Culprit {
    pub form: &'static str,
    condition: Condition,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Condition {
    Always,
    /// The operand at this position is this constant, as when only `op(x, y, 3)` is wrong.
    Constant(usize, &'static str),
    /// The program has this other form too, which makes the values that it fails on.
    Beside(&'static str),
}

impl Culprit {
    /// Whether the condition holds of a program that has the form. `None` if that cannot be told,
    /// because the operand is not a constant there.
    fn applies_to(self, uses: &[FormUse]) -> Option<bool> {
        match self.condition {
            Condition::Always => Some(true),
            Condition::Beside(other) => Some(has(uses, other)),
            Condition::Constant(operand, constant) => {
                let own = uses.iter().filter(|used| used.form == self.form);
                let constants: Vec<_> = own.map(|used| constant_at(used, operand)).collect();
                if constants.contains(&Some(constant)) {
                    Some(true)
                } else if constants.contains(&None) {
                    None
                } else {
                    Some(false)
                }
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

    /// The share of programs that fail, among those to which the condition does or does not apply.
    fn rate_of_failure(self, evidence: &[Evidence], applies: bool) -> Option<f64> {
        let mut tried = 0.0;
        let mut failed = 0.0;
        for program in evidence
            .iter()
            .filter(|program| self.applies_to(program.uses) == Some(applies))
        {
            tried += 1.0;
            if program.has_failed {
                failed += 1.0;
            }
        }
        (tried >= FEWEST_PROGRAMS).then_some(failed / tried)
    }

    /// How much more often the form fails under the condition than otherwise, if that is far more.
    fn contrast(self, evidence: &[Evidence]) -> Option<f64> {
        let under = self.rate_of_failure(evidence, true)?;
        let otherwise = self.rate_of_failure(evidence, false)?;
        (under >= LEAST_RATE && under >= LEAST_RATIO * otherwise).then_some(under - otherwise)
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
    for used in uses {
        all.push(Culprit {
            form: used.form,
            condition: Condition::Always,
        });
        for (operand, &constant) in used.constants.iter().enumerate() {
            if let Some(constant) = constant {
                all.push(Culprit {
                    form: used.form,
                    condition: Condition::Constant(operand, constant),
                });
            }
        }
    }
    all
}

/// The culprit among `uses`, from `evidence` that has the shortest programs first.
/// It takes stronger evidence to pass over one that is `known` already.
pub fn culprit(uses: &[FormUse], evidence: &[Evidence], known: &[Culprit]) -> Option<Culprit> {
    let chances = chances_of_failing(evidence);
    let blames_of = |form| known.iter().filter(move |culprit| culprit.form == form);
    let suspicion = |suspect: &Culprit| {
        let chance = chances.get(suspect).copied().unwrap_or(0.0);
        if blames_of(suspect.form).any(|earlier| earlier.is_vague()) {
            BONUS_IF_VAGUE + chance
        } else if blames_of(suspect.form).count() > 0 {
            FACTOR_IF_BLAMED * chance
        } else {
            chance
        }
    };
    // Of two that are equally likely, the one that is written first is taken.
    let likeliest = suspects(uses)
        .into_iter()
        .rev()
        .max_by(|a, b| suspicion(a).total_cmp(&suspicion(b)))?;
    let form = wholly_broken(uses, evidence).unwrap_or(likeliest.form);
    if blames_of(form).count() >= MOST_CONDITIONS {
        return Some(Culprit {
            form,
            condition: Condition::Always,
        });
    }
    // A program that may well fail for another reason says little about this form.
    let is_other_cause =
        |suspect: &Culprit| suspect.form != form && chances.get(suspect) > Some(&LIKELY);
    let mut evidence = evidence.to_vec();
    evidence.retain(|program| {
        has(program.uses, form) && !suspects(program.uses).iter().any(is_other_cause)
    });
    Some(Culprit {
        form,
        condition: best_condition(form, uses, &evidence),
    })
}

/// The condition, of those that a program with these `uses` meets, under which `form` fails most.
fn best_condition(form: &'static str, uses: &[FormUse], evidence: &[Evidence]) -> Condition {
    let mut best = Condition::Always;
    let mut best_contrast = f64::NEG_INFINITY;
    for suspect in suspects(uses) {
        let condition = match suspect.condition {
            Condition::Always if suspect.form != form => Condition::Beside(suspect.form),
            Condition::Constant(..) if suspect.form == form => suspect.condition,
            _ => continue,
        };
        if let Some(contrast) = (Culprit { form, condition }).contrast(evidence)
            && contrast >= best_contrast
        {
            best = condition;
            best_contrast = contrast;
        }
    }
    best
}

/// A form that fails in its shortest program and in nearly all others. When the maker of a value is
/// broken, so seem all the forms that take the value, and the maker is in the most failures.
fn wholly_broken(uses: &[FormUse], evidence: &[Evidence]) -> Option<&'static str> {
    let mut worst = None;
    let mut most_failures = 0;
    for used in uses {
        let own: Vec<_> = evidence
            .iter()
            .filter(|program| has(program.uses, used.form))
            .collect();
        let failures = own.iter().filter(|program| program.has_failed).count();
        let fails_at_once = own.first().is_some_and(|shortest| shortest.has_failed);
        if fails_at_once && 10 * failures >= TENTHS_FAILING * own.len() && failures > most_failures
        {
            worst = Some(used.form);
            most_failures = failures;
        }
    }
    worst
}

/// The suspects that are worth fitting: every form, and each constant with which a form fails more
/// than twice as often as it succeeds.
fn plausible_suspects(evidence: &[Evidence]) -> BTreeSet<Culprit> {
    let mut balances = BTreeMap::new();
    for program in evidence {
        for suspect in suspects(program.uses) {
            let balance = balances.entry(suspect).or_insert(-IMAGINED_SUCCESSES);
            *balance += if program.has_failed { 1 } else { -2 };
        }
    }
    balances.retain(|suspect, balance| suspect.condition == Condition::Always || *balance > 0);
    balances.into_keys().collect()
}

/// For each suspect, the chance that it makes a program fail. This is the noisy-or model, fitted by
/// expectation maximization: each failure is shared among the program's suspects, in proportion to
/// their chances so far. A form that only fails beside a broken one ends with a chance near 0.
fn chances_of_failing(evidence: &[Evidence]) -> BTreeMap<Culprit, f64> {
    // From here on, a suspect is known by its position in this sorted list.
    let plausible = Vec::from_iter(plausible_suspects(evidence));
    let mut appearances = vec![f64::from(IMAGINED_SUCCESSES); plausible.len()];
    let mut failures = Vec::new();
    for program in evidence {
        let all = suspects(program.uses);
        let own: BTreeSet<_> = all
            .iter()
            .filter_map(|suspect| plausible.binary_search(suspect).ok())
            .collect();
        for &suspect in &own {
            appearances[suspect] += 1.0;
        }
        if program.has_failed {
            failures.push(Vec::from_iter(own));
        }
    }
    let mut chances = vec![FIRST_CHANCE; plausible.len()];
    for _ in 0..ROUNDS {
        let mut shares = vec![0.0; chances.len()];
        for own in &failures {
            let none_fails: f64 = own.iter().map(|&suspect| 1.0 - chances[suspect]).product();
            for &suspect in own {
                shares[suspect] += chances[suspect] / (1.0 - none_fails);
            }
        }
        chances = shares
            .iter()
            .zip(&appearances)
            .map(|(share, count)| share / count)
            .collect();
    }
    plausible.into_iter().zip(chances).collect()
}
