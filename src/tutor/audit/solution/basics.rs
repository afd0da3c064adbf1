//! How the language writes a number, a variable, a `let` and a sequence. Each is known by what it
//! does, whatever its keywords are.

use std::rc::Rc;

use super::oracle::Oracle;
use super::phrase::{Phrase, PhraseKind};
use super::spacing::Spacing;
use super::tokens::Tokens;
use crate::tutor::audit::reply::{Reply, ReplyKind};

pub struct Basics {
    pub tokens: Tokens,
    pub spacing: Spacing,
    /// The templates. That of a whole program has one blank, for an expression.
    program: Phrase,
    number: Option<Phrase>,
    variable: Option<Phrase>,
    binding: Option<Phrase>,
    sequence: Option<Phrase>,
    /// The variant that a number comes in. A number in any other, such as a reference, is not one.
    pub number_tag: Option<&'static str>,
}

fn is_name(slot: &Phrase) -> bool {
    matches!(slot.kind, PhraseKind::Name(_))
}

impl Basics {
    pub fn new(
        tokens: Tokens,
        spacing: Spacing,
        program: Phrase,
        templates: &[Phrase],
        oracle: &Oracle,
    ) -> Basics {
        let (number, variable, binding, sequence, number_tag) = Default::default();
        let mut basics =
            Basics { tokens, spacing, program, number, variable, binding, sequence, number_tag };
        let mut templates: Vec<_> = templates.iter().collect();
        templates.sort_by_key(|template| template.all().len());
        let with_slots = |fits: fn(&[&Phrase]) -> bool| {
            templates.iter().filter(move |it| fits(&it.slots())).map(|&it| it.clone())
        };
        let gives =
            |basics: &Basics, exp: Phrase, number: &str| basics.run(&exp, oracle).text == number;

        let mut literals = with_slots(|slots| matches!(slots, [only] if only.constant().is_some()));
        basics.number = literals.find(|it| matches!(it.slots()[0].kind, PhraseKind::Literal(class, _) if basics.tokens.is_number(class)));
        basics.number_tag = basics.run(&basics.number(7), oracle).tag;
        basics.variable = with_slots(|slots| matches!(slots, [only] if is_name(only))).next();
        let is_free = |name: &&'static str| basics.run(&basics.variable(name), oracle).has_failed();
        basics.tokens.names = basics
            .tokens
            .names
            .iter()
            .copied()
            .filter(|it| basics.variable.is_none() || is_free(it))
            .collect();

        let (name, [three, seven]) =
            (basics.tokens.name(0), [3, 7].map(|number| basics.number(number)));
        let is_binding = |template: &Phrase| {
            let with = |value: &Phrase| {
                template.filled([
                    PhraseKind::Name(name).alone(),
                    value.clone(),
                    basics.variable(name),
                ])
            };
            gives(&basics, with(&three), "3") && gives(&basics, with(&seven), "7")
        };
        let mut bindings: Vec<_> =
            with_slots(|slots| matches!(slots, [a, b, c] if is_name(a) && b.is_expression() && c.is_expression())).collect();
        // The plain `let` comes before its variations in a grammar.
        bindings.sort_by_key(Phrase::production);
        basics.binding = bindings.into_iter().find(is_binding);
        let is_sequence = |template: &Phrase| {
            let with =
                |first: &Phrase, last: &Phrase| template.filled([first.clone(), last.clone()]);
            gives(&basics, with(&three, &seven), "7")
                && gives(&basics, with(&seven, &three), "3")
                && gives(&basics, with(&basics.number(0), &three), "3")
                && basics.run(&with(&basics.variable(name), &three), oracle).has_failed()
        };
        basics.sequence =
            with_slots(|slots| slots.len() == 2 && slots.iter().all(|it| it.is_expression()))
                .find(is_sequence);
        basics
    }

    pub fn program(&self, exp: &Phrase) -> Phrase {
        self.program.filled([exp.clone()])
    }

    pub fn run(&self, exp: &Phrase, oracle: &Oracle) -> Rc<Reply> {
        oracle.reply(&self.spacing.text(&self.program(exp)))
    }

    pub fn is_number(&self, reply: &Reply) -> bool {
        reply.kind == ReplyKind::Number && reply.tag == self.number_tag
    }

    pub fn is_comparable(&self, reply: &Reply) -> bool {
        reply.kind == ReplyKind::Bool || self.is_number(reply)
    }

    pub fn number(&self, number: i32) -> Phrase {
        match &self.number {
            Some(template) if let PhraseKind::Literal(class, _) = template.slots()[0].kind => {
                template.filled([self.tokens.number(class, number)])
            }
            _ => PhraseKind::Blank.alone(),
        }
    }

    pub fn variable(&self, name: &'static str) -> Phrase {
        let filled = self.variable.as_ref().map(|it| it.filled([PhraseKind::Name(name).alone()]));
        filled.unwrap_or(PhraseKind::Blank.alone())
    }

    pub fn has_let(&self) -> bool {
        self.binding.is_some()
    }

    /// Whether `template` is one of the four forms, or the same form with other rounds.
    pub fn is_basic(&self, template: &Phrase) -> bool {
        [&self.number, &self.variable, &self.binding].into_iter().flatten().any(|it| it == template)
            || self.is_sequence(template)
    }

    pub fn is_sequence(&self, exp: &Phrase) -> bool {
        self.sequence
            .as_ref()
            .is_some_and(|it| it.kind == exp.kind && it.operation() == exp.operation())
    }

    /// The name, the value and the body of `exp`, if it is a `let` of one variable.
    pub fn as_let<'a>(&self, exp: &'a Phrase) -> Option<(&'static str, &'a Phrase, &'a Phrase)> {
        self.binding.as_ref().filter(|it| it.kind == exp.kind)?;
        match exp.slots()[..] {
            [&Phrase { kind: PhraseKind::Name(name), .. }, value, body] => {
                Some((name, value, body))
            }
            _ => None,
        }
    }

    /// `let name = value in body`. A language with no `let` gets the value in the variable's place.
    pub fn bind(&self, name: &'static str, value: &Phrase, body: &Phrase) -> Phrase {
        match &self.binding {
            Some(template) => {
                template.filled([PhraseKind::Name(name).alone(), value.clone(), body.clone()])
            }
            None => body.replaced(&self.variable(name), value),
        }
    }

    /// A name that none of `phrases` has.
    pub fn unused_name(&self, phrases: &[&Phrase]) -> &'static str {
        let taken: Vec<_> = phrases.iter().flat_map(|phrase| phrase.names()).collect();
        self.tokens.names.iter().find(|name| !taken.contains(name)).unwrap_or(&"zz")
    }

    /// `begin effect; rest end`, or else a `let` whose variable is not used.
    pub fn after(&self, effect: &Phrase, rest: &Phrase) -> Phrase {
        let Some(template) = &self.sequence else {
            return self.bind(self.unused_name(&[rest]), effect, rest);
        };
        let longer = if self.is_sequence(rest) { one_round_longer(rest) } else { None };
        match longer {
            Some(longer) => longer.filled([effect].into_iter().chain(rest.slots()).cloned()),
            None => template.filled([effect.clone(), rest.clone()]),
        }
    }
}

fn one_round_longer(exp: &Phrase) -> Option<Phrase> {
    let position =
        exp.parts.iter().position(|part| matches!(part.kind, PhraseKind::Repetition(_)))?;
    let rounds = &exp.parts[position];
    let more = rounds.parts.iter().chain([rounds.parts.last()?]).cloned();
    Some(exp.with_part(position, rounds.kind.of(more)))
}
