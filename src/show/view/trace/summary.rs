//! What one line of a short trace did, where the line stands for several steps.

use crate::machine::Rule;
use crate::support::words::count;

/// The rules that have been applied since the last line.
#[derive(Clone, Default)]
pub struct Summary {
    /// Each rule once, in the order of its first use.
    pub rules: Vec<Rule>,
    steps: usize,
    /// The rule that made a binding or wrote a cell, where that is why the line is shown.
    pub cause: Option<Rule>,
}

impl Summary {
    pub fn add(&mut self, rule: Rule) {
        self.steps += 1;
        if !self.rules.contains(&rule) {
            self.rules.push(rule);
        }
    }

    pub fn has_major_rule(&self) -> bool {
        self.rules.iter().any(|rule| !rule.is_minor())
    }

    /// The name to write beside the line. As in the checker, a lookup or a constant is named only
    /// if nothing else happened.
    pub fn label(&self) -> Option<String> {
        let is_named = |rule: &&Rule| !rule.is_minor() || !self.has_major_rule();
        let names: Vec<_> = self
            .rules
            .iter()
            .filter(is_named)
            .map(|rule| rule.name())
            .collect();
        match (self.cause, names.len()) {
            (Some(cause), _) => Some(cause.name().into()),
            (None, 0) => None,
            (None, 1 | 2) => Some(names.join(", ")),
            (None, _) => Some(count(self.steps, "rule")),
        }
    }
}
