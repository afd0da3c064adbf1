//! Learns in which operands each declared name is visible, and what it stands for there.

use super::kinship::Kinship;
use super::model::{Filler, Signature, Sort};
use super::phrase::{Phrase, PhraseKind};
use super::probe::{Probe, Prober};
use super::signatures::plain;

impl Prober<'_> {
    /// A trial that evaluates the operand at `position`, which an unbound variable there shows.
    fn reaching(&self, signature: &Signature, position: usize) -> Option<Probe> {
        let unbound = self.model.basics.variable(self.spare_name());
        let mut probes = self.successes(&signature.template, &signature.slots).map(|found| found.0);
        probes.find(|probe| self.run(&probe.with_slot(position, unbound.clone())).has_failed())
    }

    pub fn find_scopes(&mut self, kinship: &Kinship) {
        for (index, signature) in self.model.signatures.clone().into_iter().enumerate() {
            let positions = |fits: fn(Filler) -> bool| {
                (0..signature.slots.len())
                    .filter(|&at| fits(signature.slots[at]))
                    .collect::<Vec<_>>()
            };
            let binders = positions(|slot| slot == Filler::Binder);
            let (mut scopes, mut delayed) = (Vec::new(), Vec::new());
            for operand in positions(|slot| matches!(slot, Filler::Operand(_)))
                .into_iter()
                .filter(|_| !binders.is_empty())
            {
                let Some(probe) = self.reaching(&signature, operand) else {
                    delayed.push(operand);
                    continue;
                };
                for &binder in &binders {
                    let sort = self.sort_in(&signature, &probe, (binder, operand), kinship);
                    scopes.extend(sort.map(|sort| (binder, operand, sort)));
                }
            }
            // A body that waits for a call sees the parameters just before it, and perhaps the rest.
            let known = scopes.clone();
            for &operand in &delayed {
                let earlier =
                    delayed.iter().copied().filter(|&other| other < operand).max().unwrap_or(0);
                for &binder in &binders {
                    match known.iter().find(|scope| scope.0 == binder) {
                        Some(&(_, _, sort)) => scopes.push((binder, operand, sort)),
                        None if (earlier..operand).contains(&binder) => {
                            scopes.push((binder, operand, Sort::Number))
                        }
                        None => {}
                    }
                }
            }
            self.model.signatures[index].scopes = scopes;
        }
    }

    /// The sort that the name at `binder` has inside `operand`, if it is visible there.
    fn sort_in(
        &mut self,
        signature: &Signature,
        probe: &Probe,
        (binder, operand): (usize, usize),
        kinship: &Kinship,
    ) -> Option<Sort> {
        let (basics, slots) = (&self.model.basics, probe.exp.slots());
        let PhraseKind::Name(name) = slots[binder].kind else { return None };
        let alone = probe.with_slot(operand, basics.variable(name));
        let reply = self.run(&alone);
        if reply.has_failed() {
            let beside =
                probe.with_slot(operand, basics.after(&basics.variable(name), slots[operand]));
            return (basics.has_let() && !self.run(&beside).has_failed()).then_some(Sort::Number);
        } else if self.run(probe).tag == reply.tag && self.run(probe).kind == reply.kind {
            return signature.slots[operand].sort();
        }
        let likely =
            signature.slots.iter().filter_map(|slot| slot.sort()).chain(self.model.made_sorts());
        self.model.sort_of(&reply, likely).or_else(|| {
            let sort = self.sort_or_new(&signature.template, &[], &reply, kinship)?;
            self.add_sample(Filler::Operand(sort).origin()?, self.closed(&alone), false);
            Some(sort)
        })
    }

    /// A form such as `raise` runs only inside another, so it is tried in each one that declares a name.
    pub fn try_inside_others(&mut self, template: &Phrase) {
        let slots = plain(template, Filler::Binder);
        let exp = self.probe(template, &slots, 0).exp;
        let is_at_home = |outer: &Signature| {
            let mut operands = outer.slots_for(Sort::Number).into_iter();
            operands.any(|at| {
                self.reaching(outer, at)
                    .is_some_and(|it| !self.run(&it.with_slot(at, exp.clone())).has_failed())
            })
        };
        let mut binding =
            self.model.signatures.iter().filter(|it| it.slots.contains(&Filler::Binder));
        if template.names().is_empty() && binding.any(is_at_home) {
            let result = Some(Sort::Number);
            self.model.signatures.push(Signature {
                template: template.clone(),
                slots,
                result,
                scopes: Vec::new(),
            });
        }
    }
}
