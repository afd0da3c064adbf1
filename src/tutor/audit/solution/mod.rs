//! A teacher's solution as the standard. It gives both the grammar and the answers.
//!
//! A blind walk of a grammar gives few programs that run, so the language is learnt first, by
//! running small programs on the solution. Nothing here knows any particular assignment.
//!
//! | File            | Job                                                              |
//! |-----------------|------------------------------------------------------------------|
//! | `phrase.rs`     | a program as a tree of the solution's grammar                    |
//! | `templates.rs`  | each form with blanks for its operands, and parsing to a tree    |
//! | `tokens.rs`     | the names and the constants that its scanner reads               |
//! | `spacing.rs`    | a tree as text, spaced as the solution's tests are               |
//! | `basics.rs`     | how it writes a number, a variable, a `let` and a sequence       |
//! | `oracle.rs`     | the solution's replies, remembered                               |
//! | `model.rs`      | what has been learnt: the sorts of value, each form's signatures |
//! | `probe.rs`      | one form, tried on chosen operands                               |
//! | `intentions.rs` | which sort a form is meant for, when several share a variant     |
//! | `signatures.rs` | learns what each operand accepts                                 |
//! | `effects.rs`    | learns which forms change a value, and whose result is left open |
//! | `scopes.rs`     | learns which identifiers bind, and where                         |
//! | `writer.rs`     | random expressions that fit the signatures                       |
//! | `sequences.rs`  | programs that make a value, change it and observe it             |
//! | `shrink.rs`     | how a program can be made simpler                                |
//! | `standard.rs`   | which programs are fair to hold a student to                     |
//! | `learning.rs`   | all of this, in order                                            |

mod basics;
mod effects;
mod intentions;
mod learning;
mod model;
mod oracle;
mod phrase;
mod probe;
mod scopes;
mod sequences;
mod shrink;
mod signatures;
mod spacing;
mod standard;
mod templates;
mod tokens;
mod writer;

pub use learning::SolutionAudit;
