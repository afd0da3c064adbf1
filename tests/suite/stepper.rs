//! Moving through a run.

use crate::support::{CLOSURES, Prompt, double, prompt};

fn stepping(settings: &str, program: &str) -> Prompt {
    let mut prompt = prompt(&format!("width=300 {settings}"));
    prompt.ok(&format!(":step {program}"));
    prompt
}

/// The term of the stop that `command` leads to.
fn term(prompt: &mut Prompt, command: &str) -> String {
    let stop = prompt.ok(command);
    stop.lines()
        .find_map(|line| line.strip_prefix("= "))
        .unwrap()
        .split("  ")
        .next()
        .unwrap()
        .to_owned()
}

#[test]
fn a_stop_says_what_the_rule_did_and_what_is_next() {
    let stop = stepping("", "let a = 200 in let b = 1 in let c = 2 in -(a,1)").ok(":step 8");
    assert!(
        stop.starts_with("step 8: look up a: 200, two frames out\n")
            && stop.ends_with("^ next: const-exp"),
        "{stop}"
    );
}

#[test]
fn continue_goes_from_one_hit_to_the_next() {
    let mut prompt = stepping("", &double(2));
    prompt.ok(":break zero? ( x )");
    for x in ["2", "1", "0"] {
        prompt.ok(":continue");
        assert_eq!(prompt.ok("x"), x);
    }
    assert!(prompt.ok(":continue").ends_with("\n4"));
    prompt.fails(2, &[(":break zero?(y)", "not in the program")]);
}

#[test]
fn out_of_a_tail_call_stops_when_it_has_its_value() {
    let mut prompt = stepping(
        "",
        "letrec f(n) = if zero?(n) then 7 else (f -(n,1)) in -(100, (f 5))",
    );
    prompt.ok(":break -(n,1)");
    prompt.ok(":continue");
    assert_eq!(term(&mut prompt, ":out"), "[(- 100 7)]");
}

#[test]
fn over_finishes_the_expression_at_hand() {
    let mut prompt = stepping("", "-(-(-(9,1),2), 3)");
    prompt.ok("");
    assert_eq!(term(&mut prompt, ":over"), "[(- 6 (value-of <<3>> ρ))]");
}

#[test]
fn going_back_restores_the_store_and_repeats_no_output() {
    let mut prompt = stepping(
        "lang=scheme",
        "(let ((n 1)) (display (* 617 2)) (set! n 2) (display (* 2839 2)) n)",
    );
    prompt.ok(":break (display (* 2839 2))");
    assert!(prompt.ok(":continue").starts_with("1234\n"));
    prompt.gives(&[("n", "2")]);
    prompt.ok(":goto 3");
    prompt.gives(&[("n", "1"), ("(set! n 9) n", "9"), ("n", "1")]);
    assert!(prompt.ok(":goto 1000").starts_with("5678\nstep"));
}

#[test]
fn an_endless_program_can_be_stepped_far_and_back() {
    let mut prompt = stepping(
        "lang=implicit-refs",
        "letrec f(n) = begin set x = n; (f +(n,1)) end in (f 0)",
    );
    let far = prompt.ok(":goto 700001");
    let store = prompt.ok(":store");
    prompt.ok(":step 300000");
    assert_eq!(
        (prompt.ok(":back 300000"), prompt.ok(":store")),
        (far, store)
    );
    prompt.ok(":set max-steps 800000");
    prompt.fails(3, &[(":continue", "step 800,000")]);
}

#[test]
fn a_failed_run_can_be_inspected_and_rewound() {
    let mut prompt = stepping("", "let b = zero?(0) in -(1,b)");
    prompt.fails(
        1,
        &[
            (":continue", "= [(- 1 (bool-val #t))]"),
            ("", "needs two numbers"),
        ],
    );
    prompt.gives(&[("b", "#t")]);
    assert!(prompt.ok(":back").starts_with("step 6:"));
}

#[test]
fn a_paused_run_goes_on_under_another_representation() {
    let mut prompt = stepping("", CLOSURES);
    prompt.ok(":goto 13");
    prompt.gives(&[
        (":set env-repr alist", ""),
        (":env repr", "((z . 1) (x . 200) (i . 1) (v . 5) (x . 10))"),
    ]);
}

#[test]
fn the_other_machines_step_too() {
    assert_eq!(
        term(&mut stepping("lang=stack", "push 1; incr; halt"), ":step 2"),
        "(eval-action <<halt>> (2))"
    );
    let mut prompt = stepping(
        "lang=microjava",
        "class A { int f; int m(int p) { f = p; return f + 1; } } int r = new A().m(4);",
    );
    prompt.ok(":break return f + 1;");
    prompt.ok(":continue");
    prompt.gives(&[("f * p", "16"), ("this", "A@0 {f=4}")]);
    assert_eq!(term(&mut prompt, ":out"), "(declare r [5])");
}

#[test]
fn moves_need_a_run() {
    prompt("").fails(
        2,
        &[
            (":back", "`:step EXPR`"),
            (":where", "no run"),
            (":step", "no program"),
        ],
    );
}

#[test]
fn a_breakpoint_must_be_in_this_program_or_in_a_procedure_that_it_can_call() {
    let mut prompt = prompt("");
    prompt.ok("let f = 1 in f");
    prompt.ok(":let g = proc (n) -(n,7)");
    prompt.ok(":step (g 1)");
    prompt.fails(2, &[(":break f", "not in the program")]);
    prompt.ok(":break -(n,7)");
    assert!(prompt.ok(":continue").contains("next: diff-exp"));
}
