//! `:store`: the cells, with the variables that lead to each.

use std::collections::{HashMap, HashSet};

use crate::runtime::{Env, Handle, Object, Value};
use crate::show::term::{Scene, TermOptions, ToTerm};
use crate::show::view::doc::{Doc, Gap, Role, table};
use crate::show::view::notation;
use crate::support::words::{count, listed};
use crate::support::{Limit, Name};

/// A row shows this many items of an array or an object.
const MOST_ITEMS: usize = 40;

/// Short contents are padded to this width, so that the names after them line up.
const CONTENTS_COLUMNS: usize = 12;

const ROWS: usize = 200;

pub fn store(machine: &dyn ToTerm, options: &TermOptions) -> Result<Vec<Doc>, Limit> {
    let scene = machine.scene(options);
    let world = machine.world();
    let reachable = world.reachable(machine.roots())?;
    let is_listed =
        |&(cell, object): &(Handle, &Object)| reachable.has(cell) || world.is_early(object);
    let objects = world.heap.iter().filter(is_listed);
    let mut cells: Vec<_> = objects
        .filter_map(|(cell, held)| Some((held.location()?, cell)))
        .collect();
    if cells.is_empty() {
        return Ok(vec![Doc::plain("the store is empty")]);
    }
    cells.sort_unstable_by_key(|cell| cell.0);

    let pending = (0..machine.depth())
        .rev()
        .map(|level| machine.env(Some(level)));
    let live = world
        .heap
        .iter()
        .filter(|(handle, _)| reachable.has(*handle));
    let saved = live
        .filter_map(|(handle, _)| world.closure(Value::Object(handle)))
        .map(|closure| closure.env);
    let names = names(
        scene,
        [machine.env(None), world.prompt]
            .into_iter()
            .chain(pending)
            .chain(saved),
    );

    let row = |&(_, cell): &(u64, Handle)| {
        let (place, mut contents) = match world.heap[cell] {
            Object::Cell { value, .. } => {
                (scene.location_name(cell), notation::value(scene, value))
            }
            _ => (
                scene.brief(Value::Object(cell)),
                Doc::prose(
                    Role::Plain,
                    &scene.contents(Value::Object(cell), options.most(MOST_ITEMS)),
                ),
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
            contents.pad_to(CONTENTS_COLUMNS);
            contents.text(" ");
            contents.gap(Gap::Fill);
            contents.put(
                if names.len() > 1 {
                    Role::Heading
                } else {
                    Role::Faint
                },
                &remark,
            );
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

/// The cells that the variable `name` leads to, each with the way in which a program would say it.
fn cells_of(scene: Scene, name: Name, denoted: Value) -> Vec<(Handle, String)> {
    let world = scene.world;
    let mut cells = Vec::new();
    if let Value::Loc(cell) = denoted {
        cells.push((cell, name.to_string()));
    }
    let value = world.contents(denoted);
    match (value.handle(), world.heap.object(value)) {
        (_, Some(&Object::MutPair(left, right))) => {
            cells.push((left, format!("left({name})")));
            cells.push((right, format!("right({name})")));
        }
        (_, Some(Object::Fields { .. })) if name.text() != "self" => {
            for (field, slot) in scene.slots(value, ROWS) {
                if let Some(cell) = slot.handle() {
                    cells.push((cell, format!("{field} of {name}")));
                }
            }
        }
        (_, Some(Object::Cells(items))) => {
            let items = items.iter().take(ROWS).filter_map(|item| item.handle());
            for (index, cell) in items.enumerate() {
                cells.push((cell, format!("{name}[{index}]")));
            }
        }
        (_, Some(&Object::Mutex { closed, .. })) => {
            cells.push((closed, format!("whether {name} is closed")));
        }
        (Some(cell), _) if world.heap[cell].location().is_some() => {
            cells.push((cell, name.to_string()));
        }
        _ => {}
    }
    cells
}

/// For each cell, the first few variables of `envs` that denote it or hold a reference to it.
fn names(scene: Scene, envs: impl Iterator<Item = Env>) -> HashMap<Handle, Vec<String>> {
    const NAMES_PER_CELL: usize = 8;
    /// A deep recursion has millions of frames, and `:store` must answer at once.
    const FRAMES_SEARCHED: usize = 100_000;
    let world = scene.world;
    let mut bindings = Vec::new();
    let mut seen = HashSet::new();
    for newest in envs.take(FRAMES_SEARCHED) {
        for (env, frame) in world.frames(newest) {
            if seen.len() >= FRAMES_SEARCHED || !seen.insert(env) {
                break;
            }
            bindings.extend(frame.bindings);
        }
    }
    bindings.extend(world.definitions());
    let mut names: HashMap<Handle, Vec<String>> = HashMap::new();
    for (variable, denoted) in bindings {
        for (cell, name) in cells_of(scene, variable, denoted) {
            let known = names.entry(cell).or_default();
            if known.len() < NAMES_PER_CELL {
                known.push(name);
            }
        }
    }
    names
}
