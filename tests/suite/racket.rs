//! Files as they are written for Racket: what they print there, and what it would refuse.

use std::fs;

use crate::support::{Finished, command_in, prompt, tool};

/// The body of a `#lang racket` file, and the lines that `racket` prints for it.
const PRINTED: &[(&str, &str)] = &[
    (
        r#"'(a "b" #\c) 'a '() (void) (values 1 2) (values)"#,
        "'(a \"b\" #\\c)\n'a\n'()\n1\n2",
    ),
    (
        "(display 1) '(quote x) (cons 1 2) (box 'a)",
        "1''x\n'(1 . 2)\n'#&a",
    ),
    (
        "(struct p (x) #:transparent) (struct o (x)) (list 'a (p '(1))) (list (o 1))",
        "(list 'a (p '(1)))\n'(#<o>)",
    ),
    (
        "(define (f) 1) f car (let ((g (lambda () 1))) g)",
        "#<procedure:f>\n#<procedure:car>\n#<procedure:g>",
    ),
    (
        "(mcons 1 '()) (write (mcons 1 2)) (newline)",
        "(mcons 1 '())\n{1 . 2}",
    ),
    (
        "(hash 'b '(1) 'a 2) (hash-ref (hash-set (hash) '(k) 1) (list 'k))",
        "'#hash((a . 2) (b . (1)))\n1",
    ),
    (
        "(define h (hash 1 2)) (void (hash-set h 1 3) (hash-remove h 1)) h",
        "'#hash((1 . 2))",
    ),
    (
        "(define h (make-hash)) (for ((n 99)) (hash-set! h n n)) (define copy (hash-copy h)) \
         (for ((n 98)) (hash-remove! h n)) (hash-set! copy 98 0) h (hash-count copy) (hash-ref copy 7)",
        "'#hash((98 . 98))\n99\n7",
    ),
    (
        "1e21 1e-7 (exact->inexact 1/3) #xFF #e1.5 (abs -0.0) (sgn 2.5)",
        "1e+21\n1e-7\n0.3333333333333333\n255\n3/2\n0.0\n1.0",
    ),
    (
        "(bitwise-and -2 7) (bitwise-xor 5 -1) (integer-sqrt 17) (gcd 12 -18)",
        "6\n-6\n4\n6",
    ),
    (
        r#"(string->number "101" 2) (format "~x ~b" 255 5) "\101\u3bb""#,
        "5\n\"ff 101\"\n\"Aλ\"",
    ),
    ("(display #<<END\na \"b\"\n;c\nEND\n)", "a \"b\"\n;c"),
    (
        r#"(regexp-match #rx"a{2}" "aa") (regexp-match #px"(a){2}" "aa")"#,
        "#f\n'(\"aa\" \"a\")",
    ),
    (
        r#"(regexp-replace* #px"\\d*" "a1" "<&>") (string-split "a,,b" "," #:repeat? #t)"#,
        "\"<>a<1><>\"\n'(\"a\" \"b\")",
    ),
    (
        "(define (f a #:by (k 2) . r) (list a k r)) (f 1) (f #:by 3 1 4)",
        "'(1 2 ())\n'(1 3 (4))",
    ),
    (
        "(sort '((2 a) (1 b)) < #:key car) (remove-duplicates '(a b a))",
        "'((1 b) (2 a))\n'(a b)",
    ),
    (
        "(struct a (x) #:transparent) (struct b a (y) #:transparent) (a-x (b 1 2)) (struct-copy b (b 1 2) (y 3))",
        "1\n(b 1 3)",
    ),
    (
        "(struct g (x) #:transparent #:guard (lambda (x name) (list name x))) (g 1)",
        "(g '(g 1))",
    ),
    (
        "(match-define (list a b ...) '(1 2 3)) b ((match-lambda* ((list x y) y)) 1 2)",
        "'(2 3)\n2",
    ),
    (
        "(define (from n) (stream-cons n (from (+ n 1)))) (stream-ref (stream-map sqr (from 0)) 4)",
        "16",
    ),
    (
        "((listof (or/c symbol? 1)) '(a 1)) (local ((define a 1)) a)",
        "#t\n1",
    ),
    (
        "(define-syntax (swap! form) (displayln 'expanding) (syntax-case form () \
         ((_ a b) (identifier? #'a) #'(let ((t a)) (set! a b) (set! b t))))) \
         (define t 1) (define u 2) (swap! t u) (list t u)",
        "expanding\n'(2 1)",
    ),
    (
        "(module used racket (provide x) (define x 1)) (module unused racket (display 0)) (require 'used) x \
         (module+ main 2) (module+ test 3)",
        "1\n2",
    ),
    (
        "(member 2.0 '(1 2 3) =) (assoc 2.0 '((2 a)) =)",
        "'(2 3)\n'(2 a)",
    ),
    ("#3(a b) #2()", "'#(a b b)\n'#(0 0)"),
    ("1 (exit 0) 2", "1"),
    (
        "(require rackunit rackunit/text-ui) (run-tests (test-suite \"s\" (test-case \"c\" (check-true #t))))",
        "1 success(es) 0 failure(s) 0 error(s) 1 test(s) run\n0",
    ),
];

/// Runs the first of `files`, each of which is a name and its contents.
fn run(files: &[(&str, &str)]) -> Finished {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        fs::write(folder.path().join(name), text).unwrap();
    }
    command_in(folder.path(), &["run", "--print", "racket", files[0].0], "")
}

#[test]
fn files_print_what_racket_prints() {
    for (body, printed) in PRINTED {
        let finished = run(&[("a.rkt", &format!("#lang racket\n{body}"))]);
        assert_eq!(
            (finished.out.trim_end(), &finished.err[..]),
            (*printed, ""),
            "{body}"
        );
    }
}

#[test]
fn racket_itself_agrees() {
    let folder = tempfile::tempdir().unwrap();
    let mut driver = String::from("#lang racket/base\n");
    // One process runs them all, so those that need to be the main file are left out.
    let cases = PRINTED
        .iter()
        .filter(|case| !case.0.contains("(exit") && !case.0.contains("module+"));
    for (number, (body, _)) in cases.clone().enumerate() {
        fs::write(
            folder.path().join(format!("{number}.rkt")),
            format!("#lang racket\n{body}"),
        )
        .unwrap();
        driver += &format!("(dynamic-require \"{number}.rkt\" #f) (display \"@@\")\n");
    }
    fs::write(folder.path().join("all.rkt"), driver).unwrap();
    let Some(output) = tool(folder.path(), "racket", &["all.rkt"]) else {
        return;
    };
    let printed: Vec<_> = output.split_terminator("@@").map(str::trim_end).collect();
    assert_eq!(printed, cases.map(|case| case.1).collect::<Vec<_>>());
}

#[test]
fn the_language_decides_how_values_are_printed() {
    for (header, printed) in [
        ("#lang racket", "'(a)\n"),
        ("#lang scheme", "(a)\n"),
        ("#lang eopl", ""),
        ("", ""),
    ] {
        assert_eq!(
            run(&[("a.rkt", &format!("{header}\n'(a)"))]).out,
            printed,
            "{header}"
        );
    }
}

#[test]
fn a_structure_crosses_modules_under_a_prefix() {
    let finished = run(&[
        (
            "a.rkt",
            "#lang racket\n(require (prefix-in s: \"b.rkt\")) (match (s:point 1) ((s:point x) (s:half x)))",
        ),
        (
            "b.rkt",
            "#lang racket\n(provide (struct-out point) (contract-out (half (-> even? number?))))\n\
             (struct point (x)) (define (half n) (/ n 2))",
        ),
    ]);
    assert!(
        finished.status == 1 && finished.err.contains("half: contract violation"),
        "{finished:?}"
    );
}

#[test]
fn what_racket_would_refuse_runs_with_a_warning() {
    for (text, warning) in [
        (
            "#lang racket\n(if #t 1 nowhere)",
            "line 2 of a.rkt: `nowhere` is not defined",
        ),
        (
            "#lang eopl\n\n(add1 1)",
            "line 3 of a.rkt: `add1` is not in `#lang eopl`",
        ),
        (
            "#lang racket/base\n(first '(1))",
            "add (require (only-in racket/list first))",
        ),
        (
            "#lang racket\n(set-car! (list 1) 2)",
            "pairs cannot be changed",
        ),
        (
            "#lang racket\n(define a 1)\n(define a 2)",
            "line 3 of a.rkt: `a` is defined twice",
        ),
        ("#lang eopl\n(if #t 1)", "only one arm"),
        (
            "#lang racket\n(require \"b.rkt\") (set! n 2)",
            "`n` is assigned, but comes from another module",
        ),
    ] {
        let finished = run(&[
            ("a.rkt", text),
            ("b.rkt", "#lang racket\n(provide n) (define n 1)"),
        ]);
        assert!(
            finished.status == 0
                && finished.err.starts_with("warning:")
                && finished.err.contains(warning),
            "{text}\n{finished:?}"
        );
    }
}

#[test]
fn what_racket_accepts_gets_no_warning() {
    for text in [
        "(define a 1) (define a 2) (if #t 1)",
        "#lang eopl\n(require (only-in racket/base add1)) (add1 1)",
        "#lang racket\n(require racket/file) (define (unused) (file->string \"x\"))",
        "#lang racket\n(require json) (define (unused) (jsexpr? 1))",
        "#lang racket\n(define (unused) (for/stream ((item 3)) item))",
        "#lang racket\n(define (f) (g)) (define (g) (define first 1) first)",
    ] {
        let finished = run(&[("a.rkt", text)]);
        assert_eq!((finished.status, &finished.err[..]), (0, ""), "{text}");
    }
}

#[test]
fn a_trace_tells_a_macros_variable_from_the_programs() {
    let mut prompt = prompt("lang=scheme");
    prompt.ok("(define-syntax-rule (my-or a b) (let ((t a)) (if t t b)))");
    assert!(
        prompt
            .ok(":trace (let ((t 5)) (my-or #f t))")
            .contains("<<(if t.1 t.1 t)>>")
    );
    assert!(prompt.ok(":trace (my-or #f 5)").contains("<<(if t t 5)>>"));
}

#[test]
fn a_trace_shows_the_programs_writes_and_not_the_librarys() {
    let mut prompt = prompt("lang=scheme");
    prompt.ok("(define h (make-hash '((a . 1))))");
    for (program, write) in [
        (
            "(hash-set! h 'b 2)",
            Some("σ: write slot 0=[((a . 1) (b . 2))], was [((a . 1))]"),
        ),
        ("(hash-set! h 'b 3)", Some("σ: write cdr=[3], was [2]")),
        (
            "(hash-remove! h 'a)",
            Some("σ: write slot 0=[((b . 3))], was [((a . 1) (b . 3))]"),
        ),
        (
            "(hash-clear! h)",
            Some("σ: write slot 0=[()], was [((b . 3))]"),
        ),
        ("(sort '(3 1 2) <)", None),
        ("(remove-duplicates '(1 2 1))", None),
        ("(group-by odd? '(1 2 3))", None),
    ] {
        let trace = prompt.ok(&format!(":trace {program}")).replace('\'', "");
        assert_eq!(
            trace
                .lines()
                .map(str::trim)
                .find(|line| line.starts_with("σ")),
            write
        );
    }
}

#[test]
fn slips_in_a_file_are_reported_at_their_cause() {
    let unclosed = run(&[(
        "a.rkt",
        "(define (f x)\n  (if x\n      (g (h 1)\n      2))\n\n(define (g y) y)\n",
    )]);
    assert!(
        unclosed.err.contains("a.rkt:3:7") && unclosed.err.contains("before line 4"),
        "{unclosed:?}"
    );
    // Where the file system ignores letter case, the `require` succeeds.
    let cased = run(&[("a.rkt", "(require \"lang.rkt\")"), ("Lang.rkt", "")]);
    assert!(
        cased.status == 0
            || cased
                .err
                .contains("`Lang.rkt`, whose name differs only in letter case"),
        "{cased:?}"
    );
}

#[test]
fn a_comment_box_of_drracket_is_a_comment() {
    let saved = "#reader(lib\"read.ss\"\"wxme\")WXME0108 ## \n#|\n|#\n 1 7 #\"wxtext\\0\"\n3 1 0 3\n\
                 0 1 3 11 #\"(write (+ 1\"\n0 9 11 21 0 1 0 1 3 3 #\"box\" 0 0\n0 0 1 3 3 #\"3))\"\n0 0\n";
    let finished = run(&[("a.rkt", saved)]);
    assert_eq!((finished.out.trim_end(), &finished.err[..]), ("4", ""));
}
