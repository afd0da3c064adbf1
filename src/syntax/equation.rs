//! A rule's name and equation, as `:help` shows them.

/// In both sides, `⟦e⟧` is short for `(value-of <<e>> ρ)`.
#[derive(Debug, PartialEq, Eq)]
pub struct Equation {
    pub name: &'static str,
    pub left: &'static str,
    pub right: &'static str,
}

/// Declares an enum of rules. Each row is `Variant = "name": "left side" => "right side";`.
macro_rules! equations {
    ($(#[$meta:meta])* pub enum $rules:ident {
        $($variant:ident = $name:literal: $left:literal => $right:literal;)+
    }) => {
        $crate::support::choice::choice! { $(#[$meta])* pub enum $rules { $($variant = $name),+ } }

        impl $rules {
            pub fn equation(self) -> &'static $crate::syntax::Equation {
                use $crate::syntax::Equation;
                &[$(Equation { name: $name, left: $left, right: $right }),+][self as usize]
            }
        }
    };
}
pub(crate) use equations;
