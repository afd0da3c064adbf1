//! The programs that the repository holds.

use std::fs;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::Inputs;
use crate::session::examples::EXAMPLES;
use crate::session::settings::Settings;
use crate::session::{Session, transcript};
use crate::show::render::Screen;
use crate::support::host::SystemHost;
use crate::syntax::{Goal, Language};

pub fn programs() -> Vec<Inputs> {
    let mut programs = Vec::new();
    for path in program_files() {
        let extension = path.extension().unwrap().to_str().unwrap();
        if let Some(language) = Language::for_extension(extension) {
            let texts = vec![(Goal::Input, fs::read_to_string(&path).unwrap())];
            programs.push(Inputs {
                language,
                path: Some(path.display().to_string()),
                texts,
            });
        }
    }
    for example in EXAMPLES {
        programs.extend(typed_in(example.text));
    }
    programs
}

fn entries_of(folder: &str) -> Vec<PathBuf> {
    let entries = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join(folder)
        .read_dir()
        .unwrap();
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

/// The goal and the text of an input, if it is a program.
fn program_in(input: &str) -> Option<(Goal, String)> {
    let (goal, text) = match input.split_once(' ') {
        Some((":let", text)) => (Goal::Let, text),
        Some((":letrec", text)) => (Goal::Letrec, text),
        Some((":trace" | ":step", text)) => (Goal::Input, text),
        _ if input.starts_with(':') => return None,
        _ => (Goal::Input, input),
    };
    Some((goal, text.to_owned()))
}

/// The programs in a transcript. It is replayed to learn which inputs are programs, and in which
/// language.
fn typed_in(transcript: &str) -> Vec<Inputs> {
    let mut session = Session::new(Settings::default(), Rc::new(SystemHost::default()));
    let mut all = Vec::new();
    let mut current = Inputs {
        language: session.language(),
        path: None,
        texts: Vec::new(),
    };
    for entry in transcript::parse(transcript).unwrap() {
        let Some(input) = entry.input else { continue };
        if session.language() != current.language {
            all.push(current.clone());
            current.language = session.language();
            current.texts.clear();
        }
        let is_answer = session.derive.is_some() || session.is_asking();
        let is_inside_a_run = session.stepper.is_some();
        let mut sink = std::io::sink();
        let mut screen = Screen::new(&mut sink, None, session.page());
        let is_meant_to_fail = session.enter(&input, &mut screen).is_err();
        if !is_answer && !is_inside_a_run && !is_meant_to_fail {
            current.texts.extend(program_in(&input));
        }
    }
    all.push(current);
    all
}
