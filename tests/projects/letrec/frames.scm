;; An environment is a list of frames. A frame is a vector of a name and a value, and its value may
;; be filled in later.
(module frames (lib "eopl.ss" "eopl")
  (require "values.scm")
  (provide init-env extend-env apply-env fill-newest!)

  (define (extend-env name value env) (cons (vector name value) env))
  (define (fill-newest! env value) (vector-set! (car env) 1 value))

  (define (init-env)
    (map (lambda (name number) (vector name (num-val number))) '(i v x) '(1 5 10)))

  (define (apply-env env wanted)
    (let search ((frames env))
      (cond ((null? frames) (eopl:error 'apply-env "nothing binds ~s" wanted))
            ((eq? (vector-ref (car frames) 0) wanted) (vector-ref (car frames) 1))
            (else (search (cdr frames)))))))
