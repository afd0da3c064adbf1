;;; Contracts. A flat one is a predicate, or a constant that a value must equal.

(define (%satisfies? contract thing)
  (cond ((procedure? contract) (and (contract thing) #t))
        ((%is? contract 'arrow) (procedure? thing))
        ((regexp? contract) (and (string? thing) (regexp-match? contract thing)))
        (else (equal? contract thing))))

(define (any/c thing) #t)
(define (none/c thing) #f)
(define false/c #f)
(define (natural-number/c thing) (exact-nonnegative-integer? thing))
(define (or/c . contracts) (lambda (thing) (ormap (lambda (each) (%satisfies? each thing)) contracts)))
(define (and/c . contracts) (lambda (thing) (andmap (lambda (each) (%satisfies? each thing)) contracts)))
(define (not/c contract) (lambda (thing) (not (%satisfies? contract thing))))
(define (one-of/c . constants) (apply or/c constants))
(define (%compared-with holds? bound) (lambda (thing) (and (real? thing) (holds? thing bound))))
(define (=/c bound) (%compared-with = bound))
(define (>/c bound) (%compared-with > bound))
(define (</c bound) (%compared-with < bound))
(define (>=/c bound) (%compared-with >= bound))
(define (<=/c bound) (%compared-with <= bound))
(define (between/c least most) (and/c (>=/c least) (<=/c most)))
(define (integer-in least most) (and/c exact-integer? (between/c least most)))

(define (listof contract)
  (lambda (thing) (and (list? thing) (andmap (lambda (item) (%satisfies? contract item)) thing))))
(define (non-empty-listof contract) (and/c pair? (listof contract)))
(define (list/c . contracts)
  (lambda (thing)
    (and (list? thing) (= (length thing) (length contracts)) (andmap %satisfies? contracts thing))))
(define (cons/c first rest)
  (lambda (thing) (and (pair? thing) (%satisfies? first (car thing)) (%satisfies? rest (cdr thing)))))
(define (vectorof contract) (lambda (thing) (and (vector? thing) ((listof contract) (vector->list thing)))))

(define-syntax ->
  (syntax-rules (any)
    ((_ operand ... any) (-> operand ... any/c))
    ((_ operand ... result) (%record 'arrow 'arrow #t (list operand ...) result))))

;; `thing` itself, or for an arrow a procedure that checks each call of it.
(define (%guarded who contract thing)
  (cond ((not (%satisfies? contract thing))
         (%raise-as 'exn:fail:contract (format "~a: contract violation\n  given: ~v" who thing)))
        ((%is? contract 'arrow)
         (lambda arguments
           (unless (= (length arguments) (length (%field contract 0)))
             (%raise-as 'exn:fail:contract:arity (format "~a: arity mismatch" who)))
           (let ((checked (map (lambda (each argument) (%guarded who each argument))
                                (%field contract 0) arguments)))
             (%guarded who (%field contract 1) (apply thing checked)))))
        (else thing)))

(define-syntax define/contract
  (syntax-rules ()
    ((_ (name . formals) contract body ...) (define/contract name contract (lambda formals body ...)))
    ((_ name contract value) (define name (%guarded 'name contract (letrec ((name value)) name))))))
(define-syntax-rule (provide/contract clause ...) (provide (contract-out clause ...)))
