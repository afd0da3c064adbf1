//! The machine's rules, applied to a live term, and counted.

use std::collections::HashMap;
use std::rc::Rc;

use super::live::{Live, Operation};
use crate::machine::Rule;
use crate::machine::{Reduct, State};
use crate::runtime::{Env, Fault, Value, World};
use crate::show::term::{Scene, Syntax, TermOptions};
use crate::support::Name;
use crate::support::limit::{MEMORY_BYTES, deeper};
use crate::syntax::tree::{Code, Expr, ExprId, LetStyle};
use crate::tutor::mistake::Mistake;

/// Why a term goes no further.
#[derive(Debug)]
pub enum Halt {
    Stuck(Box<Fault>),
    /// It has taken all the rules that it may.
    Spent,
}

pub type Stepped<T> = Result<T, Halt>;

impl From<Box<Fault>> for Halt {
    fn from(fault: Box<Fault>) -> Halt {
        if matches!(*fault, Fault::Limit(_)) { Halt::Spent } else { Halt::Stuck(fault) }
    }
}

/// A mistake to make on purpose, to see whether it gives what was written.
pub struct Slip {
    pub mistake: Mistake,
    /// Which chance to take, or `None` for every one, and how many there have been.
    pub chance: Option<usize>,
    pub chances: usize,
    /// The numbers that a primitive may be thought to give.
    pub numbers: Vec<Value>,
    /// Where it was first made.
    pub site: Option<Redex>,
}

pub struct Redex {
    pub before: Live,
    /// `None` if the term is stuck.
    pub right: Option<Live>,
    pub wrong: Live,
    /// The rules taken before it.
    pub after: usize,
}

pub struct Rules {
    pub code: Code,
    pub state: State,
    pub options: TermOptions,
    /// How many more rules may be taken. Other hard work is paid for from it too.
    pub fuel: u64,
    pub taken: Vec<Rule>,
    /// The newest binding that has been made of each name, in any environment.
    pub made: HashMap<Name, (Value, Env)>,
    /// The first calls of `value-of` that the current claim of a tree has made, in order.
    pub calls: Vec<(ExprId, Env)>,
    /// The mistake to make on purpose.
    pub slip: Option<Slip>,
}

impl Rules {
    pub fn new(code: Code, state: State, options: TermOptions) -> Rules {
        Rules {
            code,
            state,
            options,
            fuel: 0,
            taken: Vec::new(),
            made: HashMap::new(),
            calls: Vec::new(),
            slip: None,
        }
    }

    pub fn world(&self) -> &World {
        &self.state.world
    }

    pub fn scene(&self) -> Scene<'_> {
        Scene { world: self.world(), syntax: Syntax::Code(&self.code), options: &self.options }
    }

    pub fn spend(&mut self, rules: usize) -> Stepped<()> {
        let left = self.fuel.checked_sub(rules as u64);
        self.fuel = left.unwrap_or(0);
        left.map(drop).ok_or(Halt::Spent)
    }

    /// Runs `work` with at most `most` of the fuel, and leaves no record of its rules.
    pub fn aside<T>(&mut self, most: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let (kept, taken) = (self.fuel.saturating_sub(most), self.taken.len());
        self.fuel -= kept;
        let outcome = work(self);
        self.fuel += kept;
        self.taken.truncate(taken);
        outcome
    }

    /// The rule for `live` as a whole, whose operands must be values.
    pub fn step(&mut self, live: &Live) -> Stepped<Live> {
        let right = self.rightly(live);
        if self.slip.is_some() && !matches!(right, Err(Halt::Spent)) {
            return self.perhaps_wrongly(live, right);
        }
        right
    }

    pub fn rightly(&mut self, live: &Live) -> Stepped<Live> {
        let before = self.world().heap.bytes();
        let (rule, reduct) = match live {
            Live::Value(_) => return Ok(live.clone()),
            &Live::ValueOf(exp, env) => {
                self.calls.extend((self.calls.len() < 20_000).then_some((exp, env)));
                (Some(Rule::Form(self.code.variant(exp))), self.state.expand(&self.code, exp, env)?)
            }
            Live::Pending(operation) => {
                self.state.reduce(&self.code, operation.frame, &operation.values())?
            }
        };
        self.taken.extend(rule);
        self.pay(rule.is_some(), before)?;
        Ok(match (live, reduct) {
            (_, Reduct::Value(value)) => Live::Value(value),
            (Live::Pending(operation), Reduct::ValueOf(exp, _))
                if let Some(branch) = operation.branch(exp) =>
            {
                branch
            }
            (_, Reduct::ValueOf(exp, env)) => {
                self.note_bindings(env);
                Live::ValueOf(exp, env)
            }
            (_, Reduct::Pending(frame)) => {
                let operation = Operation::new(&self.code, frame);
                self.spend((operation.operands.len() + operation.branches.len()) / 8)?;
                operation.into()
            }
        })
    }

    /// Nothing is collected while a derivation is checked, so a huge number costs many rules.
    fn pay(&mut self, is_rule: bool, bytes_before: usize) -> Stepped<()> {
        let heap = &mut self.state.world.heap;
        let grown = heap.bytes() - bytes_before;
        if heap.bytes() > MEMORY_BYTES / 2 || heap.reserve(64, 0).is_err() {
            return Err(Halt::Spent);
        }
        self.spend(usize::from(is_rule) + grown.saturating_sub(1024) / 8)
    }

    fn note_bindings(&mut self, env: Env) {
        // A long run has no use for them, and would be slowed.
        if self.taken.len() < 10_000 {
            let bindings = self.world().frame(env).map(|frame| frame.bindings).unwrap_or_default();
            self.made.extend(bindings.into_iter().map(|(name, value)| (name, (value, env))));
        }
    }

    /// Evaluates the operands of `operation`, and then takes its own rule.
    pub fn complete(&mut self, mut operation: Operation) -> Stepped<Live> {
        for operand in &mut operation.operands {
            *operand = Live::Value(self.finish(operand.clone())?);
        }
        self.step(&operation.into())
    }

    /// Takes every rule, leftmost operand first.
    pub fn finish(&mut self, mut live: Live) -> Stepped<Value> {
        // Each operation that waits, with the position of the operand that it waits for.
        let mut waiting: Vec<(Rc<Operation>, usize)> = Vec::new();
        loop {
            let (operation, position) = match live {
                Live::ValueOf(..) => {
                    live = self.step(&live)?;
                    continue;
                }
                Live::Pending(operation) => (operation, 0),
                Live::Value(value) => {
                    let Some((mut operation, position)) = waiting.pop() else { return Ok(value) };
                    Rc::make_mut(&mut operation).operands[position] = live;
                    (operation, position + 1)
                }
            };
            live = match operation.operands.get(position).cloned() {
                Some(operand) => {
                    waiting.push((operation, position));
                    operand
                }
                None => self.step(&Live::Pending(operation))?,
            };
        }
    }

    /// The one step that a trace would take next.
    pub fn next(&mut self, live: &Live) -> Stepped<Live> {
        let Live::Pending(operation) = live else { return self.step(live) };
        let known = operation.values();
        let is_bad_call = matches!(self.code[operation.frame.form], Expr::Call { .. })
            && known.first().is_some_and(|&rator| !self.world().is_procedure(rator));
        if known.len() == operation.operands.len() || is_bad_call {
            return self.step(live);
        }
        let mut operation = Operation::clone(operation);
        operation.operands[known.len()] = deeper(|| self.next(&operation.operands[known.len()]))?;
        let binds = self.binder(&operation).is_some_and(|binder| !binder.is_unpack)
            && operation.values().len() == operation.operands.len();
        if binds { self.step(&operation.into()) } else { Ok(operation.into()) }
    }

    /// What `operation` will bind, if it is a `let` or an `unpack`.
    pub fn binder(&self, operation: &Operation) -> Option<Binds<'_>> {
        let Expr::Let { style, vars, body, .. } = self.code[operation.frame.form] else {
            return None;
        };
        Some(Binds { names: &self.code[vars].names, body, is_unpack: style == LetStyle::Unpack })
    }
}

pub struct Binds<'a> {
    pub names: &'a [Name],
    pub body: ExprId,
    pub is_unpack: bool,
}
