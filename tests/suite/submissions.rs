//! A class's files: folders, zip archives, their limits, and the gradebook.

use std::fs;

use crate::support::{column, command, command_in, in_project, json_lines, zipped};

const RIGHT: &[u8] = b"(value-of <<let x = 3 in x>> p)\n= 3";
const WRONG: &[u8] = b"(value-of <<let x = 3 in x>> p)\n= 10";

#[test]
fn a_folder_or_an_archive_stands_for_its_files() {
    let folder = tempfile::tempdir().unwrap();
    let inner = zipped(&[("work.txt", WRONG)]);
    let litter = "__MACOSX/._b.txt";
    let archive = zipped(&[
        ("b.txt", RIGHT),
        (litter, b"\0"),
        ("../a.zip", &inner),
        ("c", b""),
    ]);
    fs::create_dir_all(folder.path().join("class/late")).unwrap();
    for (name, bytes) in [
        ("all.zip", &archive[..]),
        ("late/d.txt", RIGHT),
        (".DS_Store", b"\0"),
    ] {
        fs::write(folder.path().join("class").join(name), bytes).unwrap();
    }
    let finished = command_in(folder.path(), &["check", "--format", "json", "class"], "");
    let rows = json_lines(&finished.out.replace(r"\\", "/"));
    let inside = ["../a.zip/work.txt", "b.txt", "c"].map(|name| format!("class/all.zip/{name}"));
    assert_eq!(
        column(&rows, "file"),
        [&inside[0], &inside[1], &inside[2], "class/late/d.txt"]
    );
    assert_eq!(
        column(&rows, "verdict"),
        ["wrong", "right", "unreadable", "right"]
    );
    assert_eq!(
        folder.path().read_dir().unwrap().count(),
        1,
        "nothing is unpacked"
    );
}

#[test]
fn an_archive_past_a_limit_is_refused() {
    let names: Vec<_> = (0..5_001).map(|number| number.to_string()).collect();
    let many: Vec<_> = names.iter().map(|name| (name.as_str(), &b""[..])).collect();
    let nested = (0..5).fold(RIGHT.to_vec(), |inner, _| zipped(&[("a", &inner)]));
    // The directory states each file's size, 24 bytes into its entry.
    let stating = |size: u32| {
        let mut bytes = zipped(&[("a", RIGHT)]);
        let entry = bytes
            .windows(4)
            .position(|mark| mark == b"PK\x01\x02")
            .unwrap();
        bytes[entry + 24..entry + 28].copy_from_slice(&size.to_le_bytes());
        bytes
    };
    for (archive, words) in [
        (zipped(&many), "more than 5,000 files"),
        (nested, "inside too many others"),
        (stating(600 << 20), "more than 512 MiB"),
        (stating(65 << 20), "more than 64 MiB"),
        (stating(3), "damaged"),
    ] {
        let rows = json_lines(&command(&["check", "--format", "json", "-"], archive).out);
        assert!(
            column(&rows, "reason")[0].contains(words),
            "{words}: {:?}",
            rows[0]
        );
        assert_eq!(column(&rows, "verdict"), ["unreadable"]);
    }
}

#[test]
fn a_gradebook_has_a_row_for_each_file_and_no_formula() {
    let folder = tempfile::tempdir().unwrap();
    for (name, page) in [("=1+1", RIGHT), ("a,b;@c", WRONG)] {
        fs::write(folder.path().join(name), page).unwrap();
    }
    let table = command_in(
        folder.path(),
        &["check", "--format", "csv", "=1+1", "a,b;@c"],
        "",
    );
    assert_eq!(
        table.out,
        "file,verdict,line,place,mistake,steps,wrong,passed_over,inferred,reason\n\
         '=1+1,right,,,,1,0,0,,\n\
         \"a,b;'@c\",wrong,2,,old-binding,1,1,0,,\n"
    );
    let arguments = [
        "audit",
        "--format",
        "csv",
        "--lang",
        "call-by-need",
        "interp.rkt",
    ];
    let audit = command_in(&in_project("tests/projects/references"), &arguments, "").out;
    let lines: Vec<_> = audit.lines().collect();
    assert!(
        lines.len() == 2 && lines[1].starts_with("interp.rkt,agrees,"),
        "{audit}"
    );
}
