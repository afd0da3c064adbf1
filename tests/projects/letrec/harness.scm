(module harness mzscheme
  (require (lib "pretty.ss") (lib "trace.ss"))
  (provide (all-from (lib "pretty.ss")) (all-from (lib "trace.ss")) make-parameter)
  (provide check-all verbose?)
  (print-struct #t)

  (define verbose? (make-parameter #f))

  ;; (#t . value), or (#f . message).
  (define (outcome run text)
    (with-handlers ([(lambda (raised) #t)
                     (lambda (raised) (cons #f (if (exn? raised) (exn-message raised) raised)))])
      (cons #t (run text))))

  (define (check-all run agrees? tests)
    (let ((wrong '()))
      (for-each
       (lambda (test)
         (let* ((result (outcome run (cadr test)))
                (wanted (caddr test))
                (right? (if (eqv? wanted 'error)
                            (not (car result))
                            (and (car result) (agrees? (cdr result) wanted)))))
           (if (verbose?)
               (begin (printf "~a: " (car test)) (pretty-display (cdr result))))
           (if (not right?) (set! wrong (cons (car test) wrong)))))
       tests)
      (printf "~a tests, wrong: ~a~%" (length tests) (reverse wrong)))))
