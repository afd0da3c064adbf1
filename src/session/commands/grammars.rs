//! A language's grammar for `:help`, from the tables of languages, operators and special forms.

use crate::languages::scheme;
use crate::runtime::Primitive;
use crate::show::view::{Doc, Role, table};
use crate::support::choice::Choice;
use crate::syntax::special::{Description, Items, Piece, Special};
use crate::syntax::{Arity, GrammarLine, Language, Operator};

/// The shapes of the forms of Scheme that only these courses use.
pub const COURSE_FORMS: [(&str, &str); 6] = [
    (
        "define-datatype",
        "(define-datatype type type? (variant (field predicate) ...) ...)",
    ),
    (
        "cases",
        "(cases type e (variant (field ...) e ...) ... (else e ...))",
    ),
    ("define-record", "(define-record name (field ...))"),
    (
        "record-case",
        "(record-case e (name (field ...) e ...) ... (else e ...))",
    ),
    (
        "sllgen:make-define-datatypes",
        "(sllgen:make-define-datatypes scanner grammar)",
    ),
    (
        "sllgen:make-string-parser",
        "(sllgen:make-string-parser scanner grammar)",
    ),
];

/// The forms of the exercises of chapter 3, which every one of the book's languages has.
const COMMON_EXERCISES: &str = "+(e,e) *(e,e) /(e,e) minus(e) equal?(e,e) less?(e,e) greater?(e,e) \
                         cons(e,e) car(e) cdr(e) null?(e) emptylist list(e,...) | cond e ==> e \
                         ... end | let x = e y = e in e | let* | unpack x y = e in e | several \
                         parameters and procedures";

/// The forms of the other exercises, each after the first language that has them.
const LATER_EXERCISES: [(Language, &str); 5] = [
    (Language::Let, "print(e)"),
    (Language::Proc, "letproc f (x) = e in e"),
    (
        Language::ExplicitRefs,
        "newarray(n,e) arrayref(a,k) arrayset(a,k,e) arraylength(a)",
    ),
    (
        Language::ImplicitRefs,
        "letref x = e in e | deref(e) setref(e,e)",
    ),
    (
        Language::MutablePairs,
        "pair(e,e) setleft(e,e) setright(e,e)",
    ),
];

/// The title of `language`, and a line for each of its productions.
pub fn grammar(language: Language) -> Vec<Doc> {
    let mut lines = productions(language);
    if language.is_of_book() && !language.is_cps() {
        lines.push(("exercises", exercises(language)));
    }
    if language.is_scheme() {
        let primitives: Vec<_> = Primitive::of_scheme().map(Primitive::name).collect();
        lines.push(("primitives", primitives.join(" ")));
        lines.push(("library", scheme::library_names().join(" ")));
    }
    let mut rows = Vec::new();
    for (name, text) in lines {
        rows.push(vec![
            Doc::of(Role::Rule, name),
            Doc::prose(Role::Plain, &text),
        ]);
    }
    let title =
        Doc::of(Role::Heading, &format!("{language}: ")).with(Role::Plain, language.row().about);
    [vec![title], table(&rows)].concat()
}

/// The name and the right side of each production that `language` has.
fn productions(language: Language) -> Vec<(&'static str, String)> {
    let mut all: Vec<(&str, String)> = Vec::new();
    for base in language.lineage() {
        for &production in base.row().productions {
            let (name, right_side) = match production {
                GrammarLine::OfOperator(operator) => {
                    (operator.variant_name(), of_operator(operator, base))
                }
                GrammarLine::Written(name, right_side) => (name, right_side.to_owned()),
            };
            all.retain(|(earlier, _)| *earlier != name);
            all.push((name, right_side));
        }
    }
    for form in Special::ALL {
        let description = form.description();
        // The exercises on state have no types.
        let lacks_type = language.is_typed() && matches!(form, Special::Exercise(_));
        if language.extends(description.language) && !lacks_type {
            all.push((description.equation.name, of_special(description)));
        }
    }
    all
}

fn of_operator(operator: Operator, language: Language) -> String {
    let operands = match operator.arity_in(language) {
        Arity::Exactly(count) => vec!["Expression"; count].join(", "),
        _ => "Expression, ...".to_owned(),
    };
    format!("{operator}({operands})")
}

fn of_special(special: &Description) -> String {
    let is_written_like_call = matches!(special.pieces, [_, Piece::Text("("), ..]);
    let mut text = String::new();
    for &piece in special.pieces {
        text += &match piece {
            Piece::Word(word) if is_written_like_call => word.into(),
            Piece::Word(word) if text.is_empty() => format!("{word} "),
            Piece::Word(word) => format!(" {word} "),
            Piece::Text(mark) => mark.into(),
            Piece::Break => " ".into(),
            Piece::Expression(field) if field.starts_with("simple") => "SimpleExp".into(),
            Piece::Expression(_) => "Expression".into(),
            Piece::Statement(_) => "Statement".into(),
            Piece::AllDeclared(_) => "Identifier, ...".into(),
            Piece::Declared(_) | Piece::Variable(_) | Piece::Label(_) => "Identifier".into(),
            Piece::Many(_, Items::Definitions) => "Defn ...".into(),
            Piece::Many(_, items) => format!("{items}{} ...", items.separator()),
        };
    }
    text
}

fn exercises(language: Language) -> String {
    let mut groups = vec![COMMON_EXERCISES];
    for (home, forms) in LATER_EXERCISES {
        // Only the forms of chapter 3 have types.
        let lacks_type = language.is_typed() && !Language::Letrec.extends(home);
        if language.has_forms_of(home) && !lacks_type {
            groups.push(forms);
        }
    }
    groups.join(" | ")
}

#[cfg(test)]
mod tests {
    use std::rc::Rc;

    use super::*;
    use crate::support::Source;
    use crate::syntax::tree::Code;
    use crate::syntax::{Goal, book};

    /// A phrase with the shape of `right_side`, in which each repeated part stands once.
    fn phrase_of(right_side: &str) -> String {
        let mut phrase = right_side
            .replace(", ...", "")
            .replace("; ...", "")
            .replace(" ...", "");
        let samples = [
            ("Expression", "1"),
            ("SimpleExp", "1"),
            ("Number", "0"),
            ("Identifier", "a"),
            ("Type", "int"),
        ];
        for (nonterminal, sample) in samples {
            phrase = phrase.replace(nonterminal, sample);
        }
        phrase
    }

    #[test]
    fn the_parser_accepts_every_expression_that_help_lists() {
        let mut tried = 0;
        for &language in Language::ALL
            .iter()
            .filter(|language| language.is_of_book())
        {
            for (name, right_side) in productions(language) {
                if !name.ends_with("-exp") {
                    continue;
                }
                let source = Rc::new(Source::new(None, phrase_of(&right_side)));
                let parsed = book::parse(&mut Code::default(), &source, language, Goal::Input, &[]);
                assert!(parsed.is_ok(), "{language}: {}", source.text);
                tried += 1;
            }
        }
        assert!(tried > 200, "{tried}");
    }
}
