//! Templates: `` `(a ,x ,@xs) `` is `(append (list 'a x) xs)`.

use super::expander::Expander;
use crate::support::choice::Choice;
use crate::support::limit::deeper;
use crate::support::{Name, Result};
use crate::syntax::Operator;
use crate::syntax::scheme::datum::{Brackets, Datum, DatumId, Prefix};
use crate::syntax::scheme::keyword::Keyword;
use crate::syntax::tree::{Constant, Expr, ExprId};

impl Expander<'_> {
    /// `level` counts the backquotes inside the outermost one that are still open.
    pub fn quasiquote(&mut self, template: DatumId, level: usize) -> Result<Expr> {
        self.spend(1, template)?;
        if let Datum::Vector(items) = self.code[template].clone() {
            let items = self.made_list(items, template);
            let list = self.part(items, level)?;
            let convert = self.build("list->vector", &[], template);
            let parts = [self.expression(convert)?, list].into();
            return Ok(Expr::Call {
                named_let: false,
                parts,
            });
        }
        let Datum::List { items, tail, .. } = self.code[template].clone() else {
            return Ok(Expr::Const(Constant::Quoted(template)));
        };
        let inner = match (self.escape(template), level) {
            (Some((Keyword::Unquote, operand)), 0) => {
                let operands = [self.expression(operand)?].into();
                return Ok(Expr::Operator {
                    operator: Operator::Splice,
                    operands,
                });
            }
            (Some((Keyword::UnquoteSplicing, _)), 0) => {
                return Err(self.error(template, "`,@` belongs inside a list"));
            }
            (Some((Keyword::Quasiquote, _)), _) => level + 1,
            (Some(_), _) => level - 1,
            (None, _) => level,
        };
        // `(a . ,b)` is read as `(a unquote b)`.
        let (items, tail) = match items[..] {
            [_, .., comma, last]
                if tail.is_none() && self.keyword(comma) == Some(Keyword::Unquote) =>
            {
                (
                    &items[..items.len() - 2],
                    Some(self.list([comma, last].into(), Brackets::Prefix(Prefix::Unquote))),
                )
            }
            _ => (&items[..], tail),
        };
        let mut pieces = Vec::new();
        let mut run = Vec::new();
        for &item in items {
            match self.escape(item) {
                Some((Keyword::UnquoteSplicing, operand)) if inner == 0 => {
                    pieces.extend(self.piece(std::mem::take(&mut run)));
                    pieces.push(self.expression(operand)?);
                }
                _ => run.push((item, self.part(item, inner)?)),
            }
        }
        if pieces.is_empty() && tail.is_none() {
            let quoted = |&(item, exp): &(DatumId, ExprId)| match self.code[exp] {
                Expr::Const(Constant::Quoted(datum)) => datum == item,
                _ => false,
            };
            return Ok(if run.iter().all(quoted) {
                Expr::Const(Constant::Quoted(template))
            } else {
                elements(&run)
            });
        }
        pieces.extend(self.piece(run));
        pieces.extend(tail.map(|tail| self.part(tail, inner)).transpose()?);
        Ok(Expr::Operator {
            operator: Operator::Splice,
            operands: pieces.into(),
        })
    }

    /// The keyword and operand of `,x`, `,@x` or `` `x ``.
    fn escape(&self, datum: DatumId) -> Option<(Keyword, DatumId)> {
        let keyword = self.head(datum)?;
        let escapes = matches!(
            keyword,
            Keyword::Unquote | Keyword::UnquoteSplicing | Keyword::Quasiquote
        );
        let items = self
            .code
            .items(datum)
            .filter(|items| escapes && items.len() == 2);
        items.map(|items| (keyword, items[1]))
    }

    fn part(&mut self, template: DatumId, level: usize) -> Result<ExprId> {
        if let (Some((Keyword::Unquote, operand)), 0) = (self.escape(template), level) {
            return self.expression(operand);
        }
        let expr = deeper(|| self.quasiquote(template, level))?;
        Ok(self.backquoted(expr, template))
    }

    /// The list of the items between two splices.
    fn piece(&mut self, run: Vec<(DatumId, ExprId)>) -> Option<ExprId> {
        run.first()?;
        let template = self.list(
            run.iter().map(|&(datum, _)| datum).collect(),
            Brackets::Round,
        );
        Some(self.backquoted(elements(&run), template))
    }

    fn backquoted(&mut self, expr: Expr, template: DatumId) -> ExprId {
        let keyword = Datum::Symbol(Name::new(Keyword::Quasiquote.name()));
        let keyword = self.code.add_datum(keyword, self.span(template));
        let written = self.list(
            vec![keyword, template],
            Brackets::Prefix(Prefix::Quasiquote),
        );
        self.add(expr, written)
    }

    /// A list of at least one item that stands in no source, for a trace to show.
    fn list(&mut self, items: Vec<DatumId>, brackets: Brackets) -> DatumId {
        let span = self.span(items[0]).to(self.span(items[items.len() - 1]));
        self.code.add_datum(
            Datum::List {
                items: items.into(),
                tail: None,
                brackets,
            },
            span,
        )
    }
}

fn elements(run: &[(DatumId, ExprId)]) -> Expr {
    let operands = run.iter().map(|&(_, exp)| exp).collect();
    Expr::Operator {
        operator: Operator::Template,
        operands,
    }
}
