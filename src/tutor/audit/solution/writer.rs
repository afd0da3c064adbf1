//! Random expressions that fit what has been learnt. The solution then drops those that do not run.

use fastrand::Rng;

use super::model::{Filler, LanguageModel, Signature, Sort};
use super::phrase::{Phrase, PhraseKind};

/// Few names are used, so that they often hide each other.
const NAMES: usize = 3;

pub struct ProgramWriter<'a> {
    pub model: &'a LanguageModel,
    rng: Rng,
    /// The variables in scope, oldest first.
    pub scope: Vec<(&'static str, Sort)>,
    /// The numbers of this program so far. A key or an element must often be met again.
    numbers: Vec<i32>,
}

impl<'a> ProgramWriter<'a> {
    pub fn new(model: &'a LanguageModel) -> ProgramWriter<'a> {
        ProgramWriter { model, rng: Rng::with_seed(2026), scope: Vec::new(), numbers: Vec::new() }
    }

    pub fn start(&mut self) {
        (self.scope, self.numbers) = Default::default();
    }

    /// A `usize` would be drawn differently on a machine of another width.
    pub fn below(&mut self, bound: usize) -> usize {
        self.rng.u32(..bound.max(1) as u32) as usize
    }

    pub fn chance(&mut self, percent: usize) -> bool {
        self.below(100) < percent
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> Option<T> {
        choices.get(self.below(choices.len())).cloned()
    }

    /// One of the signatures that fit. Each form is as likely as another, however many it has.
    pub fn signature(&mut self, fits: impl Fn(&Signature) -> bool) -> Option<&'a Signature> {
        let mut all: Vec<_> = self.model.signatures.iter().filter(|it| fits(it)).collect();
        let mut operations: Vec<_> = all.iter().map(|it| it.operation()).collect();
        operations.sort_unstable();
        operations.dedup();
        let operation = self.pick(&operations)?;
        all.retain(|it| it.operation() == operation);
        self.pick(&all)
    }

    pub fn number(&mut self) -> i32 {
        let earlier = self.pick(&self.numbers.clone()).filter(|_| self.chance(25));
        let fresh = self.pick(&[0, 0, 1, 1, 2, 2, 3, 3, 4, 5, 6, 7, 8, 9, 12, -1, -2, -3, -7]);
        self.numbers.extend(earlier.or(fresh));
        self.numbers[self.numbers.len() - 1]
    }

    fn count(&mut self) -> i32 {
        let earlier = self.pick(&self.numbers.clone()).filter(|&it| it >= 0 && self.chance(20));
        let fresh = self.pick(&[0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 4]);
        self.numbers.extend(earlier.or(fresh));
        self.numbers[self.numbers.len() - 1]
    }

    /// The variables of `sort` that no newer one hides.
    pub fn visible(&self, sort: Sort) -> Vec<&'static str> {
        let newest = |name| self.scope.iter().rfind(|other| other.0 == name).map(|found| found.1);
        self.scope.iter().map(|it| it.0).filter(|&name| newest(name) == Some(sort)).collect()
    }

    fn name(&mut self, taken: &[&str]) -> &'static str {
        let names = self.model.basics.tokens.names.iter().take(NAMES.max(taken.len() + 1));
        let free: Vec<_> = names.copied().filter(|name| !taken.contains(name)).collect();
        self.pick(&free).unwrap_or("a")
    }

    /// An expression of `sort`, with about `size` forms.
    pub fn expression(&mut self, sort: Sort, size: usize) -> Phrase {
        let (model, first) = (self.model, self.below(size / 2 + 1));
        let rest = size.saturating_sub(first + 1);
        if size > 1 && model.basics.has_let() && self.chance(30) {
            let made =
                self.pick(&model.made_sorts().collect::<Vec<_>>()).filter(|_| self.chance(40));
            return self
                .binding(made.unwrap_or(Sort::Number), first, |this| this.expression(sort, rest));
        } else if size > 1
            && self.chance(20)
            && let Some(effect) = self.effect(first)
        {
            return model.basics.after(&effect, &self.expression(sort, rest));
        }
        // A form that takes a variable in scope is likelier, or few variables would be used.
        let used = self.pick(&self.scope.clone()).map(|it| it.1).filter(|_| self.chance(60));
        let gives = |it: &Signature| it.result == Some(sort) && size > 0;
        let using =
            used.and_then(|used| self.signature(|it| gives(it) && !it.slots_for(used).is_empty()));
        match using.or_else(|| self.signature(gives)) {
            Some(signature) => self.applied(signature, size - 1, None),
            None => self.leaf(sort),
        }
    }

    pub fn binding(
        &mut self,
        sort: Sort,
        size: usize,
        body: impl FnOnce(&mut Self) -> Phrase,
    ) -> Phrase {
        let (name, value) = (self.name(&[]), self.expression(sort, size));
        self.scope.push((name, sort));
        let body = body(self);
        self.scope.pop();
        self.model.basics.bind(name, &value, &body)
    }

    /// A change to one of the variables in scope, if a form can make one.
    pub fn effect(&mut self, size: usize) -> Option<Phrase> {
        let (model, sorts) = (self.model, Vec::from_iter(self.scope.iter().map(|it| it.1)));
        let changes = |slot: &Filler| match *slot {
            Filler::Variable(sort) | Filler::Operand(sort @ Sort::Made(_)) => sorts.contains(&sort),
            _ => false,
        };
        let signature = self.signature(|it| {
            model.mutators.contains(&it.operation()) && it.slots.iter().any(changes)
        })?;
        Some(self.applied(signature, size, None))
    }

    pub fn leaf(&mut self, sort: Sort) -> Phrase {
        let (model, share) = (self.model, if sort == Sort::Number { 65 } else { 90 });
        if let Some(name) = self.pick(&self.visible(sort)).filter(|_| self.chance(share)) {
            return model.basics.variable(name);
        }
        match sort {
            Sort::Number => model.basics.number(self.number()),
            Sort::Bool => {
                model.truth(self.chance(50)).cloned().unwrap_or(PhraseKind::Blank.alone())
            }
            Sort::Made(_) => self.made(sort),
        }
    }

    /// A new value of `sort`.
    pub fn made(&mut self, sort: Sort) -> Phrase {
        let samples =
            Filler::Operand(sort).origin().map_or(&[][..], |it| &self.model.origins[it].samples);
        let is_procedure = Filler::Operand(sort)
            .origin()
            .is_some_and(|it| self.model.origins[it].procedure.is_some());
        let maker = self.signature(|it| it.result == Some(sort) && !it.takes_made_value());
        match maker.filter(|_| self.model.is_mutable(sort) || is_procedure || self.chance(75)) {
            Some(maker) => self.applied(maker, if is_procedure { 2 } else { 0 }, None),
            None if self.model.is_mutable(sort) => samples[0].clone(),
            None => self.pick(samples).unwrap_or(PhraseKind::Blank.alone()),
        }
    }

    /// A use of `signature`, with about `size` forms in its operands and `subject` in one slot.
    pub fn applied(
        &mut self,
        signature: &Signature,
        size: usize,
        subject: Option<(usize, &'static str)>,
    ) -> Phrase {
        let (basics, blanks) = (&self.model.basics, signature.template.slots());
        let mut declared = vec![""; blanks.len()];
        for position in (0..blanks.len()).filter(|&at| signature.slots[at] == Filler::Binder) {
            let taken: Vec<_> = declared.iter().copied().filter(|name| !name.is_empty()).collect();
            declared[position] = self.name(&taken);
        }
        let (mut fillers, mut left) = (Vec::new(), size);
        for (position, &slot) in signature.slots.iter().enumerate() {
            let outer = self.scope.len();
            for &(binder, _, sort) in signature.scopes.iter().filter(|scope| scope.1 == position) {
                self.scope.push((declared[binder], sort));
            }
            let is_last = signature.slots[position + 1..].iter().all(|slot| slot.sort().is_none());
            let share = if is_last && self.chance(70) { left } else { self.below(left + 1) };
            let given = subject.filter(|it| it.0 == position).map(|it| it.1);
            fillers.push(match (slot, blanks[position].kind) {
                (Filler::Variable(sort), _) => PhraseKind::Name(
                    given.or_else(|| self.pick(&self.visible(sort))).unwrap_or("a"),
                )
                .alone(),
                _ if let Some(name) = given => basics.variable(name),
                (Filler::Binder, _) => PhraseKind::Name(declared[position]).alone(),
                (Filler::Count, _) if share == 0 || self.chance(60) => basics.number(self.count()),
                (Filler::Count, _) => self.leaf(Sort::Number),
                // The last operand of a loop is there for its effect.
                (Filler::Operand(Sort::Number), _)
                    if is_last
                        && self.is_control(signature)
                        && let Some(effect) = self.effect(1 + share) =>
                {
                    effect
                }
                (Filler::Operand(sort), _) => {
                    left -= share;
                    self.expression(sort, share)
                }
                (Filler::Literal, PhraseKind::Literal(class, _)) => self.literal(class),
                (Filler::Literal, _) => blanks[position].clone(),
            });
            self.scope.truncate(outer);
        }
        signature.template.filled(fillers)
    }

    /// Whether a form has no value and changes nothing itself, as a loop.
    fn is_control(&self, signature: &Signature) -> bool {
        signature.result.is_none()
            && signature.slots.len() > 1
            && !signature.takes_made_value()
            && !self.model.mutators.contains(&signature.operation())
    }

    /// A number that is written into a form is often a code for an operation, so most are small.
    pub fn literal(&mut self, class: &'static str) -> Phrase {
        let tokens = &self.model.basics.tokens;
        match tokens.is_number(class) {
            true if self.chance(65) => tokens.number(class, 1 + self.below(4) as i32),
            true if self.chance(80) => tokens.number(class, self.number()),
            _ => tokens.token(class, self.pick(tokens.literals(class)).unwrap_or("")),
        }
    }

    /// A number or a boolean that depends on the variable `name`, through at most `depth` forms.
    pub fn observation(&mut self, name: &'static str, sort: Sort, depth: usize) -> Option<Phrase> {
        if let Sort::Number | Sort::Bool = sort {
            return Some(self.model.basics.variable(name));
        }
        let goes_on = depth > 1 && self.chance(35);
        let fits = |it: &Signature, goes_on: bool| {
            !it.slots_for(sort).is_empty()
                && it.result.is_some_and(|it| matches!(it, Sort::Made(_)) == goes_on)
        };
        let signature = self
            .signature(|it| fits(it, goes_on))
            .or_else(|| self.signature(|it| fits(it, !goes_on && depth > 1)))?;
        let position = self.pick(&signature.slots_for(sort))?;
        let exp = self.applied(signature, 0, Some((position, name)));
        let Some(result @ Sort::Made(_)) = signature.result else { return Some(exp) };
        let (basics, inner) = (&self.model.basics, self.model.basics.tokens.names.last()?);
        Some(self.observation(inner, result, depth - 1)?.replaced(&basics.variable(inner), &exp))
    }

    /// A program that is about one form, inside a few bindings which its operands may use.
    pub fn around(&mut self, signature: &Signature, size: usize) -> Phrase {
        let needs = |slot: &Filler| match *slot {
            Filler::Variable(sort) => Some(sort),
            _ => slot.origin().map(Sort::Made),
        };
        let mut sorts: Vec<_> = signature.slots.iter().filter_map(needs).take(2).collect();
        let mutable: Vec<_> =
            self.model.made_sorts().filter(|&sort| self.model.is_mutable(sort)).collect();
        sorts.extend(self.pick(&mutable).filter(|_| self.is_control(signature)));
        let least =
            usize::from(signature.slots.contains(&Filler::Binder) || signature.result.is_none());
        for _ in 0..least + self.below(size.min(2) + 1) {
            let place = self.below(sorts.len() + 1);
            sorts.insert(place, Sort::Number);
        }
        self.inside(if self.model.basics.has_let() { &sorts } else { &[] }, signature, size)
    }

    fn inside(&mut self, sorts: &[Sort], signature: &Signature, size: usize) -> Phrase {
        if let [sort, rest @ ..] = sorts {
            let own = if *sort == Sort::Number { 0 } else { self.below(3) };
            return self.binding(*sort, own, |this| this.inside(rest, signature, size));
        }
        let (basics, exp) = (&self.model.basics, self.applied(signature, size, None));
        let changed = self
            .scope
            .clone()
            .into_iter()
            .rfind(|it| self.model.is_mutable(it.1))
            .filter(|_| self.chance(70));
        let observed = changed
            .or_else(|| self.pick(&self.scope.clone()))
            .and_then(|(name, sort)| self.observation(name, sort, 2));
        match signature.result {
            Some(sort @ Sort::Made(_)) => {
                let name = basics.tokens.name(NAMES + 4);
                let observed = self.observation(name, sort, 3).unwrap_or(basics.number(1));
                observed.replaced(&basics.variable(name), &exp)
            }
            Some(_) if self.model.mutators.is_empty() || self.chance(80) => exp,
            _ => basics.after(&exp, &observed.unwrap_or(basics.number(1))),
        }
    }
}
