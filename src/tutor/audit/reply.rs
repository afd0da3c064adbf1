//! What an interpreter makes of one program.

use crate::tutor::trial::Answer;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ReplyKind {
    Number,
    Bool,
    /// A procedure, or another value that interpreters write in their own ways.
    Other,
    /// Scheme's void, which a clause gives if it ends in an assignment or a `display`.
    Nothing,
    Error,
    /// An error, on a program that its grammar does not have.
    Syntax,
    Endless,
}

#[derive(Clone, Debug)]
pub struct Reply {
    pub kind: ReplyKind,
    /// The value as it would be printed. A number or a boolean is without its tag.
    pub text: String,
    /// The variant that the value comes in, such as `num-val`. A bare value has none.
    pub tag: Option<&'static str>,
    /// What was printed, with one space between words. It is `None` if it is not to be compared.
    pub printed: Option<String>,
    /// What the run cost, in steps of the machine.
    pub work: u64,
}

impl Reply {
    pub fn new(kind: ReplyKind, text: impl ToString) -> Reply {
        Reply {
            kind,
            text: text.to_string(),
            tag: None,
            printed: None,
            work: 0,
        }
    }

    pub fn has_failed(&self) -> bool {
        matches!(
            self.kind,
            ReplyKind::Error | ReplyKind::Syntax | ReplyKind::Endless
        )
    }

    pub fn is_comparable(&self) -> bool {
        matches!(self.kind, ReplyKind::Number | ReplyKind::Bool)
    }

    /// Whether `got` is right, if this reply is. Any error stands for an error.
    pub fn accepts(&self, got: &Reply) -> bool {
        let has_same_value = match self.kind {
            ReplyKind::Number | ReplyKind::Bool => self.kind == got.kind && self.text == got.text,
            ReplyKind::Other | ReplyKind::Nothing => !got.has_failed(),
            _ => got.has_failed() && got.kind != ReplyKind::Endless,
        };
        has_same_value && (self.printed.is_none() || self.printed == got.printed)
    }

    pub fn answer(&self) -> Answer {
        match self.kind {
            ReplyKind::Number => self.text.parse().map_or(Answer::Other, Answer::Number),
            ReplyKind::Bool => Answer::Bool(self.text == "#t"),
            ReplyKind::Other | ReplyKind::Nothing => Answer::Other,
            ReplyKind::Error | ReplyKind::Syntax => Answer::Error,
            ReplyKind::Endless => Answer::Endless,
        }
    }
}

impl From<Answer> for Reply {
    fn from(answer: Answer) -> Reply {
        let kind = match answer {
            Answer::Number(_) => ReplyKind::Number,
            Answer::Bool(_) => ReplyKind::Bool,
            Answer::Other => ReplyKind::Other,
            Answer::Error => ReplyKind::Error,
            Answer::Endless => ReplyKind::Endless,
        };
        Reply::new(kind, answer)
    }
}
