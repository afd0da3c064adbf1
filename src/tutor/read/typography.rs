//! Gives each symbol one spelling, whichever program the text came through. Lines stay as they are.

use std::ops::Range;

use unicode_normalization::UnicodeNormalization;

use crate::support::Result;
use crate::syntax::without_typography;
use crate::tutor::documents::{from_entities, latex};

/// Other ways to write a symbol. The control characters are those of TeX's fonts in a PDF file.
const SPELLINGS: [(&str, &[&str]); 14] = [
    ("ρ", &["ϱ", "⍴", "\x1a"]),
    (
        "<<",
        &[
            "‹‹",
            "⟨⟨",
            "〈〈",
            "\u{2329}\u{2329}",
            "⟪",
            "《",
            "⟦",
            "¡¡",
            "\x1c",
        ],
    ),
    (
        ">>",
        &[
            "››",
            "⟩⟩",
            "〉〉",
            "\u{232a}\u{232a}",
            "⟫",
            "》",
            "⟧",
            "¿¿",
            "\x1d",
        ],
    ),
    ("⌈", &["⎡", "┌"]),
    ("⌉", &["⎤", "┐"]),
    ("⌊", &["⎣", "└"]),
    ("⌋", &["⎦", "┘"]),
    ("...", &["…", "⋯", "⋮", "···", "· · ·", ". . ."]),
    ("''", &["″"]),
    ("=", &["≡", "&="]),
    ("=>", &["⇒", "⟹", "⇨"]),
    ("->", &["→", "⟶", "➔", "🡪"]),
    ("|", &["│", "∣"]),
    (" ", &["$", "`", "**", "\\\\", "#|", "|#"]),
];

/// The tags that people put in Markdown. Each counts only if the page also closes it.
const TAGS: [&str; 11] = [
    "sub", "sup", "code", "pre", "tt", "b", "i", "em", "strong", "p", "u",
];

/// `text` without markup, and with each symbol in its usual spelling.
pub fn respelt(text: &str) -> Result<String> {
    let text = without_between(text, "<!--", "-->");
    let text = without_between(&text, "~~", "~~");
    let mut lines = String::with_capacity(text.len());
    for line in from_entities(&without_tags(text)).split_inclusive('\n') {
        lines += &without_markup(line)?;
    }
    let mut text = String::with_capacity(lines.len());
    for c in lines.chars() {
        match c {
            // Subscripts, ligatures, full-width forms, and the italic letters of equations.
            '₀'..='₉' | 'ﬀ'..='ﬆ' | '！'..='～' | '\u{1d400}'..='\u{1d7ff}' | 'ℎ' => {
                text.extend(c.nfkc());
            }
            // An equation editor puts these invisible operators between symbols.
            '\u{2061}'..='\u{2064}' => {}
            _ => text.push(c),
        }
    }
    for (symbol, spellings) in SPELLINGS {
        for spelling in spellings {
            if text.contains(spelling) {
                text = text.replace(spelling, symbol);
            }
        }
    }
    // Any other control character was a ceiling or a floor, and those are optional.
    let text = text.replace(|c: char| c.is_control() && c != '\n' && c != '\t', " ");
    Ok(without_letter_brackets(
        without_typography(&text).replace('\t', "    "),
    ))
}

/// Removes comments, or text that is crossed out, and keeps the line ends inside them.
fn without_between(mut text: &str, opening: &str, closing: &str) -> String {
    let mut kept = String::with_capacity(text.len());
    while let Some((before, rest)) = text.split_once(opening)
        && let Some((inside, after)) = rest.split_once(closing)
    {
        // A row of tildes is a fence or a bar, and crosses nothing out.
        let is_row = opening == "~~"
            && (inside.is_empty() || inside.starts_with('~') || inside.contains('\n'));
        if is_row {
            kept += before;
            text = rest.trim_start_matches('~');
            continue;
        }
        kept += before;
        kept.extend(inside.matches('\n'));
        text = after;
    }
    kept + text
}

fn without_tags(mut text: String) -> String {
    if !text.contains('<') {
        return text;
    }
    for tag in TAGS {
        let opening = format!("<{tag}>");
        let closing = format!("</{tag}>");
        if text.contains(&closing) {
            // `<<b>>` is a quote, and not a tag.
            let quote = format!("<{opening}");
            let pieces: Vec<_> = text
                .split(&quote)
                .map(|piece| piece.replace(&opening, ""))
                .collect();
            text = pieces.join(&quote).replace(&closing, "");
        }
    }
    ["<br>", "<br/>", "<br />"]
        .iter()
        .fold(text, |text, tag| text.replace(tag, "  "))
}

/// A line without its LaTeX commands, or without Markdown's escapes and emphasis.
fn without_markup(line: &str) -> Result<String> {
    let is_command = |after: &str| {
        after
            .bytes()
            .take(2)
            .filter(u8::is_ascii_alphabetic)
            .count()
            == 2
    };
    if line.split('\\').skip(1).any(is_command) || matches!(line.trim(), r"\[" | r"\]") {
        let formula = latex::formula(line.trim_end_matches('\n'))?.replace('\n', " ");
        return Ok(formula + if line.ends_with('\n') { "\n" } else { "" });
    }
    let line = without_subscript_marks(line);
    let mut plain = String::with_capacity(line.len());
    let mut chars = line.chars().peekable();
    while let Some(c) = chars.next() {
        let is_escaped = |next: &char| c == '\\' && "<>[]()_*#-+.=|".contains(*next);
        plain.push(chars.next_if(is_escaped).unwrap_or(c));
    }
    for mark in ['*', '_'] {
        let is_emphasized = plain.trim_end().ends_with(mark) && plain.matches(mark).count() == 2;
        if is_emphasized {
            plain = plain.replace(mark, " ");
        }
    }
    Ok(plain)
}

/// Some kinds of Markdown write a subscript as `ρ~1~`.
fn without_subscript_marks(line: &str) -> String {
    let pieces: Vec<_> = line.split('~').collect();
    let has_only_subscripts = pieces.len() % 2 == 1
        && pieces
            .iter()
            .skip(1)
            .step_by(2)
            .all(|piece| piece.parse::<u8>().is_ok());
    if has_only_subscripts {
        pieces.concat()
    } else {
        line.to_owned()
    }
}

/// Without its font, `⌈(- ⌊⌈7⌉⌋ 1)⌉` is copied from a PDF file as `d(- bd7ec 1)e`. This blanks such
/// letters, provided that one of them closes a ceiling.
fn without_letter_brackets(text: String) -> String {
    let bytes = text.as_bytes();
    let mut changed = bytes.to_vec();
    let mut has_ceiling = false;
    let mut is_quoted = false;
    let mut at = 0;
    while at < bytes.len() {
        let starts_step = bytes[at] == b'=' && bytes[..at].ends_with(b"\n");
        if bytes[at..].starts_with(b"<<") {
            is_quoted = true;
        } else if bytes[at] == b'>' || starts_step {
            is_quoted = false;
        }
        let letters = if is_quoted {
            Vec::new()
        } else {
            letter_brackets_at(bytes, at)
        };
        at += 1;
        for range in letters {
            has_ceiling |= bytes[range.clone()].contains(&b'e');
            at = at.max(range.end);
            changed[range].fill(b' ');
        }
    }
    if has_ceiling {
        String::from_utf8(changed).unwrap_or(text)
    } else {
        text
    }
}

/// The runs of letters that stand for brackets in `d(`, `bd7ec` or `)e`, if one of those starts `at`.
fn letter_brackets_at(bytes: &[u8], at: usize) -> Vec<Range<usize>> {
    let is_in_word = |at: usize| {
        bytes
            .get(at)
            .is_some_and(|byte| byte.is_ascii_alphanumeric() || b"_?".contains(byte))
    };
    let run_from = |start: usize, set: &[u8]| {
        let length = bytes[start..]
            .iter()
            .take_while(|byte| set.contains(byte))
            .count();
        start..start + length
    };
    let mut runs = Vec::new();
    if bytes[at] == b')' {
        let closing = run_from(at + 1, b"ce");
        if !is_in_word(closing.end) {
            runs.push(closing);
        }
    } else if matches!(bytes[at], b'b' | b'd') && (at == 0 || !is_in_word(at - 1)) {
        let opening = run_from(at, b"bd");
        let number = run_from(opening.end, b"-0123456789");
        let closing = run_from(number.end, b"ce");
        if bytes.get(opening.end) == Some(&b'(') {
            runs.push(opening);
        } else if !number.is_empty() && !closing.is_empty() && !is_in_word(closing.end) {
            runs.extend([opening, closing]);
        }
    }
    runs
}
