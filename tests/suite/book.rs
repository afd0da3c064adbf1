//! LET, PROC, LETREC, the exercise forms and the stack machine.

use crate::support::{CLOSURES, double, prompt};

#[test]
fn values() {
    prompt("").gives(&[
        ("-(-(x,3), -(v,i))", "3"),
        ("zero?(-(x,10))", "#t"),
        ("-(-2147483648, 1)", "-2147483649"),
        ("-(99999999999999999999, -1)", "100000000000000000000"),
        ("if zero?(1) then nowhere else 4 % not this", "4"),
        ("proc (y) y", "(proc-val (procedure y <<y>> ρ))"),
        (CLOSURES, "-100"),
        (&double(1_000_000), "2000000"),
    ]);
}

#[test]
fn exercise_forms() {
    prompt("").gives(&[
        ("list(+(2,3), *(2,3), /(-7,2), minus(x))", "(5 6 -3 -10)"),
        (
            "list(equal?(1,1), less?(2,1), greater?(2,1), null?(emptylist))",
            "(#t #f #t #t)",
        ),
        ("cons(car(cdr(list(1,2))), 3)", "(2 . 3)"),
        (
            "cond zero?(1) ==> 1 zero?(0) ==> cond zero?(0) ==> 2 end end",
            "2",
        ),
        (
            "let x = 1 y = x in let* x = 2 z = x in list(x,y,z)",
            "(2 10 2)",
        ),
        ("unpack a b = list(1,2) in -(a,b)", "-1"),
        ("(proc () 5)", "5"),
        (
            "letrec a(n, m) = if zero?(n) then m else (b -(n,1)) b(n) = (a n 9) in (a 3 0)",
            "9",
        ),
    ]);
}

#[test]
fn the_exercises_take_no_name_from_the_book() {
    for name in [
        "minus",
        "list",
        "cond",
        "unpack",
        "emptylist",
        "car",
        "left",
        "set",
        "end",
        "begin",
        "newref",
        "lets",
        "in2",
        "zero?x",
    ] {
        let program = format!("let {name} = proc ({name}) -({name},1) in ({name} ({name} 5))");
        assert_eq!(prompt("").ok(&program), "3", "{name}");
    }
    prompt("lang=let").gives(&[("let proc = 1 in let letrec = 2 in -(proc,letrec)", "-1")]);
}

#[test]
fn nesting_the_exercise_forms_takes_no_exponential_time() {
    for (open, close) in [
        ("minus(", ")"),
        ("cond zero?(0) ==> ", " end"),
        ("let y = ", " in y"),
        ("car(list(", ",1))"),
        ("(proc (y) y ", ")"),
    ] {
        assert_eq!(
            prompt("").ok(&format!("{}2{}", open.repeat(200), close.repeat(200))),
            "2"
        );
        prompt("").fails(1, &[(&format!("{}2 @", open.repeat(200)), "found `@`")]);
    }
}

#[test]
fn errors_point_at_their_cause() {
    prompt("").fails(
        1,
        &[
            ("let y = 1 in\n-(y, z)", "2 | -(y, z)\n  |      ^"),
            ("if 1 then 2 else 3", "must be a boolean"),
            ("(proc (a, b) a 1)", "takes 2 arguments, but is given 1"),
            ("proc (a, a) a", "1 | proc (a, a) a\n  |          ^"),
            ("car(5)", "needs a pair"),
            ("/(1, -(x,10))", "division by zero"),
            ("cond zero?(1) ==> 1 end", "no test"),
            ("unpack a = list(1,2) in a", "a list of 1 item"),
            ("if zero?(0) then 1", "expected `else`"),
            ("set x = 1", "`implicit-refs`"),
            ("newref(1)", "`explicit-refs`"),
        ],
    );
}

#[test]
fn bindings_outlast_an_error_until_reset() {
    let mut prompt = prompt("");
    prompt.ok(":let y = 3");
    prompt.fails(1, &[(":let y = nowhere", "no binding")]);
    prompt.gives(&[("y", "3"), (":reset", "")]);
    prompt.fails(1, &[("y", "no binding for `y`")]);
}

#[test]
fn the_stack_machine() {
    let mut prompt = prompt("lang=stack");
    prompt.gives(&[
        ("push 2147483647\nincr\npush 1\npop\nhalt", "2147483648"),
        ("push 1 push 2", "(2 1)"),
        (":stack (push 5 halt)", "5"),
        ("add", "(3)"),
    ]);
    prompt.fails(
        1,
        &[
            (
                "add",
                "`add` needs 2 numbers on the stack, but the stack is (3)",
            ),
            (":stack push 1", "without `halt`"),
            ("psh 1", "`push`"),
        ],
    );
}

#[test]
fn every_rule_has_an_equation() {
    let mut prompt = prompt("");
    let listing = prompt.ok(":help rules");
    for rule in listing.rsplit(':').next().unwrap().split_whitespace() {
        let help = prompt.ok(&format!(":help {rule}"));
        assert!(
            help.contains("(") && help.contains("= ") && !help.contains('⟦'),
            "{help}"
        );
    }
    assert!(
        prompt
            .ok(":help let-exp")
            .contains("(value-of <<body>> [var=(value-of <<exp1>> ρ)]ρ)")
    );
}
