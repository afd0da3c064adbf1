;; The values, and one way to take any of them out of its wrapping.
(module values (lib "eopl.ss" "eopl")
  (require "syntax.scm")
  (provide (all-defined-out))

  (define-datatype expval expval?
    (num-val (contents number?))
    (bool-val (contents boolean?))
    (proc-val (parameter symbol?) (body expression?) (home list?)))

  (define (wrap contents)
    (if (boolean? contents) (bool-val contents) (num-val contents)))

  (define (unwrap wanted? value)
    (let ((contents (cases expval value (num-val (n) n) (bool-val (b) b) (else value))))
      (if (wanted? contents)
          contents
          (eopl:error 'unwrap "~s is of the wrong kind" value)))))
