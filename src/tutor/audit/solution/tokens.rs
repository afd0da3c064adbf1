//! The names and the constants that the solution's scanner reads.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::phrase::{Phrase, PhraseKind};
use crate::languages::scheme::sllgen::{Regexp, Scanner, TokenAction};
use crate::support::Name;
use crate::tutor::random::RandomChoices;

/// The names and the numbers that are offered to the scanner.
const NAMES: &str = "a b c d e f g h k m n p q r s t u w y z aa bb cc dd ee ff gg hh";
const NUMBERS: &str = "0 1 2 3 4 5 6 7 8 9 -1 -2 -3 -7 10 12";

/// This many random texts are also made for each rule of the scanner.
const EXAMPLES_PER_RULE: usize = 12;

/// In such a text, a repetition has at most this many rounds. Digits have one, so numbers stay small.
const MOST_ROUNDS: usize = 3;

pub struct Tokens {
    /// The class of identifiers, and some names of that class that are not keywords.
    identifier: Option<&'static str>,
    pub names: Vec<&'static str>,
    /// Some tokens of each other class.
    literals: BTreeMap<&'static str, Vec<&'static str>>,
}

/// The class of `text`, if it is one whole token and no keyword.
pub fn class_of(scanner: &Scanner, text: &str) -> Option<&'static str> {
    let (tokens, _) = scanner.scan(text);
    match tokens[..] {
        [only] if only.text == text => only.class.map(Name::text),
        _ => None,
    }
}

impl Tokens {
    pub fn new(scanner: &Scanner) -> Tokens {
        let identifier = NAMES.split(' ').find_map(|name| class_of(scanner, name));
        let names = NAMES
            .split(' ')
            .filter(|name| identifier.is_some() && class_of(scanner, name) == identifier);
        let mut tokens = Tokens {
            identifier,
            names: names.collect(),
            literals: BTreeMap::new(),
        };
        let mut rng = Rng::with_seed(1);
        let mut texts: Vec<_> = NUMBERS.split(' ').map(String::from).collect();
        for rule in scanner
            .rules
            .iter()
            .filter(|rule| rule.outcome != TokenAction::Skip)
        {
            texts.extend((0..EXAMPLES_PER_RULE).map(|_| example(&rule.regexp, &mut rng)));
        }
        for text in texts {
            if let Some(class) = class_of(scanner, &text) {
                tokens.add(class, Name::new(&text).text());
            }
        }
        tokens
    }

    pub fn add(&mut self, class: &'static str, text: &'static str) {
        let known = self.literals.entry(class).or_default();
        if !known.contains(&text) {
            known.push(text);
        }
    }

    pub fn token(&self, class: &'static str, text: &'static str) -> Phrase {
        let is_name = self.identifier == Some(class);
        if is_name {
            PhraseKind::Name(text)
        } else {
            PhraseKind::Literal(class, text)
        }
        .alone()
    }

    pub fn literals(&self, class: &str) -> &[&'static str] {
        self.literals.get(class).map_or(&[], Vec::as_slice)
    }

    /// Whether `class` has the small whole numbers.
    pub fn is_number(&self, class: &str) -> bool {
        self.literals(class).contains(&"7")
    }

    /// `number` as a token of `class`, without its sign if the scanner reads none.
    pub fn number(&self, class: &'static str, number: i32) -> Phrase {
        let number = if self.literals(class).contains(&"-1") {
            number
        } else {
            number.abs()
        };
        self.token(class, Name::new(&number.to_string()).text())
    }

    /// The names come round again when they run out.
    pub fn name(&self, position: usize) -> &'static str {
        self.names
            .get(position % self.names.len().max(1))
            .unwrap_or(&"a")
    }
}

/// A short text that `regexp` matches.
fn example(regexp: &Regexp, rng: &mut Rng) -> String {
    match regexp {
        Regexp::Text(text) => text.to_string(),
        Regexp::Letter | Regexp::Any | Regexp::Not(_) => {
            String::from_iter(rng.pick(&['a', 'b', 'c', 'd']))
        }
        Regexp::Digit => (1 + rng.below(9)).to_string(),
        Regexp::Whitespace => " ".into(),
        Regexp::Or(choices) => {
            let choice = choices.get(rng.below(choices.len()));
            choice
                .map(|choice| example(choice, rng))
                .unwrap_or_default()
        }
        Regexp::Concat(parts) => parts.iter().map(|part| example(part, rng)).collect(),
        Regexp::Arbno(part) => {
            let is_digits =
                matches!(&**part, Regexp::Concat(only) if matches!(only[..], [Regexp::Digit]));
            let most = if is_digits { 1 } else { MOST_ROUNDS };
            (0..rng.below(most + 1))
                .map(|_| example(part, rng))
                .collect()
        }
    }
}
