#lang eopl
;; A language in which a frame holds several values. Each name is replaced by an address, which
;; counts frames outwards and then places in that frame. The result runs on a list of vectors.

(define scanner
  '((blank (whitespace) skip)
    (word (letter (arbno (or letter digit))) symbol)
    (digits (digit (arbno digit)) number)))
(define grammar
  '((term (digits) amount)
    (term (word) mention)
    (term ("sum" "[" (arbno term) "]") total)
    (term ("given" (separated-list word "is" term ",") "take" term) given)
    (term ("rule" (arbno word) ":" term) rule)
    (term ("use" term "on" "[" (arbno term) "]") usage)))
(sllgen:make-define-datatypes scanner grammar)
(define scan&parse (sllgen:make-string-parser scanner grammar))

(define-datatype code code?
  (push (amount number?))
  (slot (frame integer?) (place integer?))
  (add (parts (list-of code?)))
  (close (body code?))
  (enter (target code?) (arguments (list-of code?))))

(define address
  (lambda (name frames)
    (let outwards ((frames frames) (frame 0))
      (cond ((null? frames) (eopl:error 'address "nothing binds ~s" name))
            ((memq name (car frames))
             => (lambda (rest) (slot frame (- (length (car frames)) (length rest)))))
            (else (outwards (cdr frames) (+ frame 1)))))))

;; A `given` becomes a rule that is used at once.
(define compile
  (lambda (source frames)
    (define each (lambda (sources) (map (lambda (one) (compile one frames)) sources)))
    (cases term source
      (amount (number) (push number))
      (mention (name) (address name frames))
      (total (parts) (add (each parts)))
      (given (names values body) (compile (usage (rule names body) values) frames))
      (rule (names body) (close (compile body (cons names frames))))
      (usage (target arguments) (enter (compile target frames) (each arguments))))))

(define execute
  (lambda (compiled frames)
    (define each (lambda (parts) (map (lambda (part) (execute part frames)) parts)))
    (cases code compiled
      (push (number) number)
      (slot (frame place) (vector-ref (list-ref frames frame) place))
      (add (parts) (apply + (each parts)))
      (close (body) (lambda (frame) (execute body (cons frame frames))))
      (enter (target arguments) ((execute target frames) (list->vector (each arguments)))))))

(define compiled (lambda (text) (compile (scan&parse text) ' ())))

(eopl:pretty-print (compiled "given base is 4, step is 9 take rule n : sum [n step base]"))
(display (execute (compiled "given fee is 3 take
                             given pay is rule a b : sum [a b fee], fee is 50 take
                             use pay on [fee 100]")
                  '()))
(newline)
