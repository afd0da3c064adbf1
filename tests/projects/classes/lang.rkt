#lang eopl
(provide (all-defined-out))

(define tokens
  '((whitespace (whitespace) skip)
    (identifier (letter (arbno (or letter digit))) symbol)
    (number (digit (arbno digit)) number)))

(define grammar
  '((program ((arbno class-decl) expression) a-program)
    (class-decl ("class" identifier "extends" identifier
                 (arbno "field" identifier)
                 (arbno "method" identifier "(" (separated-list identifier ":" type ",") ")" expression))
                a-class-decl)
    (type ("int") int-type)
    (type ("(" (separated-list type "*") "->" type ")") proc-type)
    (expression (number) const-exp)
    (expression (identifier) var-exp)
    (expression ("set" identifier "=" expression) assign-exp)
    (expression ("list" "(" (separated-list expression ",") ")") list-exp)
    (expression ("new" identifier "(" (separated-list expression ",") ")") new-exp)
    (expression ("send" expression identifier "(" (separated-list expression ",") ")") send-exp)
    (expression ("super" identifier "(" (separated-list expression ",") ")") super-exp)))

(sllgen:make-define-datatypes tokens grammar)
(define scan&parse (sllgen:make-string-parser tokens grammar))
