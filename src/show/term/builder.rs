//! Values and environments as terms. It takes a bounded part of anything large, since a trace
//! makes a whole term at every step.

use std::collections::HashMap;
use std::rc::Rc;

use super::recent::Recent;
use super::scene::{Scene, Syntax};
use super::tree::{
    Age, Base, Binding, Contents, Environment, Evaluation, Expval, Form, Formals, FrameTerm, Mark,
    Procedure, Quote, Recursive, Term, Verb,
};
use crate::runtime::{Closure, Env, Object, Value, env};
use crate::support::Name;
use crate::support::limit::deeper;
use crate::support::number::Number;
use crate::syntax::Family;
use crate::syntax::tree::{Binder, ExprId};

/// A term cuts a datum short after this many bytes, and a procedure's parameters after this many.
const DATUM_BYTES: usize = 200;

const MOST_PARAMETERS: usize = 100;

/// An environment is searched this far for ρ, since that is done at every step.
const FRAMES_SEARCHED: usize = 1_000;

/// The frames of an environment before the rest become `...`.
const FRAMES: usize = 24;
/// How many operands are shown on each side of the one being evaluated.
const REACH: usize = 16;
/// The most bindings that one term may hold.
const BINDINGS: usize = 4 << 20;

/// The names given to environments so far.
#[derive(Default)]
pub struct EnvNames {
    pub numbers: HashMap<Env, u64>,
    last: u64,
}

/// `ρ3 = [x=[1]]ρ2`
pub struct Definition {
    pub number: u64,
    pub env: Environment,
}

/// What the last step made, for highlighting: new environments, or else the newest operand.
#[derive(Clone, Copy, Default)]
pub struct Novelty<'a> {
    pub fresh: &'a [Env],
    pub delivered: bool,
}

pub struct TermBuilder<'a> {
    pub scene: Scene<'a>,
    pub novelty: Novelty<'a>,
    /// Present under `envs named`, with the definitions that the term needs before it.
    pub names: Option<&'a mut EnvNames>,
    pub definitions: Vec<Definition>,
    /// Under `envs short`, the frames whose procedures have not been written out in full yet.
    pub unsaid: Option<Vec<Env>>,
    pub recent: Option<&'a mut Recent>,
    /// How many frames have been highlighted or written in full. A term with any is not cached.
    novelties: usize,
    /// Whether a procedure's saved environment is being built.
    saved: bool,
    bindings: usize,
}

/// The positions of a row of `count` that lie within `reach` of `at`, and `None` for each run of
/// the others.
pub fn near(count: usize, at: usize, reach: usize) -> impl Iterator<Item = Option<usize>> {
    let shown = at.saturating_sub(reach)..count.min(at + reach);
    (shown.start.saturating_sub(1)..count.min(shown.end + 1))
        .map(move |position| shown.contains(&position).then_some(position))
}

impl<'a> TermBuilder<'a> {
    pub fn new(scene: Scene<'a>) -> TermBuilder<'a> {
        let novelty = Novelty::default();
        let definitions = Vec::new();
        TermBuilder {
            scene,
            novelty,
            names: None,
            unsaid: None,
            recent: None,
            novelties: 0,
            definitions,
            saved: false,
            bindings: 0,
        }
    }

    /// A row of `count` terms; of a long one, those near `at`.
    pub fn row(
        &mut self,
        count: usize,
        at: usize,
        mut term: impl FnMut(&mut Self, usize) -> Term,
    ) -> Vec<Term> {
        let positions = near(count, at, self.scene.options.most(REACH));
        positions
            .map(|position| position.map_or(Term::Elided, |at| term(self, at)))
            .collect()
    }

    pub fn values(&mut self, values: &[Value], at: usize) -> Vec<Term> {
        self.row(values.len(), at, |builder, position| {
            builder.value(values[position])
        })
    }

    pub fn value(&mut self, value: Value) -> Term {
        let scene = self.scene;
        let world = self.scene.world;
        let location = |cell| world.heap[cell].location();
        if let Some(procedure) = world
            .closure(value)
            .and_then(|closure| self.procedure(closure))
        {
            return procedure.into();
        }
        if let Some(bindings) = world.heap.module(value) {
            return self.module(&bindings.collect::<Vec<_>>());
        }
        Term::Value(match (value, world.heap.object(value)) {
            (Value::Int(int), _) => Expval::Number(Number::Word(int.into())),
            (Value::True | Value::False, _) => Expval::Bool(value == Value::True),
            (Value::Loc(cell), _) if location(cell).is_none() => {
                return self.value(world.peek(cell));
            }
            (Value::Loc(cell), _) => Expval::Location(location(cell)),
            (Value::Unassigned, _) => Expval::Unassigned,
            (Value::Void, _) if scene.is_java() || world.semantics.language.has_statements() => {
                Expval::Opaque("done".into())
            }
            _ if scene.is_java() => Expval::Opaque(scene.brief(value)),
            (Value::Primitive(primitive), _) => Expval::Primitive(primitive),
            (Value::Ref(cell), _) => Expval::Reference(location(cell)),
            (_, Some(&Object::MutPair(left, right))) => {
                Expval::MutPair(location(left), location(right))
            }
            (_, Some(Object::Cells(cells))) => {
                Expval::Opaque(format!("(array-val{})", scene.run(cells)))
            }
            (_, Some(&Object::Mutex { closed, .. })) => {
                Expval::Opaque(format!("(mutex-val {})", scene.location_name(closed)))
            }
            (Value::Class(_), _) => Expval::Opaque(scene.brief(value)),
            (_, Some(Object::Fields { class, fields })) => Expval::Opaque(format!(
                "(an-object {}{})",
                scene.class_name(*class),
                scene.run(fields)
            )),
            (_, Some(Object::Continuation(_))) => Expval::Opaque("(cont-val ...)".into()),
            _ if let Some(Closure { exp, env }) = world.thunk_of(value) => {
                Expval::Thunk(self.closed(None, exp, env))
            }
            (Value::Symbol(_) | Value::Nil, _) | (_, Some(Object::Pair(..))) => {
                Expval::Datum(scene.datum(value, scene.options.most(DATUM_BYTES)))
            }
            (_, Some(Object::Number(number))) => Expval::Number(number.clone()),
            (_, Some(Object::Record { .. } | Object::SmallRecord { .. } | Object::Vector(_))) => {
                Expval::Record(scene.datum(value, scene.options.most(DATUM_BYTES)))
            }
            _ => Expval::Atom(scene.datum(value, scene.options.most(DATUM_BYTES))),
        })
    }

    /// `(simple-module [x=[1],f=...])`. Its procedures were written out when they were bound.
    fn module(&mut self, bindings: &[(Name, Value)]) -> Term {
        let contents = self.bindings(bindings.len(), 0, |builder, position| {
            let (name, value) = bindings[position];
            (
                name,
                if builder.scene.world.is_procedure(value) {
                    Term::Elided
                } else {
                    builder.value(value)
                },
            )
        });
        let env = Environment {
            frames: vec![FrameTerm {
                contents,
                age: Age::Old,
            }],
            base: Base::Empty,
        };
        Form::new("simple-module", vec![env.into()], Vec::new()).into()
    }

    /// The term of an operand that has its value. The last one may be highlighted as new.
    pub fn operand(&mut self, value: Value, is_last: bool) -> Term {
        let term = self.value(value);
        if is_last && self.novelty.delivered {
            term.marked(Mark::New)
        } else {
            term
        }
    }

    /// `(procedure z <<body>> ρ)`
    pub fn procedure(&mut self, closure: Closure) -> Option<Expval> {
        let Syntax::Code(code) = self.scene.syntax else {
            return None;
        };
        if code.is_hidden(closure.exp) {
            let name = code
                .procedure_names
                .get(&closure.exp)
                .map_or("...", |name| name.text());
            return Some(Expval::Library(name));
        }
        let (vars, body) = code.procedure(closure.exp)?;
        Some(Expval::Procedure(self.closed(
            self.formals(vars),
            body,
            closure.env,
        )))
    }

    fn closed(&mut self, formals: Option<Formals>, body: ExprId, env: Env) -> Box<Procedure> {
        let outer = std::mem::replace(&mut self.saved, true);
        let env = self.env(env);
        self.saved = outer;
        Box::new(Procedure {
            formals,
            body: Quote::Exp(body),
            env,
        })
    }

    pub fn formals(&self, vars: &Binder) -> Option<Formals> {
        let names = vars
            .names
            .iter()
            .take(self.scene.options.most(MOST_PARAMETERS))
            .copied();
        (!vars.nameless).then(|| Formals {
            names: names.collect(),
            rest: vars.rest,
        })
    }

    /// `(value-of <<exp>> ρ)`
    pub fn evaluation(&mut self, verb: Verb, exp: ExprId, env: Env) -> Evaluation {
        let is_statement =
            matches!(self.scene.syntax, Syntax::Code(code) if code.is_statement(exp));
        let verb = if is_statement { Verb::ResultOf } else { verb };
        Evaluation::new(verb, Quote::Exp(exp), self.env(env))
    }

    /// The same, for a part that has not been started yet.
    pub fn later(&mut self, exp: ExprId, env: Env) -> Term {
        let key = Closure { exp, env };
        let novelties = self.novelties;
        if let Some(known) = self.recent.as_ref().and_then(|recent| recent.get(key)) {
            return Term::Later(known);
        }
        let evaluation = Rc::new(self.evaluation(Verb::ValueOf, exp, env));
        // A term with something new in it is shown differently the next time.
        if self.novelties == novelties
            && let Some(recent) = &mut self.recent
        {
            recent.put(key, &evaluation);
        }
        Term::Later(evaluation)
    }

    pub fn env(&mut self, mut env: Env) -> Environment {
        let world = self.scene.world;
        let most = self.scene.options.most(FRAMES);
        if self.names.is_some() {
            if self.novelty.fresh.contains(&env) {
                self.novelties += 1;
            }
            return self.named(env, most).into();
        }
        let mut frames = Vec::new();
        while env != world.initial
            && let Some(frame) = world.frame(env)
        {
            if frames.len() == most || self.bindings > BINDINGS {
                frames.push(FrameTerm {
                    contents: Contents::Elided,
                    age: Age::Old,
                });
                self.novelties += usize::from(frames.len() <= most);
                return Environment {
                    frames,
                    base: self.root(env),
                };
            }
            if !frame.is_temporary() {
                frames.push(self.frame(env, &frame));
            }
            env = frame.parent;
        }
        Environment {
            frames,
            base: self.root(env),
        }
    }

    /// What `env` ends in. A method's environment does not extend ρ.
    fn root(&self, env: Env) -> Base {
        let world = self.scene.world;
        if env == world.initial {
            return Base::Initial;
        }
        let reaches_initial = match world.semantics.language {
            language if language.has_classes() => world
                .frames(env)
                .take(FRAMES_SEARCHED)
                .any(|(older, _)| older == world.initial),
            language => language.family() != Family::Book || world.frame(env).is_some(),
        };
        if reaches_initial {
            Base::Initial
        } else {
            Base::Empty
        }
    }

    /// The frame at the front of `env`.
    pub fn frame(&mut self, env: Env, frame: &env::EnvFrame) -> FrameTerm {
        // Whether an earlier term has shown this frame. This term shows it, if none has.
        let mut is_said = false;
        if let Some(unsaid) = &mut self.unsaid {
            match unsaid.iter().position(|&new| new == env) {
                Some(at) => _ = unsaid.swap_remove(at),
                None => is_said = true,
            }
        }
        let contents = if frame.is_recursive() && !is_said {
            self.recursive(frame)
        } else {
            self.bound(frame, is_said || self.saved)
        };
        let is_new = self.novelty.fresh.contains(&env);
        let is_said_now = self.unsaid.is_some() && !is_said;
        if is_new || is_said_now {
            self.novelties += 1;
        }
        FrameTerm {
            contents,
            age: if is_new { Age::New } else { Age::Old },
        }
    }

    fn bound(&mut self, frame: &env::EnvFrame, elides_procedures: bool) -> Contents {
        self.bindings(frame.bindings.len(), 0, |builder, position| {
            let (name, denoted) = frame.bindings[position];
            let shown = match denoted {
                Value::Loc(cell) if builder.scene.world.heap[cell].location().is_some() => denoted,
                _ => builder.scene.world.contents(denoted),
            };
            let is_elided = matches!(shown, Value::Unclosed(_))
                || (elides_procedures && builder.scene.world.closure(shown).is_some());
            (
                name,
                if is_elided {
                    Term::Elided
                } else {
                    builder.value(shown)
                },
            )
        })
    }

    /// A frame of `count` bindings, of which the one `at` matters most.
    pub fn bindings(
        &mut self,
        count: usize,
        at: usize,
        mut binding: impl FnMut(&mut Self, usize) -> (Name, Term),
    ) -> Contents {
        let is_named = !self.scene.world.semantics.language.uses_addresses();
        let mut bindings = Vec::with_capacity(count.min(REACH));
        for position in near(count, at, self.scene.options.most(REACH)) {
            bindings.push(match position.map(|position| binding(self, position)) {
                Some((name, value)) => Binding {
                    name: is_named.then_some(name),
                    value,
                },
                None => Binding {
                    name: None,
                    value: Term::Elided,
                },
            });
        }
        self.bindings += bindings.len();
        Contents::Bindings(bindings)
    }

    fn recursive(&mut self, frame: &env::EnvFrame) -> Contents {
        let signature = |(name, value)| {
            let (Syntax::Code(code), Value::Unclosed(exp)) = (self.scene.syntax, value) else {
                return None;
            };
            Some((name, self.formals(code.procedure(exp)?.0)?))
        };
        let procedure = |at: usize| Recursive {
            signature: signature(frame.bindings[at]),
            body: Quote::Elided,
        };
        let positions = near(frame.bindings.len(), 0, self.scene.options.most(REACH));
        let procedures: Vec<_> = positions.map(|position| position.map(procedure)).collect();
        self.bindings += procedures.len();
        Contents::Recursive(procedures)
    }

    /// The name of `env`, which is defined first if it has none, with up to `most` of its parents.
    fn named(&mut self, env: Env, most: usize) -> Base {
        let world = self.scene.world;
        let is_new = self.novelty.fresh.contains(&env);
        let known = |builder: &Self| {
            let number = *builder.names.as_ref()?.numbers.get(&env)?;
            Some(Base::Numbered(number, is_new))
        };
        if let Some(name) = known(self) {
            return name;
        }
        if env == world.initial {
            return self.root(env);
        }
        let Some(frame) = world.frame(env) else {
            return self.root(env);
        };
        if frame.is_temporary() {
            return deeper(|| self.named(frame.parent, most));
        }
        // The parent is named first, so that numbers rise as environments grow.
        let base = if most == 0 && frame.parent != world.initial {
            Base::Elided
        } else {
            deeper(|| self.named(frame.parent, most.saturating_sub(1)))
        };
        // A procedure in the parent may have saved `env`, and so have had it named.
        if let Some(name) = known(self) {
            return name;
        }
        let Some(names) = &mut self.names else {
            return Base::Elided;
        };
        names.last += 1;
        let number = names.last;
        names.numbers.insert(env, number);
        let outer = std::mem::replace(&mut self.saved, false);
        let mut front = deeper(|| self.frame(env, &frame));
        if base == Base::Elided && frame.is_recursive() {
            front.contents = self.bound(&frame, false);
        }
        self.saved = outer;
        self.definitions.push(Definition {
            number,
            env: Environment {
                frames: vec![front],
                base,
            },
        });
        Base::Numbered(number, is_new)
    }
}
