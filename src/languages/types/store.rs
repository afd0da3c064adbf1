//! Types, and the substitution. Types refer to each other by index, so one that is written twice
//! is stored once, and each remembers the place in the program that called for it.

use smallvec::SmallVec;

use crate::support::limit::TYPE_WORK;
use crate::support::{Limit, Name, Span};
use crate::syntax::Operator;
use crate::syntax::tree::ExprId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TypeId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TypeKind {
    Int,
    Bool,
    /// Its one part is the type of its items.
    List,
    /// Its parts are the types of its parameters, and then of its result.
    Proc,
    Variable,
    Void,
    /// A class or an interface.
    Class(Name),
    /// `from m take t`, which equals only itself. Each module has a name that no other has.
    Opaque(Name, Name),
}

/// The reason why an expression has a type, for error messages.
#[derive(Clone, Copy, Debug)]
pub enum Why {
    /// It is written as a number, a list or a procedure.
    Is,
    Gives(Operator),
    Needs(Operator),
    Tested,
    Called,
    Unpacked,
    /// The program says so, here.
    Declared(Span),
    /// It is a variable, and that is the type of its value at the prompt.
    Holds,
}

pub type Origin = (ExprId, Why);

struct TypeNode {
    shape: TypeKind,
    parts: SmallVec<[TypeId; 4]>,
    origin: Origin,
    /// What the substitution binds this variable to.
    bound: Option<TypeId>,
    /// The number of the last occurs check that visited this type.
    visit: u32,
    /// Whether a type that an occurs check has visited holds this one.
    is_held: bool,
}

#[derive(Default)]
pub struct Types {
    nodes: Vec<TypeNode>,
    visits: u32,
    work: u64,
}

impl Types {
    pub fn add(&mut self, shape: TypeKind, parts: &[TypeId], origin: Origin) -> TypeId {
        self.nodes.push(TypeNode {
            shape,
            parts: parts.into(),
            origin,
            bound: None,
            visit: 0,
            is_held: false,
        });
        TypeId(self.nodes.len() as u32 - 1)
    }

    /// The same type as `ty`, for another reason.
    pub fn restated(&mut self, ty: TypeId, origin: Origin) -> TypeId {
        match self.shape(ty) {
            TypeKind::Variable => ty,
            shape => self.add(shape, &self.node(ty).parts.clone(), origin),
        }
    }

    pub fn fresh_tvar(&mut self, exp: ExprId) -> TypeId {
        self.add(TypeKind::Variable, &[], (exp, Why::Is))
    }

    pub fn proc_type(&mut self, parameters: &[TypeId], result: TypeId, origin: Origin) -> TypeId {
        self.add(TypeKind::Proc, &[parameters, &[result]].concat(), origin)
    }

    fn node(&self, ty: TypeId) -> &TypeNode {
        &self.nodes[ty.0 as usize]
    }

    pub fn shape(&self, ty: TypeId) -> TypeKind {
        self.node(ty).shape
    }

    pub fn parts(&self, ty: TypeId) -> &[TypeId] {
        &self.node(ty).parts
    }

    pub fn origin(&self, ty: TypeId) -> Origin {
        self.node(ty).origin
    }

    /// `apply-subst-to-type`, as far as it takes to see the type's shape.
    pub fn resolved(&self, mut ty: TypeId) -> TypeId {
        while let Some(bound) = self.node(ty).bound {
            ty = bound;
        }
        ty
    }

    /// The same, shortening the chain of variables for next time.
    pub fn resolve(&mut self, mut ty: TypeId) -> TypeId {
        let end = self.resolved(ty);
        while ty != end {
            ty = self.nodes[ty.0 as usize].bound.replace(end).unwrap_or(end);
        }
        end
    }

    /// `extend-subst`. The other bindings need no rewriting, since they are followed when used.
    pub fn extend_subst(&mut self, tvar: TypeId, ty: TypeId) {
        self.nodes[tvar.0 as usize].bound = Some(ty);
        self.nodes[ty.0 as usize].is_held |= self.node(tvar).is_held;
    }

    /// The opposite of `no-occurrence?`. A part that is shared is visited once. The parts that earlier
    /// checks have visited are skipped too, unless `tvar` was found in one of them.
    pub fn occurs(&mut self, tvar: TypeId, ty: TypeId) -> Result<bool, Limit> {
        self.visits += 1;
        let first_skipped = if self.node(tvar).is_held {
            self.visits
        } else {
            1
        };
        let mut pending = vec![ty];
        while let Some(part) = pending.pop() {
            self.spend(1)?;
            let next = self.resolve(part);
            let node = &mut self.nodes[next.0 as usize];
            node.is_held |= part != ty;
            if next == tvar {
                return Ok(true);
            } else if std::mem::replace(&mut node.visit, self.visits) < first_skipped {
                pending.extend_from_slice(&node.parts);
            }
        }
        Ok(false)
    }

    pub fn spend(&mut self, visits: u64) -> Result<(), Limit> {
        self.work += visits;
        if self.work > TYPE_WORK {
            Err(Limit::TypeWork)
        } else {
            Ok(())
        }
    }
}
