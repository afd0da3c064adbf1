//! Chapter 8.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::support::{prompt, seeded};

const COUNTER: &str = "module c interface [opaque t z : t s : (t -> t) n : (t -> int)] \
                       body [type t = int z = 0 s = proc (a : t) -(a,-1) n = proc (a : t) a]";

#[test]
fn a_module_shows_only_its_interface() {
    let mut prompt = prompt("lang=opaque-types");
    prompt.gives(&[
        (&format!("{COUNTER} (from c take n (from c take s from c take z))"), "1"),
        (&format!(":type {COUNTER} from c take n"), "(from c take t -> int)"),
        ("module m interface [m : int] body [type m = int m = 4] let m = 1 in -(from m take m, m)", "3"),
    ]);
    prompt.fails(
        1,
        &[
            (
                &format!("{COUNTER} -(from c take z, 1)"),
                "`c` declares `t` opaque",
            ),
            (&format!("{COUNTER} from c take t"), "its `t` is a type"),
            (
                &format!("{COUNTER} from d take z"),
                "there is no module `d`",
            ),
            (&format!("{COUNTER} c"), "`c` is a module"),
            (&format!("{COUNTER} c.z"), "write `from m take x`"),
            (
                "module m interface [] body [a = 1, b = 2] 0",
                "nothing but space",
            ),
            (
                "module m interface [a = 1] body [] 0",
                "an interface gives types",
            ),
            ("x", "`x`"),
        ],
    );
}

#[test]
fn a_body_that_does_not_satisfy_its_interface_is_told_where() {
    let module = |interface, body| format!("module m interface {interface} body {body} 0");
    prompt("lang=proc-modules").fails(
        1,
        &[
            (&module("[a : int]", "[b = 1]"), "the value `a` is missing"),
            (
                &module("[a : int b : int]", "[b = 1 a = 2]"),
                "`b` must come after `a`",
            ),
            (
                &module("[a : bool]", "[a = 1]"),
                "`a` has the type int, but is declared as bool",
            ),
            (
                &module("[transparent t = int]", "[type t = bool]"),
                "the type `t` is bool",
            ),
            (&module("[]", "[a = 1 a = 2]"), "`a` is declared twice"),
            (
                &module("[]", "module-proc (p : []) []"),
                "where a plain module is needed",
            ),
            (
                &module("((p : []) => [])", "module-proc (q : [a : int]) []"),
                "the value `a` is missing",
            ),
        ],
    );
}

#[test]
fn each_application_makes_its_own_opaque_types() {
    let functor = "module f interface ((p : []) => [opaque t z : t]) body module-proc (p : []) [type t = int z = 0] \
                   module e interface [] body [] module a interface [opaque t z : t] body (f e)";
    let mut prompt = prompt("lang=proc-modules");
    prompt.gives(&[(
        &format!("{functor} module b interface [z : from a take t] body a from b take z"),
        "0",
    )]);
    prompt.fails(
        1,
        &[(
            &format!("{functor} module b interface [z : from a take t] body (f e) 0"),
            "is declared as",
        )],
    );
}

#[test]
fn thousands_of_modules_and_definitions_run() {
    let chain: String = (1..=12_000)
        .map(|n| {
            format!(
                "module m{n} interface [a : int] body [a = -(from m{} take a, -1)] ",
                n - 1
            )
        })
        .collect();
    let definitions: String = (0..12_000).map(|n| format!("d{n} = {n} ")).collect();
    let program = format!(
        "module m0 interface [a : int] body [{definitions} a = d7] {chain} from m12000 take a"
    );
    assert_eq!(prompt("lang=simple-modules").ok(&program), "12007");
}

/// Programs that are put together with no regard to types.
fn program() -> impl Strategy<Value = String> {
    let ty = || select(&["int", "bool", "t"][..]);
    let value = || select(&["1", "zero?(1)"][..]);
    let body = select(&["a", "(f a)"][..]);
    let declared = || select(&["opaque t", "transparent t = int", "transparent t = bool"][..]);
    let operand = select(&["from a take z", "from b take z", "1", "zero?(0)"][..]);
    let user = select(
        &[
            "-(_, 1)",
            "if _ then 1 else 2",
            "(from a take use _)",
            "(from b take use _)",
        ][..],
    );
    let function = select(&["-(y,1)", "if y then 1 else 2"][..]);
    (declared(), declared(), select(&["int", "bool"][..]), ty(), value(), function, body, operand, user).prop_map(
        |(first, second, t, z, value, function, body, operand, user)| {
            let [first, second] = [first, second].map(|it| format!("[{it} z : {z} use : (t -> int)]"));
            format!(
                "module a interface {first} body [type t = {t} z = {value} use = proc (y : t) {function}] \
                 module f interface ((p : {first}) => {second}) body module-proc (p : {first}) p \
                 module b interface {second} body {body} {}",
                user.replace('_', operand)
            )
        },
    )
}

#[test]
fn a_program_that_is_accepted_meets_no_fault() {
    let mut runner = TestRunner::new(seeded(0));
    let mut prompt = prompt("lang=proc-modules");
    let mut accepted = 0;
    for _ in 0..3_000 {
        let program = program().new_tree(&mut runner).unwrap().current();
        if prompt.outcome(&format!(":type {program}")).0 == 0 {
            assert!(prompt.ok(&program).parse::<i32>().is_ok(), "{program}");
            accepted += 1;
        }
    }
    assert!((50..1_000).contains(&accepted), "{accepted}");
}
