//! The question of a program in continuation-passing style, and its marking.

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
const STEPS: u64 = 100_000;

pub fn question(program: QuizProgram, semantics: Semantics) -> Option<Question> {
    let (mut code, root) = program.parsed(Language::CpsIn).ok()?;
    let root = translate(&mut code, root).ok()?;
    let machine = book_machine(Semantics { language: Language::CpsOut, ..semantics });
    let options = TermOptions::default();
    let key = notation::source(
        Scene { syntax: Syntax::Code(&code), ..machine.scene(&options) },
        root,
        usize::MAX,
    );
    let text = "Translate this program into continuation-passing style. Pass each continuation as the \
                last operand, and start from `proc (v) v`.";
    let ask =
        Ask { label: String::new(), semantics, key: key.text.clone(), wanted: Expected::Cps(key) };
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
        let part =
            error.place.as_ref().map_or(String::new(), |place| clipped(place.text(), PHRASE_CHARS));
        let advice = error.hint.map(|hint| format!(": {hint}")).unwrap_or_default();
        return Grade::Wrong(
            None,
            format!("Yours is not in tail form. `{part}` is not in tail position{advice}."),
        );
    }
    let own = outcome(&source.text, ask.semantics);
    let right = outcome(&ask.key, ask.semantics);
    // A program with free variables has no value to compare.
    if own != right && !matches!(right.0, Answer::Error | Answer::Endless) {
        let [own, right] = [own, right].map(|(value, output)| {
            if output.is_empty() {
                value.to_string()
            } else {
                format!(
                    "{value} after printing {}",
                    clipped(&output.trim().replace('\n', ", "), PHRASE_CHARS)
                )
            }
        });
        return Grade::Wrong(
            None,
            format!("Yours is in tail form, but gives another value: {own}, and not {right}."),
        );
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

/// The answer of a program of `cps-out`, and what it prints.
fn outcome(program: &str, semantics: Semantics) -> (Answer, String) {
    let Some(mut machine) = started(program, Semantics { language: Language::CpsOut, ..semantics })
    else {
        return (Answer::Error, String::new());
    };
    machine.world_mut().effort_left = STEPS;
    let answer = match (machine.run(STEPS), machine.phase()) {
        (Err(_), _) => Answer::Error,
        (_, Phase::Done(value)) => value.into(),
        _ => Answer::Endless,
    };
    (answer, machine.world().output.clone())
}
