//! Chapter 7.

use proptest::prelude::*;
use proptest::sample::select;

use crate::support::{cases, column, command, prompt, rows, typeset};

fn types(language: &str, all: &[(&str, &str)]) {
    let mut prompt = prompt(&format!("lang={language}"));
    for (program, ty) in all {
        assert_eq!(prompt.ok(&format!(":type {program}")), *ty, "{program}");
    }
}

#[test]
fn stated_types_are_checked_and_inferred_alike() {
    for language in ["checked", "inferred"] {
        types(
            language,
            &[
                (
                    "proc (f : (int->bool), a : int) (f a)",
                    "((int -> bool) * int -> bool)",
                ),
                (
                    "letrec bool even(n : int) = (odd n) bool odd(n : int) = zero?(n) in even",
                    "(int -> bool)",
                ),
                (
                    "proc (l : listof int) cons(1, cdr(l))",
                    "(listof int -> listof int)",
                ),
                (
                    "proc () if null?(emptylist) then emptylist else list(zero?(x))",
                    "(-> listof bool)",
                ),
                (
                    "unpack a b = list(1,2) in cond less?(a,b) ==> print(zero?(a)) end",
                    "int",
                ),
            ],
        );
        prompt(&format!("lang={language}")).fails(
            1,
            &[
                (
                    "if zero?(0) then 1 else zero?(1)",
                    "int does not match bool",
                ),
                ("letrec bool f(n : int) = n in 1", "does not match"),
                ("(proc (a : int, b : int) a 1)", "and the other"),
                ("list(1, zero?(1))", "does not match"),
                ("if zero?(0) then 1 else y", "no binding for `y`"),
            ],
        );
    }
    prompt("lang=checked").fails(
        1,
        &[
            ("proc (a) a", "needs a type"),
            ("proc (a : (? -> int)) a", "needs a type"),
        ],
    );
    prompt("").fails(1, &[("proc (a : int) a", "the language `checked`")]);
    prompt("lang=threads").fails(2, &[(":type 1", "has no types")]);
}

#[test]
fn inference_finds_the_most_general_type() {
    types(
        "letrec",
        &[
            (
                "proc (f) proc (g) proc (a) (f (g a))",
                "((tvar1 -> tvar2) -> ((tvar3 -> tvar1) -> (tvar3 -> tvar2)))",
            ),
            ("letrec f(a) = (f a) in f", "(tvar1 -> tvar2)"),
        ],
    );
    prompt("lang=inferred").fails(
        1,
        &[
            ("proc (f) (f f)", "occurs check"),
            (
                "let id = proc (a) a in if (id zero?(0)) then (id 1) else 2",
                "does not match",
            ),
        ],
    );
}

#[test]
fn a_binding_at_the_prompt_has_the_type_of_its_value() {
    let mut prompt = prompt("");
    prompt.ok(":letrec length(l) = if null?(l) then 0 else +(1, (length cdr(l)))");
    prompt.ok(":let mixed = list(1, zero?(0)) flags = list(zero?(0))");
    prompt.ok(":lang inferred");
    prompt.gives(&[
        (":type length", "(listof tvar1 -> int)"),
        ("(length flags)", "1"),
    ]);
    prompt.fails(1, &[("(length mixed)", "does not match")]);
}

#[test]
fn an_error_points_at_both_places() {
    let finished = command(
        &["type", "--lang", "inferred", "--format", "json", "-"],
        "proc (a)\nif a\nthen -(a,1) else 0",
    );
    let error: serde_json::Value = serde_json::from_str(&finished.out).unwrap();
    assert_eq!(
        (&error["at"]["line"], &error["also"]["line"]),
        (&2.into(), &3.into())
    );
}

#[test]
fn the_working_is_that_of_section_7_4() {
    let working = rows(
        "lang=inferred view=typing",
        "proc (f) proc (x) -((f 3),(f x))",
    );
    assert_eq!(
        column(&working, "variable"),
        ["tf", "tx", "t0", "t1", "t2", "t3", "t4"]
    );
    let equations = [
        "t0 = (tf -> t1)",
        "t1 = (tx -> t2)",
        "t3 = int",
        "t4 = int",
        "t2 = int",
        "tf = (int -> t3)",
        "tf = (tx -> t4)",
    ];
    assert_eq!(column(&working, "equation")[..7], equations);
    assert_eq!(
        column(&working, "action")[5..],
        ["bind", "split", "bind", "drop"]
    );
    assert_eq!(
        column(&working, "value"),
        ["((int -> int) -> (int -> int))"]
    );
    assert_eq!(
        column(
            &rows("lang=inferred view=typing", "proc (f) (f f)"),
            "action"
        ),
        ["bind", "fail"]
    );
    typeset(
        &prompt("lang=inferred view=typing format=latex")
            .ok(":type proc (f) proc (x) -((f 3),(f x))"),
    );
    typeset(&prompt("lang=checked view=typing format=latex").ok(":type proc (n : int) zero?(n)"));
}

#[test]
fn a_type_that_doubles_is_quickly_refused_and_a_deep_one_is_not() {
    let doubling = format!(
        "let f = 1 in {}",
        "let f = proc (g) (g f f) in ".repeat(200)
    );
    let mut prompt = prompt("lang=inferred");
    prompt.fails(3, &[(&format!(":type {doubling} f"), "type size limit")]);
    prompt.gives(&[(
        &format!("let a = {doubling} f b = {doubling} f in let c = list(a,b) in 1"),
        "1",
    )]);
    assert!(
        prompt
            .ok(&format!(":type {}1", "proc (a) ".repeat(9_000)))
            .contains("(tvar9000 -> int)")
    );
}

/// Programs made with no thought of types.
fn careless() -> impl Strategy<Value = String> {
    let leaf =
        select(&["0", "1", "x", "x", "a", "a", "f", "emptylist"][..]).prop_map(str::to_owned);
    let forms = [
        "-(A,B)",
        "zero?(A)",
        "if zero?(A) then B else C",
        "if A then B else C",
        "let a = A in B",
        "let f = A in B",
        "proc (a) A",
        "proc (f) A",
        "(A B)",
        "(f A)",
        "(proc (a) A B)",
        "letrec f(a) = A in B",
        "cons(A,B)",
        "car(A)",
        "null?(A)",
        "list(A,B)",
    ];
    leaf.prop_recursive(4, 16, 3, move |inner| {
        (
            select(forms.to_vec()),
            [inner.clone(), inner.clone(), inner],
        )
            .prop_map(|(form, [a, b, c])| form.replace('A', &a).replace('B', &b).replace('C', &c))
    })
}

proptest! {
    #![proptest_config(cases(500))]

    #[test]
    fn a_well_typed_program_meets_no_type_fault(body in careless()) {
        let program = format!("let a = 2 f = proc (n) n in {body}");
        let (status, ty) = prompt("").outcome(&format!(":type {program}"));
        prop_assume!(status == 0);
        let (status, value) = prompt("lang=inferred max-steps=2000").outcome(&program);
        let is_of_type = match ty.as_str() {
            _ if status != 0 => status == 3 || value.contains("needs a pair, but its operand is ()"),
            "int" => value.parse::<i64>().is_ok(),
            "bool" => matches!(value.as_str(), "#t" | "#f"),
            _ => value.starts_with("(proc-val") == ty.starts_with('('),
        };
        prop_assert!(is_of_type, "{program} : {ty}\n{value}");
    }
}
