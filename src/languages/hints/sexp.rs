//! Writes a form of Scheme, such as `(let ((y 1)) (+ y 2))`, in the book's syntax.

use super::brackets::TokenTree;
use crate::support::choice::Choice;
use crate::syntax::Operator;
use crate::syntax::lexer::TokenKind;

/// The book's spelling of `form`, if it starts with a keyword or a primitive of Scheme.
pub fn convert(form: &TokenTree) -> Option<String> {
    if !form.is_group() {
        return None;
    }
    let head = form.inner.first()?.text;
    match (head, &form.inner[1..]) {
        ("define", [target, body]) => match target.inner.split_first() {
            Some((name, parameters)) => {
                let parameters = names(parameters)?;
                let body = expression(body)?;
                Some(format!(":letrec {}({parameters}) = {body}", name.text))
            }
            None => Some(format!(":let {} = {}", target.text, expression(body)?)),
        },
        ("lambda" | "λ", [parameters, body]) if parameters.is_group() => Some(format!(
            "proc ({}) {}",
            names(&parameters.inner)?,
            expression(body)?
        )),
        ("if", parts @ [_, _, _]) => {
            let parts = expressions(parts)?;
            Some(format!(
                "if {} then {} else {}",
                parts[0], parts[1], parts[2]
            ))
        }
        ("let" | "let*", [bindings, body]) if bindings.is_group() => {
            let mut text = head.to_owned();
            for binding in &bindings.inner {
                let [name, value] = &binding.inner[..] else {
                    return None;
                };
                text += &format!(" {} = {}", name.text, expression(value)?);
            }
            Some(format!("{text} in {}", expression(body)?))
        }
        ("+" | "-" | "*" | "/", operands @ [_, _, ..]) => expressions(operands)?
            .into_iter()
            .reduce(|left, right| format!("{head}({left},{right})")),
        (_, operands) => {
            let operator = match head {
                "=" => Operator::Equal,
                "<" => Operator::Less,
                ">" => Operator::Greater,
                "-" => Operator::Minus,
                _ => Operator::named(head)?,
            };
            Some(format!("{operator}({})", expressions(operands)?.join(",")))
        }
    }
}

fn expression(item: &TokenTree) -> Option<String> {
    match item.kind {
        TokenKind::Word | TokenKind::Number => Some(item.text.into()),
        TokenKind::Open if is_special(item) => convert(item),
        TokenKind::Open => Some(format!("({})", expressions(&item.inner)?.join(" "))),
        _ => None,
    }
}

fn is_special(form: &TokenTree) -> bool {
    form.inner.first().is_some_and(|head| {
        matches!(
            head.text,
            "lambda" | "λ" | "if" | "let" | "let*" | "=" | "<" | ">"
        ) || Operator::named(head.text).is_some()
    })
}

fn expressions(items: &[TokenTree]) -> Option<Vec<String>> {
    items.iter().map(expression).collect()
}

fn names(items: &[TokenTree]) -> Option<String> {
    Some(expressions(items)?.join(", "))
}
