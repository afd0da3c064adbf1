//! `:env`, `:env repr` and `:lookup`.

use std::collections::HashSet;

use crate::runtime::{Closure, Env, Value};
use crate::syntax::{Family, Language};
use crate::text::Name;
use crate::text::words::{clipped, count};
use crate::view::writer::{Slot, Syntax, Writer};
use crate::view::{Doc, Gap, Look, Role, Row, Shown, table};

/// The rows of a table or a walk, before the rest is counted.
const ROWS: usize = 200;

/// The bindings of `env` newest first, and then Scheme's top-level definitions.
fn visible<'a>(machine: &'a dyn Shown, env: Env) -> impl Iterator<Item = (Name, Value, Env)> + 'a {
    let world = machine.world();
    let local = world.frames(env).flat_map(|(home, frame)| {
        frame.bindings.into_iter().map(move |(name, value)| (name, value, home))
    });
    local.chain(world.definitions().map(|(name, value)| (name, value, world.initial)))
}

impl Writer<'_> {
    /// What a name denotes in the frame at the front of `home`, written in full.
    fn denoted(&mut self, denoted: Value, home: Env) {
        match denoted {
            Value::Unclosed(exp) => {
                self.wrapped("proc-val", |w| w.procedure(Closure { exp, env: home }))
            }
            Value::Loc(cell) if self.world.heap[cell].location().is_some() => {
                self.location(cell);
                self.doc.put(Role::Faint, ", holding ");
                self.value(self.world.peek(cell), Slot::Whole);
            }
            _ if matches!(self.syntax, Syntax::Java(_))
                && self.world.contents(denoted).handle().is_some() =>
            {
                self.java_object(self.world.contents(denoted));
            }
            _ => self.value(denoted, Slot::Whole),
        }
    }
}

pub fn in_notation(machine: &dyn Shown, look: &Look) -> Doc {
    Writer::of(machine, look).aside(|w| w.env(machine.env(None)))
}

pub fn environment(machine: &dyn Shown, look: &Look) -> Vec<Doc> {
    let (w, env) = (&mut Writer::of(machine, look), machine.env(None));
    let language = machine.world().semantics.language;
    if language == Language::Stack {
        let stack = w.aside(|w| {
            w.between("the stack is ", "", |w| machine.write_operation(w, 0, Slot::Operand, None))
        });
        return vec![stack];
    }
    let mut lines =
        Vec::from_iter((env != machine.world().initial).then(|| in_notation(machine, look)));
    lines.extend(w.preamble().into_iter().take(1));
    let (mut seen, mut rows, mut bindings) = (HashSet::new(), Vec::new(), visible(machine, env));
    for (address, (name, denoted, home)) in bindings.by_ref().take(ROWS).enumerate() {
        let is_shadowed = !seen.insert(name) && name != Name::ANONYMOUS;
        let name = Doc::of(
            if is_shadowed { Role::Faint } else { Role::Heading },
            &clipped(name.text(), 30),
        );
        let mut value = w.aside(|w| w.denoted(denoted, home));
        if is_shadowed {
            value.put(Role::Faint, "  shadowed");
        }
        let address =
            (language == Language::Nameless).then(|| Doc::of(Role::Number, &address.to_string()));
        rows.push(address.into_iter().chain([name, value]).collect());
    }
    match bindings.count() {
        0 if rows.is_empty() => rows.push(vec![Doc::of(Role::Faint, "no variables yet")]),
        0 => {}
        more => {
            rows.push(vec![Doc::of(Role::Faint, &format!("and {}", count(more, "older binding")))])
        }
    }
    lines.extend(table(&rows));
    lines
}

/// The environment as its representation holds it. Scheme's definitions join it as a frame.
pub fn representation(machine: &dyn Shown, look: &Look) -> Doc {
    let mut world = machine.world().clone();
    let mut env = machine.env(None);
    if world.semantics.language.family() == Family::Scheme {
        let mut frames: Vec<Vec<_>> =
            world.frames(env).map(|(_, frame)| frame.bindings.to_vec()).collect();
        frames.push(world.definitions().collect());
        env = frames.into_iter().rfold(world.initial, |env, bindings| {
            let (names, values): (Vec<_>, Vec<_>) = bindings.into_iter().unzip();
            world.extend(&names, &values, env)
        });
    }
    let w = Writer::new(&world, machine.syntax(), look);
    let show = |denoted| match (denoted, w.syntax) {
        (Value::Loc(cell), _) if world.heap[cell].location().is_some() => w.location_name(cell),
        (_, Syntax::Java(_)) => w.brief(world.contents(denoted)),
        _ => w.datum(world.contents(denoted), 200),
    };
    Doc::plain(&world.semantics.env_repr.show(&world.heap, env, &show))
}

/// `apply-env`, one frame to a row.
pub fn lookup(machine: &dyn Shown, name: Name, look: &Look) -> Vec<Row> {
    let (w, world) = (&mut Writer::of(machine, look), machine.world());
    let mut rows: Vec<Row> = Vec::new();
    let mut add = |term, rule: Option<&str>| {
        rows.push(Row {
            step: rows.len() as u64,
            equals: !rows.is_empty(),
            rule: rule.map(str::to_owned),
            term,
            ..Row::default()
        });
    };
    let (mut env, mut rule) = (machine.env(None), None);
    for passed in 0.. {
        if passed < ROWS {
            let call = |w: &mut Writer| {
                w.form("apply-env", |w| {
                    w.doc.gap(Gap::Fill);
                    w.env(env);
                    w.doc.gap(Gap::Fill);
                    w.doc.put(Role::Heading, name.text());
                });
            };
            add(w.aside(call), rule);
        }
        match world.frame(env) {
            Some(frame) if env != world.initial && frame.get(name).is_none() => {
                (env, rule) = (frame.parent, Some("not here"))
            }
            _ => break,
        }
    }
    match world.lookup(env, name) {
        Some((denoted, home)) => add(w.aside(|w| w.denoted(denoted, home)), Some("found")),
        None => add(Doc::of(Role::Error, &format!("no binding for {name}")), Some("not here")),
    }
    rows
}
