;;; Derived forms.

(define-syntax define-syntax-rule
  (syntax-rules ()
    ((_ (name . pattern) template)
     (define-syntax name (syntax-rules () ((_ . pattern) template))))))

(define-syntax-rule (begin0 first rest ...)
  (let ((value first)) rest ... value))

(define-syntax-rule (thunk body ...)
  (lambda () body ...))

(define-syntax-rule (local (definition ...) body ...)
  (let () definition ... (let () body ...)))

(define-syntax-rule (do ((variable start step ...) ...) (test result ...) body ...)
  (let loop ((variable start) ...)
    (if test
        (begin (void) result ...)
        (begin body ... (loop (%last variable step ...) ...)))))

(define-syntax %last
  (syntax-rules () ((_ earlier ... last) last)))

;; Binds optional parameters, and perhaps a rest parameter, from the list `more`.
(define-syntax %optional
  (syntax-rules ()
    ((_ more () () . body)
     (if (null? more)
         (let () . body)
         (%raise-as 'exn:fail:contract:arity "wrong number of arguments: too many")))
    ((_ more () (rest) . body) (let ((rest more)) . body))
    ((_ more ((name default) . others) rest . body)
     (let ((name (if (pair? more) (car more) default))
           (left (if (pair? more) (cdr more) more)))
       (%optional left others rest . body)))))

(define-syntax-rule (case-lambda (formals body ...) ...)
  (lambda arguments
    (cond ((%fits? 'formals arguments) (apply (lambda formals body ...) arguments))
          ...
          (else (error 'case-lambda "no clause takes ~a arguments" (length arguments))))))

(define (%fits? formals arguments)
  (cond ((pair? formals) (and (pair? arguments) (%fits? (cdr formals) (cdr arguments))))
        (else (or (symbol? formals) (null? arguments)))))

(define-syntax let-values
  (syntax-rules ()
    ((_ bindings body ...) (%let-values bindings () body ...))))

;; Every right-hand side is evaluated before any name is bound.
(define-syntax %let-values
  (syntax-rules ()
    ((_ () ((formals value) ...) body ...) (let*-values ((formals value) ...) body ...))
    ((_ ((formals expression) more ...) (done ...) body ...)
     (let ((value expression)) (%let-values (more ...) (done ... (formals value)) body ...)))))

(define-syntax let*-values
  (syntax-rules ()
    ((_ () body ...) (let () body ...))
    ((_ ((formals expression) more ...) body ...)
     (apply (lambda formals (let*-values (more ...) body ...)) (%values->list expression)))))

(define-syntax-rule (define-values (name ...) expression)
  (begin
    (define left (box (apply (lambda (name ...) (list name ...)) (%values->list expression))))
    (define name (%pop! left))
    ...))

(define-syntax-rule (letrec-values ((formals expression) ...) body ...)
  (let () (define-values formals expression) ... (let () body ...)))

(define-syntax-rule (local (definition ...) body ...) (let () definition ... (let () body ...)))

(define-syntax-rule (set!-values (name ...) expression)
  (let ((left (box (%values->list expression)))) (set! name (%pop! left)) ...))

(define (%pop! left)
  (let ((items (unbox left)))
    (set-box! left (cdr items))
    (car items)))

(define-syntax fluid-let
  (syntax-rules ()
    ((_ () body ...) (let () body ...))
    ((_ ((name value) more ...) body ...)
     (let* ((other value)
            (swap! (lambda () (let ((own name)) (set! name other) (set! other own)))))
       (dynamic-wind swap! (lambda () (fluid-let (more ...) body ...)) swap!)))))

;; The arguments of a procedure that has keyword parameters: (positional (keyword . value) ...).
(define (%sort-arguments arguments keywords)
  (let loop ((left arguments) (positional '()) (named '()))
    (cond ((null? left) (cons (reverse positional) named))
          ((not (and (keyword? (car left)) (pair? (cdr left))))
           (loop (cdr left) (cons (car left) positional) named))
          ((memq (car left) keywords) (loop (cddr left) positional (cons (cons (car left) (cadr left)) named)))
          (else (%raise-as 'exn:fail:contract (format "application: the procedure has no parameter ~a" (car left)))))))

;; The argument for `keyword`, or with #f the first positional one.
(define (%argument given keyword default)
  (cond ((and keyword (assq keyword (cdr given))) => cdr)
        ((and (not keyword) (pair? (car given))) (caar given))
        (default (default))
        (keyword (%raise-as 'exn:fail:contract (format "application: the argument ~a is missing" keyword)))
        (else (%raise-as 'exn:fail:contract:arity "wrong number of arguments: too few"))))
(define (%later-arguments given) (if (pair? (car given)) (cons (cdar given) (cdr given)) given))
(define (%no-more-arguments given)
  (when (pair? (car given)) (%raise-as 'exn:fail:contract:arity "wrong number of arguments: too many")))

;;; Structures. A record knows its own tag, and that of the outermost structure that it extends.

(define-syntax %define-struct
  (syntax-rules ()
    ((_ make is? (opaque? tag family) (value ...) (get set position) ...)
     (begin
       (define (make value ...) (%record tag family opaque? value ...))
       (define (is? thing) (%is-a? thing tag))
       (define (get thing) (%field (%checked 'get tag thing) position))
       ...
       (define (set thing new) (%set-field! (%checked 'set tag thing) position new))
       ...))
    ((_ make is? (opaque? tag family between ...) . rest)
     (begin
       (define noted (set-box! %descendants (list* (cons between tag) ... (unbox %descendants))))
       (%define-struct make is? (opaque? tag family) . rest)))))

(define-syntax-rule (%define-guarded guard make is? (opaque? tag . families) (value ...) . rest)
  (begin
    (%define-struct unguarded is? (opaque? tag . families) (value ...) . rest)
    (define (make value ...)
      (call-with-values (lambda () (guard value ... (string->symbol (symbol->string 'tag)))) unguarded))))

(define-syntax-rule (%struct-copy old original (opaque? tag family between ...) field ...)
  (let ((old (%checked 'struct-copy tag original))) (%record tag family opaque? field ...)))

;; Each structure that lies between the outermost and another, paired with that other.
(define %descendants (%record 'box 'box #f '()))
(define (%is-a? thing tag)
  (or (%is? thing tag)
      (let loop ((left (%field %descendants 0)))
        (and (pair? left) (or (and (eq? (caar left) tag) (%is? thing (cdar left))) (loop (cdr left)))))))

(define (%checked who tag thing)
  (if (or (%is? thing tag) (%is-a? thing tag))
      thing
      (%raise-as 'exn:fail:contract
                 (format "~a: contract violation\n  expected: ~a?\n  given: ~v" who tag thing))))

;;; Patterns

(define-syntax-rule (match-lambda clause ...)
  (lambda (value) (match value clause ...)))

(define-syntax-rule (match-lambda* clause ...)
  (lambda arguments (match arguments clause ...)))

(define-syntax-rule (match-lambda** clause ...)
  (lambda arguments (%match-all arguments clause ...)))

(define-syntax-rule (define/match (name formal ...) clause ...)
  (define (name formal ...) (%match-all (list (%formal-name formal) ...) clause ...)))

(define-syntax %formal-name
  (syntax-rules () ((_ (name default)) name) ((_ name) name)))

(define-syntax-rule (%match-all items ((pattern ...) body ...) ...)
  (match items ((list pattern ...) body ...) ...))

(define-syntax-rule (match* (value ...) ((pattern ...) body ...) ...)
  (match (list value ...) ((list pattern ...) body ...) ...))

(define-syntax-rule (match-let ((pattern value) ...) body ...)
  (match (list value ...) ((list pattern ...) body ...)))

(define-syntax match-let*
  (syntax-rules ()
    ((_ () body ...) (let () body ...))
    ((_ (first more ...) body ...) (match-let (first) (match-let* (more ...) body ...)))))

;; For `pattern ...` before `after` more items: those, and then a list for each of its variables.
(define (%match-each match-one width least after items)
  (let loop ((items items) (left (- (%pairs items) after)) (rows '()))
    (cond ((> left 0)
           (let ((row (match-one (car items))))
             (and row (loop (cdr items) (- left 1) (cons row rows)))))
          ((or (< left 0) (< (length rows) least)) #f)
          (else (cons items (build-list width (lambda (column) (%column column rows))))))))

(define (%pairs items)
  (do ((items items (cdr items)) (count 0 (+ count 1))) ((not (pair? items)) count)))

(define (%column position rows)
  (foldl (lambda (row column) (cons (list-ref row position) column)) '() rows))

(define-syntax-rule (pmatch value clause ...)
  (%pmatch value () clause ...))

(define-syntax %pmatch
  (syntax-rules (else guard)
    ((_ value (done ...)) (match value done ...))
    ((_ value (done ...) (else body ...)) (match value done ... (_ body ...)))
    ((_ value (done ...) (pattern (guard test ...) body ...) more ...)
     (%pmatch value (done ... ((%bare pattern) #:when (and test ...) body ...)) more ...))
    ((_ value (done ...) (pattern body ...) more ...)
     (%pmatch value (done ... ((%bare pattern) body ...)) more ...))))

;; As `pmatch`, where each clause starts with a list of its variables.
(define-syntax kmatch
  (syntax-rules (else)
    ((_ value (variables . clause) ... (else . body)) (pmatch value clause ... (else . body)))
    ((_ value (variables . clause) ...) (pmatch value clause ...))))

(define-syntax-rule (record-case value clause ...)
  (let* ((record value) (parts (or (%record->list record) record)))
    (%record-case parts clause ...)))

(define-syntax %record-case
  (syntax-rules (else)
    ((_ parts) (void))
    ((_ parts (else body ...)) (let () body ...))
    ((_ parts ((tag ...) formals body ...) more ...)
     (if (and (pair? parts) (memv (car parts) '(tag ...)))
         (apply (lambda formals body ...) (cdr parts))
         (%record-case parts more ...)))
    ((_ parts (tag . rest) more ...) (%record-case parts ((tag) . rest) more ...))))

;;; Loops. A sequence is anything that `%items` makes a list of.

(define-syntax for/fold
  (syntax-rules ()
    ((_ ((total start)) clauses body ...) (%fold total start clauses (let () body ...)))
    ((_ ((total start) ...) clauses body ...)
     (%fold all (values start ...) clauses (let-values (((total ...) all)) body ...)))))

(define-syntax %fold
  (syntax-rules ()
    ((_ total start () body) (let ((total start)) body))
    ((_ total start (#:when test . rest) body)
     (let ((total start)) (if test (%fold total total rest body) total)))
    ((_ total start (#:unless test . rest) body) (%fold total start (#:when (not test) . rest) body))
    ((_ total start clauses body) (%together total start () clauses body))))

(define-syntax %together
  (syntax-rules ()
    ((_ total start (done ...) (((key value) table) . rest) body)
     (%together total start (done ... (key (hash-keys table)) (value (hash-values table))) rest body))
    ((_ total start (done ...) ((name sequence) . rest) body)
     (%together total start (done ... (name sequence)) rest body))
    ((_ total start ((name sequence)) rest body)
     (%fold-sequence (lambda (total name) (%fold total total rest body)) start (%items sequence)))
    ((_ total start ((first leading) (name sequence) ...) rest body)
     (%fold-sequences (lambda (total first name ...) (%fold total total rest body))
                      start
                      (list (%items leading) (%items sequence) ...)))))

;; An endless sequence is a procedure, from which the rest comes.
(define (%fold-sequence step total sequence)
  (let ((pair (if (procedure? sequence) (sequence) sequence)))
    (if (null? pair) total (%fold-sequence step (step total (car pair)) (cdr pair)))))

(define (%fold-sequences step total sequences)
  (let ((pairs (map (lambda (each) (if (procedure? each) (each) each)) sequences)))
    (if (memq '() pairs)
        total
        (%fold-sequences step (apply step total (map car pairs)) (map cdr pairs)))))

(define (%items sequence)
  (cond ((or (list? sequence) (procedure? sequence)) sequence)
        ((number? sequence) (in-range sequence))
        ((vector? sequence) (vector->list sequence))
        ((string? sequence) (string->list sequence))
        ((stream? sequence) (%items-of-stream sequence))
        ((set? sequence) (set->list sequence))
        (else (error 'for "not a sequence: ~s" sequence))))

(define-syntax-rule (for clauses body ...)
  (void (for/fold ((nothing #f)) clauses body ...)))
(define-syntax-rule (for/list clauses body ...)
  (reverse (for/fold ((items '())) clauses (cons (let () body ...) items))))
(define-syntax-rule (for/vector clauses body ...)
  (list->vector (for/list clauses body ...)))
(define-syntax-rule (for/sum clauses body ...)
  (apply + (for/list clauses body ...)))
(define-syntax-rule (for/product clauses body ...)
  (apply * (for/list clauses body ...)))
(define-syntax-rule (for/and clauses body ...)
  (let/cc return (for/fold ((last #t)) clauses (or (let () body ...) (return #f)))))
(define-syntax-rule (for/or clauses body ...)
  (let/cc return (for/fold ((last #f)) clauses (cond ((let () body ...) => return) (else #f)))))
(define-syntax-rule (for/first clauses body ...)
  (let/cc return (for/fold ((none #f)) clauses (return (let () body ...)))))
(define-syntax-rule (for/last clauses body ...)
  (for/fold ((last #f)) clauses body ...))
(define-syntax-rule (for/hash clauses body ...)
  (make-immutable-hash (for/list clauses (call-with-values (lambda () body ...) cons))))
(define-syntax-rule (for/set clauses body ...)
  (list->set (for/list clauses body ...)))
(define-syntax-rule (for*/fold totals clauses body ...)
  (%nested (for/fold totals) clauses () body ...))
(define-syntax-rule (for*/sum clauses body ...)
  (%nested (for/sum) clauses () body ...))
(define-syntax-rule (for*/and clauses body ...)
  (%nested (for/and) clauses () body ...))
(define-syntax-rule (for*/or clauses body ...)
  (%nested (for/or) clauses () body ...))
(define-syntax-rule (for*/first clauses body ...)
  (%nested (for/first) clauses () body ...))
(define-syntax-rule (for* clauses body ...)
  (%nested (for) clauses () body ...))
(define-syntax-rule (for*/list clauses body ...)
  (%nested (for/list) clauses () body ...))

(define-syntax %nested
  (syntax-rules ()
    ((_ (loop ...) () done . body) (loop ... done . body))
    ((_ loop ((name sequence) . rest) (done ...) . body)
     (%nested loop rest (done ... (name sequence) #:when #t) . body))
    ((_ loop (other test . rest) (done ...) . body) (%nested loop rest (done ... other test) . body))))

(define (in-list items) items)
(define (in-hash table) table)
(define (in-hash-keys table) (hash-keys table))
(define (in-hash-values table) (hash-values table))
(define (in-set items) (set->list items))
(define (in-value item) (list item))
(define (in-vector items) (vector->list items))
(define (in-string text) (string->list text))
(define (in-naturals [start 0]) (%range start #f 1))
(define (in-range start [end #f] [step 1]) (if end (%range start end step) (%range 0 start 1)))
(define (%range start end step)
  (lambda ()
    (if (or (not end) (if (< step 0) (> start end) (< start end)))
        (cons start (%range (+ start step) end step))
        '())))
