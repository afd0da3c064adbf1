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
    /// The template of a whole program, which has one blank for an expression.
    program: Phrase,
    /// The templates of the four basic forms, as far as the language has them.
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
        let mut basics = Basics {
            tokens,
            spacing,
            program,
            number: None,
            variable: None,
            binding: None,
            sequence: None,
            number_tag: None,
        };
        let mut templates = templates.to_vec();
        templates.sort_by_key(|template| template.all().len());

        basics.number = templates
            .iter()
            .find(|template| basics.is_number_form(template))
            .cloned();
        basics.number_tag = basics.run(&basics.number(7), oracle).tag;

        let is_variable_form =
            |template: &&Phrase| matches!(template.slots()[..], [only] if is_name(only));
        basics.variable = templates.iter().find(is_variable_form).cloned();
        if basics.variable.is_some() {
            // A name that the solution's initial environment binds is of no use in a fair program.
            let mut names = basics.tokens.names.clone();
            names.retain(|name| basics.run(&basics.variable(name), oracle).has_failed());
            basics.tokens.names = names;
        }

        // The plain `let` comes before its variations in a grammar.
        let mut in_grammar_order = templates.clone();
        in_grammar_order.sort_by_key(Phrase::production);
        basics.binding = in_grammar_order
            .into_iter()
            .find(|template| basics.acts_as_let(template, oracle));
        basics.sequence = templates
            .into_iter()
            .find(|template| basics.acts_as_sequence(template, oracle));
        basics
    }

    fn is_number_form(&self, template: &Phrase) -> bool {
        let [only] = template.slots()[..] else {
            return false;
        };
        matches!(only.kind, PhraseKind::Literal(class, _) if self.tokens.is_number(class))
    }

    /// Whether `template` has a name and two operands, and `let a = 3 in a` and `let a = 7 in a`
    /// give those numbers when they are written with it.
    fn acts_as_let(&self, template: &Phrase, oracle: &Oracle) -> bool {
        let [declared, value, body] = template.slots()[..] else {
            return false;
        };
        let name = self.tokens.name(0);
        let gives_back = |number: i32| {
            let exp = template.filled([
                PhraseKind::Name(name).alone(),
                self.number(number),
                self.variable(name),
            ]);
            self.run(&exp, oracle).text == number.to_string()
        };
        is_name(declared)
            && value.is_expression()
            && body.is_expression()
            && gives_back(3)
            && gives_back(7)
    }

    /// Whether `template` evaluates its first operand, and gives its second whatever the first is.
    fn acts_as_sequence(&self, template: &Phrase, oracle: &Oracle) -> bool {
        let [first, last] = template.slots()[..] else {
            return false;
        };
        let run = |first: Phrase, last: i32| {
            self.run(&template.filled([first, self.number(last)]), oracle)
        };
        let gives_last =
            |first: i32, last: i32| run(self.number(first), last).text == last.to_string();
        let unbound = self.variable(self.tokens.name(0));
        first.is_expression()
            && last.is_expression()
            && gives_last(3, 7)
            && gives_last(7, 3)
            && gives_last(0, 3)
            && run(unbound, 3).has_failed()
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
        let filled = self
            .variable
            .as_ref()
            .map(|template| template.filled([PhraseKind::Name(name).alone()]));
        filled.unwrap_or(PhraseKind::Blank.alone())
    }

    pub fn has_let(&self) -> bool {
        self.binding.is_some()
    }

    /// Whether `template` is one of the four forms, or the same form with other rounds.
    pub fn is_basic(&self, template: &Phrase) -> bool {
        [&self.number, &self.variable, &self.binding]
            .into_iter()
            .flatten()
            .any(|basic| basic == template)
            || self.is_sequence(template)
    }

    pub fn is_sequence(&self, exp: &Phrase) -> bool {
        self.sequence
            .as_ref()
            .is_some_and(|own| own.kind == exp.kind && own.operation() == exp.operation())
    }

    /// The name, the value and the body of `exp`, if it is a `let` of one variable.
    pub fn as_let<'a>(&self, exp: &'a Phrase) -> Option<(&'static str, &'a Phrase, &'a Phrase)> {
        if self.binding.as_ref()?.kind != exp.kind {
            return None;
        }
        match exp.slots()[..] {
            [
                &Phrase {
                    kind: PhraseKind::Name(name),
                    ..
                },
                value,
                body,
            ] => Some((name, value, body)),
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
        self.tokens
            .names
            .iter()
            .find(|name| !taken.contains(name))
            .unwrap_or(&"zz")
    }

    /// `begin effect; rest end`, or else a `let` whose variable is not used.
    pub fn after(&self, effect: &Phrase, rest: &Phrase) -> Phrase {
        let Some(template) = &self.sequence else {
            return self.bind(self.unused_name(&[rest]), effect, rest);
        };
        let longer = if self.is_sequence(rest) {
            one_round_longer(rest)
        } else {
            None
        };
        match longer {
            Some(longer) => longer.filled([effect].into_iter().chain(rest.slots()).cloned()),
            None => template.filled([effect.clone(), rest.clone()]),
        }
    }
}

/// `begin a; b end` with room for one more part, if the grammar repeats them.
fn one_round_longer(exp: &Phrase) -> Option<Phrase> {
    let position = exp
        .parts
        .iter()
        .position(|part| matches!(part.kind, PhraseKind::Repetition(_)))?;
    let rounds = &exp.parts[position];
    let more = rounds.parts.iter().chain([rounds.parts.last()?]).cloned();
    Some(exp.with_part(position, rounds.kind.of(more)))
}
