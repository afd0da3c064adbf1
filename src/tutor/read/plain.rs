//! A page of homework without what is no part of its mathematics. Every line keeps its number.

use super::furniture::without_furniture;
use super::printed::{self, Layout, has_term};
use super::typography::respelt;
use crate::languages::stack::Opcode;
use crate::support::Result;
use crate::support::choice::Choice;
use crate::support::words::is_among;
use crate::syntax::{Language, Variant, lexer};

const COMMENT_MARKS: [&str; 4] = [";", "%", "//", "#"];

pub struct PlainPage {
    pub lines: Vec<String>,
    pub layout: Layout,
}

pub fn plain(text: &str, language: Language) -> Result<PlainPage> {
    let text = respelt(&without_furniture(text))?;
    let mut lines: Vec<&str> = text.split('\n').collect();
    let has_error = printed::drop_errors(&mut lines);
    drop_margin(&mut lines);
    drop_line_numbers(&mut lines);
    drop_margin(&mut lines);
    let layout = printed::layout(&lines, has_error);
    let (mut plain, mut is_quoted) = (String::with_capacity(text.len()), false);
    for line in printed::bare_lines(&lines, layout) {
        let line = without_bullet(&line, &plain);
        is_quoted &= !line.trim_start().starts_with("= (");
        copy_line(line, language, &mut is_quoted, &mut plain);
        plain.push('\n');
    }
    let mut lines: Vec<_> = plain.lines().map(str::to_owned).collect();
    rejoin_words(&mut lines);
    Ok(PlainPage { lines, layout })
}

/// A word processor may break a line at the hyphen of `value-of`, or after a number's sign.
fn rejoin_words(lines: &mut [String]) {
    let mut broken: Option<usize> = None;
    for at in 0..lines.len() {
        let next = lines[at].trim_start();
        if next.is_empty() {
            continue;
        }
        if let Some(above) = broken {
            let length =
                next.find(|c: char| !c.is_alphanumeric() && c != '>').unwrap_or(next.len());
            let (word, stem) = (next[..length].to_owned(), lines[above].trim_end());
            let stem = stem.trim_end_matches('-');
            let is_compound = stem.ends_with(char::is_alphabetic)
                && is_among(
                    &word,
                    "of procedure val env rec exp cont nameless action >num >bool >proc",
                );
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

/// A derivation inside a program's comments, or inside a quotation. The program's own calls of
/// `value-of` have no quotes, so they count only on a page that has none.
fn drop_margin(lines: &mut [&str]) {
    let is_quoting = |line: &str| has_term(line) && (line.contains("<<") || line.contains(" = "));
    let is_source_step = |line: &str| line.contains("= -(") || line.contains("= (");
    let tests: [&dyn Fn(&str) -> bool; 3] = [&is_quoting, &has_term, &is_source_step];
    let Some(is_term) = tests.into_iter().find(|test| lines.iter().any(|line| test(line))) else {
        return;
    };
    for mark in [";", "%", "/", ">", "#", "--", "*"] {
        let is_marked = |line: &str| {
            line.trim_start().starts_with(mark) && !line.trim_start().starts_with("-->")
        };
        if lines.iter().filter(|line| is_term(line)).all(|line| is_marked(line)) {
            for line in lines.iter_mut().filter(|line| is_marked(line)) {
                *line = line.trim_start().trim_start_matches(mark);
            }
        }
    }
}

/// The number that starts `line`, the mark after it, and the rest.
fn numbered(line: &str) -> Option<(u32, &str, &str)> {
    let line = line.trim_start();
    let line = ["Step ", "step ", "(", "["]
        .iter()
        .fold(line, |line, start| line.strip_prefix(start).unwrap_or(line));
    let (digits, rest) =
        line.split_at(line.find(|c: char| !c.is_ascii_digit()).unwrap_or(line.len()));
    let (mark, rest) = rest.split_at(usize::from(rest.starts_with(['.', ':', ')', ']'])));
    let stands_apart =
        rest.is_empty() || rest.starts_with([' ', '=']) || mark == "." && rest.starts_with('(');
    Some((digits.parse().ok().filter(|_| stands_apart)?, mark, rest))
}

/// `10)` may as well be an operand, so it must go on the numbering that the first term has.
fn drop_line_numbers(lines: &mut [&str]) {
    let first = lines.iter().find(|line| has_term(line)).and_then(|line| numbered(line));
    let mut last = None;
    for line in lines {
        let Some((number, mark, rest)) = numbered(line) else { continue };
        let is_next = first.is_some_and(|first| first.1 == mark)
            && last.is_none_or(|last: u32| number == last.wrapping_add(1));
        if is_next
            || matches!(mark, "." | ":")
            || rest.trim_start().starts_with('=')
                && (first.is_some() || !line.trim_start().starts_with('['))
        {
            *line = rest;
            last = if first.is_some_and(|first| first.1 == mark) { Some(number) } else { last };
        }
    }
}

fn without_bullet<'a>(line: &'a str, earlier: &str) -> &'a str {
    let rest = line.trim_start().strip_prefix(['-', '*', '•']).filter(|rest| {
        rest.trim_start().starts_with('=')
            || rest.starts_with(' ') && rest.trim_start().starts_with("(value-of")
    });
    rest.filter(|_| !earlier.trim_end().ends_with(['(', '<'])).unwrap_or(line)
}

/// Copies all but comments, the bars of a tree, and remarks about rules.
fn copy_line(mut line: &str, language: Language, is_quoted: &mut bool, plain: &mut String) {
    let mut open_frames = 0;
    while let Some(c) = line.chars().next() {
        if COMMENT_MARKS.iter().any(|mark| line.starts_with(mark))
            && !is_code(line, language, *is_quoted, open_frames > 0)
        {
            return;
        }
        let skipped = if *is_quoted { 0 } else { bar(line).max(remark(line, plain)) };
        let length = arrow(line).max(c.len_utf8()).max(skipped);
        match c {
            '<' if line.starts_with("<<") => *is_quoted = true,
            '>' => *is_quoted = false,
            '[' if skipped == 0 => open_frames += 1,
            ']' => open_frames -= 1,
            _ => {}
        }
        *plain += match c {
            '_' if skipped > 0 && is_blank(&line[skipped..], plain) => "\u{fffd}",
            _ if skipped > 0 || c == '|' => " ",
            ';' if language.has_variables() => ",",
            _ => &line[..length],
        };
        line = &line[length..];
    }
}

/// Whether the mark of a comment is something else here.
fn is_code(rest: &str, language: Language, is_quoted: bool, in_frame: bool) -> bool {
    let mut words = lexer::tokens(&rest[1..], Language::Let).map(|token| token.text);
    match (language, rest.as_bytes()[0]) {
        (Language::Nameless, b'%') => {
            lexer::NAMELESS_WORDS.iter().any(|word| rest.starts_with(word))
        }
        (Language::Stack, b';') => {
            is_quoted || words.next().is_some_and(|word| Opcode::named(word).is_some())
        }
        // `#t`, `#0` and `#(struct:...)` are parts of terms.
        (_, b'#') => {
            let word = rest[1..].split(|c: char| !c.is_alphanumeric()).next().unwrap_or("");
            is_quoted
                || is_among(&word.to_lowercase(), "t f true false")
                || rest[1..].starts_with(|c: char| c.is_ascii_digit() || "(<".contains(c))
        }
        // `[x=1; y=2]`
        (_, b';') => in_frame && words.nth(1) == Some("="),
        _ => false,
    }
}

/// The length of the arrow, such as `==>` or `--->`, that `text` starts with.
fn arrow(text: &str) -> usize {
    let shaft = text.bytes().take(16).take_while(|byte| b"=-".contains(byte)).count();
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

/// The length of the bar that `text` starts with.
fn bar(text: &str) -> usize {
    let length = text.len() - text.trim_start_matches(['-', '_', '=', '─', '━', '═']).len();
    if length >= 3 && !text[length..].starts_with('>') && !text.starts_with("=--") {
        length
    } else {
        0
    }
}

/// The length of a leading `let-exp`, `(by the let rule)` or `{var-exp, twice}`.
fn remark(text: &str, earlier: &str) -> usize {
    let is_wordy = |c: char| c.is_alphanumeric() || "-?*".contains(c);
    let run = |text: &str, belongs: &dyn Fn(char) -> bool| {
        text.find(|c| !belongs(c)).unwrap_or(text.len())
    };
    if let Some(inside) = text.strip_prefix(['(', '[', '{']) {
        let words = &inside[..run(inside, &|c| is_wordy(c) || " ,×".contains(c))];
        let is_remark =
            words.starts_with("by ") || words.contains("-exp") || words.ends_with(" rule");
        let is_source = || {
            words.split(' ').next().is_some_and(|first| first.ends_with("-exp"))
                && words.contains(' ')
                && !words.contains([',', '×'])
                && !words.ends_with(" rule")
                || earlier.trim_end().ends_with("-of")
        };
        let is_closed = inside[words.len()..].starts_with([')', ']', '}']);
        return if is_remark && is_closed && !is_source() { words.len() + 2 } else { 0 };
    }
    let word = if earlier.ends_with(' ') { &text[..run(text, &is_wordy)] } else { "" };
    if Variant::named(word).is_some() { word.len() } else { 0 }
}
