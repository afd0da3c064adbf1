//! Where the working is written.

use crate::show::view::{Doc, OutputRecord, Panel, Row};
use crate::support::{Place, Result};

pub enum SheetLine {
    /// What the rows below take as given.
    Preamble(Doc),
    Row(Box<Row>),
    Record(OutputRecord),
    /// A step of the player: an equation, the tables beside it, and the source that gave it.
    Stage(Box<Row>, Panel, Place),
}

/// Receives the lines of the working. It gives an error once the limit on lines is reached.
pub type Sheet<'a> = &'a mut dyn FnMut(SheetLine) -> Result<()>;

/// The bytes of one type in the working.
pub const MOST: usize = 300;
