//! Type environments, and what the checker and the inferrer both work with.

use std::collections::HashMap;

use super::store::{TypeId, TypeKind, Types, Why};
use crate::support::limit::deeper;
use crate::support::{Name, Result};
use crate::syntax::Language;
use crate::syntax::tree::{Annotation, AnnotationId, Code, ExprId};
use crate::syntax::unbound::{recursion_hint, unbound};

/// The bindings that one form declares, in front of an older frame.
pub struct TenvFrame {
    pub bindings: Vec<(Name, TypeId)>,
    pub parent: Option<usize>,
    /// Whether it extends the first frame, as all do but those of a method.
    pub sees_program: bool,
}

/// Every frame is kept, so that the working can be shown afterwards.
#[derive(Default)]
pub struct Tenv {
    pub frames: Vec<TenvFrame>,
    pub newest: Option<usize>,
    /// The types of each name in scope, newest last, which keeps a lookup from being a search.
    index: HashMap<Name, Vec<TypeId>>,
}

/// A scope that has been put aside.
#[derive(Default)]
pub struct TenvScope {
    newest: Option<usize>,
    index: HashMap<Name, Vec<TypeId>>,
}

impl Tenv {
    pub fn extend(&mut self, names: &[Name], types: &[TypeId]) {
        let bindings: Vec<_> = names.iter().copied().zip(types.iter().copied()).collect();
        for &(name, ty) in &bindings {
            self.index.entry(name).or_default().push(ty);
        }
        let parent = self.newest.replace(self.frames.len());
        let sees_program = parent.map_or(self.frames.is_empty(), |parent| {
            self.frames[parent].sees_program
        });
        self.frames.push(TenvFrame {
            bindings,
            parent,
            sees_program,
        });
    }

    /// Exchanges the scope for another. The default one is empty.
    pub fn swap(&mut self, other: &mut TenvScope) {
        std::mem::swap(&mut self.newest, &mut other.newest);
        std::mem::swap(&mut self.index, &mut other.index);
    }

    pub fn lookup(&self, name: Name) -> Option<TypeId> {
        self.index
            .get(&name)
            .and_then(|types| types.last().copied())
    }

    /// Leaves the scope of the newest frame.
    pub fn retract(&mut self) {
        let Some(frame) = self.newest.map(|newest| &self.frames[newest]) else {
            return;
        };
        for (name, _) in &frame.bindings {
            self.index.get_mut(name).and_then(Vec::pop);
        }
        self.newest = frame.parent;
    }
}

pub struct Typist<'a> {
    pub code: &'a Code,
    pub language: Language,
    pub types: Types,
    pub tenv: Tenv,
    /// What each name of a type stood for when it was last looked up.
    pub expansions: HashMap<AnnotationId, TypeId>,
}

impl<'a> Typist<'a> {
    pub fn new(code: &'a Code, language: Language) -> Typist<'a> {
        Typist {
            code,
            language,
            types: Types::default(),
            tenv: Tenv::default(),
            expansions: HashMap::new(),
        }
    }

    pub fn apply_tenv(&self, var: ExprId) -> Result<TypeId> {
        let name = self.code[var].name();
        let index = &self.tenv.index;
        self.tenv.lookup(name).ok_or_else(|| {
            let in_scope = index.iter().filter(|(_, types)| !types.is_empty());
            let mut known: Vec<_> = in_scope.map(|(name, _)| name.text()).collect();
            known.sort_unstable();
            unbound(name, self.language, known)
                .at(self.code.place(var))
                .hint(recursion_hint(self.code, var, self.language))
                .note(match self.tenv.lookup(Name::SELF) {
                    Some(_) => {
                        "a method sees only its parameters, `self` and the fields of its class"
                    }
                    None => "found while checking types, before running",
                })
        })
    }

    /// The type that `exp` has written in it. Each `?` is a new variable.
    pub fn written(&mut self, annotation: AnnotationId, exp: ExprId) -> TypeId {
        let (written, span) = &self.code[annotation];
        if let Some(&ty) = self.expansions.get(&annotation) {
            return self.types.restated(ty, (exp, Why::Declared(*span)));
        }
        let (shape, parts) = match written {
            Annotation::Int => (TypeKind::Int, Vec::new()),
            Annotation::Bool => (TypeKind::Bool, Vec::new()),
            Annotation::Void => (TypeKind::Void, Vec::new()),
            Annotation::Class(name) => (TypeKind::Class(*name), Vec::new()),
            Annotation::Unknown | Annotation::Named(_) | Annotation::Qualified(..) => {
                (TypeKind::Variable, Vec::new())
            }
            Annotation::List(item) => (TypeKind::List, vec![*item]),
            Annotation::Proc(parameters, result) => {
                (TypeKind::Proc, [parameters, &[*result][..]].concat())
            }
        };
        let parts: Vec<_> = parts
            .into_iter()
            .map(|part| deeper(|| self.written(part, exp)))
            .collect();
        self.types.add(shape, &parts, (exp, Why::Declared(*span)))
    }
}
