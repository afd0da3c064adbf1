(let loop ((n 10000000) (total 0))
  (if (zero? n) total (loop (- n 1) (+ total 1))))
