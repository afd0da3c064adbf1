//! The program's standard input. A machine only asks for it, and whoever runs the machine reads.

#[derive(Clone, Default, PartialEq, Eq)]
pub enum Console {
    #[default]
    Closed,
    Open,
    Wanted,
    Line(String),
}
