//! Lines from the terminal: through the line editor, or plainly where that cannot work.

use std::io::{self, BufRead, IsTerminal, Write};
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use anyhow::Context as _;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{
    Behavior, Cmd, CompletionType, ConditionalEventHandler, Config, Editor, Event, EventContext,
    EventHandler, KeyEvent, RepeatCount,
};

use super::helper::Helper;
use super::history::History;
use super::interrupts::{self, Repeated};
use crate::support::decode::{decode, unix_lines};
use crate::support::host::{Host, SystemHost};

/// The thread that reads plain lines needs little stack.
const READER_STACK_BYTES: usize = 64 << 10;

/// While a plain line is awaited, Ctrl-C is looked for this often.
const CHECK_FOR_INTERRUPT: Duration = Duration::from_millis(30);

pub enum Typed {
    /// A line, or all the lines of a paste.
    Text(String),
    Interrupt,
    NotText,
    End,
}

pub struct Keyboard {
    pub host: SystemHost,
    pub editor: Editor<Helper, FileHistory>,
    /// The lines, on a terminal that cannot edit them. The editor then only keeps the history.
    plain: Option<Receiver<io::Result<Vec<u8>>>>,
}

/// rustyline's own Ctrl-C forgets what was typed ahead, so this one ends the line and sets a flag.
struct Interrupt {
    host: SystemHost,
}

impl ConditionalEventHandler for Interrupt {
    fn handle(&self, _: &Event, _: RepeatCount, _: bool, _: &EventContext) -> Option<Cmd> {
        self.host.stop.store(true, Ordering::Relaxed);
        Some(Cmd::AcceptLine)
    }
}

impl Keyboard {
    pub fn open(host: &SystemHost) -> anyhow::Result<Keyboard> {
        interrupts::catch(host, Repeated::Waits).context("cannot catch Ctrl-C")?;
        // If output is redirected to a file, the prompt still goes to the terminal.
        let is_redirected = !io::stdout().is_terminal();
        let config = Config::builder()
            .completion_type(CompletionType::List)
            .behavior(if is_redirected {
                Behavior::PreferTerm
            } else {
                Behavior::Stdio
            })
            .max_history_size(History::MOST)?;
        let mut editor = Editor::with_config(config.build()).context("cannot use the terminal")?;
        let interrupt = EventHandler::Conditional(Box::new(Interrupt { host: host.clone() }));
        editor.bind_sequence(KeyEvent::ctrl('C'), interrupt);
        // rustyline reads these terminals plainly too, but never reports Ctrl-C on them.
        let term = std::env::var("TERM").unwrap_or_default().to_lowercase();
        let is_dumb = matches!(term.as_str(), "dumb" | "emacs" | "cons25");
        let is_plain = is_dumb || (is_redirected && editor.dimensions().is_none());
        let plain = if is_plain { Some(plain_lines()?) } else { None };
        Ok(Keyboard {
            host: host.clone(),
            editor,
            plain,
        })
    }

    /// Takes the line that was just entered off the screen, if the terminal can do that.
    pub fn erase_last_line(&self) {
        if self.plain.is_none() {
            // Nothing is lost if the line stays.
            drop(write!(io::stdout(), "\x1b[A\x1b[K"));
        }
    }

    pub fn read(&mut self, prompt: &str) -> anyhow::Result<Typed> {
        self.host.take_stop_request();
        if let Some(lines) = &self.plain {
            return read_plainly(&self.host, lines, prompt)
                .context("cannot read from the terminal");
        }
        Ok(match self.editor.readline(prompt) {
            Ok(_) if self.host.take_stop_request() => Typed::Interrupt,
            Ok(text) => Typed::Text(unix_lines(&text)),
            Err(ReadlineError::Interrupted) => Typed::Interrupt,
            Err(ReadlineError::Eof) => Typed::End,
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                Typed::NotText
            }
            Err(error) => return Err(error).context("cannot read from the terminal"),
        })
    }
}

/// A read is not cut short by Ctrl-C, so it is left to a thread of its own.
fn plain_lines() -> io::Result<Receiver<io::Result<Vec<u8>>>> {
    let (sender, receiver) = mpsc::sync_channel(0);
    std::thread::Builder::new()
        .stack_size(READER_STACK_BYTES)
        .spawn(move || {
            io::stdin()
                .lock()
                .split(b'\n')
                .try_for_each(|line| sender.send(line))
        })?;
    Ok(receiver)
}

fn read_plainly(
    host: &SystemHost,
    lines: &Receiver<io::Result<Vec<u8>>>,
    prompt: &str,
) -> io::Result<Typed> {
    let mut terminal: Box<dyn Write> = if io::stdout().is_terminal() {
        Box::new(io::stdout())
    } else {
        Box::new(io::stderr())
    };
    write!(terminal, "{prompt}")?;
    terminal.flush()?;
    loop {
        // A line that came after a Ctrl-C leaves the flag for the shell to see.
        match lines.recv_timeout(CHECK_FOR_INTERRUPT) {
            Ok(line) => return Ok(Typed::Text(decode(&line?))),
            Err(RecvTimeoutError::Timeout) if !host.stop.load(Ordering::Relaxed) => {}
            Err(RecvTimeoutError::Timeout) => return writeln!(terminal).map(|()| Typed::Interrupt),
            Err(RecvTimeoutError::Disconnected) => return writeln!(terminal).map(|()| Typed::End),
        }
    }
}
