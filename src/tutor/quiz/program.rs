//! The program that a question is about. It is generated, or a teacher's own.

use std::fmt;

use super::constructors::Constructed;
use crate::runtime::Semantics;
use crate::show::term::{TermOptions, ToTerm};
use crate::show::view::{Doc, inspect};
use crate::support::{Diagnostic, Result};
use crate::syntax::tree::{Code, ExprId};
use crate::syntax::{Goal, Language, book, clean};
use crate::tutor::generate::Exp;
use crate::tutor::trial::started;

/// The longest program that a question may be about, and the longest that is left on one line.
const LONGEST: usize = 1_000;
const LINE: usize = 72;

#[derive(Clone)]
pub struct QuizProgram {
    pub text: String,
    lines: Vec<String>,
    /// A misconception is tried on this tree. A program with other forms than the book's has none.
    pub tree: Option<Exp>,
    /// A generated program is asked about only if that makes a good question.
    pub is_given: bool,
}

impl QuizProgram {
    pub fn generated(tree: Exp) -> QuizProgram {
        QuizProgram {
            text: tree.to_string(),
            lines: tree.lines(),
            tree: Some(tree),
            is_given: false,
        }
    }

    pub fn given(text: &str, semantics: Semantics) -> Result<QuizProgram> {
        if text.len() > LONGEST {
            return Err(Diagnostic::usage(
                "the program of a question may have 1,000 characters at most",
            ));
        }
        let source = clean(text.trim(), None, semantics.language)?;
        let language = named(semantics).language;
        book::parse(&mut Code::default(), &source, language, Goal::Program, &[])
            .map_err(Diagnostic::complete)?;
        let text = source.text.clone();
        let lines = source.text.lines().map(String::from).collect();
        let mut program = QuizProgram {
            text,
            lines,
            tree: None,
            is_given: true,
        };
        program.tree = program
            .constructors(semantics)
            .and_then(|tree| tree.body().to_exp());
        // A long program on one line is broken into lines as a generated one is.
        let is_one_long_line = program.lines.len() == 1 && program.text.len() > LINE;
        if is_one_long_line && let Some(tree) = program.tree {
            return Ok(QuizProgram {
                is_given: true,
                ..QuizProgram::generated(tree)
            });
        }
        Ok(program)
    }

    pub fn parsed(&self, language: Language) -> Result<(Code, ExprId)> {
        let source = clean(&self.text, None, language)?;
        let mut code = Code::default();
        let root = book::parse(&mut code, &source, language, Goal::Program, &[])?;
        Ok((code, root))
    }

    pub fn listing(&self) -> Vec<Doc> {
        self.lines.iter().map(|line| Doc::plain(line)).collect()
    }

    pub fn constructors(&self, semantics: Semantics) -> Option<Constructed> {
        let machine = started(&self.text, named(semantics))?;
        let mut lines = inspect::ast(machine.scene(&TermOptions::default()), machine.root);
        // The last line of `:ast` is the tree as Racket prints it.
        Constructed::read(&lines.pop()?.text)
    }
}

/// The nameless language translates a program as it reads it, and a question shows it before that.
fn named(semantics: Semantics) -> Semantics {
    match semantics.language {
        Language::Nameless => Semantics {
            language: Language::Letrec,
            ..semantics
        },
        _ => semantics,
    }
}

impl fmt::Display for QuizProgram {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
