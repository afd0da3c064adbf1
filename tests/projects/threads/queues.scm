;; A queue is a list with its newest item first.
(module queues (lib "eopl.ss" "eopl")
  (provide (all-defined-out))
  (define (empty-queue) (list))
  (define (empty? queue) (not (pair? queue)))
  (define (enqueue queue item) (cons item queue))
  (define (dequeue queue receive)
    (let ((oldest-first (reverse queue)))
      (receive (car oldest-first) (reverse (cdr oldest-first))))))
