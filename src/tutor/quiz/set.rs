//! A set of questions. The same order always gives the same set.

use super::program::QuizProgram;
use super::question::{Question, QuestionKind};
use super::tidy::{is_tidy, outline, pruned, suits_a_tree, suits_a_type, suits_cps};
use super::{compose, cps, environments, types};
use crate::runtime::{Scope, Semantics};
use crate::show::term::{Envs, TermOptions};
use crate::support::choice::Choice;
use crate::support::words::listed;
use crate::support::{Diagnostic, Result};
use crate::syntax::Language;
use crate::tutor::generate::{Edition, Generator, LANGUAGES};
use crate::tutor::random::RandomChoices;

/// The most questions in one set.
pub const MOST: usize = 1_000;

/// The programs that are tried for one question. The first few must differ from recent ones.
const TRIES: usize = 20_000;
const CHOOSY_TRIES: usize = 1_000;
const RECENT_QUESTIONS: usize = 3;

/// A program with no type is kept one time in this many, so that a student cannot foresee them.
const UNTYPED_ONE_IN: usize = 5;

#[derive(Clone)]
pub struct Order {
    /// `None` for each in turn that suits the language.
    pub kind: Option<QuestionKind>,
    pub seed: u64,
    pub edition: Edition,
    pub count: usize,
    pub level: usize,
    /// If the language is only the default, one that suits the kind is taken.
    pub is_language_chosen: bool,
    /// The program to ask about, in the place of generated ones.
    pub program: Option<String>,
}

impl Default for Order {
    fn default() -> Order {
        Order {
            kind: None,
            seed: 1,
            edition: Edition::default(),
            count: 10,
            level: 1,
            is_language_chosen: false,
            program: None,
        }
    }
}

pub struct Set {
    pub order: Order,
    pub semantics: Semantics,
    options: TermOptions,
    kinds: Vec<QuestionKind>,
    generator: Generator,
    pub questions: Vec<Question>,
}

fn names(languages: impl Iterator<Item = Language>) -> String {
    let quoted: Vec<_> = languages.map(|language| format!("`{language}`")).collect();
    listed(&quoted, "and")
}

/// The languages in which programs are generated.
fn generated_languages() -> impl Iterator<Item = Language> {
    LANGUAGES
        .into_iter()
        .chain([Language::Inferred, Language::CpsIn])
}

impl Order {
    /// The language of the set, when the settings have `language`.
    fn language(&self, language: Language) -> Language {
        match self.kind {
            _ if self.is_language_chosen => language,
            Some(QuestionKind::Passing) => Language::ImplicitRefs,
            Some(QuestionKind::Type) if self.program.is_none() => Language::Inferred,
            Some(kind) => kind.language(language),
            None => language,
        }
    }

    /// Refuses a language in which there are no such questions.
    fn check_suits(&self, language: Language) -> Result<()> {
        let is_generated = generated_languages().any(|known| known == language);
        let is_given_to_type = language.is_typed() && self.program.is_some();
        if !is_generated && !is_given_to_type {
            let hint = if language.is_typed() {
                "ask for the type of a program of your own, with `--program`".into()
            } else {
                format!("there are for {}", names(generated_languages()))
            };
            let message = format!("there are no questions for `{language}`");
            return Err(Diagnostic::usage(message).hint(Some(hint)));
        }
        if let Some(kind) = self.kind
            && let Some(why) = kind.misfit(language)
        {
            let suited = generated_languages().filter(|&other| kind.misfit(other).is_none());
            let message = format!("the kind `{kind}` does not suit `{language}`: {why}");
            return Err(
                Diagnostic::usage(message).hint(Some(format!("it suits {}", names(suited))))
            );
        }
        Ok(())
    }

    fn asks_for(&self, kind: QuestionKind, language: Language) -> bool {
        if kind.misfit(language).is_some() {
            return false;
        }
        if let Some(only) = self.kind {
            return only == kind;
        }
        // A set on chapter 3 does not stray into later chapters by itself.
        let is_of_chapter = kind.language(language) == language;
        let is_of_edition = kind != QuestionKind::Ast || self.edition != Edition::First;
        self.program.is_some() || (is_of_chapter && is_of_edition)
    }
}

impl Set {
    /// It has no questions yet, unless they are about a given program.
    pub fn new(order: Order, mut semantics: Semantics, options: TermOptions) -> Result<Set> {
        let language = order.language(semantics.language);
        order.check_suits(language)?;
        semantics.language = language;
        let mut set = Set {
            order: order.clone(),
            semantics: Semantics {
                scope: Scope::Lexical,
                ..semantics
            },
            options: TermOptions {
                envs: Envs::Short,
                notation: options.notation,
                ..TermOptions::default()
            },
            kinds: QuestionKind::ALL
                .iter()
                .copied()
                .filter(|&kind| order.asks_for(kind, language))
                .collect(),
            generator: Generator::new(order.seed, language),
            questions: Vec::new(),
        };
        set.generator.edition = order.edition;
        if let Some(text) = &order.program {
            set.ask_about(&QuizProgram::given(text, set.semantics)?)?;
        }
        Ok(set)
    }

    /// Makes a question of each kind that suits `program`.
    fn ask_about(&mut self, program: &QuizProgram) -> Result<()> {
        for kind in self.kinds.clone() {
            let Some(question) = self.question(kind, program.clone()) else {
                continue;
            };
            // A comparison in which all answers are the same is asked only if its kind was named.
            let is_comparison = matches!(kind, QuestionKind::Scope | QuestionKind::Passing);
            let is_idle = is_comparison
                && question
                    .asks
                    .iter()
                    .all(|ask| ask.key == question.asks[0].key);
            if self.order.kind.is_some() || !is_idle {
                self.questions.push(question);
            }
        }
        self.order.count = self.questions.len();
        if self.questions.is_empty()
            && let Some(kind) = self.order.kind
        {
            let message = format!("the kind `{kind}` does not suit this program");
            return Err(Diagnostic::usage(message).note(kind.need()));
        }
        Ok(())
    }

    pub fn is_whole(&self) -> bool {
        self.questions.len() >= self.order.count
    }

    pub fn add_question(&mut self) -> Result<()> {
        let kind = self.kinds[self.questions.len() % self.kinds.len()];
        let choosy_tries = if self.order.edition == Edition::First {
            0
        } else {
            CHOOSY_TRIES
        };
        for turn in 0..TRIES {
            if let Some(question) = self.attempt(kind, turn < choosy_tries) {
                self.questions.push(question);
                return Ok(());
            }
        }
        let message = format!("there are no more questions of the kind `{kind}` at this level");
        Err(Diagnostic::usage(message).hint(Some("ask for fewer, or for a higher level")))
    }

    /// If it `is_choosy`, the program is not built like those of the last few questions.
    fn attempt(&mut self, kind: QuestionKind, is_choosy: bool) -> Option<Question> {
        let level = self.order.level;
        let semantics = self.semantics_of(kind);
        let generator = &mut self.generator;
        let (program, readings) = match kind {
            QuestionKind::Ast => (pruned(generator.free(5 * level + 2)), Vec::new()),
            QuestionKind::Type => (generator.untyped(level), Vec::new()),
            QuestionKind::Cps => (generator.with_calls(level), Vec::new()),
            QuestionKind::Passing => (generator.passing(level, false), compose::ways(semantics)),
            QuestionKind::Scope => (generator.lecture(level, false), compose::scopes(semantics)),
            _ => (generator.lecture(level, false), vec![semantics]),
        };
        let earlier = || {
            self.questions
                .iter()
                .rev()
                .filter_map(|question| question.program.tree.as_ref())
        };
        let has_outline = !matches!(kind, QuestionKind::Type | QuestionKind::Cps);
        if is_choosy
            && has_outline
            && earlier()
                .take(RECENT_QUESTIONS)
                .any(|other| outline(other) == outline(&program))
        {
            return None;
        }
        let is_tidy = match kind {
            QuestionKind::Ast => suits_a_tree(&program, level, semantics),
            QuestionKind::Type => suits_a_type(&program),
            QuestionKind::Cps => suits_cps(&program, semantics),
            _ => is_tidy(&program, level, &readings),
        };
        if !is_tidy || earlier().any(|other| *other == program) {
            return None;
        }
        let question = self.question(kind, QuizProgram::generated(program))?;
        let has_no_type = question.asks[0].key == types::NO_TYPE;
        if has_no_type && self.generator.below(UNTYPED_ONE_IN) != 0 {
            return None;
        }
        Some(question)
    }

    fn semantics_of(&self, kind: QuestionKind) -> Semantics {
        Semantics {
            language: kind.language(self.semantics.language),
            ..self.semantics
        }
    }

    fn question(&mut self, kind: QuestionKind, program: QuizProgram) -> Option<Question> {
        let level = self.order.level;
        let semantics = self.semantics_of(kind);
        let generator = &mut self.generator;
        match kind {
            QuestionKind::Value => compose::value(program, level, semantics),
            QuestionKind::Scope => compose::scope(program, semantics),
            QuestionKind::Passing => compose::passing(program, semantics),
            QuestionKind::Ast => compose::ast(program, semantics),
            QuestionKind::Type => types::question(program, semantics),
            QuestionKind::Cps => cps::question(program, semantics),
            QuestionKind::Translate => compose::translate(program, semantics),
            QuestionKind::Environment => {
                environments::environment(program, semantics, &self.options, generator)
            }
            QuestionKind::Blanks => environments::blanks(program, level, semantics, &self.options),
        }
    }
}
