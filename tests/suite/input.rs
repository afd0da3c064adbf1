//! Input as people bring it.

use crate::support::{command, prompt};

/// `text` as various editors would save it.
fn savings(text: &str) -> Vec<Vec<u8>> {
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let marked = format!("\u{feff}{text}");
    let windows = text.replace('\n', "\r\n");
    vec![
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&windows, u16::to_le_bytes),
        text.chars().map(|c| c as u8).collect(),
        text.replace('\n', "\r").into(),
        text.trim_end().into(),
        marked.into(),
        windows.into(),
    ]
}

#[test]
fn any_encoding_and_line_end_gives_the_clean_result() {
    let programs = [
        ("letrec", "% café\n-(x,\t% naïve\n3)\n"),
        ("stack", "% café\npush 7; halt\n"),
        ("scheme", "; café\n(+ 3\n\t4)\n"),
        (
            "microjava",
            "// café\nclass A { public static void main(String[] a) {\n\tSystem.out.println(7); } }\n",
        ),
    ];
    for (language, text) in programs {
        for bytes in savings(text) {
            assert_eq!(
                command(&["run", "--lang", language, "-"], bytes.clone()).out,
                "7\n",
                "{bytes:?}"
            );
            assert_eq!(
                command(&["--lang", language], bytes.clone()).out,
                "7\n",
                "{bytes:?}"
            );
        }
    }
    for bytes in savings(";; valueof transcript 1\n;; café\n> -(x,\n>> 3)\n7\n") {
        assert_eq!(
            command(&["replay", "--check", "-"], bytes.clone()).status,
            0,
            "{bytes:?}"
        );
    }
}

#[test]
fn text_from_slides_means_what_the_clean_text_does() {
    prompt("").gives(&[
        ("<<let\u{a0}ﬁrst = −5 in –(first,x)>>", "-15"),
        (":let y = −1", "[y=[-1]]ρ"),
    ]);
    prompt("lang=scheme").gives(&[
        ("(deﬁne a ’b) (list a (− 3) “c”)", "(b -3 \"c\")"),
        ("\"a – ‘b’\"", "\"a – ‘b’\""),
        ("<<(+ 1 2)>>", "3"),
    ]);
    prompt("lang=stack").gives(&[("<<push −1; halt>>", "-1")]);
    prompt("lang=microjava").gives(&[("3\u{a0}−\u{a0}1", "2")]);
}

#[test]
fn each_common_mistake_gets_its_hint() {
    prompt("").fails(
        1,
        &[
            ("x - 1", "`-(x,1)`"),
            ("x-1", "`-(x,1)`"),
            ("let y = x + 1 in y", "`+(x,1)`"),
            ("let f = proc (y) y in f(1)", "`(f 1)`"),
            ("LET y = 1 IN y", "write `let`"),
            ("if zero?(x) thne 1 else 2", "`then`"),
            ("let width = 1 in widht", "`width`"),
            ("(lambda (y) y)", ":lang scheme"),
            ("(let ((y 1)) y)", ":lang scheme"),
            ("push 1; halt", ":lang stack"),
            ("class A { }", ":lang microjava"),
        ],
    );
    prompt("lang=scheme").fails(
        1,
        &[
            ("let y = 1 in y", ":lang letrec"),
            ("(lamda (y) y)", "`lambda`"),
            ("(lenght '())", "`length`"),
        ],
    );
    prompt("lang=microjava").fails(
        1,
        &[
            ("let y = 1 in y", ":lang letrec"),
            ("(define y 1)", ":lang scheme"),
        ],
    );
    prompt("").fails(
        2,
        &[
            (":tarce 1", "`:trace`"),
            (":set detial brief", "`detail`"),
            (":lang sceme", "`scheme`"),
            (":examples tuor", "`tour`"),
        ],
    );
}

#[test]
fn control_characters_cannot_drive_the_terminal() {
    let inputs = [
        "(display \"\x1b[2J\x07\u{9b}\\r\")",
        "'a\x1b[2J",
        "(\x1b[2J)",
        "(error 'a\x1b \"\\e[2J\")",
        ":trace '\x1bc",
        ":\x1bc",
        ":load \x1bc",
        ":lookup \x1bc",
        ":contours (λ (\x1bc) \x1bc)",
    ];
    for (format, input) in ["text", "json", "latex"]
        .into_iter()
        .flat_map(|format| inputs.map(|input| (format, input)))
    {
        let (_, output) = prompt(&format!("lang=scheme format={format}")).outcome(input);
        assert!(
            !output.is_empty() && !output.contains(|c: char| c.is_control() && c != '\n'),
            "{output:?}"
        );
    }
    assert!(
        !command(&["replay", "-"], ";; \x1bc\n> \x1bc\n")
            .out
            .contains('\x1b')
    );
}

#[test]
fn a_definition_in_another_style_gets_the_right_spelling() {
    prompt("").fails(
        1,
        &[
            (
                "let f = proc (n) (f n) in (f 1)",
                "`letrec f(n) = ... in ...`",
            ),
            ("x = 5", "`:let x = 5`"),
            (":let f(a) = 1", "`:letrec f(a) = 1`"),
            ("let f(a) = 1 in 2", "`let f = proc (a) 1 in 2`"),
            ("letrec f = proc (a) 1 in 2", "without `proc`"),
        ],
    );
    prompt("lang=scheme").fails(1, &[("(let ((f (lambda () (f)))) (f))", "`letrec`")]);
    for input in ["set x = 4", ":let y = set x = 4", "set x = 4;"] {
        prompt("lang=explicit-refs").fails(1, &[(input, "`setref(")]);
    }
    assert!(prompt("").ok(":help value-of").contains("environment"));
}

#[test]
fn a_guess_that_may_be_wrong_is_not_made() {
    for input in [
        "it",
        "get x",
        "let ab = 1 in ac",
        "x <- 5",
        "let y = y in 1",
        "count",
    ] {
        let (status, output) = prompt("").outcome(input);
        assert!(status == 1 && !output.contains("hint"), "{output}");
    }
}

#[test]
fn an_abbreviation_has_one_meaning() {
    let cases = [
        (":cont", ":continue"),
        (":conto x", ":contours x"),
        (":d", ":diagram"),
        (":a x", ":ast x"),
        (":c", ":continue"),
        (":s", ":step"),
    ];
    for (short, long) in cases {
        let [short, long] = [short, long].map(|input| {
            let mut prompt = prompt("");
            prompt.ok(":step -(x,1)");
            prompt.ok(input)
        });
        assert_eq!(short, long);
    }
    assert_eq!(command(&[], ":q\n1\n").out, "");
}

#[test]
fn utf16_is_recognized_whatever_it_starts_with() {
    for text in ["−(x,3)", "«-(x,3)»"] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes: Vec<_> = text.encode_utf16().flat_map(order).collect();
            assert_eq!(command(&["run", "-"], bytes.clone()).out, "7\n");
            assert_eq!(command(&[], bytes).out, "7\n");
        }
    }
}

#[test]
fn settings_mean_the_same_on_another_thread() {
    let mut settings = valueof::Settings::default();
    settings.set("only", "double").unwrap();
    let trace = move || {
        let mut output = Vec::new();
        let program = ":trace letrec double(n) = -(n,-(0,n)) other(n) = n in (other (double 2))";
        valueof::Session::new(settings)
            .input(program, &mut output)
            .unwrap();
        String::from_utf8(output).unwrap()
    };
    let there = std::thread::spawn(trace.clone()).join().unwrap();
    assert!(
        there.contains("(double [2])") && !there.contains("(other [4])"),
        "{there}"
    );
    assert_eq!(there, trace());
}
