//! What a step did to the store, as lines under its term.

use super::writer::{Slot, Writer};
use super::{Doc, Emphasis, Role};
use crate::runtime::{Event, Site, Value};
use crate::text::Name;

impl Writer<'_> {
    pub(super) fn effect(&mut self, event: Event) -> Option<Doc> {
        let (verb, place, value, old) = match event {
            Event::Bind(_) => return None,
            Event::Write { site: Site::Cell(cell), .. }
                if self.world.heap[cell].location().is_none() =>
            {
                return None;
            }
            Event::Define(name, value) => ("define", name.to_string(), value, None),
            Event::Allocate(cell, value) => ("allocate", self.location_name(cell), value, None),
            Event::Read(cell, value) => ("read", self.location_name(cell), value, None),
            Event::Write { site, old, new } => ("write", self.site(site), new, Some(old)),
            Event::Create(object) => ("allocate", String::new(), Value::Object(object), None),
        };
        let (owner, emphasis) = match event {
            Event::Define(..) => (self.look.rho(), Emphasis::New),
            Event::Read(..) => (self.look.sigma(), Emphasis::Context),
            _ => (self.look.sigma(), Emphasis::New),
        };
        Some(self.aside(|w| {
            w.group(2, |w| {
                w.doc.put(Role::Faint, &format!("{owner}: {verb} "));
                w.emphasized(emphasis, |w| match event {
                    Event::Create(_) => w.java_object(value),
                    _ => w.between(&format!("{place}="), "", |w| w.value(value, Slot::Whole)),
                });
                if let Some(old) = old {
                    w.doc.put(Role::Faint, ",");
                    w.gap();
                    w.doc.put(Role::Faint, "was ");
                    w.emphasized(Emphasis::Context, |w| w.value(old, Slot::Whole));
                }
            });
        }))
    }

    fn site(&self, site: Site) -> String {
        match site {
            Site::Cell(cell) => self.location_name(cell),
            Site::Variable(name) => name.to_string(),
            Site::Field(object, name) => format!("{}.{name}", self.brief(Value::Object(object))),
            Site::Element(array, index) => format!("{}[{index}]", self.brief(Value::Object(array))),
            Site::Car => "car".into(),
            Site::Cdr => "cdr".into(),
        }
    }

    /// The names that `event` bound, each with its value in the notation of traces.
    pub(super) fn bound_by(&mut self, event: Event) -> Vec<(Name, String)> {
        let bindings = match event {
            Event::Bind(env) => {
                self.world.frame(env).map(|frame| frame.bindings.to_vec()).unwrap_or_default()
            }
            Event::Define(name, value) => vec![(name, value)],
            _ => Vec::new(),
        };
        let text = |value| {
            if let Value::Unclosed(_) = value {
                "...".into()
            } else {
                Writer::new(self.world, self.syntax, self.look).value_doc(value).text
            }
        };
        bindings.into_iter().map(|(name, value)| (name, text(value))).collect()
    }
}
