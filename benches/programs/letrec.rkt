#lang eopl
;; LETREC with the tools of chapter 3, SLLGEN and `cases`: the peer that valueof is timed against.
;; usage: racket letrec.rkt FILE

(require (only-in racket/base current-command-line-arguments define-syntax-rule)
         (only-in racket/file file->string))

(define tokens
  '((space (whitespace) skip)
    (comment ("%" (arbno (not #\newline))) skip)
    (name (letter (arbno (or letter digit "_" "-" "?"))) symbol)
    (integer ((or digit (concat "-" digit)) (arbno digit)) number)))

(define productions
  '((term (integer) literal)
    (term (name) use)
    (term ("-" "(" term "," term ")") subtraction)
    (term ("zero?" "(" term ")") zero-test)
    (term ("if" term "then" term "else" term) choice)
    (term ("proc" "(" name ")" term) function)
    (term ("(" term term ")") application)
    (term (declaration "in" term) block)
    (declaration ("let" name "=" term) plain)
    (declaration ("letrec" name "(" name ")" "=" term) recursive)))

(sllgen:make-define-datatypes tokens productions)
(define parse (sllgen:make-string-parser tokens productions))

(define-datatype expval expval?
  (num-val (contents number?))
  (bool-val (contents boolean?))
  (proc-val (contents procedure?)))

(define-syntax-rule (value-as variant exp env)
  (cases expval (value-of exp env)
    (variant (contents) contents)
    (else (eopl:error 'variant "~s has a value of another kind" exp))))

;; An environment is a chain of vectors, each of a name, its value and the rest of the chain.
(define (apply-env env wanted)
  (cond ((not env) (eopl:error 'apply-env "nothing binds ~s" wanted))
        ((eq? (vector-ref env 0) wanted) (vector-ref env 1))
        (else (apply-env (vector-ref env 2) wanted))))

(define (close parameter body env)
  (proc-val (lambda (argument) (value-of body (vector parameter argument env)))))

(define (declare declared outer)
  (cases declaration declared
    (plain (name right) (vector name (value-of right outer) outer))
    (recursive (name parameter body)
      (let ((inner (vector name #f outer)))
        (vector-set! inner 1 (close parameter body inner))
        inner))))

(define (value-of exp env)
  (cases term exp
    (literal (number) (num-val number))
    (use (name) (apply-env env name))
    (subtraction (left right) (num-val (- (value-as num-val left env) (value-as num-val right env))))
    (zero-test (operand) (bool-val (= (value-as num-val operand env) 0)))
    (choice (test yes no) (value-of (if (value-as bool-val test env) yes no) env))
    (function (parameter body) (close parameter body env))
    (application (target operand) ((value-as proc-val target env) (value-of operand env)))
    (block (declared body) (value-of body (declare declared env)))))

(define text (file->string (vector-ref (current-command-line-arguments) 0)))
(define initial (vector 'i (num-val 1) (vector 'v (num-val 5) (vector 'x (num-val 10) #f))))
(eopl:printf "~s~%" (value-as num-val (parse text) initial))
