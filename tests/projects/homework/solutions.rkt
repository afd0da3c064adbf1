#lang eopl
(require racket/list (only-in racket/base sort foldl format))
(provide (all-defined-out))

(define (duple n x) (if (zero? n) empty (cons x (duple (- n 1) x))))
(define (product xs ys) (append-map (lambda (x) (map (lambda (y) (list x y)) ys)) xs))
(define (descending numbers) (sort numbers >))
(define (average . numbers) (/ (foldl + 0 numbers) (length numbers)))
(define ((adder a) b) (+ a b))

(define (vector-sum v)
  (let loop ([k 0] [sum 0])
    (if (= k (vector-length v)) sum (loop (+ k 1) (+ sum (vector-ref v k))))))

(define (nth-element items n)
  (cond [(null? items) (eopl:error 'nth-element "List too short by ~s elements." (+ n 1))]
        [(zero? n) (first items)]
        [else (nth-element (rest items) (- n 1))]))

(define-datatype lc-exp lc-exp?
  (var-exp (var symbol?))
  (lambda-exp (vars (list-of symbol?)) (body lc-exp?))
  (app-exp (rator lc-exp?) (rands (list-of lc-exp?))))

(define (parse datum)
  (cond [(symbol? datum) (var-exp datum)]
        [(eqv? (car datum) 'lambda) (lambda-exp (cadr datum) (parse (caddr datum)))]
        [else (app-exp (parse (car datum)) (map parse (cdr datum)))]))

(define (unparse exp)
  (cases lc-exp exp
    (var-exp (var) (symbol->string var))
    (lambda-exp (vars body) (format "proc ~a ~a" vars (unparse body)))
    (app-exp (rator rands) (format "~a~a" (unparse rator) (map unparse rands)))))

(define (sum-of-input)
  (let ([datum (read)])
    (if (eof-object? datum) 0 (+ datum (sum-of-input)))))
