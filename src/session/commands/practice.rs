//! `:quiz`, and worksheets.

use super::table::{Id, misused};
use crate::session::Session;
use crate::session::settings::Settings;
use crate::show::render::{Format, Screen, worksheet};
use crate::support::choice::Choice;
use crate::support::words::{NAME_CHARS, clipped, did_you_mean, listed};
use crate::support::{Diagnostic, Failure, Result};
use crate::tutor::quiz::{self, Edition, MOST, Order, QuestionKind, Round, SKIP, Set};

fn kind(word: &str) -> Result<QuestionKind> {
    QuestionKind::named(word).ok_or_else(|| {
        Diagnostic::usage(format!(
            "there is no kind of question `{}`",
            clipped(word, NAME_CHARS)
        ))
        .note(format!(
            "the kinds are {}",
            listed(&QuestionKind::names(), "and")
        ))
        .hint(did_you_mean(word, QuestionKind::names()))
    })
}

/// Reads the kind and the flags of `:quiz`. A flag that is left out keeps its value in `order`.
fn order(argument: &str, mut order: Order) -> Result<Order> {
    // A program has spaces, so it comes last.
    let (argument, program) = match argument.split_once("--program") {
        Some((flags, program)) => (flags, Some(program)),
        None => (argument, None),
    };
    order.program = program.map(|text| text.trim_matches(['=', ' ', '"', '\'']).to_owned());
    if order.program.as_deref() == Some("") {
        return Err(Diagnostic::usage("`--program` takes the text of a program"));
    }
    let mut words = argument
        .split([' ', '\t', '='])
        .filter(|word| !word.is_empty());
    while let Some(word) = words.next() {
        let mut number = |least: u64, most: u64| {
            let number = words.next().and_then(|word| word.parse().ok());
            let number = number.filter(|number| (least..=most).contains(number));
            let range = if most == u64::MAX {
                String::new()
            } else {
                format!(" from {least} to {most}")
            };
            number.ok_or_else(|| Diagnostic::usage(format!("`{word}` takes a number{range}")))
        };
        match word {
            "--seed" => order.seed = number(0, u64::MAX)?,
            "--edition" => {
                order.edition = if number(1, 2)? == 1 {
                    Edition::First
                } else {
                    Edition::Second
                }
            }
            "--count" => order.count = number(1, MOST as u64)? as usize,
            "--level" => order.level = number(1, 3)? as usize,
            "--kind" => {}
            _ if word.starts_with('-') || order.kind.is_some() => return Err(misused(Id::Quiz)),
            _ => order.kind = Some(kind(word)?),
        }
    }
    Ok(order)
}

pub fn quiz(session: &mut Session, argument: &str, screen: &mut Screen) -> Result<()> {
    let mut defaults = Order::default();
    // A person gets new questions each time.
    let is_new = session.terminal.height.is_some() && !argument.contains("--program");
    if is_new {
        defaults.seed = session.host.now().subsec_micros().into();
    }
    // A transcript that names no edition was saved when there was only one.
    if !session.replaying.is_empty() {
        defaults.edition = Edition::First;
    }
    let mut order = order(argument, defaults)?;
    // Only one language has questions of these kinds, so the prompt need not be in it.
    let has_own_language = order.program.is_none()
        && matches!(order.kind, Some(QuestionKind::Cps | QuestionKind::Type));
    order.is_language_chosen =
        !has_own_language && session.language() != Settings::default().semantics.language;
    // A replay must get the same questions.
    let mut addition = String::new();
    if is_new && !argument.contains("--seed") {
        addition += &format!(" --seed {}", order.seed);
    }
    if order.program.is_none() && !argument.contains("--edition") {
        addition += &format!(" --edition {}", order.edition as u8);
    }
    let round = Round::new(Set::new(
        order,
        session.settings.semantics,
        session.settings.options(),
    )?)?;
    session.log.addition = Some(addition);
    screen.guide("Type each answer. `:hint` helps, `:skip` goes on, and `:stop` leaves the quiz.");
    session.quiz = Some(round);
    session.derive = None;
    session.stepper = None;
    ask_again(session, screen);
    Ok(())
}

pub fn skip(session: &mut Session, _: &str, screen: &mut Screen) -> Result<()> {
    if !session.is_in_quiz() {
        return Err(
            Diagnostic::usage("no question is being asked").hint(Some("start a quiz with `:quiz`"))
        );
    }
    session.stepper = None;
    session.derive = None;
    session.answer(SKIP, true, screen)
}

pub fn ask_again(session: &Session, screen: &mut Screen) {
    if let Some(question) = session.quiz.as_ref().and_then(Round::question) {
        screen.record(&question);
    }
}

impl Session {
    pub fn is_in_quiz(&self) -> bool {
        self.quiz.as_ref().is_some_and(|round| !round.is_over())
    }

    /// Whether a quiz waits for its next answer.
    pub(in crate::session) fn is_asking(&self) -> bool {
        self.is_in_quiz() && self.stepper.is_none() && self.derive.is_none()
    }

    pub(in crate::session) fn answer(
        &mut self,
        text: &str,
        is_whole: bool,
        screen: &mut Screen,
    ) -> Result<()> {
        // An empty line ends an answer, however it looks.
        if !is_whole
            && !text.ends_with('\n')
            && self
                .quiz
                .as_ref()
                .is_some_and(|round| round.waits_after(text))
        {
            return Err(Diagnostic::new(
                Failure::Unfinished,
                "the answer goes on, and an empty line ends it",
            ));
        }
        let records = self
            .quiz
            .as_mut()
            .map_or(Ok(Vec::new()), |round| round.take(text));
        if records.is_err() {
            self.quiz = None;
        }
        for record in &records? {
            screen.record(record);
        }
        Ok(())
    }

    /// Checks the arguments of `:quiz`, and makes the set that they ask for, with no questions yet.
    pub fn quiz_set(&self, arguments: &str, is_language_chosen: bool) -> Result<Set> {
        let order = Order {
            is_language_chosen,
            ..order(arguments, Order::default())?
        };
        Set::new(order, self.settings.semantics, self.settings.options())
    }

    pub fn worksheet(mut set: Set, has_key: bool, screen: &mut Screen) -> Result<()> {
        while !set.is_whole() {
            set.add_question()?;
        }
        match screen.page.format {
            Format::Json => {
                for record in quiz::records(&set) {
                    screen.record(&record);
                }
            }
            Format::Latex => screen
                .stream
                .write(&worksheet::latex(&quiz::sheet(&set, has_key))),
            Format::Html | Format::Csv => {
                return Err(Diagnostic::usage(
                    "a worksheet is `text`, `json` or `latex`",
                ));
            }
            Format::Text => screen.docs(&quiz::sheet(&set, has_key).lines()),
        }
        Ok(())
    }
}
