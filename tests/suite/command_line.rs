//! Arguments, streams and exit statuses.

use std::io::Read;
use std::process::{Command, Stdio};

use crate::support::{BINARY, command, command_in};

#[test]
fn a_program_comes_inline_from_a_file_or_from_standard_input() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.scm"), "(- 9 2)").unwrap();
    std::fs::write(folder.path().join("b.scm"), "-(x,3)").unwrap();
    for arguments in [
        &["run", "-e", "-(x,3)"][..],
        &["-e", "-(x,3)"],
        &["run", "-"],
        &["a.scm"],
        &["--lang", "let", "run", "b.scm"],
        &["b.scm", "--lang=let"],
    ] {
        let finished = command_in(folder.path(), arguments, "-(x,3)");
        assert_eq!(
            (finished.status, finished.out.as_str()),
            (0, "7\n"),
            "{arguments:?}"
        );
    }
    assert_eq!(
        command(&["translate", "-e", "proc (y) x"], "").out,
        "%lexproc %lexref 3\n"
    );
}

#[test]
fn errors_go_to_standard_error_with_their_status() {
    let cases: [(&[&str], _); 10] = [
        (&["a.let", "trace", "-e", "2"], 2),
        (&["-e", "1", "completions", "bash"], 2),
        (&["run", "-e", "y"], 1),
        (&["run", "-e", ""], 1),
        (&["translate", "-e", "y"], 1),
        (&["run"], 2),
        (&["run", "no-such-file"], 2),
        (&["--context", "some", "-e", "1"], 2),
        (&["--scope", "dynamic", "--lang", "nameless", "-e", "1"], 2),
        (&["--max-steps", "3", "-e", "-(1,1)"], 3),
    ];
    for (arguments, status) in cases {
        let finished = command(arguments, "");
        assert!(
            finished.status == status
                && finished.out.is_empty()
                && finished.err.starts_with("error"),
            "{arguments:?} {finished:?}"
        );
    }
    assert_eq!(
        command(&["--max-steps", "4", "-e", "-(1,1)"], "").out,
        "0\n"
    );
}

#[test]
fn piped_input_has_no_banner_and_goes_on_after_an_error() {
    let finished = command(
        &[],
        "let y = 2\n\nin -(y,1)\nnowhere\n% a comment\nif x\n:lang scheme\n(+ 1\n2)\n:quit\n4\n",
    );
    assert_eq!(
        (
            finished.status,
            finished.out.as_str(),
            finished.err.matches("error:").count()
        ),
        (1, "1\n3\n", 2)
    );
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let endless = [
        "trace",
        "--max-steps",
        "0",
        "-e",
        "letrec f(n) = (f n) in (f 0)",
    ];
    let mut child = Command::new(BINARY)
        .args(endless)
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child
        .stdout
        .take()
        .unwrap()
        .read_exact(&mut [0; 100])
        .unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn help_version_and_completions() {
    assert!(command(&["--help"], "").out.contains("Examples:"));
    assert_eq!(
        command(&["--version"], "").out,
        concat!("valueof ", env!("CARGO_PKG_VERSION"), "\n")
    );
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(
            command(&["completions", shell], "")
                .out
                .contains("env-repr"),
            "{shell}"
        );
    }
}

#[test]
fn a_misspelt_verb_is_named() {
    let finished = command(&["tarce", "double.letrec"], "");
    assert!(
        finished.status == 2 && finished.err.contains("did you mean `trace`?"),
        "{finished:?}"
    );
}

#[test]
fn every_setting_is_a_flag_that_takes_what_set_takes() {
    for (name, value) in [
        ("only", "f,g"),
        ("context", "3"),
        ("width", "40"),
        ("time-slice", "2"),
        ("max-steps", "99"),
        ("view", "tree"),
    ] {
        let finished = command(&[&format!("--{name}"), value], format!(":set {name}"));
        assert_eq!(
            finished.out.split_whitespace().take(2).collect::<Vec<_>>(),
            [name, value],
            "{finished:?}"
        );
    }
}

#[test]
fn load_changes_to_the_language_of_the_file_and_keeps_its_definitions() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("my file.scm"),
        "(define (twice n) (* 2 n))",
    )
    .unwrap();
    std::fs::write(folder.path().join("cut.scm"), "\n(twice 1").unwrap();
    let finished = command_in(
        folder.path(),
        &[],
        ":load my file.scm\n:load cut.scm\n(twice 4)\n",
    );
    assert!(
        finished.out == "8\n" && finished.err.contains("--> cut.scm:2:1"),
        "{finished:?}"
    );
}

#[test]
#[cfg(target_os = "linux")]
fn output_that_cannot_be_written_is_an_error() {
    for arguments in [
        &["completions", "bash"][..],
        &["--help"],
        &["--version"],
        &["-e", "1"],
    ] {
        let full = std::fs::File::create("/dev/full").unwrap();
        let output = Command::new(BINARY)
            .args(arguments)
            .stdout(full)
            .output()
            .unwrap();
        assert_eq!(output.status.code(), Some(2), "{arguments:?}");
    }
}

#[test]
#[cfg(unix)]
fn save_takes_no_option_for_a_name_and_writes_through_a_link() {
    let folder = tempfile::tempdir().unwrap();
    std::os::unix::fs::symlink("target", folder.path().join("link")).unwrap();
    let inputs = ":save --force\n:save a --froce\n:save !\n:save link --force\n";
    let finished = command_in(folder.path(), &[], inputs);
    assert_eq!(
        (finished.err.matches("error:").count(), finished.status),
        (3, 2)
    );
    assert!(folder.path().join("link").is_symlink() && folder.path().join("target").is_file());
    assert_eq!(folder.path().read_dir().unwrap().count(), 2);
}

#[test]
fn a_pasted_prompt_is_dropped() {
    let pasted = "letrec> let y = 2\n     >> in -(x,y)\n[step 3] let> 5\n> :let y = 1\n";
    assert_eq!(command(&[], pasted).out, "8\n5\n[y=[1]]ρ\n");
    assert_eq!(command(&["-e", "letrec> -(x,\n>> 1)"], "").out, "9\n");
    assert_eq!(
        command(&["--lang", "scheme"], "(\n> 2 1)\nscheme> 3\n").out,
        "#t\n3\n"
    );
    assert_eq!(
        command(&["--lang", "microjava"], "int stack = 1;\nstack> 0\n").out,
        "true\n"
    );
}

#[test]
fn a_wildcard_that_the_shell_left_alone_is_expanded() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["b[1].txt", "a.txt", "c.md"] {
        std::fs::write(folder.path().join(name), "(value-of <<1>> ρ) = [1]").unwrap();
    }
    let checked = |pattern| {
        crate::support::command_in(folder.path(), &["check", "--format", "json", pattern], "")
    };
    let files = |pattern| {
        crate::support::column(&crate::support::json_lines(&checked(pattern).out), "file").join(" ")
    };
    assert_eq!(files("*.txt"), "a.txt b[1].txt");
    assert_eq!(files("b[?].*"), "b[1].txt");
    assert!(checked("*.pdf").err.contains("cannot read `*.pdf`"));
}
