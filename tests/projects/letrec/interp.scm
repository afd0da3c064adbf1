(module interp (lib "eopl.ss" "eopl")
  (require "harness.scm" "syntax.scm" "values.scm" "frames.scm")
  (provide run value-of)

  (define (run text)
    (cases program (scan&parse text)
      (a-program (whole) (value-of whole (init-env)))))

  (define (value-of exp env)
    (cases expression exp
      (literal (number) (wrap number))
      (use (name) (apply-env env name))
      (operation (op operands) (wrap (compute op (numbers operands env))))
      (block (declared body) (value-of body (declare declared env)))
      (choice (test yes no) (value-of (if (unwrap boolean? (value-of test env)) yes no) env))
      (function (parameter body) (proc-val parameter body env))
      (application (target operand) (enter (value-of target env) (value-of operand env) env))))

  (define (numbers operands env)
    (if (null? operands)
        '()
        (let ((number (unwrap number? (value-of (car operands) env))))
          (cons number (numbers (cdr operands) env)))))

  (define (compute op operands)
    (cases operator op
      (subtraction () (- (car operands) (cadr operands)))
      (zero-test () (= (car operands) 0))))

  ;; The environment in which the body of a block runs.
  (define (declare declared outer)
    (cases declaration declared
      (plain (name right) (extend-env name (value-of right outer) outer))
      (recursive (name parameter body)
        (let ((inner (extend-env name #f outer)))
          (fill-newest! inner (proc-val parameter body inner))
          inner))))

  ;; The caller's environment is passed so that a test can plant dynamic scope.
  (define (enter target argument caller)
    (cases expval target
      (proc-val (parameter body home) (value-of body (extend-env parameter argument home)))
      (else (eopl:error 'enter "~s cannot be called" target)))))
