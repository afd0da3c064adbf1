//! The lines of an input that is not finished.

use crate::support::limit;
use crate::syntax::lexer::{TokenKind, significant};
use crate::syntax::{Family, Language};

/// Past this length, an input is not parsed again at each line if it plainly goes on.
const SHORT: usize = 2_000;

#[derive(Default)]
pub struct UnfinishedInput {
    pub text: String,
    /// Brackets and keywords opened, less those closed.
    open: i64,
    /// Its last word is `in` or `else`, so an expression must follow.
    dangles: bool,
    /// The input parses, but it names a class that a later line could declare.
    pub awaits_class: bool,
    /// What the parser last said was missing.
    pub missing: Option<String>,
    /// Its first line was pasted with a prompt.
    pub has_prompts: bool,
}

impl UnfinishedInput {
    pub fn add(&mut self, line: &str, language: Language) {
        if !self.text.is_empty() {
            self.text.push('\n');
        }
        self.text += line;
        let is_book = language.family() == Family::Book;
        for token in significant(line, language) {
            self.open += match (token.kind, token.text) {
                (TokenKind::Open, _) => 1,
                (TokenKind::Close, _) => -1,
                // A statement's `if` has no `else` to close it.
                (_, "if") if language.has_statements() => 0,
                (_, "let" | "let*" | "letrec" | "%let" | "if") if is_book => 1,
                (_, "begin") if language.has_forms_of(Language::ExplicitRefs) => 1,
                (_, "in" | "else" | "end") if is_book => -1,
                _ => 0,
            };
            self.dangles = is_book && matches!(token.text, "in" | "else");
        }
    }

    pub fn plainly_goes_on(&self, language: Language) -> bool {
        match self.text.len() {
            // A class is parsed only once it is closed, or each line after a mistake would report
            // it again.
            ..SHORT if language.is_java() => {
                let count = |brace| {
                    significant(&self.text, language)
                        .filter(|token| token.text == brace)
                        .count()
                };
                count("{") > count("}")
            }
            SHORT..=limit::SOURCE_BYTES => self.open > 0 || self.dangles,
            _ => false,
        }
    }
}
