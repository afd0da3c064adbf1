#lang eopl
;; LETREC as a student would write it after chapter 3: the peer that valueof is timed against.
;; usage: racket letrec.rkt FILE

(require (only-in racket/base current-command-line-arguments)
         (only-in racket/file file->string))

(define tokens
  '((space (whitespace) skip)
    (comment ("%" (arbno (not #\newline))) skip)
    (name (letter (arbno (or letter digit "_" "-" "?"))) symbol)
    (integer ((or digit (concat "-" digit)) (arbno digit)) number)))

(define productions
  '((program (expression) a-program)
    (expression (integer) const-exp)
    (expression (name) var-exp)
    (expression ("-" "(" expression "," expression ")") diff-exp)
    (expression ("zero?" "(" expression ")") zero?-exp)
    (expression ("if" expression "then" expression "else" expression) if-exp)
    (expression ("let" name "=" expression "in" expression) let-exp)
    (expression ("proc" "(" name ")" expression) proc-exp)
    (expression ("(" expression expression ")") call-exp)
    (expression ("letrec" name "(" name ")" "=" expression "in" expression) letrec-exp)))

(sllgen:make-define-datatypes tokens productions)
(define parse (sllgen:make-string-parser tokens productions))

(define-datatype environment environment?
  (empty-env)
  (extend-env (name symbol?) (value expval?) (outer environment?))
  (extend-env-rec (name symbol?) (parameter symbol?) (body expression?) (outer environment?)))

(define-datatype proc proc?
  (procedure (parameter symbol?) (body expression?) (saved environment?)))

(define-datatype expval expval?
  (num-val (number number?))
  (bool-val (truth boolean?))
  (proc-val (callee proc?)))

(define (mismatch wanted value) (eopl:error 'value-of "~s is not a ~a" value wanted))
(define (expval->num value) (cases expval value (num-val (n) n) (else (mismatch 'number value))))
(define (expval->bool value) (cases expval value (bool-val (b) b) (else (mismatch 'boolean value))))
(define (expval->proc value) (cases expval value (proc-val (p) p) (else (mismatch 'proc value))))

(define (apply-env env wanted)
  (cases environment env
    (empty-env () (eopl:error 'apply-env "~s is unbound" wanted))
    (extend-env (name value outer)
      (if (eq? name wanted) value (apply-env outer wanted)))
    (extend-env-rec (name parameter body outer)
      (if (eq? name wanted) (proc-val (procedure parameter body env)) (apply-env outer wanted)))))

(define (apply-procedure callee argument)
  (cases proc callee
    (procedure (parameter body saved) (value-of body (extend-env parameter argument saved)))))

(define (value-of exp env)
  (cases expression exp
    (const-exp (n) (num-val n))
    (var-exp (name) (apply-env env name))
    (diff-exp (left right)
      (num-val (- (expval->num (value-of left env)) (expval->num (value-of right env)))))
    (zero?-exp (operand) (bool-val (zero? (expval->num (value-of operand env)))))
    (if-exp (test yes no) (value-of (if (expval->bool (value-of test env)) yes no) env))
    (let-exp (name init body) (value-of body (extend-env name (value-of init env) env)))
    (proc-exp (parameter body) (proc-val (procedure parameter body env)))
    (call-exp (rator rand)
      (apply-procedure (expval->proc (value-of rator env)) (value-of rand env)))
    (letrec-exp (name parameter body rest)
      (value-of rest (extend-env-rec name parameter body env)))))

(define initial
  (extend-env 'i (num-val 1) (extend-env 'v (num-val 5) (extend-env 'x (num-val 10) (empty-env)))))

(cases program (parse (file->string (vector-ref (current-command-line-arguments) 0)))
  (a-program (exp) (eopl:printf "~s~%" (expval->num (value-of exp initial)))))
