//! Ways to run valueof.

use std::io::Write;
use std::path::{Path, PathBuf};

use proptest::test_runner::{Config, RngSeed};
use serde_json::Value;
use valueof::{Session, Settings};

pub const BINARY: &str = env!("CARGO_BIN_EXE_valueof");
pub const ENV_REPRS: [&str; 5] = ["ribcage", "alist", "tagged", "ast", "procedural"];

pub const CLOSURES: &str = "let x = 200
in let f = proc (z) -(z,x)
   in let x = 100
      in let g = proc (z) -(z,x)
         in -((f 1), (g 1))";

pub fn double(n: u32) -> String {
    format!("letrec double(x) = if zero?(x) then 0 else -((double -(x,1)), -2) in (double {n})")
}

pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(2026),
        failure_persistence: None,
        ..Config::default()
    }
}

/// The same, unless `PROPTEST_CASES` asks for another number.
pub fn cases(usual: u32) -> Config {
    let cases = std::env::var("PROPTEST_CASES").map_or(usual, |cases| cases.parse().unwrap());
    Config {
        max_global_rejects: u32::MAX,
        max_shrink_time: 20_000,
        ..seeded(cases)
    }
}

pub fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The files of a folder of the project that have `extension`.
pub fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let all = in_project(folder)
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let files: Vec<_> = all
        .filter(|path| path.extension().is_some_and(|found| found == extension))
        .collect();
    assert!(!files.is_empty());
    files
}

/// A session in this process.
pub struct Prompt(Session);

/// `settings` is such as `lang=scheme detail=brief`.
pub fn prompt(settings: &str) -> Prompt {
    let mut all = Settings::default();
    for (name, value) in settings
        .split_whitespace()
        .map(|setting| setting.split_once('=').unwrap())
    {
        all.set(name, value).unwrap();
    }
    Prompt(Session::new(all))
}

impl Prompt {
    /// The exit status that the input earns, and all that it shows.
    pub fn outcome(&mut self, input: &str) -> (u8, String) {
        let mut output = Vec::new();
        let status = self
            .0
            .input(input, &mut output)
            .err()
            .map_or(0, |error| error.exit_status());
        (
            status,
            String::from_utf8(output).unwrap().trim_end().to_owned(),
        )
    }

    #[track_caller]
    pub fn ok(&mut self, input: &str) -> String {
        let (status, output) = self.outcome(input);
        assert_eq!(status, 0, "{input:.200}\n{output:.2000}");
        output
    }

    #[track_caller]
    pub fn gives(&mut self, cases: &[(&str, &str)]) {
        for (input, value) in cases {
            assert_eq!(self.ok(input), *value, "{input}");
        }
    }

    /// Each input must earn `status`, and show its words.
    #[track_caller]
    pub fn fails(&mut self, status: u8, cases: &[(&str, &str)]) {
        for (input, words) in cases {
            let (earned, output) = self.outcome(input);
            assert!(
                earned == status && output.contains(words),
                "{input:.200}\nstatus {earned}\n{output:.2000}"
            );
        }
    }
}

pub fn json_lines(output: &str) -> Vec<Value> {
    output
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

/// The JSON Lines of a whole trace.
pub fn rows(settings: &str, program: &str) -> Vec<Value> {
    let (_, output) = prompt(&format!(
        "format=json context=all max-steps=100000 {settings}"
    ))
    .outcome(&format!(":trace {program}"));
    json_lines(&output)
}

/// The JSON Lines of checking the derivation `page`.
pub fn checked(settings: &str, page: &str) -> Vec<Value> {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(page.as_bytes()).unwrap();
    let (_, output) = prompt(&format!("format=json {settings}"))
        .outcome(&format!(":check {}", file.path().display()));
    json_lines(&output)
}

/// The texts that `rows` have in `field`.
pub fn column<'a>(rows: &'a [Value], field: &str) -> Vec<&'a str> {
    rows.iter().filter_map(|row| row[field].as_str()).collect()
}

#[derive(Debug)]
pub struct Finished {
    pub status: i32,
    pub out: String,
    pub err: String,
}

/// Runs the command in `folder`.
pub fn command_in(folder: &Path, arguments: &[&str], input: impl Into<Vec<u8>>) -> Finished {
    let output = assert_cmd::Command::new(BINARY)
        .current_dir(folder)
        .args(arguments)
        .write_stdin(input)
        .output()
        .unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Finished {
        status: output.status.code().expect("it is not killed"),
        out,
        err,
    }
}

pub fn command(arguments: &[&str], input: impl Into<Vec<u8>>) -> Finished {
    command_in(&std::env::temp_dir(), arguments, input)
}

/// Runs each program of `tests/programs` that has `extension` against its recorded output.
pub fn check_recorded(extension: &str) {
    for (program, repr) in files("tests/programs", extension)
        .iter()
        .flat_map(|program| ENV_REPRS.map(|repr| (program, repr)))
    {
        let finished = command(&["run", "--env-repr", repr, program.to_str().unwrap()], "");
        let recorded = std::fs::read_to_string(program.with_extension("out")).unwrap();
        assert_eq!(
            (finished.out, finished.err),
            (recorded, String::new()),
            "{program:?}"
        );
    }
}

/// Runs a program that is no part of valueof in `folder`, and gives what it prints. If it is not
/// installed, the test is skipped, unless `VALUEOF_TEST_TOOLS` is set.
#[track_caller]
pub fn tool(folder: &Path, name: &str, arguments: &[&str]) -> Option<String> {
    let output = std::process::Command::new(name)
        .args(arguments)
        .current_dir(folder)
        .output();
    let Ok(output) = output else {
        assert!(
            std::env::var_os("VALUEOF_TEST_TOOLS").is_none(),
            "`{name}` is not installed"
        );
        // The harness would swallow `eprintln!`.
        std::io::stderr()
            .write_all(format!("skipped: `{name}` is not installed\n").as_bytes())
            .unwrap();
        return None;
    };
    let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{name}: {printed}");
    Some(printed)
}

/// Typesets `document`, which must stay inside its margins.
#[track_caller]
pub fn typeset(document: &str) {
    let folder = tempfile::tempdir().unwrap();
    // A line is a box that never complains of its width, so a plain one takes its place.
    let plain = document.replace(r"\makebox[\linewidth][l]", r"\hbox to\linewidth");
    for text in [document, &plain] {
        std::fs::write(folder.path().join("a.tex"), text).unwrap();
        let log = tool(
            folder.path(),
            "pdflatex",
            &["-interaction=nonstopmode", "a.tex"],
        );
        assert!(
            log.as_ref().is_none_or(|log| !log.contains("Overfull")),
            "{}",
            log.unwrap()
        );
    }
}

pub fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes) in files {
        zip.start_file(*name, zip::write::SimpleFileOptions::default())
            .unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}
