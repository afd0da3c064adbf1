//! Chapter 6.

use proptest::prelude::*;
use proptest::sample::select;

use crate::support::{cases, column, command, prompt, rows};

fn translation(program: &str) -> String {
    let laid_out = prompt("lang=cps-in").ok(&format!(":translate {program}"));
    laid_out.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn each_rule_gives_its_translation() {
    for (program, translated) in [
        ("-(x,1)", "-(x,1)"),
        ("proc (a, b) a", "proc (a b k1) (k1 a)"),
        ("(f (g k1))", "(g k1 proc (v1) (f v1 proc (v2) v2))"),
        ("proc (k1) (k1)", "proc (k1 k2) (k1 k2)"),
        (
            "if a then (f) else 1",
            "if a then (f proc (v1) v1) else (proc (v2) v2 1)",
        ),
        (
            "print(deref(r))",
            "derefk(r,proc (v1) printk(v1); (proc (v2) v2 38))",
        ),
    ] {
        assert_eq!(translation(program).replace(", ", ","), translated);
    }
}

#[test]
fn a_continuation_keeps_its_own_variables() {
    for program in [
        "-(let x = 1 in x, x)",
        "let f = 7 in -(letrec f(a) = a in (f 1), f)",
    ] {
        let value = prompt("lang=cps-in").ok(program);
        assert_eq!(prompt("lang=cps-out").ok(&translation(program)), value);
    }
}

#[test]
fn what_is_not_in_tail_form_is_refused() {
    prompt("lang=cps-out").fails(
        1,
        &[
            ("-((f 1), 2)", "this call is not in tail position"),
            (
                "(f if a then 1 else 2)",
                "this `if` is not in tail position",
            ),
            ("print(1)", "printk"),
        ],
    );
}

#[test]
fn a_translation_is_a_derivation_with_named_rules() {
    let steps = rows("lang=cps-in view=translation", "(f (g 1))");
    assert_eq!(
        column(&steps, "rule"),
        [
            "cps-of-program",
            "cps-of-exps",
            "cps-of-call-exp",
            "cps-of-call-exp"
        ]
    );
    let mut stepper = prompt("lang=letrec view=translation");
    let first = stepper.ok(":step let a = 1 in a");
    assert!(first.contains("translation-of"), "{first}");
    assert!(stepper.ok(":continue").contains("%let 1 in %lexref 0"));
}

#[test]
fn a_translation_that_doubles_is_refused_and_a_long_one_is_not() {
    let translate = |operand: &str, count| {
        command(
            &["translate", "--lang", "cps-in", "-"],
            format!("+({}0)", operand.repeat(count)),
        )
    };
    let doubling = translate("if a then 1 else 2, ", 60);
    assert!(
        doubling.status == 3 && doubling.err.contains("translation"),
        "{doubling:?}"
    );
    assert_eq!(
        translate("(f 1), ", 20_000).out.matches("proc").count(),
        20_001
    );
}

/// The names clash with each other and with the fresh ones. Each program ends, with a number.
fn program() -> impl Strategy<Value = String> {
    let name = || select(&["x", "v", "k1", "v1"][..]);
    let leaf = prop_oneof![
        (0..4u8).prop_map(|n| n.to_string()),
        name().prop_map(String::from)
    ];
    let inner = leaf.prop_recursive(5, 30, 3, move |inner| {
        (0..12, name(), inner.clone(), inner.clone(), inner).prop_map(|(form, x, a, b, c)| {
            match form {
                0 => format!("-({a}, {b})"),
                1 => format!("+({a}, {b}, {c})"),
                2 => format!("if zero?({a}) then {b} else {c}"),
                3 => format!("let {x} = {a} in {b}"),
                4 => format!("(proc ({x} y) {a} {b} {c})"),
                5 => format!("let f = proc ({x}) {a} in -({b}, (f {c}))"),
                6 => format!(
                    "letrec f(n) = if zero?(-(n,2)) then (f 0) else +(n, {x}) in +({a}, (f 2))"
                ),
                7 => format!("(f {a})"),
                8 => format!("print({a})"),
                9 => format!("setref(r, {a})"),
                10 => format!("-(deref(r), {a})"),
                _ => format!("deref(newref({a}))"),
            }
        })
    });
    inner.prop_map(|body| {
        format!(
            "let r = newref(0) in let k1 = 2 in let v1 = 3 in let f = proc (n) -(n,1) in {body}"
        )
    })
}

proptest! {
    #![proptest_config(cases(300))]

    /// `cps-out` runs only what is in tail form.
    #[test]
    fn a_translation_has_the_value_and_the_output_of_its_source(program in program()) {
        let outcome = prompt("lang=cps-in").ok(&program);
        prop_assert_eq!(prompt("lang=cps-out").ok(&translation(&program)), outcome);
    }
}
