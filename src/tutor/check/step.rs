//! The judgement of one step.

use crate::machine::Rule;
use crate::show::view::Doc;
use crate::tutor::documents::Document;
use crate::tutor::mistake::Mistake;

/// A slip of the pen. The step is judged as it was meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Note {
    Bracket,
    NoEnvironment,
    ValueInQuote,
    /// The definition on this line has a bracket too many or too few.
    DefinitionBracket(usize),
    /// The term is one that the chain has had already.
    Repeat,
}

impl Note {
    pub fn sentence(self, document: &Document) -> String {
        String::from(match self {
            Note::Bracket => "the brackets do not pair up",
            Note::NoEnvironment => "an environment is left out",
            Note::ValueInQuote => "a value stands inside a quote, where only source belongs",
            Note::DefinitionBracket(line) => {
                return format!(
                    "the brackets of the definition {} do not pair up",
                    document.at(line)
                );
            }
            Note::Repeat => "this goes back to an earlier term",
        })
    }
}

#[derive(Default)]
pub struct Explanation {
    pub mistake: Option<Mistake>,
    pub heading: String,
    /// Terms to set side by side, each after a few words.
    pub terms: Vec<(&'static str, Doc)>,
    /// What the rule really does.
    pub lesson: Option<String>,
    /// Whether the term has the right shape, and differs in one part that can be pointed at.
    pub is_local: bool,
}

impl Explanation {
    pub fn of(heading: impl Into<String>) -> Explanation {
        Explanation {
            heading: heading.into(),
            ..Explanation::default()
        }
    }
}

pub enum Judgement {
    /// It holds each rule that the step took, and how often.
    Right(Vec<(Rule, usize)>),
    Wrong(Explanation),
    Unreadable(Explanation),
    Undecided(Explanation),
}

impl Judgement {
    pub fn right(taken: &[Rule]) -> Judgement {
        let mut counts: Vec<(Rule, usize)> = Vec::new();
        for &rule in taken {
            match counts.iter_mut().find(|(counted, _)| *counted == rule) {
                Some((_, often)) => *often += 1,
                None => counts.push((rule, 1)),
            }
        }
        Judgement::Right(counts)
    }

    pub fn is_right(&self) -> bool {
        matches!(self, Judgement::Right(_))
    }

    pub fn explanation(&self) -> Option<&Explanation> {
        match self {
            Judgement::Right(_) => None,
            Judgement::Wrong(why) | Judgement::Unreadable(why) | Judgement::Undecided(why) => {
                Some(why)
            }
        }
    }
}

pub struct CheckedStep {
    pub line: usize,
    pub judgement: Judgement,
    pub notes: Vec<Note>,
    /// The line of the wrong term that it starts from.
    pub follows: Option<usize>,
}

impl CheckedStep {
    pub fn new(line: usize, judgement: Judgement) -> CheckedStep {
        CheckedStep {
            line,
            judgement,
            notes: Vec::new(),
            follows: None,
        }
    }

    pub fn mistake(&self) -> Option<Mistake> {
        if let Judgement::Wrong(why) = &self.judgement {
            why.mistake
        } else {
            None
        }
    }
}
