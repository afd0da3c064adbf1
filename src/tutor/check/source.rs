//! Steps that are written on source, with no `value-of`: `(f 3) = -((f 2),-4)`.
//!
//! They are judged by substitution. The machine still keeps its variables in environments, so a
//! written part matches a variable if it has that variable's value, and two procedures match if
//! their bodies do.

use std::collections::HashMap;

use super::live::LiveTerm;
use super::quotes::{QuotePattern, number, same_form};
use super::rules::{OrHalt, RULES_FOR_PART, Rules};
use super::search::CheckContext;
use crate::runtime::{Closure, Env, Value};
use crate::show::term::{Expval, Quote, Term};
use crate::support::Name;
use crate::support::limit::deeper;
use crate::syntax::scope::{descendants, parts, uses};
use crate::syntax::tree::{Constant, Expr, ExprId};

/// How a piece of written source is compared with a live term.
pub enum SourceShape {
    Constant(Term),
    /// It is compared part by part, as this term would be.
    Operation(Term),
    /// It is compared by its value, since it is a variable or stands for a procedure.
    Value(Value),
    /// It is compared as a whole with each expression that the live term comes to.
    Other,
}

/// Collects the pieces of bare source in `term`.
pub fn sources<'a>(term: &'a Term, found: &mut Vec<&'a Quote>) {
    match term {
        Term::Quote(quote) => found.push(quote),
        Term::Primitive(_, parts) | Term::Apply(parts) | Term::Aligned(_, parts) => {
            for part in parts {
                deeper(|| sources(part, found));
            }
        }
        Term::In(_, inside) => sources(inside, found),
        _ => {}
    }
}

/// The environment of the first part of `live` that is still to be evaluated.
fn current_env(mut live: &LiveTerm) -> Option<Env> {
    loop {
        live = match live {
            LiveTerm::Value(_) => return None,
            LiveTerm::ValueOf(_, env) => return Some(*env),
            LiveTerm::Pending(operation) => {
                match operation
                    .operands
                    .iter()
                    .find(|operand| operand.value().is_none())
                {
                    Some(operand) => operand,
                    None => return Some(operation.frame.env),
                }
            }
        };
    }
}

impl Rules {
    fn value_of(&mut self, exp: ExprId, env: Env) -> Option<Value> {
        self.value_aside(LiveTerm::ValueOf(exp, env))
    }

    /// The environment of the innermost body of `program`, which has all its `let`s and `letrec`s.
    pub fn innermost_env(&mut self, program: ExprId) -> Env {
        let mut exp = program;
        let mut env = self.world().initial;
        while matches!(self.code[exp], Expr::Let { .. } | Expr::Letrec { .. }) {
            let body = self.aside(RULES_FOR_PART, |rules| {
                match rules.step(&LiveTerm::ValueOf(exp, env))? {
                    LiveTerm::Pending(operation) => rules.complete((*operation).clone()),
                    body => Ok(body),
                }
            });
            let Ok(LiveTerm::ValueOf(body, inner)) = body else {
                break;
            };
            exp = body;
            env = inner;
        }
        env
    }
}

impl CheckContext {
    /// The expression that a piece of bare source parses to.
    pub fn source_of(&mut self, quote: &Quote) -> Option<ExprId> {
        let place = match quote {
            Quote::Exp(exp) => return Some(*exp),
            Quote::Written(place) => place,
            Quote::Instructions(_) | Quote::Tokens(..) | Quote::Elided => return None,
        };
        let QuotePattern::Exp(root) = *self.quotes.pattern(&mut self.rules, place.text()) else {
            return None;
        };
        // People write `((proc (x) x) 3)`, where the inner brackets only group and call nothing.
        let code = &mut self.rules.code;
        for exp in descendants(code, root) {
            if let Expr::Call { parts, .. } = &code[exp]
                && let [only] = parts[..]
                && let Expr::Proc { vars, body } = code[only]
                && !code[vars].names.is_empty()
            {
                code[exp] = Expr::Proc { vars, body };
            }
        }
        Some(root)
    }

    /// Makes `scope` bind the names in the bare source of `written`, which follows `from`. A name
    /// is sought in the program above the chain, then in `from`, and then among the procedures that
    /// the run makes. The result is the first name that is not found.
    pub fn find_scope(&mut self, written: &Term, from: Option<&LiveTerm>) -> Option<Name> {
        let mut quotes = Vec::new();
        sources(written, &mut quotes);
        if quotes.is_empty() {
            return None;
        }
        let later_bindings = self.bindings_made_by(from);
        let current = match from {
            Some(from) => current_env(from),
            None => Some(self.rules.world().initial),
        };
        let nearby: Vec<_> = self.stated.into_iter().chain(current).collect();

        let mut free = Vec::new();
        for quote in quotes {
            let Some(exp) = self.source_of(quote) else {
                continue;
            };
            let variables = uses(&self.rules.code, exp, &[]);
            free.extend(
                variables
                    .into_iter()
                    .filter(|variable| variable.address.is_none()),
            );
        }
        self.scope = self.rules.world_mut().empty_env();
        let mut missing = None;
        for variable in free {
            let mut value = nearby
                .iter()
                .find_map(|&env| self.rules.value_of(variable.exp, env));
            if value.is_none()
                && let Some(&(_, home)) = later_bindings.get(&variable.name)
            {
                let later_value = self.rules.value_of(variable.exp, home);
                value = later_value.filter(|&value| self.rules.world().is_procedure(value));
            }
            match value {
                Some(value) => {
                    self.scope =
                        self.rules
                            .world_mut()
                            .extend(&[variable.name], &[value], self.scope);
                }
                None => missing = missing.or(Some(variable.name)),
            }
        }
        missing
    }

    /// The newest binding of each name once `from` has run to its end.
    fn bindings_made_by(&mut self, from: Option<&LiveTerm>) -> HashMap<Name, (Value, Env)> {
        let before = self.rules.newest_bindings.clone();
        if let Some(from) = from {
            self.rules.value_aside(from.clone());
        }
        std::mem::replace(&mut self.rules.newest_bindings, before)
    }

    /// Decides how the written source `exp` is to be compared.
    pub fn shape(&mut self, exp: ExprId) -> SourceShape {
        let own = parts(&self.rules.code, exp).outside;
        let own = own
            .into_iter()
            .map(|part| Term::Quote(Quote::Exp(part)))
            .collect();
        let may_be_value = matches!(
            self.rules.code[exp],
            Expr::Var(_) | Expr::Proc { .. } | Expr::Call { .. }
        );
        let value = if may_be_value {
            self.rules.value_of(exp, self.scope)
        } else {
            None
        };
        match (&self.rules.code[exp], value) {
            (&Expr::Const(Constant::Bool(truth)), _) => {
                SourceShape::Constant(Expval::Bool(truth).into())
            }
            (Expr::Const(constant), _) if let Some(number) = number(constant) => {
                SourceShape::Constant(Expval::Number(number).into())
            }
            (form, Some(value)) if form.is_variable() || self.rules.world().is_procedure(value) => {
                SourceShape::Value(value)
            }
            (Expr::Operator { operator, .. }, _) => {
                SourceShape::Operation(Term::Primitive(operator.primitive(), own))
            }
            (Expr::Call { .. }, _) => SourceShape::Operation(Term::Apply(own)),
            (Expr::If { .. }, _) => SourceShape::Operation(Term::Aligned("if".into(), own)),
            _ => SourceShape::Other,
        }
    }

    /// Whether `written` is `own` with some of the variables of `env` replaced.
    pub fn is_substituted(&mut self, written: ExprId, own: ExprId, env: Env) -> OrHalt<bool> {
        let mut substitution = Substitution {
            rules: &mut self.rules,
            scope: self.scope,
            assumed: Vec::new(),
        };
        substitution.alike(
            Closure {
                exp: written,
                env: self.scope,
            },
            Closure { exp: own, env },
            &mut Vec::new(),
        )
    }

    pub fn is_same_value(&mut self, written: Value, own: Value) -> OrHalt<bool> {
        Substitution {
            rules: &mut self.rules,
            scope: self.scope,
            assumed: Vec::new(),
        }
        .same_value(written, own)
    }
}

/// A comparison of written source with the machine's, in which values may stand for variables.
struct Substitution<'a> {
    rules: &'a mut Rules,
    /// The environment of the written source.
    scope: Env,
    /// The procedures that are being compared. A recursive one meets itself again.
    assumed: Vec<(Closure, Closure)>,
}

impl Substitution<'_> {
    fn same_value(&mut self, a: Value, b: Value) -> OrHalt<bool> {
        let world = self.rules.world();
        let (Some(a), Some(b)) = (world.closure(a), world.closure(b)) else {
            let (is_equal, _) = world.equal(a, b);
            return Ok(is_equal);
        };
        if a == b || self.assumed.contains(&(a, b)) {
            return Ok(true);
        }
        self.rules.spend(self.assumed.len() + 1)?;
        self.assumed.push((a, b));
        let is_same = self.alike(a, b, &mut Vec::new());
        self.assumed.pop();
        is_same
    }

    /// Whether two expressions, each in its environment, are the same once values are substituted.
    /// `bound` has the names that both declare around this point.
    fn alike(&mut self, written: Closure, own: Closure, bound: &mut Vec<Name>) -> OrHalt<bool> {
        self.rules.spend(1)?;
        let code = &self.rules.code;
        let is_same_form = same_form(code, written.exp, own.exp);
        // A name that the student has kept means what it means in the program.
        let is_kept = written.env == self.scope || bound.contains(&code[own.exp].name());
        let is_replaced = code[own.exp].is_variable() && !is_kept;
        if !is_same_form || is_replaced {
            return self.alike_in_value(written, own, bound);
        }
        let theirs = parts(code, written.exp);
        let ours = parts(code, own.exp);
        if theirs.outside.len() != ours.outside.len() || theirs.inside.len() != ours.inside.len() {
            return Ok(false);
        }
        let declared = ours
            .binder
            .map(|vars| code[vars].names.clone())
            .unwrap_or_default();
        let mut all_alike =
            |theirs: Vec<ExprId>, ours: Vec<ExprId>, bound: &mut Vec<Name>| -> OrHalt<bool> {
                for (their_part, our_part) in theirs.into_iter().zip(ours) {
                    let written = Closure {
                        exp: their_part,
                        ..written
                    };
                    let own = Closure {
                        exp: our_part,
                        ..own
                    };
                    if !deeper(|| self.alike(written, own, bound))? {
                        return Ok(false);
                    }
                }
                Ok(true)
            };
        if !all_alike(theirs.outside, ours.outside, bound)? {
            return Ok(false);
        }
        let outer = bound.len();
        bound.extend(declared);
        let is_alike = all_alike(theirs.inside, ours.inside, bound)?;
        bound.truncate(outer);
        Ok(is_alike)
    }

    /// Only a variable, a constant or a procedure may stand for something else of the same value.
    fn alike_in_value(&mut self, written: Closure, own: Closure, bound: &[Name]) -> OrHalt<bool> {
        let code = &self.rules.code;
        let is_open = |exp| {
            uses(code, exp, &[])
                .iter()
                .any(|used| used.address.is_none() && bound.contains(&used.name))
        };
        if is_open(written.exp) || is_open(own.exp) {
            return Ok(false);
        }
        let is_replaced =
            code[own.exp].is_variable() || matches!(code[written.exp], Expr::Const(_));
        let Some(theirs) = self.rules.value_of(written.exp, written.env) else {
            return Ok(false);
        };
        if !is_replaced && !self.rules.world().is_procedure(theirs) {
            return Ok(false);
        }
        let Some(ours) = self.rules.value_of(own.exp, own.env) else {
            return Ok(false);
        };
        self.same_value(theirs, ours)
    }
}
