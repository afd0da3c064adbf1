//! The steps of a translation.

use std::rc::Rc;

use crate::languages::translate;
use crate::languages::translate::cps::{CpsRule, CpsSteps};
use crate::languages::translate::nameless::NamelessSteps;
use crate::machine::{Machine, Phase, Rule, TopLevelForm};
use crate::runtime::{Env, Fault, Outcome, Value, World};
use crate::show::term::{Evaluation, Hole, Syntax, Term, TermBuilder, ToTerm};
use crate::support::host::Host;
use crate::support::{Limit, Name, Place, Result, Source};
use crate::syntax::scope::descendants;
use crate::syntax::tree::{Code, ExprId};
use crate::syntax::{Goal, book};

#[derive(Clone)]
pub enum TranslatorState {
    Nameless(NamelessSteps),
    /// The flag says whether a last step has to rename the copies of some continuation.
    Cps(CpsSteps, bool),
    Finished,
}

#[derive(Clone)]
pub struct TranslatorMachine {
    world: World,
    /// The names that the prompt has bound, newest first.
    senv: Rc<[Name]>,
    pub code: Rc<Code>,
    pub state: TranslatorState,
    root: ExprId,
    /// The expressions of the source.
    subjects: Rc<[ExprId]>,
    steps: u64,
    is_queued: bool,
}

impl From<CpsRule> for Rule {
    fn from(rule: CpsRule) -> Rule {
        Rule::Other {
            equation: rule.equation(),
            is_minor: false,
        }
    }
}

impl TranslatorMachine {
    pub fn new(world: &World) -> TranslatorMachine {
        let (code, subjects, steps, is_queued) = Default::default();
        let state = TranslatorState::Finished;
        let senv = world.names(world.prompt).collect();
        let world = World::new(world.semantics);
        TranslatorMachine {
            world,
            senv,
            code,
            state,
            root: ExprId(0),
            subjects,
            steps,
            is_queued,
        }
    }

    /// The expression that is rewritten next, and the one of the source that it stands for.
    pub fn next(&self) -> Option<(ExprId, ExprId)> {
        match &self.state {
            TranslatorState::Nameless(steps) => steps.pending.last().map(|&exp| (exp, exp)),
            TranslatorState::Cps(steps, _) => {
                steps.pending.last().map(|call| (call.exp, call.source))
            }
            TranslatorState::Finished => None,
        }
    }

    fn mark_redex(&mut self) {
        let next = self.next().map(|next| next.0);
        Rc::make_mut(&mut self.code)
            .translating
            .get_or_insert_default()
            .redex = next;
        if next.is_none() && !matches!(self.state, TranslatorState::Cps(_, true)) {
            self.state = TranslatorState::Finished;
        }
    }
}

impl Machine for TranslatorMachine {
    fn world(&self) -> &World {
        &self.world
    }

    fn world_mut(&mut self) -> &mut World {
        &mut self.world
    }

    fn load(&mut self, source: &Rc<Source>, _: Goal, _: &dyn Host) -> Result<()> {
        let mut code = Code::default();
        let language = self.world.semantics.language;
        translate::covers(language)?;
        let senv = Rc::clone(&self.senv);
        let root = book::parse(&mut code, source, language, Goal::Input, &senv)?;
        translate::refuse_classes(&code)?;
        let subjects = descendants(&code, root).into();
        let state = if language.translates_to_cps() {
            // Translating it all first settles the names, and finds a translation that is too large.
            let mut scratch = code.clone();
            code.translating = Some(Default::default());
            let mut finished = CpsSteps::new(&mut scratch, root);
            finished.finish(&mut scratch)?;
            let mut steps = CpsSteps::new(&mut code, root);
            steps.names.settle_as(&finished.names);
            TranslatorState::Cps(steps, finished.names.has_copies())
        } else {
            TranslatorState::Nameless(NamelessSteps::new(&mut code, root, &senv)?)
        };
        self.code = Rc::new(code);
        self.state = state;
        self.root = root;
        self.subjects = subjects;
        self.steps = 0;
        self.is_queued = true;
        self.mark_redex();
        Ok(())
    }

    fn start(&mut self) -> Option<TopLevelForm> {
        let form = TopLevelForm {
            is_declaration: false,
            is_silent: false,
            is_last: true,
        };
        std::mem::take(&mut self.is_queued).then_some(form)
    }

    fn abandon(&mut self) {
        self.state = TranslatorState::Finished;
        self.is_queued = false;
    }

    fn phase(&self) -> Phase {
        if let TranslatorState::Finished = self.state {
            Phase::Done(Value::Void)
        } else {
            Phase::Evaluating
        }
    }

    fn rule(&self) -> Option<Rule> {
        match &self.state {
            TranslatorState::Cps(steps, _) => {
                Some(steps.rule(&self.code).unwrap_or(CpsRule::Rename).into())
            }
            _ => Some(Rule::Form(self.code.variant(self.next()?.0))),
        }
    }

    fn fire(&mut self) -> Outcome<()> {
        // Loading has made the same translation, so it cannot fail now.
        let code = Rc::make_mut(&mut self.code);
        let refused = |_| Fault::Limit(Limit::Translation);
        match &mut self.state {
            TranslatorState::Nameless(steps) => steps.step(code),
            TranslatorState::Cps(steps, has_copies) if steps.pending.is_empty() => {
                self.root = steps.finish(code).map_err(refused)?;
                *has_copies = false;
            }
            TranslatorState::Cps(steps, _) => steps.step(code).map_err(refused)?,
            TranslatorState::Finished => return Ok(()),
        }
        self.steps += 1;
        self.mark_redex();
        Ok(())
    }

    /// No value is ever on its way back.
    fn settle(&mut self) {}

    fn run(&mut self, until: u64) -> Outcome<()> {
        while self.steps < until && !self.is_done() {
            self.fire()?;
        }
        Ok(())
    }

    fn upkeep(&mut self, _: bool) -> Result<bool, Limit> {
        Ok(false)
    }

    fn steps(&self) -> u64 {
        self.steps
    }

    fn depth(&self) -> usize {
        0
    }

    fn call_depth(&self) -> Option<usize> {
        None
    }

    fn subject(&self, _: Option<usize>) -> Option<u32> {
        if let Some((_, source)) = self.next() {
            return Some(source.0);
        }
        if self.is_done() {
            return None;
        }
        self.subjects.first().map(|whole| whole.0)
    }

    fn subjects(&self) -> Vec<u32> {
        self.subjects.iter().map(|exp| exp.0).collect()
    }

    fn place(&self, subject: u32) -> Place {
        self.code.place(ExprId(subject))
    }

    fn env(&self, _: Option<usize>) -> Env {
        self.world.prompt
    }

    fn roots(&self) -> Box<dyn Iterator<Item = Value> + '_> {
        Box::new(std::iter::empty())
    }
}

impl ToTerm for TranslatorMachine {
    fn syntax(&self) -> Syntax<'_> {
        Syntax::Code(&self.code)
    }

    fn evaluation(&self, _: &mut TermBuilder) -> Option<Evaluation> {
        None
    }

    fn operation(&self, _: &mut TermBuilder, _: usize, _: Option<Hole>) -> Term {
        Term::Elided
    }

    fn program(&self) -> Option<Term> {
        Some(Term::Program(self.root))
    }
}
