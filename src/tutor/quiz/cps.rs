//! The question of a program in continuation-passing style, and its marking.

use std::fmt;
use std::rc::Rc;

use super::administrative::normal_form;
use super::program::QuizProgram;
use super::question::{Ask, Expected, Grade, Question, QuestionKind};
use crate::languages::book_machine;
use crate::languages::translate::cps::translate;
use crate::machine::{Machine, Phase};
use crate::runtime::Semantics;
use crate::show::term::{Scene, Syntax, TermOptions, ToTerm};
use crate::show::view::notation;
use crate::support::words::{PHRASE_CHARS, clipped};
use crate::support::{Result, Source};
use crate::syntax::tree::{Code, ExprId};
use crate::syntax::{Goal, Language, book, clean, tail};
use crate::tutor::trial::{Answer, started};

/// A longer translation is not written by hand.
const LONGEST: usize = 5_000;

/// An answer is run for this many steps, and is then taken never to end.
const STEPS: u64 = 100_000;

pub fn question(program: QuizProgram, semantics: Semantics) -> Option<Question> {
    let (mut code, root) = program.parsed(Language::CpsIn).ok()?;
    let root = translate(&mut code, root).ok()?;
    let machine = book_machine(Semantics {
        language: Language::CpsOut,
        ..semantics
    });
    let options = TermOptions::default();
    let key = notation::source(
        Scene {
            syntax: Syntax::Code(&code),
            ..machine.scene(&options)
        },
        root,
        usize::MAX,
    );
    let text = "Translate this program into continuation-passing style. Pass each continuation as the \
                last operand, and start from `proc (v) v`.";
    let ask = Ask {
        label: String::new(),
        semantics,
        key: key.text.clone(),
        wanted: Expected::Cps(key),
    };
    (ask.key.len() <= LONGEST).then(|| Question::new(QuestionKind::Cps, program, text, vec![ask]))
}

pub fn mark(ask: &Ask, answer: &str) -> Grade {
    let (Ok((source, code, root)), Ok((_, key_code, key))) = (parsed(answer), parsed(&ask.key))
    else {
        return Grade::Unreadable(
            "a program of `cps-out`, such as `(f 1 proc (v) (g v proc (w) w))`",
        );
    };
    if let Err(error) = tail::check_tail_form(&code, root) {
        let part = error
            .place
            .as_ref()
            .map_or(String::new(), |place| clipped(place.text(), PHRASE_CHARS));
        let advice = error
            .hint
            .map(|hint| format!(": {hint}"))
            .unwrap_or_default();
        return Grade::Wrong(
            None,
            format!("Yours is not in tail form. `{part}` is not in tail position{advice}."),
        );
    }
    let own = Behaviour::of(&source.text, ask.semantics);
    let right = Behaviour::of(&ask.key, ask.semantics);
    // A program with free variables has no value to compare.
    let is_comparable = !matches!(right.answer, Answer::Error | Answer::Endless);
    if is_comparable && own != right {
        let why =
            format!("Yours is in tail form, but gives another value: {own}, and not {right}.");
        return Grade::Wrong(None, why);
    }
    match (normal_form(&code, root), normal_form(&key_code, key)) {
        (Some(own), Some(right)) if own == right => Grade::Right,
        _ => Grade::Unmatched,
    }
}

fn parsed(text: &str) -> Result<(Rc<Source>, Code, ExprId)> {
    let source = clean(text.trim(), None, Language::CpsOut)?;
    let mut code = Code::default();
    let root = book::parse_in_any_form(&mut code, &source, Language::CpsOut, Goal::Program, &[])?;
    Ok((source, code, root))
}

/// What a program of `cps-out` gives, and what it prints.
#[derive(PartialEq)]
struct Behaviour {
    answer: Answer,
    printed: String,
}

impl Behaviour {
    fn of(program: &str, semantics: Semantics) -> Behaviour {
        let semantics = Semantics {
            language: Language::CpsOut,
            ..semantics
        };
        let Some(mut machine) = started(program, semantics) else {
            return Behaviour {
                answer: Answer::Error,
                printed: String::new(),
            };
        };
        machine.world_mut().effort_left = STEPS;
        let answer = match (machine.run(STEPS), machine.phase()) {
            (Err(_), _) => Answer::Error,
            (_, Phase::Done(value)) => value.into(),
            _ => Answer::Endless,
        };
        Behaviour {
            answer,
            printed: machine.world().output.clone(),
        }
    }
}

impl fmt::Display for Behaviour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.answer)?;
        if !self.printed.is_empty() {
            let lines = self.printed.trim().replace('\n', ", ");
            write!(f, " after printing {}", clipped(&lines, PHRASE_CHARS))?;
        }
        Ok(())
    }
}
