//! Racket's regular expressions, which are translated for the `regex-lite` crate.

use regex_lite::Regex;

use crate::runtime::primitives::apply::Application;
use crate::runtime::{Fault, Outcome, Value};

/// In `#rx`, a backslash only makes the next character ordinary, and braces are ordinary. `#px` has
/// Perl's classes and counts. In both, a dot matches a line's end too.
fn translated(pattern: &str, is_perl: bool) -> String {
    let mut out = String::from("(?s)");
    let mut rest = pattern;
    let ordinary = |c: char| regex_lite::escape(&c.to_string());
    // How many characters the open `[...]` has so far, if one is open.
    let mut class: Option<usize> = None;
    while let Some(c) = rest.chars().next() {
        rest = &rest[c.len_utf8()..];
        match (c, class) {
            ('\\', _)
                if (is_perl || class.is_none())
                    && let Some(next) = rest.chars().next() =>
            {
                rest = &rest[next.len_utf8()..];
                let is_special = is_perl && next.is_ascii_alphanumeric();
                out += &if is_special {
                    format!("\\{next}")
                } else {
                    ordinary(next)
                };
            }
            ('[', None) => {
                out += if rest.starts_with('^') { "[^" } else { "[" };
                rest = rest.strip_prefix('^').unwrap_or(rest);
                class = Some(0);
                continue;
            }
            ('[', Some(_))
                if is_perl
                    && rest.starts_with(':')
                    && let Some(end) = rest.find(":]") =>
            {
                out.extend(["[", &rest[..end + 2]]);
                rest = &rest[end + 2..];
            }
            (']', Some(1..)) => {
                out.push(']');
                class = None;
            }
            ('[' | ']' | '\\' | '&' | '~', Some(_)) => out += &ordinary(c),
            ('{' | '}', None) if !is_perl => out += &ordinary(c),
            // Racket's multi-line mode also keeps a dot from matching a line's end.
            ('(', None) if let Some(after) = rest.strip_prefix("?m:") => {
                out += "(?m-s:";
                rest = after;
            }
            _ => out.push(c),
        }
        class = class.map(|count| count + 1);
    }
    out
}

impl Application<'_> {
    /// `(%matches pattern perl? text all?)` has, for each match, a `(start . end)` or `#f` for each group.
    pub fn matches(&mut self) -> Outcome<Value> {
        /// Compiling a pattern takes about this many steps for each of its bytes.
        const EFFORT_TO_COMPILE: usize = 64;
        let pattern = self.string(0)?;
        let is_perl = self.arguments[1] != Value::False;
        let text = self.string(2)?;
        let wants_all = self.arguments[3] != Value::False;
        let regexp = Regex::new(&translated(&pattern, is_perl));
        let regexp = regexp.map_err(|error| Fault::Raised(format!("regexp: {error}")))?;
        self.effort += EFFORT_TO_COMPILE * pattern.len() + text.len();
        let mut all = Vec::new();
        // Where the latest match starts, in bytes and in characters.
        let mut offset = 0;
        let mut position = 0;
        // Unlike the crate's own iterator, Racket finds an empty match where a longer one has ended.
        let mut from = 0;
        while let Some(groups) = regexp.captures_at(&text, from) {
            let Some(whole) = groups.get(0) else { break };
            position += text[offset..whole.start()].chars().count();
            offset = whole.start();
            self.world.heap.reserve(2 * groups.len() + 1, 0)?;
            let position_of =
                |byte: usize| Value::Int((position + text[offset..byte].chars().count()) as i32);
            let mut ranges = Vec::new();
            for group in groups.iter() {
                ranges.push(match group {
                    Some(group) => self
                        .world
                        .heap
                        .cons(position_of(group.start()), position_of(group.end())),
                    None => Value::False,
                });
            }
            all.push(self.world.heap.list(&ranges, Value::Nil));
            if !wants_all {
                break;
            }
            from = whole.end();
            if whole.is_empty() {
                let Some(next) = text[from..].chars().next() else {
                    break;
                };
                from += next.len_utf8();
            }
        }
        Ok(self.world.heap.list(&all, Value::Nil))
    }
}
