//! How a type is written. The types that a program states and those that the checker finds are
//! kept in different ways, and both are printed from this description.

use crate::support::Name;

/// The outermost constructor of a type, whose parts are `Part`s.
pub enum TypeShape<'a, Part> {
    Int,
    Bool,
    Void,
    /// A class, a type that a module defines, or a type variable.
    Named(&'a str),
    /// `from m take t`
    Qualified(Name, Name),
    List(Part),
    /// The types of the parameters, and that of the result.
    Proc(&'a [Part], Part),
}

pub enum TypePiece<'a, Part> {
    Keyword(&'static str),
    Text(&'a str),
    /// A space at which a long type may go on to the next line.
    Gap,
    Part(Part),
    /// Several parts, with this text between each and the next.
    Separated(&'a [Part], &'static str),
}

impl<'a, Part> TypeShape<'a, Part> {
    /// What the type is written as, from left to right.
    pub fn pieces(self) -> Vec<TypePiece<'a, Part>> {
        use TypePiece::{Gap, Keyword, Part, Separated, Text};
        match self {
            TypeShape::Int => vec![Keyword("int")],
            TypeShape::Bool => vec![Keyword("bool")],
            TypeShape::Void => vec![Keyword("void")],
            TypeShape::Named(name) => vec![Text(name)],
            TypeShape::Qualified(module, name) => {
                vec![
                    Keyword("from "),
                    Text(module.text()),
                    Keyword(" take "),
                    Text(name.text()),
                ]
            }
            TypeShape::List(item) => vec![Keyword("listof "), Part(item)],
            TypeShape::Proc(parameters, result) => {
                let arrow = if parameters.is_empty() { "->" } else { " ->" };
                vec![
                    Text("("),
                    Separated(parameters, " * "),
                    Text(arrow),
                    Gap,
                    Part(result),
                    Text(")"),
                ]
            }
        }
    }
}
