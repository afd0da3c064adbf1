//! Scheme projects of several files. Each `main.out` is what Racket prints for its folder.

use std::fs;

use crate::dialect::{LISTS, with_grammar};
use crate::support::{Finished, column, command, command_in, in_project, prompt, rows};

/// Runs the first of `files` in a new folder.
fn project(files: &[(&str, &str)]) -> Finished {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
        fs::write(folder.path().join(name), text).unwrap();
    }
    command_in(folder.path(), &["run", files[0].0], "")
}

fn load_interpreter() -> String {
    format!(
        ":load {}",
        in_project("tests/projects/letrec/interp.scm").display()
    )
}

#[test]
fn projects_print_what_racket_does() {
    for folder in in_project("tests/projects")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
    {
        let main = ["main.scm", "main.rkt"].map(|name| folder.join(name));
        let main = main.iter().find(|path| path.exists()).unwrap();
        let finished = command(&["run", main.to_str().unwrap()], "");
        let recorded = fs::read_to_string(folder.join("main.out")).unwrap();
        assert_eq!(
            (finished.out, finished.err, finished.status),
            (recorded, String::new(), 0),
            "{folder:?}"
        );
    }
}

#[test]
fn a_module_has_its_own_names_and_runs_once() {
    let finished = project(&[
        (
            "main.rkt",
            "#lang racket\n(require \"lib/a.rkt\" (prefix-in b: \"lib/b.rkt\")) (define n 0) (list (next) (b:twice) n)",
        ),
        (
            "lib/a.rkt",
            "#lang eopl\n(provide next) (define n 10) (define (next) (set! n (+ n 1)) n) (display \"once\\n\") 'unseen",
        ),
        (
            "lib/b.rkt",
            "#lang eopl\n(require \"a.rkt\") (provide (rename-out (n twice))) (define (n) (next) (next))",
        ),
    ]);
    assert_eq!(
        (finished.out.as_str(), finished.status),
        ("once\n(11 13 0)\n", 0)
    );
}

#[test]
fn a_macro_keeps_the_names_of_its_own_module() {
    let finished = project(&[
        (
            "main.rkt",
            "(require \"m.rkt\") (define (helper n) 'wrong) (twice 4)",
        ),
        (
            "m.rkt",
            "(provide twice) (define (helper n) (* 2 n)) (define-syntax-rule (twice e) (helper e))",
        ),
    ]);
    assert_eq!(finished.out, "8\n");
}

#[test]
fn faults_in_files_are_pointed_at() {
    let a = ("a.rkt", "(require \"b.rkt\")\n(+ 1\n   (f 1))");
    for (b, words) in [
        (
            "(require \"a.rkt\")",
            "cycle: a.rkt, then b.rkt, then a.rkt",
        ),
        ("(require \"gone.rkt\")", "cannot read `gone.rkt`"),
        ("(require \".\")", "not a plain file"),
        ("(require plai)", "the library `plai` is not part"),
        ("(provide g)", "`g` is provided, but"),
        ("(define (f n) n)", "no binding for `f`"),
        ("(provide f)\n\n(define (f n) (car n))", "--> b.rkt:3:"),
        (
            "(provide f)\n(define (f n) (first n))",
            "called from a.rkt:3: `(f 1)`",
        ),
        (
            "#reader(lib\"read.ss\"\"wxme\")WXME0108 ## ",
            "Save Definitions As Text",
        ),
    ] {
        let finished = project(&[a, ("b.rkt", b)]);
        assert!(
            finished.status == 1 && finished.err.contains(words),
            "{b}\n{finished:?}"
        );
    }
}

#[test]
fn a_failed_check_is_reported_and_the_run_goes_on() {
    let finished = project(&[(
        "t.rkt",
        "(require rackunit)\n(check-equal? (+ 1 1) 3)\n(display 'after)",
    )]);
    assert_eq!((finished.out.trim(), finished.status), ("after", 1));
    for words in [
        "location:   t.rkt:2:1",
        "actual:     2",
        "expected:   3",
        "1 check failed",
    ] {
        assert!(finished.err.contains(words), "{}", finished.err);
    }
}

#[test]
fn a_program_that_is_run_reads_standard_input() {
    let run =
        |program: &str, input| command(&["run", "--lang", "scheme", "-e", program], input).out;
    assert_eq!(
        run("(list (read) (read) (read-line) (read))", "1\n(a\n b) c\n"),
        "(1 (a b) \" c\" #<eof>)\n"
    );
    let repl =
        "((sllgen:make-rep-loop \"--> \" values (sllgen:make-stream-parser tokens grammar)))";
    let out = run(&with_grammar(LISTS, repl), "no [\n] 2\n");
    assert_eq!(
        out.trim(),
        "--> #(struct:none)\n--> #(struct:rows ())\n--> #(struct:const 2)\n-->"
    );
}

#[test]
fn the_stepper_stops_in_another_module_and_goes_back() {
    let mut prompt = prompt("lang=scheme");
    prompt.ok(&load_interpreter());
    prompt.ok(":break apply-env");
    prompt.ok(":step (run \"let a = 3 in -(a,1)\")");
    let stop = prompt.ok(":continue");
    assert!(
        stop.contains("enter the body of apply-env") && stop.contains("frames.scm"),
        "{stop}"
    );
    prompt.gives(&[
        ("wanted", "a"),
        ("(apply-env (init-env) 'x)", "#(struct:num-val 10)"),
    ]);
    assert!(prompt.ok(":where").contains("interp.scm:22:23"));
    let bindings = prompt.ok(":env");
    assert!(
        bindings.contains("wanted") && !bindings.contains("check-all"),
        "{bindings}"
    );
    prompt.ok(":set envs short");
    let bindings = prompt.ok(":env");
    assert!(
        bindings.contains("wanted") && !bindings.contains("proc-val"),
        "{bindings}"
    );
    assert!(prompt.ok(":back").contains("interp.scm\n12 |"));
}

#[test]
fn help_gives_the_shape_of_a_courses_form() {
    let mut prompt = prompt("lang=scheme");
    assert!(prompt.ok(":help cases").starts_with("(cases type e"));
    prompt.fails(
        2,
        &[
            (":help andmap", ":help scheme"),
            (":help audit", "valueof audit --help"),
        ],
    );
}

#[test]
fn only_keeps_the_calls_that_it_names() {
    let mut prompt = prompt("lang=scheme only=value-of,unwrap");
    prompt.ok(&load_interpreter());
    let trace = prompt.ok(":trace (run \"-(3,i)\")");
    let counts = ["(value-of", "(unwrap", "(apply-env"].map(|call| trace.matches(call).count());
    assert_eq!(counts, [3, 2, 0], "{trace}");
}

#[test]
fn the_library_is_one_step_and_a_macro_is_shown_as_written() {
    let terms = |program| column(&rows("lang=scheme", program), "term").join("\n");
    assert!(terms("(last '(1 2 3))").ends_with("(apply-procedure last ['(1 2 3)])\n[3]"));
    let swapped = terms("(define-syntax-rule (back a b) (- b a)) (+ 1 (back 2 5))");
    assert!(swapped.contains("(value-of <<(back 2 5)>> ρ)"), "{swapped}");
}
