//! The three equations of the interface, on every representation.

use proptest::collection::{btree_map, vec};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::EnvRepr;
use crate::runtime::{Env, Heap, Value};
use crate::support::Name;
use crate::support::choice::Choice;
use crate::syntax::tree::ExprId;

type Model = Vec<(u8, Value)>;

fn name(index: u8) -> Name {
    Name::new(&format!("var{index}"))
}

fn bindings() -> impl Strategy<Value = Model> {
    let value = prop_oneof![
        any::<i32>().prop_map(Value::Int),
        any::<u32>().prop_map(|n| Value::Unclosed(ExprId(n)))
    ];
    btree_map(0..8u8, value, 1..6)
        .prop_map(Vec::from_iter)
        .prop_shuffle()
}

fn extend(repr: EnvRepr, heap: &mut Heap, bindings: &Model, env: Env) -> Env {
    let (names, values): (Vec<_>, Vec<_>) =
        bindings.iter().map(|&(var, val)| (name(var), val)).unzip();
    repr.extend(heap, &names, &values, env)
}

/// Checks `law` of an environment of `frames`, which has been through a collection.
fn on_every_representation(frames: &[Model], law: impl Fn(EnvRepr, &mut Heap, Env)) {
    for &repr in EnvRepr::ALL {
        let mut heap = Heap::default();
        let empty = repr.empty(&mut heap);
        let env = frames
            .iter()
            .rfold(empty, |env, frame| extend(repr, &mut heap, frame, env));
        let marks = heap.mark([env.value()].into_iter()).unwrap();
        heap.sweep(marks, 0).unwrap();
        law(repr, &mut heap, env);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_empty_environment_binds_nothing(var in any::<u8>()) {
        on_every_representation(&[], |repr, heap, env| {
            assert_eq!(repr.apply(heap, env, name(var)), None);
            assert_eq!(repr.frame(heap, env), None);
        });
    }

    #[test]
    fn an_extension_binds_its_own_names(frames in vec(bindings(), 0..5), new in bindings()) {
        on_every_representation(&frames, |repr, heap, env| {
            let extended = extend(repr, heap, &new, env);
            for &(var, val) in &new {
                assert_eq!(repr.apply(heap, extended, name(var)), Some((val, extended)));
            }
        });
    }

    #[test]
    fn an_extension_leaves_other_names_alone(frames in vec(bindings(), 0..5), new in bindings()) {
        on_every_representation(&frames, |repr, heap, env| {
            let extended = extend(repr, heap, &new, env);
            for var in (0..8).filter(|var| new.iter().all(|binding| binding.0 != *var)) {
                assert_eq!(repr.apply(heap, extended, name(var)), repr.apply(heap, env, name(var)));
            }
        });
    }

    #[test]
    fn frames_and_addresses_follow_the_extensions(frames in vec(bindings(), 0..5)) {
        on_every_representation(&frames, |repr, heap, env| {
let mut home = env;
let mut address = 0;
            for bindings in &frames {
                let frame = repr.frame(heap, home).unwrap();
                assert!(frame.bindings.iter().copied().eq(bindings.iter().map(|&(var, val)| (name(var), val))));
                for &(_, val) in bindings {
                    assert_eq!(repr.apply_at(heap, env, address), Some((val, home)));
                    address += 1;
                }
                home = frame.parent;
            }
            assert_eq!(repr.apply_at(heap, env, address), None);
        });
    }
}
