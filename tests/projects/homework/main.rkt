#lang racket
(require rackunit rackunit/text-ui (rename-in "solutions.rkt" [product pairs]))

(define-binary-check (check-same-items actual expected)
  (and (= (length actual) (length expected)) (andmap (λ (item) (member item expected)) actual)))

(check-equal? (duple 2 '(ha)) '((ha) (ha)))
(check-same-items (pairs '(a b) '(1 2)) '((b 2) (a 1) (a 2) (b 1)))
(check-eqv? (average 1 2) 3/2)
(check-= (average 1. 2) 1.5 0.001)
(check-eq? ((adder 1) 2) 3)
(check-pred lc-exp? (parse '(lambda (x) (f x x))))
(check-exn exn:fail? (thunk (var-exp 3)))
(for-each check-equal? '(2 1) (descending '(1 2)))
(test-begin
  (define exp (parse '(f x)))
  (check-equal? exp (app-exp (var-exp 'f) (list (var-exp 'x))))
  (check-false (equal? exp (parse '(f y)))))

(struct point (x [y #:mutable]) #:transparent)
(define (describe thing)
  (match thing
    [(point 0 y) (~a "on the axis at " y)]
    [`(let ([,names ,inits] ...) ,body) `((lambda ,names ,body) ,@inits)]
    [(list (? number? n) more ...) #:when (> n 1) (apply * n more)]
    [(cons a _) a]
    [(or #t #f) 'boolean]
    [_ #f]))

(for ([thing (list (point 0 2) '(let ([a 1] [b 2]) a) '(2 3 4) '(1 2) #f "s")] [k (in-naturals 1)])
  (printf "~a: ~s\n" k (describe thing)))
(displayln (list (descending '(2 9 4)) (vector-sum #(1 2 3)) (unparse (parse '(lambda (a b) (a b))))))
(displayln (with-input-from-string "1 2\n3" sum-of-input))
(displayln (with-handlers ([exn:fail? exn-message]) (nth-element '(a b) 3)))
(displayln (with-handlers ([exn:fail? exn-message]) (lambda-exp 1 (var-exp 'a))))
(displayln (with-handlers ([symbol? identity]) (dynamic-wind void (λ () (raise 'out)) (λ () (display "left ")))))
(let-values ([(q r) (quotient/remainder 17 5)]) (println (list q r (exact->inexact 1/3) (sqrt 16) (expt 2 0.5))))
(pretty-print (for*/list ([a '(alpha beta gamma)] [b '(delta epsilon zeta)]) (list a b (string-upcase "s") #\c)))
(module+ test (check-true (null? (duple 0 'x))))
