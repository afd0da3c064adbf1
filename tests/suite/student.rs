//! A student who derives by hand, with no help from the machine: any operand first, lines left
//! out, and perhaps one mistake.

use std::rc::Rc;

use crate::generator::{Exp, Name};

#[derive(Clone, Debug)]
pub enum Val {
    Num(i128),
    Bool(bool),
    List(Vec<Val>),
    Proc(Vec<Name>, Exp, Env),
}

#[derive(Debug)]
pub enum Link {
    Initial,
    Frame(Vec<(Name, Val)>, Env),
    Recursive(Name, Name, Exp, Env),
}

pub type Env = Rc<Link>;

#[derive(Clone, Debug)]
pub enum Term {
    Val(Val),
    ValueOf(Exp, Env),
    Pending(Head, Vec<Term>),
}

#[derive(Clone, Debug)]
pub enum Head {
    Operator(Name),
    If(Box<[Exp; 2]>, Env),
    /// With the caller's environment.
    Apply(Env),
    Let(Vec<Name>, Exp, Env),
}

pub const MISTAKES: [&str; 9] = [
    "dynamic-scope",
    "wrong-closure",
    "old-binding",
    "lost-binding",
    "leaked-binding",
    "wrong-branch",
    "operand-order",
    "arithmetic",
    "miscopied",
];

/// Every binding, newest first.
fn bindings(env: &Env) -> Vec<(Name, Val)> {
    match &**env {
        Link::Initial => vec![("i", Val::Num(1)), ("v", Val::Num(5)), ("x", Val::Num(10))],
        Link::Frame(frame, rest) => [frame.clone(), bindings(rest)].concat(),
        Link::Recursive(name, parameter, body, rest) => {
            let procedure = Val::Proc(vec![parameter], body.clone(), env.clone());
            [vec![(*name, procedure)], bindings(rest)].concat()
        }
    }
}

fn values_of(name: Name, env: &Env) -> impl Iterator<Item = Val> {
    bindings(env)
        .into_iter()
        .filter(move |binding| binding.0 == name)
        .map(|binding| binding.1)
}

/// Whether a lookup could tell them apart, by a number or by failing.
fn differ(a: &Env, b: &Env) -> bool {
    let look = |name, env| values_of(name, env).next().map(|value| number(&value));
    [bindings(a), bindings(b)]
        .concat()
        .iter()
        .any(|&(name, _)| look(name, a) != look(name, b))
}

fn number(value: &Val) -> Option<i128> {
    if let Val::Num(n) = value {
        Some(*n)
    } else {
        None
    }
}

fn parent(env: &Env) -> Option<Env> {
    match &**env {
        Link::Initial => None,
        Link::Frame(.., rest) | Link::Recursive(.., rest) => Some(rest.clone()),
    }
}

fn extend(names: &[Name], values: &[Val], env: &Env) -> Env {
    Rc::new(Link::Frame(
        names.iter().copied().zip(values.to_vec()).collect(),
        env.clone(),
    ))
}

fn expand(exp: &Exp, env: &Env) -> Option<Term> {
    let parts = |exps: &[Exp]| {
        exps.iter()
            .map(|e| Term::ValueOf(e.clone(), env.clone()))
            .collect()
    };
    Some(match exp {
        &Exp::Const(n) => Term::Val(Val::Num(n.into())),
        Exp::Var(name) => Term::Val(values_of(name, env).next()?),
        Exp::Operator(name, operands) => Term::Pending(Head::Operator(name), parts(operands)),
        Exp::If(all) => {
            let arms = Box::new([all[1].clone(), all[2].clone()]);
            Term::Pending(Head::If(arms, env.clone()), parts(&all[..1]))
        }
        Exp::Let(all, body) => {
            let (names, inits): (_, Vec<_>) = all.iter().cloned().unzip();
            Term::Pending(
                Head::Let(names, (**body).clone(), env.clone()),
                parts(&inits),
            )
        }
        Exp::Proc(names, body) => {
            Term::Val(Val::Proc(names.clone(), (**body).clone(), env.clone()))
        }
        Exp::Call(all) => Term::Pending(Head::Apply(env.clone()), parts(all)),
        Exp::Letrec(name, parameter, all) => {
            let env = Rc::new(Link::Recursive(
                name,
                parameter,
                all[0].clone(),
                env.clone(),
            ));
            Term::ValueOf(all[1].clone(), env)
        }
        Exp::Begin(_) | Exp::Set(..) => return None,
    })
}

fn reduce(head: &Head, values: &[Val]) -> Option<Term> {
    Some(match (head, values) {
        (Head::Operator(name), _) => Term::Val(match (*name, values) {
            ("-", [Val::Num(a), Val::Num(b)]) => Val::Num(a - b),
            ("+", [Val::Num(a), Val::Num(b)]) => Val::Num(a + b),
            ("/", [Val::Num(a), Val::Num(b)]) => Val::Num(a.checked_div(*b)?),
            ("less?", [Val::Num(a), Val::Num(b)]) => Val::Bool(a < b),
            ("zero?", [Val::Num(a)]) => Val::Bool(*a == 0),
            ("minus", [Val::Num(a)]) => Val::Num(-a),
            ("car", [Val::List(items)]) => items[0].clone(),
            ("list", _) => Val::List(values.to_vec()),
            _ => return None,
        }),
        (Head::If(arms, env), &[Val::Bool(truth)]) => {
            Term::ValueOf(arms[usize::from(!truth)].clone(), env.clone())
        }
        (Head::Apply(_), [Val::Proc(names, body, saved), rest @ ..])
            if names.len() == rest.len() =>
        {
            Term::ValueOf(body.clone(), extend(names, rest, saved))
        }
        (Head::Let(names, body, env), _) => Term::ValueOf(body.clone(), extend(names, values, env)),
        _ => return None,
    })
}

fn values(parts: &[Term]) -> Option<Vec<Val>> {
    let value = |part: &Term| {
        if let Term::Val(value) = part {
            Some(value.clone())
        } else {
            None
        }
    };
    parts.iter().map(value).collect()
}

fn rightly(redex: &Term) -> Option<Term> {
    match redex {
        Term::Val(_) => None,
        Term::ValueOf(exp, env) => expand(exp, env),
        Term::Pending(head, parts) => reduce(head, &values(parts)?),
    }
}

/// What `mistake` makes of `redex`, if it can be made here and would show.
fn wrongly(mistake: &str, redex: &Term, right: &Term) -> Option<Term> {
    let wrong = match (mistake, redex, right) {
        ("dynamic-scope", Term::Pending(Head::Apply(caller), parts), Term::ValueOf(body, _)) => {
            let [Val::Proc(names, ..), rest @ ..] = &values(parts)?[..] else {
                return None;
            };
            Term::ValueOf(body.clone(), extend(names, rest, caller))
        }
        ("wrong-closure", Term::ValueOf(Exp::Proc(names, body), env), _) => {
            Term::Val(Val::Proc(names.clone(), (**body).clone(), parent(env)?))
        }
        ("old-binding", Term::ValueOf(Exp::Var(name), env), _) => {
            Term::Val(values_of(name, env).nth(1)?)
        }
        ("lost-binding", Term::Pending(Head::Let(_, body, env), _), _) => {
            Term::ValueOf(body.clone(), env.clone())
        }
        ("leaked-binding", Term::ValueOf(Exp::Let(all, _), env), Term::Pending(head, parts)) => {
            let (name, init) = all.first()?;
            let inner = &mut parts.clone();
            let leaked = extend(&[name], &[Val::Num(77)], env);
            inner[0] = Term::ValueOf(init.clone(), leaked);
            return Some(Term::Pending(head.clone(), inner.clone()));
        }
        ("wrong-branch", Term::Pending(head @ Head::If(..), parts), _) => {
            let [Val::Bool(truth)] = values(parts)?[..] else {
                return None;
            };
            reduce(head, &[Val::Bool(!truth)])?
        }
        ("operand-order", Term::Pending(head @ Head::Operator("-"), parts), _) => {
            reduce(head, &values(parts)?.into_iter().rev().collect::<Vec<_>>())?
        }
        ("arithmetic", Term::Pending(Head::Operator("-" | "+"), _), Term::Val(Val::Num(n))) => {
            Term::Val(Val::Num(n + 11))
        }
        ("miscopied", Term::ValueOf(Exp::Operator(name @ "-", operands), env), _) => {
            let Exp::Const(n @ 0..10) = operands[1] else {
                return None;
            };
            expand(
                &Exp::Operator(name, vec![operands[0].clone(), Exp::Const(n + 40)]),
                env,
            )?
        }
        _ => return None,
    };
    let shows = match (&wrong, right) {
        (Term::ValueOf(a, e), Term::ValueOf(b, f)) => {
            !b.to_string().contains(&a.to_string()) || differ(e, f)
        }
        (Term::Val(Val::Proc(.., e)), Term::Val(Val::Proc(.., f))) => differ(e, f),
        (Term::Val(a), Term::Val(b)) => number(a) != number(b),
        _ => true,
    };
    shows.then_some(wrong)
}

pub struct Student {
    choices: std::iter::Cycle<std::vec::IntoIter<u8>>,
    /// The mistake that is still to be made.
    mistake: Option<&'static str>,
}

/// The terms that are written, and the position of the wrong one.
pub struct Derivation {
    pub terms: Vec<Term>,
    pub wrong: Option<usize>,
}

impl Student {
    pub fn new(choices: Vec<u8>, mistake: Option<&'static str>) -> Student {
        Student {
            choices: choices.into_iter().cycle(),
            mistake,
        }
    }

    fn below(&mut self, count: usize) -> usize {
        usize::from(self.choices.next().unwrap_or(0)) % count
    }

    fn step(&mut self, term: &Term) -> Option<Term> {
        if let Term::Pending(head, parts) = term
            && values(parts).is_none()
        {
            let is_open = |&at: &usize| !matches!(parts[at], Term::Val(_));
            let open: Vec<_> = (0..parts.len()).filter(is_open).collect();
            let at = open[self.below(open.len())];
            let mut parts = parts.clone();
            parts[at] = self.step(&parts[at])?;
            return Some(Term::Pending(head.clone(), parts));
        }
        let right = rightly(term)?;
        let wrong = self
            .mistake
            .and_then(|mistake| wrongly(mistake, term, &right));
        self.mistake = self.mistake.filter(|_| wrong.is_none());
        wrong.or(Some(right))
    }

    /// Goes on until the term is a value, or is stuck, or the page is full.
    pub fn derive(&mut self, program: &Exp) -> Derivation {
        let mut term = Term::ValueOf(program.clone(), Rc::new(Link::Initial));
        let mut terms = vec![term.clone()];
        let mut wrong = None;
        let pace = 1 + self.below(4);
        while terms.len() < 60 {
            let was_to_come = self.mistake.is_some();
            let Some(next) = self.step(&term) else { break };
            term = next;
            let is_wrong = was_to_come && self.mistake.is_none();
            wrong = wrong.or(is_wrong.then_some(terms.len()));
            if is_wrong || self.below(pace) == 0 || matches!(term, Term::Val(_)) {
                terms.push(term.clone());
            }
        }
        Derivation { terms, wrong }
    }
}
