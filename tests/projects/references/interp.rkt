#lang eopl
;; Call by need.
(require "lang.rkt" (prefix-in store: "store.rkt") (only-in racket/base define-syntax-rule))
(provide run num-val bool-val)

(define-datatype expval expval?
  [num-val [num number?]]
  [bool-val [bool boolean?]]
  [ref-val [ref store:reference?]]
  [proc-val [var symbol?] [body expression?] [env list?]])

(define-datatype thunk thunk? [a-thunk [exp expression?] [env list?]])

(define-syntax-rule (define-extractor name variant)
  (define (name val)
    (cases expval val [variant (inside) inside] [else (eopl:error 'name "given ~s" val)])))
(define-extractor expval->num num-val)
(define-extractor expval->bool bool-val)
(define-extractor expval->ref ref-val)

(define (extend-env var ref env) (cons (cons var ref) env))
(define (apply-env env var)
  (cond [(assq var env) => cdr] [else (eopl:error 'apply-env "No binding for ~s" var)]))

(define (value-of-operand exp env)
  (cases expression exp
    [var-exp (var) (apply-env env var)]
    [else (store:newref (a-thunk exp env))]))

(define (contents ref)
  (let ([held (store:deref ref)])
    (if (expval? held)
        held
        (let ([val (cases thunk held [a-thunk (exp env) (value-of exp env)])])
          (store:setref! ref val)
          val))))

(define (value-of exp env)
  (define (number exp) (expval->num (value-of exp env)))
  (cases expression exp
    [const-exp (num) (num-val num)]
    [var-exp (var) (contents (apply-env env var))]
    [diff-exp (exp1 exp2) (let* ([num1 (number exp1)] [num2 (number exp2)]) (num-val (- num1 num2)))]
    [zero?-exp (exp1) (bool-val (zero? (number exp1)))]
    [if-exp (exp1 exp2 exp3) (value-of (if (expval->bool (value-of exp1 env)) exp2 exp3) env)]
    [let-exp (var exp1 body) (value-of body (extend-env var (store:newref (value-of exp1 env)) env))]
    [proc-exp (var body) (proc-val var body env)]
    [call-exp (rator rand)
      (cases expval (value-of rator env)
        [proc-val (var body saved) (value-of body (extend-env var (value-of-operand rand env) saved))]
        [else (eopl:error 'call-exp "not a procedure")])]
    [letrec-exp (names vars bodies body)
      (let* ([refs (map (lambda (name) (store:newref (num-val 0))) names)]
             [inner (append (map cons names refs) env)])
        (for-each (lambda (ref var body) (store:setref! ref (proc-val var body inner))) refs vars bodies)
        (value-of body inner))]
    [begin-exp (exp1 exps)
      (do ([val (value-of exp1 env) (value-of (car exps) env)] [exps exps (cdr exps)])
          ((null? exps) val))]
    [assign-exp (var exp1) (store:setref! (apply-env env var) (value-of exp1 env)) (num-val 0)]
    [newref-exp (exp1) (ref-val (store:newref (value-of exp1 env)))]
    [deref-exp (exp1) (store:deref (expval->ref (value-of exp1 env)))]
    [setref-exp (exp1 exp2)
      (store:setref! (expval->ref (value-of exp1 env)) (value-of exp2 env))
      (num-val 0)]))

(define (run text)
  (store:initialize-store!)
  (cases program (scan&parse text) [a-program (exp) (value-of exp '())]))
