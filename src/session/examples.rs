//! The transcripts that are built into the binary.

pub struct Example {
    pub name: &'static str,
    pub text: &'static str,
}

impl Example {
    /// Its first comment, after the version line.
    pub fn about(&self) -> &'static str {
        self.text.lines().nth(1).unwrap_or_default().trim_start_matches(";; ")
    }
}

macro_rules! examples {
    ($($name:literal)+) => {
        &[$(Example { name: $name, text: include_str!(concat!("../../transcripts/", $name, ".transcript")) }),+]
    };
}

pub static EXAMPLES: &[Example] = examples! {
    "tour" "let" "closures" "letrec" "stack" "errors"
    "representations" "procedures" "nameless" "scope"
    "exercises" "counter" "swap" "laziness" "statements" "exceptions" "race"
    "checked" "inferred" "classes"
    "scheme" "naturals" "finite-functions" "environments" "cells" "interpreter"
    "stepper" "views" "derive" "quiz" "microjava"
};
