//! Interned identifiers: comparing two names is comparing two integers.

// The table only grows, and what a name means never changes, so no result depends on this global.
#![allow(clippy::disallowed_types)]

use std::cell::RefCell;
use std::collections::HashMap;
use std::fmt;
use std::marker::PhantomData;

/// An index into this thread's table. The marker keeps a name from being sent to another thread.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Name(u32, PhantomData<*const ()>);

/// Scheme's modules and macros need names that are spelt alike and are not the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NameKind {
    Plain,
    Fresh,
    /// Fresh, and made by the built-in library, so that no trace shows it.
    Temporary,
    /// The library's own, whatever a program binds.
    Library,
    /// The name of a module of chapter 8, which no variable can hide.
    Module,
}

impl Table {
    fn add(&mut self, like: Name, kind: NameKind) -> Name {
        self.texts.push(self.texts[like.index()]);
        self.origins.push((self.origins[like.index()].0, kind));
        Name::at(self.texts.len() as u32 - 1)
    }
}

struct Table {
    texts: Vec<&'static str>,
    /// For each, the name that its text spells, and what sets it apart from that.
    origins: Vec<(Name, NameKind)>,
    library: HashMap<Name, Name>,
    modules: HashMap<Name, Name>,
    names: HashMap<&'static str, Name>,
}

/// The texts of the constants below. No program can spell the first two.
const PREDEFINED: [&str; 9] = [
    "",
    "_",
    "this",
    "empty-env",
    "extend-env",
    "extend-env-rec",
    "self",
    "super",
    "initialize",
];

thread_local! {
    static TABLE: RefCell<Table> = RefCell::new(Table {
        texts: PREDEFINED.to_vec(),
        origins: (0..PREDEFINED.len() as u32).map(|index| (Name::at(index), NameKind::Plain)).collect(),
        library: HashMap::new(),
        modules: HashMap::new(),
        names: PREDEFINED.into_iter().zip((0..).map(Name::at)).skip(2).collect(),
    });
}

impl Name {
    /// Fills a slot that holds no name.
    pub const NONE: Name = Name::at(0);
    /// A binding that no variable can name, such as that of `%let`.
    pub const ANONYMOUS: Name = Name::at(1);
    /// MicroJava's receiver.
    pub const THIS: Name = Name::at(2);
    /// The tags of the `tagged` representation.
    pub const EMPTY_ENV: Name = Name::at(3);
    pub const EXTEND_ENV: Name = Name::at(4);
    pub const EXTEND_ENV_REC: Name = Name::at(5);
    /// What a method of chapter 9 binds.
    pub const SELF: Name = Name::at(6);
    pub const SUPER: Name = Name::at(7);
    pub const INITIALIZE: Name = Name::at(8);

    const fn at(index: u32) -> Name {
        Name(index, PhantomData)
    }

    pub fn new(text: &str) -> Name {
        TABLE.with_borrow_mut(|table| {
            if let Some(&name) = table.names.get(text) {
                return name;
            }
            let name = Name::at(table.texts.len() as u32);
            let text = text.to_owned().leak();
            table.texts.push(text);
            table.origins.push((name, NameKind::Plain));
            table.names.insert(text, name);
            name
        })
    }

    pub fn text(self) -> &'static str {
        TABLE.with_borrow(|table| table.texts[self.index()])
    }

    /// A new name that is spelt like this one, but is not equal to any other.
    pub fn fresh(self, kind: NameKind) -> Name {
        TABLE.with_borrow_mut(|table| table.add(self, kind))
    }

    /// Spells a fresh name `t.1` from now on, so that a trace can tell it from another `t`.
    pub fn mark(self, number: usize) {
        let text = format!("{}.{number}", self.plain()).leak();
        TABLE.with_borrow_mut(|table| table.texts[self.index()] = text);
    }

    pub fn in_library(self) -> Name {
        let plain = self.plain();
        TABLE.with_borrow_mut(|table| {
            let known = table.library.get(&plain).copied();
            let name = known.unwrap_or_else(|| table.add(plain, NameKind::Library));
            table.library.insert(plain, name);
            name
        })
    }

    pub fn of_module(self) -> Name {
        TABLE.with_borrow_mut(|table| {
            let known = table.modules.get(&self).copied();
            let name = known.unwrap_or_else(|| table.add(self, NameKind::Module));
            table.modules.insert(self, name);
            name
        })
    }

    /// The name that its text spells.
    pub fn plain(self) -> Name {
        TABLE.with_borrow(|table| table.origins[self.index()].0)
    }

    pub fn kind(self) -> NameKind {
        TABLE.with_borrow(|table| table.origins[self.index()].1)
    }

    /// How many there are so far.
    pub fn count() -> usize {
        TABLE.with_borrow(|table| table.texts.len())
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.text())
    }
}
