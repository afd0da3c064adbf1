;;; rackunit. A check that fails is reported on the error port, and makes the run's status 1.

(define %test-name (make-parameter #f))

;; How many tests have passed, failed and ended in an error, inside `run-tests`.
(define %tally (make-parameter #f))
(define (%count! outcome)
  (when (%tally) (vector-set! (%tally) outcome (+ (vector-ref (%tally) outcome) 1))))

(define (%report kind name location details)
  (define rule "--------------------\n")
  (define (line detail) (~a (car detail) ":" (%padding (car detail)) (cdr detail) "\n"))
  (%count! (if (equal? kind "ERROR") 2 1))
  (%fail-check (~a rule (if (%test-name) (~a (%test-name) "\n") "") kind "\n"
                   (apply ~a (map line (list* (cons 'name name) (cons 'location location) details)))
                   rule)))

(define (%padding label) (make-string (max 1 (- 11 (string-length (~a label)))) #\space))
(define (%raised thing) (list (cons 'raised (if (exn? thing) (exn-message thing) (~v thing)))))

;; `judge` gives #f, or what there is to say of a failure. Inside a test, that ends the test.
(define (%check name location judge)
  (let ((failure (with-handlers ((exn? (lambda (raised) (cons "ERROR" (%raised raised)))))
                   (let ((details (judge))) (and details (cons "FAILURE" details))))))
    (cond (failure (%report (car failure) name location (cdr failure))
                   (when (%end-test) ((%end-test) (void))))
          ((not (%end-test)) (%count! 0)))))

(define %end-test (make-parameter #f))

(define (%test name location body)
  (let/cc end
    (parameterize ((%test-name name) (%end-test end))
      (with-handlers ((always? (lambda (raised) (%report "ERROR" 'test location (%raised raised)))))
        (body)
        (%count! 0)))))

(define-syntax-rule (test-case name body ...) (%test name (%location) (lambda () body ... (void))))
(define-syntax-rule (test-begin body ...) (test-case (%test-name) body ...))

;; Defines a check, which is given its operands and then perhaps a message.
(define-syntax-rule (%define-check name (parameter ...) holds details)
  (define-syntax-rule (name . operands)
    (%check 'name (%location)
            (lambda ()
              (apply (lambda (parameter ... [message #f])
                       (and (not holds) (append (%message message) details)))
                     (%operand-list . operands))))))

(define-syntax %operand-list
  (syntax-rules () ((_ operand ...) (list operand ...)) ((_ . operands) operands)))
(define (%message message) (if message (list (cons 'message (~v message))) '()))

(define (%compared actual expected) (list (cons 'actual (~v actual)) (cons 'expected (~v expected))))
(define (%operands . operands) (list (cons 'params (~v operands))))

(%define-check check (holds? a b) (holds? a b) (%operands holds? a b))
(%define-check check-equal? (a b) (equal? a b) (%compared a b))
(%define-check check-eqv? (a b) (eqv? a b) (%compared a b))
(%define-check check-eq? (a b) (eq? a b) (%compared a b))
(%define-check check-not-equal? (a b) (not (equal? a b)) (%operands a b))
(%define-check check-not-eqv? (a b) (not (eqv? a b)) (%operands a b))
(%define-check check-not-eq? (a b) (not (eq? a b)) (%operands a b))
(%define-check check-= (a b tolerance) (<= (abs (- a b)) tolerance) (%compared a b))
(%define-check check-true (a) (eq? a #t) (%compared a #t))
(%define-check check-false (a) (not a) (%compared a #f))
(%define-check check-not-false (a) a (%operands a))
(%define-check check-pred (holds? a) (holds? a) (%operands holds? a))
(%define-check check-regexp-match (pattern text) (regexp-match? pattern text) (%operands text))
(%define-check fail () #f '())

(define (%outcome work) (with-handlers ((always? list)) (work) '()))

(%define-check check-not-exn (work) (begin (work) #t) '())
(%define-check check-exn (expected work)
  (begin (set! work (%unexpected expected (%outcome work))) (not work))
  work)

(define-syntax-rule (check-match value pattern test ...)
  (check-pred (match-lambda (pattern (and test ...)) (_ #f)) value))

(define (%unexpected expected raised)
  (cond ((null? raised) '((message . "No exception raised")))
        ((if (regexp? expected)
             (and (exn? (car raised)) (regexp-match? expected (exn-message (car raised))))
             (expected (car raised)))
         #f)
        (else (cons '(message . "Wrong exception raised") (%raised (car raised))))))

(define-syntax define-binary-check
  (syntax-rules ()
    ((_ (name holds? a b)) (define-binary-check (name a b) (holds? a b)))
    ((_ (name a b) body ...) (%define-check name (a b) (let () body ...) (%compared a b)))))
(define-syntax-rule (define-simple-check (name parameter ...) body ...)
  (%define-check name (parameter ...) (let () body ...) (%operands parameter ...)))

(define-syntax-rule (define-check (name parameter ...) body ...)
  (%define-check name (parameter ...) (begin (let () body ...) #t) '()))
(define (fail-check [message "failed"]) (error message))
(define-syntax-rule (with-check-info information body ...) (let () body ...))

(define-syntax-rule (test-eq? name a b) (test-case name (check-eq? a b)))
(define-syntax-rule (test-eqv? name a b) (test-case name (check-eqv? a b)))
(define-syntax-rule (test-pred name holds? a) (test-case name (check-pred holds? a)))
(define-syntax-rule (test-equal? name a b) (test-case name (check-equal? a b)))
(define-syntax-rule (test-true name a) (test-case name (check-true a)))
(define-syntax-rule (test-false name a) (test-case name (check-false a)))
(define-syntax-rule (test-exn name expected work) (test-case name (check-exn expected work)))

;; A suite is a procedure, which runs its tests and the suites among them.
(define-syntax-rule (test-suite name test ...) (lambda () (%run-inner test) ... (void)))
(define-syntax-rule (define-test-suite name test ...) (define name (test-suite 'name test ...)))
(define (%run-inner test) (when (procedure? test) (test)))
(define (run-tests suite [verbosity 'normal])
  (parameterize ((%tally (vector 0 0 0)))
    (suite)
    (let* ((counts (vector->list (%tally))) (unsuccessful (apply + (cdr counts))))
      (unless (eq? verbosity 'quiet)
        (apply fprintf (if (zero? unsuccessful) (current-output-port) (current-error-port))
               "~a success(es) ~a failure(s) ~a error(s) ~a test(s) run~%"
               (append counts (list (apply + counts)))))
      unsuccessful)))
