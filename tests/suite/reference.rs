//! A plain recursive interpreter, for the machine to agree with. Every variable is a cell, which
//! makes no difference to a program without `set`.

use crate::generator::{Exp, Name};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passing {
    Value,
    Reference,
    Name,
    Need,
}

type Env = Vec<(Name, usize)>;

#[derive(Clone)]
enum Value<'a> {
    Number(i128),
    Bool(bool),
    List(Vec<Value<'a>>),
    Procedure(Vec<Name>, &'a Exp, Env),
    Thunk(&'a Exp, Env),
}

struct Interpreter<'a> {
    passing: Passing,
    store: Vec<Value<'a>>,
    calls: usize,
}

/// The number that `program` gives and the calls of `value-of` that it takes, unless it fails.
pub fn run(program: &Exp, passing: Passing) -> Option<(i128, usize)> {
    let mut interpreter = Interpreter {
        passing,
        store: [1, 5, 10].map(Value::Number).into(),
        calls: 0,
    };
    match interpreter.value_of(program, &vec![("i", 0), ("v", 1), ("x", 2)])? {
        Value::Number(number) => Some((number, interpreter.calls)),
        _ => None,
    }
}

fn cell(env: &Env, name: Name) -> Option<usize> {
    env.iter()
        .rfind(|binding| binding.0 == name)
        .map(|binding| binding.1)
}

impl<'a> Interpreter<'a> {
    fn newref(&mut self, value: Value<'a>) -> usize {
        self.store.push(value);
        self.store.len() - 1
    }

    fn value_of(&mut self, exp: &'a Exp, env: &Env) -> Option<Value<'a>> {
        self.calls += 1;
        Some(match exp {
            Exp::Const(n) => Value::Number((*n).into()),
            Exp::Var(name) => {
                let cell = cell(env, name)?;
                let Value::Thunk(exp, saved) = self.store[cell].clone() else {
                    return Some(self.store[cell].clone());
                };
                let value = self.value_of(exp, &saved)?;
                if self.passing == Passing::Need {
                    self.store[cell] = value.clone();
                }
                value
            }
            Exp::Operator(name, operands) => operate(
                name,
                operands
                    .iter()
                    .map(|operand| self.value_of(operand, env))
                    .collect::<Option<_>>()?,
            )?,
            Exp::If(parts) => match self.value_of(&parts[0], env)? {
                Value::Bool(holds) => self.value_of(&parts[if holds { 1 } else { 2 }], env)?,
                _ => return None,
            },
            Exp::Let(bindings, body) => {
                let mut inner = env.clone();
                for (name, init) in bindings {
                    let value = self.value_of(init, env)?;
                    inner.push((name, self.newref(value)));
                }
                self.value_of(body, &inner)?
            }
            Exp::Proc(names, body) => Value::Procedure(names.clone(), body, env.clone()),
            Exp::Call(parts) => {
                let Value::Procedure(names, body, mut saved) = self.value_of(&parts[0], env)?
                else {
                    return None;
                };
                for (name, operand) in names.into_iter().zip(&parts[1..]) {
                    saved.push((name, self.operand(operand, env)?));
                }
                self.value_of(body, &saved)?
            }
            Exp::Letrec(name, parameter, parts) => {
                let inner = [&env[..], &[(name, self.store.len())]].concat();
                self.newref(Value::Procedure(vec![parameter], &parts[0], inner.clone()));
                self.value_of(&parts[1], &inner)?
            }
            Exp::Begin(parts) => self
                .value_of(&parts[0], env)
                .and_then(|_| self.value_of(&parts[1], env))?,
            Exp::Set(name, value) => {
                self.store[cell(env, name)?] = self.value_of(value, env)?;
                Value::Number(27)
            }
        })
    }

    fn operand(&mut self, operand: &'a Exp, env: &Env) -> Option<usize> {
        let value = match (self.passing, operand) {
            (Passing::Reference | Passing::Name | Passing::Need, Exp::Var(name)) => {
                return cell(env, name);
            }
            (Passing::Value | Passing::Reference, _) => self.value_of(operand, env)?,
            _ => Value::Thunk(operand, env.clone()),
        };
        Some(self.newref(value))
    }
}

fn operate(name: Name, operands: Vec<Value<'_>>) -> Option<Value<'_>> {
    use Value::{Bool, List, Number};
    Some(match (name, &operands[..]) {
        ("-", [Number(a), Number(b)]) => Number(a - b),
        ("+", [Number(a), Number(b)]) => Number(a + b),
        ("/", [Number(a), Number(b)]) => Number(a.checked_div(*b)?),
        ("minus", [Number(a)]) => Number(-a),
        ("zero?", [Number(a)]) => Bool(*a == 0),
        ("less?", [Number(a), Number(b)]) => Bool(a < b),
        ("car", [List(items)]) => items.first()?.clone(),
        ("list", _) => List(operands),
        _ => return None,
    })
}
