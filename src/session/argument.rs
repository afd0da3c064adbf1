//! The argument of a command that takes a program: the program itself, or the name of its file.

use std::path::{Path, PathBuf};

use super::Session;
use super::program::Program;
use crate::show::render::Screen;
use crate::support::paths::{self, extension};
use crate::support::{Failure, Result, Source, files, limit};
use crate::syntax::lexer::{TokenKind, significant};
use crate::syntax::{Family, Goal, Language, clean};

impl Session {
    /// The program that `argument` is, or that is in the file which it names.
    pub(super) fn program_in(&mut self, argument: &str, screen: &mut Screen) -> Result<Program> {
        match self.file_named(argument) {
            Some(path) => self.open(&path, screen),
            None => Ok(Program {
                source: self.source(argument)?,
                goal: Goal::Input,
            }),
        }
    }

    /// Reads a program from a file, and changes to the language of its extension.
    pub(super) fn open(&mut self, path: &Path, screen: &mut Screen) -> Result<Program> {
        let text = files::read(&*self.host, path, limit::SOURCE_BYTES)?;
        if let Some(language) = Language::for_extension(&extension(path)) {
            self.change_and_tell(self.settings.with("lang", &language.to_string())?, screen)?;
        }
        let text = self.without_prompts(&text);
        let language = self.language();
        // A file of classes need not have a `main`, but a stack program does need its `halt`.
        let goal = if language.family() == Family::Java {
            Goal::Input
        } else {
            Goal::Program
        };
        Ok(Program {
            source: clean(&text, Some(path.display().to_string()), language)?,
            goal,
        })
    }

    /// The file that `argument` names, unless it is a valid program. A name with a language's
    /// extension counts even if there is no such file, so that the error can say so.
    pub(super) fn file_named(&mut self, argument: &str) -> Option<PathBuf> {
        if argument.contains('\n') {
            return None;
        }
        let path = paths::source(&*self.host, argument);
        let has_extension = Language::for_extension(&extension(&path)).is_some();
        let is_one_word = !argument.contains(|c: char| c.is_whitespace() || "()'".contains(c));
        let looks_like_file = has_extension && is_one_word;
        if !self.host.is_file(&path) && !looks_like_file {
            return None;
        }
        let source = self.source(argument).ok()?;
        let is_program = match self.shown().fork().load(&source, Goal::Input, &*self.host) {
            Ok(()) => !self.ends_in_unbound_file_name(&source),
            Err(error) => error.failure == Failure::Unfinished && !has_extension,
        };
        (!is_program).then_some(path)
    }

    /// Scheme reads `hw.scm` and `../hw` as variables, which are programs only if they are bound.
    fn ends_in_unbound_file_name(&mut self, source: &Source) -> bool {
        let Some(last) = significant(&source.text, self.language()).last() else {
            return false;
        };
        let is_number = last
            .text
            .chars()
            .all(|c| c.is_ascii_digit() || "+-./e".contains(c));
        let is_like_a_file = last.kind == TokenKind::Word && last.text.contains(['.', '/']);
        is_like_a_file && !is_number && !self.names().contains(&last.text)
    }
}
