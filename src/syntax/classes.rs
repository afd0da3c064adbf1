//! The class environment of chapter 9. It is settled before a program runs, and only grows.

use std::cell::OnceCell;
use std::collections::{HashMap, HashSet};
use std::ops::Index;
use std::rc::Rc;

use super::ids::{AnnotationId, ExprId};
use crate::support::{Name, Span};

/// A longer list of field names is not kept, or a chain of classes would take quadratic memory.
const KEPT_FIELDS: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ClassId(pub u32);

#[derive(Clone, Debug)]
pub struct Class {
    pub name: Name,
    pub parent: Option<ClassId>,
    /// How many ancestors it has.
    pub depth: u32,
    pub own_fields: Vec<Name>,
    /// How many fields it has, with those that it inherits.
    pub field_count: usize,
    /// All their names, once they have been asked for.
    field_names: OnceCell<Rc<[Name]>>,
    /// Each is a procedure expression.
    pub methods: Vec<(Name, ExprId)>,
    /// Only the classes and interfaces of `typed-oo` have these.
    pub types: Option<ClassTypes>,
}

/// What a declaration of section 9.5 says beyond its methods, which have their own types.
#[derive(Clone, Debug)]
pub struct ClassTypes {
    /// A node that is never run. Its place is that of the declared name.
    pub declaration: ExprId,
    /// An interface has no parent, and the bodies of its methods are never run.
    pub is_interface: bool,
    pub implements: Vec<(Name, Span)>,
    /// For each field that it declares itself, its type and the place of its name.
    pub fields: Vec<(Option<AnnotationId>, Span)>,
}

impl Class {
    pub fn is_interface(&self) -> bool {
        self.types.as_ref().is_some_and(|types| types.is_interface)
    }

    /// The interfaces that its own declaration names.
    pub fn interfaces(&self) -> impl Iterator<Item = Name> {
        self.types
            .iter()
            .flat_map(|types| &types.implements)
            .map(|interface| interface.0)
    }
}

#[derive(Clone, Debug)]
pub struct Classes {
    all: Vec<Class>,
    /// The newest of each name.
    named: HashMap<Name, ClassId>,
    methods: HashMap<(ClassId, Name), ExprId>,
    /// The oldest class that declares each method. No search needs to go above it.
    oldest: HashMap<Name, ClassId>,
}

impl Default for Classes {
    fn default() -> Self {
        let mut classes = Classes {
            all: Vec::new(),
            named: HashMap::new(),
            methods: HashMap::new(),
            oldest: HashMap::new(),
        };
        classes.declare(Name::new("object"), None, Vec::new(), Vec::new(), None);
        classes
    }
}

impl Classes {
    pub fn lookup(&self, name: Name) -> Option<ClassId> {
        self.named.get(&name).copied()
    }

    /// All but `object`.
    pub fn declared(&self) -> &[Class] {
        &self.all[1..]
    }

    /// The method that `class` itself declares.
    pub fn method(&self, class: ClassId, name: Name) -> Option<ExprId> {
        self.methods.get(&(class, name)).copied()
    }

    /// `class`, and then each that it extends.
    pub fn lineage(&self, class: ClassId) -> impl Iterator<Item = &Class> {
        std::iter::successors(Some(&self[class]), |class| {
            class.parent.map(|parent| &self[parent])
        })
    }

    /// The nearest method of this name in `class` or an ancestor.
    pub fn find_method(&self, class: ClassId, name: Name) -> Option<ExprId> {
        let oldest = self.oldest.get(&name)?;
        self.ancestry(class)
            .take_while(|class| class.0 >= oldest.0)
            .find_map(|class| self.method(class, name))
    }

    pub fn ancestry(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        std::iter::successors(Some(class), |&class| self[class].parent)
    }

    /// Whether `name` is `class`, one of its ancestors, or an interface that one of them implements.
    pub fn is_subtype(&self, class: ClassId, name: Name) -> bool {
        let wanted = self.lookup(name);
        self.ancestry(class).any(|own| {
            Some(own) == wanted || self[own].interfaces().any(|interface| interface == name)
        })
    }

    /// An interface has no `parent`.
    pub fn declare(
        &mut self,
        name: Name,
        parent: Option<ClassId>,
        own_fields: Vec<Name>,
        methods: Vec<(Name, ExprId)>,
        types: Option<ClassTypes>,
    ) {
        let id = ClassId(self.all.len() as u32);
        for &(method, proc) in &methods {
            self.methods.entry((id, method)).or_insert(proc);
            self.oldest.entry(method).or_insert(id);
        }
        let depth = parent.map_or(0, |parent| self[parent].depth + 1);
        let field_count = parent.map_or(0, |parent| self[parent].field_count) + own_fields.len();
        let field_names = OnceCell::new();
        self.all.push(Class {
            name,
            parent,
            depth,
            own_fields,
            field_count,
            field_names,
            methods,
            types,
        });
        self.named.insert(name, id);
    }

    /// Forgets all but the first `count` declarations, since their program was refused.
    pub fn keep_first(&mut self, count: usize) {
        if self.declared().len() > count {
            self.all.truncate(count + 1);
            self.methods
                .retain(|&(class, _), _| class.0 as usize <= count);
            self.oldest.retain(|_, class| class.0 as usize <= count);
            self.named = self
                .all
                .iter()
                .zip(0..)
                .map(|(class, id)| (class.name, ClassId(id)))
                .collect();
        }
    }

    /// The fields that `class` inherits, and then its own. One that is hidden is named as in `c1.x`.
    pub fn field_names(&self, class: ClassId) -> Rc<[Name]> {
        if let Some(names) = self[class].field_names.get() {
            return Rc::clone(names);
        }
        let mut names = Vec::new();
        let mut newer = HashSet::new();
        for owner in self.lineage(class) {
            for &field in owner.own_fields.iter().rev() {
                names.push(if newer.contains(&field) {
                    Name::new(&format!("{}.{field}", owner.name))
                } else {
                    field
                });
            }
            newer.extend(owner.own_fields.iter().copied());
        }
        let names = names.into_iter().rev().collect();
        match self[class].field_count {
            ..=KEPT_FIELDS => Rc::clone(self[class].field_names.get_or_init(|| names)),
            _ => names,
        }
    }
}

impl Index<ClassId> for Classes {
    type Output = Class;

    fn index(&self, class: ClassId) -> &Class {
        &self.all[class.0 as usize]
    }
}
