(module data-structures (lib "eopl.ss" "eopl")
  (require "lang.scm")
  (provide (all-defined-out))

  (define-datatype expval expval?
    (num-val (value number?))
    (bool-val (boolean boolean?))
    (proc-val (proc proc?)))

  (define (wrong-kind wanted val) (eopl:error 'expval "wanted a ~s, not ~s" wanted val))
  (define (expval->num val) (cases expval val (num-val (num) num) (else (wrong-kind 'num val))))
  (define (expval->bool val) (cases expval val (bool-val (b) b) (else (wrong-kind 'bool val))))
  (define (expval->proc val) (cases expval val (proc-val (p) p) (else (wrong-kind 'proc val))))

  (define-datatype proc proc?
    (procedure (var symbol?) (body expression?) (env environment?)))

  (define-datatype environment environment?
    (empty-env)
    (extend-env (var symbol?) (val expval?) (rest environment?))
    (extend-env-rec (name symbol?) (var symbol?) (body expression?) (rest environment?))))
