//! Learns in which operands each declared name is visible, and what it stands for there.

use super::intentions::Intentions;
use super::model::{Filler, Signature, Sort, Visibility};
use super::phrase::{Phrase, PhraseKind};
use super::probe::{Probe, Prober};
use super::signatures::plain;

impl Prober<'_> {
    /// A trial that evaluates the operand at `position`, which an unbound variable there shows.
    fn reaching(&self, signature: &Signature, position: usize) -> Option<Probe> {
        let unbound = self.model.basics.variable(self.spare_name());
        let mut probes = self
            .successes(&signature.template, &signature.slots)
            .map(|(probe, _)| probe);
        probes.find(|probe| {
            self.run(&probe.with_slot(position, unbound.clone()))
                .has_failed()
        })
    }

    pub fn find_scopes(&mut self, intentions: &Intentions) {
        for (index, signature) in self.model.signatures.clone().into_iter().enumerate() {
            self.model.signatures[index].scopes = self.scopes_of(&signature, intentions);
        }
    }

    fn scopes_of(&mut self, signature: &Signature, intentions: &Intentions) -> Vec<Visibility> {
        let positions = 0..signature.slots.len();
        let binders: Vec<_> = positions
            .clone()
            .filter(|&at| signature.slots[at] == Filler::Binder)
            .collect();
        let mut scopes = Vec::new();
        if binders.is_empty() {
            return scopes;
        }
        // The operands that no trial evaluates, such as the body of a procedure.
        let mut delayed = Vec::new();
        for operand in positions.filter(|&at| matches!(signature.slots[at], Filler::Operand(_))) {
            let Some(probe) = self.reaching(signature, operand) else {
                delayed.push(operand);
                continue;
            };
            for &binder in &binders {
                if let Some(sort) = self.sort_in(signature, &probe, binder, operand, intentions) {
                    scopes.push(Visibility {
                        binder,
                        operand,
                        sort,
                    });
                }
            }
        }
        // A delayed body is taken to see what another operand sees, as the procedures of a `letrec`
        // do, and the parameters that stand between it and the delayed body before it.
        let observed = scopes.clone();
        let mut earlier_body = 0;
        for operand in delayed {
            for &binder in &binders {
                if let Some(elsewhere) = observed.iter().find(|scope| scope.binder == binder) {
                    scopes.push(Visibility {
                        operand,
                        ..*elsewhere
                    });
                } else if (earlier_body..operand).contains(&binder) {
                    scopes.push(Visibility {
                        binder,
                        operand,
                        sort: Sort::Number,
                    });
                }
            }
            earlier_body = operand;
        }
        scopes
    }

    /// The sort that the name at `binder` has inside `operand`, if it is visible there.
    fn sort_in(
        &mut self,
        signature: &Signature,
        probe: &Probe,
        binder: usize,
        operand: usize,
        intentions: &Intentions,
    ) -> Option<Sort> {
        let basics = &self.model.basics;
        let slots = probe.exp.slots();
        let PhraseKind::Name(name) = slots[binder].kind else {
            return None;
        };
        let alone = probe.with_slot(operand, basics.variable(name));
        let reply = self.run(&alone);
        if reply.has_failed() {
            // The name may be visible, and of a sort that the operand cannot have. Then it can
            // still be evaluated and dropped.
            let beside = probe.with_slot(
                operand,
                basics.after(&basics.variable(name), slots[operand]),
            );
            return (basics.has_let() && !self.run(&beside).has_failed()).then_some(Sort::Number);
        }
        let usual = self.run(probe);
        if usual.tag == reply.tag && usual.kind == reply.kind {
            return signature.slots[operand].sort();
        }
        let likely = signature
            .slots
            .iter()
            .filter_map(|slot| slot.sort())
            .chain(self.model.made_sorts());
        self.model.sort_of(&reply, likely).or_else(|| {
            let sort = self.sort_or_new(&signature.template, &[], &reply, intentions)?;
            self.add_sample(Filler::Operand(sort).origin()?, self.closed(&alone), false);
            Some(sort)
        })
    }

    /// A form such as `raise` runs only inside another, so it is tried in each one that declares a name.
    pub fn try_inside_others(&mut self, template: &Phrase) {
        let slots = plain(template, Filler::Binder);
        let exp = self.probe(template, &slots, 0).exp;
        let runs_inside = |outer: &Signature| {
            outer.slots_for(Sort::Number).into_iter().any(|position| {
                let probe = self.reaching(outer, position);
                probe.is_some_and(|probe| {
                    !self
                        .run(&probe.with_slot(position, exp.clone()))
                        .has_failed()
                })
            })
        };
        let mut binding = self
            .model
            .signatures
            .iter()
            .filter(|signature| signature.slots.contains(&Filler::Binder));
        if template.names().is_empty() && binding.any(runs_inside) {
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
