//! What the tree keeps of a Scheme program, so that a trace can quote it as it was written.
//!
//! - `datum` holds the data that the reader made.
//! - `keyword` lists the words that begin Scheme's forms.

pub mod datum;
pub mod keyword;
