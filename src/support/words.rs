//! Small pieces of English for messages.

use std::fmt::Display;

/// `1234567` as `1,234,567`.
pub fn grouped(number: impl Display) -> String {
    let digits = number.to_string();
    let mut text = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// `1 frame`, `2 frames`.
pub fn count(number: usize, noun: &str) -> String {
    format!(
        "{} {noun}{}",
        grouped(number),
        if number == 1 { "" } else { "s" }
    )
}

/// The word for a position counted from zero.
pub fn ordinal(index: usize) -> String {
    if let Some(word) = ["first", "second", "third", "fourth", "fifth"].get(index) {
        return word.to_string();
    }
    let number = index + 1;
    let suffix = match (number % 100, number % 10) {
        (11..=13, _) => "th",
        (_, 1) => "st",
        (_, 2) => "nd",
        (_, 3) => "rd",
        _ => "th",
    };
    format!("{number}{suffix}")
}

/// `a`, `a or b`, `a, b or c`, with `conjunction` for `or`.
pub fn listed(items: &[impl Display], conjunction: &str) -> String {
    let items: Vec<String> = items.iter().map(ToString::to_string).collect();
    match items.split_last() {
        Some((last, [])) => last.clone(),
        Some((last, rest)) => format!("{} {conjunction} {last}", rest.join(", ")),
        None => String::new(),
    }
}

/// A message quotes this many characters of a token, a name and a phrase, so that it fits on a line.
pub const TOKEN_CHARS: usize = 30;
pub const NAME_CHARS: usize = 40;
pub const PHRASE_CHARS: usize = 60;

/// `text` cut to `most` characters, with `...` to show the cut.
pub fn clipped(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}

/// "did you mean ...?", with the candidate that `word` is most likely a misspelling of.
pub fn did_you_mean<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    /// A slip changes two letters at most, and these take a few bytes.
    const MOST_BYTES_APART: usize = 4;
    let lower = word.to_lowercase();
    let length = word.chars().count();
    let is_slip = |distance: usize, candidate: &str| match length {
        _ if distance == 0 => true,
        0..=2 | 64.. => false,
        // Most short words are one letter from another, so only a swap or a loss is a slip.
        3 => distance == 1 && candidate.len() >= 3 && lower.chars().all(|c| candidate.contains(c)),
        4..=7 => distance == 1,
        _ => distance <= 2,
    };
    candidates
        .into_iter()
        .filter(|candidate| {
            *candidate != word && candidate.len().abs_diff(word.len()) <= MOST_BYTES_APART
        })
        .map(|candidate| {
            (
                strsim::osa_distance(&lower, &candidate.to_lowercase()),
                candidate,
            )
        })
        .filter(|&(distance, candidate)| is_slip(distance, candidate))
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| format!("did you mean `{candidate}`?"))
}

/// Whether a terminal would act on `c` or reorder text around it, rather than show it.
pub fn is_unsafe(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `text` with such characters spelt as Scheme's `\x1b;`. Line ends and tabs stay.
pub fn harmless(text: &str) -> std::borrow::Cow<'_, str> {
    let escapes = |c: char| is_unsafe(c) && c != '\n' && c != '\t';
    if !text.contains(escapes) {
        return text.into();
    }
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        if escapes(c) {
            safe += &format!("\\x{:x};", c as u32);
        } else {
            safe.push(c);
        }
    }
    safe.into()
}

/// The system's words for `error`, without its number.
pub fn reason(error: &std::io::Error) -> String {
    error
        .to_string()
        .split(" (os error")
        .next()
        .unwrap_or_default()
        .to_lowercase()
}

/// Whether `word` is one of the `words`, which have spaces between them.
pub fn is_among(word: &str, words: &str) -> bool {
    words.split(' ').any(|other| other == word)
}
