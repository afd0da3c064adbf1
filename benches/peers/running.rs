//! Programs that run beside their peers, and programs that never end.

use std::fs;
use std::path::Path;

use crate::measure::{Measure, VALUEOF, against, once, race};

pub fn letrec() {
    once(&["raco", "make", "letrec.rkt"]);
    for (file, answer) in [
        ("fib.letrec", "832040"),
        ("loop.letrec", "0"),
        ("deep.letrec", "2000000"),
        ("one.letrec", "1"),
    ] {
        against(
            file,
            answer,
            &[("book-style on Racket", &["racket", "letrec.rkt", file])],
        );
    }
}

/// `fib 28` in the later languages, beside the same in `letrec`.
pub fn languages() {
    let program = fs::read_to_string("fib.letrec")
        .expect("the program")
        .replace("30", "28");
    let cases: [&[&str]; 6] = [
        &[VALUEOF, "-e", &program, "--lang", "letrec"],
        &[VALUEOF, "-e", &program, "--lang", "threads"],
        &[VALUEOF, "-e", &program, "--scope", "dynamic"],
        &[VALUEOF, "-e", &program, "--lang", "call-by-need"],
        &[VALUEOF, "-e", &program, "--lang", "call-by-reference"],
        &[VALUEOF, "fib.classes", "--lang", "classes"],
    ];
    let measures: Vec<_> = race(&cases, Some("317811")).into_iter().flatten().collect();
    for (case, measure) in cases.iter().zip(&measures) {
        let name = case[case.len() - 1];
        let times = measure.seconds / measures[0].seconds;
        println!(
            "{name:<26} {:>8.4} s, {times:.1}x the time of letrec",
            measure.seconds
        );
    }
}

pub fn scheme() {
    against(
        "fib.scm",
        "2178309",
        &[
            ("CPython", &["python3", "fib.py"]),
            ("petite", &["petite", "--script", "fib.scm"]),
        ],
    );
    for (file, answer) in [("sort.scm", "33313"), ("closures.scm", "3000000")] {
        against(file, answer, &[("petite", &["petite", "--script", file])]);
    }
}

/// A course's project, from its source: Racket compiles it afresh on each run.
pub fn project() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/projects/letrec");
    for file in fs::read_dir(folder).expect("the project").flatten() {
        fs::copy(file.path(), file.file_name()).expect("a file is copied");
    }
    let fib = fs::read_to_string("fib.letrec")
        .expect("the program")
        .replace("30", "25");
    let tests = "(check-all run (lambda (val wanted) #t) test-list)".to_owned();
    for (file, body, answer) in [
        ("forty-tests.rkt", tests, "40 tests, wrong: ()"),
        (
            "fib-25.rkt",
            format!("(display (run {fib:?}))"),
            "#(struct:num-val 75025)",
        ),
    ] {
        let text =
            format!("#lang eopl (require \"harness.scm\" \"interp.scm\" \"tests.scm\") {body}");
        fs::write(file, text.replacen(" (", "\n(", 1)).expect("a program is written");
        against(file, answer, &[("Racket", &["racket", file])]);
    }
}

pub fn microjava() {
    let java = if once(&["javac", "Sieve.java", "Calls.java"]).is_some() {
        "java"
    } else {
        "javac"
    };
    against(
        "Sieve.java",
        "348513",
        &[
            ("CPython", &["python3", "sieve.py"]),
            ("java -Xint", &[java, "-Xint", "Sieve"]),
        ],
    );
    against(
        "Calls.java",
        "2178309",
        &[
            ("CPython", &["python3", "calls.py"]),
            ("java -Xint", &[java, "-Xint", "Calls"]),
        ],
    );
}

pub fn memory() {
    for file in ["assignments.implicit-refs", "turns.scm", "Garbage.java"] {
        against(file, "10000000", &[]);
    }
}

/// How soon a program that never ends is refused. Each is run once.
pub fn runaway() {
    let class = "class c extends object field a method initialize(b) set a = b";
    for (name, language, program) in [
        ("a recursion", "letrec", "letrec f(a) = -((f a),1) in (f 1)"),
        (
            "closures",
            "letrec",
            "letrec f(g) = (f proc (a) (g a)) in (f 1)",
        ),
        (
            "a list",
            "scheme",
            "(define (f rest) (f (cons 1 rest))) (f '())",
        ),
        (
            "thunks",
            "call-by-need",
            "letrec f(a) = (f -(a,1)) in (f 1)",
        ),
        ("a loop", "letrec", "letrec f(a) = (f a) in (f 1)"),
        (
            "two threads",
            "threads",
            "letrec f(a) = (f a) in begin spawn(f); (f 1) end",
        ),
        (
            "a loop by name",
            "call-by-name",
            "letrec f(a) = if zero?(a) then 0 else (f -(a,1)) in (f -1)",
        ),
        (
            "a string",
            "scheme",
            "(define (f text) (f (string-append text \"a\"))) (f \"\")",
        ),
        (
            "a vector",
            "scheme",
            "(define (f v) (f (vector-append v v))) (f (vector 1))",
        ),
        (
            "a hash table",
            "scheme",
            "(define h (make-hash)) (for ((n (in-naturals))) (hash-set! h n n))",
        ),
        (
            "huge integers",
            "scheme",
            "(define n (expt 7 400000)) (define (f) (* n n) (f)) (f)",
        ),
        (
            "objects",
            "classes",
            &format!("{class} letrec f(a) = (f new c(a)) in (f 1)"),
        ),
    ] {
        let Measure { seconds, megabytes } =
            once(&[VALUEOF, "--lang", language, "-e", program]).expect("valueof runs");
        let error = fs::read_to_string("err").expect("its errors");
        let (limit, _) = error.split_once(" reached").expect("a limit is reached");
        println!("{name:<26} {seconds:>8.4} s {megabytes:>6.1} MB   {limit}");
    }
}
