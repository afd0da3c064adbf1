//! Applies the machine's rules to a live term, and counts them against a supply of fuel.

use std::collections::HashMap;
use std::rc::Rc;

use super::live::{LiveTerm, Operation};
use crate::machine::{Reduct, Rule, State};
use crate::runtime::{Env, Fault, Value, World};
use crate::show::term::{Scene, Syntax, TermOptions};
use crate::support::Name;
use crate::support::limit::{MEMORY_BYTES, deeper};
use crate::syntax::tree::{Code, Expr, ExprId, LetStyle};
use crate::tutor::mistake::Mistake;

/// Finding the value of one written part may take this many rules. A student has done it by hand.
pub const RULES_FOR_PART: u64 = 10_000;

/// Bindings are noted in this many rules, and this many calls are. A long run has no use for
/// either, and would be slowed.
const RULES_WITH_BINDINGS: usize = 10_000;
const MOST_CALLS: usize = 20_000;

/// Setting up this many parts of an operation costs as much as a rule.
const PARTS_PER_RULE: usize = 8;

/// A step may allocate this many bytes for nothing. After that, each word costs a rule.
const FREE_BYTES: usize = 1024;
const BYTES_PER_RULE: usize = 8;

/// One rule makes fewer objects than this.
const OBJECTS_PER_RULE: usize = 64;

/// Why a term goes no further.
#[derive(Debug)]
pub enum Halt {
    Stuck(Box<Fault>),
    /// It has taken all the rules that it may.
    Spent,
}

pub type OrHalt<T> = Result<T, Halt>;

impl From<Box<Fault>> for Halt {
    fn from(fault: Box<Fault>) -> Halt {
        if matches!(*fault, Fault::Limit(_)) {
            Halt::Spent
        } else {
            Halt::Stuck(fault)
        }
    }
}

/// Which of the chances to make a mistake are taken.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Chance {
    Every,
    /// Only this one, counting from 0.
    Numbered(usize),
}

/// A mistake to make on purpose, to see whether it gives what was written.
pub struct TrialMistake {
    pub mistake: Mistake,
    pub chance: Chance,
    /// How many chances there have been so far.
    pub chances_met: usize,
    /// The numbers that a primitive may be thought to give.
    pub numbers: Vec<Value>,
    /// Where it was first made.
    pub site: Option<MistakeSite>,
}

/// The step at which a mistake was made.
pub struct MistakeSite {
    pub before: LiveTerm,
    /// What the step should give. It is `None` if the term is stuck.
    pub right: Option<LiveTerm>,
    pub wrong: LiveTerm,
    /// How many rules were taken before it.
    pub rules_before: usize,
}

pub struct Rules {
    pub code: Code,
    pub state: State,
    pub options: TermOptions,
    /// How many more rules may be taken. Other hard work is paid for from it too.
    pub fuel: u64,
    /// The rules that the current step has taken.
    pub taken: Vec<Rule>,
    /// The newest binding that has been made of each name, in any environment.
    pub newest_bindings: HashMap<Name, (Value, Env)>,
    /// The first calls of `value-of` that the current claim of a tree has made, in order.
    pub calls: Vec<(ExprId, Env)>,
    /// The mistake to make on purpose.
    pub trial: Option<TrialMistake>,
}

impl Rules {
    pub fn new(code: Code, state: State, options: TermOptions) -> Rules {
        Rules {
            code,
            state,
            options,
            fuel: 0,
            taken: Vec::new(),
            newest_bindings: HashMap::new(),
            calls: Vec::new(),
            trial: None,
        }
    }

    pub fn world(&self) -> &World {
        &self.state.world
    }

    pub fn world_mut(&mut self) -> &mut World {
        &mut self.state.world
    }

    pub fn scene(&self) -> Scene<'_> {
        Scene {
            world: self.world(),
            syntax: Syntax::Code(&self.code),
            options: &self.options,
        }
    }

    pub fn spend(&mut self, rules: usize) -> OrHalt<()> {
        let has_enough = self.fuel >= rules as u64;
        self.fuel = self.fuel.saturating_sub(rules as u64);
        if has_enough { Ok(()) } else { Err(Halt::Spent) }
    }

    /// Leaves at most `most` of the fuel. The result is the rest, which the caller puts back later.
    pub fn limit_fuel(&mut self, most: u64) -> u64 {
        let reserve = self.fuel.saturating_sub(most);
        self.fuel -= reserve;
        reserve
    }

    /// Runs `work` with at most `most` of the fuel, and leaves no record of its rules.
    pub fn aside<T>(&mut self, most: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let reserve = self.limit_fuel(most);
        let rules_before = self.taken.len();
        let outcome = work(self);
        self.fuel += reserve;
        self.taken.truncate(rules_before);
        outcome
    }

    /// The value of a written part, found as an aside, unless it is stuck or takes too long.
    pub fn value_aside(&mut self, part: LiveTerm) -> Option<Value> {
        self.aside(RULES_FOR_PART, |rules| rules.finish(part)).ok()
    }

    /// Takes the rule for `live` as a whole, whose operands must be values.
    pub fn step(&mut self, live: &LiveTerm) -> OrHalt<LiveTerm> {
        let right = self.rightly(live);
        if self.trial.is_some() && !matches!(right, Err(Halt::Spent)) {
            return self.perhaps_wrongly(live, right);
        }
        right
    }

    /// Takes that rule as the machine does, with no mistake.
    pub fn rightly(&mut self, live: &LiveTerm) -> OrHalt<LiveTerm> {
        let before = self.world().heap.bytes();
        let (rule, reduct) = match live {
            LiveTerm::Value(_) => return Ok(live.clone()),
            &LiveTerm::ValueOf(exp, env) => {
                if self.calls.len() < MOST_CALLS {
                    self.calls.push((exp, env));
                }
                let rule = Rule::Form(self.code.variant(exp));
                (Some(rule), self.state.expand(&self.code, exp, env)?)
            }
            LiveTerm::Pending(operation) => {
                self.state
                    .reduce(&self.code, operation.frame, &operation.values())?
            }
        };
        self.taken.extend(rule);
        self.pay(rule.is_some(), before)?;
        Ok(match (live, reduct) {
            (_, Reduct::Value(value)) => LiveTerm::Value(value),
            (LiveTerm::Pending(operation), Reduct::ValueOf(exp, _))
                if let Some(branch) = operation.branch(exp) =>
            {
                branch
            }
            (_, Reduct::ValueOf(exp, env)) => {
                self.note_bindings(env);
                LiveTerm::ValueOf(exp, env)
            }
            (_, Reduct::Pending(frame)) => {
                let operation = Operation::new(&self.code, frame);
                self.spend((operation.operands.len() + operation.branches.len()) / PARTS_PER_RULE)?;
                operation.into()
            }
        })
    }

    /// Pays for a step. Nothing is collected while a derivation is checked, so one that makes a huge
    /// number costs many rules.
    fn pay(&mut self, is_rule: bool, bytes_before: usize) -> OrHalt<()> {
        let heap = &mut self.state.world.heap;
        let grown = heap.bytes() - bytes_before;
        if heap.bytes() > MEMORY_BYTES / 2 || heap.reserve(OBJECTS_PER_RULE, 0).is_err() {
            return Err(Halt::Spent);
        }
        self.spend(usize::from(is_rule) + grown.saturating_sub(FREE_BYTES) / BYTES_PER_RULE)
    }

    fn note_bindings(&mut self, env: Env) {
        if self.taken.len() < RULES_WITH_BINDINGS
            && let Some(frame) = self.world().frame(env)
        {
            for (name, value) in frame.bindings {
                self.newest_bindings.insert(name, (value, env));
            }
        }
    }

    /// Evaluates the operands of `operation`, and then takes its own rule.
    pub fn complete(&mut self, mut operation: Operation) -> OrHalt<LiveTerm> {
        for operand in &mut operation.operands {
            *operand = LiveTerm::Value(self.finish(operand.clone())?);
        }
        self.step(&operation.into())
    }

    /// Takes every rule, leftmost operand first.
    pub fn finish(&mut self, mut live: LiveTerm) -> OrHalt<Value> {
        // Each operation that waits, with the position of the operand that it waits for.
        let mut waiting: Vec<(Rc<Operation>, usize)> = Vec::new();
        loop {
            let (operation, position) = match live {
                LiveTerm::ValueOf(..) => {
                    live = self.step(&live)?;
                    continue;
                }
                LiveTerm::Pending(operation) => (operation, 0),
                LiveTerm::Value(value) => {
                    let Some((mut operation, position)) = waiting.pop() else {
                        return Ok(value);
                    };
                    Rc::make_mut(&mut operation).operands[position] = live;
                    (operation, position + 1)
                }
            };
            live = match operation.operands.get(position).cloned() {
                Some(operand) => {
                    waiting.push((operation, position));
                    operand
                }
                None => self.step(&LiveTerm::Pending(operation))?,
            };
        }
    }

    /// The one step that a trace would take next.
    pub fn next(&mut self, live: &LiveTerm) -> OrHalt<LiveTerm> {
        let LiveTerm::Pending(operation) = live else {
            return self.step(live);
        };
        let values = operation.values();
        let is_bad_call = matches!(self.code[operation.frame.form], Expr::Call { .. })
            && values
                .first()
                .is_some_and(|&rator| !self.world().is_procedure(rator));
        if values.len() == operation.operands.len() || is_bad_call {
            return self.step(live);
        }
        let mut operation = Operation::clone(operation);
        let operand = &mut operation.operands[values.len()];
        *operand = deeper(|| self.next(operand))?;
        // A `let` binds its variables in the step that gives the last of them a value.
        let is_let = self
            .binder(&operation)
            .is_some_and(|binder| !binder.is_unpack);
        let has_all_values = operation.values().len() == operation.operands.len();
        if is_let && has_all_values {
            self.step(&operation.into())
        } else {
            Ok(operation.into())
        }
    }

    /// What `operation` will bind, if it is a `let` or an `unpack`.
    pub fn binder(&self, operation: &Operation) -> Option<LetParts<'_>> {
        let Expr::Let {
            style, vars, body, ..
        } = self.code[operation.frame.form]
        else {
            return None;
        };
        Some(LetParts {
            names: &self.code[vars].names,
            body,
            is_unpack: style == LetStyle::Unpack,
        })
    }
}

/// The names that a `let` or an `unpack` binds, and the body that sees them.
pub struct LetParts<'a> {
    pub names: &'a [Name],
    pub body: ExprId,
    pub is_unpack: bool,
}
