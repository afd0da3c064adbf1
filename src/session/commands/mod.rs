//! The commands: `table` declares them, and `run` hands each to the file for its group.
//!
//! - `programs` traces a program or looks at it, and `compare` runs it under several settings.
//! - `stepping` moves through a run.
//! - `bindings` changes and shows the environment and the store.
//! - `storage` reads and writes files.
//! - `checking` checks a derivation, and `practice` sets a quiz.
//! - `help` answers `:help`, with the ideas in `concepts` and the `grammars`.

mod bindings;
mod checking;
mod compare;
mod concepts;
mod grammars;
mod help;
mod practice;
mod programs;
mod stepping;
mod storage;
mod table;

pub use checking::CheckRequest;
pub use help::topics;
pub use table::{COMMANDS, Takes, find, is_unrecorded, split, with_colon};
use table::{Id, misused};

use super::Session;
use crate::show::render::Screen;
use crate::support::{Diagnostic, Result};

pub fn run(session: &mut Session, text: &str, screen: &mut Screen) -> Result<()> {
    let (word, argument) = split(text);
    let command = find(word)?;
    match (command.takes, argument.is_empty()) {
        (Takes::NewFile, _) if !session.replaying.is_empty() => Err(Diagnostic::usage(format!(
            "`{}` is refused in a replay, since it writes a file",
            command.name
        ))),
        (Takes::Nothing, false)
        | (Takes::Program | Takes::Text | Takes::File | Takes::NewFile, true) => {
            Err(misused(command.id))
        }
        _ => action(command.id)(session, argument, screen),
    }
}

fn action(id: Id) -> fn(&mut Session, &str, &mut Screen) -> Result<()> {
    match id {
        Id::Trace => programs::trace,
        Id::Let => bindings::bind,
        Id::Letrec => bindings::bind_recursively,
        Id::Reset => bindings::reset,
        Id::Stack => programs::stack,
        Id::Compare => compare::compare,
        Id::Env => bindings::env,
        Id::Lookup => bindings::lookup,
        Id::Store => bindings::store,
        Id::Diagram => bindings::diagram,
        Id::Ast => programs::ast,
        Id::Translate => programs::translate,
        Id::Contours => programs::contours,
        Id::Step => stepping::step,
        Id::Back => stepping::back,
        Id::Goto => stepping::goto,
        Id::Over => stepping::over,
        Id::Out => stepping::out,
        Id::Continue => stepping::resume,
        Id::Break => stepping::add_breakpoint,
        Id::Unbreak => stepping::remove_breakpoint,
        Id::Where => stepping::pending,
        Id::Stop => stepping::stop,
        Id::Type => programs::type_of,
        Id::Check => checking::check,
        Id::Derive => checking::derive,
        Id::Hint => checking::hint,
        Id::Quiz => practice::quiz,
        Id::Skip => practice::skip,
        Id::Help => help::help,
        Id::Examples => storage::examples,
        Id::Lang => help::language,
        Id::Set => help::set,
        Id::Load => storage::load,
        Id::Save => storage::save,
        Id::Replay => storage::replay,
        Id::Export => storage::export,
        Id::Quit => quit,
    }
}

fn quit(session: &mut Session, _: &str, _: &mut Screen) -> Result<()> {
    session.has_quit = true;
    Ok(())
}
