//! The engine of the web page: the bindings that `web/src/worker` calls. Like `cli`, it only feeds a
//! session. Each answer is JSON, whose types are in `web/src/protocol.ts`.
//!
//! - `prompt`, `trace`, `check`, `quiz` and `audit` each serve one mode of the page.
//! - `catalogue` has what the page's menus offer, and the colours of its editor.
//! - `reply` has what every request shares: its settings, and the parts of its answer.
//! - `host` is the browser as a host.

mod audit;
mod catalogue;
mod check;
mod host;
mod prompt;
mod quiz;
mod reply;
mod trace;
