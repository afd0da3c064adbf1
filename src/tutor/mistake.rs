//! The mistakes that have names.

use crate::text::choice::choice;

choice! {
    pub enum Mistake {
        /// A body extends the caller's environment.
        DynamicScope = "dynamic-scope",
        /// A procedure saves another environment than the one it was made in.
        WrongClosure = "wrong-closure",
        /// A lookup takes a shadowed binding.
        OldBinding = "old-binding",
        /// A binding is dropped, or never made.
        LostBinding = "lost-binding",
        /// A binding is seen outside its scope, its own right-hand side included.
        LeakedBinding = "leaked-binding",
        /// `if` takes the other arm.
        WrongBranch = "wrong-branch",
        OperandOrder = "operand-order",
        /// A primitive's result is wrong.
        Arithmetic = "arithmetic",
        /// Quoted source has changed.
        Miscopied = "miscopied",
    }
}
