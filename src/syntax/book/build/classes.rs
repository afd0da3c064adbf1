//! Class declarations.

use super::{BookPair, Rule, TreeBuilder, parts};
use crate::syntax::Language;
use crate::syntax::expected::span_of;
use crate::syntax::tree::{Expr, ExprId};
use crate::text::words::did_you_mean;
use crate::text::{Name, Result};

impl TreeBuilder<'_> {
    /// The body of a program, whose classes are declared only if all of it is right.
    pub(super) fn program(&mut self, declarations: &[BookPair], body: &BookPair) -> Result<ExprId> {
        if declarations.is_empty() {
            return self.whole(body);
        }
        let before = self.code.classes.clone();
        let declared = declarations.iter().try_for_each(|class| self.class_decl(class));
        declared.and_then(|()| self.whole(body)).inspect_err(|_| self.code.classes = before)
    }

    fn class_decl(&mut self, node: &BookPair) -> Result<()> {
        self.require(Language::Classes, "class", span_of(node))?;
        let all = parts(node.clone().into_inner());
        let [name, parent] = [0, 1].map(|at| Name::new(self.text(&all[at])));
        let Some(parent) = self.code.classes.lookup(parent) else {
            let known = self.code.classes.declared().iter().map(|class| class.name.text());
            let hint = did_you_mean(parent.text(), known.chain(["object"]));
            let error = self.error(span_of(&all[1]), format!("unknown class `{parent}`"));
            return Err(error.note("a class is declared before those that extend it").hint(hint));
        };
        let (mut fields, mut methods) = (Vec::new(), Vec::new());
        for member in &all[2..] {
            if member.as_rule() == Rule::identifier {
                fields.push(self.variable(member)?.0);
                continue;
            }
            let parts = parts(member.clone().into_inner());
            let (vars, body) = (self.parameters(&parts[1])?, self.whole(&parts[2])?);
            let proc = self.code.add(Expr::Proc { vars, body }, span_of(member));
            methods.push((Name::new(self.text(&parts[0])), proc));
        }
        Ok(self.code.classes.declare(name, parent, &fields, methods)?)
    }
}
