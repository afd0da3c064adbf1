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
                out += &if is_special { format!("\\{next}") } else { ordinary(next) };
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
            (']', Some(1..)) => (out, class) = (out + "]", None),
            ('[' | ']' | '\\' | '&' | '~', Some(_)) => out += &ordinary(c),
            ('{' | '}', None) if !is_perl => out += &ordinary(c),
            // Racket's multi-line mode also keeps a dot from matching a line's end.
            ('(', None) if let Some(after) = rest.strip_prefix("?m:") => {
                (out, rest) = (out + "(?m-s:", after);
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
        let pattern = self.string(0)?;
        let text = self.string(2)?;
        let regexp = Regex::new(&translated(&pattern, self.arguments[1] != Value::False));
        let regexp = regexp.map_err(|error| Fault::Raised(format!("regexp: {error}")))?;
        let most = if self.arguments[3] == Value::False { 1 } else { usize::MAX };
        self.effort += 64 * pattern.len() + text.len();
        let mut all = Vec::new();
        let mut offset = 0;
        let mut position = 0;
        // Unlike the crate's own iterator, Racket finds an empty match where a longer one has ended.
        let mut from = Some(0);
        while let Some(groups) =
            from.filter(|_| all.len() < most).and_then(|from| regexp.captures_at(&text, from))
        {
            let (start, end) =
                groups.get(0).map_or((offset, offset), |whole| (whole.start(), whole.end()));
            from = if start < end {
                Some(end)
            } else {
                text[end..].chars().next().map(|c| end + c.len_utf8())
            };
            position += text[offset..start].chars().count();
            offset = start;
            self.world.heap.reserve(2 * groups.len() + 1, 0)?;
            let at =
                |byte: usize| Value::Int((position + text[start..byte].chars().count()) as i32);
            let range = |group: Option<regex_lite::Match>| match group {
                Some(group) => self.world.heap.cons(at(group.start()), at(group.end())),
                None => Value::False,
            };
            let ranges: Vec<_> = groups.iter().map(range).collect();
            all.push(self.world.heap.list(&ranges, Value::Nil));
        }
        Ok(self.world.heap.list(&all, Value::Nil))
    }
}
