//! From pest's pairs to the tree, refusing the forms that the language lacks.
//!
//! - This file builds the forms of chapters 3 and 4.
//! - `operators` builds calls and operators, and `special` the forms of `syntax/special.rs`.
//! - `nameless` builds the forms that count their variables.
//! - `annotations` builds parameters and their types.
//! - `modules` and `classes` build the declarations of chapters 8 and 9.

mod annotations;
mod classes;
mod modules;
mod nameless;
mod operators;
mod special;

use std::rc::Rc;

use pest::iterators::{Pair, Pairs};

use super::bound::BoundWords;
use super::grammar::Rule;
use super::words::{belongs, elsewhere};
use crate::support::limit::deeper;
use crate::support::number::Number;
use crate::support::{Diagnostic, Name, Place, Result, Source, Span};
use crate::syntax::expected::{Depth, span_of};
use crate::syntax::tree::{
    BinderId, Clause, Code, Consequent, Expr, ExprId, IfStyle, LetStyle, Sequence,
};
use crate::syntax::{Goal, Language, Operator};

type BookPair<'a> = Pair<'a, Rule>;

pub struct TreeBuilder<'a> {
    code: &'a mut Code,
    source: &'a Rc<Source>,
    language: Language,
    reserved: Vec<&'static str>,
    bound: &'a BoundWords<'a>,
    depth: Depth,
    /// Whether another expression may stand right after the one being built.
    is_in_row: bool,
    /// The call in `minus (f 1)`, which turned out to follow the expression just built.
    leftover: Option<ExprId>,
}

/// The parts of a form, without its keywords and punctuation.
fn parts(pairs: Pairs<'_, Rule>) -> Vec<BookPair<'_>> {
    use Rule::*;
    let has_meaning = |pair: &BookPair| {
        matches!(
            pair.as_rule(),
            const_exp | var_exp | identifier | label | natural | operator | setpair
        ) || !pair.clone().into_inner().is_empty()
    };
    pairs.filter(has_meaning).collect()
}

impl<'a> TreeBuilder<'a> {
    pub fn new(
        code: &'a mut Code,
        source: &'a Rc<Source>,
        language: Language,
        bound: &'a BoundWords,
    ) -> Self {
        let reserved = language.reserved_words();
        let depth = Depth::default();
        let leftover = None;
        TreeBuilder {
            code,
            source,
            language,
            reserved,
            bound,
            depth,
            is_in_row: false,
            leftover,
        }
    }

    pub fn root(&mut self, goal: Goal, pairs: Pairs<'_, Rule>) -> Result<ExprId> {
        let parts = parts(pairs);
        let span = Span::new(0, self.source.text.len());
        let expr = match goal {
            Goal::Program | Goal::Input | Goal::Aside => {
                let last = parts.len() - 1;
                return if self.language.has_modules() {
                    self.modules(&parts[..last], &parts[last])
                } else {
                    self.program(&parts[..last], &parts[last])
                };
            }
            Goal::Let => {
                let (variables, inits) = self.bindings(&parts)?;
                let vars = self.code.declare(variables)?;
                let body = self.code.add(Expr::Prompt, span);
                Expr::Let {
                    style: LetStyle::Parallel,
                    vars,
                    inits: inits.into(),
                    body,
                }
            }
            Goal::Letrec => {
                self.require(Language::Letrec, "letrec", span)?;
                let (vars, inits) = self.procedures(&parts)?;
                Expr::Letrec {
                    vars,
                    inits: inits.into(),
                    body: self.code.add(Expr::Prompt, span),
                }
            }
        };
        Ok(self.code.add(expr, span))
    }

    fn error(&self, span: Span, message: String) -> Diagnostic {
        Diagnostic::program(message).at(Place::new(self.source, span))
    }

    fn text(&self, node: &BookPair) -> &'a str {
        &self.source.text[span_of(node).range()]
    }

    fn require(&self, needed: Language, word: &str, span: Span) -> Result<()> {
        if self.language.extends(needed) {
            return Ok(());
        }
        let start = Span {
            end: span.end.min(span.start + word.len() as u32),
            ..span
        };
        let start = if self.source.text.is_char_boundary(start.end as usize) {
            start
        } else {
            span
        };
        Err(belongs(word, needed, self.language).at(Place::new(self.source, start)))
    }

    /// The same for a form that starts with no word of its own.
    fn require_for(&self, needed: Language, what: &str, span: Span) -> Result<()> {
        if self.language.extends(needed) {
            return Ok(());
        }
        let message = format!(
            "{what} belongs to the language `{needed}`, and this is `{}`",
            self.language
        );
        Err(self.error(span, message).hint(Some(format!(
            "switch with `:lang {needed}` or `--lang {needed}`"
        ))))
    }

    /// Builds an expression that no other expression may directly follow.
    fn whole(&mut self, node: &BookPair) -> Result<ExprId> {
        let outer = std::mem::replace(&mut self.is_in_row, false);
        let exp = self.expression(node)?;
        self.is_in_row = outer;
        match self.leftover.take() {
            Some(call) => Err(self.missing_comma(call)),
            None => Ok(exp),
        }
    }

    fn missing_comma(&self, call: ExprId) -> Diagnostic {
        let second = match &self.code[call] {
            Expr::Call { parts, .. } => parts.get(1).copied().unwrap_or(call),
            _ => call,
        };
        self.error(
            self.code.span(second),
            "expected `,` or `)` before this operand".into(),
        )
    }

    fn wholes(&mut self, nodes: &[BookPair]) -> Result<Vec<ExprId>> {
        nodes.iter().map(|node| self.whole(node)).collect()
    }

    /// Builds expressions that stand side by side, as the parts of a call do.
    fn row(&mut self, nodes: &[BookPair]) -> Result<Vec<ExprId>> {
        let mut row = Vec::with_capacity(nodes.len());
        let outer = std::mem::replace(&mut self.is_in_row, true);
        for node in nodes {
            row.push(self.expression(node)?);
            row.extend(self.leftover.take());
        }
        self.is_in_row = outer;
        Ok(row)
    }

    fn expression(&mut self, node: &BookPair) -> Result<ExprId> {
        let mut span = span_of(node);
        self.depth.enter(1, self.source, span)?;
        let expr = deeper(|| self.form(node, span))?;
        self.depth.leave(1);
        if let Some(call) = self.leftover {
            let before = &self.source.text[..self.code.span(call).start as usize];
            span.end = before.trim_end().len() as u32;
        }
        Ok(self.code.add(expr, span))
    }

    fn form(&mut self, node: &BookPair, span: Span) -> Result<Expr> {
        use Rule::{let_exp, let_star_exp, letproc_exp, letref_exp, unpack_exp};
        let parts = parts(node.clone().into_inner());
        Ok(match (node.as_rule(), &parts[..]) {
            (Rule::const_exp, _) => {
                let number = Number::parse(node.as_str());
                let too_long = |limit| Diagnostic::from(limit).at(Place::new(self.source, span));
                Expr::Const(number.map_err(too_long)?.into())
            }
            (Rule::var_exp | Rule::identifier, _) => Expr::Var(self.variable(node)?.0),
            (Rule::setpair_exp, [word, rator, rest, value]) => {
                self.setpair_of_call(word, [rator, rest, value], span)?
            }
            (Rule::setpair_exp, [word, pair, value])
                if !node
                    .clone()
                    .into_inner()
                    .any(|part| part.as_rule() == Rule::comma) =>
            {
                let operands = vec![self.whole(pair)?, self.expression(value)?];
                self.applied(self.operator_named(word), operands, span)?
            }
            (Rule::print_exp, [operand]) => Expr::Operator {
                operator: Operator::Print,
                operands: [self.expression(operand)?].into(),
            },
            (Rule::operator_exp | Rule::setpair_exp, [word, operands @ ..]) => {
                self.operator(word, operands, span)?
            }
            (Rule::if_exp, [test, then, otherwise]) => Expr::If {
                style: IfStyle::If,
                test: self.whole(test)?,
                then: self.whole(then)?,
                otherwise: self.expression(otherwise)?,
            },
            (
                rule @ (let_exp | letref_exp | letproc_exp | let_star_exp | unpack_exp),
                [declared @ .., body],
            ) => self.declaring(rule, declared, body, span)?,
            (Rule::proc_exp, [parameters, body]) => {
                self.require(Language::Proc, "proc", span)?;
                let vars = self.parameters(parameters)?;
                Expr::Proc {
                    vars,
                    body: self.expression(body)?,
                }
            }
            (Rule::call_exp, parts) => self.call(parts, span)?,
            (Rule::letrec_exp, [procedures @ .., body]) => {
                self.require(Language::Letrec, "letrec", span)?;
                let (vars, inits) = self.procedures(procedures)?;
                Expr::Letrec {
                    vars,
                    inits: inits.into(),
                    body: self.expression(body)?,
                }
            }
            (Rule::begin_exp, parts) => {
                if !self.language.extends(Language::ImplicitRefs) {
                    let also = "`implicit-refs` and the languages built on it have it too";
                    self.require(Language::ExplicitRefs, "begin", span)
                        .map_err(|e| e.note(also))?;
                }
                Expr::Sequence {
                    kind: Sequence::Begin,
                    parts: self.wholes(parts)?.into(),
                }
            }
            (Rule::assign_exp, [target, value]) => {
                self.require(Language::ImplicitRefs, "set", span)
                    .map_err(|error| error.hint(elsewhere("set", self.language)))?;
                Expr::Assign {
                    target: self.whole(target)?,
                    value: self.expression(value)?,
                }
            }
            (Rule::qualified_var_exp, [module, name]) => self.qualified_var(module, name, span)?,
            (Rule::cond_exp, parts) => {
                let clause = |pair: &[ExprId]| Clause {
                    test: Some(pair[0]),
                    then: Consequent::Body(pair[1]),
                };
                Expr::Cond(self.wholes(parts)?.chunks_exact(2).map(clause).collect())
            }
            (rule, parts) => match TreeBuilder::special_named_after(rule) {
                Some(special) => self.special(special, parts, span)?,
                None => self.nameless_form(rule, parts, span)?,
            },
        })
    }

    /// The forms that are written `keyword declarations in body`, but for `letrec`.
    fn declaring(
        &mut self,
        rule: Rule,
        declared: &[BookPair],
        body: &BookPair,
        span: Span,
    ) -> Result<Expr> {
        match (rule, declared) {
            (Rule::letref_exp, _) => self.let_form(LetStyle::Reference, declared, body),
            (Rule::letproc_exp, _) => {
                let (vars, inits) = self.procedures(declared)?;
                self.binding_form(LetStyle::Procedure, vars, inits, body)
            }
            (Rule::let_star_exp, []) => self.let_form(LetStyle::Star, declared, body),
            (Rule::let_star_exp, _) => self.let_star(declared, body, span),
            (Rule::unpack_exp, [names @ .., init]) => {
                let vars = self.declare(names)?;
                let init = self.whole(init)?;
                self.binding_form(LetStyle::Unpack, vars, vec![init], body)
            }
            _ => self.let_form(LetStyle::Parallel, declared, body),
        }
    }

    fn let_form(
        &mut self,
        style: LetStyle,
        bindings: &[BookPair],
        body: &BookPair,
    ) -> Result<Expr> {
        let (variables, inits) = self.bindings(bindings)?;
        let vars = self.code.declare(variables)?;
        self.binding_form(style, vars, inits, body)
    }

    fn binding_form(
        &mut self,
        style: LetStyle,
        vars: BinderId,
        inits: Vec<ExprId>,
        body: &BookPair,
    ) -> Result<Expr> {
        Ok(Expr::Let {
            style,
            vars,
            inits: inits.into(),
            body: self.expression(body)?,
        })
    }

    fn let_star(&mut self, bindings: &[BookPair], body: &BookPair, span: Span) -> Result<Expr> {
        let (variables, inits) = self.bindings(bindings)?;
        self.depth.enter(inits.len() - 1, self.source, span)?;
        let mut body = self.expression(body)?;
        self.depth.leave(inits.len() - 1);
        let end = self.code.span(body);
        for (&variable, &init) in variables.iter().zip(&inits).skip(1).rev() {
            let vars = self.code.declare(vec![variable])?;
            let rest = Expr::Let {
                style: LetStyle::StarRest,
                vars,
                inits: [init].into(),
                body,
            };
            let (_, start) = variable;
            body = self.code.add(rest, start.to(end));
        }
        let vars = self.code.declare(vec![variables[0]])?;
        Ok(Expr::Let {
            style: LetStyle::Star,
            vars,
            inits: [inits[0]].into(),
            body,
        })
    }

    fn variable(&self, node: &BookPair) -> Result<(Name, Span)> {
        let text = self.text(node);
        if self.reserved.contains(&text) {
            let message = format!(
                "`{text}` is a keyword of `{}`, so it cannot be a name",
                self.language
            );
            return Err(self.error(span_of(node), message));
        }
        Ok((Name::new(text), span_of(node)))
    }

    fn declare(&mut self, names: &[BookPair]) -> Result<BinderId> {
        let variables = names
            .iter()
            .map(|name| self.variable(name))
            .collect::<Result<_>>()?;
        self.code.declare(variables)
    }

    fn bindings(&mut self, bindings: &[BookPair]) -> Result<(Variables, Vec<ExprId>)> {
        let binding = |node: &BookPair| {
            let parts = parts(node.clone().into_inner());
            Ok((self.variable(&parts[0])?, self.whole(&parts[1])?))
        };
        bindings.iter().map(binding).collect()
    }

    fn procedures(&mut self, procedures: &[BookPair]) -> Result<(BinderId, Vec<ExprId>)> {
        let mut variables = Variables::new();
        let mut inits = Vec::new();
        for node in procedures {
            // The parts are a result type, which may be missing, a name, parameters and a body.
            let mut parts = parts(node.clone().into_inner());
            let mut result = None;
            if parts.len() > 3 {
                result = Some(self.annotation(&parts.remove(0))?);
            }
            let vars = self.parameters(&parts[1])?;
            self.code[vars].result = result;
            let body = self.whole(&parts[2])?;
            variables.push(self.variable(&parts[0])?);
            inits.push(self.code.add(Expr::Proc { vars, body }, span_of(node)));
        }
        Ok((self.code.declare(variables)?, inits))
    }
}

type Variables = Vec<(Name, Span)>;
