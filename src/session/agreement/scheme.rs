//! Scheme programs. Nearly every expression gives a number, so that most runs go far.

use proptest::prelude::*;
use proptest::sample::select;

const DEFINITIONS: &str = "
    (define a 3)
    (define b -2)
    (define slots (make-vector 2 0))
    (define (sum-to n) (if (< n 1) 0 (+ n (sum-to (- n 1)))))
    (define (first-of x . others) x)
    (define-datatype shape shape? (dot) (line (size number?)))";

/// `#1`, `#2` and `#3` stand for expressions.
const FORMS: &[&str] = &[
    "(+ #1 #2)",
    "(- #1 #2 #3)",
    "(* #1 #2)",
    "(quotient #1 #2)",
    "(if (< #1 0) #2 #3)",
    "(cond ((zero? #1) #2) ((and a (= #3 1)) 5) (else b))",
    "(or (and (> #1 2) #2) #3)",
    "(case #1 ((0 1) #2) (else #3))",
    "(let ((a #1) (b #2)) #3)",
    "(let* ((a #1) (b #2)) #3)",
    "(letrec ((f (lambda (b) #1))) (f #2))",
    "(let () (define (f a) #1) (f #2))",
    "(let loop ((n 3) (a #1)) (if (= n 0) a (loop (- n 1) #2)))",
    "(do ((n 0 (+ n 1))) ((= n 2) #1) #2)",
    "((lambda (a b) #1) #2 #3)",
    "(((lambda (a) (lambda (b) #1)) #2) #3)",
    "(begin (set! a #1) #2)",
    "(begin (display #1) #2)",
    "(begin (vector-set! slots 1 #1) (vector-ref slots 1))",
    "(car (cdr (list #1 #2)))",
    "(cdr (cons #1 #2))",
    "(sum-to (modulo #1 6))",
    "(first-of #1 #2 #3)",
    "(apply + (map (lambda (a) #1) (list #2 #3)))",
    "(cases shape (line #1) (dot () 0) (line (b) #2))",
    "(call/cc (lambda (leave) (+ #1 (leave #2))))",
    "(with-handlers ((exn:fail? (lambda (e) #1))) (car #2))",
];

pub fn programs() -> impl Strategy<Value = String> {
    // The last is the largest integer that needs no object of its own.
    let leaves = select(&["a", "b", "a", "b", "0", "1", "7", "-4", "1/2", "2147483647"][..]);
    let expressions = leaves
        .prop_map(str::to_owned)
        .prop_recursive(4, 60, 3, |inner| {
            (select(FORMS), [inner.clone(), inner.clone(), inner])
                .prop_map(|(form, parts)| super::filled(form, &parts))
        });
    prop::collection::vec(expressions, 3)
        .prop_map(|forms| format!("{DEFINITIONS}\n{}", forms.join("\n")))
}
