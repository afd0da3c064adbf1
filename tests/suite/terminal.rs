//! The real binary at a real prompt, through a pseudo-terminal.

use std::path::Path;
use std::process::Command;

use rexpect::session::{PtySession, spawn_command};

use crate::support::BINARY;

struct Terminal(PtySession);

impl Terminal {
    fn open(history: &Path) -> Terminal {
        let mut command = Command::new(BINARY);
        command.env("TERM", "xterm").env("NO_COLOR", "1").env("VALUEOF_HISTORY", history);
        let mut terminal = Terminal(spawn_command(command, Some(60_000)).unwrap());
        terminal.keys("", &[":examples tour", "letrec> "]);
        terminal
    }

    /// Types `keys`, and waits for each of `shown` in turn.
    #[track_caller]
    fn keys(&mut self, keys: &str, shown: &[&str]) {
        self.0.send(keys).unwrap();
        self.0.flush().unwrap();
        for text in shown {
            self.0.exp_string(text).unwrap();
        }
    }
}

#[test]
fn lines_pastes_completion_and_ctrl_c() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(&folder.path().join("history"));
    terminal.keys("let y = 200\r", &[">> "]);
    terminal.keys("in -(y,x)\r", &["190\r\n", "letrec> "]);
    terminal.keys(
        "\x1b[200~:let velocity = 50\r-(velocity,\r8)\r-(x,-67)\x1b[201~\r",
        &["42\r\n77\r\n", "letrec> "],
    );
    terminal.keys("-(velo\t,-1)\r", &["51\r\n", "letrec> "]);
    terminal.keys(":transl\t velocity\r", &["%lexref 0", "letrec> "]);
    terminal.keys("if x\r", &[">> "]);
    terminal.keys("\x03", &["letrec> "]);
    terminal.keys("letrec f(n) = (f n) in (f 0)\r", &["running: "]);
    terminal.keys("\x03", &["interrupted", "letrec> "]);
    terminal.keys("-(velocity,-2)\r", &["52\r\n", "letrec> "]);
    terminal.keys("\x04", &[]);
    terminal.0.exp_eof().unwrap();
}

#[test]
fn history_is_kept_between_starts() {
    let folder = tempfile::tempdir().unwrap();
    let history = folder.path().join("new/history");
    let mut first = Terminal::open(&history);
    first.keys("-(500,\r", &[">> "]);
    first.keys("1)\r", &["499\r\n", "letrec> "]);
    assert_eq!(std::fs::read_to_string(&history).unwrap(), "#V2\n-(500,\\n1)\n");
    Terminal::open(&history).keys("\x1b[A\r", &["499\r\n"]);
}

#[test]
fn history_that_cannot_be_written_is_only_a_message() {
    let folder = tempfile::tempdir().unwrap();
    let history = folder.path().join("folder/history");
    let mut terminal = Terminal::open(&history);
    std::fs::write(folder.path().join("folder"), "a file is in the way").unwrap();
    terminal.keys("1\r", &["history is not being kept", "letrec> "]);
    terminal.keys("-(x,-1)\r", &["11\r\n"]);
}
