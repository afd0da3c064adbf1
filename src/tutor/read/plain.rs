//! Removes from a page all that is no part of its mathematics. Every line keeps its number.

use super::headers::without_headers;
use super::printed::{self, Layout, has_term};
use super::prose::shaft_length;
use super::typography::respelt;
use crate::languages::stack::Opcode;
use crate::support::Result;
use crate::support::choice::Choice;
use crate::support::words::is_among;
use crate::syntax::{Language, Variant, lexer};

const COMMENT_MARKS: [&str; 4] = [";", "%", "//", "#"];

/// The marks that may stand in the margin of every line, as comments or as a quotation.
const MARGIN_MARKS: [&str; 7] = [";", "%", "/", ">", "#", "--", "*"];

/// The words that come after the hyphen in `value-of`, `num-val`, `expval->num` and the like.
const SECOND_HALVES: &str = "of procedure val env rec exp cont nameless action >num >bool >proc";

/// The bar of a tree has at least this many bytes. Two would be an arrow's shaft, or `==`.
const SHORTEST_BAR: usize = 3;

pub struct PlainPage {
    pub lines: Vec<String>,
    pub layout: Layout,
}

pub fn plain(text: &str, language: Language) -> Result<PlainPage> {
    let text = respelt(&without_headers(text))?;
    let mut lines: Vec<&str> = text.split('\n').collect();
    let has_error = printed::drop_errors(&mut lines);
    // A margin may stand on either side of the line numbers.
    drop_margin(&mut lines);
    drop_line_numbers(&mut lines);
    drop_margin(&mut lines);
    let layout = printed::layout(&lines, has_error);
    let mut plain = String::with_capacity(text.len());
    let mut is_quoted = false;
    for line in printed::bare_lines(&lines, layout) {
        let line = without_bullet(&line, &plain);
        // A quote that was never closed ends at the next step.
        if line.trim_start().starts_with("= (") {
            is_quoted = false;
        }
        copy_line(line, language, &mut is_quoted, &mut plain);
        plain.push('\n');
    }
    let mut lines: Vec<_> = plain.lines().map(str::to_owned).collect();
    rejoin_words(&mut lines);
    Ok(PlainPage { lines, layout })
}

/// A word processor may break a line at the hyphen of `value-of`, or after a number's sign.
fn rejoin_words(lines: &mut [String]) {
    // The last line that is not blank, if it ends in a hyphen.
    let mut broken: Option<usize> = None;
    for at in 0..lines.len() {
        let next = lines[at].trim_start();
        if next.is_empty() {
            continue;
        }
        if let Some(above) = broken {
            let length = next
                .find(|c: char| !c.is_alphanumeric() && c != '>')
                .unwrap_or(next.len());
            let word = next[..length].to_owned();
            let stem = lines[above].trim_end().trim_end_matches('-');
            let is_compound = stem.ends_with(char::is_alphabetic) && is_among(&word, SECOND_HALVES);
            let is_signed = stem.ends_with(['[', '⌈', '=', ','])
                && word.starts_with(|c: char| c.is_ascii_digit());
            if is_compound || is_signed {
                lines[above] = format!("{stem}-{word}");
                lines[at] = lines[at].replacen(&word, "", 1);
            }
        }
        broken = lines[at].trim_end().ends_with('-').then_some(at);
    }
}

/// Removes a mark that starts every line with a term, as `;` does if the derivation is inside a
/// program's comments. The program's own calls of `value-of` have no quotes, so they count as terms
/// only on a page that has no quotes.
fn drop_margin(lines: &mut [&str]) {
    let is_quoting = |line: &str| has_term(line) && (line.contains("<<") || line.contains(" = "));
    let is_source_step = |line: &str| line.contains("= -(") || line.contains("= (");
    let tests: [&dyn Fn(&str) -> bool; 3] = [&is_quoting, &has_term, &is_source_step];
    let Some(is_term) = tests
        .into_iter()
        .find(|test| lines.iter().any(|line| test(line)))
    else {
        return;
    };
    for mark in MARGIN_MARKS {
        let is_marked = |line: &str| {
            line.trim_start().starts_with(mark) && !line.trim_start().starts_with("-->")
        };
        if lines
            .iter()
            .filter(|line| is_term(line))
            .all(|line| is_marked(line))
        {
            for line in lines.iter_mut().filter(|line| is_marked(line)) {
                *line = line.trim_start().trim_start_matches(mark);
            }
        }
    }
}

/// A line that starts with a number, such as `3. = [9]` or `(3) = [9]`.
#[derive(Clone, Copy)]
struct NumberedLine<'a> {
    number: u32,
    /// The punctuation after the number, which may be empty.
    mark: &'a str,
    rest: &'a str,
}

fn numbered(line: &str) -> Option<NumberedLine<'_>> {
    let mut line = line.trim_start();
    for start in ["Step ", "step ", "(", "["] {
        line = line.strip_prefix(start).unwrap_or(line);
    }
    let digit_count = line
        .find(|c: char| !c.is_ascii_digit())
        .unwrap_or(line.len());
    let (digits, rest) = line.split_at(digit_count);
    let mark_length = usize::from(rest.starts_with(['.', ':', ')', ']']));
    let (mark, rest) = rest.split_at(mark_length);
    let stands_apart =
        rest.is_empty() || rest.starts_with([' ', '=']) || (mark == "." && rest.starts_with('('));
    if !stands_apart {
        return None;
    }
    Some(NumberedLine {
        number: digits.parse().ok()?,
        mark,
        rest,
    })
}

/// Removes the numbers of steps. `10)` may as well be an operand, so it counts only if it goes on
/// with the numbering that the first term has.
fn drop_line_numbers(lines: &mut [&str]) {
    let first = lines
        .iter()
        .find(|line| has_term(line))
        .and_then(|line| numbered(line));
    let mut last: Option<u32> = None;
    for line in lines {
        let Some(NumberedLine { number, mark, rest }) = numbered(line) else {
            continue;
        };
        let is_like_first = first.is_some_and(|first| first.mark == mark);
        let is_next = is_like_first && last.is_none_or(|last| number == last.wrapping_add(1));
        // On a page with no numbers, `[3] = ...` starts with a value.
        let may_be_value = first.is_none() && line.trim_start().starts_with('[');
        let labels_step = rest.trim_start().starts_with('=') && !may_be_value;
        if is_next || labels_step || matches!(mark, "." | ":") {
            *line = rest;
            if is_like_first {
                last = Some(number);
            }
        }
    }
}

/// Removes the bullet of `- = [9]`. After an open bracket in the `earlier` text, it is an operator.
fn without_bullet<'a>(line: &'a str, earlier: &str) -> &'a str {
    let Some(rest) = line.trim_start().strip_prefix(['-', '*', '•']) else {
        return line;
    };
    let is_step = rest.trim_start().starts_with('=');
    let is_first_term = rest.starts_with(' ') && rest.trim_start().starts_with("(value-of");
    if (is_step || is_first_term) && !earlier.trim_end().ends_with(['(', '<']) {
        rest
    } else {
        line
    }
}

/// Copies `line` to `plain`, but for comments, the bars of a tree, and remarks about rules.
fn copy_line(mut line: &str, language: Language, is_quoted: &mut bool, plain: &mut String) {
    let mut open_frames = 0;
    while let Some(c) = line.chars().next() {
        let has_comment_mark = COMMENT_MARKS.iter().any(|mark| line.starts_with(mark));
        if has_comment_mark && !is_code(line, language, *is_quoted, open_frames > 0) {
            return;
        }
        let skipped = if *is_quoted {
            0
        } else {
            bar_length(line).max(remark_length(line, plain))
        };
        let length = arrow_length(line).max(c.len_utf8()).max(skipped);
        match c {
            '<' if line.starts_with("<<") => *is_quoted = true,
            '>' => *is_quoted = false,
            '[' if skipped == 0 => open_frames += 1,
            ']' => open_frames -= 1,
            _ => {}
        }
        *plain += match c {
            // A blank that is not filled in must make its term unreadable.
            '_' if skipped > 0 && is_blank(&line[skipped..], plain) => "\u{fffd}",
            _ if skipped > 0 || c == '|' => " ",
            ';' if language.has_variables() => ",",
            _ => &line[..length],
        };
        line = &line[length..];
    }
}

/// Whether the mark of a comment that starts `rest` is a part of a term here.
fn is_code(rest: &str, language: Language, is_quoted: bool, in_frame: bool) -> bool {
    let mut words = lexer::tokens(&rest[1..], Language::Let).map(|token| token.text);
    match rest.as_bytes()[0] {
        // `%lexref 0`
        b'%' if language.uses_addresses() => lexer::NAMELESS_WORDS
            .iter()
            .any(|word| rest.starts_with(word)),
        // `push 3; add`
        b';' if !language.has_variables() => {
            is_quoted
                || words
                    .next()
                    .is_some_and(|word| Opcode::named(word).is_some())
        }
        // `#t`, `#0` and `#(struct:...)` are parts of terms.
        b'#' => {
            let word = rest[1..]
                .split(|c: char| !c.is_alphanumeric())
                .next()
                .unwrap_or("");
            is_quoted
                || is_among(&word.to_lowercase(), "t f true false")
                || rest[1..].starts_with(|c: char| c.is_ascii_digit() || "(<".contains(c))
        }
        // `[x=1; y=2]`
        b';' => in_frame && words.nth(1) == Some("="),
        _ => false,
    }
}

/// The length of the arrow, such as `==>` or `--->`, that `text` starts with.
fn arrow_length(text: &str) -> usize {
    let shaft = shaft_length(text);
    if shaft > 1 && text[shaft..].starts_with('>') && !text[shaft..].starts_with(">>") {
        shaft + 1
    } else {
        0
    }
}

/// Whether the underscores between `earlier` and `after` are a blank to fill in, and not a bar.
fn is_blank(after: &str, earlier: &str) -> bool {
    let before = &earlier[earlier.rfind('\n').map_or(0, |end| end + 1)..];
    before.trim_end().ends_with(['=', '(', '[', '⌈', '⌊', '>'])
        || after.starts_with([')', '[', ']', '⌉', '⌋'])
}

/// The length of the bar, such as `-----`, that `text` starts with.
fn bar_length(text: &str) -> usize {
    let length = text.len()
        - text
            .trim_start_matches(['-', '_', '=', '─', '━', '═'])
            .len();
    let is_arrow = text[length..].starts_with('>');
    let is_negative_value = text.starts_with("=--");
    if length >= SHORTEST_BAR && !is_arrow && !is_negative_value {
        length
    } else {
        0
    }
}

/// The start of `text` whose characters all belong.
fn leading(text: &str, belongs: impl Fn(char) -> bool) -> &str {
    &text[..text.find(|c| !belongs(c)).unwrap_or(text.len())]
}

/// The length of the remark that `text` starts with: `let-exp`, `(by the let rule)` or `{var-exp, twice}`.
fn remark_length(text: &str, earlier: &str) -> usize {
    let is_in_word = |c: char| c.is_alphanumeric() || "-?*".contains(c);
    let Some(inside) = text.strip_prefix(['(', '[', '{']) else {
        let word = if earlier.ends_with(' ') {
            leading(text, is_in_word)
        } else {
            ""
        };
        return if Variant::named(word).is_some() {
            word.len()
        } else {
            0
        };
    };
    let words = leading(inside, |c| is_in_word(c) || " ,×".contains(c));
    let is_closed = inside[words.len()..].starts_with([')', ']', '}']);
    let is_remark = words.starts_with("by ") || words.contains("-exp") || words.ends_with(" rule");
    if is_remark && is_closed && !is_abstract_syntax(words, earlier) {
        words.len() + 2
    } else {
        0
    }
}

/// Whether the bracketed `words` are source, as in `(var-exp x)`, or follow a `value-of`.
fn is_abstract_syntax(words: &str, earlier: &str) -> bool {
    let has_fields = words
        .split_once(' ')
        .is_some_and(|(first, _)| first.ends_with("-exp"));
    let lists_rules = words.contains([',', '×']) || words.ends_with(" rule");
    (has_fields && !lists_rules) || earlier.trim_end().ends_with("-of")
}
