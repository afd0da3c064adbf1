(define (adder n) (lambda (m) (+ n m)))
(define (both f g) (lambda (n) (f (g n))))
(define (repeat count total)
  (if (= count 0)
      total
      (repeat (- count 1) ((both (adder 2) (adder -1)) total))))
(display (repeat 3000000 0))
(newline)
