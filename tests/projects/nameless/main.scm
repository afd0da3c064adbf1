#lang eopl
;; The lecture on translation.

(define scanner
  '((whitespace (whitespace) skip)
    (identifier (letter (arbno (or letter digit))) symbol)
    (number (digit (arbno digit)) number)))
(define grammar
  '((program (expression) a-program)
    (expression (number) const-exp)
    (expression (identifier) var-exp)
    (expression ("-" "(" expression "," expression ")") diff-exp)
    (expression ("let" identifier "=" expression "in" expression) let-exp)
    (expression ("proc" "(" identifier ")" expression) proc-exp)
    (expression ("(" expression expression ")") call-exp)
    (expression ("%lexref" number) nameless-var-exp)
    (expression ("%let" expression "in" expression) nameless-let-exp)
    (expression ("%lexproc" expression) nameless-proc-exp)))
(sllgen:make-define-datatypes scanner grammar)
(define scan&parse (sllgen:make-string-parser scanner grammar))

(define empty-senv (lambda () ' ()))
(define extend-senv (lambda (var senv) (cons var senv)))
(define apply-senv
  (lambda (senv var)
    (cond ((null? senv) (eopl:error 'apply-senv "unbound: ~s" var))
          ((eqv? var (car senv)) 0)
          (else (+ 1 (apply-senv (cdr senv) var))))))

(define translation-of-program
  (lambda (pgm)
    (cases program pgm (a-program (exp1) (a-program (translation-of exp1 (empty-senv)))))))

(define translation-of
  (lambda (exp senv)
    (cases expression exp
      (const-exp (num) (const-exp num))
      (diff-exp (exp1 exp2) (diff-exp (translation-of exp1 senv) (translation-of exp2 senv)))
      (var-exp (var) (nameless-var-exp (apply-senv senv var)))
      (let-exp (var exp1 body)
        (nameless-let-exp (translation-of exp1 senv) (translation-of body (extend-senv var senv))))
      (proc-exp (var body) (nameless-proc-exp (translation-of body (extend-senv var senv))))
      (call-exp (rator rand) (call-exp (translation-of rator senv) (translation-of rand senv)))
      (else (eopl:error 'translation-of "translated already: ~s" exp)))))

(define nameless-environment? (lambda (x) ((list-of expval?) x)))
(define expval? (lambda (x) (or (number? x) (proc? x))))
(define-datatype proc proc?
  (procedure (body expression?) (saved-nameless-env nameless-environment?)))

(define value-of
  (lambda (exp nameless-env)
    (cases expression exp
      (const-exp (num) num)
      (diff-exp (exp1 exp2) (- (value-of exp1 nameless-env) (value-of exp2 nameless-env)))
      (call-exp (rator rand)
        (let ((proc (value-of rator nameless-env)))
          (apply-procedure proc (value-of rand nameless-env))))
      (nameless-var-exp (n) (list-ref nameless-env n))
      (nameless-let-exp (exp1 body) (value-of body (cons (value-of exp1 nameless-env) nameless-env)))
      (nameless-proc-exp (body) (procedure body nameless-env))
      (else (eopl:error 'value-of "not translated: ~s" exp)))))

(define apply-procedure
  (lambda (proc1 val)
    (cases proc proc1 (procedure (body saved) (value-of body (cons val saved))))))

(define run
  (lambda (string)
    (cases program (translation-of-program (scan&parse string))
      (a-program (exp1) (value-of exp1 '())))))

(eopl:pretty-print (translation-of-program (scan&parse "let x = 37 in proc (y) let z = -(y,x) in -(x,y)")))
(display (run "let x = 200 in let f = proc (z) -(z,x) in let x = 100 in let g = proc (z) -(z,x)
               in -((f 1), (g 1))"))
(newline)
