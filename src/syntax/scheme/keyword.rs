//! The words that Scheme gives a meaning, and those of other Schemes.

use crate::syntax::datum::Prefix;
use crate::text::choice::choice;

choice! {
    pub enum Keyword {
        Quote = "quote", Quasiquote = "quasiquote",
        Unquote = "unquote", UnquoteSplicing = "unquote-splicing",
        Lambda = "lambda", GreekLambda = "λ", Define = "define", Set = "set!",
        Let = "let", LetStar = "let*", Letrec = "letrec", LetrecStar = "letrec*",
        If = "if", When = "when", Unless = "unless", Cond = "cond", Case = "case",
        Else = "else", Arrow = "=>", Begin = "begin", And = "and", Or = "or",
    }
}

/// Forms of other Schemes. They are refused before anything runs, unless the program defines them.
pub const MISSING_FORMS: [&str; 27] = [
    "define-syntax",
    "define-syntax-rule",
    "define-macro",
    "let-syntax",
    "letrec-syntax",
    "syntax-rules",
    "syntax-case",
    "define-datatype",
    "cases",
    "define-record",
    "record-case",
    "define-record-type",
    "define-struct",
    "struct",
    "match",
    "kmatch",
    "call/cc",
    "call-with-current-continuation",
    "do",
    "delay",
    "case-lambda",
    "let-values",
    "define-values",
    "parameterize",
    "require",
    "provide",
    "module",
];

/// Whether `name` is a part of other Schemes that this one lacks.
pub fn lacks(name: &str) -> bool {
    let families = ["vector", "make-vector", "string-", "char-", "hash-", "call-with-"];
    MISSING_FORMS.contains(&name)
        || families.iter().any(|family| name.starts_with(family))
        || ["/", "sqrt", "expt", "eval", "values", "dynamic-wind", "for-each", "filter"]
            .contains(&name)
}

impl Prefix {
    pub fn keyword(self) -> Keyword {
        match self {
            Prefix::Quote => Keyword::Quote,
            Prefix::Quasiquote => Keyword::Quasiquote,
            Prefix::Unquote => Keyword::Unquote,
            Prefix::UnquoteSplicing => Keyword::UnquoteSplicing,
        }
    }
}
