(module main (lib "eopl.ss" "eopl")
  (require "harness.scm" "data-structures.scm" "lang.scm" "interp.scm" "tests.scm")

  (define (agrees? val wanted)
    (equal? val (if (number? wanted) (num-val wanted) (bool-val wanted))))

  (check-all run agrees? test-list)
  (verbose? #t)
  (check-all run agrees? '((wrong "1" 2) (unbound "y" error) (boolean "-(zero?(0),1)" error)))
  (pretty-display (scan&parse "let x = 37 in proc (y) let z = -(y,x) in -(x,y)"))
  (pretty-display (run "let a = 1 in proc (b) -(a,b)"))
  (eopl:printf "~s~%" (map cdr (just-scan "let x1 = -2 % gone\n in zero?(x1)"))))
