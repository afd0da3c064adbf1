#lang eopl
;; What the assignments of this folder share: the scanner, and environments.

(provide (all-defined-out))

(define the-lexical-spec
  '((whitespace (whitespace) skip)
    (identifier (letter (arbno (or letter digit "-" "?"))) symbol)
    (number (digit (arbno digit)) number)
    (number ("-" digit (arbno digit)) number)
    (text ("'" (arbno letter) "'") string)))

(define (extend-env name value env) (cons (cons name value) env))
(define (extend-env* names values env) (append (map cons names values) env))
(define (apply-env env name)
  (let ((binding (assq name env)))
    (if binding (cdr binding) (eopl:error 'apply-env "no binding for ~s" name))))
