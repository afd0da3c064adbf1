#lang eopl
(require (only-in racket/base make-parameter))
(provide initialize-store! newref deref setref! reference? (rename-out [loud? instrument-newref]))

(define the-store 'uninitialized)
(define loud? (make-parameter #f))
(define (initialize-store!) (set! the-store '()))
(define reference? integer?)

(define (newref val)
  (let ([ref (length the-store)])
    (set! the-store (append the-store (list val)))
    (when (loud?) (eopl:printf "location ~s holds ~s~%" ref val))
    ref))

(define (deref ref) (list-ref the-store ref))

(define (setref! ref val)
  (set! the-store
        (let replace ([cells the-store] [left ref])
          (if (zero? left)
              (cons val (cdr cells))
              (cons (car cells) (replace (cdr cells) (- left 1)))))))
