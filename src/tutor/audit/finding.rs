//! What an audit has found, for a student, for a teacher and for a tool.

use serde_json::{Value, json};

use super::interpreter::Reply;
use crate::runtime::Semantics;
use crate::text::Diagnostic;
use crate::text::words::count;
use crate::tutor::mistake::Mistake;
use crate::tutor::trial::Answer;
use crate::view::{Doc, OutputRecord, Role};

pub struct Finding {
    pub(super) semantics: Semantics,
    pub(super) tried: usize,
    pub(super) difference: Option<Disagreement>,
}

pub struct Disagreement {
    pub program: String,
    pub expected: Answer,
    pub got: Reply,
    pub cause: Option<Mistake>,
}

fn head(file: &str, width: usize, verdict: Doc) -> Doc {
    let mut line = Doc::plain(file);
    line.pad_to(width + 2);
    line.append(&verdict);
    line
}

/// The line of a file that could not be audited.
pub fn unloadable(file: &str, width: usize, error: &Diagnostic) -> OutputRecord {
    let mut record = OutputRecord::of([("file", json!(file)), ("error", json!(error.message))]);
    let line = error.place.as_ref().map(|place| place.position().0);
    let line = line.map(|line| format!(" (line {line})")).unwrap_or_default();
    let why = format!(": {}{line}", error.message);
    record.lines.push(head(
        file,
        width,
        Doc::of(Role::Error, "does not load").with(Role::Plain, &why),
    ));
    record
}

impl Finding {
    pub fn exit_status(&self) -> u8 {
        self.difference.is_some().into()
    }

    fn fields(&self, file: &str) -> OutputRecord {
        let field =
            |get: fn(&Disagreement) -> Value| self.difference.as_ref().map_or(Value::Null, get);
        OutputRecord::of([
            ("verdict", json!(if self.difference.is_some() { "differs" } else { "agrees" })),
            ("program", field(|found| json!(found.program))),
            ("expected", field(|found| json!(found.expected.to_string()))),
            ("got", field(|found| json!(found.got.text))),
            ("mistake", field(|found| json!(found.cause.and_then(Mistake::name)))),
            (
                "cause",
                field(|found| json!(found.cause.map(|cause| cause.cause().trim_end_matches(',')))),
            ),
            ("file", json!(file)),
        ])
    }

    /// One line, among those of other files.
    pub fn row(&self, file: &str, width: usize) -> OutputRecord {
        let verdict = match &self.difference {
            None => Doc::of(Role::String, "agrees"),
            Some(found) => {
                let name = found.cause.map(|cause| match cause {
                    Mistake::Passes(language) => format!(" (as {language})"),
                    _ => format!(" ({})", cause.name().unwrap_or_default()),
                });
                Doc::of(Role::Error, "differs").with(
                    Role::Plain,
                    &format!("{} on {}", name.unwrap_or_default(), found.program),
                )
            }
        };
        OutputRecord { lines: vec![head(file, width, verdict)], ..self.fields(file) }
    }

    pub fn report(&self, file: &str) -> OutputRecord {
        let language = self.semantics.language;
        let Some(Disagreement { program, expected, got, cause }) = &self.difference else {
            let sentence = format!(
                "Your interpreter agrees with `{language}` on all {} that were tried.",
                count(self.tried, "program")
            );
            return OutputRecord {
                lines: vec![Doc::prose(Role::Plain, &sentence)],
                ..self.fields(file)
            };
        };
        let gives = match got.answer {
            Answer::Error => format!("It stops with an {}", got.text),
            _ => format!("It gives {}", got.text),
        };
        let right = if *expected == Answer::Error {
            "the program is in error".into()
        } else {
            format!("the value is {expected}")
        };
        let why = cause.map(|cause| {
            format!(" That is what {} gives: look at {}.", cause.cause(), cause.suspect(language))
        });
        let (mut sentence, mut source) = (Doc::default(), Doc::plain("    "));
        sentence.advice(Role::Plain, &format!("{gives}, and {right}.{}", why.unwrap_or_default()));
        source.words(Role::Heading, program);
        OutputRecord {
            lines: vec![Doc::plain("Your interpreter differs on"), source, sentence],
            ..self.fields(file)
        }
    }
}
