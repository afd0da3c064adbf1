;; An interpreter in registers, with a trampoline and a scheduler. Its names hide the library's.
(module main (lib "eopl.ss" "eopl")
  (require "queues.scm" (only-in racket/trace trace untrace) (only-in racket/base set!-values))

  (define tokens
    '((space (whitespace) skip)
      (name (letter (arbno letter)) symbol)
      (number (digit (arbno digit)) number)))
  (define grammar
    '((expression (number) const-exp)
      (expression (operator "(" expression ")") unary-exp)
      (expression ("[" (separated-list expression ";") "]") block-exp)
      (expression ("try" expression "catch" expression) try-exp)
      (operator ("print") print-op)
      (operator ("spawn") spawn-op)
      (operator ("raise") raise-op)))
  (sllgen:make-define-datatypes tokens grammar)

  (define-datatype continuation continuation?
    (end-cont)
    (unary-cont (operator operator?) (saved continuation?))
    (block-cont (rest (list-of expression?)) (saved continuation?))
    (try-cont (handler expression?) (saved continuation?)))

  (define exp 'uninitialized)
  (define cont 'uninitialized)
  (define val 'uninitialized)
  (define ready (empty-queue))

  (define (value-of/k)
    (cases expression exp
      (const-exp (num) (set! val num) apply-cont)
      (unary-exp (op exp1)
        (cases operator op
          (spawn-op () (set! ready (enqueue ready (list value-of/k exp1 (end-cont) 0))) apply-cont)
          (else (begin (set! cont (unary-cont op cont)) (set! exp exp1) value-of/k))))
      (block-exp (exps) (set! cont (block-cont exps cont)) apply-cont)
      (try-exp (body handler) (set! cont (try-cont handler cont)) (set! exp body) value-of/k)))

  (define (apply-cont)
    (cases continuation cont
      (end-cont () #f)
      (try-cont (handler saved) (set! cont saved) apply-cont)
      (block-cont (rest saved)
        (if (null? rest)
            (begin (set! cont saved) apply-cont)
            (begin (set! cont (block-cont (cdr rest) saved)) (set! exp (car rest)) value-of/k)))
      (unary-cont (op saved)
        (cases operator op
          (print-op () (eopl:printf "~a " val) (set! cont saved) apply-cont)
          (else (apply-handler saved))))))

  (define (apply-handler k)
    (cases continuation k
      (end-cont () (eopl:error 'apply-handler "uncaught: ~s" val))
      (try-cont (handler saved) (set! exp handler) (set! cont saved) value-of/k)
      (unary-cont (op saved) (apply-handler saved))
      (block-cont (rest saved) (apply-handler saved))))

  (define (run slice text)
    (set! ready (list (list value-of/k ((sllgen:make-string-parser tokens grammar) text) (end-cont) 0)))
    (let next ()
      (unless (empty? ready)
        (dequeue ready
          (lambda (thread others)
            (set!-values (ready exp cont val) (apply values others (cdr thread)))
            (let bounce ((pc (car thread)) (time slice))
              (cond ((not pc))
                    ((zero? time) (set! ready (enqueue ready (list pc exp cont val))))
                    (else (bounce (pc) (- time 1)))))))
        (next)))
    (newline))

  (for-each (lambda (slice) (run slice "[spawn([print(1); print(2); print(3)]); print(7); print(8); []]"))
            '(1 5 100))
  (run 3 "try [print(1); raise(2); print(3)] catch print(4)")

  (define (fact n) (if (zero? n) 1 (* n (fact (- n 1)))))
  (define (fact-iter n total) (if (zero? n) total (fact-iter (- n 1) (* n total))))
  (trace fact fact-iter)
  (eopl:printf "~a ~a~%" (fact 12) (fact-iter 3 1))
  (untrace fact)
  (eopl:printf "~a~%" (fact 25)))
