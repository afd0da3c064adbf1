//! The expression tree of the book's languages and of Scheme.
//!
//! Nodes live in one arena, [`Code`], and refer to each other by index. So a tree of any depth
//! is dropped without recursion, and a machine's state is plain data that can be copied.

use std::collections::{HashMap, HashSet};
use std::ops::{Index, IndexMut};
use std::rc::Rc;

use super::Operator;
use super::classes::{Class, ClassId, Classes};
pub use super::ids::{AnnotationId, BinderId, ExprId};
use super::modules::ModuleTypes;
use super::scheme::datum::{Datum, DatumId, Spelling};
use super::special::Special;
use super::translating::Translating;
use crate::support::choice::choice;
use crate::support::number::Number;
use crate::support::{Diagnostic, Name, Place, Result, Source, Span};

pub type Exprs = Box<[ExprId]>;

/// One form. Most stand for several of the book's variants: `Operator` is `diff-exp`, `zero?-exp`
/// and all that are like them. `Case`, `Cases` and `Define` are only Scheme's.
#[derive(Clone, Debug)]
#[repr(u8)]
pub enum Expr {
    Const(Constant),
    Var(Name),
    NamelessVar(u32),
    Operator {
        operator: Operator,
        operands: Exprs,
    },
    If {
        style: IfStyle,
        test: ExprId,
        then: ExprId,
        otherwise: ExprId,
    },
    Let {
        style: LetStyle,
        vars: BinderId,
        body: ExprId,
        inits: Exprs,
    },
    Proc {
        vars: BinderId,
        body: ExprId,
    },
    /// The operator, then the operands. A named `let` is a call of a `letrec`.
    Call {
        named_let: bool,
        parts: Exprs,
    },
    Letrec {
        vars: BinderId,
        body: ExprId,
        inits: Exprs,
    },
    Sequence {
        kind: Sequence,
        parts: Exprs,
    },
    /// `target` is a variable.
    Assign {
        target: ExprId,
        value: ExprId,
    },
    Cond(Box<[Clause]>),
    Case {
        key: ExprId,
        clauses: Box<[CaseClause]>,
    },
    /// `cases`, on a value of the datatype `family`.
    Cases {
        key: ExprId,
        family: Name,
        clauses: Box<[CasesClause]>,
    },
    /// A form that `special.rs` describes. Its last part is in the scope of `vars`.
    Special {
        form: Special,
        /// The class or the method that it names, if any.
        label: Name,
        vars: Option<BinderId>,
        parts: Exprs,
    },
    /// A top-level definition of Scheme.
    Define {
        name: Name,
        value: ExprId,
    },
    /// The body of `:let` and `:letrec`: its environment becomes the prompt's.
    Prompt,
}

impl Expr {
    /// The name of a variable, if it has one.
    pub fn name(&self) -> Name {
        if let Expr::Var(name) = self {
            *name
        } else {
            Name::ANONYMOUS
        }
    }

    pub fn is_variable(&self) -> bool {
        matches!(self, Expr::Var(_) | Expr::NamelessVar(_))
    }
}

#[derive(Clone, Debug)]
#[repr(u8)]
pub enum Constant {
    Int(i32),
    Number(Number),
    Bool(bool),
    EmptyList,
    Void,
    Symbol(Name),
    Quoted(DatumId),
}

impl From<Number> for Constant {
    fn from(number: Number) -> Constant {
        number
            .to_i32()
            .map_or(Constant::Number(number), Constant::Int)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IfStyle {
    If,
    When,
    Unless,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LetStyle {
    Parallel,
    /// The first binding of a `let*`. Each later one is a `StarRest`, nested in its body.
    Star,
    StarRest,
    /// One init, whose elements are bound.
    Unpack,
    /// `letproc`, whose inits are procedures.
    Procedure,
    /// `letref`, which binds a variable's own cell.
    Reference,
    /// `module m interface ... body ...`, whose body is the rest of the program.
    Module,
    /// `x = e` in a module's body, whose body is the definitions after it.
    Definition,
}

choice! {
    pub enum Sequence { Begin = "begin", And = "and", Or = "or" }
}

#[derive(Clone, Copy, Debug)]
pub struct Clause {
    /// `None` for `else`.
    pub test: Option<ExprId>,
    pub then: Consequent,
}

#[derive(Clone, Copy, Debug)]
pub enum Consequent {
    Body(ExprId),
    /// `(test => receiver)`
    Receiver(ExprId),
    /// `(test)`
    TestValue,
}

impl Consequent {
    pub fn expr(self) -> Option<ExprId> {
        match self {
            Consequent::Body(exp) | Consequent::Receiver(exp) => Some(exp),
            Consequent::TestValue => None,
        }
    }
}

#[derive(Clone, Debug)]
pub struct CaseClause {
    /// The quoted list of data, or `None` for `else`.
    pub data: Option<ExprId>,
    pub body: ExprId,
}

#[derive(Clone, Copy, Debug)]
pub struct CasesClause {
    /// `None` for `else`.
    pub tag: Option<Name>,
    /// A procedure expression, of the variant's fields.
    pub receiver: ExprId,
}

/// Who wrote a Scheme expression. A trace shows only what the user did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Author {
    #[default]
    User,
    /// The user wrote a derived form, which this stands for as a whole.
    Derived,
    /// It is a part of what a derived form stands for.
    Expansion,
    Library,
}

/// The variables that one form declares together, which become one frame.
#[derive(Clone, Debug, Default)]
pub struct Binder {
    pub names: Vec<Name>,
    pub spans: Vec<Span>,
    /// The positions of those that some Scheme `set!` assigns, and that so need a cell.
    pub assigned: Vec<usize>,
    /// The last one collects the remaining arguments.
    pub rest: bool,
    /// The form is written, and its variables found, without names.
    pub nameless: bool,
    /// The types that are written, each with its variable's position.
    pub types: Vec<(usize, AnnotationId)>,
    /// For the parameters of a `letrec` procedure, the type that is written for its result.
    pub result: Option<AnnotationId>,
}

impl Binder {
    pub const EMPTY: Binder = Binder {
        names: Vec::new(),
        spans: Vec::new(),
        assigned: Vec::new(),
        rest: false,
        nameless: false,
        types: Vec::new(),
        result: None,
    };

    pub fn type_at(&self, position: usize) -> Option<AnnotationId> {
        let index = self
            .types
            .binary_search_by_key(&position, |&(own, _)| own)
            .ok()?;
        let (_, annotation) = self.types[index];
        Some(annotation)
    }
}

/// A type as a program writes it.
#[derive(Clone, Debug)]
pub enum Annotation {
    Int,
    Bool,
    /// `?`
    Unknown,
    List(AnnotationId),
    Proc(Box<[AnnotationId]>, AnnotationId),
    Void,
    /// A class or an interface.
    Class(Name),
    /// A type that a module defines.
    Named(Name),
    /// `from m take t`
    Qualified(Name, Name),
}

#[derive(Clone, Debug)]
struct Node {
    expr: Expr,
    span: Span,
    author: Author,
}

/// Everything parsed so far in one session. It only grows, so closures can point into it.
#[derive(Clone, Debug, Default)]
pub struct Code {
    nodes: Vec<Node>,
    binders: Vec<Binder>,
    /// Each source with the first expression parsed from it.
    sources: Vec<(ExprId, Rc<Source>)>,
    pub data: Vec<(Datum, Span)>,
    pub classes: Classes,
    pub modules: ModuleTypes,
    pub annotations: Vec<(Annotation, Span)>,
    /// How each Scheme expression was written.
    written: Vec<Option<Spelling>>,
    /// The names that any `set!` mentions. Under dynamic scope it may reach any binding of one.
    pub assigned_names: HashSet<Name>,
    /// What each procedure expression of Scheme is defined as.
    pub procedure_names: HashMap<ExprId, Name>,
    /// Present while a translation is being shown.
    pub translating: Option<Translating>,
}

impl Code {
    /// Says where the expressions added from now on come from.
    pub fn open(&mut self, source: &Rc<Source>) {
        self.sources
            .push((ExprId(self.nodes.len() as u32), Rc::clone(source)));
    }

    pub fn sources(&self) -> impl Iterator<Item = &Rc<Source>> {
        self.sources.iter().map(|(_, source)| source)
    }

    pub fn add(&mut self, expr: Expr, span: Span) -> ExprId {
        self.nodes.push(Node {
            expr,
            span,
            author: Author::User,
        });
        ExprId(self.nodes.len() as u32 - 1)
    }

    /// Adds a binder, unless it declares a name twice.
    pub fn declare(&mut self, variables: Vec<(Name, Span)>) -> Result<BinderId> {
        let mut seen = HashSet::new();
        for &(name, span) in &variables {
            if name != Name::ANONYMOUS && !seen.insert(name) {
                let source = self
                    .sources
                    .last()
                    .map(|(_, source)| Place::new(source, span));
                let message = format!("duplicate name: `{name}` is declared twice in one list");
                return Err(Diagnostic::program(message).at(source));
            }
        }
        let (names, spans) = variables.into_iter().unzip();
        self.binders.push(Binder {
            names,
            spans,
            ..Binder::default()
        });
        Ok(BinderId(self.binders.len() as u32 - 1))
    }

    pub fn span(&self, exp: ExprId) -> Span {
        self.nodes[exp.0 as usize].span
    }

    #[inline(always)]
    pub fn author(&self, exp: ExprId) -> Author {
        self.nodes[exp.0 as usize].author
    }

    /// Whether the expression comes from the library or a macro, and so is hidden from traces.
    #[inline(always)]
    pub fn is_hidden(&self, exp: ExprId) -> bool {
        matches!(self.author(exp), Author::Expansion | Author::Library)
    }

    pub fn set_author(&mut self, exp: ExprId, author: Author) {
        self.nodes[exp.0 as usize].author = author;
    }

    pub fn place(&self, exp: ExprId) -> Place {
        let after = self.sources.partition_point(|(first, _)| *first <= exp);
        let (_, source) = &self.sources[after - 1];
        Place::new(source, self.span(exp))
    }

    /// The place of a method, without its body.
    pub fn heading(&self, method: ExprId) -> Place {
        let whole = self.place(method);
        let end = self
            .procedure(method)
            .map_or(whole.span.end, |(_, body)| self.span(body).start);
        let length = whole.text()[..(end - whole.span.start) as usize]
            .trim_end()
            .len();
        Place {
            span: Span {
                end: whole.span.start + length as u32,
                ..whole.span
            },
            ..whole
        }
    }

    /// The classes and interfaces with types that are declared by the program whose body is `root`.
    pub fn typed_classes(&self, root: ExprId) -> impl Iterator<Item = ClassId> {
        let later_sources = self.sources.partition_point(|(first, _)| *first <= root);
        let (first, _) = self.sources[later_sources - 1];
        let is_own = move |class: &Class| {
            class
                .types
                .as_ref()
                .is_some_and(|types| (first..root).contains(&types.declaration))
        };
        let numbered = self.classes.declared().iter().zip(1..);
        numbered
            .filter(move |(class, _)| is_own(class))
            .map(|(_, number)| ClassId(number))
    }

    /// The number of expressions.
    pub fn size(&self) -> u32 {
        self.nodes.len() as u32
    }

    pub fn written(&self, exp: ExprId) -> Option<Spelling> {
        self.written.get(exp.0 as usize).copied().flatten()
    }

    pub fn set_written(&mut self, exp: ExprId, written: Spelling) {
        self.written.resize(self.nodes.len(), None);
        self.written[exp.0 as usize] = Some(written);
    }

    pub fn add_datum(&mut self, datum: Datum, span: Span) -> DatumId {
        self.data.push((datum, span));
        DatumId(self.data.len() as u32 - 1)
    }

    /// The items of `datum`, if it is a proper list.
    pub fn items(&self, datum: DatumId) -> Option<Rc<[DatumId]>> {
        match &self[datum] {
            Datum::List {
                items, tail: None, ..
            } => Some(Rc::clone(items)),
            _ => None,
        }
    }

    /// The parameters and body of `exp`, if it is a procedure expression.
    #[inline(always)]
    pub fn procedure(&self, exp: ExprId) -> Option<(&Binder, ExprId)> {
        match self[exp] {
            Expr::Proc { vars, body } => Some((&self[vars], body)),
            _ => None,
        }
    }
}

impl Index<ExprId> for Code {
    type Output = Expr;

    #[inline(always)]
    fn index(&self, exp: ExprId) -> &Expr {
        &self.nodes[exp.0 as usize].expr
    }
}

impl IndexMut<ExprId> for Code {
    fn index_mut(&mut self, exp: ExprId) -> &mut Expr {
        &mut self.nodes[exp.0 as usize].expr
    }
}

impl Index<BinderId> for Code {
    type Output = Binder;

    #[inline(always)]
    fn index(&self, binder: BinderId) -> &Binder {
        &self.binders[binder.0 as usize]
    }
}

impl IndexMut<BinderId> for Code {
    fn index_mut(&mut self, binder: BinderId) -> &mut Binder {
        &mut self.binders[binder.0 as usize]
    }
}

impl Index<AnnotationId> for Code {
    type Output = (Annotation, Span);

    fn index(&self, annotation: AnnotationId) -> &Self::Output {
        &self.annotations[annotation.0 as usize]
    }
}

impl Index<DatumId> for Code {
    type Output = Datum;

    fn index(&self, datum: DatumId) -> &Datum {
        &self.data[datum.0 as usize].0
    }
}
