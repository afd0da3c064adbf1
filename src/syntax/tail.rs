//! Chapter 6: which expressions are simple, which are in tail position, and what its languages allow.

use super::scope::{Parts, descendants, parts};
use super::tree::{Code, Constant, Expr, ExprId, LetStyle};
use super::{Language, Operator};
use crate::support::{Diagnostic, Result};

/// Whether `exp` is simple, given that all its operands are. It then calls nothing and has no effect.
pub fn is_simple_form(code: &Code, exp: ExprId) -> bool {
    match code[exp] {
        Expr::Const(_) | Expr::Var(_) | Expr::Proc { .. } => true,
        Expr::Operator { operator, .. } => {
            matches!(operator, Operator::Diff | Operator::Sum | Operator::IsZero)
        }
        _ => false,
    }
}

/// Each expression of `root`, outer ones first, and whether it is in tail position: whether its value
/// is that of the procedure or the program that it is in.
pub fn positions(code: &Code, root: ExprId) -> Vec<(ExprId, bool)> {
    let mut all = Vec::new();
    let mut pending = vec![(root, true)];
    while let Some((exp, is_tail)) = pending.pop() {
        all.push((exp, is_tail));
        let Parts {
            outside, inside, ..
        } = parts(code, exp);
        let own = [outside, inside].concat();
        let (tails, is_tail) = match code[exp] {
            Expr::Proc { .. } => (1, true),
            Expr::If { .. } => (2, is_tail),
            Expr::Let { .. } | Expr::Letrec { .. } => (1, is_tail),
            Expr::Special { form, .. } => (form.description().tails, is_tail),
            _ => (0, false),
        };
        pending.extend(
            own.iter()
                .rev()
                .enumerate()
                .map(|(from_end, &part)| (part, is_tail && from_end < tails)),
        );
    }
    all
}

/// Refuses the forms of the exercises, and in `cps-out` the effects of `cps-in`.
pub fn check_forms(code: &Code, root: ExprId, language: Language) -> Result<()> {
    for exp in descendants(code, root) {
        let (what, hint) = match &code[exp] {
            Expr::Operator {
                operator:
                    operator @ (Operator::Print | Operator::Newref | Operator::Deref | Operator::Setref),
                ..
            } if language.is_in_tail_form() => (
                format!("`{operator}`"),
                format!("an effect names what comes after it: write `{operator}k`"),
            ),
            Expr::Operator { operator, .. } if !operator.is_in(language) => {
                (format!("`{operator}`"), String::new())
            }
            Expr::Let {
                style: LetStyle::Parallel,
                inits,
                body,
                ..
            } if inits.len() != 1 && !matches!(code[*body], Expr::Prompt) => (
                "a `let` that does not bind exactly one variable".into(),
                "write a `let` for each".into(),
            ),
            Expr::Let {
                style: LetStyle::Parallel,
                ..
            } => continue,
            Expr::Const(Constant::EmptyList) | Expr::Let { .. } | Expr::Cond(_) => (
                format!("`{}`", code.variant(exp).name().trim_end_matches("-exp")),
                String::new(),
            ),
            _ => continue,
        };
        let error =
            Diagnostic::program(format!("{what} is not part of `{language}`")).at(code.place(exp));
        let hint = if hint.is_empty() {
            format!("it has fewer forms than `letrec`; `:help {language}` lists them")
        } else {
            hint
        };
        return Err(error.hint(Some(hint)));
    }
    Ok(())
}

/// Refuses a program in which something that is not simple stands outside a tail position.
pub fn check_tail_form(code: &Code, root: ExprId) -> Result<()> {
    let is_misplaced = |&(exp, is_tail): &(ExprId, bool)| !is_tail && !is_simple_form(code, exp);
    let Some((exp, _)) = positions(code, root).into_iter().find(is_misplaced) else {
        return Ok(());
    };
    let (what, hint) = if let Expr::Call { .. } = code[exp] {
        (
            "call".into(),
            "make the call first, and pass it a continuation that does the rest",
        )
    } else {
        let word = code.variant(exp).name().trim_end_matches("-exp");
        (
            format!("`{word}`"),
            "move it outside, and put the rest of the work in its body or its branches",
        )
    };
    let error = Diagnostic::program(format!(
        "this {what} is not in tail position, so the program is not in tail form"
    ));
    let rule = "an operator, an operand, a test or the right side of a `let` must be a number, a name, a \
                `proc`, or `-`, `+` or `zero?` of those";
    Err(error
        .at(code.place(exp))
        .label("this should be simple")
        .note(rule)
        .hint(Some(hint)))
}
