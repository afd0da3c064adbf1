//! `valueof quiz` and `:quiz`.

use std::collections::HashSet;

use serde_json::Value;

use crate::support::{Prompt, column, command, command_in, in_project, json_lines, prompt, tool};

const KINDS: [&str; 6] = [
    "value",
    "scope",
    "passing",
    "translate",
    "environment",
    "blanks",
];

fn questions(arguments: &str) -> Vec<Value> {
    let arguments: Vec<_> = "quiz --format json"
        .split(' ')
        .chain(arguments.split(' '))
        .collect();
    let finished = command(&arguments, "");
    assert_eq!(finished.status, 0, "{arguments:?} {finished:?}");
    finished
        .out
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

fn text<'a>(row: &'a Value, field: &str) -> &'a str {
    row[field].as_str().unwrap()
}

/// In the order in which they are asked for.
fn answers(row: &Value) -> Vec<&str> {
    let labels = [
        "lexical",
        "dynamic",
        "implicit-refs",
        "call-by-reference",
        "call-by-name",
        "call-by-need",
        "A",
        "B",
        "C",
        "D",
        "E",
    ];
    let several = labels
        .iter()
        .filter_map(|label| row["answer"][label].as_str());
    row["answer"].as_str().into_iter().chain(several).collect()
}

/// A prompt at the one question that `arguments` choose.
fn asked(arguments: &str) -> (Prompt, Value) {
    let mut prompt = prompt("");
    prompt.ok(&format!(":quiz {arguments} --count 1"));
    (
        prompt,
        questions(&format!("--kind {arguments} --count 1")).remove(0),
    )
}

#[test]
fn a_set_has_no_repeats_and_its_answers_are_the_machines() {
    for (kind, level) in KINDS
        .into_iter()
        .zip([1, 1, 1, 2, 3, 2])
        .chain([("passing", 3), ("value", 3)])
    {
        let set = questions(&format!(
            "--kind {kind} --level {level} --count 40 --seed 7"
        ));
        assert_eq!(
            set.iter()
                .map(|row| text(row, "program"))
                .collect::<HashSet<_>>()
                .len(),
            40
        );
        for row in &set {
            let program = text(row, "program");
            let given = answers(row);
            let under = |setting: &str, values: &[&str]| -> Vec<_> {
                values
                    .iter()
                    .map(|value| prompt(&format!("{setting}={value}")).ok(program))
                    .collect()
            };
            match kind {
                "scope" => assert_eq!(under("scope", &["lexical", "dynamic"]), given),
                "passing" => assert_eq!(
                    under(
                        "lang",
                        &[
                            "implicit-refs",
                            "call-by-reference",
                            "call-by-name",
                            "call-by-need"
                        ]
                    ),
                    given
                ),
                "translate" => {
                    assert_eq!(
                        prompt("width=999").ok(&format!(":translate {program}")),
                        given[0]
                    );
                }
                "environment" => assert!(given[0].ends_with("]ρ")),
                _ => assert_eq!(prompt("").ok(program), given[given.len() - 1]),
            }
            assert!(
                given.len() == 1 || given.iter().any(|answer| *answer != given[0]),
                "{row}"
            );
        }
    }
}

#[test]
fn the_seed_decides_the_questions() {
    assert_eq!(questions("--seed 5"), questions("--seed 5"));
    assert_ne!(questions("--seed 5"), questions("--seed 6"));
}

#[test]
fn in_every_language_the_key_gets_full_marks() {
    for language in [
        "let",
        "proc",
        "letrec",
        "nameless",
        "explicit-refs",
        "implicit-refs",
        "mutable-pairs",
        "call-by-reference",
        "call-by-name",
        "call-by-need",
        "inferred",
        "cps-in",
    ] {
        for level in 1..=3 {
            let mut prompt = prompt(&format!("lang={language}"));
            let mut last = String::new();
            prompt.ok(&format!(":quiz --level {level}"));
            for row in questions(&format!("--lang {language} --level {level}")) {
                for answer in answers(&row) {
                    last = prompt.ok(answer);
                    assert!(last.starts_with("Right."), "{row}\n{answer}\n{last}");
                }
            }
            assert!(last.ends_with("Score: 10 of 10."), "{last}");
        }
    }
}

#[test]
fn an_answer_may_be_spelt_as_in_a_derivation() {
    for spelling in ["[N]", "(num-val N)", "⌈N⌉", "= N"] {
        let (mut prompt, row) = asked("value");
        assert!(prompt.ok("seven").contains("cannot be read"));
        assert!(
            prompt
                .ok(&spelling.replace('N', text(&row, "answer")))
                .starts_with("Right."),
            "{spelling}"
        );
    }
    let (mut prompt, row) = asked("environment");
    let grouped = text(&row, "answer")
        .replace("]][", ", ")
        .replace("=[", " = ")
        .replace("]]ρ", "] rho");
    assert!(prompt.ok(&grouped).starts_with("Right."), "{grouped}");
}

#[test]
fn a_wrong_answer_is_explained_and_its_program_can_be_stepped() {
    let (mut prompt, row) = asked("scope");
    let verdict = prompt.ok(answers(&row)[1]);
    assert!(
        verdict.contains("dynamic scope gives") && verdict.contains("(dynamic-scope)"),
        "{verdict}"
    );
    assert!(prompt.ok(":step").contains("step 0"));
    assert!(prompt.ok(":continue").ends_with(answers(&row)[0]));
    assert!(prompt.ok(":stop").contains("1 of 1."));
    assert!(prompt.ok(answers(&row)[1]).ends_with("Score: 0 of 1."));
    prompt.gives(&[("-(x,1)", "9")]);

    let (mut prompt, row) = asked("environment");
    assert!(
        prompt
            .ok(&format!("[q=1]{}", answers(&row)[0]))
            .contains("(leaked-binding)")
    );
    let (mut prompt, row) = asked("translate");
    assert!(
        prompt
            .ok(&answers(&row)[0].replacen("%lexref ", "%lexref 9", 1))
            .contains("The first variable")
    );
}

#[test]
fn a_quiz_can_be_left_and_its_session_replays() {
    let folder = tempfile::tempdir().unwrap();
    let mut prompt = prompt("");
    let file = folder.path().join("quiz.transcript").display().to_string();
    for input in [":quiz", "99", ":hint", "1 2"] {
        prompt.ok(input);
    }
    prompt.gives(&[(":stop", "Score: 0 of 2."), ("-(x,1)", "9")]);
    prompt.ok(&format!(":save {file}"));
    assert_eq!(command(&["replay", "--check", &file], "").status, 0);
}

#[test]
fn types_and_translations_are_asked_from_any_language() {
    assert!(
        prompt("lang=typed-oo")
            .ok(":quiz cps")
            .contains("continuation-passing style")
    );
    assert!(
        prompt("lang=checked")
            .ok(":quiz type")
            .contains("most general type")
    );
}

#[test]
fn a_round_that_was_saved_before_there_were_editions_replays_the_same() {
    let finished = command_in(
        &in_project("tests/released"),
        &["replay", "--check", "quiz.transcript"],
        "",
    );
    assert_eq!(finished.status, 0, "{finished:?}");
    // The last question depends on every choice that was made before it.
    let last = questions("--level 3 --seed 5 --count 6 --edition 1")
        .pop()
        .unwrap();
    assert_eq!(text(&last, "kind"), "value");
    assert_eq!(
        text(&last, "program"),
        "let x = 12 \
         in let y = 9 in let x = -(x,y) in let make = proc (x) proc (z) -(x,z) in let f = proc (z) -(z,x) in -((f 6), ((make 2) y))"
    );
}

#[test]
fn a_saved_round_names_its_edition() {
    let folder = tempfile::tempdir().unwrap();
    command_in(
        folder.path(),
        &[],
        ":quiz value --seed 3\n:skip\n:stop\n:save a.transcript\n",
    );
    let saved = std::fs::read_to_string(folder.path().join("a.transcript")).unwrap();
    assert!(
        saved.contains("> :quiz value --seed 3 --edition 2\n"),
        "{saved}"
    );
    assert_eq!(
        command_in(folder.path(), &["replay", "--check", "a.transcript"], "").status,
        0
    );
}

#[test]
fn what_cannot_be_asked_is_refused() {
    for (arguments, words) in [
        ("--kind vlaue", "value"),
        ("--kind scope --lang let", "does not suit `let`"),
        ("--kind passing --lang letrec", "it suits `implicit-refs`"),
        ("--lang scheme", "no questions for `scheme`"),
        ("--level 4", "from 1 to 3"),
        ("--count 0", "from 1 to"),
    ] {
        let finished = command(
            &["quiz"]
                .into_iter()
                .chain(arguments.split(' '))
                .collect::<Vec<_>>(),
            "",
        );
        assert!(
            finished.status == 2 && finished.err.contains(words),
            "{finished:?}"
        );
    }
    prompt("").fails(2, &[(":quiz scpe", "did you mean `scope`")]);
}

#[test]
fn a_worksheet_has_its_key_only_when_asked_and_compiles() {
    assert!(!command(&["quiz"], "").out.contains("Answers"));
    assert!(
        command(&["quiz", "--answers"], "")
            .out
            .starts_with(&command(&["quiz"], "").out)
    );
    for language in ["letrec", "call-by-reference"] {
        let folder = tempfile::tempdir().unwrap();
        let sheet = command(
            &[
                "quiz",
                "--format",
                "latex",
                "--level",
                "3",
                "--answers",
                "--lang",
                language,
            ],
            "",
        )
        .out;
        std::fs::write(folder.path().join("a.tex"), sheet).unwrap();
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

const OWN: &str = "let x = 5 in let f = proc (y) -(y,x) in let x = 1 in (f x)";

fn own_rows(flags: &[&str]) -> Vec<Value> {
    let finished = command(&[&["quiz", "--format", "json"], flags].concat(), "");
    assert_eq!(finished.status, 0, "{finished:?}");
    json_lines(&finished.out)
}

#[test]
fn a_teachers_program_is_asked_about_in_each_kind_that_suits_it() {
    let rows = own_rows(&["--program", OWN]);
    assert_eq!(
        column(&rows, "kind")[..6],
        [
            "value",
            "scope",
            "translate",
            "environment",
            "blanks",
            "ast"
        ]
    );
    assert!(rows.iter().all(|row| row["program"] == OWN));
    assert!(rows[0]["answer"] == "-4" && rows[1]["answer"]["dynamic"] == "0");
    let rows = own_rows(&["--program", "-(x,1)"]);
    assert_eq!(column(&rows, "kind")[..3], ["value", "translate", "ast"]);
    assert_eq!(
        rows[2]["answer"],
        "(a-program (diff-exp (var-exp x) (const-exp 1)))"
    );
    for (program, value) in [
        ("zero?(*(2,0))", "#t"),
        ("let a = 1 b = 2 in list(a,b)", "(1 2)"),
        ("(1 2)", "error"),
    ] {
        assert_eq!(
            own_rows(&["--kind", "value", "--program", program])[0]["answer"],
            value
        );
    }
    let endless = "letrec f(n) = (f n) in (f 1)";
    prompt("").fails(
        2,
        &[
            (
                &format!(":quiz value --program {endless}"),
                "must end within",
            ),
            (":quiz --program", "takes the text"),
        ],
    );
    prompt("").fails(1, &[(":quiz --program let x 1", "expected")]);
}

#[test]
fn a_tree_is_read_as_people_and_racket_write_it() {
    for (answer, verdict) in [
        ("(let-exp 'y (const-exp 1) [var-exp 'y])", "Right."),
        (
            "#(struct:a-program #(struct:let-exp y #(struct:const-exp 1) #(struct:var-exp y)))",
            "Right.",
        ),
        (
            "(a-program (let-exp y 1 (var-exp y)))",
            "Each expression has a constructor",
        ),
        (
            "(a-program (let-exp (var-exp y) (const-exp 1) (var-exp y)))",
            "so it stands alone",
        ),
        ("let-exp", "cannot be read"),
    ] {
        let mut prompt = prompt("");
        prompt.ok(":quiz ast --program let y = 1 in y");
        let said = prompt.ok(answer).replace("\n    ", " ");
        assert!(said.contains(verdict), "{answer}: {said}");
    }
}

#[test]
fn an_answer_may_span_lines_and_write_an_address_with_a_hash() {
    let input = format!(
        ":quiz translate --program {OWN}\n%let 5\nin %let %lexproc -(#0,\n #1) in\n%let 1 in (#1 #0)\n\
         :quiz ast --program 7\n(a-program\n\n:skip\n"
    );
    let said = command(&[], input).out;
    assert!(said.contains("Right.\n\nScore: 1 of 1."), "{said}");
    assert!(
        said.contains("cannot be read") && said.ends_with("Score: 0 of 0, with 1 skipped.\n"),
        "{said}"
    );
}

#[test]
fn the_first_level_has_programs_of_several_shapes() {
    let rows = own_rows(&["--kind", "value"]);
    let keywords = |program: &str| {
        program
            .split([' ', '('])
            .filter(|it| ["let", "proc", "if", "in"].contains(it))
            .collect::<String>()
    };
    let shapes: HashSet<_> = column(&rows, "program").into_iter().map(keywords).collect();
    assert!(shapes.len() >= 4, "{shapes:?}");
}

#[test]
fn a_derivation_starts_from_the_environment_that_the_question_gives() {
    for start in [
        &[":derive -(x,y)", "Let ρ = [x=33,y=22]"][..],
        &[":derive Let ρ = [x=33, y=22]. -(x,y)"],
        &[":derive -(x,y) where ρ = [x=[33]][y=[22]]"],
    ] {
        let mut prompt = prompt("");
        for input in start {
            drop(prompt.ok(input));
        }
        assert!(prompt.ok("= [11]").contains("complete"), "{start:?}");
    }
}

/// What is said of `answer`, to the question of this kind about `program`.
fn marked(kind: &str, program: &str, answer: &str) -> String {
    let mut prompt = prompt("width=500");
    prompt.ok(&format!(":quiz {kind} --program {program}"));
    prompt.ok(answer)
}

#[test]
fn a_type_may_have_any_variables_and_must_be_the_most_general() {
    for (program, answer, said) in [
        ("proc (f) proc (a) (f a)", "(p -> q) -> p -> q", "Right."),
        (
            "proc (f) proc (a) (f a)",
            "((int → b) → (int → b))",
            "not the most general",
        ),
        ("proc (f) (f 1)", "(a -> b) -> b", "too general"),
        (
            "proc (f) (f 1)",
            "no type",
            "No: it is ((int -> tvar1) -> tvar1)",
        ),
        ("proc (f) (f f)", "none", "Right."),
        ("proc (f) (f f)", "a -> b", "occurs check"),
        ("proc (a, b) list(a)", "a * b -> listof a", "Right."),
        ("1", "int int", "cannot be read"),
    ] {
        let output = marked("type", program, answer);
        assert!(output.contains(said), "{program}\n{answer}\n{output}");
    }
}

#[test]
fn a_cps_answer_is_right_wrong_or_unmatched() {
    let program = "let f = proc (n) -(n,1) in -(if zero?((f 1)) then (f 5) else 7, 2)";
    for (rest, said) in [
        (
            "(f 1 proc (a) if zero?(a) then (f 5 proc (b) -(b,2)) else -(7,2))",
            "Right.",
        ),
        (
            "let j = proc (b) -(b,2) in (f 1 proc (a) if zero?(a) then (f 5 proc (w) (j w)) else (j 7))",
            "Right.",
        ),
        (
            "-((f 5 proc (a) a), 2)",
            "not in tail form. `(f 5 proc (a) a)`",
        ),
        ("(f 5 proc (a) a)", "another value: 4, and not 2"),
        ("(f 5 proc (b) -(b,2))", "Score: 0 of 0, with 1 unmatched."),
        (
            "(proc (w) (w w) proc (w) (w w))",
            "another value: no answer",
        ),
    ] {
        let output = marked(
            "cps",
            program,
            &format!("let f = proc (m c) (c -(m,1)) in {rest}"),
        );
        assert!(output.contains(said), "{rest}\n{output}");
    }
    assert!(marked("cps", "(f (g 1))", "(g 1 proc (a) (f a proc (b) b))").starts_with("Right."));
    assert!(
        marked("cps", "(f (g 1))", "(proc (w) (w w) proc (w) (w w))")
            .contains("could not be matched")
    );
}
