//! The store, and the ways of passing parameters.

use crate::support::{prompt, rows};

fn effects(language: &str, program: &str) -> Vec<String> {
    let trace = rows(&format!("lang={language}"), program);
    let all = trace
        .iter()
        .filter_map(|row| row["effects"].as_array())
        .flatten();
    all.map(|effect| {
        effect
            .as_str()
            .unwrap()
            .trim_start_matches("σ: ")
            .split("(proc")
            .next()
            .unwrap()
            .to_owned()
    })
    .collect()
}

#[test]
fn assignments_give_the_books_numbers() {
    prompt("lang=explicit-refs").gives(&[
        ("setref(newref(1), 2)", "23"),
        ("newref(1)", "(ref-val ℓ0)"),
    ]);
    prompt("lang=mutable-pairs").gives(&[(
        "let p = newpair(1,2) in list(set x = 1, setleft p = 3, setright p = 4, left(p), right(p))",
        "(27 82 83 3 4)",
    )]);
}

#[test]
fn cells_are_allocated_in_the_books_order() {
    assert_eq!(
        effects("explicit-refs", "newref(newref(7))"),
        ["allocate ℓ0=[7]", "allocate ℓ1=(ref-val ℓ0)"]
    );
    assert_eq!(
        effects("implicit-refs", "letrec f(a) = set a = 2 in (f 1)"),
        [
            "allocate ℓ3=",
            "read ℓ3=",
            "allocate ℓ4=[1]",
            "write ℓ4=[2], was [1]"
        ]
    );
    assert_eq!(
        effects("mutable-pairs", "let p = newpair(1,2) in 0"),
        [
            "allocate ℓ3=[1]",
            "allocate ℓ4=[2]",
            "allocate ℓ5=(mutpair-val ℓ3 ℓ4)"
        ]
    );
    assert_eq!(
        effects("call-by-reference", "(proc (a, b) a x 1)"),
        ["allocate ℓ3=[1]", "read ℓ2=[10]"]
    );
}

#[test]
fn let_stays_eager_where_operands_are_lazy() {
    let mut prompt = prompt("lang=call-by-name");
    prompt.gives(&[("(proc (a) 1 /(1,0))", "1")]);
    prompt.fails(1, &[("let a = /(1,0) in 1", "division by zero")]);
}

#[test]
fn a_cyclic_pair_prints_finitely() {
    prompt("lang=mutable-pairs").gives(&[(
        "let p = newpair(1,2) in begin setright p = p; p end",
        "#0=(mutpair 1 #0#)",
    )]);
}

#[test]
fn misused_references_are_errors() {
    prompt("lang=explicit-refs").fails(
        1,
        &[
            ("deref(3)", "needs a reference"),
            ("setref(x, 1)", "its first operand is 10"),
        ],
    );
    prompt("lang=mutable-pairs").fails(
        1,
        &[
            ("left(3)", "needs a mutable pair"),
            ("set nowhere = 1", "no binding"),
        ],
    );
}

#[test]
fn cells_behind_let_survive_collections_and_are_marked_as_aliases() {
    let mut prompt = prompt("lang=explicit-refs");
    prompt.ok(":let a = newref(0)");
    prompt.ok(":let b = a");
    prompt.ok("letrec f(n) = if zero?(n) then 0 else begin setref(a, deref(newref(+(deref(b),1)))); (f -(n,1)) end in (f 100000)");
    assert_eq!(
        prompt
            .ok(":store")
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" "),
        "ℓ0 [100000] aliases: b and a"
    );
}
