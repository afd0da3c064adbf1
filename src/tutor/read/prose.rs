//! Decides what the words around a term or an `=` are: a label, a reason, or a part of a claim.

use super::metavariables::words;
use super::parse::{CLOSERS, OPENERS};
use crate::support::words::is_among;

/// The words after which an `=` goes on with the chain, as in "which is = 7".
const CONNECTIVES: &str =
    "so then thus hence therefore is get gives and now next finally which this it answer";

/// The words that show a bracketed phrase to be a reason, and not a call.
const REASONS: &str = "by since because using use rule the definition from";

/// An arrow's shaft is at most this long. The bound keeps a long bar from being read again and again.
const LONGEST_SHAFT: usize = 16;

/// Only this many bytes of a line are looked at, so that a page with no line breaks stays quick.
const LONGEST_LINE: usize = 1_000;

/// A label is shorter than this. Anything longer is a sentence.
const LONGEST_LABEL: usize = 60;

/// The number of `=` and `-` that `text` starts with.
pub fn shaft_length(text: &str) -> usize {
    text.bytes()
        .take(LONGEST_SHAFT)
        .take_while(|byte| b"=-".contains(byte))
        .count()
}

/// The length of the `=`, `==` or arrow that `text` starts with, or 0 if there is none.
pub fn sign(text: &str) -> usize {
    let shaft = shaft_length(text);
    match text.as_bytes()[shaft..] {
        [b'>', ..] if shaft > 0 => shaft + 1,
        _ => text
            .bytes()
            .take(2)
            .take_while(|&byte| byte == b'=')
            .count(),
    }
}

/// `text` without the spaces, and the dots of a skip, that it starts with.
pub fn after_gap(text: &str) -> &str {
    let mut text = text.trim_start();
    while let Some(rest) = text.strip_prefix("...") {
        let rest = rest.trim_start_matches('.');
        // These dots belong to the term `...3 more pending...`.
        if rest
            .trim_start_matches(|c: char| c.is_ascii_digit() || c == ',')
            .starts_with(" more")
        {
            break;
        }
        text = rest.trim_start();
    }
    text
}

pub fn first_line(text: &str) -> &str {
    let end = text
        .bytes()
        .take(LONGEST_LINE)
        .position(|byte| byte == b'\n');
    &text[..end.unwrap_or_else(|| text.floor_char_boundary(LONGEST_LINE))]
}

/// Whether `text`, which starts a line, only numbers or names a step: `2 & 3.` or `Step 2 (b):`.
pub fn is_label(text: &str) -> bool {
    let text = text.trim();
    let is_number = |word: &str| word.starts_with(|c: char| c.is_ascii_digit());
    let is_lettered = |word: &str| {
        let is_roman = word.chars().all(|c| "ivx".contains(c));
        (word.len() == 1 || is_roman) && text.ends_with([')', '.', ']']) && !text.ends_with("))")
    };
    let is_part = |word: &str| {
        is_number(word)
            || is_lettered(word)
            || is_among(&word.to_lowercase(), "step steps line lines and to")
    };
    let has_mathematics = text.contains(['⌈', '⌊', '<', '=', '+', '*'])
        || text.contains("-(")
        || text.contains(" - ");
    let is_call = text.starts_with('(') && text.contains(' ') && !text.contains(['&', ',']);
    let only_numbers = words(text).all(is_part) && !is_call;
    text.len() < LONGEST_LABEL && !has_mathematics && (text.ends_with(':') || only_numbers)
}

/// Whether an `=` after the words `text` goes on with the chain.
pub fn leads_on(text: &str) -> bool {
    let text = text.trim_end();
    let last = text.rsplit(' ').next().unwrap_or("").to_lowercase();
    text.ends_with([':', ',']) || is_among(&last, CONNECTIVES)
}

/// The length of the reason, such as `{ by the rule for let }`, that `text` starts with.
pub fn reason(text: &str) -> usize {
    let line = first_line(text);
    let phrase = match line.chars().next() {
        Some('{') => line.split_inclusive('}').next(),
        Some('[') => line.split_inclusive(']').next(),
        Some('(') => line.split_inclusive(')').next(),
        _ => Some(line),
    };
    let phrase = phrase.unwrap_or(line);
    let has_reason = words(phrase).any(|word| is_among(&word.to_lowercase(), REASONS));
    let is_braced = phrase.starts_with('{') && phrase.contains(char::is_alphabetic);
    if (has_reason || is_braced) && !has_verb(phrase) {
        phrase.len()
    } else {
        0
    }
}

/// The ways in which people spell the verbs of terms.
const VERBS: [&str; 8] = [
    "value-of",
    "Value-of",
    "value of <",
    "Value of <",
    "value_of",
    "apply-",
    "Apply-",
    "eval-action",
];

pub fn has_verb(text: &str) -> bool {
    VERBS.iter().any(|verb| text.contains(verb))
}

/// Whether `text` starts with a verb. In "the value of x", with no bracket or quote, it is English.
pub fn starts_with_verb(text: &str) -> bool {
    let head = text.trim_start_matches(|c| OPENERS.contains(&c) || c == ' ');
    let is_bracketed =
        head.len() < text.len() && (head.starts_with("value") || head.starts_with("Value"));
    is_bracketed || VERBS.iter().any(|verb| head.starts_with(verb))
}

/// Whether `text` has a verb with quoted source after it, which no prose or program has.
pub fn has_quoting_verb(text: &str) -> bool {
    let is_quoting = |(at, verb): (usize, &str)| {
        text[at + verb.len()..]
            .trim_start_matches([' ', '(', '/', 'k'])
            .starts_with("<<")
    };
    text.match_indices("alue-of")
        .chain(text.match_indices("eval-action"))
        .any(is_quoting)
}

/// Whether the text after a term shows that the term was longer than what has been read, as it was
/// if `7` is followed by `.5`, by ` - x` or by ` or 8`.
pub fn goes_on(after: &str) -> bool {
    let line = first_line(after);
    let rest = line.trim_start();
    let is_close = line.len() - rest.len() < 2;
    let is_operand = |text: &str| {
        text.starts_with(OPENERS)
            || words(text).next().is_some_and(|word| {
                word.len() == 1 || word.starts_with(|c: char| c.is_ascii_digit())
            })
    };
    match rest.chars().next() {
        Some('0'..='9' | '_' | '~' | '^' | '\u{fffd}') => is_close,
        Some('-' | '+' | '*' | '/') => {
            is_close && sign(rest) == 0 && is_operand(rest[1..].trim_start())
        }
        Some(',' | '.') => rest[1..].starts_with(|c: char| c.is_ascii_digit()),
        _ => rest.strip_prefix("or ").is_some_and(is_operand),
    }
}

/// Whether a piece of bare source may end before `after`.
pub fn ends_source(after: &str) -> bool {
    let line = first_line(after);
    let rest = line.trim_start();
    rest.is_empty() || sign(rest) > 0 || rest.starts_with(['.', ',']) || line.starts_with("  ")
}

/// The length of the term that `text` seems to start with, by its brackets alone. It ends at a line
/// break or a sign outside all brackets, and in any case before a blank line or the next step.
pub fn extent(text: &str) -> usize {
    let mut depth = 0;
    let mut is_quoted = false;
    for (at, c) in text.char_indices() {
        if at == 0 && c == '=' {
            continue;
        }
        if OPENERS.contains(&c) {
            depth += 1;
        } else if CLOSERS.contains(&c) {
            depth -= 1;
        }
        if text[at..].starts_with("<<") {
            is_quoted = true;
        } else if c == '>' {
            is_quoted = false;
        }
        let is_arrow = text[..at].ends_with([' ', ')']) && sign(&text[at..]) > 0;
        let is_sign = !is_quoted && (c == '=' || is_arrow);
        let ends_step = c == '\n'
            && text[at + 1..]
                .trim_start_matches(' ')
                .starts_with(['=', '\n']);
        if ends_step || (depth <= 0 && (c == '\n' || is_sign)) {
            return at;
        }
    }
    text.len()
}
