//! Parameters, and the types that are written for them.

use super::{BookPair, Rule, TreeBuilder, parts};
use crate::syntax::expected::span_of;
use crate::syntax::tree::{Annotation, AnnotationId, BinderId};
use crate::text::Result;
use crate::text::limit::deeper;

impl TreeBuilder<'_> {
    pub(super) fn parameters(&mut self, node: &BookPair) -> Result<BinderId> {
        let (mut names, mut types) = (Vec::new(), Vec::new());
        for part in parts(node.clone().into_inner()) {
            match part.as_rule() {
                Rule::annotation => types.push((names.len() - 1, self.annotation(&part)?)),
                _ => names.push(part),
            }
        }
        let vars = self.declare(&names)?;
        self.code[vars].types = types;
        Ok(vars)
    }

    pub(super) fn annotation(&mut self, node: &BookPair) -> Result<AnnotationId> {
        let span = span_of(node);
        if !self.language.is_typed() {
            let own = self.language;
            let message = format!("a type belongs to the language `checked`, and this is `{own}`");
            let hint = "switch with `:lang checked` or `--lang checked`, or to `inferred`";
            return Err(self.error(span, message).hint(Some(hint)));
        }
        let Some(form) = node.clone().into_inner().next() else {
            return Err(self.error(span, "expected a type".into()));
        };
        self.depth.enter(1, self.source, span)?;
        let inner = parts(form.clone().into_inner());
        let inner =
            deeper(|| inner.iter().map(|part| self.annotation(part)).collect::<Result<Vec<_>>>())?;
        self.depth.leave(1);
        let has_arrow = form.clone().into_inner().any(|part| part.as_rule() == Rule::to_type);
        let annotation = match (form.as_rule(), &inner[..]) {
            (Rule::int_type, _) => Annotation::Int,
            (Rule::bool_type, _) => Annotation::Bool,
            (Rule::unknown_type, _) => Annotation::Unknown,
            (Rule::list_type, &[item]) => Annotation::List(item),
            (_, [parameters @ .., result]) if has_arrow => {
                Annotation::Proc(parameters.into(), *result)
            }
            (_, &[only]) => return Ok(only),
            _ => {
                return Err(self.error(
                    span,
                    "a procedure's type needs `->` and the type of its result".into(),
                ));
            }
        };
        self.code.annotations.push((annotation, span));
        Ok(AnnotationId(self.code.annotations.len() as u32 - 1))
    }
}
