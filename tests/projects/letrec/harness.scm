;; Runs a list of tests. It also passes on two of mzscheme's libraries, as older projects do.
(module harness mzscheme
  (require (lib "pretty.ss") (lib "trace.ss"))
  (provide (all-from (lib "pretty.ss")) (all-from (lib "trace.ss")) make-parameter)
  (provide check-all verbose?)
  (print-struct #t)

  (define verbose? (make-parameter #f))
  (define-struct failure (message))

  (define (passes? run agrees? name text wanted)
    (let ((got (with-handlers ([exn? (lambda (raised) (make-failure (exn-message raised)))])
                 (run text))))
      (if (verbose?)
          (begin (printf "~a: " name)
                 (pretty-display (if (failure? got) (failure-message got) got))))
      (cond ((eq? wanted 'error) (failure? got))
            ((failure? got) #f)
            (else (agrees? got wanted)))))

  (define (check-all run agrees? tests)
    (define (wrong tests)
      (cond ((null? tests) '())
            ((apply passes? run agrees? (car tests)) (wrong (cdr tests)))
            (else (cons (caar tests) (wrong (cdr tests))))))
    (printf "~a tests, wrong: ~a~%" (length tests) (wrong tests))))
