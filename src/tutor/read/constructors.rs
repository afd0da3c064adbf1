//! Source that is written as abstract syntax: `(diff-exp (var-exp x) (const-exp 1))` is `-(x,1)`.

use super::grammar::{Rule, TermPair};
use crate::support::limit::deeper;
use crate::syntax::{Operator, Variant};

/// The program that `node` constructs, in the book's syntax.
pub fn source(node: &TermPair) -> Option<String> {
    if node.as_rule() != Rule::constructor {
        return Some(node.as_str().to_owned());
    }
    let mut all = node.clone().into_inner();
    let name = all.next()?.as_str();
    let fields: Vec<_> = all
        .map(|field| deeper(|| source(&field)))
        .collect::<Option<_>>()?;
    Some(match (name, &fields[..]) {
        ("a-program" | "const-exp" | "var-exp", [only]) => only.clone(),
        ("if-exp", [test, then, otherwise]) => format!("if {test} then {then} else {otherwise}"),
        ("let-exp", [var, exp1, body]) => format!("let {var} = {exp1} in {body}"),
        ("proc-exp", [var, body]) => format!("proc ({var}) {body}"),
        ("call-exp", parts) => format!("({})", parts.join(" ")),
        ("letrec-exp", [name, var, own, body]) => format!("letrec {name}({var}) = {own} in {body}"),
        ("nameless-var-exp", [address]) => format!("%lexref {address}"),
        ("nameless-let-exp", [exp1, body]) => format!("%let {exp1} in {body}"),
        ("nameless-proc-exp", [body]) => format!("%lexproc {body}"),
        (_, operands) => format!("{}({})", operator(name)?, operands.join(",")),
    })
}

/// The operator whose variant is `name`.
pub fn operator(name: &str) -> Option<Operator> {
    if let Variant::Operator(operator) = Variant::named(name)? {
        Some(operator)
    } else {
        None
    }
}
