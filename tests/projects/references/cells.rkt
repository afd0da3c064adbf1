#lang eopl
;; There is no store to search: a cell is a vector of its serial number and its contents.
(require (only-in racket/base make-parameter))
(provide restart! make fetch put! (rename-out [vector? cell?] [loud? announce-cells]))

(define loud? (make-parameter #f))
(define serial 'unset)
(define (restart!) (set! serial 0))

(define (make contents)
  (set! serial (+ serial 1))
  (when (loud?)
    (eopl:printf "cell ~s holds ~s~%" serial (if (procedure? contents) 'a-thunk contents)))
  (vector serial contents))

(define (fetch cell) (vector-ref cell 1))
(define (put! cell contents) (vector-set! cell 1 contents))
