//! Procedures, in the PROC lecture's two representations.

use std::rc::Rc;

use super::{Closure, Env, Native, Object, ProcRepr, Scope, Semantics, Value, World};
use crate::syntax::tree::{Binder, Code, ExprId};

/// The arguments of a call, and the environment in which it is made.
pub type Call<'a> = (&'a mut [Value], Env);

type Apply = dyn Fn(&mut World, &Code, Call) -> Closure;

/// The procedural representation of a procedure: a Rust closure for each observer.
struct ProcedureObservers {
    apply: Box<Apply>,
    describe: Box<dyn Fn() -> Closure>,
}

impl Native for ProcedureObservers {
    fn holds(&self) -> Vec<Value> {
        vec![(self.describe)().env.value()]
    }
}

impl ProcRepr {
    pub fn procedure(self, closure: Closure) -> Object {
        match self {
            ProcRepr::Data => Object::Closure(closure),
            ProcRepr::Procedural => procedural(closure),
        }
    }
}

// (procedure var body env) = (lambda (val) (value-of body (extend-env var val env)))
#[inline(never)]
fn procedural(closure: Closure) -> Object {
    Object::Native(Rc::new(ProcedureObservers {
        apply: Box::new(move |world, code, call| world.enter(code, closure, call)),
        describe: Box::new(move || closure),
    }))
}

impl World {
    #[inline(always)]
    pub fn procedure(&mut self, exp: ExprId, env: Env) -> Value {
        Value::Object(match self.semantics.proc_repr {
            ProcRepr::Data => self
                .heap
                .add_small(|| Object::Closure(Closure { exp, env })),
            ProcRepr::Procedural => self.heap.add(procedural(Closure { exp, env })),
        })
    }

    #[inline]
    pub fn thunk(&mut self, exp: ExprId, env: Env) -> Value {
        Value::Thunk(
            self.heap
                .add_small(|| Object::Closure(Closure { exp, env })),
        )
    }

    /// The operand and its environment, if `value` is a thunk.
    pub fn thunk_of(&self, value: Value) -> Option<Closure> {
        let Value::Thunk(thunk) = value else {
            return None;
        };
        self.closure(Value::Object(thunk))
    }

    /// The `proc` expression and saved environment of `value`, if it is a user's procedure.
    #[inline(always)]
    pub fn closure(&self, value: Value) -> Option<Closure> {
        match self.heap.object(value)? {
            &Object::Closure(Closure { exp, env }) => Some(Closure { exp, env }),
            Object::Native(_) => Some((self.heap.native::<ProcedureObservers>(value)?.describe)()),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn is_procedure(&self, value: Value) -> bool {
        matches!(value, Value::Primitive(_)) || self.closure(value).is_some()
    }

    /// The body to evaluate and its environment. There is one argument for each parameter.
    #[inline(always)]
    pub fn apply_procedure(
        &mut self,
        code: &Code,
        procedure: Value,
        closure: Closure,
        call: Call,
    ) -> Closure {
        match self.semantics.proc_repr {
            ProcRepr::Data => self.enter(code, closure, call),
            ProcRepr::Procedural => self.call_host(code, procedure, call).unwrap_or(closure),
        }
    }

    // (apply-procedure proc val) = (proc val)
    #[inline(never)]
    fn call_host(&mut self, code: &Code, procedure: Value, call: Call) -> Option<Closure> {
        let Object::Native(native) = self.heap.object(procedure)?.clone() else {
            return None;
        };
        let procedure: &ProcedureObservers = (&*native as &dyn std::any::Any).downcast_ref()?;
        Some((procedure.apply)(self, code, call))
    }

    // (apply-procedure (procedure var body ρ) val) = (value-of body [var=val]ρ)
    #[inline(always)]
    fn enter(&mut self, code: &Code, closure: Closure, (arguments, caller): Call) -> Closure {
        let Some((vars, body)) = code.procedure(closure.exp) else {
            return closure;
        };
        let env = match self.semantics.scope {
            Scope::Dynamic if !code.is_hidden(closure.exp) => caller,
            _ => closure.env,
        };
        Closure {
            exp: body,
            env: self.bind(code, vars, arguments, env),
        }
    }

    /// Extends `env` with `vars`, giving a cell to each that needs one and was not passed one.
    #[inline(always)]
    pub fn bind(&mut self, code: &Code, vars: &Binder, values: &mut [Value], env: Env) -> Env {
        let Semantics {
            language, scope, ..
        } = self.semantics;
        if language.variables_are_cells() || scope == Scope::Dynamic || !vars.assigned.is_empty() {
            self.give_cells(code, vars, values);
        }
        self.extend(&vars.names, values, env)
    }

    #[inline(never)]
    fn give_cells(&mut self, code: &Code, vars: &Binder, values: &mut [Value]) {
        for (position, value) in values.iter_mut().enumerate() {
            let needs_cell = self.semantics.language.variables_are_cells()
                || self.is_assigned(code, vars, position);
            if needs_cell && !matches!(value, Value::Loc(_)) {
                *value = Value::Loc(self.newref(*value));
            }
        }
    }

    /// Whether some `set!` of Scheme can reach the variable at `position`.
    pub fn is_assigned(&self, code: &Code, vars: &Binder, position: usize) -> bool {
        match self.semantics.scope {
            Scope::Lexical => vars.assigned.binary_search(&position).is_ok(),
            Scope::Dynamic => code.assigned_names.contains(&vars.names[position]),
        }
    }
}
