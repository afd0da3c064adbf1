#lang eopl
(require "lang.rkt" (only-in racket box unbox set-box! make-hasheq hash-ref hash-set! last))

(define maybe (lambda (pred) (lambda (v) (or (not v) (pred v)))))
(define-datatype class class?
  (a-class (parent (maybe symbol?)) (fields (list-of symbol?)) (methods list?)))
(define-datatype object object? (an-object (name symbol?) (cells vector?)))

(define classes (make-hasheq))
(hash-set! classes 'object (a-class #f '() '()))
(define (fields-of name) (cases class (hash-ref classes name) (a-class (parent fields methods) fields)))

(define hidden
  (let ((serial 0))
    (lambda (name)
      (set! serial (+ serial 1))
      (string->symbol (string-append (symbol->string name) "%" (number->string serial))))))

(define (declare! decl)
  (cases class-decl decl
    (a-class-decl (name parent fields method-names parameters types bodies)
      (let ((inherited (map (lambda (f) (if (memq f fields) (hidden f) f)) (fields-of parent))))
        (hash-set! classes name
                   (a-class parent (append inherited fields) (map list method-names parameters bodies)))))))

(define (call self host name arguments)
  (cases class (hash-ref classes host)
    (a-class (parent fields methods)
      (let ((method (assq name methods))
            (cells (cases object self (an-object (name cells) (vector->list cells)))))
        (cond (method
               (value-of (caddr method)
                         `(,@(map cons (cadr method) (map box arguments))
                           (self . ,(box self))
                           (%super . ,(box parent))
                           ,@(let zip ((fields fields) (cells cells))
                               (if (null? fields)
                                   '()
                                   (cons (cons (car fields) (car cells)) (zip (cdr fields) (cdr cells))))))))
              (parent (call self parent name arguments))
              (else (eopl:error 'find-method "no method ~s" name)))))))

(define (value-of exp env)
  (let ((all (lambda (exps) (map (lambda (exp) (value-of exp env)) exps)))
        (lookup (lambda (var) (unbox (cdr (assq var env))))))
    (cases expression exp
      (const-exp (num) num)
      (var-exp (var) (lookup var))
      (assign-exp (var exp1) (set-box! (cdr (assq var env)) (value-of exp1 env)) 27)
      (list-exp (exps) (all exps))
      (new-exp (name rands)
        (let ((self (an-object name (list->vector (map box (fields-of name))))))
          (call self name 'initialize (all rands))
          self))
      (send-exp (target name rands)
        (let ((self (value-of target env)))
          (cases object self (an-object (own cells) (call self own name (all rands))))))
      (super-exp (name rands) (call (lookup 'self) (lookup '%super) name (all rands))))))

(define text "class a extends object field x
                method initialize (n : int) set x = n
                method get () x
                method both (p : int, f : (int * int -> int)) list(send self get(), p)
              class b extends a field x
                method initialize () list(super initialize(1), set x = 2)
                method get () list(super get(), x)
              list(send new b() both(3, 4), new b())")

(eopl:pretty-print (scan&parse "class a extends b method m (p : int, f : (int * int -> int)) 1 method n () 2 3"))
(cases program (scan&parse text)
  (a-program (decls exp)
    (for-each declare! decls)
    (eopl:printf "~s~%~s~%" (value-of exp '()) (fields-of 'b))))
