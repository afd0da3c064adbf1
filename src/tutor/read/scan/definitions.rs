//! Reads the definition of an environment, or a program that the page writes out.

use super::scanner::{PageScanner, Previous, word_length};
use crate::show::term::{Quote, Term};
use crate::support::Result;
use crate::tutor::read::derivation::{EnvDefinition, LineRole, Link};
use crate::tutor::read::parse::Parsed;
use crate::tutor::read::prose::{after_gap, extent, sign};

/// The first letters of the names that people give environments: `ρ`, `p`, `rho`, `env`, `init-env`.
const FIRST_LETTERS: [char; 7] = ['ρ', 'p', 'P', 'r', 'e', 'E', 'i'];

/// What may stand between such a name and its environment.
const DEFINING_MARKS: [&str; 4] = [":=", "=", "be ", "is "];

impl PageScanner<'_> {
    /// Reads a program, if one starts here. With an `=` after it, it also starts a chain.
    pub fn program(&mut self) -> Result<bool> {
        let Some(read) = self.parser.source(self.at)? else {
            return Ok(false);
        };
        let Term::Quote(Quote::Written(place)) = &read.found else {
            return Ok(false);
        };
        if self.vocabulary.is_schematic(place.text()) {
            self.claim(read.end, LineRole::Rule, Previous::RuleLeft);
            return Ok(true);
        }
        self.found.programs.push((self.line(), place.clone()));
        if sign(after_gap(&self.text[read.end..])) > 0 {
            self.add(Link::Start, Some(read));
        } else {
            self.claim(read.end, LineRole::Definition, Previous::Definition);
        }
        Ok(true)
    }

    /// Reads a definition such as `ρ1 = [x=[1]]ρ`, if one starts here.
    pub fn definition(&mut self) -> Result<bool> {
        let start = self.at;
        let rest = self.rest();
        if !rest.starts_with(FIRST_LETTERS) {
            return Ok(false);
        }
        let is_in_subscript = |c: char| "{} ".contains(c) || c.is_ascii_digit();
        let after_name = rest[word_length(rest)..].trim_start_matches(is_in_subscript);
        let Some(right) = DEFINING_MARKS
            .iter()
            .find_map(|mark| after_name.strip_prefix(mark))
        else {
            return Ok(false);
        };
        let read = self
            .parser
            .definition(start)?
            .filter(|read| !self.is_cut_short(read));
        let Some(Parsed {
            found: (name, env),
            end,
            stray_brackets,
        }) = read
        else {
            return Ok(self.garbled_definition(right.trim_start()));
        };
        if self.vocabulary.is_schematic(&self.text[start..end]) {
            self.claim(end, LineRole::Rule, Previous::Rule);
            return Ok(true);
        }
        let from = if self.is_after_where {
            self.where_covers
        } else {
            self.parser.offset(start)
        };
        self.found
            .definitions
            .push(EnvDefinition { name, env, from });
        if stray_brackets > 0 {
            self.found.unbalanced_definitions.push(self.line());
        }
        self.claim(end, LineRole::Definition, Previous::Definition);
        Ok(true)
    }

    /// Reports text that is surely a definition, and does not parse. `right` is its right side.
    fn garbled_definition(&mut self, right: &str) -> bool {
        let is_environment = right.starts_with('[') || right.starts_with("(extend");
        if !self.rest().starts_with('ρ')
            || !is_environment
            || self.vocabulary.is_schematic(&right[..extent(right)])
        {
            return false;
        }
        self.go_to(self.text.len() - right.len());
        self.add(Link::Aside, None);
        self.previous = Previous::Definition;
        true
    }
}
