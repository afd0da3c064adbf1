//! A quiz at the prompt, one answer at a time.

use serde_json::json;

use super::mark::{goes_on, mark, number};
use super::question::{Ask, Expected, Grade, Question};
use super::set::Set;
use super::sheet::{exercise, record};
use super::types::NO_TYPE;
use crate::runtime::Semantics;
use crate::show::view::{Doc, OutputRecord, Role};
use crate::support::Result;
use crate::tutor::mistake::Mistake;

/// The answer that skips a question.
pub const SKIP: &str = "skip";

pub struct Round {
    set: Set,
    /// Which answer is asked for now, and whether the question's earlier answers were right.
    ask: usize,
    is_right_so_far: bool,
    answered: usize,
    score: usize,
    skipped: usize,
    unmatched: usize,
    /// The program of the last answer, under the settings of a wrong one if there was such.
    pub review: Option<(String, Semantics)>,
}

impl Round {
    pub fn new(mut set: Set) -> Result<Round> {
        if !set.is_whole() {
            set.add_question()?;
        }
        Ok(Round {
            set,
            ask: 0,
            is_right_so_far: true,
            answered: 0,
            score: 0,
            skipped: 0,
            unmatched: 0,
            review: None,
        })
    }

    fn at_hand(&self) -> Option<(&Question, &Ask)> {
        let question = self.set.questions.get(self.answered)?;
        Some((question, &question.asks[self.ask]))
    }

    pub fn is_over(&self) -> bool {
        self.at_hand().is_none()
    }

    /// The name of the answer that is wanted.
    pub fn label(&self) -> &str {
        self.at_hand()
            .map(|(_, ask)| &ask.label[..])
            .filter(|label| !label.is_empty())
            .unwrap_or("answer")
    }

    pub fn hint(&self) -> &'static str {
        self.at_hand()
            .map_or("", |(question, _)| question.kind.hint())
    }

    pub fn question(&self) -> Option<OutputRecord> {
        let (question, _) = self.at_hand()?;
        let mut record = record(&self.set, question);
        record.fields.retain(|field| field.0 != "answer");
        let number = format!("{} of {}.", self.answered + 1, self.set.order.count);
        record.lines = exercise(question).posed(&number);
        Some(record)
    }

    /// The program or the derivation that the question is about.
    #[cfg(feature = "web")]
    pub fn figure(&self) -> &[Doc] {
        self.at_hand().map_or(&[], |(question, _)| &question.figure)
    }

    pub fn score(&self) -> OutputRecord {
        let right = self.score;
        let answered = self.answered - self.skipped - self.unmatched;
        let mut record = OutputRecord::of([("right", json!(right)), ("answered", json!(answered))]);
        let mut more = String::new();
        for (name, count) in [("skipped", self.skipped), ("unmatched", self.unmatched)] {
            if count > 0 {
                record.fields.push((name, json!(count)));
                more += &format!(
                    "{} {count} {name}",
                    if more.is_empty() { ", with" } else { " and" }
                );
            }
        }
        record.lines.push(Doc::of(
            Role::Heading,
            &format!("Score: {right} of {answered}{more}."),
        ));
        record
    }

    /// Whether `input` is only the first lines of an answer.
    pub fn waits_after(&self, input: &str) -> bool {
        self.at_hand().is_some_and(|(_, ask)| goes_on(ask, input))
    }

    /// Shows the answers that are left, and leaves the question out of the score.
    fn skip(&mut self) -> Option<OutputRecord> {
        let (question, ask) = self.at_hand()?;
        let labelled = |ask: &Ask| {
            if ask.label.is_empty() {
                ask.key.clone()
            } else {
                format!("{} ({})", ask.key, ask.label)
            }
        };
        let answer = question.asks[self.ask..]
            .iter()
            .map(labelled)
            .collect::<Vec<_>>()
            .join("; ");
        let mut record =
            OutputRecord::of([("result", json!("skipped")), ("answer", json!(answer))]);
        record.lines = with_key(Doc::plain("Skipped: "), ask, &answer);
        self.review = Some((question.program.to_string(), ask.semantics));
        // A question of which a part was wrong already still counts.
        if self.is_right_so_far {
            self.skipped += 1;
        }
        self.is_right_so_far = true;
        self.answered += 1;
        self.ask = 0;
        Some(record)
    }

    /// Marks `input`, and gives what to show. Several numbers are an answer each.
    pub fn take(&mut self, input: &str) -> Result<Vec<OutputRecord>> {
        /// No question has more parts than this, and no answer to one is a longer number.
        const MOST_PARTS: usize = 4;
        const LONGEST_NUMBER: usize = 19;
        let words: Vec<_> = input
            .split([' ', ','])
            .filter(|word| !word.is_empty())
            .take(MOST_PARTS + 1)
            .collect();
        let left = self
            .at_hand()
            .map_or(0, |(question, _)| question.asks.len() - self.ask);
        let is_several = words.len() == left
            && words
                .iter()
                .all(|word| word.len() <= LONGEST_NUMBER && number(word).is_some());
        let answered = self.answered;
        let mut records = Vec::new();
        for answer in if is_several { words } else { vec![input] } {
            records.extend(if answer.trim() == SKIP {
                self.skip()
            } else {
                self.take_one(answer)
            });
        }
        if self.answered > answered {
            if !self.set.is_whole() {
                self.set.add_question()?;
            }
            let mut next = self.question().unwrap_or_else(|| self.score());
            next.lines.insert(0, Doc::default());
            records.push(next);
        }
        Ok(records)
    }

    fn take_one(&mut self, answer: &str) -> Option<OutputRecord> {
        let (question, ask) = self.at_hand()?;
        let mark = mark(question, ask, answer);
        let record = self.verdict(&mark, ask);
        let is_last = self.ask + 1 == question.asks.len();
        if let Grade::Unreadable(_) = mark {
            return Some(record);
        }
        if self.is_right_so_far {
            self.review = Some((question.program.to_string(), ask.semantics));
        }
        self.is_right_so_far &= matches!(mark, Grade::Right);
        if matches!(mark, Grade::Unmatched) {
            self.unmatched += 1;
        }
        self.ask += 1;
        if is_last {
            if self.is_right_so_far {
                self.score += 1;
            }
            self.is_right_so_far = true;
            self.answered += 1;
            self.ask = 0;
        }
        Some(record)
    }

    fn verdict(&self, mark: &Grade, ask: &Ask) -> OutputRecord {
        let (result, mut line) = match mark {
            Grade::Right => ("right", Doc::of(Role::String, "Right.")),
            Grade::Wrong(..) => ("wrong", Doc::of(Role::Error, "No: ")),
            Grade::Unmatched => ("unmatched", Doc::plain("Not marked: ")),
            Grade::Unreadable(_) => ("unreadable", Doc::default()),
        };
        let mut record = OutputRecord::of([("result", json!(result))]);
        let mut more = Vec::new();
        match mark {
            Grade::Right => {}
            Grade::Unmatched => {
                let said = "Yours is in tail form and gives no other value, but it could not be matched \
                            with ours. It may be right, so it is left out of the score.";
                let mut lesson = Doc::plain("    ");
                lesson.advice(Role::Plain, said);
                more.push(lesson);
                record
                    .fields
                    .extend([("answer", json!(ask.key)), ("explanation", json!(said))]);
            }
            Grade::Unreadable(wanted) => {
                let advice = format!(
                    "That cannot be read. Write {wanted}, or `:skip`, or `:stop` to leave the quiz."
                );
                line.advice(Role::Plain, &advice);
                record.fields.push(("wanted", json!(wanted)));
            }
            Grade::Wrong(mistake, why) => {
                let name = mistake
                    .and_then(Mistake::name)
                    .map(|name| format!(" ({name})"))
                    .unwrap_or_default();
                let mut lesson = Doc::plain("    ");
                lesson.advice(Role::Plain, &format!("{why}{name}"));
                if !why.is_empty() {
                    more.push(lesson);
                }
                if self.is_right_so_far && !matches!(ask.wanted, Expected::Type(_)) {
                    more.push(
                        Doc::plain("    ").with(Role::Faint, "`:step` goes through that program."),
                    );
                }
                record.fields.extend([
                    ("answer", json!(ask.key)),
                    ("mistake", json!(mistake.and_then(Mistake::name))),
                    ("explanation", json!(why)),
                ]);
            }
        }
        let shows_key = matches!(mark, Grade::Wrong(..) | Grade::Unmatched);
        record.lines = if shows_key {
            with_key(line, ask, &ask.key)
        } else {
            vec![line]
        };
        record.lines.extend(more);
        record
    }
}

/// `line`, and then the right answer. A program is set out on lines of its own.
fn with_key(mut line: Doc, ask: &Ask, key: &str) -> Vec<Doc> {
    let Expected::Cps(program) = &ask.wanted else {
        line.words(
            Role::Plain,
            &format!("it {} {key}", if key == NO_TYPE { "has" } else { "is" }),
        );
        return vec![line];
    };
    let mut indented = Doc::plain("    ");
    indented.append(program);
    vec![line.with(Role::Plain, "ours is"), indented]
}
