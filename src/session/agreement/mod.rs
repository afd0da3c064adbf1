//! Tests that the fast evaluators, wherever they pause, have the state that the rules would have.
//!
//! - `written` collects the programs of the tests, the benchmark and the examples.
//! - `scheme` and `microjava` generate programs.

#![allow(clippy::disallowed_methods, clippy::disallowed_types)]

mod microjava;
mod scheme;
mod written;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestCaseResult, TestRunner};

use super::settings::Settings;
use crate::languages::machine_for;
use crate::machine::Phase;
use crate::runtime::Outcome;
use crate::show::term::{TermBuilder, TermOptions, state};
use crate::show::view::{Inspect, notation};
use crate::support::host::SystemHost;
use crate::syntax::{Goal, Language, clean};

/// A run is compared up to this step, which keeps the benchmark's programs quick.
const LAST_STEP: u64 = 40_000;

/// This many of the nearest pending calls are compared.
const NEAREST_CALLS: usize = 50;

/// Inputs that one machine is given in turn, as at a prompt.
#[derive(Clone, Debug)]
struct Inputs {
    language: Language,
    path: Option<String>,
    texts: Vec<(Goal, String)>,
}

impl Inputs {
    fn one(language: Language, text: String) -> Inputs {
        Inputs {
            language,
            path: None,
            texts: vec![(Goal::Input, text)],
        }
    }
}

/// How the two machines are run.
#[derive(Clone, Debug)]
struct Pace {
    /// The steps between one comparison and the next, used over and over.
    strides: Vec<u64>,
    /// A setting and its value. The fast evaluators treat each representation in its own way.
    setting: (&'static str, &'static str),
}

fn paces() -> impl Strategy<Value = Pace> {
    let stride = prop_oneof![1..12u64, 1..200u64, 1..9_000u64];
    // The default comes twice as often as the others.
    let settings = vec![
        ("env-repr", "ribcage"),
        ("env-repr", "ribcage"),
        ("env-repr", "alist"),
        ("proc-repr", "procedural"),
    ];
    (prop::collection::vec(stride, 30), select(settings))
        .prop_map(|(strides, setting)| Pace { strides, setting })
}

/// `form` with its first part in place of `#1`, its second in place of `#2`, and so on.
fn filled(form: &str, parts: &[String]) -> String {
    let mut text = form.to_owned();
    for (number, part) in (1..).zip(parts) {
        text = text.replace(&format!("#{number}"), part);
    }
    text
}

fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(2026),
        failure_persistence: None,
        max_shrink_iters: 50,
        ..Config::default()
    }
}

fn run_by_the_rules(machine: &mut dyn Inspect, until: u64) -> Outcome<()> {
    while machine.steps() < until && !machine.is_done() {
        machine.fire()?;
        while let Phase::Returning(_) = machine.phase() {
            machine.settle();
        }
    }
    Ok(())
}

fn run_fast(machine: &mut dyn Inspect, until: u64) -> Outcome<()> {
    while machine.steps() < until && !machine.is_done() {
        machine.upkeep(false)?;
        machine.run(until)?;
    }
    Ok(())
}

/// All that a user could see of a paused machine.
fn visible_state(machine: &dyn Inspect) -> String {
    let options = TermOptions::default();
    let built = state(&mut TermBuilder::new(machine.scene(&options)), machine);
    let term = notation::document(machine.scene(&options), &built).text;
    let levels = (0..=machine.depth()).rev().take(NEAREST_CALLS);
    let subjects: Vec<_> = levels.map(|level| machine.subject(Some(level))).collect();
    let steps = machine.steps();
    let rule = machine.rule();
    let span = machine.focus().map(|place| place.span);
    let output = &machine.world().output;
    format!("{steps} {rule:?} {span:?} {subjects:?} {output}\n{term}")
}

/// Runs the forms that both machines have loaded, and compares the machines after each stride.
fn compare_runs(plain: &mut dyn Inspect, fast: &mut dyn Inspect, pace: &Pace) -> TestCaseResult {
    let mut strides = pace.strides.iter().cycle();
    while plain.start().is_some() {
        prop_assert!(fast.start().is_some());
        while !plain.is_done() {
            let until = plain.steps() + strides.next().unwrap();
            let plain_has_failed = run_by_the_rules(plain, until).is_err();
            let fast_has_failed = run_fast(fast, until).is_err();
            prop_assert_eq!(plain_has_failed, fast_has_failed);
            prop_assert_eq!(visible_state(plain), visible_state(fast));
            if plain_has_failed || until > LAST_STEP {
                return Ok(());
            }
        }
    }
    Ok(())
}

fn assert_agreement(inputs: &Inputs, pace: &Pace) -> TestCaseResult {
    let (name, value) = pace.setting;
    let settings = Settings::default()
        .with("lang", &inputs.language.to_string())
        .unwrap();
    let semantics = settings.with(name, value).unwrap().semantics;
    let mut plain = machine_for(semantics);
    let mut fast = machine_for(semantics);
    for (goal, text) in &inputs.texts {
        let source = clean(text, inputs.path.clone(), inputs.language).unwrap();
        for machine in [&mut plain, &mut fast] {
            let loaded = machine.load(&source, *goal, &SystemHost::default());
            prop_assert!(loaded.is_ok(), "{text} does not load: {loaded:?}");
        }
        compare_runs(&mut *plain, &mut *fast, pace)?;
    }
    Ok(())
}

#[test]
fn speed_changes_nothing_in_any_written_program() {
    for inputs in written::programs() {
        let outcome =
            TestRunner::new(seeded(3)).run(&paces(), |pace| assert_agreement(&inputs, &pace));
        assert_eq!(
            outcome.map_err(|error| error.to_string()),
            Ok(()),
            "{inputs:?}"
        );
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn speed_changes_nothing_in_scheme(text in scheme::programs(), pace in paces()) {
        assert_agreement(&Inputs::one(Language::Scheme, text), &pace)?;
    }

    #[test]
    fn speed_changes_nothing_in_microjava(text in microjava::programs(), pace in paces()) {
        assert_agreement(&Inputs::one(Language::MicroJava, text), &pace)?;
    }
}
