//! An error as a student reads it: what went wrong, where, and what to try.

use super::{Limit, Place};

pub type Result<T, E = Diagnostic> = std::result::Result<T, E>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    /// The text is not a program, or the program went wrong.
    Program,
    /// The text stops early: more lines could make it a program.
    Unfinished,
    /// The text is whole, but names a class that a further declaration could supply.
    Awaiting,
    /// A command, a setting or a file was wrong.
    Usage,
    Limit,
    Interrupted,
    /// Nobody reads the output any more.
    Closed,
    /// The program has called `exit` with this status.
    Exit(u8),
}

impl Failure {
    pub fn exit_status(self) -> u8 {
        match self {
            Failure::Program | Failure::Unfinished | Failure::Awaiting | Failure::Interrupted => 1,
            Failure::Usage | Failure::Closed => 2,
            Failure::Limit => 3,
            Failure::Exit(status) => status,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub failure: Failure,
    pub message: String,
    pub place: Option<Place>,
    /// Written beside the caret.
    pub label: Box<str>,
    /// A second place, with its label.
    pub also: Option<Box<(Place, String)>>,
    pub notes: Vec<String>,
    /// What to try.
    pub hint: Option<String>,
    /// Whether the program may be right, and uses something that valueof lacks.
    pub is_unsupported: bool,
}

impl Diagnostic {
    pub fn new(failure: Failure, message: impl Into<String>) -> Diagnostic {
        let message = message.into();
        Diagnostic {
            failure,
            message,
            place: None,
            label: Box::default(),
            also: None,
            notes: Vec::new(),
            hint: None,
            is_unsupported: false,
        }
    }

    pub fn program(message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Failure::Program, message)
    }

    pub fn usage(message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Failure::Usage, message)
    }

    /// The same error as the reason for a larger failure, unless it is a limit.
    pub fn within(self, failure: &str) -> Diagnostic {
        match self.failure {
            Failure::Limit => self,
            _ => Diagnostic {
                message: format!("{failure}: {}", self.message),
                ..self
            },
        }
    }

    pub fn unsupported(self) -> Diagnostic {
        Diagnostic {
            is_unsupported: true,
            ..self
        }
    }

    pub fn at(mut self, place: impl Into<Option<Place>>) -> Diagnostic {
        self.place = place.into();
        self
    }

    pub fn label(mut self, label: impl Into<String>) -> Diagnostic {
        self.label = label.into().into();
        self
    }

    pub fn also(mut self, place: Place, label: String) -> Diagnostic {
        self.also = Some(Box::new((place, label)));
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Diagnostic {
        self.notes.push(note.into());
        self
    }

    /// The same error as a final one, for a text that no further line can add to.
    pub fn complete(self) -> Diagnostic {
        match self.failure {
            Failure::Unfinished | Failure::Awaiting => Diagnostic {
                failure: Failure::Program,
                ..self
            },
            _ => self,
        }
    }

    /// Replaces the hint, if there is a new one.
    pub fn hint(mut self, hint: Option<impl Into<String>>) -> Diagnostic {
        self.hint = hint.map(Into::into).or(self.hint);
        self
    }
}

impl From<Limit> for Diagnostic {
    fn from(limit: Limit) -> Diagnostic {
        Diagnostic::new(Failure::Limit, limit.to_string()).hint(limit.advice())
    }
}
