//! The things that a run holds, each as a document of its own.

use super::printer::TermPrinter;
use super::terms::{document, frames};
use crate::runtime::print::Printer;
use crate::runtime::{Env, Manner, Value};
use crate::show::term::{
    Age, Base, Contents, FrameTerm, Scene, Syntax, TermBuilder, TermOptions, ToTerm,
};
use crate::show::view::doc::{Doc, Role};
use crate::support::limit::PRINTED_BYTES;
use crate::support::words::{clipped, listed};
use crate::support::{Limit, Name, NameKind};
use crate::syntax::Family;
use crate::syntax::tree::Code;

/// This many items of an array or an object are shown.
const MOST_ITEMS: usize = 40;

pub fn value(scene: Scene, value: Value) -> Doc {
    document(scene, &TermBuilder::new(scene).value(value))
}

pub fn env(scene: Scene, env: Env) -> Doc {
    document(scene, &TermBuilder::new(scene).env(env).into())
}

pub fn stack(machine: &dyn ToTerm, options: &TermOptions) -> Doc {
    let scene = machine.scene(options);
    machine
        .stack(&mut TermBuilder::new(scene))
        .map(|stack| document(scene, &stack))
        .unwrap_or_default()
}

/// `B@0 {n=3, next=null}`, or just the value if it is no object.
pub fn java_object(doc: &mut Doc, scene: Scene, value: Value) {
    doc.text(&scene.brief(value));
    if value.handle().is_some() {
        doc.text(" ");
        doc.words(
            Role::Plain,
            &scene.contents(value, scene.options.most(MOST_ITEMS)),
        );
    }
}

/// What a run that ends in `end` prints, if anything.
pub fn result(
    machine: &dyn ToTerm,
    end: Value,
    options: &TermOptions,
) -> Result<Option<String>, Limit> {
    let scene = machine.scene(options);
    let world = machine.world();
    Ok(Some(match (world.semantics.language.family(), end) {
        (Family::Stack, Value::Void) => stack(machine, options).text,
        (_, Value::Void) => return Ok(None),
        (Family::Scheme, _) => world.print_naming(end, Manner::Write, false)?,
        (Family::Java, _) => {
            TermPrinter::new(scene)
                .aside(|printer| java_object(&mut printer.doc, scene, end))
                .text
        }
        _ => {
            let opaque = &|part| value(scene, part).text;
            let printer = Printer {
                world,
                manner: Manner::Write,
                most: PRINTED_BYTES,
                opaque,
            };
            printer.print(end).map_err(|_| Limit::Printed)?
        }
    }))
}

/// What ρ stands for, and what the store holds.
pub fn preamble(scene: Scene) -> Vec<Doc> {
    const MOST_NAMES: usize = 40;
    const MOST_COLUMNS: usize = 200;
    let world = scene.world;
    let rho = scene.options.rho();
    let builder = &mut TermBuilder::new(scene);
    let line = |name: &str, contents: Contents| {
        TermPrinter::new(scene).aside(|printer| {
            printer.text(&format!("{name} = "));
            frames(
                printer,
                &[FrameTerm {
                    contents,
                    age: Age::Old,
                }],
                Base::Empty,
            );
        })
    };
    if let Syntax::Code(Code {
        translating: Some(translating),
        ..
    }) = scene.syntax
    {
        let Some(senv) = &translating.senv else {
            return Vec::new();
        };
        let frames: String = senv
            .iter()
            .take(MOST_NAMES)
            .map(|name| format!("[{name}]"))
            .collect();
        return vec![Doc::plain(&format!("senv = {frames}"))];
    }
    let mut lines = match (
        world.semantics.language.family(),
        world.frame(world.initial),
    ) {
        (Family::Stack, _) => return Vec::new(),
        (Family::Java, _) => return vec![Doc::plain(&format!("{rho} = the empty environment"))],
        (Family::Book, None) => vec![Doc::plain(&format!("{rho} = the empty environment"))],
        (_, Some(frame)) => vec![line(rho, builder.frame(world.initial, &frame).contents)],
        (_, None) => {
            let own = world
                .top_level
                .defined
                .iter()
                .filter(|name| name.kind() == NameKind::Plain);
            let mut all = vec!["the primitives"];
            if world.has_modules() {
                all.push("what is required");
            }
            all.extend(own.take(MOST_NAMES).map(|name| name.text()));
            let mut line = Doc::plain(&format!("{rho} = "));
            line.words(Role::Plain, &clipped(&listed(&all, "and"), MOST_COLUMNS));
            vec![line]
        }
    };
    let mut cells: Vec<_> = world
        .heap
        .iter()
        .filter_map(|(cell, object)| Some((object.location()?, cell)))
        .collect();
    cells.sort_by_key(|&(location, _)| location);
    if !cells.is_empty() {
        let store = builder.bindings(cells.len(), 0, |builder, position| {
            let (_, cell) = cells[position];
            (
                Name::new(&scene.location_name(cell)),
                builder.value(world.peek(cell)),
            )
        });
        lines.push(line(scene.options.sigma(), store));
    }
    lines
}
