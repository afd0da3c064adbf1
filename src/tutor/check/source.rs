//! Steps that are written on source, with no `value-of`: `(f 3) = -((f 2),-4)`.
//!
//! They are judged by substitution. The machine still keeps its variables in environments, so a
//! written part matches a variable if it has that variable's value, and two procedures match if
//! their bodies do.

use super::live::Live;
use super::quotes::{QuotePattern, number, same_form};
use super::rules::{Rules, Stepped};
use super::search::Known;
use crate::runtime::{Closure, Env, Value};
use crate::show::term::{Expval, Quote, Term};
use crate::support::Name;
use crate::support::limit::deeper;
use crate::syntax::scope::{descendants, parts, uses};
use crate::syntax::tree::{Constant, Expr, ExprId};

/// The rules that finding the value of one written part may take.
const RULES: u64 = 10_000;

/// How a piece of written source is compared with a live term.
pub enum SourceShape {
    Constant(Term),
    /// Part by part, as this term is.
    Operation(Term),
    /// By its value, since it is a variable or stands for a procedure.
    Value(Value),
    /// As a whole, with some expression that the live term comes to.
    Other,
}

/// The pieces of bare source in `term`.
pub fn sources<'a>(term: &'a Term, found: &mut Vec<&'a Quote>) {
    match term {
        Term::Quote(quote) => found.push(quote),
        Term::Primitive(_, parts) | Term::Apply(parts) | Term::Aligned(_, parts) => {
            parts.iter().for_each(|part| deeper(|| sources(part, found)))
        }
        Term::In(_, inside) => sources(inside, found),
        _ => {}
    }
}

/// The environment of the first part of `live` that is still to be evaluated.
fn current_env(mut live: &Live) -> Option<Env> {
    loop {
        live = match live {
            Live::Value(_) => return None,
            Live::ValueOf(_, env) => return Some(*env),
            Live::Pending(operation) => {
                match operation.operands.iter().find(|it| it.value().is_none()) {
                    Some(operand) => operand,
                    None => return Some(operation.frame.env),
                }
            }
        };
    }
}

impl Rules {
    fn value_of(&mut self, exp: ExprId, env: Env) -> Option<Value> {
        self.aside(RULES, |rules| rules.finish(Live::ValueOf(exp, env))).ok()
    }

    /// The environment of the innermost body of `program`, which has all its `let`s and `letrec`s.
    pub fn innermost_env(&mut self, program: ExprId) -> Env {
        let (mut exp, mut env) = (program, self.world().initial);
        while matches!(self.code[exp], Expr::Let { .. } | Expr::Letrec { .. }) {
            let body = self.aside(RULES, |rules| match rules.step(&Live::ValueOf(exp, env))? {
                Live::Pending(operation) => rules.complete((*operation).clone()),
                body => Ok(body),
            });
            let Ok(Live::ValueOf(body, inner)) = body else { break };
            (exp, env) = (body, inner);
        }
        env
    }
}

impl Known {
    pub fn source_of(&mut self, quote: &Quote) -> Option<ExprId> {
        let place = match quote {
            Quote::Exp(exp) => return Some(*exp),
            Quote::Written(place) => place,
            Quote::Instructions(_) | Quote::Tokens(..) | Quote::Elided => return None,
        };
        let QuotePattern::Exp(root) = *self.quotes.pattern(&mut self.rules, place.text()).1 else {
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
    pub fn find_scope(&mut self, written: &Term, from: Option<&Live>) -> Option<Name> {
        let (mut quotes, mut missing) = (Vec::new(), None);
        sources(written, &mut quotes);
        if quotes.is_empty() {
            return None;
        }
        let before = self.rules.made.clone();
        if let Some(from) = from {
            drop(self.rules.aside(RULES, |rules| rules.finish(from.clone())));
        }
        let made = std::mem::replace(&mut self.rules.made, before);
        let nearby = [
            self.stated,
            from.and_then(current_env),
            from.is_none().then_some(self.rules.world().initial),
        ];
        let exps: Vec<_> = quotes.into_iter().filter_map(|quote| self.source_of(quote)).collect();
        let free: Vec<_> = exps
            .iter()
            .flat_map(|&exp| uses(&self.rules.code, exp, &[]))
            .filter(|it| it.address.is_none())
            .collect();
        self.scope = self.rules.state.world.empty_env();
        for variable in free {
            let near =
                nearby.iter().flatten().find_map(|&env| self.rules.value_of(variable.exp, env));
            let home = made.get(&variable.name).filter(|_| near.is_none());
            let far = home.and_then(|&(_, home)| self.rules.value_of(variable.exp, home));
            match near.or(far.filter(|&value| self.rules.world().is_procedure(value))) {
                Some(value) => {
                    self.scope =
                        self.rules.state.world.extend(&[variable.name], &[value], self.scope)
                }
                None => missing = missing.or(Some(variable.name)),
            }
        }
        missing
    }

    pub fn shape(&mut self, exp: ExprId) -> SourceShape {
        let own: Vec<_> = parts(&self.rules.code, exp).outside;
        let own = own.into_iter().map(|part| Term::Quote(Quote::Exp(part))).collect();
        let may_be_value =
            matches!(self.rules.code[exp], Expr::Var(_) | Expr::Proc { .. } | Expr::Call { .. });
        let value = if may_be_value { self.rules.value_of(exp, self.scope) } else { None };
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
    pub fn is_substituted(&mut self, written: ExprId, own: ExprId, env: Env) -> Stepped<bool> {
        let mut substitution =
            Substitution { rules: &mut self.rules, scope: self.scope, assumed: Vec::new() };
        substitution.alike(
            Closure { exp: written, env: self.scope },
            Closure { exp: own, env },
            &mut Vec::new(),
        )
    }

    pub fn is_same_value(&mut self, written: Value, own: Value) -> Stepped<bool> {
        Substitution { rules: &mut self.rules, scope: self.scope, assumed: Vec::new() }
            .same_value(written, own)
    }
}

struct Substitution<'a> {
    rules: &'a mut Rules,
    /// The environment of the written source.
    scope: Env,
    /// The procedures that are being compared. A recursive one meets itself again.
    assumed: Vec<(Closure, Closure)>,
}

impl Substitution<'_> {
    fn same_value(&mut self, a: Value, b: Value) -> Stepped<bool> {
        let world = self.rules.world();
        let (Some(a), Some(b)) = (world.closure(a), world.closure(b)) else {
            return Ok(world.equal(a, b).0);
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
    fn alike(&mut self, written: Closure, own: Closure, bound: &mut Vec<Name>) -> Stepped<bool> {
        self.rules.spend(1)?;
        let code = &self.rules.code;
        let is_same_form = same_form(code, written.exp, own.exp);
        // A name that the student has kept means what it means in the program.
        let is_kept = written.env == self.scope || bound.contains(&code[own.exp].name());
        if !is_same_form || code[own.exp].is_variable() && !is_kept {
            return self.alike_in_value(written, own, bound);
        }
        let (theirs, ours, outer) = (parts(code, written.exp), parts(code, own.exp), bound.len());
        let declared = ours.binder.map(|vars| code[vars].names.clone()).unwrap_or_default();
        let mut is_alike =
            theirs.outside.len() == ours.outside.len() && theirs.inside.len() == ours.inside.len();
        for (theirs, ours, names) in
            [(theirs.outside, ours.outside, Vec::new()), (theirs.inside, ours.inside, declared)]
        {
            bound.extend(names);
            for (a, b) in theirs.into_iter().zip(ours) {
                is_alike = is_alike
                    && deeper(|| {
                        self.alike(Closure { exp: a, ..written }, Closure { exp: b, ..own }, bound)
                    })?;
            }
        }
        bound.truncate(outer);
        Ok(is_alike)
    }

    /// Only a variable, a constant or a procedure may stand for something else of the same value.
    fn alike_in_value(&mut self, written: Closure, own: Closure, bound: &[Name]) -> Stepped<bool> {
        let code = &self.rules.code;
        let is_open = |exp| {
            uses(code, exp, &[]).iter().any(|it| it.address.is_none() && bound.contains(&it.name))
        };
        if is_open(written.exp) || is_open(own.exp) {
            return Ok(false);
        }
        let is_replaced =
            code[own.exp].is_variable() || matches!(code[written.exp], Expr::Const(_));
        let Some(theirs) = self.rules.value_of(written.exp, written.env) else { return Ok(false) };
        if !is_replaced && !self.rules.world().is_procedure(theirs) {
            return Ok(false);
        }
        self.rules
            .value_of(own.exp, own.env)
            .map_or(Ok(false), |ours| self.same_value(theirs, ours))
    }
}
