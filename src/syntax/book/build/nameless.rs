//! The forms that count their variables, and do not name them.

use super::{BookPair, Rule, TreeBuilder};
use crate::support::{Name, Result, Span};
use crate::syntax::Language;
use crate::syntax::expected::span_of;
use crate::syntax::tree::{Expr, LetStyle};

/// The most variables that a nameless form may say it binds.
const MOST_NAMELESS: u32 = 1_000;

impl TreeBuilder<'_> {
    pub(super) fn nameless_form(
        &mut self,
        rule: Rule,
        parts: &[BookPair],
        span: Span,
    ) -> Result<Expr> {
        self.require(Language::Nameless, "#", span)?;
        let (number, parts) = match parts {
            [number, rest @ ..] if number.as_rule() == Rule::natural => {
                let most = if rest.is_empty() {
                    u32::MAX
                } else {
                    MOST_NAMELESS
                };
                let too_large = || {
                    self.error(
                        span_of(number),
                        format!("this number can be {most} at most"),
                    )
                };
                (
                    number
                        .as_str()
                        .parse()
                        .ok()
                        .filter(|&n| n <= most)
                        .ok_or_else(too_large)?,
                    rest,
                )
            }
            _ => (1, parts),
        };
        let Some((body, inits)) = parts.split_last() else {
            return Ok(Expr::NamelessVar(number));
        };
        let inits = self.row(inits)?;
        let counted = matches!(rule, Rule::nameless_proc_exp | Rule::nameless_unpack_exp);
        let count = if counted {
            number as usize
        } else {
            inits.len()
        };
        let vars = self.code.declare(vec![
            (
                Name::ANONYMOUS,
                Span {
                    end: span.start,
                    ..span
                }
            );
            count
        ])?;
        self.code[vars].nameless = true;
        match (rule, &inits[..]) {
            (Rule::nameless_proc_exp, _) => Ok(Expr::Proc {
                vars,
                body: self.expression(body)?,
            }),
            (Rule::nameless_let_exp, _) => self.binding_form(LetStyle::Parallel, vars, inits, body),
            (Rule::nameless_unpack_exp, [_]) => {
                self.binding_form(LetStyle::Unpack, vars, inits, body)
            }
            (Rule::nameless_letrec_exp, _)
                if inits.iter().all(|&e| self.code.procedure(e).is_some()) =>
            {
                Ok(Expr::Letrec {
                    vars,
                    inits: inits.into(),
                    body: self.expression(body)?,
                })
            }
            _ => Err(self.error(span, "this form has an expression too many".into())),
        }
    }
}
