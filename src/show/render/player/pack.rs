//! Packs text for the page's script: its styles, its line breaks, and its change from the last
//! step.

use std::collections::HashMap;

use serde_json::{Value, json};

use crate::show::render::layout::layout;
use crate::show::render::styler::{Styler, span};
use crate::show::view::{Doc, Emphasis, Role, Style};

/// Writes `§`, a letter for a role and one for an emphasis, before each run. A `§` of the text is doubled.
struct Marked;

impl Styler for Marked {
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

pub fn styled(doc: &Doc) -> String {
    let mut out = String::new();
    span(&Marked, &mut out, doc, 0..doc.text.len());
    out
}

/// The lines at `width`: for each after the first, how far on it starts and its indent, as in `12,2 40,4`.
pub fn breaks(doc: &Doc, width: usize) -> String {
    let lines =
        layout(doc, width, width, |c| unicode_width::UnicodeWidthChar::width(c).unwrap_or(0));
    let each = lines.windows(2).map(|pair| {
        let line = &doc.text[pair[0].bytes.start..pair[1].bytes.start];
        format!("{},{}", line.encode_utf16().count(), pair[1].indent)
    });
    each.collect::<Vec<_>>().join(" ")
}

/// The fewest words that a repeated run may have.
const KEY: usize = 3;
const TRIES: usize = 8;

/// The words of `new`, each up to a space or a `]`: as they are, or as `[start, count]` for a run that
/// has come before. Words are counted from the first of `old`, and on through `new`.
pub fn delta(old: &str, new: &str) -> Value {
    let mut all: Vec<_> = old.split_inclusive([' ', ']']).collect();
    let (mut at, mut indexed) = (all.len(), 0);
    all.extend(new.split_inclusive([' ', ']']));
    let mut starts = HashMap::<&[&str], Vec<usize>>::new();
    let (mut pieces, mut words, mut end) = (Vec::new(), String::new(), 0);
    while at < all.len() {
        while indexed + KEY <= at {
            starts.entry(&all[indexed..indexed + KEY]).or_default().push(indexed);
            indexed += 1;
        }
        // Terms repeat themselves, so only some places are tried: after the last run, the first and the latest.
        let found =
            all.get(at..at + KEY).and_then(|key| starts.get(key)).map_or(&[][..], Vec::as_slice);
        let next = &found[found.partition_point(|&start| start < end)..];
        let (first, latest) = (found.iter().take(TRIES), found.iter().rev().take(TRIES));
        let tried = next.iter().take(TRIES).chain(first).chain(latest);
        let length =
            |start: usize| all[start..].iter().zip(&all[at..]).take_while(|(a, b)| a == b).count();
        match tried.map(|&start| (length(start), start)).max() {
            Some((length, start)) => {
                pieces.extend((!words.is_empty()).then(|| json!(std::mem::take(&mut words))));
                pieces.push(json!([start, length]));
                (at, end) = (at + length, start + length);
            }
            None => {
                words += all[at];
                at += 1;
            }
        }
    }
    pieces.extend((!words.is_empty()).then(|| json!(words)));
    Value::Array(pieces)
}

/// Texts that many steps have, each kept once.
#[derive(Default)]
pub struct Pool {
    pub texts: Vec<String>,
    numbers: HashMap<String, usize>,
}

impl Pool {
    pub fn number(&mut self, text: String) -> usize {
        *self.numbers.entry(text).or_insert_with_key(|text| {
            self.texts.push(text.clone());
            self.texts.len() - 1
        })
    }

    /// The numbers of `texts`, as words.
    pub fn words(&mut self, texts: impl IntoIterator<Item = String>) -> String {
        texts.into_iter().map(|text| self.number(text).to_string()).collect::<Vec<_>>().join(" ")
    }
}
