//! The words that Scheme gives a meaning.

use super::datum::Prefix;
use crate::support::choice::choice;

choice! {
    pub enum Keyword {
        Quote = "quote", Quasiquote = "quasiquote",
        Unquote = "unquote", UnquoteSplicing = "unquote-splicing",
        Lambda = "lambda", GreekLambda = "λ", Define = "define", Set = "set!",
        Let = "let", LetStar = "let*", Letrec = "letrec", LetrecStar = "letrec*",
        If = "if", When = "when", Unless = "unless", Cond = "cond", Case = "case",
        Else = "else", Arrow = "=>", Begin = "begin", And = "and", Or = "or",
        DefineSyntax = "define-syntax", LetSyntax = "let-syntax", LetrecSyntax = "letrec-syntax",
        SyntaxRules = "syntax-rules", SyntaxCase = "syntax-case", Syntax = "syntax",
        Quasisyntax = "quasisyntax", Unsyntax = "unsyntax", UnsyntaxSplicing = "unsyntax-splicing",
        BeginForSyntax = "begin-for-syntax", ModuleStar = "module*", LazyRequire = "lazy-require",
        StructCopy = "struct-copy",
        Module = "module", ModulePlus = "module+", Require = "require", Provide = "provide",
        Load = "load", LoadRelative = "load-relative",
        DefineDatatype = "define-datatype", Cases = "cases", Match = "match",
        MatchDefine = "match-define",
        Struct = "struct", DefineStruct = "define-struct", DefineRecord = "define-record",
        MakeDefineDatatypes = "sllgen:make-define-datatypes",
        ListDefineDatatypes = "sllgen:list-define-datatypes",
        MakeStringScanner = "sllgen:make-string-scanner",
        MakeStringParser = "sllgen:make-string-parser",
        MakeStreamParser = "sllgen:make-stream-parser",
        // Only the library may use these.
        Try = "%try", Raise = "%raise", Letcc = "%letcc", Throw = "%throw", Location = "%location",
    }
}

impl Keyword {
    /// Whether a definition of its name takes effect only from there on, and not in a whole file.
    pub fn is_core(self) -> bool {
        use Keyword::*;
        matches!(
            self,
            Quote
                | Quasiquote
                | Unquote
                | UnquoteSplicing
                | Lambda
                | GreekLambda
                | Define
                | Set
                | Let
                | LetStar
                | Letrec
                | LetrecStar
                | If
                | When
                | Unless
                | Cond
                | Case
                | Else
                | Arrow
                | Begin
                | And
                | Or
        )
    }

    /// The right way to write the form, for an error message.
    pub fn advice(self) -> String {
        use Keyword::*;
        let rest = match self {
            Quote | Quasiquote => "datum",
            Unquote | UnquoteSplicing => {
                return "a comma belongs inside a backquote: `(a ,x)".into();
            }
            Else | Arrow => return format!("`{self}` belongs in a clause of `cond`"),
            Lambda | GreekLambda => "(name ...) body",
            Define => "name value), or (define (name parameter ...) body",
            Set => "name value",
            Let | LetStar | Letrec | LetrecStar => "((name value) ...) body",
            If => "test then else",
            When | Unless => "test body",
            Cond => "(test body) ... (else body)",
            Case => "key ((datum ...) body) ... (else body)",
            DefineSyntax | SyntaxRules => {
                return "write (define-syntax name (syntax-rules (literal ...) (pattern template) \
                        ...))"
                    .into();
            }
            LetSyntax | LetrecSyntax => "((name (syntax-rules ...)) ...) body",
            SyntaxCase => "syntax (literal ...) (pattern body) ...",
            Syntax | Quasisyntax => "template",
            Unsyntax | UnsyntaxSplicing => return "`#,` belongs inside a `quasisyntax`".into(),
            BeginForSyntax => "definition ...",
            LazyRequire => "(\"file\" (name ...)) ...",
            StructCopy => "name value (field value) ...",
            Module | ModuleStar => "name language form ...",
            ModulePlus => "name form ...",
            Require | Load | LoadRelative => {
                return format!("write ({self} \"file\") at top level");
            }
            Provide => "name ...), or (provide (all-defined-out)",
            DefineDatatype => "type type? (variant (field predicate) ...) ...",
            Cases => "type value (variant (field ...) body) ... (else body)",
            Match => "value (pattern body) ...",
            MatchDefine => "pattern value",
            Struct | DefineStruct | DefineRecord => "name (field ...)",
            MakeDefineDatatypes | ListDefineDatatypes | MakeStringScanner | MakeStringParser
            | MakeStreamParser => "scanner grammar",
            Begin | And | Or | Try | Raise | Letcc | Throw | Location => "expression ...",
        };
        format!("write ({self} {rest})")
    }
}

impl Prefix {
    pub fn keyword(self) -> Keyword {
        match self {
            Prefix::Syntax => Keyword::Syntax,
            Prefix::Quasisyntax => Keyword::Quasisyntax,
            Prefix::Unsyntax => Keyword::Unsyntax,
            Prefix::UnsyntaxSplicing => Keyword::UnsyntaxSplicing,
            Prefix::Quote => Keyword::Quote,
            Prefix::Quasiquote => Keyword::Quasiquote,
            Prefix::Unquote => Keyword::Unquote,
            Prefix::UnquoteSplicing => Keyword::UnquoteSplicing,
        }
    }
}
