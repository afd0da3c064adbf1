//! The class environment of chapter 9. It is settled before a program runs, and only grows.

use std::collections::{HashMap, HashSet};
use std::ops::Index;
use std::rc::Rc;

use super::ids::{AnnotationId, ExprId};
use crate::text::limit::{MEMORY_BYTES, room_for};
use crate::text::{Limit, Name, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ClassId(pub u32);

#[derive(Clone, Debug)]
pub struct Class {
    pub name: Name,
    pub parent: Option<ClassId>,
    /// How many ancestors it has.
    pub depth: u32,
    /// Those that it inherits, and then its own. One that is hidden is named as in `c1.x`.
    pub fields: Rc<[Name]>,
    /// How many of those it inherits.
    pub inherited: usize,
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
        self.types.iter().flat_map(|types| &types.implements).map(|interface| interface.0)
    }
}

#[derive(Clone, Debug)]
pub struct Classes {
    all: Vec<Class>,
    /// The newest of each name.
    named: HashMap<Name, ClassId>,
    methods: HashMap<(ClassId, Name), ExprId>,
    field_bytes: usize,
}

impl Default for Classes {
    fn default() -> Self {
        let name = Name::new("object");
        let object = Class {
            name,
            parent: None,
            depth: 0,
            fields: Rc::default(),
            inherited: 0,
            methods: Vec::new(),
            types: None,
        };
        let named = HashMap::from([(name, ClassId(0))]);
        Classes { all: vec![object], named, methods: HashMap::new(), field_bytes: 0 }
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
        std::iter::successors(Some(&self[class]), |class| class.parent.map(|parent| &self[parent]))
    }

    /// The nearest method of this name in `class` or an ancestor.
    pub fn find_method(&self, class: ClassId, name: Name) -> Option<ExprId> {
        self.ancestry(class).find_map(|class| self.method(class, name))
    }

    pub fn ancestry(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        std::iter::successors(Some(class), |&class| self[class].parent)
    }

    /// Whether `name` is `class`, one of its ancestors, or an interface that one of them implements.
    pub fn is_subtype(&self, class: ClassId, name: Name) -> bool {
        let wanted = self.lookup(name);
        self.ancestry(class)
            .any(|own| Some(own) == wanted || self[own].interfaces().any(|it| it == name))
    }

    /// `own` are the fields that it declares itself. An interface has no `parent`.
    pub fn declare(
        &mut self,
        name: Name,
        parent: Option<ClassId>,
        own: &[Name],
        methods: Vec<(Name, ExprId)>,
        types: Option<ClassTypes>,
    ) -> Result<(), Limit> {
        let base = parent.unwrap_or(ClassId(0));
        let (id, inherited) = (ClassId(self.all.len() as u32), self[base].fields.len());
        let fields = if own.is_empty() {
            Rc::clone(&self[base].fields)
        } else {
            self.append_field_names(base, own)?
        };
        for &(method, proc) in &methods {
            self.methods.entry((id, method)).or_insert(proc);
        }
        let depth = parent.map_or(0, |parent| self[parent].depth + 1);
        self.all.push(Class { name, parent, depth, fields, inherited, methods, types });
        self.named.insert(name, id);
        Ok(())
    }

    /// Forgets all but the first `count` declarations, since their program was refused.
    pub fn keep_first(&mut self, count: usize) {
        if self.declared().len() > count {
            self.all.truncate(count + 1);
            self.methods.retain(|&(class, _), _| class.0 as usize <= count);
            self.named =
                self.all.iter().zip(0..).map(|(class, id)| (class.name, ClassId(id))).collect();
        }
    }

    fn append_field_names(&mut self, parent: ClassId, own: &[Name]) -> Result<Rc<[Name]>, Limit> {
        let bytes = size_of_val(&self[parent].fields[..]) + size_of_val(own);
        self.field_bytes += bytes;
        room_for(2 * bytes)?;
        if self.field_bytes > MEMORY_BYTES / 4 {
            return Err(Limit::Memory);
        }
        let (mut fields, redeclared) =
            (self[parent].fields.to_vec(), own.iter().collect::<HashSet<_>>());
        for (position, field) in
            fields.iter_mut().enumerate().filter(|field| redeclared.contains(field.1))
        {
            let owner = self.lineage(parent).find(|class| class.inherited <= position);
            let owner = owner.map_or(self[parent].name, |class| class.name);
            *field = Name::new(&format!("{owner}.{field}"));
        }
        Ok([&fields, own].concat().into())
    }
}

impl Index<ClassId> for Classes {
    type Output = Class;

    fn index(&self, class: ClassId) -> &Class {
        &self.all[class.0 as usize]
    }
}
