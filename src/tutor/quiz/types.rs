//! The question of a program's type, and its marking.

use std::collections::HashMap;
use std::iter::Peekable;

use super::constructors::Constructed;
use super::program::QuizProgram;
use super::question::{Ask, Expected, Grade, Question, QuestionKind};
use crate::languages::types::{self, Namer};
use crate::runtime::{Semantics, World};
use crate::support::Failure;
use crate::syntax::Language;

pub const NO_TYPE: &str = "no type";

/// A longer type is not written by hand.
const LONGEST: usize = 500;

pub fn question(program: QuizProgram, semantics: Semantics) -> Option<Question> {
    let (code, root) = program.parsed(semantics.language).ok()?;
    let world = World::new(semantics);
    let mut typist = types::typist(&code, root, &world, world.prompt).ok()?;
    let (key, why) = match types::type_of_program(&mut typist, root) {
        Ok(ty) => (
            Namer::new("tvar").print(&typist.types, ty, LONGEST),
            String::new(),
        ),
        Err(error) if error.failure == Failure::Limit => return None,
        Err(error) => (
            NO_TYPE.into(),
            format!("It is refused with: {}.", error.message),
        ),
    };
    let text = match semantics.language {
        Language::Inferred => {
            "What is the most general type of this program? If it has none, write `no type`."
        }
        _ => "What is the type of this program? If it has none, write `no type`.",
    };
    let ask = Ask {
        label: String::new(),
        semantics,
        key,
        wanted: Expected::Type(why),
    };
    (ask.key.len() <= LONGEST).then(|| Question::new(QuestionKind::Type, program, text, vec![ask]))
}

/// `why` is the reason that the program has no type, if it has none.
pub fn mark(ask: &Ask, why: &str, answer: &str) -> Grade {
    let says_none = matches!(
        answer.trim().to_lowercase().as_str(),
        NO_TYPE | "none" | "no" | "error" | "type error"
    );
    if says_none {
        return if ask.key == NO_TYPE {
            Grade::Right
        } else {
            Grade::Wrong(None, why.into())
        };
    }
    let Some(given) = read(answer) else {
        return Grade::Unreadable(
            "a type, such as `(int -> bool)` or `((a -> b) -> (a -> b))`, or `no type`",
        );
    };
    let Some(right) = read(&ask.key) else {
        return Grade::Wrong(None, why.into());
    };
    if given == right {
        return Grade::Right;
    }
    if ask.semantics.language != Language::Inferred {
        return Grade::Wrong(None, String::new());
    }
    let is_instance = |general, special| is_instance(general, special, &mut HashMap::new());
    let lesson = match (is_instance(&right, &given), is_instance(&given, &right)) {
        // The two differ only in the names of their variables.
        (true, true) => return Grade::Right,
        (true, false) => {
            "Yours is one of its types, but not the most general. Keep a variable wherever the program does not force a type."
        }
        (false, true) => {
            "Yours is too general: where you have a variable, the program forces a type, or two types to be equal."
        }
        (false, false) => "",
    };
    Grade::Wrong(None, lesson.into())
}

/// Whether putting a type for each variable of `general` gives `special`.
fn is_instance<'a>(
    general: &'a Constructed,
    special: &'a Constructed,
    subst: &mut HashMap<&'a str, &'a Constructed>,
) -> bool {
    match general {
        Constructed::Atom(word) if matches!(word.as_str(), "int" | "bool" | "listof" | "->") => {
            general == special
        }
        Constructed::Atom(variable) => *subst.entry(variable).or_insert(special) == special,
        Constructed::Node(parts) => {
            parts.len() == special.parts().len()
                && general.name() == special.name()
                && parts
                    .iter()
                    .zip(special.parts())
                    .all(|(part, other)| is_instance(part, other, subst))
        }
    }
}

/// Reads a type as `(-> t1 t2)` or `(listof t)`. Brackets may be left out, and `->` groups to the right.
fn read(text: &str) -> Option<Constructed> {
    let mut text = text.replace('→', "->").replace('×', "*");
    for mark in ["->", "(", ")", "*"] {
        text = text.replace(mark, &format!(" {mark} "));
    }
    let mut words = text.split_whitespace().peekable();
    if words.clone().count() > LONGEST {
        return None;
    }
    let ty = arrow(&mut words)?;
    words.next().is_none().then_some(ty)
}

fn arrow<'a>(words: &mut Peekable<impl Iterator<Item = &'a str>>) -> Option<Constructed> {
    let mut parts = vec![Constructed::Atom("->".into())];
    while words.peek() != Some(&"->") && (parts.len() == 1 || words.next_if_eq(&"*").is_some()) {
        parts.push(operand(words)?);
    }
    if words.next_if_eq(&"->").is_none() {
        // Without an arrow there must be one type, and not a product such as `int * int`.
        let [_arrow, only] = <[_; 2]>::try_from(parts).ok()?;
        return Some(only);
    }
    parts.push(arrow(words)?);
    Some(Constructed::Node(parts))
}

fn operand<'a>(words: &mut Peekable<impl Iterator<Item = &'a str>>) -> Option<Constructed> {
    match words.next()? {
        "(" => {
            let inside = arrow(words)?;
            (words.next() == Some(")")).then_some(inside)
        }
        "listof" => Some(Constructed::Node(vec![
            Constructed::Atom("listof".into()),
            operand(words)?,
        ])),
        "from" => Some(Constructed::Atom(
            [words.next()?, words.next()?, words.next()?].join(" "),
        )),
        word if word.starts_with(|c: char| c.is_alphabetic() || c == '\'' || c == '%') => {
            Some(Constructed::Atom(word.into()))
        }
        _ => None,
    }
}
