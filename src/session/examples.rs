//! The transcripts that are built into the binary.

use crate::support::choice::Choice;
use crate::syntax::{Chapter, Language};

pub struct Example {
    /// `None` if it is about valueof itself.
    pub chapter: Option<Chapter>,
    pub name: &'static str,
    pub text: &'static str,
}

impl Example {
    /// The example of that name, or the one that shows the language of that name.
    pub fn named(name: &str) -> Option<&'static Example> {
        let name = Language::named(name).map_or(name, |language| language.row().example);
        EXAMPLES.iter().find(|example| example.name == name)
    }

    /// Its first comment, after the version line.
    pub fn about(&self) -> &'static str {
        self.text
            .lines()
            .nth(1)
            .unwrap_or_default()
            .trim_start_matches(";; ")
    }
}

macro_rules! examples {
    ($($chapter:expr => $($name:literal)+,)+) => {
        &[$($(Example {
            chapter: $chapter,
            name: $name,
            text: include_str!(concat!("../../transcripts/", $name, ".transcript")),
        }),+),+]
    };
}

pub static EXAMPLES: &[Example] = examples! {
    None => "tour" "errors" "stepper" "views" "derive" "quiz",
    Some(Chapter::Data) => "scheme" "naturals" "finite-functions" "environments" "cells" "stack",
    Some(Chapter::Expressions) => "let" "closures" "letrec" "representations" "procedures"
        "nameless" "scope" "exercises" "interpreter",
    Some(Chapter::State) => "counter" "pairs" "swap" "laziness" "statements",
    Some(Chapter::Continuations) => "exceptions" "race",
    Some(Chapter::Cps) => "cps",
    Some(Chapter::Types) => "checked" "inferred",
    Some(Chapter::Modules) => "modules",
    Some(Chapter::Objects) => "classes" "typed-oo" "microjava",
};
