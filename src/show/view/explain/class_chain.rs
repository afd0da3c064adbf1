//! The object at hand with its fields and its chain of classes, and how far a lookup has come.

use crate::machine::{Control, ExpressionMachine, Machine, Task, method_name};
use crate::runtime::{Object, Value};
use crate::show::term::Scene;
use crate::show::view::card::{Card, CardState, Panel, PanelKind};
use crate::show::view::doc::{Doc, Emphasis, Role};
use crate::support::Name;
use crate::support::words::{NAME_CHARS, clipped};
use crate::syntax::classes::{Class, ClassId};
use crate::syntax::special::{ObjectForm, Special};
use crate::syntax::tree::ExprId;

/// A card shows this much of a name.
const NAME_COLUMNS: usize = 24;

/// The most classes, and the most fields or methods of each, that are shown.
const MOST: usize = 12;

/// The search for a method: its name, the class where it began, and the class that it has come to.
struct MethodSearch {
    name: Name,
    first: Option<ClassId>,
    class: ClassId,
}

/// The value of `self` or `super` in the method that is running.
fn in_method(machine: &ExpressionMachine, word: &str) -> Option<Value> {
    let world = machine.world();
    Some(world.contents(world.lookup(machine.env(None), Name::new(word))?.0))
}

fn search(machine: &ExpressionMachine) -> Option<MethodSearch> {
    let Control::Ready(frame, _) = machine.state.control else {
        return None;
    };
    let (Task::FindMethod(class) | Task::ApplyMethod(class)) = frame.task else {
        return None;
    };
    let is_super = machine.code.special(frame.form) == Some(Special::Object(ObjectForm::SuperCall));
    let first = match in_method(machine, "super") {
        Some(Value::Class(parent)) if is_super => Some(parent),
        _ => None,
    };
    Some(MethodSearch {
        name: method_name(&machine.code, frame.form),
        first,
        class,
    })
}

pub fn panel(machine: &ExpressionMachine, scene: Scene) -> Panel {
    let mut panel = Panel {
        kind: PanelKind::Classes,
        cards: Vec::new(),
    };
    let search = search(machine);
    // During a search, the object at hand is the one that the method was sent to.
    let mut receiver = None;
    if search.is_some() {
        receiver = machine.state.operands(machine.depth()).first().copied();
    }
    let Some(object) = receiver.or_else(|| in_method(machine, "self")) else {
        return panel;
    };
    let Some(&Object::Fields { class, .. }) = scene.world.heap.object(object) else {
        return panel;
    };
    panel.cards.push(object_card(scene, object));

    let classes = &machine.code.classes;
    // The classes from the first that was searched, up to the one it has come to, lack the method.
    let mut is_passed = false;
    for id in std::iter::successors(Some(class), |&id| classes[id].parent).take(MOST) {
        let mut card = class_card(machine, &classes[id], search.as_ref(), id);
        if let Some(search) = &search {
            if id == search.first.unwrap_or(class) {
                is_passed = true;
            }
            if id == search.class {
                card.state = CardState::Active;
                is_passed = false;
            } else if is_passed {
                card.state = CardState::Passed;
                card.lines
                    .push(Doc::of(Role::Error, &format!("no {}", search.name)));
            }
        }
        panel.cards.push(card);
    }
    panel
}

fn object_card(scene: Scene, object: Value) -> Card {
    let field = |(name, cell): (String, Value)| {
        let value = cell.handle().map_or(cell, |cell| scene.world.peek(cell));
        Doc::plain(&clipped(
            &format!("{name} = {}", scene.brief(value)),
            NAME_CHARS,
        ))
    };
    Card::new(
        "self",
        scene.slots(object, MOST).into_iter().map(field).collect(),
    )
}

/// It marks the method that has been found, or else the one that is running.
fn class_card(
    machine: &ExpressionMachine,
    class: &Class,
    search: Option<&MethodSearch>,
    id: ClassId,
) -> Card {
    let is_running = |method: ExprId| {
        let place = machine.code.place(method);
        let focus = machine.focus();
        focus.is_some_and(|focus| {
            std::rc::Rc::ptr_eq(&focus.source, &place.source)
                && place.span.range().contains(&focus.span.range().start)
        })
    };
    let mut card = Card::new(clipped(class.name.text(), NAME_COLUMNS), Vec::new());
    for (position, &(name, method)) in class.methods.iter().enumerate() {
        let is_marked = match search {
            Some(search) => search.class == id && search.name == name,
            None => is_running(method),
        };
        let emphasis = if is_marked {
            Emphasis::Redex
        } else {
            Emphasis::Normal
        };
        if is_marked || position < MOST {
            card.lines.push(Doc::emphasized(
                emphasis,
                &clipped(name.text(), NAME_COLUMNS),
            ));
        }
    }
    card
}
