//! Environments in the notation of traces: `[z=[1]][x=[200]]ρ`.

use super::writer::{Slot, Syntax, Writer};
use super::{Doc, Emphasis, Gap, Role};
use crate::runtime::env::Frame;
use crate::runtime::{Env, Value};
use crate::syntax::{Family, Language};
use crate::text::Name;
use crate::text::limit::{PRINTED_BYTES, deeper};
use crate::text::words::{clipped, listed};

/// The frames written before the rest become `...`.
pub const FRAMES: usize = 24;

impl Writer<'_> {
    pub fn env(&mut self, env: Env) {
        self.group(0, |w| w.frames(env, w.look.most(FRAMES)));
    }

    /// The frames of `env`, one to a line if they do not fit.
    pub(super) fn frames(&mut self, mut env: Env, most: usize) {
        if self.names.is_some() && env != self.world.initial {
            let number = self.name(env, most);
            let emphasis = self.emphasis_of(env);
            return self.emphasized(emphasis, |w| w.text(&format!("{}{number}", w.look.rho())));
        }
        let mut written = 0;
        while let Some(frame) = self.world.frame(env).filter(|_| env != self.world.initial) {
            if written > 0 {
                self.doc.seam(Gap::Always);
            }
            if written == most || self.doc.text.len() > PRINTED_BYTES {
                self.text("...");
                break;
            } else if frame.is_recursive() {
                return self.recursive_frame(env, &frame, most - written - 1);
            }
            self.emphasized(self.emphasis_of(env), |w| w.frame(&frame));
            (env, written) = (frame.parent, written + 1);
        }
        self.text(self.look.rho());
    }

    fn emphasis_of(&self, env: Env) -> Emphasis {
        if self.fresh.contains(&env) { Emphasis::New } else { self.doc.emphasis }
    }

    /// The number of `env`, which is defined first if it has none.
    fn name(&mut self, env: Env, most: usize) -> u64 {
        let known = |w: &Self| w.names.as_ref().and_then(|names| names.numbers.get(&env).copied());
        if let Some(number) = known(self) {
            return number;
        }
        let Some(frame) = self.world.frame(env) else { return 0 };
        // The parent is named first, so that numbers rise as environments grow.
        let is_cut = most == 0 && frame.parent != self.world.initial;
        if !is_cut && frame.parent != self.world.initial {
            deeper(|| self.name(frame.parent, most - 1));
        }
        if let Some(number) = known(self) {
            return number;
        }
        let Some(names) = &mut self.names else { return 0 };
        names.last += 1;
        let number = names.last;
        names.numbers.insert(env, number);
        let outer = (std::mem::replace(&mut self.saved, false), self.budget);
        let definition = self.aside(|w| {
            w.doc.put(Role::Faint, "let ");
            w.text(&format!("{}{number} = ", w.look.rho()));
            if frame.is_recursive() && !is_cut {
                return w.recursive_frame(env, &frame, 1);
            }
            w.emphasized(w.emphasis_of(env), |w| deeper(|| w.frame(&frame)));
            if is_cut { w.text("...") } else { w.frames(frame.parent, 1) }
        });
        (self.saved, self.budget) = outer;
        self.definitions.push(definition);
        number
    }

    /// `[d=[6],x=[7]]`
    pub(super) fn frame(&mut self, frame: &Frame) {
        let bindings = &frame.bindings;
        self.bindings(
            bindings.len(),
            0,
            |position| bindings[position].0,
            |w, position| w.bound_value(bindings[position].1),
        );
    }

    /// A frame of `count` bindings, of which the one `at` matters most.
    pub(super) fn bindings(
        &mut self,
        count: usize,
        at: usize,
        name: impl Fn(usize) -> Name,
        mut value: impl FnMut(&mut Self, usize),
    ) {
        let is_named = self.world.semantics.language != Language::Nameless;
        let comma = |w: &mut Self, position| {
            if position > 0 {
                w.text(",");
                w.doc.seam(Gap::Fill);
            }
        };
        self.doc.open(1);
        self.text("[");
        self.near(count, at, comma, |w, position| {
            if is_named {
                w.text(name(position).text());
                w.text("=");
            }
            value(w, position);
        });
        self.text("]");
        self.doc.close();
    }

    fn bound_value(&mut self, denoted: Value) {
        let shown = match denoted {
            Value::Loc(cell) if self.world.heap[cell].location().is_none() => self.world.peek(cell),
            _ => denoted,
        };
        match shown {
            Value::Unclosed(_) => self.text("..."),
            _ if self.saved && self.world.closure(shown).is_some() => self.text("..."),
            _ => self.value(shown, Slot::Whole),
        }
    }

    /// `(extend-env-rec double x <<...>> ρ)`
    fn recursive_frame(&mut self, env: Env, frame: &Frame, most: usize) {
        let Syntax::Code(code) = self.syntax else { return };
        let outer = self.doc.emphasis;
        self.emphasized(self.emphasis_of(env), |w| {
            w.form("extend-env-rec", |w| {
                w.near(frame.bindings.len(), 0, Self::before, |w, position| {
                    if let (name, Value::Unclosed(exp)) = frame.bindings[position]
                        && let Some((vars, _)) =
                            code.procedure(exp).filter(|(vars, _)| !vars.nameless)
                    {
                        w.text(name.text());
                        w.parameters(vars);
                        w.text(" ");
                    }
                    w.quoted(|w| w.text("..."));
                });
                w.doc.gap(Gap::Fill);
                w.emphasized(outer, |w| w.group(0, |w| deeper(|| w.frames(frame.parent, most))));
            });
        });
    }

    /// What ρ stands for, and what the store holds.
    pub fn preamble(&mut self) -> Vec<Doc> {
        let (world, rho) = (self.world, self.look.rho());
        let mut lines = Vec::new();
        match (world.semantics.language.family(), world.frame(world.initial)) {
            (Family::Stack, _) => return lines,
            (Family::Java, _) => {
                return vec![Doc::plain(&format!("{rho} = the empty environment"))];
            }
            (_, Some(frame)) => lines.push(self.aside(|w| {
                w.text(&format!("{rho} = "));
                w.frame(&frame);
            })),
            (_, None) => {
                let names = world.defined.iter().take(40).map(|name| name.text());
                let all =
                    listed(&["the primitives"].into_iter().chain(names).collect::<Vec<_>>(), "and");
                let mut line = Doc::plain(&format!("{rho} = "));
                line.words(Role::Plain, &clipped(&all, 200));
                lines.push(line);
            }
        }
        let mut cells: Vec<_> = world
            .heap
            .iter()
            .filter_map(|(cell, object)| Some((object.location()?, cell)))
            .collect();
        cells.sort_by_key(|cell| cell.0);
        if !cells.is_empty() {
            lines.push(self.aside(|w| {
                w.text(&format!("{} = ", w.look.sigma()));
                let names: Vec<_> = cells
                    .iter()
                    .take(w.look.most(16))
                    .map(|cell| Name::new(&w.location_name(cell.1)))
                    .collect();
                w.bindings(
                    cells.len(),
                    0,
                    |position| names[position],
                    |w, position| w.value(world.peek(cells[position].1), Slot::Whole),
                );
            }));
        }
        lines
    }
}
