//! Valid programs and command lines, damaged at random, must give a result or a diagnostic.
//! `PROPTEST_CASES=1000000 cargo test --release mutation` makes these a fuzzer.

use std::fs;
use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::support::{cases, checked, command, files, in_project, prompt};

const PIECES: [&str; 46] = [
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    ",",
    ";",
    "=",
    "-",
    ".",
    "'",
    "`",
    ",@",
    "\"",
    "\\",
    "#",
    "#;",
    "%",
    "\n",
    " ",
    ">",
    ":",
    " in ",
    " let ",
    " raise ",
    " print ",
    " ref ",
    "yield()",
    " letcc k in ",
    " wait",
    " end ",
    " cond ",
    "%lexref ",
    "%let ",
    " define ",
    " else ",
    " this",
    " null",
    " void ",
    " return ",
    "99999999999999999999",
    "λ",
    "−",
    "\0",
    "<<",
];

const SETTINGS: [&str; 10] = [
    "",
    "view=tree envs=named",
    "view=cps",
    "view=typing",
    "format=json",
    "format=latex",
    "format=html",
    "width=20 context=0",
    "detail=calls env-repr=procedural",
    "notation=book env-repr=tagged",
];
const VERBS: [&str; 9] = [
    "",
    "",
    ":trace ",
    ":step ",
    ":ast ",
    ":type ",
    ":contours ",
    ":translate ",
    ":compare scope ",
];
const AFTERWARDS: [&str; 10] = [
    ":step 7",
    ":out",
    ":step 20",
    ":diagram",
    ":env",
    ":env repr",
    ":store",
    ":where",
    ":over",
    ":back 2",
];

type Edits = Vec<(u8, Index, Index)>;

fn edits() -> impl Strategy<Value = Edits> {
    prop::collection::vec(any::<(u8, Index, Index)>(), 0..4)
}

fn mutate(text: &str, edits: &Edits) -> String {
    let mut words: Vec<&str> = text
        .split_inclusive(|c: char| !c.is_alphanumeric())
        .flat_map(|word| {
            let (start, end) = word.split_at(
                word.char_indices()
                    .last()
                    .filter(|last| !last.1.is_alphanumeric())
                    .map_or(0, |last| last.0),
            );
            [start, end]
        })
        .filter(|word| !word.is_empty())
        .collect();
    for (kind, at, other) in edits {
        let at = at.index(words.len().max(1));
        let piece = *other.get(&PIECES);
        match kind % 6 {
            _ if words.is_empty() => words.push(piece),
            0 => drop(words.remove(at)),
            1 => words.insert(at, piece),
            2 => words.insert(at, *other.get(&words)),
            3 => words.truncate(at + 1),
            _ => words[at] = *other.get(&words),
        }
    }
    words.concat()
}

static TRANSCRIPTS: LazyLock<Vec<String>> = LazyLock::new(|| {
    let mut texts: Vec<_> = files("transcripts", "transcript")
        .iter()
        .map(|path| fs::read_to_string(path).unwrap())
        .collect();
    texts.sort();
    texts
});

/// Every input of the transcripts, and each test program, with its language.
static INPUTS: LazyLock<Vec<(String, String)>> = LazyLock::new(|| {
    let mut inputs = Vec::new();
    for transcript in TRANSCRIPTS.iter().map(|text| text.replace("\n>> ", " ")) {
        let mut language = "letrec";
        for input in transcript
            .lines()
            .filter_map(|line| line.strip_prefix("> "))
        {
            language = input
                .strip_prefix(":lang ")
                .unwrap_or(if input == ":stack" { "stack" } else { language });
            inputs.push((
                language.to_owned(),
                input.trim_start_matches(":trace ").to_owned(),
            ));
        }
    }
    for path in files("tests/programs", "java") {
        inputs.extend(vec![
            (
                "microjava".to_owned(),
                fs::read_to_string(path).unwrap()
            );
            10
        ]);
    }
    for text in files("tests/programs", "scm")
        .iter()
        .map(|path| fs::read_to_string(path).unwrap())
    {
        inputs.extend(
            text.split("\n(")
                .map(|form| ("scheme".to_owned(), format!("(define show list) ({form}"))),
        );
    }
    inputs.sort();
    inputs
});

proptest! {
    #![proptest_config(cases(1_500))]

    #[test]
    fn damaged_inputs(input in any::<Index>(), edits in edits(), verb in select(&VERBS[..]), settings in select(&SETTINGS[..])) {
        let (language, text) = input.get(&INPUTS);
        let mut prompt = prompt(&format!("lang={language} max-steps=300 {settings}"));
        let damaged = format!("{}{}", if text.starts_with(':') { "" } else { verb }, mutate(text, &edits));
        for input in [damaged.as_str()].into_iter().chain(AFTERWARDS) {
            let (status, output) = prompt.outcome(input);
            let says_so = output.contains("error") || output.contains(r#""ending":{"#);
            prop_assert!(status == 0 || status <= 3 && says_so, "{damaged}\n{input}\n{output}");
        }
    }
}

/// Programs of macros, patterns, modules and grammars.
static DIALECT: LazyLock<Vec<String>> = LazyLock::new(|| {
    let read = |path| fs::read_to_string(in_project(path)).unwrap();
    let mut texts = [
        "tests/projects/nameless/main.scm",
        "tests/projects/classes/lang.rkt",
    ]
    .map(read)
    .to_vec();
    texts.extend(crate::dialect::FORMS.iter().map(|case| case.0.to_owned()));
    texts
        .push(read("tests/projects/homework/main.rkt").replace("\"solutions.rkt\"", "racket/list"));
    texts.extend(vec![
        crate::dialect::with_grammar(
            crate::dialect::LISTS,
            "(parse \"[1, a; -2]\")"
        );
        12
    ]);
    texts
});

proptest! {
    #![proptest_config(cases(1_500))]

    #[test]
    fn damaged_scheme(text in any::<Index>(), edits in edits(), verb in select(&["", "", ":trace ", ":step ", ":ast "][..])) {
        let damaged = format!("{verb}{}", mutate(text.get(&DIALECT[..]).as_str(), &edits));
        let mut prompt = prompt(if verb.is_empty() { "lang=scheme max-steps=30000" } else { "lang=scheme max-steps=300" });
        for input in [damaged.as_str()].into_iter().chain(AFTERWARDS) {
            let (status, output) = prompt.outcome(input);
            prop_assert!(status == 0 || status <= 3 && output.contains("error"), "{damaged}\n{input}\n{output}");
        }
    }
}

static HOMEWORK: LazyLock<Vec<String>> = LazyLock::new(|| {
    let read = |path| fs::read_to_string(path).unwrap();
    let mut pages: Vec<_> = files("tests/homework", "txt").iter().map(read).collect();
    for (language, program) in [
        (
            "letrec",
            "let f = proc (a,b) cond less?(a,b) ==> list(a) end in unpack c = (f 1 2) in c",
        ),
        ("nameless", "let f = proc (a) -(a,x) in (f 1)"),
        ("stack", "push 3; push 4; add; incr; halt"),
    ] {
        pages.push(prompt(&format!("lang={language} context=1")).ok(&format!(":trace {program}")));
    }
    pages.sort();
    pages
});

proptest! {
    #![proptest_config(cases(1_500))]

    #[test]
    fn damaged_derivations(page in any::<Index>(), edits in edits(), settings in select(&["", "", "lang=nameless", "scope=dynamic"][..])) {
        let damaged = mutate(page.get(&HOMEWORK[..]).as_str(), &edits);
        let last = checked(settings, &damaged).pop().unwrap();
        prop_assert!(last["verdict"].is_string() || last["error"].is_string(), "{damaged}\n{last}");
    }
}

proptest! {
    #![proptest_config(cases(60))]

    #[test]
    fn damaged_transcripts(transcript in any::<Index>(), edits in edits()) {
        let damaged = mutate(&format!("> :set max-steps 3000\n{}", transcript.get(&TRANSCRIPTS)), &edits);
        let updated = command(&["replay", "--update", "-"], damaged.clone());
        prop_assert!(updated.status == 0 || updated.status == 2 && updated.err.starts_with("error"), "{damaged}\n{updated:?}");
        // Nothing is printed for a transcript that was right already, or that was refused.
        let current = if updated.out.is_empty() { &damaged } else { &updated.out };
        let checked = command(&["replay", "--check", "-"], current.clone());
        prop_assert!(checked.status == updated.status || damaged.contains('\0'), "{current}\n{checked:?}");
    }

    #[test]
    fn damaged_command_lines(line in select(&["trace --lang proc --width 40 --context 2 -e -(x,1)", "run --format json --max-steps 9 -", "replay --check -", "completions bash"][..]), edits in edits()) {
        let damaged = mutate(line, &edits).replace('\0', "");
        let finished = command(&damaged.split(' ').collect::<Vec<_>>(), "1");
        let is_explained = finished.err.contains("error") || finished.out.contains("unreadable");
        prop_assert!(finished.status == 0 || finished.status <= 3 && is_explained, "{damaged}\n{finished:?}");
    }
}
