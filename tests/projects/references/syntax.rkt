#lang eopl
;; The syntax of the languages with a store, with one production for all operators.
(provide (all-defined-out))

(define tokens
  '([blank (whitespace) skip]
    [name (letter (arbno (or letter digit "_" "-" "?"))) symbol]
    [integer ((or "" "-") digit (arbno digit)) number]))

(define grammar
  '([program (expression) a-program]
    [expression (integer) literal]
    [expression (name) use]
    [expression (operator "(" (separated-list expression ",") ")") operation]
    [expression ("if" expression "then" expression "else" expression) choice]
    [expression ("let" name "=" expression "in" expression) binding]
    [expression ("letrec" (arbno definition) "in" expression) definitions]
    [expression ("proc" "(" name ")" expression) function]
    [expression ("(" expression expression ")") application]
    [expression ("begin" (separated-list expression ";") "end") steps]
    [expression ("set" name "=" expression) assignment]
    [definition (name "(" name ")" "=" expression) a-definition]
    [operator ("-") subtraction]
    [operator ("zero?") zero-test]
    [operator ("newref") allocation]
    [operator ("deref") reading]
    [operator ("setref") writing]))

(sllgen:make-define-datatypes tokens grammar)
(define scan&parse (sllgen:make-string-parser tokens grammar))
