//! What chapter 8's modules say about types. None of it matters to a run, so it stands beside the tree.
//!
//! In the tree, a module definition is a `let` of the module's name, and so is each definition in its
//! body. The last of those ends in `[]`, which gathers their values. A `module-proc` is a `proc`.

use std::collections::HashMap;
use std::rc::Rc;

use super::ids::{AnnotationId, ExprId};
use crate::support::limit::deeper;
use crate::support::{Name, Span};

#[derive(Clone, Debug, Default)]
pub struct ModuleTypes {
    /// The interface of each module definition, and of the parameter of each `module-proc`.
    pub interfaces: HashMap<ExprId, Rc<Interface>>,
    /// The `type t = ...` definitions that stand just before a definition, or before the `]`.
    pub type_definitions: HashMap<ExprId, Vec<Decl>>,
}

#[derive(Debug)]
pub struct Interface {
    pub span: Span,
    pub form: InterfaceForm,
}

#[derive(Debug)]
pub enum InterfaceForm {
    Simple(Vec<Decl>),
    /// `((parameter : takes) => gives)`
    Proc {
        parameter: Name,
        takes: Rc<Interface>,
        gives: Rc<Interface>,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct Decl {
    pub name: Name,
    pub span: Span,
    pub form: DeclForm,
}

#[derive(Clone, Copy, Debug)]
pub enum DeclForm {
    Value(AnnotationId),
    Opaque,
    Transparent(AnnotationId),
}

impl Decl {
    pub fn is_type(&self) -> bool {
        !matches!(self.form, DeclForm::Value(_))
    }
}

impl Drop for Interface {
    /// Interfaces may be nested deeply.
    fn drop(&mut self) {
        deeper(|| self.form = InterfaceForm::Simple(Vec::new()));
    }
}
