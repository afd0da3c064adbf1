//! Scheme. The `.out` files beside the programs are what Chez Scheme prints for them.

use crate::support::{check_recorded, column, prompt, rows};

#[test]
fn programs_print_what_a_real_scheme_does() {
    check_recorded("scm");
}

#[test]
fn each_value_is_printed_unless_it_is_void() {
    prompt("lang=scheme").gives(&[(
        "#lang racket\n(define a 1) a (when #f #f) \"s\" ((λ (x) x) 'b) (display 2) 3",
        "1\n\"s\"\nb\n2\n3",
    )]);
}

#[test]
fn a_trace_shows_the_users_own_words() {
    let trace = rows(
        "lang=scheme",
        "(let ((x 7)) (+ (let ((y x) (x (+ 2 x))) (* x y)) x))",
    );
    assert!(
        column(&trace, "term")
            .concat()
            .contains("(value-of <<(* x y)>> [y=[7],x=[9]][x=[7]]ρ)")
    );
    assert_eq!(column(&trace, "value"), ["70"]);
    assert_eq!(
        column(&rows("lang=scheme", "(cond [#f 1] [else '(a)])"), "term")[0],
        "(value-of <<(cond [#f 1] [else '(a)])>> ρ)"
    );
    assert_eq!(
        column(&rows("lang=scheme", "(- 1 2)"), "rule"),
        ["primapp-exp", "const-exp", "const-exp", "subtract"]
    );
}

#[test]
fn watching_does_not_change_a_run() {
    for program in crate::support::files("tests/programs", "scm") {
        let text = std::fs::read_to_string(&program).unwrap();
        for view in ["equations", "tree", "cps"] {
            let output = column(
                &rows(&format!("lang=scheme view={view} context=3"), &text),
                "output",
            )
            .concat();
            assert_eq!(
                output,
                std::fs::read_to_string(program.with_extension("out")).unwrap()
            );
        }
    }
}

#[test]
fn a_list_of_a_million_is_built_compared_and_printed() {
    let mut prompt = prompt("lang=scheme");
    prompt.ok(
        "(define (build n) (if (= n 0) '() (cons n (build (- n 1))))) (define big (build 1000000))",
    );
    prompt.gives(&[
        ("(equal? big (build 1000000))", "#t"),
        ("(apply + (map add1 big))", "500001500000"),
    ]);
    assert!(prompt.ok("big").ends_with(" 3 2 1)"));
    prompt.gives(&[("(set! big 0) big", "0")]);
}

#[test]
fn circular_lists_are_finite_work() {
    let mut prompt = prompt("lang=scheme");
    prompt.ok("(define (ring) (let ((l (list 1 2))) (set-cdr! (cdr l) l) l))");
    prompt.gives(&[
        ("(ring)", "#0=(1 2 . #0#)"),
        ("(equal? (ring) (ring))", "#t"),
        ("(list? (ring))", "#f"),
    ]);
    prompt.fails(
        1,
        &[
            ("(length (ring))", "needs a list"),
            ("(memq 3 (ring))", "needs a list"),
            ("(map add1 (ring))", "needs a list"),
        ],
    );
}

#[test]
fn errors() {
    prompt("lang=scheme").fails(
        1,
        &[
            (
                "(error 'who \"~a and ~s\" \"x\" \"y\")",
                "error: who: x and \"y\"",
            ),
            ("(define (f x)\n  (+ x 1)", "1 | (define (f x)\n  | ^"),
            ("(let ([a 1)) a)", "this `[` is closed by `)`"),
            ("(letrec ((a b) (b 1)) a)", "before its definition"),
            ("(define-syntax m 1) (m)", "not a procedure"),
            ("(+ 1+2i 1)", "this kind of number is not part"),
            ("(eval '1)", "`eval` is not part"),
            ("(open-output-file \"a\")", "`open-output-file` is not part"),
            ("(lambda (a a) a)", "duplicate"),
            (
                "(for/list (i 2) i)",
                "a part of this form has the wrong shape",
            ),
            ("(for/list ((a '(1)) : (b '(2))) a)", "1 | (for/list"),
            ("(add1 1 2)", "`add1` takes 1 argument"),
            ("(- 1 'a)", "its second operand is a"),
            ("-(x,1)", ":lang letrec"),
        ],
    );
}

#[test]
fn settings_work_here_too() {
    let mut prompt = prompt("lang=scheme scope=dynamic env-repr=alist");
    prompt.gives(&[
        ("(define a 1) (define (get) a) (let ((a 2)) (get))", "2"),
        (":env repr", "((get . #<procedure>) (a . 1))"),
    ]);
    assert!(
        prompt
            .ok(":contours (lambda (n) (get n))")
            .contains("(get{ρ} n{#1 @0})")
    );
}
