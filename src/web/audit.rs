//! The audit of the interpreters that were dropped on the page.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;

use super::host::Files;
use super::reply::{fields_of, reply, settings_in};
use crate::languages::scheme::defines;
use crate::session::audit::{AuditRequest, Auditor};
use crate::show::render::csv;
use crate::support::Diagnostic;
use crate::support::host::{FileKind, Host};
use crate::tutor::handed_in::interpreters::Submission;

/// The folder under which the page puts the teacher's solution. No dropped file has such a name.
const SOLUTION: &str = "(solution)";

/// What was dropped into `folder`: its one entry if it has only one, and otherwise the folder.
fn dropped_in(host: &dyn Host, folder: &str) -> PathBuf {
    let mut names = host.list(Path::new(folder)).unwrap_or_default();
    names.retain(|name| name != SOLUTION);
    match &names[..] {
        [only] => Path::new(folder).join(only),
        _ => folder.into(),
    }
}

/// The text of each Scheme file, with archives unpacked, and the file that the editor shows first.
#[wasm_bindgen]
pub fn unpack_interpreter(dropped: &Files) -> String {
    reply(|| {
        let host = dropped.host();
        let sources = Submission::named(&*host, Path::new(""))
            .open(&host)?
            .sources();
        let none = || Diagnostic::usage("there is no `.scm` or `.rkt` file among these");
        let main = &sources.first().ok_or_else(none)?.path;
        let texts = sources
            .iter()
            .map(|source| (source.path.clone().unwrap_or_default(), &source.text[..]));
        // Several folders that each have a `run` are most likely several students' work.
        let whole = sources.iter().filter(|source| defines(&source.text, "run"));
        let folders: HashSet<_> = whole
            .map(|source| source.path.as_deref().map(|path| Path::new(path).parent()))
            .collect();
        Ok(json!({ "isClass": folders.len() > 1, "main": main, "texts": texts.collect::<Value>() }))
    })
}

/// `flags` has the words `each` and `printed` if they are chosen.
#[wasm_bindgen]
pub fn audit(settings: &str, entry: &str, flags: &str, files: &Files) -> String {
    reply(|| {
        let host = files.host();
        let is_class = flags.contains("each");
        let handed_in = Some(dropped_in(&*host, "")).filter(|path| {
            is_class
                && (host.kind(path) == Some(FileKind::Folder)
                    || path.extension().is_some_and(|extension| extension == "zip"))
        });
        let request = AuditRequest {
            paths: vec![handed_in.unwrap_or_default()],
            is_class,
            solution: host
                .kind(Path::new(SOLUTION))
                .map(|_| dropped_in(&*host, SOLUTION)),
            entry: entry.into(),
            compares_printing: flags.contains("printed"),
        };
        let auditor = Auditor::new(&request, settings_in(settings)?.semantics, &host)?;
        let mut submissions = auditor.submissions(&request, &*host)?;
        let report = auditor.report();
        submissions.retain(|submission| submission.path != Path::new(SOLUTION));
        let findings = match &submissions[..] {
            [only] if !is_class => vec![auditor.audit(only, entry, &host)?],
            _ => auditor.audit_each(&submissions, (entry, true), &host, |_, _| Ok(()))?,
        };
        let mut rows = Vec::new();
        let mut gradebook = csv::line(report.columns());
        for (submission, finding) in submissions.iter().zip(&findings) {
            let name = submission.path.display().to_string();
            let mut row = fields_of(&report.single(&name, finding));
            row["sentences"] = json!(report.sentences(finding));
            row["conclusion"] = json!(report.conclusion(finding));
            row["remarks"] = json!(report.remarks(finding));
            rows.push(row);
            gradebook += &csv::line(report.cells(&name, finding).iter().map(String::as_str));
        }
        Ok(json!({ "rows": rows, "summary": report.summary(&findings), "gradebook": gradebook }))
    })
}
