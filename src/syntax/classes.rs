//! The class environment of chapter 9. It is settled before a program runs, and only grows.

use std::collections::{HashMap, HashSet};
use std::ops::Index;
use std::rc::Rc;

use super::ids::ExprId;
use crate::text::limit::{MEMORY_BYTES, room_for};
use crate::text::{Limit, Name};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ClassId(pub u32);

#[derive(Clone, Debug)]
pub struct Class {
    pub name: Name,
    pub parent: Option<ClassId>,
    /// Those that it inherits, and then its own. One that is hidden is named as in `c1.x`.
    pub fields: Rc<[Name]>,
    /// How many of those it inherits.
    pub inherited: usize,
    /// Each is a procedure expression.
    pub methods: Vec<(Name, ExprId)>,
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
        let object =
            Class { name, parent: None, fields: Rc::default(), inherited: 0, methods: Vec::new() };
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

    pub fn declare(
        &mut self,
        name: Name,
        parent: ClassId,
        own: &[Name],
        methods: Vec<(Name, ExprId)>,
    ) -> Result<(), Limit> {
        let (id, inherited) = (ClassId(self.all.len() as u32), self[parent].fields.len());
        let fields = if own.is_empty() {
            Rc::clone(&self[parent].fields)
        } else {
            self.append_field_names(parent, own)?
        };
        for &(method, proc) in &methods {
            self.methods.entry((id, method)).or_insert(proc);
        }
        self.all.push(Class { name, parent: Some(parent), fields, inherited, methods });
        self.named.insert(name, id);
        Ok(())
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
