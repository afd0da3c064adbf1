//! Interned identifiers: comparing two names is comparing two integers.

use std::cell::RefCell;
use std::collections::HashMap;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Name(u32);

struct Table {
    texts: Vec<&'static str>,
    names: HashMap<&'static str, Name>,
}

/// The texts of the constants below. No program can spell the first two.
const PREDEFINED: [&str; 6] = ["", "_", "this", "empty-env", "extend-env", "extend-env-rec"];

thread_local! {
    static TABLE: RefCell<Table> = RefCell::new(Table {
        texts: PREDEFINED.to_vec(),
        names: PREDEFINED.into_iter().zip((0..).map(Name)).skip(2).collect(),
    });
}

impl Name {
    /// Fills a slot that holds no name.
    pub const NONE: Name = Name(0);
    /// A binding that no variable can name, such as that of `%let`.
    pub const ANONYMOUS: Name = Name(1);
    /// MicroJava's receiver.
    pub const THIS: Name = Name(2);
    /// The tags of the `tagged` representation.
    pub const EMPTY_ENV: Name = Name(3);
    pub const EXTEND_ENV: Name = Name(4);
    pub const EXTEND_ENV_REC: Name = Name(5);

    pub fn new(text: &str) -> Name {
        TABLE.with_borrow_mut(|table| {
            if let Some(&name) = table.names.get(text) {
                return name;
            }
            let name = Name(table.texts.len() as u32);
            let text = text.to_owned().leak();
            table.texts.push(text);
            table.names.insert(text, name);
            name
        })
    }

    pub fn text(self) -> &'static str {
        TABLE.with_borrow(|table| table.texts[self.index()])
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.text())
    }
}
