//! Class declarations, and the typed classes and interfaces of section 9.5.

use std::collections::HashMap;

use super::{BookPair, Rule, TreeBuilder, parts};
use crate::support::words::did_you_mean;
use crate::support::{Name, Result, Span};
use crate::syntax::Language;
use crate::syntax::classes::{ClassId, ClassTypes};
use crate::syntax::expected::span_of;
use crate::syntax::tree::{AnnotationId, Expr, ExprId};

impl TreeBuilder<'_> {
    /// The body of a program, whose classes are declared only if all of it is right.
    pub(super) fn program(&mut self, declarations: &[BookPair], body: &BookPair) -> Result<ExprId> {
        let known = self.code.classes.declared().len();
        let outcome = self
            .declarations(declarations)
            .and_then(|()| self.whole(body));
        if outcome.is_err() {
            self.code.classes.keep_first(known);
        }
        outcome
    }

    fn declarations(&mut self, nodes: &[BookPair]) -> Result<()> {
        let mut seen = HashMap::new();
        for node in nodes {
            match node.as_rule() {
                Rule::class_decl => self.class_decl(node)?,
                _ => self.typed_decl(node, &mut seen)?,
            }
        }
        Ok(())
    }

    fn class_decl(&mut self, node: &BookPair) -> Result<()> {
        self.require(Language::Classes, "class", span_of(node))?;
        let all = parts(node.clone().into_inner());
        let parent = self.parent(&all[1])?;
        let mut fields = Vec::new();
        let mut methods = Vec::new();
        for member in &all[2..] {
            match member.as_rule() {
                Rule::identifier => fields.push(self.variable(member)?.0),
                _ => methods.push(self.method(member)?),
            }
        }
        self.code.classes.declare(
            Name::new(self.text(&all[0])),
            Some(parent),
            fields,
            methods,
            None,
        );
        Ok(())
    }

    /// `seen` has the classes and interfaces of this program so far.
    fn typed_decl(&mut self, node: &BookPair, seen: &mut HashMap<Name, Span>) -> Result<()> {
        let all = parts(node.clone().into_inner());
        let is_interface = node.as_rule() == Rule::interface_decl;
        let name = Name::new(self.text(&all[0]));
        let span = span_of(&all[0]);
        if matches!(name.text(), "object" | "int" | "bool" | "void" | "listof") {
            return Err(self.error(
                span,
                format!("`{name}` is built in, so it cannot be declared"),
            ));
        }
        self.only_once(
            seen,
            name,
            span,
            if is_interface { "interface" } else { "class" },
        )?;
        let declaration = self.code.add(Expr::Prompt, span);
        let mut types = ClassTypes {
            declaration,
            is_interface,
            implements: Vec::new(),
            fields: Vec::new(),
        };
        let mut parent = None;
        let mut fields = Vec::new();
        let mut methods = Vec::new();
        let mut seen_fields = HashMap::new();
        let mut seen_methods = HashMap::new();
        for member in &all[1..] {
            let mut own = parts(member.clone().into_inner());
            match member.as_rule() {
                Rule::label => parent = Some(self.parent(member)?),
                Rule::implemented => {
                    types
                        .implements
                        .push((Name::new(self.text(&own[0])), span_of(&own[0])));
                }
                Rule::typed_field => {
                    let ty = self.leading_type(&mut own)?;
                    let (field, span) = self.variable(&own[0])?;
                    self.only_once(&mut seen_fields, field, span, "field")?;
                    fields.push(field);
                    types.fields.push((ty, span));
                }
                _ => {
                    let (method, proc) = self.method(member)?;
                    self.only_once(
                        &mut seen_methods,
                        method,
                        self.code.heading(proc).span,
                        "method",
                    )?;
                    methods.push((method, proc));
                }
            }
        }
        self.code
            .classes
            .declare(name, parent, fields, methods, Some(types));
        Ok(())
    }

    fn parent(&self, node: &BookPair) -> Result<ClassId> {
        let name = Name::new(self.text(node));
        let classes = &self.code.classes;
        let Some(parent) = classes.lookup(name) else {
            let known = classes.declared().iter().map(|class| class.name.text());
            let hint = did_you_mean(name.text(), known.chain(["object"]));
            let error = self.error(span_of(node), format!("unknown class `{name}`"));
            return Err(error
                .note("a class is declared before those that extend it")
                .hint(hint));
        };
        if classes[parent].is_interface() {
            let error = self.error(
                span_of(node),
                format!("`{name}` is an interface, so it cannot be extended"),
            );
            return Err(error.hint(Some(format!("write `extends object implements {name}`"))));
        }
        Ok(parent)
    }

    fn method(&mut self, node: &BookPair) -> Result<(Name, ExprId)> {
        let mut own = parts(node.clone().into_inner());
        let result = self.leading_type(&mut own)?;
        let vars = self.parameters(&own[1])?;
        self.code[vars].result = result;
        let body = if let Some(body) = own.get(2) {
            self.whole(body)?
        } else {
            let end = span_of(&own[1]).end;
            self.code.add(Expr::Prompt, Span { start: end, end })
        };
        Ok((
            Name::new(self.text(&own[0])),
            self.code.add(Expr::Proc { vars, body }, span_of(node)),
        ))
    }

    /// Takes the type from the front of `nodes`, if one is written.
    fn leading_type(&mut self, nodes: &mut Vec<BookPair>) -> Result<Option<AnnotationId>> {
        match nodes[0].as_rule() {
            Rule::annotation => self.annotation(&nodes.remove(0)).map(Some),
            _ => Ok(None),
        }
    }
}
