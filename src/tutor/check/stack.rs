//! Derivations of the stack machine, whose terms have no operands to choose among.

use std::rc::Rc;

use super::lessons::{IS, WROTE};
use super::quotes::{has_pieces, pieces};
use super::reach::text;
use super::step::{Explanation, Judgement};
use crate::languages::stack::{Opcode, StackMachine};
use crate::machine::{Machine, Phase, Rule};
use crate::runtime::{Primitive, Semantics, Value};
use crate::show::term::{self, Expval, Term, TermBuilder, TermOptions, ToTerm};
use crate::show::view::{Doc, notation};
use crate::support::Source;
use crate::support::choice::Choice;
use crate::support::host::MemoryHost;
use crate::support::limit::{self, deeper};
use crate::support::number::Number;
use crate::syntax::lexer::significant;
use crate::syntax::{Goal, Language};
use crate::tutor::mistake::Mistake;

/// Copying this many numbers of a stack, or comparing this many bytes of a quote, costs as much as a rule.
const ITEMS_PER_RULE: usize = 64;

/// A quote is compared with this many endings of the program, and with this much of each.
const MOST_INSTRUCTIONS: usize = 1_000;

/// The machine in the state that `term` describes.
pub fn adopt(term: &Term, semantics: Semantics) -> Result<StackMachine, String> {
    let (action, stack) = match term {
        Term::Evaluation(call) => (text(&call.quote), &call.within),
        _ => ("", term),
    };
    let mut machine = StackMachine::new(semantics);
    let source = Rc::new(Source::new(None, action.to_owned()));
    machine
        .load(&source, Goal::Input, &MemoryHost::default())
        .map_err(|error| error.message)?;
    for item in items(stack).iter().rev() {
        let number = number(item).ok_or("a stack holds numbers")?;
        let value = machine.world_mut().heap.integer(number);
        machine.stack.push(value);
    }
    machine.start();
    Ok(machine)
}

fn items(stack: &Term) -> &[Term] {
    if let Term::Stack(items) = stack {
        items
    } else {
        std::slice::from_ref(stack)
    }
}

/// The lecture writes the sum on the stack before it is done: `((3 + 4) 5)`.
fn number(term: &Term) -> Option<Number> {
    match term {
        Term::Value(Expval::Number(number)) => Some(number.clone()),
        Term::Primitive(Primitive::Add, parts) => {
            parts.iter().try_fold(Number::ZERO, |sum, part| {
                sum.plus(&deeper(|| number(part))?).ok()
            })
        }
        Term::Primitive(Primitive::Car, stack) => number(items(stack.first()?).first()?),
        _ => None,
    }
}

/// The instructions of `action` without their punctuation, in the pieces between each `...`.
fn instruction_pieces(action: &str) -> Vec<String> {
    pieces(&action.replace([';', '(', ')', '\''], " "), Language::Stack)
}

/// Whether `quote` is the instructions that the machine has left.
pub fn is_action(machine: &StackMachine, quote: &str) -> bool {
    let wanted = instruction_pieces(quote);
    let left = machine.action();
    let is_opcode = |text: &str| Opcode::named(text).is_some();
    let count = significant(quote, Language::Stack)
        .filter(|token| is_opcode(token.text))
        .count();
    let compared = match &wanted[..] {
        [_] if count != left.len() => return false,
        // A quote that ends in `...` needs only the first instructions.
        [_, last] if last == " " => &left[..count.min(left.len())],
        _ => left,
    };
    let ours: Vec<_> = compared.iter().map(ToString::to_string).collect();
    has_pieces(&instruction_pieces(&ours.join(" "))[0], &wanted)
}

/// The depths at which `written` differs from `stack`, if it has the right height.
fn differences(machine: &StackMachine, stack: &[Value], written: &[Term]) -> Option<Vec<usize>> {
    let ends_in_dots = matches!(written.last(), Some(Term::Elided));
    let fits = stack.len() == written.len() || (ends_in_dots && stack.len() + 1 >= written.len());
    if !fits {
        return None;
    }
    let mut depths = Vec::new();
    for (depth, (item, &value)) in written.iter().zip(stack.iter().rev()).enumerate() {
        if !matches!(item, Term::Elided) && number(item) != machine.world().heap.number(value) {
            depths.push(depth);
        }
    }
    Some(depths)
}

/// How a written term compares with the machine.
enum StackFit {
    Same,
    OtherInstructions,
    OtherHeight,
    /// The stacks differ at these depths.
    OtherNumbers(Vec<usize>),
}

fn compare(machine: &StackMachine, written: &Term) -> StackFit {
    let depths = match (written, machine.phase()) {
        (Term::Evaluation(call), Phase::Evaluating | Phase::Done(Value::Void))
            if is_action(machine, text(&call.quote)) =>
        {
            differences(machine, &machine.stack, items(&call.within))
        }
        (Term::Evaluation(_), _) => return StackFit::OtherInstructions,
        (_, Phase::Done(Value::Void)) => differences(machine, &machine.stack, items(written)),
        (_, Phase::Done(value)) => differences(machine, &[value], items(written)),
        _ => return StackFit::OtherInstructions,
    };
    match depths {
        None => StackFit::OtherHeight,
        Some(depths) if depths.is_empty() => StackFit::Same,
        Some(depths) => StackFit::OtherNumbers(depths),
    }
}

pub fn show(machine: &StackMachine, options: &TermOptions) -> Doc {
    let scene = machine.scene(options);
    notation::document(scene, &term::state(&mut TermBuilder::new(scene), machine))
}

/// Takes the next instruction, if there is one that can be taken.
pub fn advance(machine: &mut StackMachine) -> Option<Rule> {
    if machine.is_done() {
        return None;
    }
    let rule = machine.rule()?;
    machine.fire().ok()?;
    machine.settle();
    Some(rule)
}

/// Judges the step from `from` to `written`. The result also has the state that was written, if it
/// is right, and the work that the step took.
pub fn step(
    from: &StackMachine,
    written: &Term,
    options: &TermOptions,
) -> (Judgement, Option<StackMachine>, usize) {
    let mut machine = from.clone();
    let mut taken = Vec::new();
    let mut nearest = None;
    let size = if let Term::Evaluation(call) = written {
        text(&call.quote).len()
    } else {
        0
    };
    let mut work = from.stack.len() / ITEMS_PER_RULE;
    while work <= limit::CHECKED_RULES as usize {
        match compare(&machine, written) {
            StackFit::Same => return (Judgement::right(&taken), Some(machine), work),
            StackFit::OtherInstructions => {}
            fit if nearest.is_none() => {
                nearest = Some(Nearest {
                    term: show(&machine, options),
                    fit,
                    taken: taken.clone(),
                });
            }
            _ => {}
        }
        let Some(rule) = advance(&mut machine) else {
            if matches!(written, Term::Stuck) && !machine.is_done() {
                return (Judgement::right(&taken), Some(machine), work);
            }
            return (
                Judgement::Wrong(explain(from, written, nearest, options)),
                None,
                work,
            );
        };
        taken.push(rule);
        work += 1 + size / ITEMS_PER_RULE;
    }
    (
        Judgement::Undecided(Explanation::of("this step is too long to settle")),
        None,
        work,
    )
}

/// The first state that had the written instructions.
struct Nearest {
    term: Doc,
    /// How its stack differs from the written one.
    fit: StackFit,
    /// The rules that led to it.
    taken: Vec<Rule>,
}

/// Whether `quote` is what remains of the machine's instructions after some of them.
fn is_ending(machine: &StackMachine, quote: &str) -> bool {
    let wanted = instruction_pieces(quote);
    let action = machine.action();
    (0..=action.len().min(MOST_INSTRUCTIONS)).any(|skipped| {
        let rest = action[skipped..].iter().take(MOST_INSTRUCTIONS);
        let rest: Vec<_> = rest.map(ToString::to_string).collect();
        wanted == instruction_pieces(&rest.join(" "))
    })
}

fn explain(
    from: &StackMachine,
    written: &Term,
    nearest: Option<Nearest>,
    options: &TermOptions,
) -> Explanation {
    let wrote = (WROTE, notation::document(from.scene(options), written));
    let Some(Nearest {
        term: actual,
        fit,
        taken,
    }) = nearest
    else {
        let terms = vec![wrote, ("from", show(from, options))];
        if let Term::Evaluation(call) = written
            && !is_ending(from, text(&call.quote))
        {
            return Explanation {
                mistake: Some(Mistake::Miscopied),
                terms,
                lesson: Some(
                    "Each step drops the first instruction, and copies the others exactly.".into(),
                ),
                ..Explanation::of("the instructions have changed")
            };
        }
        return Explanation {
            terms,
            ..Explanation::of("the machine is stuck before it comes to this")
        };
    };
    let terms = vec![wrote, (IS, actual)];
    let mut opcodes = taken.iter().filter_map(|rule| Opcode::named(rule.name()));
    let last = opcodes.rfind(|&opcode| opcode != Opcode::Halt);
    let lesson = match last {
        Some(Opcode::Add) => "`add` takes the top two numbers off the stack, and pushes their sum.",
        Some(Opcode::Incr) => "`incr` replaces the top of the stack, on the left, by one more.",
        Some(Opcode::Pop) => "`pop` drops the top of the stack, which is on the left.",
        Some(_) => "`push` puts its number on top of the stack, which is on the left.",
        None => {
            return Explanation {
                terms,
                ..Explanation::of("the stack has changed, with no instruction to change it")
            };
        }
    };
    let is_sum = matches!(last, Some(Opcode::Add | Opcode::Incr))
        && matches!(fit, StackFit::OtherNumbers(depths) if depths == [0]);
    let heading = if is_sum {
        "the sum is wrong"
    } else {
        "the stack is wrong"
    };
    Explanation {
        mistake: is_sum.then_some(Mistake::Arithmetic),
        terms,
        lesson: Some(lesson.into()),
        is_local: true,
        ..Explanation::of(heading)
    }
}
