//! `:env`, `:env repr` and `:lookup`.

use std::collections::HashSet;

use crate::runtime::{Closure, Env, Value};
use crate::show::term::{Envs, Form, Scene, Syntax, Term, TermBuilder, TermOptions, ToTerm};
use crate::show::view::doc::{Doc, Role, table};
use crate::show::view::notation;
use crate::show::view::trace::Row;
use crate::support::words::{TOKEN_CHARS, clipped, count};
use crate::support::{Name, NameKind};
use crate::syntax::Family;

/// A listing shows this much of a datum.
const DATUM_BYTES: usize = 200;

/// The rows of a table or a walk, before the rest is counted.
const ROWS: usize = 200;

/// The top-level definitions that `envs short` lists beside local variables.
const FEW: usize = 4;

/// The bindings of `env` newest first, and then Scheme's top-level definitions.
fn visible(machine: &dyn ToTerm, env: Env) -> impl Iterator<Item = (Name, Value, Env)> + '_ {
    let world = machine.world();
    let local = world.frames(env).flat_map(|(home, frame)| {
        frame
            .bindings
            .into_iter()
            .map(move |(name, value)| (name, value, home))
    });
    let local = local.filter(|(name, ..)| name.kind() != NameKind::Temporary);
    local.chain(
        world
            .own_definitions()
            .map(|(name, value)| (name, value, world.initial)),
    )
}

/// What a name denotes in the frame at the front of `home`.
fn in_full(scene: Scene, denoted: Value, home: Env) -> Doc {
    let contents = scene.world.contents(denoted);
    let mut doc = Doc::default();
    match denoted {
        Value::Unclosed(exp) => {
            let procedure = TermBuilder::new(scene).procedure(Closure { exp, env: home });
            doc = notation::document(scene, &procedure.map_or(Term::Elided, Term::Value));
        }
        Value::Loc(cell) if scene.world.heap[cell].location().is_some() => {
            doc.text(&scene.location_name(cell));
            doc.put(Role::Faint, ", holding ");
            doc.append(&notation::value(scene, contents));
        }
        _ if scene.is_java() && contents.handle().is_some() => {
            notation::java_object(&mut doc, scene, contents);
        }
        _ => doc = notation::value(scene, denoted),
    }
    doc
}

pub fn in_notation(machine: &dyn ToTerm, options: &TermOptions) -> Doc {
    notation::env(machine.scene(options), machine.env(None))
}

/// How many bindings `:env` lists.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    Usual,
    /// `:env all`
    All,
}

/// `:env all` lists this many bindings at most.
const ALL_ROWS: usize = 100 * ROWS;

pub fn environment(machine: &dyn ToTerm, options: &TermOptions, extent: Extent) -> Vec<Doc> {
    let scene = machine.scene(options);
    let env = machine.env(None);
    let language = machine.world().semantics.language;
    if !language.has_variables() {
        let mut stack = Doc::plain("the stack is ");
        stack.append(&notation::stack(machine, options));
        return vec![stack];
    }
    let mut lines = Vec::new();
    if env != machine.world().initial {
        lines.push(in_notation(machine, options));
    }
    lines.extend(notation::preamble(scene).into_iter().take(1));
    // Inside a procedure of a long program, the definitions would push its own variables off the screen.
    let world = machine.world();
    let is_crowded = extent == Extent::Usual
        && options.envs == Envs::Short
        && env != world.initial
        && world.own_definitions().count() > FEW;
    let mut bindings =
        visible(machine, env).filter(|&(_, _, home)| !is_crowded || home != world.initial);
    let most = if extent == Extent::All {
        ALL_ROWS
    } else {
        ROWS
    };
    let mut rows = binding_rows(scene, bindings.by_ref().take(most), usize::MAX);
    match bindings.count() {
        0 if rows.is_empty() => rows.push(vec![Doc::of(Role::Faint, "no variables yet")]),
        0 => {}
        more => {
            rows.push(vec![Doc::of(
                Role::Faint,
                &format!("and {}", count(more, "older binding")),
            )]);
        }
    }
    lines.extend(table(&rows));
    if is_crowded {
        lines.push(Doc::prose(
            Role::Faint,
            "`:lookup NAME` shows a definition of the top level.",
        ));
    }
    lines
}

/// A row of a table for each binding, with a value cut to `width` columns.
fn binding_rows(
    scene: Scene,
    bindings: impl Iterator<Item = (Name, Value, Env)>,
    width: usize,
) -> Vec<Vec<Doc>> {
    let mut seen = HashSet::new();
    let mut rows = Vec::new();
    for (address, (name, denoted, home)) in bindings.enumerate() {
        let is_shadowed = !seen.insert(name) && name != Name::ANONYMOUS;
        let role = if is_shadowed {
            Role::Faint
        } else {
            Role::Heading
        };
        let mut value = in_full(scene, denoted, home);
        let room = width.saturating_sub(if is_shadowed { "  shadowed".len() } else { 0 });
        if value.width() > room {
            value = Doc::plain(&clipped(&value.text, room.saturating_sub("...".len())));
        }
        if is_shadowed {
            value.put(Role::Faint, "  shadowed");
        }
        let mut row = vec![Doc::of(role, &clipped(name.text(), TOKEN_CHARS)), value];
        if scene.world.semantics.language.uses_addresses() {
            row.insert(0, Doc::of(Role::Number, &address.to_string()));
        }
        rows.push(row);
    }
    rows
}

/// `:env` cut to `height` lines of `width` columns. Local bindings come first, one to a line, and
/// the procedures of Scheme's top level are only named.
pub fn environment_within(
    machine: &dyn ToTerm,
    options: &TermOptions,
    width: usize,
    height: usize,
) -> Vec<Doc> {
    /// The last lines say what is left out, and how to see it.
    const CLOSING_LINES: usize = 3;
    const LINES_FOR_PROCEDURES: usize = 3;
    const HINT_LINES: usize = 2;
    /// The columns of a row: for its name, its lexical address, and the gaps between these.
    const WIDEST_NAME: usize = 33;
    const ADDRESS: usize = 4;
    const GAPS: usize = 4;
    const WIDEST_PROCEDURE_NAME: usize = 30;
    let scene = machine.scene(options);
    let world = machine.world();
    let is_defined_procedure = |&(_, value, home): &(Name, Value, Env)| {
        home == world.initial && world.is_procedure(world.contents(value))
    };
    let (procedures, others): (Vec<_>, Vec<_>) = visible(machine, machine.env(None))
        .take(ALL_ROWS)
        .partition(is_defined_procedure);
    let reserved = CLOSING_LINES
        + if procedures.is_empty() {
            0
        } else {
            LINES_FOR_PROCEDURES
        };
    let most_listed = height.saturating_sub(reserved).max(1);
    let listed = &others[..others.len().min(most_listed)];
    let longest_name = listed
        .iter()
        .map(|(name, ..)| name.text().chars().count())
        .max()
        .unwrap_or(0);
    let address = if world.semantics.language.uses_addresses() {
        ADDRESS
    } else {
        0
    };
    let room = width.saturating_sub(longest_name.min(WIDEST_NAME) + address + GAPS);
    let mut lines = table(&binding_rows(scene, listed.iter().copied(), room));
    if others.len() > listed.len() {
        let more = count(others.len() - listed.len(), "older binding");
        lines.push(Doc::of(Role::Faint, &format!("  and {more}")));
    }
    if !procedures.is_empty() {
        let heading = format!("{} at the top level:", count(procedures.len(), "procedure"));
        lines.push(Doc::of(Role::Faint, &heading));
        let names = procedures
            .iter()
            .map(|(name, ..)| clipped(name.text(), WIDEST_PROCEDURE_NAME));
        lines.extend(filled(
            names,
            width,
            height.saturating_sub(lines.len() + HINT_LINES).max(1),
        ));
    }
    lines.push(Doc::prose(
        Role::Faint,
        "`:env all` shows every binding in full, and `:lookup NAME` shows one.",
    ));
    lines
}

/// `words` on at most `height` indented lines, with `...` for those that do not fit.
fn filled(words: impl Iterator<Item = String>, width: usize, height: usize) -> Vec<Doc> {
    let mut lines = Vec::new();
    let mut line = Doc::plain(" ");
    for word in words {
        let word = Doc::of(Role::Heading, &format!(" {word}"));
        if line.width() + word.width() + " ...".len() > width {
            if lines.len() + 1 == height {
                line.put(Role::Faint, " ...");
                break;
            }
            lines.push(std::mem::replace(&mut line, Doc::plain(" ")));
        }
        line.append(&word);
    }
    lines.push(line);
    lines
}

/// The environment as its representation holds it. Scheme's definitions join it as a frame.
pub fn representation(machine: &dyn ToTerm, options: &TermOptions) -> Doc {
    let mut world = machine.world().clone();
    let mut env = machine.env(None);
    if world.semantics.language.family() == Family::Scheme {
        let mut frames: Vec<Vec<_>> = world
            .frames(env)
            .map(|(_, frame)| frame.bindings.to_vec())
            .collect();
        frames.push(world.definitions().collect());
        env = frames.into_iter().rfold(world.initial, |env, bindings| {
            let (names, values): (Vec<_>, Vec<_>) = bindings.into_iter().unzip();
            world.extend(&names, &values, env)
        });
    }
    let scene = Scene {
        world: &world,
        ..machine.scene(options)
    };
    let show = |denoted| match (denoted, scene.syntax) {
        (Value::Loc(cell), _) if world.heap[cell].location().is_some() => scene.location_name(cell),
        (_, Syntax::Java(_)) => scene.brief(world.contents(denoted)),
        _ => scene.datum(world.contents(denoted), DATUM_BYTES),
    };
    Doc::plain(&world.semantics.env_repr.show(&world.heap, env, &show))
}

/// `apply-env`, one frame to a row.
pub fn lookup(machine: &dyn ToTerm, name: Name, options: &TermOptions) -> Vec<Row> {
    let scene = machine.scene(options);
    let world = machine.world();
    // In a module or a macro, a variable may be spelt like `name` without being it.
    let name = world
        .names(machine.env(None))
        .find(|own| own.plain() == name)
        .unwrap_or(name);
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
    let mut env = machine.env(None);
    let mut rule = None;
    for passed in 0.. {
        if passed < ROWS {
            let arguments = vec![TermBuilder::new(scene).env(env).into(), Term::Name(name)];
            add(
                notation::document(scene, &Form::new("apply-env", arguments, Vec::new()).into()),
                rule,
            );
        }
        match world.frame(env) {
            Some(frame) if env != world.initial && frame.get(name).is_none() => {
                env = frame.parent;
                rule = Some("not here");
            }
            _ => break,
        }
    }
    match world.lookup(env, name) {
        Some((denoted, home)) => add(in_full(scene, denoted, home), Some("found")),
        None => add(
            Doc::of(Role::Error, &format!("no binding for {name}")),
            Some("not here"),
        ),
    }
    rows
}
