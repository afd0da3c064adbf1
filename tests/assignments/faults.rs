//! Plants faults mechanically in the added forms of an assignment. The tests and the benchmark share it.

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

pub const ASSIGNMENTS: [&str; 5] = ["arrays", "queues", "lists", "fractions", "binders"];

const START: &str = ";; The assignment starts here.";
const INDEXING: [&str; 4] = ["vector-ref", "vector-set!", "list-ref", "list-tail"];
const ORDERED: [&str; 13] = [
    "-",
    "/",
    "<",
    ">",
    ">=",
    "quotient",
    "remainder",
    "modulo",
    "append",
    "string-append",
    "string<?",
    "fraction",
    "list",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaultKind {
    OffByOne,
    SwappedOperands,
    MissingCase,
    LostUpdate,
}

pub struct PlantedFault {
    pub kind: FaultKind,
    /// The text that was changed, and the whole file with the change.
    pub old: String,
    pub file: String,
}

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/assignments")
}

pub fn solution(assignment: &str) -> String {
    fs::read_to_string(folder().join(format!("{assignment}.rkt"))).unwrap()
}

/// Makes `place` a submission whose interpreter is `text`.
pub fn hand_in(place: &Path, text: &str) {
    fs::create_dir_all(place).unwrap();
    fs::copy(folder().join("base.rkt"), place.join("base.rkt")).unwrap();
    fs::write(place.join("interp.rkt"), text).unwrap();
}

/// Each list of `text` from `start` on, with the places of its items.
fn lists(text: &str, start: usize) -> Vec<(Range<usize>, Vec<Range<usize>>)> {
    let mut open = Vec::<(usize, Vec<Range<usize>>)>::new();
    let mut all = Vec::new();
    let mut word = None;
    for (at, c) in text.char_indices().skip_while(|&(at, _)| at < start) {
        if !c.is_whitespace() && !"()".contains(c) {
            word = word.or((c != '\'').then_some(at));
            continue;
        }
        if let (Some(from), Some(list)) = (word.take(), open.last_mut()) {
            list.1.push(from..at);
        }
        if c == '(' {
            open.push((at - usize::from(text[..at].ends_with('\'')), Vec::new()));
        } else if c == ')'
            && let Some((from, items)) = open.pop()
        {
            open.last_mut()
                .into_iter()
                .for_each(|outer| outer.1.push(from..at + 1));
            all.push((from..at + 1, items));
        }
    }
    all
}

/// Every fault that the four rules can plant, whether or not any program could show it.
pub fn faults(text: &str) -> Vec<PlantedFault> {
    use FaultKind::*;
    let mut all = Vec::new();
    for (whole, items) in lists(text, text.find(START).unwrap() + START.len()) {
        let words: Vec<_> = items.iter().map(|item| &text[item.clone()]).collect();
        let mut plant = |kind, place: &Range<usize>, new: &str| {
            let file = [&text[..place.start], new, &text[place.end..]].concat();
            all.push(PlantedFault {
                kind,
                old: text[whole.clone()].to_owned(),
                file,
            });
        };
        for (word, place) in words.iter().zip(&items) {
            if let Ok(number) = word.parse::<i32>() {
                plant(OffByOne, place, &(number + 1).to_string());
            }
        }
        match words[..] {
            [head, _, index, ..] if INDEXING.contains(&head) && index.parse::<i32>().is_err() => {
                plant(OffByOne, &items[2], &format!("(- {index} 1)"));
            }
            ["<", _, _] => plant(OffByOne, &items[0], "<="),
            [">", _, _] => plant(OffByOne, &items[0], ">="),
            [">=", _, _] => plant(OffByOne, &items[0], ">"),
            _ => {}
        }
        match words[..] {
            [head, a, b] if ORDERED.contains(&head) => {
                plant(SwappedOperands, &whole, &format!("({head} {b} {a})"));
            }
            ["if", _, _, otherwise] => plant(MissingCase, &whole, otherwise),
            ["cond", ..] => {
                items[1..items.len() - 1]
                    .iter()
                    .for_each(|clause| plant(MissingCase, clause, ""));
            }
            [head, fields, ..] if head.ends_with("-exp") => {
                plant(
                    MissingCase,
                    &whole,
                    &format!("({head} {fields} 'to-be-written)"),
                );
            }
            [head, ..] if head.ends_with('!') => plant(LostUpdate, &whole, "'lost"),
            _ => {}
        }
    }
    all
}
