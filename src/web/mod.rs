//! The engine of the web page: the bindings that `web/src/worker` calls. Like `cli`, it only feeds a
//! session. Each answer is JSON, whose types are in `web/src/protocol.ts`.

mod audit;
mod catalogue;
mod check;
mod host;
mod prompt;
mod quiz;
mod reply;
mod trace;
