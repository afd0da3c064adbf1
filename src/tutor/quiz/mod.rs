//! Questions of the kinds that exams ask. A question is kept only if a student with one of the
//! misconceptions would get it wrong, and that is then what explains a wrong answer.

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

pub use super::generate::Edition;
pub use question::QuestionKind;
pub use round::{Round, SKIP};
pub use set::{MOST, Order, Set};
pub use sheet::{records, sheet};
