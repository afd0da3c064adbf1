//! Racket's languages and libraries. valueof has one library for them all, and needs their own names
//! only to warn of a file that Racket would refuse.

use crate::support::words::is_among;

const NAMES: &str = include_str!("libraries.txt");

/// The collections that come with Racket. A program may require any, and use what valueof has of it.
const COLLECTIONS: &str = "\
    eopl racket scheme mzscheme mzlib r5rs r6rs rnrs rackunit srfi compatibility data ffi file net json \
    math plot pict syntax wxme htdp 2htdp lang test-engine errortrace parser-tools profile xml \
    macro-debugger typed";

/// `racket/list`, from that or from an older spelling such as `(lib "list.ss" "racket")`.
pub fn library_named(file: &str, collections: &[&str]) -> Option<String> {
    let stem = file.split('.').next().unwrap_or(file);
    let is_old = collections.is_empty() && stem != file && !file.contains('/');
    let path = [if is_old { &["mzlib"] } else { collections }, &[stem]]
        .concat()
        .join("/");
    let path = if path == "eopl/eopl" {
        "eopl".into()
    } else {
        path
    };
    path.split('/')
        .next()
        .is_some_and(|first| is_among(first, COLLECTIONS))
        .then_some(path)
}

/// Each library, with the text of its names.
fn sections() -> impl Iterator<Item = (&'static str, &'static str)> {
    NAMES
        .split("\n[")
        .skip(1)
        .filter_map(|section| section.split_once("]\n"))
}

pub fn has_known_names(library: &str) -> bool {
    sections().any(|section| section.0 == library)
}

/// Whether `word` is among those of `text`. A search of the whole text is quicker than splitting it.
fn has_word(text: &str, word: &str) -> bool {
    text.match_indices(word).any(|(at, _)| {
        (at == 0 || text[..at].ends_with([' ', '\n']))
            && text[at + word.len()..].starts_with([' ', '\n'])
    })
}

pub fn binds(library: &str, name: &str) -> bool {
    let Some((_, names)) = sections().find(|&(own, _)| own == library) else {
        return false;
    };
    if has_word(names, name) {
        return true;
    }
    // A section starts with the libraries that it includes, as `+racket/list`. `!name` leaves one
    // of their names out.
    if has_word(names, &format!("!{name}")) {
        return false;
    }
    let mut included = names
        .split_whitespace()
        .map_while(|word| word.strip_prefix('+').filter(|other| !other.is_empty()));
    included.any(|other| binds(other, name))
}

/// The first library that has `name` as its own.
pub fn supplier(name: &str) -> Option<&'static str> {
    sections()
        .find(|(_, names)| has_word(names, name))
        .map(|(library, _)| library)
}
