//! The type of a module: an interface whose names have been expanded.

use std::collections::HashMap;
use std::rc::Rc;

use crate::languages::types::store::TypeId;
use crate::support::limit::deeper;
use crate::support::{Name, Span};
use crate::syntax::modules::Interface;

pub struct ModuleType {
    /// Where its interface or its body is written.
    pub span: Span,
    pub form: ModuleTypeForm,
}

pub enum ModuleTypeForm {
    Simple(Members),
    /// A module procedure that is known by its interface, in the scope of these parameters.
    Declared(Rc<Interface>, Parameters),
    /// A `module-proc`: its parameter's interface, that parameter as a module, and what its body gives.
    Inferred {
        takes: (Rc<Interface>, Parameters),
        parameter: (Name, Rc<ModuleType>),
        gives: Rc<ModuleType>,
    },
}

impl Drop for ModuleType {
    /// Module procedures may be nested deeply.
    fn drop(&mut self) {
        deeper(|| self.form = ModuleTypeForm::Simple(Members::default()));
    }
}

/// A value with its type, or a type name with what it stands for.
#[derive(Clone, Copy)]
pub struct Member {
    pub name: Name,
    pub is_type: bool,
    pub is_opaque: bool,
    pub ty: TypeId,
    pub span: Span,
}

#[derive(Default)]
pub struct Members {
    pub all: Vec<Member>,
    positions: HashMap<(Name, bool), usize>,
}

impl Members {
    pub fn add(&mut self, member: Member) {
        self.positions
            .insert((member.name, member.is_type), self.all.len());
        self.all.push(member);
    }

    pub fn position(&self, name: Name, is_type: bool) -> Option<usize> {
        self.positions.get(&(name, is_type)).copied()
    }

    pub fn names(&self, is_type: bool) -> impl Iterator<Item = &'static str> {
        self.all
            .iter()
            .filter(move |member| member.is_type == is_type)
            .map(|member| member.name.text())
    }
}

/// The parameters of the module procedures around a place, innermost last.
pub type Parameters = Vec<(Name, Rc<ModuleType>)>;

#[derive(Default)]
pub struct ModuleScope {
    pub modules: HashMap<Name, Rc<ModuleType>>,
    pub parameters: Parameters,
    /// The type names of the one interface or body that is being read.
    pub types: HashMap<Name, TypeId>,
}

impl ModuleScope {
    pub fn module(&self, name: Name) -> Option<Rc<ModuleType>> {
        match self.parameters.iter().rfind(|(own, _)| *own == name) {
            Some((_, parameter)) => Some(Rc::clone(parameter)),
            None => self.modules.get(&name).cloned(),
        }
    }
}
