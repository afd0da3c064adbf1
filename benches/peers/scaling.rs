//! How the time grows with ten times the work.

use std::fs;

use crate::measure::{Measure, alone, trace};

pub fn scaling() {
    let program = |text: String| {
        fs::write("scaled.letrec", text).expect("a program is written");
        alone(&["scaled.letrec"], None)
    };
    let source = |times| {
        program(format!(
            "car(list({}0))",
            "let y = -(x,1) in if zero?(y) then 1 else y,\n".repeat(10_000 * times)
        ))
    };
    let deep = fs::read_to_string("deep.letrec").expect("the program");
    let depth = |times: usize| program(deep.replace("1000000", &(500_000 * times).to_string()));
    let length = |times| trace("loop.letrec", 100_000 * times as u32);
    let cases: [(&str, &dyn Fn(usize) -> Measure); 3] = [
        ("source, from 450 kB", &source),
        ("depth, from 500,000", &depth),
        ("trace, from 100,000 steps", &length),
    ];
    for (name, case) in cases {
        let small = case(1);
        let large = case(10);
        println!(
            "{name:<26} ten times as much takes {:.1}x the time, in {:.1} MB",
            large.seconds / small.seconds,
            large.megabytes
        );
    }
}

/// How the time of Scheme's library procedures grows. `items` and `text` have `n` parts.
pub fn library() {
    let data = "(define items (range n)) (define words (map number->string items)) \
                (define text (string-join words))";
    for (name, work) in [
        (
            "hash-set!, hash-ref",
            "(let ((h (make-hash))) (for ((w words)) (hash-set! h w 1)) (for ((w words)) (hash-ref h w)))",
        ),
        (
            "hash-set, hash-remove",
            "(foldl (lambda (k h) (hash-remove h k)) (foldl (lambda (k h) (hash-set h k k)) (hash) items) items)",
        ),
        ("sets", "(set-union (list->set items) (list->set words))"),
        (
            "string-ref",
            "(for ((k (string-length text))) (string-ref text k))",
        ),
        (
            "string-set!, substring",
            "(for ((k n)) (string-set! text k #\\λ) (substring text k (+ k 1)))",
        ),
        (
            "string-split",
            "(list (string-split text) (string-split text \" \"))",
        ),
        (
            "string-join, string-replace",
            "(string-replace (string-join words \",\") \",\" \";\")",
        ),
        (
            "regexp-replace*",
            "(regexp-replace* #px\"\\\\d+\" text \"<&>\")",
        ),
        (
            "string ports",
            "(with-output-to-string (lambda () (for-each display items)))",
        ),
        (
            "remove-duplicates",
            "(remove-duplicates (append words words))",
        ),
        ("group-by", "(group-by (lambda (k) (quotient k 2)) items)"),
        ("sort", "(sort words string<?)"),
        ("flatten, append*", "(flatten (append* (map list items)))"),
        ("gcd", "(apply gcd (map (lambda (k) (* 6 k)) items))"),
    ] {
        let time = |n: u32| {
            let program = format!("(define n {n}) {data} (void {work})");
            alone(&["--lang", "scheme", "-e", &program], Some("")).seconds
        };
        let small = time(20_000);
        let large = time(200_000);
        println!(
            "{name:<28} {small:>6.3} s; ten times as much takes {:.1}x the time",
            large / small
        );
    }
}

pub fn control() {
    for (file, size) in [("spawn.threads", "100000"), ("raise.exceptions", "1000000")] {
        let program = fs::read_to_string(file).expect("the program");
        for size_now in [&size[..size.len() - 1], size] {
            fs::write(file, program.replace(size, size_now)).expect("a program is written");
            let Measure { seconds, megabytes } = alone(&[file], Some(size_now));
            println!(
                "{:<26} {seconds:>8.4} s {megabytes:>6.1} MB",
                format!("{file}, {size_now}")
            );
        }
    }
}

pub fn inference() {
    let cases = [
        ("of one type", "proc (a) -((f a), 1)"),
        ("each a level deeper", "proc (a) f"),
    ];
    for ((name, definition), count) in cases
        .into_iter()
        .flat_map(|case| [(case, 999), (case, 9_990)])
    {
        let program = format!(
            "let f = proc (a) a in {}1",
            format!("let f = {definition} in\n").repeat(count)
        );
        fs::write("many.inferred", program).expect("a program is written");
        let Measure { seconds, megabytes } = alone(&["type", "many.inferred"], Some("int"));
        println!(
            "{:<26} {seconds:>8.4} s {megabytes:>6.1} MB",
            format!("{count} {name}")
        );
    }
}

/// Checking many modules or classes, each of which uses the one before it, and translating.
pub fn chapters() {
    let module = |n: usize| {
        format!(
            "module m{n} interface [opaque t z : t] body [type t = from m{0} take t z = from m{0} take z]\n",
            n - 1
        )
    };
    let class = |n: usize| {
        format!(
            "class c{n} extends c{} field int f{n} method c{n} own() self method int get{n}(a : c0) f{n}\n",
            n - 1
        )
    };
    let time = |verb, file: &str, program: String| {
        fs::write(file, program).expect("a program is written");
        alone(&[verb, file], None)
    };
    for count in [1_000, 10_000] {
        let modules: String = (1..=count).map(module).collect();
        let classes: String = (1..=count).map(class).collect();
        let calls = "-((f 1), (f (f 2))), ".repeat(count / 4);
        for (verb, file, program) in [
            (
                "type",
                "many.opaque-types",
                format!(
                    "module m0 interface [opaque t z : t] body [type t = int z = 0] {modules} 1"
                ),
            ),
            (
                "type",
                "many.typed-oo",
                format!("class c0 extends object method int initialize() 0 {classes} 1"),
            ),
            ("translate", "many.cps-in", format!("+({calls}0)")),
        ] {
            let Measure { seconds, megabytes } = time(verb, file, program);
            println!(
                "{:<26} {seconds:>8.4} s {megabytes:>6.1} MB",
                format!("{file}, {count}")
            );
        }
    }
}
