//! Which mistake, if any, would give a term that cannot be reached.
//!
//! Some show in the term itself, and are found by a search that overlooks one kind of difference.
//! The others are found by making them, at each chance in turn.

use super::lessons;
use super::live::Live;
use super::names::Namings;
use super::reach::bare;
use super::rules::{Redex, Slip};
use super::search::{Difference, DifferenceKind, Known, Search};
use super::step::Explanation;
use crate::machine::Rule;
use crate::runtime::Value;
use crate::show::term::{Contents, Environment, Expval, Term};
use crate::support::limit::deeper;
use crate::support::number::Number;
use crate::syntax::scope::{descendants, parts};
use crate::syntax::{CoreForm, Variant};
use crate::tutor::mistake::Mistake;

/// The rules for one try, and the chances that are tried for one mistake.
const RULES: u64 = 20_000;
const CHANCES: usize = 400;
/// A number that comes of more rules than this could come of many a mistake.
const SURE_RULES: usize = 60;

pub struct Diagnosis<'a> {
    pub known: &'a mut Known,
    pub namings: &'a Namings,
    pub from: &'a Live,
    pub written: &'a Term,
}

/// What went wrong, and the live term that was written, if making the mistake gave it.
pub type Diagnosed = (Explanation, Option<Live>);

impl Diagnosis<'_> {
    /// Where two mistakes would give the same term, the earlier here is the more likely.
    pub fn mistake(&mut self) -> Option<Diagnosed> {
        use Mistake::*;
        self.made(DynamicScope)
            .or_else(|| self.seen(DifferenceKind::Saved))
            .or_else(|| self.seen(DifferenceKind::Missing))
            .or_else(|| self.seen(DifferenceKind::Extra))
            .or_else(|| {
                [OldBinding, WrongBranch, OperandOrder, LeakedBinding, LostBinding, Arithmetic]
                    .into_iter()
                    .find_map(|mistake| self.made(mistake))
            })
            .or_else(|| self.seen(DifferenceKind::Source))
    }

    /// A quote that could be the right branch's value is more likely the other branch, if it is that too.
    pub fn other_branch(&mut self) -> Option<Diagnosed> {
        self.known.quotes.is_literal = true;
        let found = self.made(Mistake::WrongBranch);
        self.known.quotes.is_literal = false;
        found
    }

    fn search(&mut self, overlooks: Option<DifferenceKind>) -> Option<(Live, Option<Difference>)> {
        let kept = self.known.rules.fuel.saturating_sub(RULES);
        self.known.rules.fuel -= kept;
        self.known.rules.taken.clear();
        let mut search = Search::new(self.known, self.namings, overlooks);
        let (reached, difference) =
            (search.reach(self.from.clone(), self.written), search.difference);
        self.known.rules.fuel += kept;
        Some((reached.ok()?.found()?, difference))
    }

    /// The smallest part that differs.
    pub fn difference(&mut self) -> Option<Difference> {
        self.search(Some(DifferenceKind::Value))?.1
    }

    fn seen(&mut self, kind: DifferenceKind) -> Option<Diagnosed> {
        let difference = self.search(Some(kind))?.1?;
        let mistake = match kind {
            DifferenceKind::Saved if difference.sees_itself => Mistake::LeakedBinding,
            DifferenceKind::Saved => Mistake::WrongClosure,
            DifferenceKind::Missing => Mistake::LostBinding,
            // A binding that the program never makes has not leaked from anywhere.
            DifferenceKind::Extra if self.is_declared(&difference) => Mistake::LeakedBinding,
            DifferenceKind::Source => Mistake::Miscopied,
            DifferenceKind::Extra | DifferenceKind::Value => return None,
        };
        Some((lessons::seen(self.known, mistake, &difference), None))
    }

    fn is_declared(&self, difference: &Difference) -> bool {
        let code = &self.known.rules.code;
        let mut all = self.known.programs.iter().take(8).flat_map(|&root| descendants(code, root));
        difference.name.is_some_and(|name| {
            all.any(|exp| {
                parts(code, exp).binder.is_some_and(|vars| code[vars].names.contains(&name))
            }) || self.known.rules.made.contains_key(&name)
        })
    }

    fn made(&mut self, mistake: Mistake) -> Option<Diagnosed> {
        let numbers = if mistake == Mistake::Arithmetic { self.numbers() } else { Vec::new() };
        let always = mistake.is_habit();
        let made = self.known.rules.made.clone();
        for chance in always.then_some(None).into_iter().chain((0..CHANCES).map(Some)) {
            self.known.rules.slip =
                Some(Slip { mistake, chance, chances: 0, numbers: numbers.clone(), site: None });
            let found = self.search(None);
            let site = self.known.rules.slip.take()?.site;
            match (found, site) {
                (Some((live, _)), Some(site))
                    if chance.is_none() || self.is_likely(mistake, &site) =>
                {
                    let difference = self.difference();
                    let is_value = matches!(bare(self.written), Term::Value(_));
                    let shows_itself = is_value
                        || !matches!(mistake, Mistake::WrongBranch | Mistake::OperandOrder);
                    let explanation = lessons::made(
                        self.known,
                        mistake,
                        &site,
                        difference.filter(|_| shows_itself),
                    );
                    return Some((explanation, Some(live)));
                }
                (_, site) => {
                    self.known.rules.made.clone_from(&made);
                    site?;
                }
            }
        }
        None
    }

    /// Any wrong number could be a wrong sum, so a leap to one over a binding is left unnamed.
    fn is_likely(&self, mistake: Mistake, site: &Redex) -> bool {
        let taken = &self.known.rules.taken;
        let binds = |rule: &Rule| {
            matches!(
                rule,
                Rule::Form(Variant::Core(CoreForm::Let | CoreForm::Letrec | CoreForm::Call))
            )
        };
        let is_value = matches!(bare(self.written), Term::Value(_));
        match mistake {
            Mistake::Arithmetic if is_value => {
                !taken.iter().take(site.after).any(binds) && taken.len() <= SURE_RULES
            }
            _ => taken.len() <= SURE_RULES || !is_value && mistake != Mistake::Arithmetic,
        }
    }

    /// The number that differs, or failing that all that were written.
    fn numbers(&mut self) -> Vec<Value> {
        let mut all = Vec::new();
        if let Some(Difference { written, .. }) = self.difference() {
            numbers(&written, &mut all);
        }
        if all.len() != 1 {
            numbers(self.written, &mut all);
        }
        all.into_iter().map(|number| self.known.rules.state.world.heap.integer(number)).collect()
    }
}

fn numbers(term: &Term, all: &mut Vec<Number>) {
    let in_env = |env: &Environment, all: &mut Vec<Number>| {
        for frame in &env.frames {
            if let Contents::Bindings(bindings) = &frame.contents {
                bindings.iter().for_each(|binding| deeper(|| numbers(&binding.value, all)));
            }
        }
    };
    match bare(term) {
        Term::Value(Expval::Number(number)) if all.len() < 12 && !all.contains(number) => {
            all.push(number.clone())
        }
        Term::Primitive(_, parts) | Term::Apply(parts) | Term::Aligned(_, parts) => {
            parts.iter().for_each(|part| deeper(|| numbers(part, all)));
        }
        Term::Evaluation(call) => numbers(&call.within, all),
        Term::Omitted(_, Some(inside)) => numbers(inside, all),
        Term::Environment(env) => in_env(env, all),
        _ => {}
    }
}
