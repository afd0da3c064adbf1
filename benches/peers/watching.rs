//! Traces, the stepper and exported pages.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

use crate::measure::{Measure, VALUEOF, alone, trace};

pub fn tracing() {
    for file in ["loop.letrec", "fib.letrec", "deep.letrec"] {
        let Measure { seconds, megabytes } = trace(file, 100_000);
        let size = fs::metadata("out").map_or(0, |out| out.len() / 1_000_000);
        println!(
            "{file:<26} {seconds:>8.4} s {megabytes:>6.1} MB   {:.0} steps a second, {size} MB of text",
            1e5 / seconds
        );
    }
}

pub fn stepper() {
    for file in ["fib.letrec", "deep.letrec", "assignments.implicit-refs"] {
        let language = file.rsplit('.').next().expect("an extension");
        let mut child = Command::new(VALUEOF)
            .args(["--lang", language])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .expect("valueof runs");
        let (mut input, output) = child
            .stdin
            .take()
            .zip(child.stdout.take())
            .expect("its pipes");
        let mut lines = BufReader::new(output).lines().map_while(Result::ok);
        let mut ask = |command: &str, answer: &str| {
            let start = Instant::now();
            writeln!(input, "{command}").expect("it reads");
            assert!(lines.any(|line| line.starts_with(answer)));
            start.elapsed().as_secs_f64() * 1e3
        };
        ask(
            &format!(
                ":step {}",
                fs::read_to_string(file).expect("the program").trim()
            ),
            "step 0",
        );
        let there = ask(":goto 1000000", "step 1,000,000");
        let back = ask(":back", "step 999,999");
        drop(input);
        lines.for_each(drop);
        let megabytes = child.wait4().expect("it ends").rusage.maxrss as f64 / 1e6;
        println!("{file:<26} :goto 1000000 {there:.1} ms, :back {back:.1} ms, {megabytes:.1} MB");
    }
}

pub fn page() {
    for file in ["fib.letrec", "deep.letrec", "sort.scm", "Calls.java"] {
        let Measure { seconds, .. } = alone(&["trace", "--format", "html", file], None);
        let size = fs::metadata("out").map_or(0, |out| out.len());
        println!(
            "{file:<26} {seconds:>8.4} s, {:.2} MB for 2,000 steps",
            size as f64 / 1e6
        );
    }
}
