//! Questions of the kinds that exams ask. A question is kept only if a student with one of the
//! misconceptions would get it wrong, and that is then what explains a wrong answer.
//!
//! - `question` is a question, `program` is what it is about, and `set` chooses several.
//! - `compose` makes a question from a program, if `tidy` finds that program fit to hand out.
//! - `environments`, `types` and `cps` make the questions of those kinds.
//! - `mark` marks an answer. `constructors` reads a tree, and `administrative` puts a program in
//!   CPS into one standard form.
//! - `round` asks a set at the prompt, and `sheet` prints it.

mod administrative;
mod compose;
mod constructors;
mod cps;
mod environments;
mod mark;
mod program;
mod question;
mod round;
mod set;
mod sheet;
mod tidy;
mod types;

pub use question::QuestionKind;
pub use round::{Round, SKIP};
pub use set::{MOST, Order, Set};
pub use sheet::{records, sheet};

pub use super::generate::Edition;
