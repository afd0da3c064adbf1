//! `:store`: the cells, with the variables that lead to each.

use std::collections::{HashMap, HashSet};

use crate::runtime::{Env, Handle, Object, Value};
use crate::show::term::{Scene, TermOptions, ToTerm};
use crate::show::view::doc::{Doc, Gap, Role, table};
use crate::show::view::notation;
use crate::support::words::{count, listed};
use crate::support::{Limit, Name};

const ROWS: usize = 200;

pub fn store(machine: &dyn ToTerm, options: &TermOptions) -> Result<Vec<Doc>, Limit> {
    let scene = machine.scene(options);
    let world = machine.world();
    let reachable = world.reachable(machine.roots())?;
    let is_listed =
        |&(cell, object): &(Handle, &Object)| reachable.has(cell) || world.is_early(object);
    let objects = world.heap.iter().filter(is_listed);
    let mut cells: Vec<_> =
        objects.filter_map(|(cell, held)| Some((held.location()?, cell))).collect();
    if cells.is_empty() {
        return Ok(vec![Doc::plain("the store is empty")]);
    }
    cells.sort_unstable_by_key(|cell| cell.0);

    let pending = (0..machine.depth()).rev().map(|level| machine.env(Some(level)));
    let live = world.heap.iter().filter(|(handle, _)| reachable.has(*handle));
    let saved = live
        .filter_map(|(handle, _)| world.closure(Value::Object(handle)))
        .map(|closure| closure.env);
    let names =
        names(scene, [machine.env(None), world.prompt].into_iter().chain(pending).chain(saved));

    let row = |&(_, cell): &(u64, Handle)| {
        let (place, mut contents) = match world.heap[cell] {
            Object::Cell { value, .. } => {
                (scene.location_name(cell), notation::value(scene, value))
            }
            _ => (
                scene.brief(Value::Object(cell)),
                Doc::prose(Role::Plain, &scene.contents(Value::Object(cell), options.most(40))),
            ),
        };
        let names = names.get(&cell).map_or(&[][..], Vec::as_slice);
        let remark = match names {
            [] if !reachable.has(cell) => "unreachable".into(),
            [] => String::new(),
            [only] => only.clone(),
            _ => format!("aliases: {}", listed(names, "and")),
        };
        if !remark.is_empty() {
            contents.pad_to(12);
            contents.text(" ");
            contents.gap(Gap::Fill);
            contents.put(if names.len() > 1 { Role::Heading } else { Role::Faint }, &remark);
        }
        let mut wrapped = Doc::default();
        wrapped.open(0);
        wrapped.append(&contents);
        wrapped.close();
        vec![Doc::of(Role::Heading, &place), wrapped]
    };
    let mut rows: Vec<_> = cells.iter().take(options.most(ROWS)).map(row).collect();
    if cells.len() > rows.len() {
        rows.push(vec![Doc::of(
            Role::Faint,
            &format!("and {}", count(cells.len() - rows.len(), "later cell")),
        )]);
    }
    Ok(table(&rows))
}

/// For each cell, the first few variables of `envs` that denote it or hold a reference to it.
fn names(scene: Scene, envs: impl Iterator<Item = Env>) -> HashMap<Handle, Vec<String>> {
    let world = scene.world;
    let mut names: HashMap<Handle, Vec<String>> = HashMap::new();
    let mut note = |(name, denoted): (Name, Value)| {
        let mut add = |cell: Handle, name: String| {
            let names = names.entry(cell).or_default();
            names.extend((names.len() < 8).then_some(name));
        };
        if let Value::Loc(cell) = denoted {
            add(cell, name.to_string());
        }
        let value = world.contents(denoted);
        match (value.handle(), world.heap.object(value)) {
            (_, Some(&Object::MutPair(left, right))) => [(left, "left"), (right, "right")]
                .into_iter()
                .for_each(|(cell, side)| add(cell, format!("{side}({name})"))),
            (_, Some(Object::Fields { .. })) if name.text() != "self" => {
                for (field, cell) in scene.slots(value, ROWS) {
                    cell.handle()
                        .into_iter()
                        .for_each(|cell| add(cell, format!("{field} of {name}")));
                }
            }
            (_, Some(Object::Cells(cells))) => {
                let cells = cells.iter().take(ROWS).filter_map(|cell| cell.handle());
                cells.enumerate().for_each(|(index, cell)| add(cell, format!("{name}[{index}]")));
            }
            (_, Some(&Object::Mutex { closed, .. })) => {
                add(closed, format!("whether {name} is closed"));
            }
            (Some(cell), _) if world.heap[cell].location().is_some() => add(cell, name.to_string()),
            _ => {}
        }
    };
    let mut seen = HashSet::new();
    for env in envs.take(100_000) {
        let frames =
            world.frames(env).take_while(|(env, _)| seen.len() < 100_000 && seen.insert(*env));
        frames.flat_map(|(_, frame)| frame.bindings).for_each(&mut note);
    }
    world.definitions().for_each(note);
    names
}
