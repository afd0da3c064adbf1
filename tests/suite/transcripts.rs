//! Saving, replaying, checking and updating.

use std::fs;

use crate::support::{command, command_in, files, prompt};

#[test]
fn every_transcript_is_true_and_built_in() {
    let listing = prompt("").ok(":examples");
    for path in files("transcripts", "transcript") {
        let finished = command(&["replay", "--check", path.to_str().unwrap()], "");
        assert_eq!(finished.status, 0, "{}", finished.out);
        let name = path.file_stem().unwrap().to_str().unwrap();
        assert!(listing.contains(&format!("  {name} ")), "{name}");
        assert_eq!(
            prompt("").ok(&format!(":examples {name}")),
            command(&["replay", path.to_str().unwrap()], "")
                .out
                .trim_end()
        );
    }
}

#[test]
fn every_language_names_an_example_that_runs_it() {
    let listing = prompt("width=500").ok(":lang").replace("* ", "  ");
    let languages: Vec<_> = listing
        .lines()
        .filter_map(|line| line.strip_prefix(' ')?.split_whitespace().next())
        .collect();
    assert_eq!(languages.len(), 26);
    for language in languages {
        assert!(
            prompt("")
                .ok(&format!(":examples {language}"))
                .contains(language),
            "{language}"
        );
    }
}

#[test]
fn what_save_writes_passes_the_check_until_a_result_is_changed() {
    let folder = tempfile::tempdir().unwrap();
    let inputs = ":let y = 200\n:trace let z = 1\nin -(y,z)\nnowhere\n:set\n:step x\n\n:stop\n:lang scheme\n(display \"> 1\\n;; 2\\n\\n\\\\3\")\n:examples stack\n:save s.transcript\n";
    command_in(
        folder.path(),
        &["--width", "50", "--notation", "book", "--color", "always"],
        inputs,
    );
    let check = || command_in(folder.path(), &["replay", "--check", "s.transcript"], "");
    assert_eq!((check().status, check().out), (0, String::new()));

    let path = folder.path().join("s.transcript");
    let saved = fs::read_to_string(&path).unwrap();
    fs::write(&path, saved.replace("\n199\n", "\n198\n")).unwrap();
    assert!(
        check().status == 1 && check().out.contains("\n-198\n+199\n"),
        "{:?}",
        check()
    );
    assert_eq!(
        command_in(folder.path(), &["replay", "--update", "s.transcript"], "").status,
        0
    );
    assert_eq!(fs::read_to_string(&path).unwrap(), saved);
}

#[test]
fn the_first_format_is_read_however_it_is_written() {
    let text = ";; No version line.\r\nletrec> let y = 200  \r\n>> in -(y,x)\r\n190 \r\n\r\nscheme> '>\r\n\\>\r\n> :stack (push 3 push 4 add halt)\r\n7";
    assert_eq!(command(&["replay", "--check", "-"], text).status, 0);
    let later = command(&["replay", "-"], ";; valueof transcript 2\n> 1\n1\n");
    assert!(
        later.status == 2 && later.err.contains("version 2"),
        "{later:?}"
    );
}

#[test]
fn a_replay_writes_no_file_and_does_not_replay_itself() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(
        folder.path().join("t"),
        "> :trace 1\n> :save a\n> :export b.tex\n> :replay t\n",
    )
    .unwrap();
    let finished = command_in(folder.path(), &["replay", "t"], "");
    assert!(
        finished.out.matches("refused").count() == 2 && finished.out.contains("without end"),
        "{finished:?}"
    );
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

#[test]
fn a_failed_save_leaves_the_old_file_whole() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("old");
    fs::write(&path, "precious").unwrap();
    let mut permissions = fs::metadata(&path).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&path, permissions).unwrap();
    let finished = command_in(
        folder.path(),
        &[],
        ":save old\n:save old --force\n:save missing/new\n1\n",
    );
    assert!(
        ["already exists", "read-only", "cannot write `missing/new`"]
            .iter()
            .all(|words| finished.err.contains(words)),
        "{finished:?}"
    );
    assert_eq!(
        (
            finished.out.as_str(),
            fs::read_to_string(path).unwrap().as_str()
        ),
        ("1\n", "precious")
    );
}

#[test]
fn a_legacy_encoding_is_named_as_the_cause_of_a_mismatch() {
    let cases: [(&[u8], _); 4] = [
        (b"\xf1", "Greek"),
        (b"\xa6\xd1", "GBK"),
        (b"\x83\xcf", "Shift JIS"),
        (b"?", "1252"),
    ];
    for (rho, name) in cases {
        let finished = command(
            &["replay", "--check", "-"],
            [b"> :let y = 1\n[y=[1]]", rho].concat(),
        );
        assert!(
            finished.status == 1 && finished.out.is_empty() && finished.err.contains(name),
            "{finished:?}"
        );
    }
}

#[test]
fn a_replay_is_json_if_that_is_asked_for() {
    let finished = command(
        &["replay", "--format", "json", "-"],
        ";; Nine.\n> :set format text\n> -(x,1)\n",
    );
    let rows = [
        r#"{"text":";; Nine."}"#,
        r#"{"input":":set format text","lang":"letrec"}"#,
        r#"{"input":"-(x,1)","lang":"letrec"}"#,
        r#"{"value":"9"}"#,
    ];
    assert_eq!(finished.out.lines().collect::<Vec<_>>(), rows);
    let tour = prompt("format=json").ok(":examples tour");
    assert!(
        tour.lines()
            .all(|line| serde_json::from_str::<serde_json::Value>(line).is_ok())
    );
}
