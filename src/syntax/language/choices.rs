//! The few choices in which the rules of one language differ from those of another.

/// What a call hands to its procedure for each operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passing {
    Value,
    Reference,
    Name,
    Need,
    /// By value, and then back to the operand's cell.
    ValueResult,
}

impl Passing {
    /// Whether an operand is evaluated before the call.
    pub fn evaluates(self, is_variable: bool) -> bool {
        self.copies() || (self == Passing::Reference && !is_variable)
    }

    /// Whether every parameter starts as a copy of its operand's value.
    pub fn copies(self) -> bool {
        matches!(self, Passing::Value | Passing::ValueResult)
    }
}

/// What `set` gives, since it has no useful value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Assigned {
    Number(i32),
    Nothing,
}

/// The choices that the rules ask a language about.
#[derive(Clone, Copy, Debug)]
pub struct Choices {
    /// Every variable denotes a cell. Otherwise only those that a program assigns do.
    pub variables_are_cells: bool,
    pub passing: Passing,
    pub assigned: Assigned,
    /// What `print` gives.
    pub printed: i32,
    /// A test must be a boolean, and one test of a `cond` must hold.
    pub tests_are_strict: bool,
    /// Primitives are values that names stand for, and not forms of the grammar.
    pub primitives_are_values: bool,
    /// A handler can catch a fault, as it can a value that is raised.
    pub faults_are_raised: bool,
    /// Time is counted in ticks, and shared out among threads.
    pub has_threads: bool,
}

/// The choices of chapter 3, where a variable denotes a value.
pub const VALUES: Choices = Choices {
    variables_are_cells: false,
    passing: Passing::Value,
    assigned: Assigned::Number(27),
    printed: 1,
    tests_are_strict: true,
    primitives_are_values: false,
    has_threads: false,
    faults_are_raised: false,
};

/// The choices of section 4.3, where a variable denotes a cell.
pub const CELLS: Choices = Choices {
    variables_are_cells: true,
    ..VALUES
};
