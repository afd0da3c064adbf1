//! The forms of `syntax/special.rs`, each built by following its pieces.

use super::{BookPair, Rule, TreeBuilder};
use crate::support::{Name, Result, Span};
use crate::syntax::special::{Piece, Special, StatementForm};
use crate::syntax::tree::Expr;

impl TreeBuilder<'_> {
    /// `try_exp` is the production of `try-exp`.
    pub(super) fn special_named_after(rule: Rule) -> Option<Special> {
        let name = format!("{rule:?}").replace('_', "-");
        Special::ALL
            .iter()
            .copied()
            .find(|form| form.description().equation.name == name)
    }

    pub(super) fn special(
        &mut self,
        form: Special,
        mut nodes: &[BookPair],
        span: Span,
    ) -> Result<Expr> {
        let special = form.description();
        self.require(special.language, special.opening(), span)?;
        let mut vars = None;
        let mut parts = Vec::new();
        let mut label = Name::ANONYMOUS;
        for (position, piece) in special.pieces.iter().enumerate() {
            let count = match piece {
                Piece::Word(_) | Piece::Text(_) | Piece::Break => continue,
                Piece::Declared(_) | Piece::AllDeclared(_) => nodes
                    .iter()
                    .take_while(|node| node.as_rule() == Rule::identifier)
                    .count(),
                Piece::Many(..) => nodes.len(),
                Piece::Expression(_)
                | Piece::Statement(_)
                | Piece::Variable(_)
                | Piece::Label(_) => 1,
            };
            let (own, later) = nodes.split_at(count);
            nodes = later;
            match (piece, own) {
                (Piece::Label(_), [name]) => label = Name::new(self.text(name)),
                (Piece::Declared(_) | Piece::AllDeclared(_), _) => vars = Some(self.declare(own)?),
                (_, [last]) if position + 1 == special.pieces.len() => {
                    parts.push(self.expression(last)?);
                }
                _ => parts.extend(self.wholes(own)?),
            }
        }
        // A print statement is parsed as the operator, which has the same two spellings.
        if form == Special::Statement(StatementForm::Print)
            && let Expr::Operator { operands, .. } = &self.code[parts[0]]
        {
            parts = operands.to_vec();
        }
        Ok(Expr::Special {
            form,
            label,
            vars,
            parts: parts.into(),
        })
    }
}
