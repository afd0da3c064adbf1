//! Tests that a session reaches files only through its host.

use std::path::Path;
use std::rc::Rc;

use super::Session;
use super::complete::complete;
use crate::show::render::Screen;
use crate::support::files;
use crate::support::host::{Existing, MemoryHost};

fn session_with(contents: &[(&str, &str)]) -> Session {
    let host = MemoryHost::default();
    for (path, text) in contents {
        files::write(&host, Path::new(path), Existing::Keep, text).unwrap();
    }
    Session::new(Default::default(), Rc::new(host))
}

fn answer(session: &mut Session, input: &str) -> String {
    let mut output = Vec::new();
    drop(session.input(input, &mut Screen::new(&mut output, None, session.page())));
    String::from_utf8(output).unwrap()
}

#[test]
fn a_program_requires_the_files_of_its_host_and_no_others() {
    let main = ("hw/main.scm", "(require \"../lib.scm\") (twice 21)");
    let library = ("lib.scm", "(provide twice) (define (twice n) (* 2 n))");
    let session = &mut session_with(&[main, library]);
    assert!(answer(session, ":load hw/main.scm").ends_with("42\n"));
    assert!(answer(session, "(load \"Cargo.toml\")").contains("cannot read `Cargo.toml`"));
}

#[test]
fn a_saved_transcript_is_kept_by_the_host() {
    let session = &mut session_with(&[]);
    answer(session, "-(x,1)");
    answer(session, ":save notes/one");
    assert!(answer(session, ":save notes/one").contains("already exists"));
    assert!(answer(session, ":replay notes/one").ends_with("-(x,1)\n9\n"));
    let (_, found) = complete(&*session.host, ":load no", session.language(), &[]);
    assert_eq!(found[0].replacement, "notes/");
}
