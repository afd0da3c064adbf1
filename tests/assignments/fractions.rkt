#lang eopl
;; Fractions, and a choice with any number of guards. There is no `-(e,e)`.

(require "base.rkt")

(define the-grammar
  '((program (expression) a-program)
    (expression (number) const-exp)
    (expression (identifier) var-exp)
    (expression ("let" identifier "=" expression "in" expression) let-exp)
    (expression ("{" number "over" number "}") fraction-exp)
    (expression ("mode" number "of" expression "with" expression) mode-exp)
    (expression ("zero?" "(" expression ")") zero?-exp)
    (expression ("less?" "(" expression "," expression ")") less?-exp)
    (expression ("floor" "(" expression ")") floor-exp)
    (expression
      ("pick" expression "when" expression (arbno "or" expression "when" expression) "otherwise" expression)
      pick-exp)))

(sllgen:make-define-datatypes the-lexical-spec the-grammar)
(define scan&parse (sllgen:make-string-parser the-lexical-spec the-grammar))

(define-datatype expval expval?
  (num-val (num number?))
  (bool-val (bool boolean?))
  (fraction-val (above integer?) (below integer?)))

(define (refuse value) (eopl:error 'value-of "a value of the wrong kind: ~s" value))
(define (expval->num value) (cases expval value (num-val (num) num) (else (refuse value))))
(define (expval->bool value) (cases expval value (bool-val (it) it) (else (refuse value))))
(define (parts exp env)
  (let ((value (value-of exp env)))
    (cases expval value
      (fraction-val (above below) (cons above below))
      (else (cons (expval->num value) 1)))))
(define (check below) (if (zero? below) (eopl:error 'fraction "division by zero") below))

(define (run text)
  (cases program (scan&parse text)
    (a-program (exp1) (value-of exp1 (extend-env 'x (num-val 10) '())))))

(define tests
  '("mode 2 of 3 with {1 over 2}"))

(define (value-of exp env)
  (define (num exp) (expval->num (value-of exp env)))
  (cases expression exp
    (const-exp (num) (num-val num))
    (var-exp (var) (apply-env env var))
    (let-exp (var exp1 body) (value-of body (extend-env var (value-of exp1 env) env)))
    ;; The assignment starts here.
    (fraction-exp (above below) (fraction above below))
    (mode-exp (code exp1 exp2)
      (let* ((p (parts exp1 env)) (q (parts exp2 env)) (a (car p)) (b (cdr p)) (c (car q)) (d (cdr q)))
        (cond ((= code 1) (fraction (* a d) (* b c)))
              ((= code 2) (fraction (- (* a d) (* c b)) (* b d)))
              ((= code 3) (fraction (+ (* a d) (* c b)) (* b d)))
              (else (fraction (* a c) (* b d))))))
    (zero?-exp (exp1) (bool-val (= (car (parts exp1 env)) 0)))
    (less?-exp (exp1 exp2)
      (let* ((p (parts exp1 env)) (q (parts exp2 env)))
        (bool-val (< (* (car p) (cdr q)) (* (car q) (cdr p))))))
    (floor-exp (exp1) (let ((p (parts exp1 env))) (num-val (floor (/ (car p) (cdr p))))))
    (pick-exp (then test thens tests otherwise)
      (let loop ((tests (cons test tests)) (thens (cons then thens)))
        (cond ((null? tests) (value-of otherwise env))
              ((expval->bool (value-of (car tests) env)) (value-of (car thens) env))
              (else (loop (cdr tests) (cdr thens))))))))

(define (fraction above below)
  (cond ((negative? (check below)) (fraction (- above) (- below)))
        ((= (remainder above below) 0) (num-val (quotient above below)))
        (else (fraction-val above below))))
