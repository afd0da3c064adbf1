#lang racket/base
(require rackunit racket/port "interp.rkt" (only-in "store.rkt" instrument-newref))

(define-syntax check-run
  (syntax-rules (error)
    [(_) (void)]
    [(_ (text error) more ...) (begin (check-exn exn:fail? (λ () (run text))) (check-run more ...))]
    [(_ (text value) more ...)
     (begin (check-equal? (run text) (num-val value) text) (check-run more ...))]))

(check-run ("let a = 1 in begin (proc (b) set b = 5 a); a end" 5)
           ("letrec loop(n) = (loop n) in (proc (z) 11 (loop 0))" 11)
           ("let n = 0 in (proc (t) -(t, -(0, t)) begin set n = -(n,-1); n end)" 2)
           ("letrec e(n) = if zero?(n) then 1 else (o -(n,1))
                    o(n) = if zero?(n) then 0 else (e -(n,1)) in (o 13)" 1)
           ("(1 2)" error)
           ("-(zero?(0), 1)" error)
           ("let = 1" error))

(test-case "the store can be watched"
  (check-not-equal? (run "1") (bool-val #t))
  (check-exn #rx"No binding for y" (λ () (run "y")))
  (display (with-output-to-string
            (λ () (parameterize ([instrument-newref #t]) (run "let a = 1 in (proc (b) b -(a,1))"))))))

(write (run "zero?(0)"))
(newline)
