//! Runs a command, and measures its time and its memory.

use std::fs::{self, File};
use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

pub const VALUEOF: &str = env!("CARGO_BIN_EXE_valueof");
const ROUNDS: usize = 5;

#[derive(Clone, Copy)]
pub struct Measure {
    pub seconds: f64,
    pub megabytes: f64,
}

/// Runs `line` with its output in the file `out`. `None` if the program is not installed.
pub fn once(line: &[&str]) -> Option<Measure> {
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
    Some(Measure {
        seconds,
        megabytes: usage.rusage.maxrss as f64 / 1e6,
    })
}

/// The median run of each of `lines`, which take turns. Each must print `answer`, if given.
pub fn race(lines: &[&[&str]], answer: Option<&str>) -> Vec<Option<Measure>> {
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

pub fn alone(arguments: &[&str], answer: Option<&str>) -> Measure {
    race(&[&[&[VALUEOF], arguments].concat()], answer)[0].expect("valueof runs")
}

pub fn against(file: &str, answer: &str, peers: &[(&str, &[&str])]) {
    let own = [VALUEOF, file];
    let lines: Vec<&[&str]> = [&own[..]]
        .into_iter()
        .chain(peers.iter().map(|peer| peer.1))
        .collect();
    let measures = race(&lines, Some(answer));
    let own = measures[0].expect("valueof runs");
    println!(
        "{file:<26} {:>8.4} s {:>6.1} MB",
        own.seconds, own.megabytes
    );
    for ((name, _), measure) in peers.iter().zip(&measures[1..]) {
        match measure {
            Some(Measure { seconds, megabytes }) => {
                println!(
                    "  {name:<24} {seconds:>8.4} s {megabytes:>6.1} MB   valueof is {:.2}x as fast",
                    seconds / own.seconds
                );
            }
            None => println!("  {name:<24} skipped: not installed"),
        }
    }
}

pub fn trace(file: &str, steps: u32) -> Measure {
    alone(&["trace", "--max-steps", &steps.to_string(), file], None)
}
