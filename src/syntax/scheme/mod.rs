//! The front end for Scheme: a reader from text to data, and an expander from data to the tree
//! that the book's languages use.

mod binding;
mod expand;
mod quasiquote;
mod read;

use std::rc::Rc;

use super::Number;
use super::scope::{descendants, uses};
use super::tree::{Code, Expr, ExprId};
use crate::text::choice::choice;
use crate::text::{Name, Result, Source, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DatumId(pub u32);

#[derive(Clone, Debug)]
pub enum Datum {
    Number(Number),
    Bool(bool),
    Symbol(Name),
    String(Rc<str>),
    /// `tail` follows a dot. `'x` is the list `(quote x)`, written short.
    List {
        items: Rc<[DatumId]>,
        tail: Option<DatumId>,
        brackets: Brackets,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Brackets {
    Round,
    Square,
    Prefix(Prefix),
}

choice! {
    pub enum Prefix { Quote = "'", Quasiquote = "`", Unquote = ",", UnquoteSplicing = ",@" }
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

/// The user's own words for an expression, which is what a trace shows.
#[derive(Clone, Copy, Debug)]
pub enum Written {
    Datum(DatumId),
    /// The items of `form` from the one at `from`.
    Body {
        form: DatumId,
        from: u32,
    },
    /// A `let*` without its first `from` bindings.
    LetStar {
        form: DatumId,
        from: u32,
    },
}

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
const MISSING_FORMS: [&str; 27] = [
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

/// Adds the top-level forms of `source` to `code`. `defined` knows the names already in use.
pub fn parse(
    code: &mut Code,
    source: &Rc<Source>,
    defined: &dyn Fn(Name) -> bool,
) -> Result<Vec<ExprId>> {
    code.open(source);
    let data = read::read(code, source)?;
    let forms = expand::Expander::new(code, source, defined).program(&data)?;
    if source.text.contains("set!") {
        forms.iter().for_each(|&form| find_assigned(code, form));
    }
    Ok(forms)
}

/// Marks the variables that need a cell: those that some `set!` assigns.
fn find_assigned(code: &mut Code, root: ExprId) {
    let target = |exp| match code[exp] {
        Expr::Assign { target, .. } => Some(target),
        _ => None,
    };
    let targets: std::collections::HashSet<_> =
        descendants(code, root).into_iter().filter_map(target).collect();
    for variable in
        uses(code, root, &[]).into_iter().filter(|variable| targets.contains(&variable.exp))
    {
        code.assigned_names.insert(variable.name);
        if let Some((vars, position)) = variable.declaration
            && let Err(place) = code[vars].assigned.binary_search(&position)
        {
            code[vars].assigned.insert(place, position);
        }
    }
}

impl Code {
    fn add_datum(&mut self, datum: Datum, span: Span) -> DatumId {
        self.data.push((datum, span));
        DatumId(self.data.len() as u32 - 1)
    }

    /// The items of `datum`, if it is a proper list.
    pub fn items(&self, datum: DatumId) -> Option<Rc<[DatumId]>> {
        match &self[datum] {
            Datum::List { items, tail: None, .. } => Some(Rc::clone(items)),
            _ => None,
        }
    }
}
