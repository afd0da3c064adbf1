;;; Multiple values, continuations, parameters, exceptions and promises.
;;;
;;; `(%dynamic)` lists what the run is inside, newest first: (key . value) for each parameter that
;;; is bound, and (#f before after continuation) for each `dynamic-wind`.

(define (values . items)
  (if (= (length items) 1) (car items) (apply %record 'values 'values #f items)))
(define (%values->list result) (if (%is? result 'values) (cdr (%record->list result)) (list result)))
(define (call-with-values produce consume) (apply consume (%values->list (produce))))

(define (%within entries work)
  (let* ((outer (%set-dynamic! (append entries (%dynamic)))) (result (work)))
    (%set-dynamic! outer)
    result))

;; The work may be left by an error or by a jump. Either way `after` runs in the continuation of
;; `dynamic-wind` itself, which is given a thunk that says what to do next.
(define (dynamic-wind before work after)
  (before)
  (let ((outer (%dynamic)))
    ((%letcc here
       (%try (let ((result (%within (list (list #f before after here)) work)))
               (lambda () (after) result))
             raised
             (lambda () (%set-dynamic! outer) (after) (%raise raised)))))))

;; Leaves what `target` is not inside, enters the rest of it, and then calls `arrive`.
(define (%travel target arrive)
  (let ((here (%dynamic)))
    (cond ((eq? here target) (arrive))
          ((< (length here) (length target))
           (%travel (cdr target)
                    (lambda ()
                      (unless (caar target) ((cadar target)))
                      (%set-dynamic! target)
                      (arrive))))
          (else (%set-dynamic! (cdr here))
                (if (caar here)
                    (%travel target arrive)
                    (%throw (lambda () ((caddar here)) (%travel target arrive)) (cadddr (car here))))))))

(define (call-with-current-continuation receive)
  (let ((inside (%dynamic)))
    (%letcc pending
      (receive (lambda results (%travel inside (lambda () (%throw (apply values results) pending))))))))
(define (call/cc receive) (call-with-current-continuation receive))
(define (call/ec receive) (call/cc receive))
(define (call-with-escape-continuation receive) (call/cc receive))
(define-syntax-rule (let/cc name body ...) (call/cc (lambda (name) body ...)))
(define-syntax-rule (let/ec name body ...) (let/cc name body ...))

;; Called on a value and `%entry-for`, a parameter gives the entry that binds it to that value.
(define %entry-for (list 'entry-for))
(define (%parameter key initial guard)
  (let ((outermost (cons key initial)))
    (lambda arguments
      (let ((entry (or (assq key (%dynamic)) outermost)))
        (cond ((null? arguments) (cdr entry))
              ((null? (cdr arguments)) (set-cdr! entry (guard (car arguments))))
              ((eq? (cadr arguments) %entry-for) (cons key (guard (car arguments))))
              (else (error 'parameter "takes one argument at most")))))))
(define (make-parameter initial [guard values]) (%parameter (list 'key) initial guard))

(define-syntax-rule (parameterize ((parameter value) ...) body ...)
  (%within (list (parameter value %entry-for) ...) (lambda () body ...)))

(define (raise thing [barrier? #t]) (%raise thing))
(define (%raise-as kind message) (%raise (%record kind 'exn #t message #f)))

(define-syntax-rule (with-handlers ((catches? handle) ...) body ...)
  (let ((handlers (list (cons catches? handle) ...)) (inside (%dynamic)))
    (%try (let () body ...) raised (%handle raised handlers inside))))

(define (%handle raised handlers inside)
  (%set-dynamic! inside)
  (cond ((null? handlers) (%raise raised))
        (((caar handlers) raised) ((cdar handlers) raised))
        (else (%handle raised (cdr handlers) inside))))

;; The tag of an exception spells out all the kinds that it is of.
(define (%exn-of? kind thing)
  (and (%is? thing 'exn) (string-prefix? (symbol->string (car (%record->list thing))) kind)))
(define (exn? thing) (%is? thing 'exn))
(define (exn:fail? thing) (%exn-of? "exn:fail" thing))
(define (exn:fail:user? thing) (%exn-of? "exn:fail:user" thing))
(define (exn:fail:contract? thing) (%exn-of? "exn:fail:contract" thing))
(define (exn:fail:contract:arity? thing) (%exn-of? "exn:fail:contract:arity" thing))
(define (exn:fail:contract:variable? thing) (%exn-of? "exn:fail:contract:variable" thing))
(define (exn:fail:contract:divide-by-zero? thing)
  (%exn-of? "exn:fail:contract:divide-by-zero" thing))
(define (exn:break? thing) (%exn-of? "exn:break" thing))
(define (exn-message exception) (%field (%checked 'exn-message 'exn exception) 0))
(define (make-exn:fail message marks) (%record 'exn:fail 'exn #t message #f))
(define (exn:fail message marks) (make-exn:fail message marks))
(define (current-continuation-marks) '())

(define (errorf . arguments) (apply error arguments))
(define (raise-user-error . arguments)
  (%try (apply error arguments) raised (%raise-as 'exn:fail:user (exn-message raised))))
(define (raise-argument-error who expected given)
  (%raise-as 'exn:fail:contract
             (format "~a: contract violation\n  expected: ~a\n  given: ~v" who expected given)))

(define-syntax-rule (delay body ...) (%record 'promise 'promise #t (lambda () body ...) #f))
(define (promise? thing) (%is? thing 'promise))
(define (force promise)
  (when (and (promise? promise) (%field promise 0))
    (let ((value ((%field promise 0))))
      (when (%field promise 0)
        (%set-field! promise 0 #f)
        (%set-field! promise 1 value))))
  (if (promise? promise) (%field promise 1) promise))

;;; A stream is a list, or a promise of a first item and a promise of the rest.

(define-syntax-rule (stream-cons first rest) (%record 'stream 'stream #t (delay first) (delay rest)))
(define-syntax stream
  (syntax-rules ()
    ((_) empty-stream)
    ((_ first rest ...) (stream-cons first (stream rest ...)))))
(define empty-stream '())
(define (stream? thing) (or (%is? thing 'stream) (list? thing)))
(define (stream-empty? items) (null? items))
(define (stream-first items) (if (%is? items 'stream) (force (%field items 0)) (first items)))
(define (stream-rest items) (if (%is? items 'stream) (force (%field items 1)) (rest items)))
(define (stream-ref items position)
  (if (zero? position) (stream-first items) (stream-ref (stream-rest items) (- position 1))))
(define (stream-take items count)
  (if (zero? count) '() (stream-cons (stream-first items) (stream-take (stream-rest items) (- count 1)))))
(define (stream-map change items)
  (if (null? items) '() (stream-cons (change (stream-first items)) (stream-map change (stream-rest items)))))
(define (stream-filter keep? items)
  (cond ((null? items) '())
        ((keep? (stream-first items))
         (stream-cons (stream-first items) (stream-filter keep? (stream-rest items))))
        (else (stream-filter keep? (stream-rest items)))))
(define (stream->list items)
  (if (null? items) '() (cons (stream-first items) (stream->list (stream-rest items)))))
(define (%items-of-stream items)
  (lambda () (if (null? items) '() (cons (stream-first items) (%items-of-stream (stream-rest items))))))

;;; `trace` prints each call and its result, indented by depth.

(define %depth (make-parameter 0))
;; How much was pending when the innermost traced call began. A tail call finds just as much.
(define %entered (make-parameter #f))

(define-syntax-rule (trace name ...) (begin (set! name (%traced 'name name)) ...))
(define-syntax-rule (untrace name ...) (begin (set! name (%untraced name)) ...))
(define-syntax trace-define
  (syntax-rules ()
    ((_ (name . formals) body ...) (trace-define name (lambda formals body ...)))
    ((_ name value) (define name (%traced 'name value)))))
(define-syntax-rule (trace-lambda name formals body ...) (%traced 'name (lambda formals body ...)))

(define %originals (box '()))
(define (%untraced procedure) (cond ((assq procedure (unbox %originals)) => cdr) (else procedure)))

(define (%traced name procedure)
  (define original (%untraced procedure))
  (define (traced . arguments)
    (let* ((is-tail (eqv? (%pending) (%entered)))
           (depth (- (%depth) (if is-tail 1 0))))
      (printf "~a(~a)~%" (%margin ">" depth) (string-join (cons (~a name) (map %as-traced arguments))))
      (if is-tail
          (apply original arguments)
          (let ((result (parameterize ((%depth (+ depth 1)) (%entered #f))
                          (%entered (%pending))
                          (apply original arguments))))
            (printf "~a~a~%" (%margin "<" depth) (%as-traced result))
            result))))
  (set-box! %originals (cons (cons traced original) (unbox %originals)))
  traced)

(define (%margin mark depth)
  (cond ((>= depth 10) (format "~a[~a] " (%margin mark 6) depth))
        ((< depth 2) (if (= depth 0) mark (string-append mark " ")))
        (else (string-append mark " " (%margin mark (- depth 2))))))

;; Chez Scheme enters its debugger here. Files name it to say what should follow an error.
(define (break . reasons) (error 'break "there is no debugger to enter; try :break at the prompt"))
