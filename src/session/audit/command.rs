//! The audit of one submission, or of a class.

use std::path::PathBuf;
use std::rc::Rc;

use unicode_width::UnicodeWidthStr;

use crate::languages::scheme::defines;
use crate::runtime::Semantics;
use crate::session::Session;
use crate::show::render::{Format, Screen, csv};
use crate::show::view::{Doc, Role};
use crate::support::host::Host;
use crate::support::host::threads::in_order;
use crate::support::{Diagnostic, Failure, Result, files, limit};
use crate::tutor::audit::{
    AuditReport, BookAudit, Finding, Interpreter, SolutionAudit, UNSUPPORTED,
};
use crate::tutor::handed_in::interpreters::Submission;

#[derive(Default)]
pub struct AuditRequest {
    pub paths: Vec<PathBuf>,
    /// Whether each entry of a path is a submission.
    pub is_class: bool,
    pub solution: Option<PathBuf>,
    /// The procedure that takes a program as a string.
    pub entry: String,
    pub compares_printing: bool,
}

/// The programs of an audit and their answers, which serve for any number of submissions.
pub enum Auditor {
    Book(BookAudit),
    Solution(Box<SolutionAudit>, Submission),
}

fn load(submission: &Submission, entry: &str, host: &Rc<dyn Host>) -> Result<Interpreter> {
    submission.open(host)?.interpreter(&submission.path, entry)
}

impl Auditor {
    pub fn new(
        request: &AuditRequest,
        semantics: Semantics,
        host: &Rc<dyn Host>,
    ) -> Result<Auditor> {
        let Some(path) = &request.solution else {
            return BookAudit::new(semantics).map(Auditor::Book);
        };
        let solution = Submission::named(&**host, path);
        let learn = || {
            let files = solution.open(host)?;
            let interpreter = files.interpreter(path, &request.entry)?;
            // Its tests may be in a file that `run` does not need.
            let mut sources = interpreter.sources();
            sources.extend(if files.named.is_none() {
                files.sources()
            } else {
                Vec::new()
            });
            SolutionAudit::new(interpreter, &sources, request.compares_printing)
        };
        let audit = learn().map_err(|error| {
            let message = format!("the solution cannot be used: {}", error.message);
            Diagnostic {
                failure: Failure::Usage,
                message,
                ..error
            }
        })?;
        Ok(Auditor::Solution(Box::new(audit), solution))
    }

    pub fn report(&self) -> AuditReport {
        match self {
            Auditor::Book(audit) => audit.report(),
            Auditor::Solution(audit, _) => audit.report(),
        }
    }

    /// The submissions of `request`. None of them can read the solution, or another's `run`.
    pub fn submissions(&self, request: &AuditRequest, host: &dyn Host) -> Result<Vec<Submission>> {
        let mut all = Vec::new();
        let mut barred = Vec::new();
        for path in &request.paths {
            if request.is_class {
                all.extend(Submission::each_in(host, path, &request.entry)?);
                continue;
            }
            all.push(Submission::named(host, path));
            // Where several files are named, each that is a whole interpreter is somebody's own.
            if request.paths.len() > 1
                && host.is_file(path)
                && files::read(host, path, limit::SOURCE_BYTES)
                    .is_ok_and(|text| defines(&text, &request.entry))
            {
                barred.push(Submission::named(host, path));
            }
        }
        if let Auditor::Solution(_, solution) = self {
            barred.push(solution.clone());
        }
        for submission in &mut all {
            for other in &barred {
                submission.bar(host, other);
            }
        }
        if all.is_empty() {
            Err(Diagnostic::usage("there is no submission there"))
        } else {
            Ok(all)
        }
    }

    pub fn audit(
        &self,
        submission: &Submission,
        entry: &str,
        host: &Rc<dyn Host>,
    ) -> Result<Finding> {
        let interpreter = load(submission, entry, host)?;
        Ok(match self {
            Auditor::Book(audit) => audit.of(&interpreter),
            Auditor::Solution(audit, solution) => {
                audit.of(&interpreter, load(solution, entry, host)?)
            }
        })
    }

    /// Gives `take` what is found of each submission, in their order.
    pub fn audit_each(
        &self,
        submissions: &[Submission],
        (entry, shows_progress): (&str, bool),
        host: &Rc<dyn Host>,
        mut take: impl FnMut(&str, &Finding) -> Result<()>,
    ) -> Result<Vec<Finding>> {
        let progress = |done: Option<usize>| {
            let message = done.map(|done| format!("audited {done} of {}", submissions.len()));
            if shows_progress {
                host.show_progress(message.as_deref());
            }
        };
        let audit = |submission: &Submission, host: &Rc<dyn Host>| {
            self.audit(submission, entry, host)
                .unwrap_or_else(|error| Finding::unloadable(&error))
        };
        let mut findings = Vec::new();
        progress(Some(0));
        let outcome = in_order(host, submissions, audit, |submission, finding| {
            let failed = || Diagnostic::program("valueof has failed on it").unsupported();
            let finding = finding.unwrap_or_else(|| Finding::unloadable(&failed()));
            progress(None);
            take(&submission.path.display().to_string(), &finding)?;
            findings.push(finding);
            progress(Some(findings.len()));
            Ok(())
        });
        progress(None);
        outcome.map(|()| findings)
    }
}

impl Session {
    /// Shows what is found of one interpreter, or a table of several. The result is the exit status.
    pub fn audit(&self, request: &AuditRequest, screen: &mut Screen) -> Result<u8> {
        let auditor = Auditor::new(request, self.settings.semantics, &self.host)?;
        let submissions = auditor.submissions(request, &*self.host)?;
        let report = auditor.report();
        let format = screen.page.format;
        if let [only] = &submissions[..]
            && !request.is_class
            && format != Format::Csv
        {
            let finding = auditor
                .audit(only, &request.entry, &self.host)
                .map_err(|error| {
                    if error.is_unsupported {
                        error.note(UNSUPPORTED)
                    } else {
                        error
                    }
                })?;
            screen.record(&report.single(&only.path.display().to_string(), &finding));
            return Ok(finding.exit_status());
        }
        let width = submissions
            .iter()
            .map(|submission| submission.path.display().to_string().width())
            .max()
            .unwrap_or(0);
        if format == Format::Csv {
            screen.stream.write(&csv::line(report.columns()));
        }
        let how = (&request.entry[..], self.terminal.shows_progress);
        let findings = auditor.audit_each(&submissions, how, &self.host, |name, finding| {
            match format {
                Format::Csv => {
                    let cells = report.cells(name, finding);
                    screen
                        .stream
                        .write(&csv::line(cells.iter().map(String::as_str)));
                }
                Format::Json => screen.record(&report.row(name, width, finding)),
                _ => {
                    for line in &report.row(name, width, finding).lines {
                        screen.flat(line);
                    }
                }
            }
            screen.stream.flush();
            screen.status()
        })?;
        if format == Format::Text && (request.is_class || request.solution.is_some()) {
            screen.blank();
            for sentence in &report.summary(&findings) {
                screen.doc(&Doc::prose(Role::Plain, sentence));
            }
        }
        Ok(findings.iter().map(Finding::exit_status).max().unwrap_or(0))
    }
}
