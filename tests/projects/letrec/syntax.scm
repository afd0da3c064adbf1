;; LETREC's syntax, with one production for all operators and one for all declarations.
(module syntax (lib "eopl.ss" "eopl")
  (require "harness.scm")
  (provide (all-defined-out))

  (define tokens
    '((blank (whitespace) skip)
      (remark ("%" (arbno (not #\newline))) skip)
      (name (letter (arbno (or letter digit "_" "-" "?"))) symbol)
      (integer ((or digit (concat "-" digit)) (arbno digit)) number)))

  (define grammar
    '((program (expression) a-program)
      (expression (integer) literal)
      (expression (name) use)
      (expression (operator "(" (separated-list expression ",") ")") operation)
      (expression (declaration "in" expression) block)
      (expression ("if" expression "then" expression "else" expression) choice)
      (expression ("proc" "(" name ")" expression) function)
      (expression ("(" expression expression ")") application)
      (operator ("-") subtraction)
      (operator ("zero?") zero-test)
      (declaration ("let" name "=" expression) plain)
      (declaration ("letrec" name "(" name ")" "=" expression) recursive)))

  (sllgen:make-define-datatypes tokens grammar)
  (define (datatypes) (sllgen:list-define-datatypes tokens grammar))
  (define scan&parse (sllgen:make-string-parser tokens grammar))
  (define just-scan (sllgen:make-string-scanner tokens grammar)))
