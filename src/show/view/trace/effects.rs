//! What a step did to the store, as lines under its term.

use crate::machine::Jump;
use crate::runtime::{Event, Site, Value};
use crate::show::term::{self, Scene, TermBuilder, ToTerm};
use crate::show::view::doc::{Doc, Emphasis, Gap, Role};
use crate::show::view::notation::{self, TermPrinter};
use crate::support::Name;

pub fn effect(builder: &mut TermBuilder, event: Event) -> Option<Doc> {
    let scene = builder.scene;
    let (verb, place, value, old) = match event {
        Event::Bind(_) => return None,
        Event::Write {
            site: Site::Cell(cell),
            ..
        } if scene.world.heap[cell].location().is_none() => {
            return None;
        }
        Event::Define(name, value) => ("define", name.to_string(), value, None),
        Event::Allocate(cell, value) => ("allocate", scene.location_name(cell), value, None),
        Event::AllocateRun(first, count, value) => {
            let last = scene.world.heap[first]
                .location()
                .map(|first| first + count as u64 - 1);
            let first = scene.location_name(first);
            let last = scene.options.location(last);
            (
                "allocate",
                if count > 1 {
                    format!("{first}..{last}")
                } else {
                    first
                },
                value,
                None,
            )
        }
        Event::Read(cell, value) => ("read", scene.location_name(cell), value, None),
        Event::Write { site, old, new } => ("write", site_name(scene, site), new, Some(old)),
        Event::Create(object) => ("allocate", String::new(), Value::Object(object), None),
    };
    let (owner, emphasis) = match event {
        Event::Define(..) => (scene.options.rho(), Emphasis::New),
        Event::Read(..) => (scene.options.sigma(), Emphasis::Context),
        _ => (scene.options.sigma(), Emphasis::New),
    };
    Some(TermPrinter::new(scene).aside(|printer| {
        printer.group(2, |printer| {
            printer.doc.put(Role::Faint, &format!("{owner}: {verb} "));
            printer.emphasized(emphasis, |printer| match event {
                Event::Create(_) => notation::java_object(&mut printer.doc, scene, value),
                _ => printer.between(&format!("{place}="), "", |printer| {
                    notation::write(printer, &builder.value(value));
                }),
            });
            if let Some(old) = old {
                printer.doc.put(Role::Faint, ",");
                printer.gap();
                printer.doc.put(Role::Faint, "was ");
                printer.emphasized(Emphasis::Context, |printer| {
                    notation::write(printer, &builder.value(old));
                });
            }
        });
    }))
}

/// What a jump does with the pending operations.
pub fn jump(builder: &mut TermBuilder, machine: &dyn ToTerm, jump: Jump) -> Doc {
    let (verb, from) = match jump {
        Jump::Captures => ("captures", 0),
        Jump::Discards(from) => ("discards", from),
    };
    let pending = term::pending_from(builder, machine, from);
    TermPrinter::new(builder.scene).aside(|printer| {
        printer.group(2, |printer| {
            printer.doc.put(Role::Faint, verb);
            printer.doc.gap(Gap::Fill);
            if from < machine.depth() {
                notation::write(printer, &pending);
            } else {
                printer.doc.put(Role::Faint, "no pending operations");
            }
        });
    })
}

fn site_name(scene: Scene, site: Site) -> String {
    match site {
        Site::Cell(cell) => scene.location_name(cell),
        Site::Variable(name) => name.to_string(),
        Site::Field(object, name) => format!("{}.{name}", scene.brief(Value::Object(object))),
        Site::Element(array, index) => format!("{}[{index}]", scene.brief(Value::Object(array))),
        Site::Slot(index) => format!("slot {index}"),
        Site::Car => "car".into(),
        Site::Cdr => "cdr".into(),
    }
}

/// The names that `event` bound, each with its value in the notation of traces.
pub fn bound_by(scene: Scene, event: Event) -> Vec<(Name, String)> {
    let bindings = match event {
        Event::Bind(env) => scene
            .world
            .frame(env)
            .map(|frame| frame.bindings.to_vec())
            .unwrap_or_default(),
        Event::Define(name, value) => vec![(name, value)],
        _ => Vec::new(),
    };
    let text = |value| {
        if let Value::Unclosed(_) = value {
            "...".into()
        } else {
            notation::value(scene, value).text
        }
    };
    bindings
        .into_iter()
        .map(|(name, value)| (name, text(value)))
        .collect()
}
