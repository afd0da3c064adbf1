//! Each limit, from just under it to well past it.

use crate::support::{command, double, prompt};

/// For each language: what opens a level, the innermost part, what closes a level, and the value.
const NESTS: [(&str, &str, &str, &str, &str); 11] = [
    ("let", "-(", "1", ",0)", "1"),
    ("let", "let y = 1 in ", "y", "", "1"),
    ("let", "if zero?(0) then ", "1", " else 0", "1"),
    ("nameless", "%let 1 in ", "%lexref 0", "", "1"),
    ("implicit-refs", "begin ", "1", " end", "1"),
    ("scheme", "(add1 ", "-9989", ")", "1"),
    ("scheme", "(let ((y 1)) ", "y", ")", "1"),
    ("scheme", "(if #t ", "1", " 0)", "1"),
    ("microjava", "(0 + ", "1", ")", "1"),
    (
        "microjava",
        "if (true) { ",
        "System.out.println(1);",
        " }",
        "1",
    ),
    ("microjava", "{", "System.out.println(1);", "}", "1"),
];

#[test]
fn nesting() {
    for (language, open, inside, close, value) in NESTS {
        let nest = |levels: usize, closed: usize| {
            format!("{}{inside}{}", open.repeat(levels), close.repeat(closed))
        };
        let mut prompt = prompt(&format!("lang={language}"));
        assert_eq!(prompt.ok(&nest(9_990, 9_990)), value, "{open}");
        for program in [
            nest(10_100, 10_100),
            nest(300_000, 300_000),
            nest(300_000, 0),
        ] {
            prompt.fails(3, &[(&program, "nesting limit")]);
        }
    }
}

#[test]
fn every_command_takes_the_deepest_tree_and_refuses_a_deeper_one() {
    for (language, open, inside, close, _) in [NESTS[0], NESTS[1], NESTS[6]] {
        for command in [":ast", ":contours", ":compare scope", ":step", ":trace"] {
            let nest = |levels| {
                format!(
                    "{command} {}{inside}{}",
                    open.repeat(levels),
                    close.repeat(levels)
                )
            };
            let mut prompt = prompt(&format!("lang={language} detail=calls"));
            assert!(!prompt.ok(&nest(9_990)).is_empty());
            prompt.fails(3, &[(&nest(20_000), "nesting limit")]);
        }
    }
}

#[test]
fn a_long_chain_can_be_piped_line_by_line() {
    assert_eq!(
        command(&[], format!("{}y\n", "let y = 1 in\n".repeat(9_000))).out,
        "1\n"
    );
}

#[test]
fn source_size() {
    let padded = |size: usize| format!("1 %{}", "x".repeat(size - 3));
    assert_eq!(command(&["run", "-"], padded(16 << 20)).out, "1\n");
    for (arguments, size) in [(&["run", "-"][..], (16 << 20) + 1), (&[], 20 << 20)] {
        let finished = command(arguments, padded(size));
        assert!(
            finished.status == 3 && finished.err.contains("source size limit"),
            "{finished:?}"
        );
    }
}

#[test]
fn pending_operations() {
    let mut book = prompt("");
    book.gives(&[(&double(9_990_000), "19980000")]);
    book.fails(
        3,
        &[(
            "letrec f(n) = -((f n),1) in (f 0)",
            "pending operations limit",
        )],
    );
    prompt("lang=microjava").fails(
        3,
        &[(
            "class A { void m() { m(); } } new A().m();",
            "pending operations limit",
        )],
    );
}

#[test]
fn integer_size() {
    let mut prompt = prompt("");
    prompt.ok(&format!(":let big = {}", "9".repeat(1_000_000)));
    prompt.gives(&[("less?(-(big,1), big)", "#t")]);
    let squaring = "letrec f(n) = (f *(n,n)) in (f 2)";
    prompt.fails(
        3,
        &[
            ("-(big,-1)", "integer size"),
            (squaring, "integer size"),
            (&"1".repeat(1_000_001), "integer size"),
        ],
    );
}

#[test]
fn memory() {
    // The hoard belongs to the prompt, so it is still there for the last input.
    let hoard = "while (true) { L l = new L(); l.a = new int[5000000]; l.next = all; all = l; }";
    let inputs =
        format!("class L {{ L next; int[] a; }} L all;\nnew int[2000000000]\n{hoard}\n1 + 1\n");
    let finished = command(&["--lang", "microjava"], inputs);
    assert!(
        finished.status == 3
            && finished.out == "2\n"
            && finished.err.matches("memory limit").count() == 2,
        "{finished:?}"
    );
}

#[cfg(target_os = "linux")]
fn is_refused_within(kilobytes: u32, language: &str, program: &str) {
    let script = format!("ulimit -v {kilobytes}; exec \"$0\" --lang \"$1\" -e \"$2\"");
    let output = std::process::Command::new("sh")
        .args(["-c", &script, crate::support::BINARY, language, program])
        .output()
        .unwrap();
    assert!(
        output.status.code() == Some(3) && output.stderr.starts_with(b"error: memory limit"),
        "{output:?}"
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_system_with_little_memory_gets_the_same_message() {
    let programs = [
        ("scheme", "(let f ((l '())) (f (cons l l)))"),
        ("scheme", "(let f ((l '(1))) (f (append l l)))"),
        (
            "scheme",
            "(let f ((n 3) (k 19)) (if (> k 0) (f (* n n) (- k 1)) (+ (f (+ n 1) 0) n)))",
        ),
        ("letrec", "letrec f(n) = -((f n),1) in (f 0)"),
    ];
    for (language, program) in programs {
        is_refused_within(200_000, language, program);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn deep_nesting_is_refused_where_its_stack_would_not_fit() {
    let program = format!("{}1{}", "-(".repeat(9_999), ",1)".repeat(9_999));
    is_refused_within(40_000, "letrec", &program);
}

#[test]
fn a_value_may_be_far_smaller_than_its_printed_form() {
    let mut prompt = prompt("lang=scheme");
    prompt.ok("(define (twice n) (if (= n 0) '() (let ((half (twice (- n 1)))) (cons half half)))) (define big (twice 80))");
    prompt.gives(&[("(equal? big (twice 80))", "#t")]);
    prompt.fails(
        3,
        &[("big", "printed size"), ("(display big)", "printed size")],
    );
    for command in [":env", ":env repr", ":diagram", ":trace (pair? big)"] {
        assert!(prompt.ok(command).len() < 2_000);
    }
}

#[test]
fn an_endless_expansion_through_the_library_is_reported_at_its_use() {
    let mut prompt = prompt("lang=scheme");
    prompt.ok("(define-syntax-rule (again) (for/list ((a (again))) a))");
    prompt.fails(3, &[("(for/list ((a (again))) a)", "1 | (for/list")]);
}

#[test]
fn work() {
    // One greatest common divisor of such numbers would take minutes, and nothing could interrupt it.
    let mut prompt = prompt("lang=scheme");
    prompt.ok("(define a (expt 7 1000000))");
    prompt.fails(3, &[("(gcd a (+ a 2))", "work limit reached")]);
    prompt.gives(&[("(even? (+ a 1))", "#t")]);
}

#[test]
fn a_long_chain_of_subclasses_runs() {
    let chain: String = (1..=20_000)
        .map(|n| format!("class c{n} extends c{} field f{n} ", n - 1))
        .collect();
    let root = "class c0 extends object field a method initialize() set a = 7 method m() a";
    prompt("lang=classes").gives(&[(&format!("{root} {chain} send new c20000() m()"), "7")]);
}
