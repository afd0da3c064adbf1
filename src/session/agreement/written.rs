//! The programs that the repository holds.

use std::fs;
use std::path::{Path, PathBuf};

use super::Inputs;
use crate::session::examples::EXAMPLES;
use crate::session::settings::Settings;
use crate::syntax::Language;

pub fn programs() -> Vec<Inputs> {
    let mut programs = Vec::new();
    for path in program_files() {
        let extension = path.extension().unwrap().to_str().unwrap();
        if let Some(language) = Language::for_extension(extension) {
            let texts = vec![fs::read_to_string(&path).unwrap()];
            programs.push(Inputs { language, path: Some(path.display().to_string()), texts });
        }
    }
    for example in EXAMPLES {
        programs.extend(typed_in(example.text));
    }
    programs
}

fn entries_of(folder: &str) -> Vec<PathBuf> {
    let entries = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).read_dir().unwrap();
    entries.map(|entry| entry.unwrap().path()).collect()
}

fn program_files() -> Vec<PathBuf> {
    let mut paths = entries_of("tests/programs");
    paths.extend(entries_of("benches/programs"));
    for project in entries_of("tests/projects") {
        let mains = ["main.scm", "main.rkt"].map(|name| project.join(name));
        paths.push(mains.into_iter().find(|path| path.exists()).unwrap());
    }
    paths.sort();
    paths
}

/// The programs in a transcript. Each `:lang` starts a new machine.
fn typed_in(transcript: &str) -> Vec<Inputs> {
    let mut all = Vec::new();
    let mut current = Inputs { language: Language::Letrec, path: None, texts: Vec::new() };
    // After `:derive` or `:quiz`, what is typed is an answer and not a program.
    let mut is_answering = false;
    let transcript = transcript.replace("\n>> ", " ");
    for exchange in transcript.split("\n> ").skip(1) {
        let (input, output) = exchange.split_once('\n').unwrap_or((exchange, ""));
        let program = input.trim_start_matches(":trace ").trim_start_matches(":step ");
        let is_meant_to_fail = output.starts_with("error:");
        if input.starts_with(':') {
            is_answering |= input.starts_with(":derive") || input.starts_with(":quiz");
        }
        if let Some(name) = input.strip_prefix(":lang ") {
            all.push(current.clone());
            current.language = Settings::default().with("lang", name).unwrap().semantics.language;
            current.texts.clear();
        } else if !program.starts_with(':') && !is_meant_to_fail && !is_answering {
            current.texts.push(program.to_owned());
        }
    }
    all.push(current);
    all
}
