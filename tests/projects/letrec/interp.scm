(module interp (lib "eopl.ss" "eopl")
  (require "harness.scm" "lang.scm" "data-structures.scm" "environments.scm")
  (provide run value-of)

  (define (run text)
    (cases program (scan&parse text)
      (a-program (exp1) (value-of exp1 (init-env)))))

  (define value-of
    (lambda (exp env)
      (cases expression exp
        (const-exp (num) (num-val num))
        (var-exp (var) (apply-env env var))
        (diff-exp (exp1 exp2)
          (let ((val1 (value-of exp1 env))
                (val2 (value-of exp2 env)))
            (let ((num1 (expval->num val1))
                  (num2 (expval->num val2)))
              (num-val (- num1 num2)))))
        (zero?-exp (exp1) (bool-val (zero? (expval->num (value-of exp1 env)))))
        (if-exp (exp1 exp2 exp3)
          (if (expval->bool (value-of exp1 env)) (value-of exp2 env) (value-of exp3 env)))
        (let-exp (var exp1 body) (value-of body (extend-env var (value-of exp1 env) env)))
        (proc-exp (var body) (proc-val (procedure var body env)))
        (call-exp (rator rand)
          (let ((proc (expval->proc (value-of rator env)))
                (arg (value-of rand env)))
            (apply-procedure proc arg env)))
        (letrec-exp (name var p-body body)
          (value-of body (extend-env-rec name var p-body env))))))

  (define (apply-procedure proc1 arg caller)
    (cases proc proc1
      (procedure (var body saved) (value-of body (extend-env var arg saved))))))
