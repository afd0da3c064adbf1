//! From pest's pairs to classes, statements and expressions.

use std::rc::Rc;

use pest::iterators::{Pair, Pairs};

use super::grammar::Rule;
use super::refuse::missing;
use super::tree::{
    Binary, ClassId, JavaClass, JavaField, JavaKind, JavaNode, JavaProgram, JavaType, Local,
    LocalId, Method, MethodId, NodeId, Scalar, Storage, Unit,
};
use crate::support::choice::Choice;
use crate::support::limit::deeper;
use crate::support::words::did_you_mean;
use crate::support::{Diagnostic, Failure, Name, Place, Result, Source, Span};
use crate::syntax::Language;
use crate::syntax::expected::{Depth, span_of};

type Parse<'a> = Pair<'a, Rule>;

const THIS: JavaKind = JavaKind::Variable(Name::THIS, Storage::Parameter);

pub struct JavaBuilder<'a> {
    program: &'a mut JavaProgram,
    source: &'a Rc<Source>,
    depth: Depth,
    /// The input has only classes, so a class that it lacks may still be typed next.
    may_await: bool,
}

/// The parts of a form, without its keywords and punctuation.
fn parts<'a>(parse: &Parse<'a>) -> Vec<Parse<'a>> {
    use Rule::*;
    let is_token = |rule| {
        matches!(
            rule,
            open | close | open_brace | close_brace | close_bracket | comma | semicolon
        ) || matches!(
            rule,
            PUBLIC | STATIC | CLASS | EXTENDS | IF | ELSE | WHILE | RETURN | NEW | strings
        )
    };
    parse
        .clone()
        .into_inner()
        .filter(|pair| !is_token(pair.as_rule()))
        .collect()
}

impl<'a> JavaBuilder<'a> {
    pub fn new(program: &'a mut JavaProgram, source: &'a Rc<Source>) -> Self {
        JavaBuilder {
            program,
            source,
            depth: Depth::default(),
            may_await: false,
        }
    }

    pub fn unit(&mut self, pairs: Pairs<'_, Rule>) -> Result<Unit> {
        let (classes, loose): (Vec<_>, Vec<_>) = pairs
            .filter(|pair| pair.as_rule() != Rule::EOI)
            .partition(|pair| pair.as_rule() == Rule::class);
        self.may_await = loose.is_empty();
        let mut unit = Unit {
            classes: Vec::new(),
            statements: None,
            main: None,
        };
        // Classes may come in any order, so all are named first.
        let first = self.program.classes.len() as u32;
        for class in &classes {
            let written = &parts(class)[0];
            let name = Name::new(written.as_str());
            let place = self.place(written);
            let id = ClassId(self.program.classes.len() as u32);
            if self
                .program
                .named
                .insert(name, id)
                .is_some_and(|other| other.0 >= first)
            {
                let message = format!("duplicate class: `{name}` is declared twice");
                return Err(Diagnostic::program(message).at(place));
            }
            let parent = None;
            let fields = Vec::new();
            let methods = Vec::new();
            self.program.classes.push(JavaClass {
                name,
                place,
                parent,
                fields,
                inherited: 0,
                methods,
            });
            unit.classes.push(id);
        }
        for (class, &id) in classes.iter().zip(&unit.classes) {
            for member in &parts(class)[1..] {
                let main = self.member(id, member)?;
                unit.main = unit.main.or(main);
            }
        }
        if let Some(first) = loose.first() {
            unit.statements = Some(self.block(&loose, span_of(first))?);
        }
        Ok(unit)
    }

    fn place(&self, parse: &Parse) -> Place {
        Place::new(self.source, span_of(parse))
    }

    fn add(&mut self, kind: JavaKind, operands: impl Into<Box<[NodeId]>>, span: Span) -> NodeId {
        self.program.nodes.push(JavaNode {
            kind,
            operands: operands.into(),
            span,
            scope: None,
        });
        NodeId(self.program.nodes.len() as u32 - 1)
    }

    fn local(&mut self, name: Name, typ: JavaType, span: Span, storage: Storage) -> LocalId {
        self.program.locals.push(Local {
            name,
            typ,
            span,
            storage,
            assigned: false,
            outer: None,
        });
        LocalId(self.program.locals.len() as u32 - 1)
    }

    /// Adds `member` to `class`. The result is the body of `main`.
    fn member(&mut self, class: ClassId, member: &Parse) -> Result<Option<NodeId>> {
        match (member.as_rule(), &parts(member)[..]) {
            (Rule::main, [body]) => return self.statement(body).map(Some),
            (Rule::method, [result, name, parameters @ .., body]) => {
                let typ = JavaType::Class(class);
                let span = span_of(name);
                let this = self.local(Name::THIS, typ, span, Storage::Parameter);
                let mut locals = vec![this];
                for parameter in parameters.iter().map(parts) {
                    let typ = self.variable_type(&parameter[0])?;
                    let name = &parameter[1];
                    locals.push(self.local(
                        Name::new(name.as_str()),
                        typ,
                        span_of(name),
                        Storage::Parameter,
                    ));
                }
                let names = locals
                    .iter()
                    .map(|&local| self.program[local].name)
                    .collect();
                let result = self.typ(result)?;
                let body = self.statement(body)?;
                let place = self.place(name);
                let name = Name::new(name.as_str());
                let id = MethodId(self.program.methods.len() as u32);
                let method = Method {
                    name,
                    place,
                    class,
                    result,
                    locals,
                    names,
                    body,
                };
                self.program.methods.push(method);
                self.program[class].methods.push((name, id));
            }
            (Rule::declaration, [typ, declarators @ ..]) => {
                for declarator in declarators.iter().map(parts) {
                    if let Some(initializer) = declarator.get(1) {
                        return Err(missing("field initializers are", self.place(initializer)));
                    }
                    let name = Name::new(declarator[0].as_str());
                    let place = self.place(&declarator[0]);
                    let field = JavaField {
                        name,
                        typ: self.variable_type(typ)?,
                        place,
                    };
                    self.program[class].fields.push(field);
                }
            }
            _ => self.program[class].parent = Some(self.class(member)?),
        }
        Ok(None)
    }

    fn class(&self, name: &Parse) -> Result<ClassId> {
        let text = name.as_str();
        self.program
            .named
            .get(&Name::new(text))
            .copied()
            .ok_or_else(|| match text {
                "String" => missing("strings are", self.place(name)),
                "Object" | "var" | "Integer" | "Boolean" => {
                    missing(&format!("`{text}` is"), self.place(name))
                }
                _ => {
                    let failure = if self.may_await {
                        Failure::Awaiting
                    } else {
                        Failure::Program
                    };
                    let classes = self.program.classes.iter().map(|class| class.name.text());
                    let known = classes.chain(Language::MicroJava.reserved_words());
                    Diagnostic::new(failure, format!("no class is named `{text}`"))
                        .at(self.place(name))
                        .hint(did_you_mean(text, known))
                }
            })
    }

    fn typ(&self, typ: &Parse) -> Result<JavaType> {
        let parts = parts(typ);
        Ok(match (Scalar::named(parts[0].as_str()), parts.len() - 1) {
            (Some(scalar), 0) => JavaType::Scalar(scalar),
            (Some(scalar), 1) => JavaType::Array(scalar),
            (None, 0) if parts[0].as_rule() == Rule::scalar => JavaType::Void,
            (None, 0) => JavaType::Class(self.class(&parts[0])?),
            (None, _) if parts[0].as_str() == "String" => {
                return Err(missing("strings are", self.place(typ)));
            }
            _ => {
                return Err(missing(
                    "arrays of objects or of arrays are",
                    self.place(typ),
                ));
            }
        })
    }

    fn variable_type(&self, typ: &Parse) -> Result<JavaType> {
        match self.typ(typ)? {
            JavaType::Void => Err(
                Diagnostic::program("a variable cannot have the type `void`").at(self.place(typ)),
            ),
            typ => Ok(typ),
        }
    }

    fn block(&mut self, statements: &[Parse], span: Span) -> Result<NodeId> {
        let mut nodes = Vec::new();
        for statement in statements {
            match (statement.as_rule(), &parts(statement)[..]) {
                (Rule::declaration, [typ, declarators @ ..]) => {
                    for declarator in declarators {
                        let parts = parts(declarator);
                        let name = Name::new(parts[0].as_str());
                        let typ = self.variable_type(typ)?;
                        let local = self.local(name, typ, span_of(&parts[0]), Storage::Local);
                        let span = span_of(if declarators.len() == 1 {
                            statement
                        } else {
                            declarator
                        });
                        let operands = self.expressions(&parts[1..])?;
                        nodes.push(self.add(JavaKind::Declare(local), operands, span));
                    }
                }
                _ => nodes.push(self.nested(statement, Self::statement)?),
            }
        }
        Ok(self.add(JavaKind::Block, nodes, span))
    }

    fn nested(
        &mut self,
        parse: &Parse,
        build: fn(&mut Self, &Parse) -> Result<NodeId>,
    ) -> Result<NodeId> {
        self.depth.enter(1, self.source, span_of(parse))?;
        let node = deeper(|| build(self, parse))?;
        self.depth.leave(1);
        Ok(node)
    }

    /// The body of `if` or `while`, whose braces are not a level of their own.
    fn body(&mut self, body: &Parse) -> Result<NodeId> {
        if body.as_rule() == Rule::block {
            self.statement(body)
        } else {
            self.nested(body, Self::statement)
        }
    }

    fn statement(&mut self, statement: &Parse) -> Result<NodeId> {
        let parts = parts(statement);
        let span = span_of(statement);
        let (operands, kind) = match (statement.as_rule(), &parts[..]) {
            (Rule::block | Rule::empty, statements) => return self.block(statements, span),
            (Rule::if_statement, [_, then, otherwise @ ..]) => {
                let test = self.expressions(&parts[..1])?;
                let then = self.body(then)?;
                let otherwise = otherwise.first().map(|body| self.body(body)).transpose()?;
                (test, JavaKind::If(then, otherwise))
            }
            (Rule::while_statement, [_, body]) => (
                self.expressions(&parts[..1])?,
                JavaKind::While(self.body(body)?),
            ),
            (Rule::print, value) => (self.expressions(value)?, JavaKind::Print),
            (Rule::return_statement, value) => (self.expressions(value)?, JavaKind::Return),
            (Rule::simple, [expression]) => return self.expression(expression),
            (Rule::simple, [place, value]) => {
                let target = self.expression(place)?;
                let value = self.expression(value)?;
                let kind = match self.program[target].kind {
                    JavaKind::Variable(name, storage) if name != Name::THIS => {
                        JavaKind::SetVariable(name, storage)
                    }
                    JavaKind::Field(name, slot) => JavaKind::SetField(name, slot),
                    JavaKind::Element => JavaKind::SetElement,
                    _ => {
                        let message = "only a variable, a field or an element can be assigned";
                        return Err(Diagnostic::program(message).at(self.place(place)));
                    }
                };
                (
                    [&self.program[target].operands[..], &[value]].concat(),
                    kind,
                )
            }
            _ => {
                return Err(
                    Diagnostic::program("a declaration needs braces around it here")
                        .at(self.place(statement)),
                );
            }
        };
        Ok(self.add(kind, operands, span))
    }

    fn expressions(&mut self, expressions: &[Parse]) -> Result<Vec<NodeId>> {
        expressions
            .iter()
            .map(|expression| self.nested(expression, Self::expression))
            .collect()
    }

    /// Applies Java's precedence to a row of operands and operators.
    fn expression(&mut self, expression: &Parse) -> Result<NodeId> {
        let parts = parts(expression);
        let mut waiting: Vec<(NodeId, Span, Binary)> = Vec::new();
        let mut last = NodeId(0);
        for run in parts.split_inclusive(|part| part.as_rule() == Rule::binary) {
            let operator = run.last().filter(|part| part.as_rule() == Rule::binary);
            let next = operator.and_then(|part| Binary::named(part.as_str()));
            let operand = if next.is_some() {
                &run[..run.len() - 1]
            } else {
                run
            };
            let mut span = span_of(&operand[0]).to(span_of(&operand[operand.len() - 1]));
            last = self.operand(operand, span)?;
            let binds_first = |(_, _, earlier): &mut (_, _, Binary)| {
                earlier.precedence() >= next.map_or(0, Binary::precedence)
            };
            while let Some((left, start, operator)) = waiting.pop_if(binds_first) {
                span = start.to(span);
                last = self.add(JavaKind::Binary(operator), [left, last], span);
            }
            if let Some(operator) = next {
                waiting.push((last, span, operator));
            }
        }
        Ok(last)
    }

    fn operand(&mut self, parts: &[Parse], whole: Span) -> Result<NodeId> {
        let prefix_count = parts
            .iter()
            .take_while(|part| part.as_rule() == Rule::unary)
            .count();
        let (mut prefixes, rest) = parts.split_at(prefix_count);
        let start = span_of(&rest[0]).start;
        let mut node = match prefixes {
            // The least integer can be written only with its sign.
            [others @ .., minus] if minus.as_str() == "-" && rest[0].as_rule() == Rule::integer => {
                prefixes = others;
                let value = self.integer(&rest[0], -1)?;
                self.add(
                    JavaKind::Int(value),
                    [],
                    span_of(minus).to(span_of(&rest[0])),
                )
            }
            // A method called by its name alone is called on `this`.
            _ if rest
                .get(1)
                .is_some_and(|next| next.as_rule() == Rule::arguments) =>
            {
                self.add(THIS, [], Span { start, end: start })
            }
            _ => self.primary(&rest[0])?,
        };
        for suffix in &rest[1..] {
            let span = Span {
                start,
                end: span_of(suffix).end,
            };
            let (kind, more) = match (suffix.as_rule(), &self::parts(suffix)[..]) {
                (Rule::arguments, arguments) => (
                    JavaKind::Call(Name::new(rest[0].as_str())),
                    self.expressions(arguments)?,
                ),
                (Rule::selection, [name]) => {
                    (JavaKind::Field(Name::new(name.as_str()), 0), Vec::new())
                }
                (Rule::selection, [name, arguments]) => (
                    JavaKind::Call(Name::new(name.as_str())),
                    self.expressions(&self::parts(arguments))?,
                ),
                _ if rest[0].as_rule() == Rule::new_array => {
                    return Err(missing("arrays of arrays are", self.place(suffix)));
                }
                (_, index) => (JavaKind::Element, self.expressions(index)?),
            };
            node = self.add(kind, [vec![node], more].concat(), span);
        }
        for prefix in prefixes.iter().rev() {
            let kind = if prefix.as_str() == "!" {
                JavaKind::Not
            } else {
                JavaKind::Negate
            };
            node = self.add(
                kind,
                [node],
                Span {
                    start: span_of(prefix).start,
                    ..whole
                },
            );
        }
        Ok(node)
    }

    fn primary(&mut self, primary: &Parse) -> Result<NodeId> {
        let parts = parts(primary);
        let span = span_of(primary);
        let (kind, operands) = match (primary.as_rule(), &parts[..]) {
            (Rule::integer, _) => (JavaKind::Int(self.integer(primary, 1)?), Vec::new()),
            (Rule::literal, _) => match primary.as_str() {
                "this" => (THIS, Vec::new()),
                "null" => (JavaKind::Null, Vec::new()),
                truth => (JavaKind::Bool(truth == "true"), Vec::new()),
            },
            (Rule::identifier, _) => (
                JavaKind::Variable(Name::new(primary.as_str()), Storage::Local),
                Vec::new(),
            ),
            (Rule::new_array, [element, size]) => match Scalar::named(element.as_str()) {
                Some(scalar) => (
                    JavaKind::NewArray(scalar),
                    self.expressions(&self::parts(size))?,
                ),
                None => return Err(missing("arrays of objects are", self.place(primary))),
            },
            (Rule::new_object, [class, arguments]) if self::parts(arguments).is_empty() => {
                (JavaKind::New(self.class(class)?), Vec::new())
            }
            (Rule::new_object, _) => return Err(missing("constructors are", self.place(primary))),
            (_, inside) => return self.nested(&inside[0], Self::expression),
        };
        Ok(self.add(kind, operands, span))
    }

    fn integer(&self, literal: &Parse, sign: i64) -> Result<i32> {
        let text = literal.as_str().replace('_', "").to_lowercase();
        let (digits, radix) = match text.split_at_checked(2) {
            Some(("0x", digits)) => (digits, 16),
            Some(("0b", digits)) => (digits, 2),
            _ => (&text[..], if text.starts_with('0') { 8 } else { 10 }),
        };
        let value = u32::from_str_radix(digits, radix)
            .ok()
            .and_then(|bits| match radix {
                10 => i32::try_from(sign * i64::from(bits)).ok(),
                _ => Some((bits as i32).wrapping_mul(sign as i32)),
            });
        value.ok_or_else(|| {
            Diagnostic::program("this number is not an `int`")
                .at(self.place(literal))
                .note("an `int` lies between -2147483648 and 2147483647")
        })
    }
}
