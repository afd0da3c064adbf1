//! Values as Scheme prints them, without recursion and with labels where one contains itself.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt::Write;

use smallvec::SmallVec;

use super::scheme::literals::{character, quoted, symbol};
use super::scheme::print_style;
use super::{Fault, Handle, Manner, Object, Outcome, Record, Value, World};
use crate::support::limit::{self, PRINTED_BYTES, room_for};
use crate::support::words::count;
use crate::support::{Limit, Name, NameKind};

pub struct Printer<'a> {
    pub world: &'a World,
    pub manner: Manner,
    /// Stop after about this many bytes.
    pub most: usize,
    /// Writes what Scheme has no notation for: procedures, references and the like.
    pub opaque: &'a dyn Fn(Value) -> String,
}

enum Todo {
    Value(Value),
    /// What follows an item of a list.
    Rest(Value),
    /// The same for a list of Racket's mutable pairs, which is written in braces.
    MutableRest(Value),
    /// An entry of a hash table, which always has its dot.
    Entry(Value),
    Text(&'static str),
}

impl Printer<'_> {
    /// The text, or as much of it as `most` allows.
    pub fn print(&self, value: Value) -> Result<String, String> {
        /// The room that one task is sure to have, in bytes and in further tasks.
        const SPARE_BYTES: usize = 64;
        const SPARE_TASKS: usize = 4;
        let cycles = self.cycles(value);
        if self.manner == Manner::Print {
            let writer = Printer {
                manner: Manner::Write,
                ..*self
            };
            if !cycles.is_empty() {
                return writer.print(value).map(|text| format!("'{text}"));
            }
            let write_atom = |atom| writer.print(atom).unwrap_or_else(|start| start);
            return print_style::print(self.world, value, self.most, &write_atom);
        }
        let mut page = Printout {
            text: String::new(),
            tasks: vec![Todo::Value(value)],
            labels: cycles,
            next_label: 0,
        };
        while let Some(task) = page.tasks.pop() {
            let has_room = page.text.len() <= self.most
                && page.text.try_reserve(SPARE_BYTES).is_ok()
                && limit::grow(&mut page.tasks, SPARE_TASKS).is_ok();
            if !has_room {
                return Err(page.text);
            }
            self.perform(task, &mut page);
        }
        Ok(page.text)
    }

    fn perform(&self, task: Todo, page: &mut Printout) {
        match task {
            Todo::Text(piece) => page.text += piece,
            Todo::Rest(Value::Nil) => page.text.push(')'),
            Todo::Rest(rest) => match self.world.heap.pair(rest) {
                Some((car, cdr)) if !page.needs_label(rest) => {
                    page.next([Todo::Text(" "), Todo::Value(car), Todo::Rest(cdr)]);
                }
                _ => page.next([Todo::Text(" . "), Todo::Value(rest), Todo::Text(")")]),
            },
            Todo::MutableRest(Value::Nil) => page.text.push('}'),
            Todo::MutableRest(rest) => match self.world.mutable_pair(rest) {
                Some((car, cdr)) if !page.needs_label(rest) => {
                    page.next([Todo::Text(" "), Todo::Value(car), Todo::MutableRest(cdr)]);
                }
                _ => page.next([Todo::Text(" . "), Todo::Value(rest), Todo::Text("}")]),
            },
            Todo::Entry(entry) => {
                let (key, value) = self.world.heap.pair(entry).unwrap_or((entry, entry));
                page.text.push('(');
                page.next([
                    Todo::Value(key),
                    Todo::Text(" . "),
                    Todo::Value(value),
                    Todo::Text(")"),
                ]);
            }
            Todo::Value(value) => self.start_value(value, page),
        }
    }

    fn start_value(&self, value: Value, page: &mut Printout) {
        // A value that contains itself is `#0=...` the first time, and `#0#` after that.
        if let Some(label) = value
            .handle()
            .and_then(|handle| page.labels.get_mut(&handle))
        {
            if let Some(number) = label {
                page.text += &format!("#{number}#");
                return;
            }
            page.text += &format!("#{}=", page.next_label);
            *label = Some(page.next_label);
            page.next_label += 1;
        }
        if let Some((car, cdr)) = self.world.heap.pair(value) {
            page.next([Todo::Text("("), Todo::Value(car), Todo::Rest(cdr)]);
        } else if let Some((car, cdr)) = self.world.mutable_pair(value) {
            page.next([Todo::Text("{"), Todo::Value(car), Todo::MutableRest(cdr)]);
        } else if let Some((head, parts)) = self.parts(value) {
            page.start_compound(&head, &parts);
        } else {
            self.atom(value, &mut page.text);
        }
    }

    /// The opening text of a compound value, and as many of its parts as could be printed.
    fn parts(&self, value: Value) -> Option<(Cow<'static, str>, SmallVec<[Value; 2]>)> {
        let held = |cell| self.world.peek(cell);
        Some(match self.world.heap.object(value)? {
            &Object::Pair(car, cdr) => ("(".into(), [car, cdr].into()),
            &Object::MutPair(left, right) => ("(mutpair".into(), [left, right].map(held).into()),
            Object::Cells(cells) => {
                let cells = cells
                    .iter()
                    .take(self.most / 2 + 1)
                    .filter_map(|cell| cell.handle());
                ("(array".into(), cells.map(held).collect())
            }
            Object::Vector(items) => (
                "#(".into(),
                items.iter().copied().take(self.most / 2 + 1).collect(),
            ),
            // The library's records have tags that a program could spell.
            object
                if let Some(Record {
                    is_opaque: false,
                    tag,
                    fields,
                    ..
                }) = object.record() =>
            {
                match (tag.kind(), tag.text()) {
                    (NameKind::Plain, "box") => ("#&".into(), fields[..].into()),
                    _ if let Some(table) = self.world.table(value) => (
                        format!("{}(", table.comparison).into(),
                        self.world.printed_entries(table).into(),
                    ),
                    (NameKind::Plain, "set") => {
                        ("#<set:".into(), self.world.members(value)?.into())
                    }
                    (NameKind::Plain, "values") => ("".into(), fields[..].into()),
                    _ if self.manner == Manner::Terse => {
                        (format!("({tag}").into(), fields[..].into())
                    }
                    _ => (format!("#(struct:{tag}").into(), fields[..].into()),
                }
            }
            _ => return None,
        })
    }

    /// The pairs that contain themselves. They get their labels as they are printed.
    fn cycles(&self, root: Value) -> HashMap<Handle, Option<usize>> {
        let mut labels = HashMap::new();
        if !self.world.heap.may_cycle {
            return labels;
        }
        // Each object that has been met, and whether the walk is still inside it.
        let mut is_open = HashMap::new();
        let mut pending = vec![(root, false)];
        while let Some((value, is_leaving)) = pending.pop() {
            let (Some(handle), Some((_, parts))) = (value.handle(), self.parts(value)) else {
                continue;
            };
            if is_leaving {
                is_open.insert(handle, false);
                continue;
            }
            if let Some(&is_inside_itself) = is_open.get(&handle) {
                if is_inside_itself {
                    labels.insert(handle, None);
                }
                continue;
            }
            // Each pair takes two bytes, so printing stops before it comes further than this.
            let is_past_printing = is_open.len() > self.most / 2;
            if is_past_printing
                || is_open.try_reserve(1).is_err()
                || limit::grow(&mut pending, 1 + parts.len()).is_err()
            {
                break;
            }
            is_open.insert(handle, true);
            pending.push((value, true));
            pending.extend(parts.into_iter().rev().map(|part| (part, false)));
        }
        labels
    }

    fn atom(&self, value: Value, text: &mut String) {
        match (value, self.world.heap.object(value)) {
            (Value::Int(int), _) => drop(write!(text, "{int}")),
            (Value::True, _) => *text += "#t",
            (Value::False, _) => *text += "#f",
            (Value::Nil, _) => *text += "()",
            (Value::Void, _) => *text += "#<void>",
            (Value::Eof, _) => *text += "#<eof>",
            (Value::Char(c), _) if self.manner == Manner::Display => text.push(c),
            (Value::Char(c), _) => *text += &character(c),
            (Value::Symbol(name), _) if self.manner == Manner::Display => *text += name.text(),
            (Value::Symbol(name), _) => *text += &symbol(name),
            (_, Some(Object::Real(real))) => drop(write!(text, "{real}")),
            _ if let Some(&[pattern, is_perl]) =
                self.world.heap.record(value, Name::new("regexp")) =>
            {
                *text += if is_perl == Value::False {
                    "#rx"
                } else {
                    "#px"
                };
                *text += &quoted(self.world.heap.text(pattern).unwrap_or_default().chars());
            }
            _ if let Some(record) = self.world.heap.as_record(value) => {
                *text += &format!("#<{}>", record.tag);
            }
            (_, Some(Object::Number(number))) if self.most < PRINTED_BYTES => {
                *text += &number.abridged();
            }
            (_, Some(Object::Number(number))) => *text += &number.to_string(),
            _ if let Some(string) = self.world.heap.text(value) => {
                let string = string.chars().take(self.most + 1);
                match self.manner {
                    Manner::Display => text.extend(string),
                    Manner::Write | Manner::Terse | Manner::Print => *text += &quoted(string),
                }
            }
            _ => *text += &(self.opaque)(value),
        }
    }
}

/// A value that is partly printed.
struct Printout {
    text: String,
    /// What remains to be done. The next is last.
    tasks: Vec<Todo>,
    /// The objects that contain themselves, and the label of each that has been printed.
    labels: HashMap<Handle, Option<usize>>,
    next_label: usize,
}

impl Printout {
    /// Puts `tasks`, in their order, before all others.
    fn next<const N: usize>(&mut self, tasks: [Todo; N]) {
        self.tasks.extend(tasks.into_iter().rev());
    }

    fn needs_label(&self, value: Value) -> bool {
        value
            .handle()
            .is_some_and(|handle| self.labels.contains_key(&handle))
    }

    /// Starts a value such as `#(1 2)`, whose head is `#(`. If the head opens no bracket, each
    /// part gets a line.
    fn start_compound(&mut self, head: &str, parts: &[Value]) {
        self.text += head;
        let is_bracketed = head.contains(['(', '<']);
        if is_bracketed {
            self.tasks
                .push(Todo::Text(if head == "#<set:" { ">" } else { ")" }));
        }
        let gap = if is_bracketed { " " } else { "\n" };
        let first_gap = if is_bracketed && !head.ends_with('(') {
            " "
        } else {
            ""
        };
        let is_table = head.starts_with("#hash");
        for (position, &part) in parts.iter().enumerate().rev() {
            let before = if position == 0 { first_gap } else { gap };
            let part = if is_table {
                Todo::Entry(part)
            } else {
                Todo::Value(part)
            };
            self.next([Todo::Text(before), part]);
        }
    }
}

impl World {
    /// What stands for a value that has no printed form.
    pub fn kind(&self, value: Value) -> &'static str {
        match self.heap.object(value) {
            Some(Object::Fields { .. }) => "#<object>",
            Some(Object::Mutex { .. }) => "#<mutex>",
            Some(Object::Continuation(_)) => "#<continuation>",
            _ => "#<procedure>",
        }
    }

    /// The whole of a Scheme value.
    pub fn print(&self, value: Value, manner: Manner) -> Result<String, Limit> {
        self.print_naming(value, manner, self.scheme.racket_manner.is_some())
    }

    /// How `print` and error messages write a value. Outside Racket they are like `write`.
    pub fn manner_of_print(&self) -> Manner {
        self.scheme.racket_manner.unwrap_or(Manner::Write)
    }

    pub fn mutable_pair(&self, value: Value) -> Option<(Value, Value)> {
        let record = self.heap.as_record(value)?;
        let is_pair = record.tag.kind() == NameKind::Plain && record.tag.text() == "mcons";
        is_pair.then(|| (record.fields[0], record.fields[1]))
    }

    /// The members of a set, which are the keys of its table.
    pub fn members(&self, set: Value) -> Option<Vec<Value>> {
        let table = self.table(*self.heap.record(set, Name::new("set"))?.first()?)?;
        self.printed_entries(table)
            .into_iter()
            .map(|entry| self.heap.car(entry))
            .collect()
    }

    /// The same, where `is_named` says whether a procedure is written with its name, as in Racket.
    pub fn print_naming(
        &self,
        value: Value,
        manner: Manner,
        is_named: bool,
    ) -> Result<String, Limit> {
        let name = |value| self.scheme.procedure_names.get(&self.closure(value)?.exp);
        let opaque = &|value| match value {
            Value::Primitive(primitive) if is_named => format!("#<procedure:{primitive}>"),
            _ if is_named && let Some(name) = name(value) => format!("#<procedure:{name}>"),
            Value::Primitive(primitive) => format!("#<procedure {primitive}>"),
            Value::Ref(_) => "#<reference>".to_owned(),
            _ => self.kind(value).to_owned(),
        };
        Printer {
            world: self,
            manner,
            most: PRINTED_BYTES,
            opaque,
        }
        .print(value)
        .map_err(|_| Limit::Printed)
    }

    /// Fills the `~a` and `~s` of `template` with `arguments`.
    pub fn format(&self, template: &str, arguments: &[Value]) -> Outcome<String> {
        let mut text = String::new();
        let mut chars = template.chars();
        let mut used = 0;
        while let Some(c) = chars.next() {
            match (c == '~').then(|| chars.next().map(|c| c.to_ascii_lowercase())) {
                None => text.push(c),
                Some(Some('~')) => text.push('~'),
                Some(Some('%' | 'n')) => text.push('\n'),
                Some(Some(space)) if space.is_whitespace() => {
                    chars = chars.as_str().trim_start_matches([' ', '\t']).chars();
                }
                Some(Some(directive @ ('a' | 's' | 'd' | 'v' | 'e' | 'c'))) => {
                    let manner = match directive {
                        'a' | 'c' => Manner::Display,
                        'v' | 'e' => self.manner_of_print(),
                        _ => Manner::Write,
                    };
                    if let Some(&value) = arguments.get(used) {
                        text += &self.print(value, manner)?;
                    }
                    used += 1;
                }
                Some(Some(directive @ ('b' | 'o' | 'x'))) => {
                    let radix = match directive {
                        'b' => 2,
                        'o' => 8,
                        _ => 16,
                    };
                    match arguments.get(used).map(|&value| self.heap.number(value)) {
                        Some(Some(number)) => text += &number.big().to_str_radix(radix),
                        Some(None) => {
                            return Fault::Raised(format!("format: ~{directive} needs an integer"))
                                .raise();
                        }
                        None => {}
                    }
                    used += 1;
                }
                Some(_) => {
                    return Fault::Raised(
                        "format: the directives are ~a, ~s, ~v, ~d, ~b, ~o, ~x, ~%, ~n and ~~"
                            .into(),
                    )
                    .raise();
                }
            }
            if text.len() > PRINTED_BYTES {
                return Err(Limit::Printed.into());
            }
        }
        if used != arguments.len() {
            let wanted = count(used, "argument");
            let given = arguments.len();
            let message = format!("format: the string takes {wanted}, but is given {given}");
            return Fault::Raised(message).raise();
        }
        room_for(text.len() * 4)?;
        Ok(text)
    }

    /// The message of `(error who template argument ...)`. Without `who`, or with more arguments
    /// than the template takes, the parts are just written out.
    pub fn error_message(&self, arguments: &[Value]) -> Outcome<String> {
        let (who, rest) = match arguments {
            [Value::False, rest @ ..] if !rest.is_empty() => (String::new(), rest),
            [Value::Symbol(who), rest @ ..] if !rest.is_empty() => (format!("{who}: "), rest),
            _ => (String::new(), arguments),
        };
        if let Some(template) = self.heap.text(rest[0])
            && let Ok(message) = self.format(&template, &rest[1..])
        {
            return Ok(who + &message);
        }
        let irritant = |message: String, &value| {
            if message.len() > PRINTED_BYTES {
                Err(Limit::Printed)
            } else {
                Ok(message + " " + &self.print(value, self.manner_of_print())?)
            }
        };
        Ok(rest[1..]
            .iter()
            .try_fold(who + &self.print(rest[0], Manner::Display)?, irritant)?)
    }
}
