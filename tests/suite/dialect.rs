//! What the course's Scheme adds to the core: macros, patterns, datatypes, SLLGEN and the library.

use crate::support::prompt;

/// Each value is Racket's, but for the lectures' own forms at the end.
pub const FORMS: &[(&str, &str)] = &[
    (
        "(define-syntax-rule (swap! a b) (let ((t a)) (set! a b) (set! b t))) (let ((t 1) (u 2)) (swap! t u) (list t u))",
        "(2 1)",
    ),
    (
        "(define-syntax my-or (syntax-rules () ((_) #f) ((_ e r ...) (let ((t e)) (if t t (my-or r ...)))))) (let ((t 5) (if list)) (my-or #f t))",
        "5",
    ),
    (
        "(let ((a 1)) (let-syntax ((get (syntax-rules () ((_) a)))) (let ((a 2)) (get))))",
        "1",
    ),
    (
        "(define-syntax-rule (rows (a b ...) ...) '((b ... a) ...)) (rows (1 2 3) (4))",
        "((2 3 1) (4))",
    ),
    (
        "(define-syntax-rule (def n) (define-syntax-rule (n e (... ...)) (list 'n e (... ...)))) (def tag) (tag 1 2)",
        "(tag 1 2)",
    ),
    (
        "(match '(1 (a 2) (b 3)) ((list n (list names values) ...) (list n names values)))",
        "(1 (a b) (2 3))",
    ),
    (
        "(match '(3 3) (`(,a ,a) #:when (> a 3) 'big) ((cons a (list (? odd? b))) (+ a b)))",
        "6",
    ),
    (
        "(struct node (left right) #:transparent) (match (node 1 2) ((node a b) (equal? (node a b) (node 1 2))))",
        "#t",
    ),
    (
        "(define-datatype tree tree? (leaf) (fork (parts (list-of tree?)))) (cases tree (fork (list (leaf))) (leaf () 0) (fork (all) all))",
        "(#(struct:leaf))",
    ),
    (
        "(let ((k #f) (n 0)) (call/cc (lambda (c) (set! k c))) (set! n (+ n 1)) (if (< n 3) (k 0) n))",
        "3",
    ),
    (
        "(with-output-to-string (lambda () (let/cc out (dynamic-wind (lambda () (display 1)) (lambda () (out 0)) (lambda () (display 2))))))",
        "\"12\"",
    ),
    (
        "(define p (make-parameter 1)) (list (with-handlers ((number? (lambda (n) (p)))) (parameterize ((p 2)) (raise 0))) (p))",
        "(1 1)",
    ),
    (
        "(with-handlers ((exn:fail:contract:divide-by-zero? (lambda (e) 'caught))) (/ 1 0))",
        "caught",
    ),
    (
        "(let-values (((a b) (values 1 2)) ((c) (values 3))) ((case-lambda ((x) x) ((x . r) r)) a b c))",
        "(2 3)",
    ),
    (
        "(do ((k 0 (+ k 1)) (v (make-vector 3 0))) ((= k 3) v) (vector-set! v k (/ k 2)))",
        "#(0 1/2 1)",
    ),
    (
        "(for/list ((a '(1 2 3)) (b \"xyz\") #:unless (= a 2)) (cons a b))",
        "((1 . #\\x) (3 . #\\z))",
    ),
    (
        "(let* ((n 0) (p (delay (set! n (+ n 1)) n))) (force p) (force p))",
        "1",
    ),
    (
        "(define h (make-hash)) (hash-update! h '(k) add1 0) (hash-ref h (list 'k))",
        "1",
    ),
    (
        "(list (+ 1/2 0.25) (* 2/3 3/2) (sqrt 1/4) (round 2.5) (exact 0.5) (expt 2 -2) +inf.0)",
        "(0.75 1 1/2 2.0 1/2 1/4 +inf.0)",
    ),
    (
        "(list '|a b| (read (open-input-string \"(1 . #\\\\a) 2\")) (string-split \" a  b \"))",
        "(|a b| (1 . #\\a) (\"a\" \"b\"))",
    ),
    (
        "(kmatch '(if 1 2) ((n) ,n (guard (integer? n)) n) ((a b) (if ,a ,b) (list b a)))",
        "(2 1)",
    ),
    (
        "(pmatch '(f x y) ((,rator . ,rands) rands) (else #f))",
        "(x y)",
    ),
    (
        "(define-record closure (formals body)) (record-case (make-closure 1 2) (other () 0) (closure (f b) b))",
        "2",
    ),
    (
        "(record-case '(plus 1 2) (plus (a b) (+ a b)) (else 0))",
        "3",
    ),
];

pub const LISTS: &str = r#"(e (number) const) (e (name) var) (e ("[" (separated-list (separated-list e ",") ";") "]") rows) (e ("no") none)"#;

pub fn with_grammar(productions: &str, then: &str) -> String {
    format!(
        r#"(define tokens '((space (whitespace) skip) (name (letter (arbno letter)) symbol) (number ((or "" "-") digit (arbno digit)) number)))
           (define grammar '({productions}))
           (sllgen:make-define-datatypes tokens grammar)
           (define parse (sllgen:make-string-parser tokens grammar)) {then}"#
    )
}

#[test]
fn forms_have_their_values_under_every_representation() {
    for settings in ["", "env-repr=alist proc-repr=procedural"] {
        for case in FORMS {
            prompt(&format!("lang=scheme {settings}")).gives(&[*case]);
        }
    }
}

#[test]
fn a_programs_own_definition_wins() {
    prompt("lang=scheme").gives(&[
        (
            "(define (f) (match 1 2)) (define (match a b) (+ a b)) (f)",
            "3",
        ),
        ("(define (g) (first '(1 2))) (g)", "1"),
        ("(define (first items) 'mine) (g)", "mine"),
        (
            "(define (reverse items) 'mine) (filter odd? '(1 2 3))",
            "(1 3)",
        ),
        ("(let ((for 1) (cases 2)) (+ for cases))", "3"),
    ]);
}

#[test]
fn every_name_of_the_library_loads() {
    let mut prompt = prompt("lang=scheme");
    for file in crate::support::files("src/languages/scheme/library", "scm") {
        let text = std::fs::read_to_string(file).unwrap();
        let defined = text
            .lines()
            .filter_map(|line| line.strip_prefix("(define ("));
        for name in defined.filter_map(|rest| rest.split([' ', ')']).next()) {
            if !name.starts_with('%') {
                prompt.gives(&[(&format!("(procedure? {name})"), "#t")]);
            }
        }
    }
}

#[test]
fn datatypes_are_checked() {
    let mut prompt = prompt("lang=scheme");
    prompt.ok("(define-datatype t t? (one (n number?)) (two (a t?) (b t?)))");
    prompt.fails(
        1,
        &[
            (
                "(lambda (v) (cases t v (one (n) n)))",
                "no clause for `two`",
            ),
            (
                "(lambda (v) (cases t v (one (n) n) (one (n) n) (else 0)))",
                "second clause for `one`",
            ),
            (
                "(lambda (v) (cases t v (tow (a b) a) (else 0)))",
                "did you mean `two`",
            ),
            (
                "(lambda (v) (cases t v (two (a) a) (else 0)))",
                "`two` has 2 fields",
            ),
            ("(one 'a)", "one: bad value for n field: a"),
            ("(cases t 5 (else 0))", "5"),
        ],
    );
}

#[test]
fn a_macro_that_does_not_end_is_stopped() {
    prompt("lang=scheme").fails(
        3,
        &[
            ("(define-syntax-rule (m) (m)) (m)", "macro"),
            ("(define-syntax-rule (m) (list (m))) (m)", "macro"),
            (
                "(define-syntax-rule (m a ...) (m a ... a ...)) (m 1)",
                "macro",
            ),
            (
                &format!(
                    "(define-syntax-rule (m a) (+ a a)) {}1{}",
                    "(m ".repeat(60),
                    ")".repeat(60)
                ),
                "macro",
            ),
        ],
    );
}

#[test]
fn sllgen_takes_the_longest_match_and_gives_a_list_for_each_part() {
    prompt("lang=scheme").gives(&[
        (&with_grammar(LISTS, r#"(parse "no")"#), "#(struct:none)"),
        (r#"(parse "not")"#, "#(struct:var not)"),
        (
            r#"(parse "[1, a; -2]")"#,
            "#(struct:rows ((#(struct:const 1) #(struct:var a)) (#(struct:const -2))))",
        ),
    ]);
}

#[test]
fn a_scanner_rule_may_match_nothing() {
    let scanner = "(define scan (sllgen:make-string-scanner \
                   '((space ((arbno whitespace)) skip) (n (digit (arbno digit)) number)) '()))";
    let mut prompt = prompt("lang=scheme");
    prompt.gives(&[(&format!("{scanner} (map cadr (scan \"1  23\"))"), "(1 23)")]);
    // As in Racket, the empty match ends the scan where no other rule matches.
    prompt.gives(&[("(map cadr (scan \"1 ? 2\"))", "(1)")]);
}

#[test]
fn sllgen_says_what_is_wrong() {
    prompt("lang=scheme").fails(
        1,
        &[
            (
                &with_grammar(r#"(e (e "+" number) sum) (e (number) one)"#, ""),
                "left-recursive",
            ),
            (
                &with_grammar(r#"(e ("a" number) one) (e ("a" name) two)"#, ""),
                "not LL(1)",
            ),
            (
                &with_grammar("(e (numbr) one)", ""),
                "did you mean `number`",
            ),
            (&with_grammar(LISTS, r#"(parse "[1,\n ]")"#), "at line 2"),
        ],
    );
}
