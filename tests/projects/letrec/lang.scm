(module lang (lib "eopl.ss" "eopl")
  (require "harness.scm")
  (provide (all-defined-out))

  (define tokens
    '((whitespace (whitespace) skip)
      (comment ("%" (arbno (not #\newline))) skip)
      (identifier (letter (arbno (or letter digit "_" "-" "?"))) symbol)
      (number (digit (arbno digit)) number)
      (number ("-" digit (arbno digit)) number)))

  (define grammar
    '((program (expression) a-program)
      (expression (number) const-exp)
      (expression (identifier) var-exp)
      (expression ("-" "(" expression "," expression ")") diff-exp)
      (expression ("zero?" "(" expression ")") zero?-exp)
      (expression ("if" expression "then" expression "else" expression) if-exp)
      (expression ("let" identifier "=" expression "in" expression) let-exp)
      (expression ("proc" "(" identifier ")" expression) proc-exp)
      (expression ("(" expression expression ")") call-exp)
      (expression ("letrec" identifier "(" identifier ")" "=" expression "in" expression)
                  letrec-exp)))

  (sllgen:make-define-datatypes tokens grammar)
  (define (datatypes) (sllgen:list-define-datatypes tokens grammar))
  (define scan&parse (sllgen:make-string-parser tokens grammar))
  (define just-scan (sllgen:make-string-scanner tokens grammar)))
