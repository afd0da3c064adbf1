//! Calls and operators, which look alike where an operator's word may also be a name.

use super::{BookPair, Rule, TreeBuilder, parts};
use crate::support::choice::Choice;
use crate::support::{Name, Result, Span};
use crate::syntax::expected::span_of;
use crate::syntax::tree::{Expr, ExprId};
use crate::syntax::{Language, Operator};

impl TreeBuilder<'_> {
    pub(super) fn call(&mut self, parts: &[BookPair], span: Span) -> Result<Expr> {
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
            let hint = "a call has its procedure inside the brackets, as in `(f 1)`; brackets do \
                        not group";
            return Err(self
                .error(span, "a number cannot be called".into())
                .hint(Some(hint)));
        }
        Ok(Expr::Call {
            named_let: false,
            parts: parts.into(),
        })
    }

    pub(super) fn operator_named(&self, word: &BookPair) -> Operator {
        Operator::named(self.text(word)).unwrap_or(Operator::Diff)
    }

    /// `setleft (f 1) = 2`
    pub(super) fn setpair_of_call(
        &mut self,
        word: &BookPair,
        [rator, rest, value]: [&BookPair; 3],
        span: Span,
    ) -> Result<Expr> {
        let nodes = [vec![rator.clone()], parts(rest.clone().into_inner())].concat();
        let brackets = Span {
            end: span_of(rest).end,
            ..self.brackets(word, span)
        };
        let call = self.call(&nodes, brackets)?;
        let operands = vec![self.code.add(call, brackets), self.expression(value)?];
        self.applied(self.operator_named(word), operands, span)
    }

    /// The part of `span` from the bracket after `word`.
    fn brackets(&self, word: &BookPair, span: Span) -> Span {
        let after = &self.source.text[span_of(word).end as usize..span.end as usize];
        Span {
            start: span_of(word).end + after.find('(').unwrap_or(0) as u32,
            ..span
        }
    }

    /// Whether the brackets of `word (only)` are a call with no operands.
    fn is_call(&self, word: &BookPair, only: &BookPair, span: Span) -> bool {
        let operator = self.operator_named(word);
        let text = self.text(word);
        let is_spaced = self.brackets(word, span).start > span_of(word).end;
        if self.reserved.contains(&text) {
            return operator == Operator::Print
                && !self.language.is_cps()
                && is_spaced
                && matches!(only.as_rule(), Rule::var_exp | Rule::call_exp);
        }
        self.is_in_row
            && self.bound.contains(text)
            && only.as_rule() != Rule::const_exp
            && (is_spaced || !operator.holds_its_bracket())
    }

    pub(super) fn operator(
        &mut self,
        word: &BookPair,
        operands: &[BookPair],
        span: Span,
    ) -> Result<Expr> {
        let operator = self.operator_named(word);
        let text = self.text(word);
        let operands = match operands {
            [first, rest] if rest.as_rule() == Rule::no_commas => self.row(
                &[first.clone()]
                    .into_iter()
                    .chain(rest.clone().into_inner())
                    .collect::<Vec<_>>(),
            )?,
            [only] if self.is_call(word, only, span) => self.row(operands)?,
            [only] => {
                let outer = std::mem::replace(&mut self.is_in_row, false);
                let only = self.expression(only)?;
                self.is_in_row = outer;
                match self.leftover.take() {
                    Some(call) => vec![only, call],
                    None => return self.applied(operator, vec![only], span),
                }
            }
            _ => {
                let operands = self.wholes(operands)?;
                return self.applied(operator, operands, span);
            }
        };
        let call = Expr::Call {
            named_let: false,
            parts: operands.into(),
        };
        let call = self.code.add(call, self.brackets(word, span));
        // `print` needs no brackets, so these are its operand's.
        if operator == Operator::Print {
            self.require(Language::Proc, "(", self.brackets(word, span))?;
            return self.applied(operator, vec![call], span);
        } else if self.reserved.contains(&text) || !text.starts_with(char::is_alphabetic) {
            return Err(self.missing_comma(call));
        }
        self.leftover = Some(call);
        Ok(Expr::Var(Name::new(text)))
    }

    pub(super) fn applied(
        &self,
        operator: Operator,
        operands: Vec<ExprId>,
        span: Span,
    ) -> Result<Expr> {
        if !operator.is_in(self.language) && !self.language.is_cps() {
            self.require(operator.language(), operator.name(), span)?;
        }
        if !operator.arity_in(self.language).admits(operands.len()) {
            let message = format!(
                "`{operator}` takes {}, but is given {}",
                operator.arity(),
                operands.len()
            );
            return Err(self.error(span, message));
        }
        Ok(Expr::Operator {
            operator,
            operands: operands.into(),
        })
    }
}
