//! Tests that the fast evaluator, wherever it pauses, has the state that the rules would have.

#![allow(clippy::disallowed_methods, clippy::disallowed_types)]

use std::fs;
use std::path::Path;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

use super::examples::EXAMPLES;
use super::settings::Settings;
use crate::languages::machine_for;
use crate::machine::Phase;
use crate::runtime::Outcome;
use crate::show::term::{TermBuilder, TermOptions, state};
use crate::show::view::{Inspect, notation};
use crate::support::host::MemoryHost;
use crate::syntax::{Goal, Language, clean};

/// The tests' programs and each example's inputs, with the name of their language.
fn programs() -> Vec<(String, Option<String>, Vec<String>)> {
    let mut programs = Vec::new();
    let within = |folder| Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).read_dir().unwrap();
    let entries = within("tests/programs").chain(within("benches/programs"));
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.extend(within("tests/projects").flat_map(|folder| {
        ["main.scm", "main.rkt"].map(|name| folder.as_ref().unwrap().path().join(name))
    }));
    paths.sort();
    for path in paths.iter().filter(|path| path.exists()) {
        if let Some(language) = Language::for_extension(path.extension().unwrap().to_str().unwrap())
        {
            let text = fs::read_to_string(path).unwrap();
            programs.push((language.to_string(), Some(path.display().to_string()), vec![text]));
        }
    }
    for example in EXAMPLES {
        programs.push(("letrec".to_owned(), None, Vec::new()));
        for input in
            example.text.replace("\n>> ", " ").lines().filter_map(|line| line.strip_prefix("> "))
        {
            match input.strip_prefix(":lang ") {
                Some(language) => programs.push((language.to_owned(), None, Vec::new())),
                None => programs
                    .last_mut()
                    .unwrap()
                    .2
                    .push(input.replace(":trace ", "").replace(":step ", "")),
            }
        }
    }
    programs
}

fn by_the_rules(machine: &mut dyn Inspect, until: u64) -> Outcome<()> {
    while machine.steps() < until && !machine.is_done() {
        machine.fire()?;
        while let Phase::Returning(_) = machine.phase() {
            machine.settle();
        }
    }
    Ok(())
}

fn unwatched(machine: &mut dyn Inspect, until: u64) -> Outcome<()> {
    while machine.steps() < until && !machine.is_done() {
        machine.upkeep(false)?;
        machine.run(until)?;
    }
    Ok(())
}

fn seen(machine: &dyn Inspect, outcome: &Outcome<()>) -> String {
    let options = TermOptions::default();
    let built = &state(&mut TermBuilder::new(machine.scene(&options)), machine);
    let term = notation::document(machine.scene(&options), built);
    let subjects: Vec<_> =
        (0..=machine.depth()).rev().take(50).map(|level| machine.subject(Some(level))).collect();
    let (steps, rule, output) = (machine.steps(), machine.rule(), &machine.world().output);
    let (is_ok, span) = (outcome.is_ok(), machine.focus().map(|place| place.span));
    format!("{is_ok} {steps} {rule:?} {span:?} {subjects:?} {output}\n{}", term.text)
}

thread_local! {
    static PROGRAMS: Vec<(String, Option<String>, Vec<String>)> = programs();
}

proptest! {
    #![proptest_config(Config { cases: 400, rng_seed: RngSeed::Fixed(2026), failure_persistence: None, max_shrink_iters: 50, ..Config::default() })]

    #[test]
    fn speed_changes_nothing(
        program in any::<Index>(),
        strides in prop::collection::vec(prop_oneof![1..12u64, 1..200u64, 1..9_000u64], 30),
        (name, value) in select(&[("env-repr", "ribcage"), ("env-repr", "ribcage"), ("env-repr", "alist"), ("proc-repr", "procedural")][..]),
    ) {
        let (language, path, inputs) = PROGRAMS.with(|programs| program.get(programs).clone());
        let semantics = Settings::default().with("lang", &language).unwrap().with(name, value).unwrap().semantics;
        let (mut plain, mut fast) = (machine_for(semantics), machine_for(semantics));
        let mut strides = strides.iter().cycle();
        for input in inputs {
            let source = clean(&input, path.clone(), semantics.language).unwrap();
            if plain.load(&source, Goal::Input, &MemoryHost::default()).and(fast.load(&source, Goal::Input, &MemoryHost::default())).is_err() {
                continue;
            }
            'input: while plain.start().and(fast.start()).is_some() {
                while !plain.is_done() {
                    let until = plain.steps() + strides.next().unwrap();
                    let outcomes = [by_the_rules(&mut *plain, until), unwatched(&mut *fast, until)];
                    prop_assert_eq!(seen(&*plain, &outcomes[0]), seen(&*fast, &outcomes[1]), "{}", input);
                    if outcomes[0].is_err() || until > 40_000 {
                        break 'input;
                    }
                }
            }
        }
    }
}
