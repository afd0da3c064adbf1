//! A student's derivation, judged by the machine's rules.
//!
//! A written term is compared with a live term, which is made of the machine's own values and
//! environments and can still take steps.
//!
//! Walking a page:
//! - `page` checks a whole page, and `derive` a derivation that is typed at the prompt.
//! - `given` infers the initial environment of a page that leaves it out.
//! - `chains` follows each chain of terms, and `judge` judges one step of it.
//!
//! Deciding whether a step is right:
//! - `live` defines live terms, `rules` steps them, and `adopt` makes one from a written term.
//! - `reach` looks for the written term among all that the one before can become. `search` holds
//!   its state.
//! - `values`, `envs` and `quotes` compare the parts of two terms. `names` knows what `ρ1` means.
//! - `source` handles steps that have no `value-of`, and `stack` those of the stack machine.
//!
//! Saying what went wrong:
//! - `diagnose` searches again as a student who makes each mistake would, with the wrong rules of
//!   `wrong_rules`. `lessons` puts the mistake into words, and `show` prints a live term.
//! - `step` holds the judgement of a step, `report` that of a page, and `tally` that of a class.

mod adopt;
mod chains;
mod derive;
mod diagnose;
mod envs;
mod given;
mod judge;
mod lessons;
mod live;
mod names;
mod page;
mod quotes;
mod reach;
mod report;
mod rules;
mod search;
mod show;
mod source;
mod stack;
mod step;
mod tally;
mod values;
mod wrong_rules;

pub use derive::Derive;
pub use page::{Assignment, check};
pub use report::Report;
pub use tally::Tally;
