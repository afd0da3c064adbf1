//! The settings that change how a run is shown.

use std::borrow::Cow;

use crate::support::choice::choice;

/// With `context all`, nothing of a sensible size is cut short.
const UNABRIDGED: usize = 1 << 24;

choice! {
    pub enum View { Equations = "equations", Tree = "tree", Cps = "cps", Typing = "typing", Translation = "translation" }
}

choice! {
    pub enum Detail { Rules = "rules", Brief = "brief", Bindings = "bindings", Calls = "calls" }
}

choice! {
    /// `Auto` is `Short` for a person at a terminal, and `Full` anywhere else.
pub enum Envs { Auto = "auto", Full = "full", Short = "short", Named = "named" }
}

choice! {
    pub enum Notation { Slides = "slides", Book = "book", Ascii = "ascii" }
}

/// How many pending operations are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Context {
    Nearest(usize),
    All,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TermOptions {
    pub view: View,
    pub detail: Detail,
    pub envs: Envs,
    pub notation: Notation,
    pub context: Context,
    /// The procedures whose calls are traced, with commas between them, or else all.
    pub only: Option<&'static str>,
}

impl Default for TermOptions {
    fn default() -> TermOptions {
        TermOptions {
            view: View::Equations,
            detail: Detail::Rules,
            envs: Envs::Auto,
            notation: Notation::Slides,
            context: Context::Nearest(16),
            only: None,
        }
    }
}

impl TermOptions {
    /// A bound on the size of one part of a term, which `context all` lifts.
    pub fn most(&self, usual: usize) -> usize {
        if self.context == Context::All {
            usual.max(UNABRIDGED)
        } else {
            usual
        }
    }

    fn either(&self, fancy: &'static str, ascii: &'static str) -> &'static str {
        if self.notation == Notation::Ascii {
            ascii
        } else {
            fancy
        }
    }

    pub fn rho(&self) -> &'static str {
        self.either("ρ", "rho")
    }

    pub fn sigma(&self) -> &'static str {
        self.either("σ", "sigma")
    }

    pub fn ell(&self) -> &'static str {
        self.either("ℓ", "l")
    }

    /// `ℓ3`
    pub fn location(&self, number: Option<u64>) -> String {
        number.map_or_else(|| "cell".into(), |number| format!("{}{number}", self.ell()))
    }

    /// `text` with this notation's letters.
    pub fn spell(&self, text: &str) -> String {
        text.replace('ρ', self.rho())
            .replace('σ', self.sigma())
            .replace('ℓ', self.ell())
    }

    pub fn hole(&self) -> &'static str {
        self.either("□", "_")
    }

    /// A piece of line drawing, in ASCII if the notation is.
    pub fn draw<'a>(&self, lines: &'a str) -> Cow<'a, str> {
        let ascii = |c| match c {
            '─' => '-',
            '═' => '=',
            '│' | '║' => '|',
            '►' => '>',
            '◄' => '<',
            '▲' => '^',
            '●' => 'o',
            _ if c.is_ascii() => c,
            _ => '+',
        };
        if self.notation == Notation::Ascii {
            lines.chars().map(ascii).collect()
        } else {
            lines.into()
        }
    }
}
