//! The class environment of chapter 9. It is settled before a program runs, and only grows.

use std::collections::{HashMap, HashSet};
use std::ops::Index;
use std::rc::Rc;

use crate::text::limit::{MEMORY_BYTES, room_for};
use crate::text::{Limit, Name};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ClassId(pub u32);

/// `Method` is a procedure expression.
#[derive(Clone, Debug)]
pub struct Class<Method> {
    pub name: Name,
    pub parent: Option<ClassId>,
    /// Those that it inherits, and then its own. One that is hidden is named as in `c1.x`.
    pub fields: Rc<[Name]>,
    /// How many of those it inherits.
    pub inherited: usize,
    pub methods: Vec<(Name, Method)>,
}

#[derive(Clone, Debug)]
pub struct Classes<Method> {
    all: Vec<Class<Method>>,
    /// The newest of each name.
    named: HashMap<Name, ClassId>,
    methods: HashMap<(ClassId, Name), Method>,
    field_bytes: usize,
}

impl<Method> Default for Classes<Method> {
    fn default() -> Self {
        let name = Name::new("object");
        let object =
            Class { name, parent: None, fields: Rc::default(), inherited: 0, methods: Vec::new() };
        let named = HashMap::from([(name, ClassId(0))]);
        Classes { all: vec![object], named, methods: HashMap::new(), field_bytes: 0 }
    }
}

impl<Method: Copy> Classes<Method> {
    pub fn lookup(&self, name: Name) -> Option<ClassId> {
        self.named.get(&name).copied()
    }

    /// All but `object`.
    pub fn declared(&self) -> &[Class<Method>] {
        &self.all[1..]
    }

    /// The method that `class` itself declares.
    pub fn method(&self, class: ClassId, name: Name) -> Option<Method> {
        self.methods.get(&(class, name)).copied()
    }

    /// `class`, and then each that it extends.
    pub fn lineage(&self, class: ClassId) -> impl Iterator<Item = &Class<Method>> {
        std::iter::successors(Some(&self[class]), |class| class.parent.map(|parent| &self[parent]))
    }

    pub fn declare(
        &mut self,
        name: Name,
        parent: ClassId,
        own: &[Name],
        methods: Vec<(Name, Method)>,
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

impl<Method> Index<ClassId> for Classes<Method> {
    type Output = Class<Method>;

    fn index(&self, class: ClassId) -> &Class<Method> {
        &self.all[class.0 as usize]
    }
}
