//! The front end for the stack machine.

use std::fmt;
use std::rc::Rc;

use crate::support::choice::Choice;
use crate::support::number::Number;
use crate::support::words::did_you_mean;
use crate::support::{Diagnostic, Place, Result, Source, Span};
use crate::syntax::book::{BookGrammar, Rule};
use crate::syntax::expected::{self, Neighbours, span_of};
use crate::syntax::lexer::{TokenKind, without_comments};
use crate::syntax::{Language, equations};

equations! {
    pub enum Opcode {
        Push = "push": "(eval-action <<push n; action>> (v ...))"
            => "(eval-action <<action>> (n v ...))";
        Pop = "pop": "(eval-action <<pop; action>> (v w ...))"
            => "(eval-action <<action>> (w ...))";
        Add = "add": "(eval-action <<add; action>> (v w ...))"
            => "(eval-action <<action>> (v+w ...))";
        Incr = "incr": "(eval-action <<incr; action>> (v ...))"
            => "(eval-action <<action>> (v+1 ...))";
        Halt = "halt": "(eval-action <<halt>> (v ...))" => "v";
    }
}

#[derive(Clone, Debug)]
pub struct Instruction {
    pub opcode: Opcode,
    /// What `push` pushes.
    pub operand: Option<Number>,
    pub span: Span,
}

impl fmt::Display for Instruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.operand {
            Some(operand) => write!(f, "{} {}", self.opcode, operand.abridged()),
            None => self.opcode.fmt(f),
        }
    }
}

#[derive(Debug)]
pub struct Action {
    pub source: Rc<Source>,
    pub instructions: Vec<Instruction>,
}

pub fn parse(source: &Rc<Source>) -> Result<Action> {
    // The lecture quotes its list form.
    let text = without_comments(&source.text, Language::Stack).replacen("'(", " (", 1);
    let explain = |offset, rules: &[Rule]| explain(source, offset, rules);
    let pairs =
        expected::parse_or::<_, BookGrammar>(Rule::action, &text, Language::Stack, explain)?;
    let mut instructions: Vec<Instruction> = Vec::new();
    for pair in pairs.filter(|pair| matches!(pair.as_rule(), Rule::push | Rule::instruction)) {
        let span = span_of(&pair);
        if instructions
            .last()
            .is_some_and(|last| last.opcode == Opcode::Halt)
        {
            let message = "`halt` ends a program, so nothing can follow it";
            return Err(Diagnostic::program(message).at(Place::new(source, span)));
        }
        let opcode = Opcode::named(pair.as_str()).unwrap_or(Opcode::Push);
        let operand = pair
            .into_inner()
            .last()
            .map(|number| Number::parse(number.as_str()));
        instructions.push(Instruction {
            opcode,
            operand: operand.transpose()?,
            span,
        });
    }
    Ok(Action {
        source: Rc::clone(source),
        instructions,
    })
}

fn explain(source: &Rc<Source>, offset: usize, rules: &[Rule]) -> Diagnostic {
    let scene = Neighbours::at(source, offset, Language::Stack);
    let words = |&rule: &Rule| match rule {
        Rule::const_exp => Some("an integer after `push`"),
        Rule::close => Some("`)`"),
        Rule::EOI if rules.len() == 1 => Some("the end of the program"),
        Rule::EOI => None,
        _ => Some("an instruction"),
    };
    let wanted: Vec<_> = rules.iter().filter_map(words).collect();
    let hint = scene
        .found
        .filter(|token| token.kind == TokenKind::Word)
        .map(|word| {
            did_you_mean(word.text, Opcode::names()).unwrap_or_else(|| {
                "the instructions are `push N`, `pop`, `add`, `incr` and `halt`".into()
            })
        });
    scene.expected(source, &wanted, Language::Stack).hint(hint)
}
