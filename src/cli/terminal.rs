//! What the process is connected to.

use std::io::{BufRead, IsTerminal, Read, stderr, stdin, stdout};

use crate::session::Terminal;

pub fn detect() -> Terminal {
    let is_dumb = std::env::var_os("TERM").is_some_and(|term| term == "dumb");
    #[cfg(windows)]
    let is_dumb =
        is_dumb || stdout().is_terminal() && colored::control::set_virtual_terminal(true).is_err();
    let allows_colour =
        !is_dumb && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let size = terminal_size::terminal_size_of(stdout());
    Terminal {
        input: None,
        width: size.map(|(width, _)| width.0.into()),
        height: stdout().is_terminal().then(|| size.map_or(24, |(_, height)| height.0.into())),
        colour: Some((
            allows_colour && stdout().is_terminal(),
            allows_colour && stderr().is_terminal(),
        )),
        progress: (!is_dumb && stderr().is_terminal()).then_some(progress),
    }
}

/// The cursor goes back to where it was, so that output goes on from there.
fn progress(message: Option<&str>) {
    use std::io::Write;
    drop(stdout().flush());
    drop(write!(stderr(), "\x1b7\x1b[K{}\x1b8", message.unwrap_or_default()));
}

/// A line for a program that reads. One that is too long comes in pieces.
pub fn read_line() -> String {
    let mut line = Vec::new();
    let read = stdin().lock().take(1 << 20).read_until(b'\n', &mut line);
    read.map(|_| String::from_utf8_lossy(&line).into_owned()).unwrap_or_default()
}
