(module main (lib "eopl.ss" "eopl")
  (require "harness.scm" "values.scm" "syntax.scm" "interp.scm" "tests.scm")

  (define (agrees? value wanted) (equal? value (wrap wanted)))

  (check-all run agrees? test-list)
  (verbose? #t)
  (check-all run agrees? '((wrong "1" 2) (unbound "y" error) (boolean "-(zero?(0),1)" error)))
  (pretty-display (scan&parse "let top = 12 in proc (k) if zero?(k) then top else -(top,-(k,4))"))
  (pretty-display (run "let a = 1 in proc (b) -(a,b)"))
  (eopl:printf "~s~%" (map cdr (just-scan "let x1 = -2 % gone\n in zero?(x1)"))))
