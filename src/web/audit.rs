//! The audit of an interpreter whose files were dropped on the page.

use std::path::Path;

use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;

use super::host::Files;
use super::reply::{fields_of, reply, settings_in};
use crate::session::{Session, submissions};
use crate::text::decode::decode;
use crate::text::{Diagnostic, Result};
use crate::tutor::audit::Audit;

/// The files that are tried first, since the book's own layout has `run` in them.
const USUAL: [&str; 4] = ["top", "interp", "interpreter", "tests"];

/// The text of each Scheme file, with archives unpacked, and the first in which `entry` is found.
#[wasm_bindgen]
pub fn unpack_interpreter(settings: &str, entry: &str, dropped: &Files) -> String {
    reply(|| {
        let (host, files, mut texts) = (dropped.host(), Files::new(), Vec::new());
        let mut keep = |name: &str, bytes: Result<Vec<u8>>| {
            if [".scm", ".rkt", ".ss", ".sls"].iter().any(|end| name.to_lowercase().ends_with(end))
            {
                let bytes = bytes?;
                files.add(name, &bytes);
                texts.push((name.to_owned(), decode(&bytes)));
            }
            Ok(())
        };
        for path in submissions::files_at(&*host, Path::new("")) {
            let bytes = submissions::bytes_of(&*host, &path);
            submissions::each_file(&path.display().to_string(), bytes, &mut keep)?;
        }
        texts.sort_by_key(|(name, _)| {
            let stem = Path::new(name).file_stem().unwrap_or_default();
            USUAL.iter().position(|usual| stem == *usual).unwrap_or(USUAL.len())
        });
        let session = Session::new(settings_in(settings)?, files.host());
        let loads =
            |file: &&(String, String)| session.interpreter(Path::new(&file.0), entry).is_ok();
        let none = || Diagnostic::usage("there is no `.scm` or `.rkt` file among these");
        let main = texts.iter().find(loads).or(texts.first()).ok_or_else(none)?.0.clone();
        Ok(json!({ "main": main, "texts": texts.into_iter().collect::<Value>() }))
    })
}

#[wasm_bindgen]
pub fn audit(settings: &str, entry: &str, files: &Files, main: &str) -> String {
    reply(|| {
        let settings = settings_in(settings)?;
        let audit = Audit::new(settings.semantics)?;
        let interpreter =
            Session::new(settings, files.host()).interpreter(Path::new(main), entry)?;
        let report = audit.of(&interpreter).report(main);
        let mut finding = fields_of(&report);
        finding["sentence"] = json!(report.lines.last().map(|line| &line.text));
        Ok(finding)
    })
}
