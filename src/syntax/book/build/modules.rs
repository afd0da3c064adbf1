//! Module definitions, their interfaces and their bodies.

use std::collections::HashMap;
use std::rc::Rc;

use super::{BookPair, Rule, TreeBuilder, parts};
use crate::support::limit::{IN_BROWSER, deeper};
use crate::support::{Name, Place, Result, Span};
use crate::syntax::Language;
use crate::syntax::expected::span_of;
use crate::syntax::modules::{Decl, DeclForm, Interface, InterfaceForm};
use crate::syntax::special::{ModuleForm, Special};
use crate::syntax::tree::{Expr, ExprId, LetStyle};

impl TreeBuilder<'_> {
    /// Each module is bound around the later ones, and around the program's `body`.
    pub(super) fn modules(&mut self, definitions: &[BookPair], body: &BookPair) -> Result<ExprId> {
        let mut built = Vec::new();
        let mut seen = HashMap::new();
        let levels = self.enter_chain(definitions)?;
        for definition in definitions {
            let own = parts(definition.clone().into_inner());
            let (name, name_span) = self.module_name(&own[0])?;
            self.only_once(&mut seen, name, name_span, "module")?;
            let interface = self.interface(&own[1])?;
            let body = self.module_body(&own[2])?;
            built.push(((name, name_span), interface, body, span_of(definition)));
        }
        let mut rest = self.whole(body)?;
        self.depth.leave(levels);
        for (name, interface, body, span) in built.into_iter().rev() {
            let vars = self.code.declare(vec![name])?;
            let definition = Expr::Let {
                style: LetStyle::Module,
                vars,
                inits: [body].into(),
                body: rest,
            };
            rest = self.code.add(definition, span.to(self.code.span(rest)));
            self.code.modules.interfaces.insert(rest, interface);
        }
        Ok(rest)
    }

    /// A row of definitions becomes a nest of `let`s, which only a browser's small stack minds.
    fn enter_chain(&mut self, row: &[BookPair]) -> Result<usize> {
        if !IN_BROWSER {
            return Ok(0);
        }
        let Some(last) = row.last() else { return Ok(0) };
        self.depth.enter(row.len(), self.source, span_of(last))?;
        Ok(row.len())
    }

    pub(super) fn only_once(
        &self,
        seen: &mut HashMap<Name, Span>,
        name: Name,
        span: Span,
        what: &str,
    ) -> Result<()> {
        let Some(first) = seen.insert(name, span) else {
            return Ok(());
        };
        let error = self
            .error(span, format!("the {what} `{name}` is declared twice"))
            .label("again here");
        Err(error.also(Place::new(self.source, first), "first here".into()))
    }

    fn module_name(&self, node: &BookPair) -> Result<(Name, Span)> {
        self.variable(node)
            .map(|(name, span)| (name.of_module(), span))
    }

    fn module_variable(&mut self, node: &BookPair) -> Result<ExprId> {
        let (name, span) = self.module_name(node)?;
        Ok(self.code.add(Expr::Var(name), span))
    }

    /// `from m take x`
    pub(super) fn qualified_var(
        &mut self,
        module: &BookPair,
        name: &BookPair,
        span: Span,
    ) -> Result<Expr> {
        self.require(Language::SimpleModules, "from", span)?;
        let parts = [self.module_variable(module)?].into();
        let label = self.variable(name)?.0;
        Ok(Expr::Special {
            form: Special::Module(ModuleForm::QualifiedVar),
            label,
            vars: None,
            parts,
        })
    }

    fn interface(&mut self, node: &BookPair) -> Result<Rc<Interface>> {
        let span = span_of(node);
        let own = parts(node.clone().into_inner());
        self.depth.enter(1, self.source, span)?;
        let form = if let (Rule::proc_iface, [parameter, takes, gives]) = (node.as_rule(), &own[..])
        {
            self.require_for(
                Language::ProcModules,
                "the interface of a module procedure",
                span,
            )?;
            let parameter = self.module_name(parameter)?.0;
            let takes = deeper(|| self.interface(takes))?;
            let gives = deeper(|| self.interface(gives))?;
            InterfaceForm::Proc {
                parameter,
                takes,
                gives,
            }
        } else {
            let mut seen = Default::default();
            InterfaceForm::Simple(
                own.iter()
                    .map(|decl| self.decl(decl, &mut seen))
                    .collect::<Result<_>>()?,
            )
        };
        self.depth.leave(1);
        Ok(Rc::new(Interface { span, form }))
    }

    /// `seen` has the values and then the types so far, since the two have separate scopes.
    fn decl(&mut self, node: &BookPair, seen: &mut [HashMap<Name, Span>; 2]) -> Result<Decl> {
        let span = span_of(node);
        let own = parts(node.clone().into_inner());
        let form = match node.as_rule() {
            Rule::val_decl => DeclForm::Value(self.annotation(&own[1])?),
            Rule::opaque_decl => DeclForm::Opaque,
            _ => DeclForm::Transparent(self.annotation(&own[1])?),
        };
        let (name, place) = self.variable(&own[0])?;
        let decl = Decl { name, span, form };
        if decl.is_type() && matches!(name.text(), "int" | "bool" | "listof") {
            return Err(self.error(
                place,
                format!("`{name}` is a keyword, so it cannot name a type"),
            ));
        }
        self.only_once(
            &mut seen[usize::from(decl.is_type())],
            name,
            place,
            if decl.is_type() { "type" } else { "name" },
        )?;
        Ok(decl)
    }

    fn module_body(&mut self, node: &BookPair) -> Result<ExprId> {
        let span = span_of(node);
        let own = parts(node.clone().into_inner());
        if node.as_rule() == Rule::defns_module_body {
            return self.definitions(&own, span);
        }
        self.require_for(
            Language::ProcModules,
            "a body that is not a list of definitions",
            span,
        )?;
        match (node.as_rule(), &own[..]) {
            (Rule::proc_module_body, [parameter, takes, body]) => {
                let vars = self.code.declare(vec![self.module_name(parameter)?])?;
                let takes = self.interface(takes)?;
                self.depth.enter(1, self.source, span)?;
                let body = deeper(|| self.module_body(body))?;
                self.depth.leave(1);
                let procedure = self.code.add(Expr::Proc { vars, body }, span);
                self.code.modules.interfaces.insert(procedure, takes);
                Ok(procedure)
            }
            (Rule::app_module_body, [rator, rand]) => {
                let parts = [self.module_variable(rator)?, self.module_variable(rand)?].into();
                Ok(self.code.add(
                    Expr::Call {
                        named_let: false,
                        parts,
                    },
                    span,
                ))
            }
            _ => self.module_variable(node),
        }
    }

    /// `[x = e ...]`, of which the whole is at `span`.
    fn definitions(&mut self, nodes: &[BookPair], span: Span) -> Result<ExprId> {
        let mut values = Vec::new();
        let mut types = Vec::new();
        let mut seen = <[HashMap<_, _>; 2]>::default();
        let levels = self.enter_chain(nodes)?;
        for node in nodes {
            let own = parts(node.clone().into_inner());
            if node.as_rule() == Rule::type_defn {
                types.push(self.decl(node, &mut seen)?);
                continue;
            }
            let (name, name_span) = self.variable(&own[0])?;
            self.only_once(&mut seen[0], name, name_span, "name")?;
            let value = self.whole(&own[1])?;
            values.push((std::mem::take(&mut types), name, name_span, value));
        }
        self.depth.leave(levels);
        let end = Span {
            start: span.end - 1,
            ..span
        };
        // These uses of the names are written nowhere.
        let nowhere = Span {
            end: end.start,
            ..end
        };
        let parts = values
            .iter()
            .map(|&(_, name, ..)| self.code.add(Expr::Var(name), nowhere))
            .collect();
        let gather = Expr::Special {
            form: Special::Module(ModuleForm::Defns),
            label: Name::ANONYMOUS,
            vars: None,
            parts,
        };
        let mut rest = self
            .code
            .add(gather, if values.is_empty() { span } else { end });
        self.code.modules.type_definitions.insert(rest, types);
        for (position, (types, name, name_span, value)) in values.into_iter().enumerate().rev() {
            let vars = self.code.declare(vec![(name, name_span)])?;
            let definition = Expr::Let {
                style: LetStyle::Definition,
                vars,
                inits: [value].into(),
                body: rest,
            };
            let extent = if position == 0 {
                span
            } else {
                name_span.to(end)
            };
            rest = self.code.add(definition, extent);
            self.code.modules.type_definitions.insert(rest, types);
        }
        Ok(rest)
    }
}
