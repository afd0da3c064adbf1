#lang eopl
;; Call by need. An operand that has not been needed yet is a Scheme procedure in its cell.
(require "syntax.rkt" (prefix-in cell: "cells.rkt") (only-in racket/base define-syntax-rule))
(provide run num-val bool-val)

(define-datatype expval expval?
  [num-val [contents number?]]
  [bool-val [contents boolean?]]
  [ref-val [contents cell:cell?]]
  [proc-val [contents procedure?]])

(define-syntax-rule (inside variant value)
  (let ([found value])
    (cases expval found
      [variant (contents) contents]
      [else (eopl:error 'variant "~s is of the wrong kind" found)])))

(define done (num-val 0))

(define (run text)
  (cell:restart!)
  (cases program (scan&parse text) [a-program (whole) (value-of whole '())]))

(define (value-of exp env)
  (cases expression exp
    [literal (number) (num-val number)]
    [use (name) (needed (cell-of name env))]
    [operation (op operands) (compute op (in-order operands env))]
    [choice (test yes no) (value-of (if (inside bool-val (value-of test env)) yes no) env)]
    [binding (name right body) (value-of body `((,name . ,(cell:make (value-of right env))) ,@env))]
    [definitions (all body) (value-of body (define-all all env))]
    [function (parameter body) (close parameter body env)]
    [application (target operand) ((inside proc-val (value-of target env)) (pass operand env))]
    [steps (all) (car (reverse (in-order all env)))]
    [assignment (name right) (cell:put! (cell-of name env) (value-of right env)) done]))

(define (cell-of name env)
  (cond [(assq name env) => cdr] [else (eopl:error 'cell-of "nothing binds ~s" name)]))

(define (in-order exps env)
  (do ([left exps (cdr left)]
       [found '() (cons (value-of (car left) env) found)])
      ((null? left) (reverse found))))

(define (compute op operands)
  (define (number position) (inside num-val (list-ref operands position)))
  (define (cell) (inside ref-val (car operands)))
  (cases operator op
    [subtraction () (num-val (- (number 0) (number 1)))]
    [zero-test () (bool-val (= (number 0) 0))]
    [allocation () (ref-val (cell:make (car operands)))]
    [reading () (cell:fetch (cell))]
    [writing () (cell:put! (cell) (cadr operands)) done]))

(define (close parameter body env)
  (proc-val (lambda (cell) (value-of body (cons (cons parameter cell) env)))))

(define (define-all all outer)
  (define (empty-binding each)
    (cases definition each [a-definition (name parameter body) (cons name (cell:make done))]))
  (define env (append (map empty-binding all) outer))
  (define (fill! each)
    (cases definition each
      [a-definition (name parameter body) (cell:put! (cell-of name env) (close parameter body env))]))
  (for-each fill! all)
  env)

;; The cell that a procedure gets for an operand.
(define (pass exp env)
  (cases expression exp
    [use (name) (cell-of name env)]
    [else (cell:make (lambda () (value-of exp env)))]))

(define (needed cell)
  (let ([held (cell:fetch cell)])
    (if (procedure? held) (remember cell (held)) held)))

(define (remember cell value) (cell:put! cell value) value)
