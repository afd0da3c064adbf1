//! A page of homework without what is no part of its mathematics. Every line keeps its number.

use super::printed::{self, has_term};
use crate::stack::Opcode;
use crate::syntax::{Language, Variant, lexer, without_typography};
use crate::text::choice::Choice;

/// Other ways to write a symbol, from word processors, PDF files and LaTeX.
const SPELLINGS: [(&str, &[&str]); 14] = [
    ("ρ", &["\\varrho", "\\rho", "ϱ", "𝜌", "𝛒", "𝝆", "⍴"]),
    ("<<", &["‹‹", "⟨⟨", "〈〈", "⟪", "《", "¡¡", "\\ll", "&lt;&lt;"]),
    (">>", &["››", "⟩⟩", "〉〉", "⟫", "》", "¿¿", "\\gg", "&gt;&gt;"]),
    ("⌈", &["⎡", "┌", "\\lceil"]),
    ("⌉", &["⎤", "┐", "\\rceil"]),
    ("⌊", &["⎣", "└", "\\lfloor"]),
    ("⌋", &["⎦", "┘", "\\rfloor"]),
    ("...", &["…", "⋯", "⋮", "···", "· · ·", ". . .", "\\ldots", "\\cdots", "\\dots"]),
    ("''", &["″"]),
    ("=", &["＝", "≡", "&="]),
    ("=>", &["⇒", "⟹"]),
    ("->", &["→", "⟶"]),
    ("#", &["\\#"]),
    (" ", &["$", "`", "**", "\\\\", "#|", "|#", "│"]),
];

const COMMENT_MARKS: [&str; 3] = [";", "%", "//"];

pub fn plain(text: &str, language: Language) -> String {
    let mut text = without_page_numbers(text);
    for (symbol, spellings) in SPELLINGS {
        for spelling in spellings {
            if text.contains(spelling) {
                text = text.replace(spelling, symbol);
            }
        }
    }
    let text = without_typography(&text).replace('\t', "    ");
    let text: String = text.chars().map(without_subscript).collect();
    let mut lines: Vec<&str> = text.split('\n').collect();
    printed::drop_errors(&mut lines);
    drop_margin(&mut lines);
    drop_line_numbers(&mut lines);
    drop_margin(&mut lines);
    let cuts = printed::cuts(&lines);
    printed::drop_labels(&mut lines);
    let (mut plain, mut is_quoted) = (String::with_capacity(text.len()), false);
    for line in printed::rejoined(&lines, &cuts) {
        let line = without_bullet(&line, &plain);
        is_quoted &= !line.trim_start().starts_with("= (");
        copy_line(line, language, &mut is_quoted, &mut plain);
        plain.push('\n');
    }
    plain
}

fn without_subscript(c: char) -> char {
    match c {
        '₀'..='₉' => char::from(b'0' + (c as u32 - '₀' as u32) as u8),
        _ => c,
    }
}

/// Text from a PDF file has the number of each page just before its form feed.
fn without_page_numbers(text: &str) -> String {
    let mut kept = String::with_capacity(text.len());
    for page in text.split_inclusive('\x0c') {
        let body = page.trim_end();
        let before = body.trim_end_matches(|c: char| c.is_ascii_digit());
        let is_numbered = page.ends_with('\x0c') && before.trim_end_matches(' ').ends_with('\n');
        kept += if is_numbered { before } else { body };
        kept += &page[body.len()..];
    }
    kept
}

/// A derivation inside a program's comments, or inside a quotation.
fn drop_margin(lines: &mut [&str]) {
    for mark in [';', '%', '/', '>'] {
        let mut terms = lines.iter().filter(|line| has_term(line)).peekable();
        if terms.peek().is_some() && terms.all(|line| line.trim_start().starts_with(mark)) {
            for line in lines.iter_mut().filter(|line| line.trim_start().starts_with(mark)) {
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
    let rest = line
        .trim_start()
        .strip_prefix(['-', '*', '•'])
        .filter(|rest| rest.trim_start().starts_with('=') || rest.starts_with(" (value-of"));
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
        let length = if line.starts_with("==>") { 3 } else { c.len_utf8().max(skipped) };
        match c {
            '<' if line.starts_with("<<") => *is_quoted = true,
            '>' => *is_quoted = false,
            '[' if skipped == 0 => open_frames += 1,
            ']' => open_frames -= 1,
            _ => {}
        }
        *plain += match c {
            _ if skipped > 0 || c == '|' => " ",
            ';' if language != Language::Stack => ",",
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
        // `[x=1; y=2]`
        (_, b';') => in_frame && words.nth(1) == Some("="),
        _ => false,
    }
}

/// The length of the bar that `text` starts with.
fn bar(text: &str) -> usize {
    let length = text.len() - text.trim_start_matches(['-', '_', '=', '─', '━', '═']).len();
    if length >= 3 && !text.starts_with("==>") && !text.starts_with("=--") { length } else { 0 }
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
        let is_source = || earlier.trim_end().ends_with("-of");
        let is_closed = inside[words.len()..].starts_with([')', ']', '}']);
        return if is_remark && is_closed && !is_source() { words.len() + 2 } else { 0 };
    }
    let word = if earlier.ends_with(' ') { &text[..run(text, &is_wordy)] } else { "" };
    if Variant::named(word).is_some() { word.len() } else { 0 }
}
