//! Calls and operators, which look alike where an operator's word may also be a name.

use super::{Builder, Node, Rule};
use crate::syntax::expected::span_of;
use crate::syntax::tree::{Expr, ExprId};
use crate::syntax::{Language, Operator};
use crate::text::choice::Choice;
use crate::text::{Name, Result, Span};

impl Builder<'_> {
    pub(super) fn call(&mut self, parts: &[Node], span: Span) -> Result<Expr> {
        if !self.language.extends(Language::Proc) {
            let message = "a procedure call belongs to the language `proc`, and this is `let`";
            return Err(self
                .error(span, message.into())
                .hint(Some("switch with `:lang proc` or `--lang proc`")));
        }
        let parts = self.row(parts)?;
        // In `(g f(1))` the brackets were meant for the arguments of `f`.
        if let [only] = parts[..]
            && matches!(self.code[only], Expr::Const(_))
        {
            let hint = "a call has its procedure inside the brackets, as in `(f 1)`; brackets do not group";
            return Err(self.error(span, "a number cannot be called".into()).hint(Some(hint)));
        }
        Ok(Expr::Call { named_let: false, parts: parts.into() })
    }

    pub(super) fn operator(&mut self, word: &Node, operands: &[Node], span: Span) -> Result<Expr> {
        let text = self.text(word);
        let operator = Operator::named(text).unwrap_or(Operator::Diff);
        let operands = match operands {
            [first, rest] if rest.as_rule() == Rule::no_commas => {
                let nodes: Vec<_> =
                    [first.clone()].into_iter().chain(rest.clone().into_inner()).collect();
                self.row(&nodes)?
            }
            [only] => self.row(std::slice::from_ref(only))?,
            _ => {
                return self
                    .wholes(operands)
                    .and_then(|operands| self.applied(operator, operands, span));
            }
        };
        if operands.len() == 1 {
            return self.applied(operator, operands, span);
        }
        let after = &self.source.text[span_of(word).end as usize..span.end as usize];
        let brackets =
            Span { start: span_of(word).end + after.find('(').unwrap_or(0) as u32, ..span };
        let call = self.code.add(Expr::Call { named_let: false, parts: operands.into() }, brackets);
        if self.reserved.contains(&text) || !text.starts_with(char::is_alphabetic) {
            return Err(self.missing_comma(call));
        }
        self.leftover = Some(call);
        Ok(Expr::Var(Name::new(text)))
    }

    fn applied(&self, operator: Operator, operands: Vec<ExprId>, span: Span) -> Result<Expr> {
        self.require(operator.language(), operator.name(), span)?;
        if !operator.arity().admits(operands.len()) {
            let message =
                format!("`{operator}` takes {}, but is given {}", operator.arity(), operands.len());
            let negation =
                (operator == Operator::Diff && operands.len() == 1).then_some("`minus(x)` negates");
            return Err(self.error(span, message).hint(negation));
        }
        Ok(Expr::Operator { operator, operands: operands.into() })
    }
}
