//! Catches Ctrl-C, so that a run can stop cleanly.

use std::io;
use std::sync::Arc;

use crate::support::host::SystemHost;

/// The exit status of a program that Ctrl-C has ended.
const INTERRUPTED: i32 = 130;

/// What Ctrl-C does if the last one has not been answered yet.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Repeated {
    Waits,
    Exits,
}

/// Makes Ctrl-C set the host's request to stop.
#[cfg(not(windows))]
pub fn catch(host: &SystemHost, repeated: Repeated) -> io::Result<()> {
    use signal_hook::consts::SIGINT;
    use signal_hook::flag;
    if repeated == Repeated::Exits {
        flag::register_conditional_shutdown(SIGINT, INTERRUPTED, Arc::clone(&host.stop))?;
    }
    flag::register(SIGINT, Arc::clone(&host.stop)).map(drop)
}

/// On Windows, Ctrl-C is an event of the console, and not a signal.
#[cfg(windows)]
pub fn catch(host: &SystemHost, repeated: Repeated) -> io::Result<()> {
    let stop = Arc::clone(&host.stop);
    let handler = move || {
        if stop.swap(true, std::sync::atomic::Ordering::Relaxed) && repeated == Repeated::Exits {
            std::process::exit(INTERRUPTED);
        }
    };
    match ctrlc::set_handler(handler) {
        Err(ctrlc::Error::MultipleHandlers) => Ok(()),
        outcome => outcome.map_err(io::Error::other),
    }
}
