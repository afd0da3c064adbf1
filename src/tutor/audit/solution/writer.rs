//! Random expressions that fit what has been learnt. The solution then drops those that do not run.

use fastrand::Rng;

use super::model::{Filler, LanguageModel, Signature, Sort};
use super::phrase::{Phrase, PhraseKind};
use crate::tutor::random::RandomChoices;

/// Any seed would do. It is fixed so that an audit is the same each time.
const SEED: u64 = 2026;

/// Forms declare only this many names, so that they often hide each other.
pub const BINDER_NAMES: usize = 3;

/// The position of a name that no binding around a form has, which stands for the form's value.
const RESULT_NAME: usize = BINDER_NAMES + 4;

/// A value is observed through at most this many forms, as in `car(cdr(cdr(l)))`.
pub const DEEPEST_OBSERVATION: usize = 3;

/// The numbers, and the sizes and indexes, to choose from. One that is listed twice is likelier.
const NUMBERS: [i32; 19] = [0, 0, 1, 1, 2, 2, 3, 3, 4, 5, 6, 7, 8, 9, 12, -1, -2, -3, -7];
const COUNTS: [i32; 11] = [0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 4];

/// A number that is written into a form is often a code for an operation, from 1 up to this.
const LARGEST_CODE: usize = 4;

// How often each choice is made, in per cent. They were tuned to find planted faults.
const REPEATED_NUMBER: usize = 25;
const REPEATED_COUNT: usize = 20;
const LET_FORM: usize = 30;
const LET_OF_MADE_VALUE: usize = 40;
const EFFECT_FIRST: usize = 20;
const FORM_FOR_VARIABLE: usize = 60;
const VARIABLE_FOR_NUMBER: usize = 65;
const VARIABLE_FOR_OTHER: usize = 90;
const FRESH_VALUE: usize = 75;
const LARGE_LAST_OPERAND: usize = 70;
const CONSTANT_COUNT: usize = 60;
const CODE_FOR_LITERAL: usize = 65;
const NUMBER_FOR_LITERAL: usize = 80;
const DEEPER_OBSERVATION: usize = 35;
const OBSERVE_MUTABLE: usize = 70;
const RESULT_ALONE: usize = 80;

pub struct ProgramWriter<'a> {
    pub model: &'a LanguageModel,
    rng: Rng,
    /// The variables in scope, oldest first.
    pub scope: Vec<(&'static str, Sort)>,
    /// The numbers of this program so far. A key or an element must often be met again.
    numbers: Vec<i32>,
}

impl RandomChoices for ProgramWriter<'_> {
    fn rng(&mut self) -> &mut Rng {
        &mut self.rng
    }
}

impl<'a> ProgramWriter<'a> {
    pub fn new(model: &'a LanguageModel) -> ProgramWriter<'a> {
        ProgramWriter {
            model,
            rng: Rng::with_seed(SEED),
            scope: Vec::new(),
            numbers: Vec::new(),
        }
    }

    /// Starts a new program.
    pub fn start(&mut self) {
        self.scope.clear();
        self.numbers.clear();
    }

    /// One of the signatures that fit. Each form is as likely as another, however many it has.
    pub fn signature(&mut self, fits: impl Fn(&Signature) -> bool) -> Option<&'a Signature> {
        let mut all: Vec<_> = self
            .model
            .signatures
            .iter()
            .filter(|signature| fits(signature))
            .collect();
        let mut operations: Vec<_> = all.iter().map(|signature| signature.operation()).collect();
        operations.sort_unstable();
        operations.dedup();
        let operation = self.pick(&operations)?;
        all.retain(|signature| signature.operation() == operation);
        self.pick(&all)
    }

    fn number(&mut self) -> i32 {
        let earlier = self.sometimes_pick(REPEATED_NUMBER, &self.numbers.clone());
        self.earlier_or_fresh(earlier, &NUMBERS)
    }

    /// A size or an index.
    fn count(&mut self) -> i32 {
        let earlier = self.pick(&self.numbers.clone());
        let is_repeated = earlier.is_some_and(|number| number >= 0) && self.chance(REPEATED_COUNT);
        self.earlier_or_fresh(if is_repeated { earlier } else { None }, &COUNTS)
    }

    fn earlier_or_fresh(&mut self, earlier: Option<i32>, choices: &[i32]) -> i32 {
        let fresh = choices[self.below(choices.len())];
        let number = earlier.unwrap_or(fresh);
        self.numbers.push(number);
        number
    }

    /// The variables of `sort` that no newer one hides.
    fn visible(&self, sort: Sort) -> Vec<&'static str> {
        let sort_of = |name| {
            self.scope
                .iter()
                .rfind(|(other, _)| *other == name)
                .map(|&(_, sort)| sort)
        };
        let names = self.scope.iter().map(|&(name, _)| name);
        names.filter(|&name| sort_of(name) == Some(sort)).collect()
    }

    fn sorts_in_scope(&self) -> Vec<Sort> {
        self.scope.iter().map(|&(_, sort)| sort).collect()
    }

    /// A name to declare, which is none of those that are `taken`.
    fn name(&mut self, taken: &[&str]) -> &'static str {
        let names = self
            .model
            .basics
            .tokens
            .names
            .iter()
            .take(BINDER_NAMES.max(taken.len() + 1));
        let free: Vec<_> = names
            .copied()
            .filter(|name| !taken.contains(name))
            .collect();
        self.pick(&free).unwrap_or("a")
    }

    /// An expression of `sort`, with about `size` forms.
    pub fn expression(&mut self, sort: Sort, size: usize) -> Phrase {
        let model = self.model;
        let first_size = self.below(size / 2 + 1);
        let rest_size = size.saturating_sub(first_size + 1);
        if size > 1 && model.basics.has_let() && self.chance(LET_FORM) {
            let made_sorts: Vec<_> = model.made_sorts().collect();
            let bound = self
                .sometimes_pick(LET_OF_MADE_VALUE, &made_sorts)
                .unwrap_or(Sort::Number);
            return self.binding(bound, first_size, |writer| {
                writer.expression(sort, rest_size)
            });
        }
        if size > 1
            && self.chance(EFFECT_FIRST)
            && let Some(effect) = self.effect(first_size)
        {
            return model
                .basics
                .after(&effect, &self.expression(sort, rest_size));
        }
        // A form that takes a variable in scope is likelier, or few variables would be used.
        let used = self.sometimes_pick(FORM_FOR_VARIABLE, &self.sorts_in_scope());
        let gives = |signature: &Signature| signature.result == Some(sort) && size > 0;
        let using = used
            .and_then(|used| self.signature(|signature| gives(signature) && signature.takes(used)));
        match using.or_else(|| self.signature(gives)) {
            Some(signature) => self.applied(signature, size - 1, None),
            None => self.leaf(sort),
        }
    }

    /// A `let` that binds a value of `sort`, with about `size` forms, around `body`.
    fn binding(
        &mut self,
        sort: Sort,
        size: usize,
        body: impl FnOnce(&mut Self) -> Phrase,
    ) -> Phrase {
        let name = self.name(&[]);
        let value = self.expression(sort, size);
        self.scope.push((name, sort));
        let body = body(self);
        self.scope.pop();
        self.model.basics.bind(name, &value, &body)
    }

    /// A change to one of the variables in scope, if a form can make one.
    fn effect(&mut self, size: usize) -> Option<Phrase> {
        let model = self.model;
        let sorts = self.sorts_in_scope();
        let changes = |slot: &Filler| match *slot {
            Filler::Variable(sort) | Filler::Operand(sort @ Sort::Made(_)) => sorts.contains(&sort),
            _ => false,
        };
        let signature = self.signature(|signature| {
            model.mutators.contains(&signature.operation()) && signature.slots.iter().any(changes)
        })?;
        Some(self.applied(signature, size, None))
    }

    /// A variable of `sort`, or a simple value of it.
    fn leaf(&mut self, sort: Sort) -> Phrase {
        let model = self.model;
        let percent = if sort == Sort::Number {
            VARIABLE_FOR_NUMBER
        } else {
            VARIABLE_FOR_OTHER
        };
        if let Some(name) = self.sometimes_pick(percent, &self.visible(sort)) {
            return model.basics.variable(name);
        }
        match sort {
            Sort::Number => model.basics.number(self.number()),
            Sort::Bool => model
                .truth(self.chance(50))
                .cloned()
                .unwrap_or(PhraseKind::Blank.alone()),
            Sort::Made(_) => self.made(sort),
        }
    }

    /// A new value of `sort`.
    pub fn made(&mut self, sort: Sort) -> Phrase {
        let model = self.model;
        let Sort::Made(origin) = sort else {
            return self.leaf(sort);
        };
        let samples = &model.origins[origin].samples;
        let maker = self
            .signature(|signature| signature.result == Some(sort) && !signature.takes_made_value());
        if let Some(maker) = maker
            && (model.is_mutable(sort) || model.is_procedure(sort) || self.chance(FRESH_VALUE))
        {
            // A procedure needs a body that is worth calling.
            let size = if model.is_procedure(sort) { 2 } else { 0 };
            return self.applied(maker, size, None);
        }
        if model.is_mutable(sort) {
            return samples[0].clone();
        }
        self.pick(samples).unwrap_or(PhraseKind::Blank.alone())
    }

    /// A use of `signature`, with about `size` forms in its operands. `subject` gives the position of
    /// one slot, and the variable to put there.
    pub fn applied(
        &mut self,
        signature: &Signature,
        size: usize,
        subject: Option<(usize, &'static str)>,
    ) -> Phrase {
        let basics = &self.model.basics;
        let blanks = signature.template.slots();
        let declared = self.declared_names(signature);
        let mut fillers = Vec::new();
        let mut size_left = size;
        for (position, &slot) in signature.slots.iter().enumerate() {
            let outer = self.scope.len();
            for scope in signature
                .scopes
                .iter()
                .filter(|scope| scope.operand == position)
            {
                self.scope.push((declared[scope.binder], scope.sort));
            }
            let is_last = signature.slots[position + 1..]
                .iter()
                .all(|slot| slot.sort().is_none());
            let share = if is_last && self.chance(LARGE_LAST_OPERAND) {
                size_left
            } else {
                self.below(size_left + 1)
            };
            let given = subject.and_then(|(at, name)| (at == position).then_some(name));
            fillers.push(match (slot, given) {
                (Filler::Variable(sort), _) => {
                    let name = given.or_else(|| self.pick(&self.visible(sort)));
                    PhraseKind::Name(name.unwrap_or("a")).alone()
                }
                (_, Some(name)) => basics.variable(name),
                (Filler::Binder, None) => PhraseKind::Name(declared[position]).alone(),
                (Filler::Count, None) => self.count_operand(share),
                (Filler::Operand(sort), None) => {
                    // The last operand of a loop is there for its effect.
                    let is_loop_body =
                        sort == Sort::Number && is_last && self.is_control(signature);
                    if is_loop_body && let Some(effect) = self.effect(1 + share) {
                        effect
                    } else {
                        size_left -= share;
                        self.expression(sort, share)
                    }
                }
                (Filler::Literal, None) => self.literal(blanks[position]),
            });
            self.scope.truncate(outer);
        }
        signature.template.filled(fillers)
    }

    /// A different name for each slot that declares one, and an empty one for each other slot.
    fn declared_names(&mut self, signature: &Signature) -> Vec<&'static str> {
        let mut declared = vec![""; signature.slots.len()];
        let mut taken = Vec::new();
        for (position, &slot) in signature.slots.iter().enumerate() {
            if slot == Filler::Binder {
                declared[position] = self.name(&taken);
                taken.push(declared[position]);
            }
        }
        declared
    }

    fn count_operand(&mut self, size: usize) -> Phrase {
        if size == 0 || self.chance(CONSTANT_COUNT) {
            self.model.basics.number(self.count())
        } else {
            self.leaf(Sort::Number)
        }
    }

    /// Whether a form has no value and changes nothing itself, as a loop does.
    fn is_control(&self, signature: &Signature) -> bool {
        signature.result.is_none()
            && signature.slots.len() > 1
            && !signature.takes_made_value()
            && !self.model.mutators.contains(&signature.operation())
    }

    /// A token of the same class as `blank`.
    fn literal(&mut self, blank: &Phrase) -> Phrase {
        let PhraseKind::Literal(class, _) = blank.kind else {
            return blank.clone();
        };
        let tokens = &self.model.basics.tokens;
        if tokens.is_number(class) && self.chance(CODE_FOR_LITERAL) {
            tokens.number(class, 1 + self.below(LARGEST_CODE) as i32)
        } else if tokens.is_number(class) && self.chance(NUMBER_FOR_LITERAL) {
            tokens.number(class, self.number())
        } else {
            tokens.token(class, self.pick(tokens.literals(class)).unwrap_or(""))
        }
    }

    /// A number or a boolean that depends on the variable `name`, through at most `depth` forms.
    pub fn observation(&mut self, name: &'static str, sort: Sort, depth: usize) -> Option<Phrase> {
        let basics = &self.model.basics;
        if let Sort::Number | Sort::Bool = sort {
            return Some(basics.variable(name));
        }
        // A form goes on if it gives another value that has to be observed, as `cdr` does.
        let fits = |signature: &Signature, goes_on: bool| {
            signature.takes(sort)
                && signature.result.is_some()
                && signature.gives_plain_value() != goes_on
        };
        let may_go_on = depth > 1;
        let goes_on = may_go_on && self.chance(DEEPER_OBSERVATION);
        let signature = self
            .signature(|signature| fits(signature, goes_on))
            .or_else(|| self.signature(|signature| fits(signature, may_go_on && !goes_on)))?;
        let position = self.pick(&signature.slots_for(sort))?;
        let exp = self.applied(signature, 0, Some((position, name)));
        let Some(result @ Sort::Made(_)) = signature.result else {
            return Some(exp);
        };
        let inner = basics.tokens.names.last()?;
        Some(
            self.observation(inner, result, depth - 1)?
                .replaced(&basics.variable(inner), &exp),
        )
    }

    /// A program that is about one form, inside a few bindings which its operands may use.
    pub fn around(&mut self, signature: &Signature, size: usize) -> Phrase {
        let model = self.model;
        // The first two variables or made values that the form needs get a binding each.
        let needs = |slot: &Filler| match *slot {
            Filler::Variable(sort) => Some(sort),
            _ => slot.origin().map(Sort::Made),
        };
        let mut sorts: Vec<_> = signature.slots.iter().filter_map(needs).take(2).collect();
        // A loop needs something to change.
        let mutable: Vec<_> = model
            .made_sorts()
            .filter(|&sort| model.is_mutable(sort))
            .collect();
        if let Some(sort) = self.pick(&mutable)
            && self.is_control(signature)
        {
            sorts.push(sort);
        }
        // A declaration needs a number to hide, and an effect one to look at afterwards.
        let needs_number = signature.slots.contains(&Filler::Binder) || signature.result.is_none();
        let numbers = usize::from(needs_number) + self.below(size.min(2) + 1);
        for _ in 0..numbers {
            let place = self.below(sorts.len() + 1);
            sorts.insert(place, Sort::Number);
        }
        if !model.basics.has_let() {
            sorts.clear();
        }
        self.inside(&sorts, signature, size)
    }

    /// A use of `signature`, inside a binding for each of `sorts`.
    fn inside(&mut self, sorts: &[Sort], signature: &Signature, size: usize) -> Phrase {
        let [sort, rest @ ..] = sorts else {
            return self.observed_use(signature, size);
        };
        let value_size = if *sort == Sort::Number {
            0
        } else {
            self.below(3)
        };
        self.binding(*sort, value_size, |writer| {
            writer.inside(rest, signature, size)
        })
    }

    /// A use of `signature`, in an expression whose number or boolean shows what it did.
    fn observed_use(&mut self, signature: &Signature, size: usize) -> Phrase {
        let model = self.model;
        let basics = &model.basics;
        let exp = self.applied(signature, size, None);
        let mutable = self
            .scope
            .iter()
            .copied()
            .rfind(|&(_, sort)| model.is_mutable(sort));
        let variable = if mutable.is_some() && self.chance(OBSERVE_MUTABLE) {
            mutable
        } else {
            self.pick(&self.scope.clone())
        };
        let afterwards =
            variable.and_then(|(name, sort)| self.observation(name, sort, DEEPEST_OBSERVATION - 1));
        if let Some(sort @ Sort::Made(_)) = signature.result {
            let name = basics.tokens.name(RESULT_NAME);
            let observed = self
                .observation(name, sort, DEEPEST_OBSERVATION)
                .unwrap_or(basics.number(1));
            return observed.replaced(&basics.variable(name), &exp);
        }
        if signature.result.is_some() && (model.mutators.is_empty() || self.chance(RESULT_ALONE)) {
            return exp;
        }
        basics.after(&exp, &afterwards.unwrap_or(basics.number(1)))
    }
}
