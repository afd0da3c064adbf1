//! Whether a written value is the true one.

use super::envs::Fit;
use super::live::LiveTerm;
use super::quotes;
use super::rules::OrHalt;
use super::search::{Difference, DifferenceKind, Search};
use crate::runtime::{Closure, Value};
use crate::show::term::{Expval, Formals, Procedure, Quote};
use crate::support::limit::deeper;
use crate::syntax::Language;

impl Search<'_> {
    pub fn is_value(&mut self, written: &Expval, value: Value) -> OrHalt<bool> {
        let scene = self.context.rules.scene();
        let is_same = match (written, scene.world.closure(value)) {
            (Expval::Procedure(procedure), Some(closure)) => {
                return self.is_procedure(procedure, closure);
            }
            (Expval::Number(number), _) => scene.world.heap.number(value).as_ref() == Some(number),
            (&Expval::Bool(truth), _) => value == Value::from(truth),
            (Expval::Datum(text), _) => is_same_list(text, &scene.datum(value, 2 * text.len())),
            _ => false,
        };
        let difference = || Difference::new(written.clone(), LiveTerm::Value(value));
        Ok(is_same || self.overlook(DifferenceKind::Value, difference))
    }

    /// A definition may hold a procedure that saves that very environment, so while one is being
    /// compared it is taken to be the same.
    pub fn is_procedure(&mut self, written: &Procedure, closure: Closure) -> OrHalt<bool> {
        let key = (std::ptr::from_ref(written).addr(), closure);
        if let Some(&is_same) = self.compared.get(&key) {
            return Ok(is_same);
        }
        self.compared.insert(key, true);
        let outcome = deeper(|| self.compare_procedure(written, closure));
        self.compared.insert(key, matches!(outcome, Ok(true)));
        outcome
    }

    fn compare_procedure(&mut self, written: &Procedure, closure: Closure) -> OrHalt<bool> {
        let own_name = self.binding.take();
        if !self.is_signature(written.formals.as_ref(), &written.body, closure)? {
            return Ok(false);
        }
        let fit = self.fit(&written.env.frames, written.env.base, closure.env)?;
        if fit == Fit::Same {
            return Ok(true);
        }
        let actual = LiveTerm::Value(
            self.context
                .rules
                .state
                .world
                .procedure(closure.exp, closure.env),
        );
        let (kind, name) = match fit {
            // A binding that is dropped from a named environment is dropped from its procedures too.
            Fit::Missing(name) if self.overlooks == Some(DifferenceKind::Missing) => {
                (DifferenceKind::Missing, Some(name))
            }
            Fit::Missing(name) | Fit::Extra(name) => (DifferenceKind::Saved, Some(name)),
            _ => (DifferenceKind::Value, None),
        };
        let sees_itself = own_name.is_some_and(|own| fit == Fit::Extra(own));
        let difference = || Difference {
            name,
            sees_itself,
            ..Difference::new(Expval::Procedure(Box::new(written.clone())), actual)
        };
        Ok(self.overlook(kind, difference))
    }

    /// Whether `formals` and `quote` are the parameters and the body of `closure`.
    pub fn is_signature(
        &mut self,
        formals: Option<&Formals>,
        quote: &Quote,
        closure: Closure,
    ) -> OrHalt<bool> {
        let Some((vars, body)) = self.context.rules.code.procedure(closure.exp) else {
            return Ok(false);
        };
        let names = vars.names.clone();
        let is_named_so = vars.nameless
            || formals.is_none_or(|own| own.names.is_empty() || own.names[..] == names[..]);
        Ok(is_named_so && self.is_quote(quote, body, closure.env, &names)?)
    }
}

/// Whether a `written` list is the `printed` one, or its beginning and then `...`.
fn is_same_list(written: &str, printed: &str) -> bool {
    let tokens = |text: &str| quotes::spaced(text, Language::Scheme);
    if tokens(printed) == tokens(written) {
        return true;
    }
    let squeezed = |text: &str| {
        text.replace(char::is_whitespace, "")
            .replace("#<procedure>", "λ")
    };
    let beginning = written.trim_end_matches('.');
    beginning != written && squeezed(printed).starts_with(&squeezed(beginning))
}
