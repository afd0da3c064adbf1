//! A question, with what it takes to mark an answer.

use super::constructors::Constructed;
use super::program::QuizProgram;
use crate::runtime::Semantics;
use crate::show::view::Doc;
use crate::support::Name;
use crate::support::choice::choice;
use crate::syntax::Language;
use crate::tutor::generate::LANGUAGES;
use crate::tutor::mistake::Mistake;

choice! {
    pub enum QuestionKind {
        Value = "value", Scope = "scope", Passing = "passing", Translate = "translate",
        Environment = "environment", Blanks = "blanks", Ast = "ast", Type = "type", Cps = "cps",
    }
}

impl QuestionKind {
    /// The language of its questions, when `language` is that of the set.
    pub fn language(self, language: Language) -> Language {
        match self {
            QuestionKind::Type if !language.is_typed() => Language::Inferred,
            QuestionKind::Cps => Language::CpsIn,
            _ => language,
        }
    }

    /// Why it cannot be asked of `language`, if it cannot.
    pub fn misfit(self, language: Language) -> Option<&'static str> {
        let has_store = language.has_forms_of(Language::ExplicitRefs);
        let is_plain = matches!(language, Language::Proc | Language::Letrec);
        match self {
            QuestionKind::Type if is_plain || language.is_typed() => None,
            QuestionKind::Type => Some("it is about procedures, in a language that has types"),
            QuestionKind::Cps if is_plain || language.translates_to_cps() => None,
            QuestionKind::Cps => Some("it is about procedures, in the language that is translated"),
            _ if !LANGUAGES.contains(&language) => {
                Some("it is about the languages of chapters 3 and 4")
            }
            QuestionKind::Scope if language == Language::Let => {
                Some("without procedures, the two scopes agree")
            }
            QuestionKind::Scope | QuestionKind::Environment | QuestionKind::Blanks
                if language.uses_addresses() =>
            {
                Some("its environments have no names")
            }
            QuestionKind::Passing if !language.variables_are_cells() => {
                Some("without `set`, the ways of passing give the same value")
            }
            QuestionKind::Translate | QuestionKind::Blanks if has_store => {
                Some("it is about the languages without a store")
            }
            _ => None,
        }
    }

    /// What a teacher's own program must have, to be asked about in this way.
    pub fn need(self) -> &'static str {
        match self {
            QuestionKind::Value | QuestionKind::Scope | QuestionKind::Passing => {
                "its run must end within 10,000,000 steps"
            }
            QuestionKind::Translate => "each of its variables must be bound",
            QuestionKind::Environment => "it must evaluate some expression once, inside a binding",
            QuestionKind::Blanks => "its run must make between 1 and 20 environments",
            QuestionKind::Ast => "it must not be nested too deeply",
            QuestionKind::Type => "its type must have 500 characters at most",
            QuestionKind::Cps => {
                "it must be in `cps-in`, and its translation must have 5,000 characters at most"
            }
        }
    }

    pub fn hint(self) -> &'static str {
        match self {
            QuestionKind::Value | QuestionKind::Blanks | QuestionKind::Environment => {
                "Write each environment down as it is made, and beside each procedure the one that \
                 it saves."
            }
            QuestionKind::Scope => {
                "A body extends the environment of its `proc` under lexical scope, and that of the \
                 call under dynamic."
            }
            QuestionKind::Passing => {
                "For each way, ask when the operand is evaluated, how often, and whose cell the \
                 parameter denotes."
            }
            QuestionKind::Ast => {
                "Write `(variant field ...)` for each form, as in `(let-exp x (const-exp 1) (var-exp x))`. \
                 A declared name is written alone."
            }
            QuestionKind::Type => {
                "Give each parameter a type variable. Then see what each call, difference and test demands of them."
            }
            QuestionKind::Cps => {
                "Give each procedure a last parameter `k`. Make the first call that would be made, and pass it \
                 `proc (v) ...` to do the rest."
            }
            QuestionKind::Translate => {
                "Write `%let e in e`, `%lexproc e` and `%lexref n`, where n counts the \
                 declarations in between."
            }
        }
    }
}

pub struct Question {
    pub kind: QuestionKind,
    pub program: QuizProgram,
    pub text: String,
    /// The program, or its derivation.
    pub figure: Vec<Doc>,
    pub asks: Vec<Ask>,
}

impl Question {
    pub fn new(kind: QuestionKind, program: QuizProgram, text: &str, asks: Vec<Ask>) -> Question {
        Question {
            kind,
            figure: program.listing(),
            program,
            text: text.into(),
            asks,
        }
    }
}

/// One of the answers that a question asks for.
pub struct Ask {
    /// Empty if it is the only one.
    pub label: String,
    pub semantics: Semantics,
    pub key: String,
    pub wanted: Expected,
}

pub enum Expected {
    /// The right number, and the wrong ones that a misconception explains.
    Number(i32, Vec<(Mistake, i32)>),
    /// The right environment, and the one that dynamic scope gives.
    Environment(Bindings, Option<Bindings>),
    /// A value that is no small number, or `error`.
    OtherValue,
    Nameless,
    Tree(Constructed),
    /// Why the program has no type, if it has none.
    Type(String),
    /// The key, with its line breaks.
    Cps(Doc),
}

pub enum Grade {
    Right,
    Wrong(Option<Mistake>, String),
    /// Nothing is known to be wrong with the answer, but it differs from the key.
    Unmatched,
    /// The answer cannot be read. The text shows what one looks like.
    Unreadable(&'static str),
}

/// The bindings of an environment, newest first, each with the number that it holds if it holds one.
pub type Bindings = Vec<(Name, Option<i32>)>;

/// Those that no newer one hides.
pub fn visible(bindings: &Bindings) -> Bindings {
    let mut visible = bindings.clone();
    visible.sort_by_key(|(name, _)| name.text());
    visible.dedup_by_key(|(name, _)| *name);
    visible
}
