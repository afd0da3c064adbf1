#lang racket/base
(require rackunit racket/port "interp.rkt" (only-in "cells.rkt" announce-cells))

(define-syntax check-run
  (syntax-rules (error)
    [(_) (void)]
    [(_ (text error) more ...) (begin (check-exn exn:fail? (λ () (run text))) (check-run more ...))]
    [(_ (text value) more ...)
     (begin (check-equal? (run text) (num-val value) text) (check-run more ...))]))

(check-run ("let a = 1 in begin (proc (b) set b = 5 a); a end" 5)
           ("(proc (unused) 8 (1 2))" 8)
           ("let n = 0 in (proc (t) -(t, -(0, t)) begin set n = -(n,-1); n end)" 2)
           ("letrec up(n) = if zero?(n) then 0 else -((down -(n,1)), -5)
                    down(n) = if zero?(n) then 0 else -((up -(n,1)), 2) in (up 5)" 11)
           ("(1 2)" error)
           ("-(zero?(0), 1)" error)
           ("let = 1" error))

(test-case "new cells can be watched"
  (check-not-equal? (run "1") (bool-val #t))
  (check-exn #rx"nothing binds y" (λ () (run "y")))
  (display (with-output-to-string
            (λ () (parameterize ([announce-cells #t]) (run "let a = 1 in (proc (b) b -(a,1))"))))))

(write (run "zero?(0)"))
(newline)
