//! Times valueof and its peers in turn on the same programs. `cargo bench` runs all of it, and
//! `cargo bench -- WORD` the sections whose names hold WORD.

#![allow(clippy::disallowed_methods, clippy::disallowed_types, clippy::disallowed_macros)]

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use faults::{ASSIGNMENTS, FaultKind, faults, hand_in, solution};
use wait4::Wait4;

#[path = "../tests/assignments/faults.rs"]
mod faults;

const VALUEOF: &str = env!("CARGO_BIN_EXE_valueof");
const ROUNDS: usize = 5;

#[derive(Clone, Copy)]
struct Measure {
    seconds: f64,
    megabytes: f64,
}

/// Runs `line` with its output in the file `out`. `None` if the program is not installed.
fn once(line: &[&str]) -> Option<Measure> {
    let mut command = Command::new(line[0]);
    command
        .args(&line[1..])
        .stdin(Stdio::null())
        .stdout(File::create("out").ok()?)
        .stderr(File::create("err").ok()?);
    let start = Instant::now();
    let usage = command.spawn().ok()?.wait4().ok()?;
    let seconds = start.elapsed().as_secs_f64();
    assert!(
        matches!(usage.status.code(), Some(0 | 3))
            || line.contains(&"audit") && fs::metadata("err").ok()?.len() == 0,
        "{line:?}: {:?}",
        fs::read_to_string("err")
    );
    Some(Measure { seconds, megabytes: usage.rusage.maxrss as f64 / 1e6 })
}

/// The median run of each of `lines`, which take turns. Each must print `answer`, if given.
fn race(lines: &[&[&str]], answer: Option<&str>) -> Vec<Option<Measure>> {
    let mut runs = vec![Vec::new(); lines.len()];
    for _ in 0..ROUNDS {
        for (line, runs) in lines.iter().zip(&mut runs) {
            let Some(measure) = once(line) else { continue };
            if let Some(answer) = answer {
                assert_eq!(
                    fs::read_to_string("out").expect("its output").trim(),
                    answer,
                    "{line:?}"
                );
            }
            runs.push(measure);
        }
    }
    let median = |mut runs: Vec<Measure>| {
        runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        runs.get(ROUNDS / 2).copied()
    };
    runs.into_iter().map(median).collect()
}

fn alone(arguments: &[&str], answer: Option<&str>) -> Measure {
    race(&[&[&[VALUEOF], arguments].concat()], answer)[0].expect("valueof runs")
}

fn against(file: &str, answer: &str, peers: &[(&str, &[&str])]) {
    let own = [VALUEOF, file];
    let lines: Vec<&[&str]> =
        [&own[..]].into_iter().chain(peers.iter().map(|peer| peer.1)).collect();
    let measures = race(&lines, Some(answer));
    let own = measures[0].expect("valueof runs");
    println!("{file:<26} {:>8.4} s {:>6.1} MB", own.seconds, own.megabytes);
    for ((name, _), measure) in peers.iter().zip(&measures[1..]) {
        match measure {
            Some(Measure { seconds, megabytes }) => {
                println!(
                    "  {name:<24} {seconds:>8.4} s {megabytes:>6.1} MB   valueof is {:.2}x as fast",
                    seconds / own.seconds
                )
            }
            None => println!("  {name:<24} skipped: not installed"),
        }
    }
}

fn letrec() {
    once(&["raco", "make", "letrec.rkt"]);
    for (file, answer) in [
        ("fib.letrec", "832040"),
        ("loop.letrec", "0"),
        ("deep.letrec", "2000000"),
        ("one.letrec", "1"),
    ] {
        against(file, answer, &[("book-style on Racket", &["racket", "letrec.rkt", file])]);
    }
}

/// `fib 28` in the later languages, beside the same in `letrec`.
fn languages() {
    let program = fs::read_to_string("fib.letrec").expect("the program").replace("30", "28");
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
        let (name, times) = (case[case.len() - 1], measure.seconds / measures[0].seconds);
        println!("{name:<26} {:>8.4} s, {times:.1}x the time of letrec", measure.seconds);
    }
}

fn scheme() {
    against(
        "fib.scm",
        "2178309",
        &[("CPython", &["python3", "fib.py"]), ("petite", &["petite", "--script", "fib.scm"])],
    );
    for (file, answer) in [("sort.scm", "33313"), ("closures.scm", "3000000")] {
        against(file, answer, &[("petite", &["petite", "--script", file])]);
    }
}

/// A course's project, from its source: Racket compiles it afresh on each run.
fn project() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/projects/letrec");
    for file in fs::read_dir(folder).expect("the project").flatten() {
        fs::copy(file.path(), file.file_name()).expect("a file is copied");
    }
    let fib = fs::read_to_string("fib.letrec").expect("the program").replace("30", "25");
    let tests = "(check-all run (lambda (val wanted) #t) test-list)".to_owned();
    for (file, body, answer) in [
        ("forty-tests.rkt", tests, "40 tests, wrong: ()"),
        ("fib-25.rkt", format!("(display (run {fib:?}))"), "#(struct:num-val 75025)"),
    ] {
        let text =
            format!("#lang eopl (require \"harness.scm\" \"interp.scm\" \"tests.scm\") {body}");
        fs::write(file, text.replacen(" (", "\n(", 1)).expect("a program is written");
        against(file, answer, &[("Racket", &["racket", file])]);
    }
}

fn microjava() {
    let java =
        if once(&["javac", "Sieve.java", "Calls.java"]).is_some() { "java" } else { "javac" };
    against(
        "Sieve.java",
        "348513",
        &[("CPython", &["python3", "sieve.py"]), ("java -Xint", &[java, "-Xint", "Sieve"])],
    );
    against(
        "Calls.java",
        "2178309",
        &[("CPython", &["python3", "calls.py"]), ("java -Xint", &[java, "-Xint", "Calls"])],
    );
}

fn memory() {
    for file in ["assignments.implicit-refs", "turns.scm", "Garbage.java"] {
        against(file, "10000000", &[]);
    }
}

/// How soon a program that never ends is refused. Each is run once.
fn runaway() {
    let class = "class c extends object field a method initialize(b) set a = b";
    for (name, language, program) in [
        ("a recursion", "letrec", "letrec f(a) = -((f a),1) in (f 1)"),
        ("closures", "letrec", "letrec f(g) = (f proc (a) (g a)) in (f 1)"),
        ("a list", "scheme", "(define (f rest) (f (cons 1 rest))) (f '())"),
        ("thunks", "call-by-need", "letrec f(a) = (f -(a,1)) in (f 1)"),
        ("a loop", "letrec", "letrec f(a) = (f a) in (f 1)"),
        ("two threads", "threads", "letrec f(a) = (f a) in begin spawn(f); (f 1) end"),
        (
            "a loop by name",
            "call-by-name",
            "letrec f(a) = if zero?(a) then 0 else (f -(a,1)) in (f -1)",
        ),
        ("a string", "scheme", "(define (f text) (f (string-append text \"a\"))) (f \"\")"),
        ("a vector", "scheme", "(define (f v) (f (vector-append v v))) (f (vector 1))"),
        (
            "a hash table",
            "scheme",
            "(define h (make-hash)) (for ((n (in-naturals))) (hash-set! h n n))",
        ),
        ("huge integers", "scheme", "(define n (expt 7 400000)) (define (f) (* n n) (f)) (f)"),
        ("objects", "classes", &format!("{class} letrec f(a) = (f new c(a)) in (f 1)")),
    ] {
        let Measure { seconds, megabytes } =
            once(&[VALUEOF, "--lang", language, "-e", program]).expect("valueof runs");
        let error = fs::read_to_string("err").expect("its errors");
        let (limit, _) = error.split_once(" reached").expect("a limit is reached");
        println!("{name:<26} {seconds:>8.4} s {megabytes:>6.1} MB   {limit}");
    }
}

fn trace(file: &str, steps: u32) -> Measure {
    alone(&["trace", "--max-steps", &steps.to_string(), file], None)
}

fn tracing() {
    for file in ["loop.letrec", "fib.letrec", "deep.letrec"] {
        let Measure { seconds, megabytes } = trace(file, 100_000);
        let size = fs::metadata("out").map_or(0, |out| out.len() / 1_000_000);
        println!(
            "{file:<26} {seconds:>8.4} s {megabytes:>6.1} MB   {:.0} steps a second, {size} MB of text",
            1e5 / seconds
        );
    }
}

fn scaling() {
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
        let (small, large) = (case(1), case(10));
        println!(
            "{name:<26} ten times as much takes {:.1}x the time, in {:.1} MB",
            large.seconds / small.seconds,
            large.megabytes
        );
    }
}

/// How the time of Scheme's library procedures grows. `items` and `text` have `n` parts.
fn library() {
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
        ("string-ref", "(for ((k (string-length text))) (string-ref text k))"),
        (
            "string-set!, substring",
            "(for ((k n)) (string-set! text k #\\λ) (substring text k (+ k 1)))",
        ),
        ("string-split", "(list (string-split text) (string-split text \" \"))"),
        ("string-join, string-replace", "(string-replace (string-join words \",\") \",\" \";\")"),
        ("regexp-replace*", "(regexp-replace* #px\"\\\\d+\" text \"<&>\")"),
        ("string ports", "(with-output-to-string (lambda () (for-each display items)))"),
        ("remove-duplicates", "(remove-duplicates (append words words))"),
        ("group-by", "(group-by (lambda (k) (quotient k 2)) items)"),
        ("sort", "(sort words string<?)"),
        ("flatten, append*", "(flatten (append* (map list items)))"),
        ("gcd", "(apply gcd (map (lambda (k) (* 6 k)) items))"),
    ] {
        let time = |n: u32| {
            let program = format!("(define n {n}) {data} (void {work})");
            alone(&["--lang", "scheme", "-e", &program], Some("")).seconds
        };
        let (small, large) = (time(20_000), time(200_000));
        println!(
            "{name:<28} {small:>6.3} s; ten times as much takes {:.1}x the time",
            large / small
        );
    }
}

fn stepper() {
    for file in ["fib.letrec", "deep.letrec", "assignments.implicit-refs"] {
        let language = file.rsplit('.').next().expect("an extension");
        let mut child = Command::new(VALUEOF)
            .args(["--lang", language])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .expect("valueof runs");
        let (mut input, output) = child.stdin.take().zip(child.stdout.take()).expect("its pipes");
        let mut lines = BufReader::new(output).lines().map_while(Result::ok);
        let mut ask = |command: &str, answer: &str| {
            let start = Instant::now();
            writeln!(input, "{command}").expect("it reads");
            assert!(lines.any(|line| line.starts_with(answer)));
            start.elapsed().as_secs_f64() * 1e3
        };
        ask(&format!(":step {}", fs::read_to_string(file).expect("the program").trim()), "step 0");
        let (there, back) = (ask(":goto 1000000", "step 1,000,000"), ask(":back", "step 999,999"));
        drop(input);
        lines.for_each(drop);
        let megabytes = child.wait4().expect("it ends").rusage.maxrss as f64 / 1e6;
        println!("{file:<26} :goto 1000000 {there:.1} ms, :back {back:.1} ms, {megabytes:.1} MB");
    }
}

fn control() {
    for (file, size) in [("spawn.threads", "100000"), ("raise.exceptions", "1000000")] {
        let program = fs::read_to_string(file).expect("the program");
        for size_now in [&size[..size.len() - 1], size] {
            fs::write(file, program.replace(size, size_now)).expect("a program is written");
            let Measure { seconds, megabytes } = alone(&[file], Some(size_now));
            println!("{:<26} {seconds:>8.4} s {megabytes:>6.1} MB", format!("{file}, {size_now}"));
        }
    }
}

fn inference() {
    let cases = [("of one type", "proc (a) -((f a), 1)"), ("each a level deeper", "proc (a) f")];
    for ((name, definition), count) in
        cases.into_iter().flat_map(|case| [(case, 999), (case, 9_990)])
    {
        let program = format!(
            "let f = proc (a) a in {}1",
            format!("let f = {definition} in\n").repeat(count)
        );
        fs::write("many.inferred", program).expect("a program is written");
        let Measure { seconds, megabytes } = alone(&["type", "many.inferred"], Some("int"));
        println!("{:<26} {seconds:>8.4} s {megabytes:>6.1} MB", format!("{count} {name}"));
    }
}

/// Checking many modules or classes, each of which uses the one before it, and translating.
fn chapters() {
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
            println!("{:<26} {seconds:>8.4} s {megabytes:>6.1} MB", format!("{file}, {count}"));
        }
    }
}

fn checking() {
    let check = |files: &[&str]| alone(&[&["check"], files].concat(), None).seconds;
    // Lecture 13's closures, at the pace of the slides, are a page.
    once(&[VALUEOF, "trace", "--detail", "brief", "--envs", "short", "closures.letrec"]);
    fs::copy("out", "page.txt").expect("a page is written");
    println!("{:<26} {:>8.4} s", "a page", check(&["page.txt"]));
    println!("{:<26} {:>8.4} s", "200 pages", check(&["page.txt"; 200]));
    documents();
    let endless = fs::read_to_string("loop.letrec").expect("the program");
    for turns in [150, 1_500] {
        fs::write("turns.letrec", endless.replace("5000000", &turns.to_string()))
            .expect("a program");
        once(&[VALUEOF, "trace", "--max-steps", "0", "turns.letrec"]);
        fs::copy("out", "long.txt").expect("a derivation is written");
        let steps = fs::read_to_string("long.txt").expect("it").matches("\n= ").count();
        println!("{:<26} {:>8.4} s", format!("{steps} steps"), check(&["long.txt"]));
    }
}

/// A PDF file that is all derivation, as `pdflatex` sets it.
fn documents() {
    let program = "letrec f(n) = if zero?(n) then 0 else -((f -(n,1)),-2) in (f 8)";
    fs::write("pages.letrec", program).expect("a program is written");
    once(&[VALUEOF, "trace", "--format", "latex", "pages.letrec"]);
    fs::copy("out", "pages.tex").expect("a document is written");
    if once(&["pdflatex", "-interaction=nonstopmode", "pages.tex"]).is_none() {
        return println!("{:<26} skipped: pdflatex is not installed", "PDF files");
    }
    let log = fs::read_to_string("out").expect("its log");
    let pages =
        log.rsplit_once("pages.pdf (").and_then(|end| end.1.split(',').next()).unwrap_or("?");
    for (name, copies) in [(format!("a PDF file of {pages}"), 1), ("200 such files".into(), 200)] {
        let Measure { seconds, megabytes } =
            alone(&[vec!["check"], vec!["pages.pdf"; copies]].concat(), None);
        println!("{name:<26} {seconds:>8.4} s {megabytes:>6.1} MB");
    }
}

fn audit() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/projects/references");
    for file in fs::read_dir(folder).expect("the project").flatten() {
        fs::copy(file.path(), file.file_name()).expect("a file is copied");
    }
    let right = fs::read_to_string("interp.rkt").expect("the interpreter");
    let endless =
        right.replace("(value-of (if (expval->bool", "(value-of (if (begin (value-of exp env)");
    fs::write("endless.rkt", endless).expect("an interpreter is written");
    for (name, file, language) in [
        ("a right one", "interp.rkt", "call-by-need"),
        ("one that passes wrongly", "interp.rkt", "call-by-name"),
        ("one that loops", "endless.rkt", "call-by-need"),
    ] {
        println!("{name:<26} {:>8.4} s", alone(&["audit", file, "--lang", language], None).seconds);
    }
    println!(
        "{:<26} {:>8.4} s",
        "40 questions of level 3",
        alone(&["quiz", "--count", "40", "--level", "3"], None).seconds
    );
}

/// One submission, a class of 100, and then the share of all planted faults that is found.
fn assignments() {
    let seconds = |path: &[&str]| {
        let line =
            [&[VALUEOF, "audit", "--against", "solution", "--format", "json"], path].concat();
        once(&line).expect("valueof runs").seconds
    };
    let (right, mut results) = (solution("arrays"), Vec::new());
    let planted = faults(&right);
    hand_in(Path::new("solution"), &right);
    for (number, fault) in planted.iter().cycle().take(100).enumerate() {
        hand_in(&Path::new("class").join(number.to_string()), &fault.file);
    }
    println!("{:<26} {:>8.4} s", "one submission", seconds(&["class/0"]));
    println!("{:<26} {:>8.4} s", "a class of 100", seconds(&["--each", "class"]));
    for assignment in ASSIGNMENTS {
        let planted = faults(&solution(assignment));
        hand_in(Path::new("solution"), &solution(assignment));
        for (number, fault) in planted.iter().enumerate() {
            hand_in(&Path::new(assignment).join(format!("{number:03}")), &fault.file);
        }
        seconds(&["--each", assignment]);
        for (line, fault) in fs::read_to_string("out").expect("its output").lines().zip(planted) {
            let row: serde_json::Value = serde_json::from_str(line).expect("a row");
            let length = row["program"].as_str().map(str::len);
            if length.is_none() {
                println!(
                    "not found in {assignment}: {:?} in {}",
                    fault.kind,
                    fault.old.lines().next().unwrap_or("")
                );
            }
            results.push((fault.kind, length));
        }
    }
    use FaultKind::*;
    for kind in [OffByOne, SwappedOperands, MissingCase, LostUpdate] {
        let own: Vec<_> = results.iter().filter(|result| result.0 == kind).collect();
        let within =
            |most| own.iter().filter(|result| result.1.is_some_and(|it| it <= most)).count();
        let name = format!("{kind:?}");
        println!(
            "{name:<26} {} of {} found, {} within 80 characters",
            within(usize::MAX),
            own.len(),
            within(80)
        );
    }
}

fn page() {
    for file in ["fib.letrec", "deep.letrec", "sort.scm", "Calls.java"] {
        let Measure { seconds, .. } = alone(&["trace", "--format", "html", file], None);
        let size = fs::metadata("out").map_or(0, |out| out.len());
        println!("{file:<26} {seconds:>8.4} s, {:.2} MB for 2,000 steps", size as f64 / 1e6);
    }
}

fn main() -> std::io::Result<()> {
    let folder = tempfile::tempdir()?;
    for program in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/programs"))? {
        let program = program?;
        fs::copy(program.path(), folder.path().join(program.file_name()))?;
    }
    std::env::set_current_dir(&folder)?;
    let wanted =
        std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    let sections: [(&str, fn()); 18] = [
        ("letrec", letrec),
        ("languages", languages),
        ("scheme", scheme),
        ("project", project),
        ("microjava", microjava),
        ("memory", memory),
        ("runaway", runaway),
        ("tracing", tracing),
        ("scaling", scaling),
        ("library", library),
        ("stepper", stepper),
        ("control", control),
        ("inference", inference),
        ("chapters", chapters),
        ("checking", checking),
        ("audit", audit),
        ("assignments", assignments),
        ("page", page),
    ];
    for (name, section) in sections.into_iter().filter(|section| section.0.contains(&wanted)) {
        println!("\n{name}");
        section();
    }
    Ok(())
}
