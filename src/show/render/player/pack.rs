//! Packs text for the page's script: its styles, its line breaks, and its change from the last
//! step.

use std::collections::HashMap;

use serde_json::{Value, json};

use crate::show::render::layout::layout;
use crate::show::render::styler::{Styler, span};
use crate::show::view::{Doc, Emphasis, Role, Style};

/// Writes `§`, a letter for a role and one for an emphasis, before each run. A `§` of the text is doubled.
struct LetterStyler;

impl Styler for LetterStyler {
    fn write(&self, out: &mut String, text: &str, Style { role, emphasis }: Style) {
        let role = match role {
            Role::Plain => 'p',
            Role::Keyword => 'k',
            Role::Quote | Role::Faint => 'f',
            Role::Number | Role::Rule => 'n',
            Role::String => 's',
            Role::Heading => 'h',
            Role::Error => 'e',
        };
        let emphasis = match emphasis {
            Emphasis::Normal => 'o',
            Emphasis::Context => 'c',
            Emphasis::Redex => 'r',
            Emphasis::New => 'w',
        };
        out.extend(['§', role, emphasis]);
        *out += &text.replace('§', "§§");
    }
}

/// The text of `doc`, with those letters for its styles.
pub fn styled(doc: &Doc) -> String {
    let mut out = String::new();
    span(&LetterStyler, &mut out, doc, 0..doc.text.len());
    out
}

/// The lines at `width`: for each after the first, how far on it starts and its indent, as in `12,2 40,4`.
pub fn breaks(doc: &Doc, width: usize) -> String {
    let lines = layout(doc, width, width, |c| {
        unicode_width::UnicodeWidthChar::width(c).unwrap_or(0)
    });
    let each = lines.windows(2).map(|pair| {
        let line = &doc.text[pair[0].bytes.start..pair[1].bytes.start];
        // JavaScript measures a string in UTF-16 units.
        format!("{},{}", line.encode_utf16().count(), pair[1].indent)
    });
    each.collect::<Vec<_>>().join(" ")
}

/// A repeated run has at least this many words. A shorter one is as short when it is written out.
const SHORTEST_RUN: usize = 3;

/// Terms repeat themselves, so a run may start in very many places. This many are tried from each of
/// three points: the end of the last run, the first place, and the latest.
const PLACES_TRIED: usize = 8;

/// Words that have come before.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct RepeatedRun {
    length: usize,
    start: usize,
}

/// The words of `new`, each up to a space or a `]`: as they are, or as `[start, count]` for a run that
/// has come before. Words are counted from the first of `old`, and on through `new`.
pub fn delta(old: &str, new: &str) -> Value {
    let mut words: Vec<_> = old.split_inclusive([' ', ']']).collect();
    let mut at = words.len();
    words.extend(new.split_inclusive([' ', ']']));

    // For each run of the shortest length that ends before `at`: the places at which it starts.
    let mut places: HashMap<&[&str], Vec<usize>> = HashMap::new();
    let mut indexed = 0;
    let mut pieces = Vec::new();
    let mut new_words = String::new();
    let mut last_run_end = 0;
    while at < words.len() {
        while indexed + SHORTEST_RUN <= at {
            places
                .entry(&words[indexed..indexed + SHORTEST_RUN])
                .or_default()
                .push(indexed);
            indexed += 1;
        }
        let starts = words
            .get(at..at + SHORTEST_RUN)
            .and_then(|first_words| places.get(first_words));
        let Some(run) = starts.and_then(|starts| longest_run(&words, at, starts, last_run_end))
        else {
            new_words += words[at];
            at += 1;
            continue;
        };
        if !new_words.is_empty() {
            pieces.push(json!(std::mem::take(&mut new_words)));
        }
        pieces.push(json!([run.start, run.length]));
        at += run.length;
        last_run_end = run.start + run.length;
    }
    if !new_words.is_empty() {
        pieces.push(json!(new_words));
    }
    Value::Array(pieces)
}

/// The longest run that repeats the words from `at` on, of those that are tried among `starts`.
fn longest_run(
    words: &[&str],
    at: usize,
    starts: &[usize],
    last_run_end: usize,
) -> Option<RepeatedRun> {
    let following = &starts[starts.partition_point(|&start| start < last_run_end)..];
    let following = following.iter().take(PLACES_TRIED);
    let first = starts.iter().take(PLACES_TRIED);
    let latest = starts.iter().rev().take(PLACES_TRIED);
    let run_from = |&start: &usize| {
        let pairs = words[start..].iter().zip(&words[at..]);
        RepeatedRun {
            length: pairs
                .take_while(|(earlier, later)| earlier == later)
                .count(),
            start,
        }
    };
    following.chain(first).chain(latest).map(run_from).max()
}

/// Texts that many steps have, each kept once.
#[derive(Default)]
pub struct Pool {
    pub texts: Vec<String>,
    numbers: HashMap<String, usize>,
}

impl Pool {
    /// The number of `text`, which is added if it is new.
    pub fn number(&mut self, text: String) -> usize {
        *self.numbers.entry(text).or_insert_with_key(|text| {
            self.texts.push(text.clone());
            self.texts.len() - 1
        })
    }

    /// The numbers of `texts`, as words.
    pub fn words(&mut self, texts: impl IntoIterator<Item = String>) -> String {
        texts
            .into_iter()
            .map(|text| self.number(text).to_string())
            .collect::<Vec<_>>()
            .join(" ")
    }
}
