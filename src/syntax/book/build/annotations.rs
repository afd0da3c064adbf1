//! Parameters, and the types that are written for them.

use super::{BookPair, Rule, TreeBuilder, parts};
use crate::support::limit::deeper;
use crate::support::words::{TOKEN_CHARS, clipped, did_you_mean};
use crate::support::{Name, Result, Span};
use crate::syntax::Language;
use crate::syntax::expected::span_of;
use crate::syntax::tree::{Annotation, AnnotationId, BinderId};

impl TreeBuilder<'_> {
    pub(super) fn parameters(&mut self, node: &BookPair) -> Result<BinderId> {
        let mut names = Vec::new();
        let mut types = Vec::new();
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
            if own.has_classes() {
                self.require_for(Language::TypedOo, "a type", span)?;
            }
            let message = format!("a type belongs to the language `checked`, and this is `{own}`");
            let hint = "switch with `:lang checked` or `--lang checked`, or to `inferred`";
            return Err(self.error(span, message).hint(Some(hint)));
        }
        let Some(form) = node.clone().into_inner().next() else {
            return Err(self.error(span, "expected a type".into()));
        };
        let inner = parts(form.clone().into_inner());
        if matches!(form.as_rule(), Rule::named_type | Rule::qualified_type) {
            let annotation = self.type_name(&inner, span)?;
            return Ok(self.add_annotation(annotation, span));
        }
        self.depth.enter(1, self.source, span)?;
        let inner = deeper(|| {
            inner
                .iter()
                .map(|part| self.annotation(part))
                .collect::<Result<Vec<_>>>()
        })?;
        self.depth.leave(1);
        let has_arrow = form
            .clone()
            .into_inner()
            .any(|part| part.as_rule() == Rule::to_type);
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
        Ok(self.add_annotation(annotation, span))
    }

    fn add_annotation(&mut self, annotation: Annotation, span: Span) -> AnnotationId {
        self.code.annotations.push((annotation, span));
        AnnotationId(self.code.annotations.len() as u32 - 1)
    }

    /// `t`, or `from m take t`.
    fn type_name(&self, names: &[BookPair], span: Span) -> Result<Annotation> {
        let name = Name::new(self.text(&names[names.len() - 1]));
        match names {
            [module, _] => {
                self.require_for(Language::OpaqueTypes, "a type of a module", span)?;
                Ok(Annotation::Qualified(
                    Name::new(self.text(module)).of_module(),
                    name,
                ))
            }
            _ if self.language.has_subtypes() && name.text() == "void" => Ok(Annotation::Void),
            _ if self.language.has_subtypes() => Ok(Annotation::Class(name)),
            _ if self.language.extends(Language::OpaqueTypes) => Ok(Annotation::Named(name)),
            _ => {
                let error = self.error(
                    span,
                    format!(
                        "expected a type, but found `{}`",
                        clipped(name.text(), TOKEN_CHARS)
                    ),
                );
                let kinds = "a type is `int`, `bool`, `(t -> t)` or `listof t`; types get names in `opaque-types`";
                Err(error.hint(did_you_mean(name.text(), ["int", "bool"]).or(Some(kinds.into()))))
            }
        }
    }
}
