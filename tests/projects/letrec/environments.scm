(module environments (lib "eopl.ss" "eopl")
  (require "data-structures.scm")
  (provide init-env apply-env)

  (define (init-env)
    (extend-env 'i (num-val 1) (extend-env 'v (num-val 5) (extend-env 'x (num-val 10) (empty-env)))))

  (define apply-env
    (lambda (env wanted)
      (cases environment env
        (empty-env () (eopl:error 'apply-env "No binding for ~s" wanted))
        (extend-env (var val rest) (if (eqv? wanted var) val (apply-env rest wanted)))
        (extend-env-rec (name var body rest)
          (if (eqv? wanted name) (proc-val (procedure var body env)) (apply-env rest wanted)))))))
