;;; What `#lang eopl` adds. The expander checks datatypes and grammars, and leaves the rest to these.

(define (always? thing) #t)
(define (maybe fits?) (lambda (thing) (or (not thing) (fits? thing))))

;; With several predicates, the items take them in turn.
(define (list-of . tests)
  (lambda (items)
    (let loop ((items items) (left tests))
      (cond ((null? left) (loop items tests))
            ((pair? items) (and ((car left) (car items)) (loop (cdr items) (cdr left))))
            (else (and (null? items) (eq? left tests)))))))

(define (eopl:printf . arguments) (apply printf arguments))
(define (eopl:pretty-print thing . port) (apply pretty-write thing port))
(define (install-eopl-exception-handler) (void))

(define-syntax-rule (%define-datatype is? family (make tag (field value fits?) ...) ...)
  (begin
    (define (is? thing) (%is? thing family))
    (define (make value ...)
      (%record tag family #f (if (fits? value) value (%bad-field 'make 'field value)) ...))
    ...))

(define (%bad-field variant field value)
  (error variant "bad value for ~a field: ~s" field value))

(define-syntax-rule (sllgen:show-define-datatypes scanner grammar)
  (for-each pretty-write (sllgen:list-define-datatypes scanner grammar)))

;; Calls the constructor of each production, from the leaves up.
(define (%tree makers node)
  (cond ((vector? node)
         (apply (vector-ref makers (vector-ref node 0)) (%tree makers (cdr (vector->list node)))))
        ((pair? node) (map (lambda (part) (%tree makers part)) node))
        (else node)))

(define (%string-scanner parser) (lambda (text) (%scan parser text)))
(define (%string-parser parser makers)
  (lambda (text) (%tree (makers) (car (%parse parser text #t)))))

;; Gives the first program of a text, paired with the rest if there is more.
(define (%stream-parser parser makers)
  (lambda (text)
    (and (pair? (%scan parser text))
         (let ((found (%parse parser text #f))) (cons (%tree (makers) (car found)) (cdr found))))))

(define (sllgen:make-rep-loop prompt evaluate parse)
  (define (next port)
    (or (%patiently port (lambda () (parse (%unread port)))) (and (%more! port) (next port))))
  (lambda ()
    (let loop ((port (current-input-port)))
      (display prompt)
      (let ((found (next port)))
        (when found
          (%set-field! port 0 (or (cdr found) ""))
          (%set-field! port 1 0)
          (writeln (evaluate (car found)))
          (loop port))))))
