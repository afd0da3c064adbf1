//! Which mistake, if any, would give a term that cannot be reached.
//!
//! Some show in the term itself, and are found by a search that overlooks one kind of difference.
//! The others are found by making them, at each chance in turn.

use super::lessons;
use super::live::LiveTerm;
use super::names::EnvDefinitions;
use super::reach::bare;
use super::rules::{Chance, MistakeSite, TrialMistake};
use super::search::{CheckContext, Difference, DifferenceKind, Search};
use super::step::Explanation;
use crate::machine::Rule;
use crate::runtime::Value;
use crate::show::term::{Contents, Expval, Term};
use crate::support::Name;
use crate::support::limit::deeper;
use crate::support::number::Number;
use crate::syntax::scope::{descendants, parts};
use crate::syntax::{CoreForm, Variant};
use crate::tutor::mistake::Mistake;

/// One search for the written term may take this many rules, since there are many searches.
const RULES_PER_SEARCH: u64 = 20_000;

/// A mistake is tried at this many places. A step that is written by hand has fewer.
const MOST_CHANCES: usize = 400;

/// A number that comes of more rules than this could come of many different mistakes.
const SURE_RULES: usize = 60;

/// This many of a term's numbers are tried as the result of wrong arithmetic.
const MOST_NUMBERS: usize = 12;

/// A binding's declaration is looked for in this many programs, so that a long page stays quick.
const MOST_PROGRAMS: usize = 8;

/// The mistakes that are found only by making them, with the likeliest first.
const MADE_ON_PURPOSE: [Mistake; 6] = [
    Mistake::OldBinding,
    Mistake::WrongBranch,
    Mistake::OperandOrder,
    Mistake::LeakedBinding,
    Mistake::LostBinding,
    Mistake::Arithmetic,
];

/// The search for the mistake that leads `from` to the `written` term.
pub struct Diagnosis<'a> {
    pub context: &'a mut CheckContext,
    pub definitions: &'a EnvDefinitions,
    pub from: &'a LiveTerm,
    pub written: &'a Term,
}

/// What went wrong, and the live term that was written, if making the mistake gave it.
pub type Diagnosed = (Explanation, Option<LiveTerm>);

impl Diagnosis<'_> {
    /// Where two mistakes would give the same term, the earlier here is the more likely.
    pub fn mistake(&mut self) -> Option<Diagnosed> {
        self.by_making(Mistake::DynamicScope)
            .or_else(|| self.by_overlooking(DifferenceKind::Saved))
            .or_else(|| self.by_overlooking(DifferenceKind::Missing))
            .or_else(|| self.by_overlooking(DifferenceKind::Extra))
            .or_else(|| {
                MADE_ON_PURPOSE
                    .into_iter()
                    .find_map(|mistake| self.by_making(mistake))
            })
            .or_else(|| self.by_overlooking(DifferenceKind::Source))
    }

    /// In `if zero?(0) then x else 10`, where x is 10, the quote `<<10>>` could be the first branch
    /// with its value put in. It is more likely the wrong branch, and this looks for that reading.
    pub fn other_branch(&mut self) -> Option<Diagnosed> {
        self.context.quotes.is_literal = true;
        let found = self.by_making(Mistake::WrongBranch);
        self.context.quotes.is_literal = false;
        found
    }

    /// Searches for the written term. The result is the term that matched, and the first difference
    /// that was overlooked.
    fn search(
        &mut self,
        overlooks: Option<DifferenceKind>,
    ) -> Option<(LiveTerm, Option<Difference>)> {
        let reserve = self.context.rules.limit_fuel(RULES_PER_SEARCH);
        self.context.rules.taken.clear();
        let mut search = Search::new(self.context, self.definitions, overlooks);
        let reached = search.reach(self.from.clone(), self.written);
        let difference = search.difference;
        self.context.rules.fuel += reserve;
        Some((reached.ok()?.found()?, difference))
    }

    /// The smallest part that differs.
    pub fn difference(&mut self) -> Option<Difference> {
        let (_, difference) = self.search(Some(DifferenceKind::Value))?;
        difference
    }

    /// Names the mistake if the written term is right but for one kind of difference.
    fn by_overlooking(&mut self, kind: DifferenceKind) -> Option<Diagnosed> {
        let (_, difference) = self.search(Some(kind))?;
        let difference = difference?;
        let mistake = match kind {
            DifferenceKind::Saved if difference.sees_itself => Mistake::LeakedBinding,
            DifferenceKind::Saved => Mistake::WrongClosure,
            DifferenceKind::Missing => Mistake::LostBinding,
            // A binding that the program never makes has not leaked from anywhere.
            DifferenceKind::Extra if difference.name.is_some_and(|name| self.is_declared(name)) => {
                Mistake::LeakedBinding
            }
            DifferenceKind::Source => Mistake::Miscopied,
            DifferenceKind::Extra | DifferenceKind::Value => return None,
        };
        Some((
            lessons::of_difference(self.context, mistake, &difference),
            None,
        ))
    }

    /// Whether a program of the page declares `name`, or the run has bound it.
    fn is_declared(&self, name: Name) -> bool {
        let code = &self.context.rules.code;
        let declares_it = |exp| {
            parts(code, exp)
                .binder
                .is_some_and(|vars| code[vars].names.contains(&name))
        };
        let programs = self.context.programs.iter().take(MOST_PROGRAMS);
        let is_in_program = programs
            .flat_map(|&root| descendants(code, root))
            .any(declares_it);
        is_in_program || self.context.rules.newest_bindings.contains_key(&name)
    }

    /// Makes `mistake` at each chance in turn, to see whether that gives the written term.
    fn by_making(&mut self, mistake: Mistake) -> Option<Diagnosed> {
        let numbers = if mistake == Mistake::Arithmetic {
            self.numbers()
        } else {
            Vec::new()
        };
        let mut chances: Vec<_> = (0..MOST_CHANCES).map(Chance::Numbered).collect();
        if mistake.is_habit() {
            chances.insert(0, Chance::Every);
        }
        let bindings_before = self.context.rules.newest_bindings.clone();
        for chance in chances {
            self.context.rules.trial = Some(TrialMistake {
                mistake,
                chance,
                chances_met: 0,
                numbers: numbers.clone(),
                site: None,
            });
            let found = self.search(None);
            let site = self.context.rules.trial.take()?.site;
            if let Some((live, _)) = found
                && let Some(site) = &site
                && (chance == Chance::Every || self.is_likely(mistake, site))
            {
                return Some((self.explain(mistake, site), Some(live)));
            }
            self.context
                .rules
                .newest_bindings
                .clone_from(&bindings_before);
            // If this chance never came, no later one will.
            if site.is_none() {
                break;
            }
        }
        None
    }

    fn explain(&mut self, mistake: Mistake, site: &MistakeSite) -> Explanation {
        let difference = self.difference();
        // These two change the shape of a term, so it is no help to point at one part that differs.
        let changes_shape = matches!(mistake, Mistake::WrongBranch | Mistake::OperandOrder);
        if changes_shape && !self.is_written_value() {
            return lessons::of_site(self.context, mistake, site, None);
        }
        lessons::of_site(self.context, mistake, site, difference)
    }

    fn is_written_value(&self) -> bool {
        matches!(bare(self.written), Term::Value(_))
    }

    /// Whether it is safe to blame `mistake`. Any wrong number could be a wrong sum, so a leap from
    /// `(value-of <<let x = 3 in -(x,1)>> ρ)` to `[9]`, which passes a binding, is left unnamed.
    fn is_likely(&self, mistake: Mistake, site: &MistakeSite) -> bool {
        let taken = &self.context.rules.taken;
        let binds = |rule: &Rule| {
            matches!(
                rule,
                Rule::Form(Variant::Core(
                    CoreForm::Let | CoreForm::Letrec | CoreForm::Call
                ))
            )
        };
        let is_short = taken.len() <= SURE_RULES;
        if mistake != Mistake::Arithmetic {
            return is_short || !self.is_written_value();
        }
        let passes_binding = taken.iter().take(site.rules_before).any(binds);
        is_short && !(self.is_written_value() && passes_binding)
    }

    /// The numbers that wrong arithmetic may have given: the one that differs, or else all that
    /// were written.
    fn numbers(&mut self) -> Vec<Value> {
        let mut all = Vec::new();
        if let Some(Difference { written, .. }) = self.difference() {
            collect_numbers(&written, &mut all);
        }
        if all.len() != 1 {
            collect_numbers(self.written, &mut all);
        }
        let heap = &mut self.context.rules.world_mut().heap;
        all.into_iter().map(|number| heap.integer(number)).collect()
    }
}

fn collect_numbers(term: &Term, all: &mut Vec<Number>) {
    match bare(term) {
        Term::Value(Expval::Number(number))
            if all.len() < MOST_NUMBERS && !all.contains(number) =>
        {
            all.push(number.clone());
        }
        Term::Primitive(_, parts) | Term::Apply(parts) | Term::Aligned(_, parts) => {
            for part in parts {
                deeper(|| collect_numbers(part, all));
            }
        }
        Term::Evaluation(call) => collect_numbers(&call.within, all),
        Term::Omitted(_, Some(inside)) => collect_numbers(inside, all),
        Term::Environment(env) => {
            for frame in &env.frames {
                let Contents::Bindings(bindings) = &frame.contents else {
                    continue;
                };
                for binding in bindings {
                    deeper(|| collect_numbers(&binding.value, all));
                }
            }
        }
        _ => {}
    }
}
