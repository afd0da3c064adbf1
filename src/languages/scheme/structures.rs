//! `struct`, `define-struct`, `define-record` and `struct-copy`.

use std::rc::Rc;

use super::expander::Expander;
use super::namespace::{Meaning, Structure};
use super::unit::UnitContents;
use crate::support::{Name, NameKind, Result};
use crate::syntax::scheme::datum::{Datum, DatumId};
use crate::syntax::scheme::keyword::Keyword;

/// A structure's own name is its constructor's, so what is known of it is bound to a name that no
/// program can spell. A prefix goes on both alike.
pub fn description_name(name: Name) -> Name {
    Name::new(&format!("{name} structure"))
}

impl Expander<'_> {
    pub fn structure(&self, name: Name) -> Option<Rc<Structure>> {
        match self.meaning(description_name(name)) {
            Meaning::Structure(structure) => Some(structure),
            _ => self.namespace.structures.get(&name.plain()).cloned(),
        }
    }

    /// A structure called `name` that has only what it inherits from `parent`.
    fn extension(&self, name: Name, parent: Option<DatumId>) -> Result<Structure> {
        let tag = name.fresh(NameKind::Fresh);
        let fields = Vec::new();
        let names = Vec::new();
        let own = Structure {
            tag,
            ancestors: Vec::new(),
            inherited: 0,
            fields,
            is_opaque: true,
            has_guard: false,
            names,
        };
        let Some(parent) = parent else { return Ok(own) };
        let parent_name = self.name(parent)?;
        let is_exception = |tag: Name| tag.text() == "exn" || tag.text().starts_with("exn:fail");
        // The tag of an exception spells out all the kinds that it is of.
        let kind_of = |parent: Name| Name::new(&format!("{parent}:{name}")).fresh(NameKind::Fresh);
        match self.structure(parent_name) {
            Some(structure) if structure.has_guard => Err(self
                .error(
                    parent,
                    "extending a structure that has a guard is not part of this Scheme",
                )
                .unsupported()),
            Some(parent) => Ok(Structure {
                tag: if parent.ancestors.first() == Some(&Name::new("exn")) {
                    kind_of(parent.tag)
                } else {
                    tag
                },
                ancestors: [&parent.ancestors[..], &[parent.tag]].concat(),
                inherited: parent.inherited + parent.fields.len(),
                ..own
            }),
            None if is_exception(parent_name) => Ok(Structure {
                tag: kind_of(parent_name),
                ancestors: vec![Name::new("exn")],
                inherited: 2,
                ..own
            }),
            None => Err(self.error(parent, format!("`{parent_name}` is not a structure"))),
        }
    }

    /// The definitions that `form` stands for.
    pub fn define_struct(
        &mut self,
        keyword: Keyword,
        form: DatumId,
        found: &mut UnitContents,
    ) -> Result<DatumId> {
        let items = self.code.items(form).unwrap_or_default();
        let (head, parent, fields, options) = match items[..] {
            [_, head, fields, ref options @ ..]
                if let Some(&[name, parent]) = self.code.items(head).as_deref() =>
            {
                (name, Some(parent), fields, options)
            }
            [_, name, parent, fields, ref options @ ..] if self.symbol(parent).is_some() => {
                (name, Some(parent), fields, options)
            }
            [_, name, fields, ref options @ ..] => (name, None, fields, options),
            _ => return Err(self.malformed(keyword, form)),
        };
        let (Some(name), Some(fields)) = (self.symbol(head), self.code.items(fields)) else {
            return Err(self.malformed(keyword, form));
        };
        let mut structure = Structure {
            is_opaque: keyword != Keyword::DefineRecord,
            ..self.extension(name, parent)?
        };
        let mut make = if keyword == Keyword::Struct {
            head
        } else {
            self.made_name(&format!("make-{name}"), form)
        };
        let mut options = options.iter().copied();
        let mut guard = None;
        while let Some(option) = options.next() {
            match self.symbol(option).map(Name::text) {
                Some("#:transparent" | "#:prefab") => structure.is_opaque = false,
                Some("#:mutable") => {}
                Some("#:guard") if let Some(procedure) = options.next() => guard = Some(procedure),
                Some("#:inspector") if options.next().is_some() => structure.is_opaque = false,
                Some("#:constructor-name") if let Some(own) = options.next() => make = own,
                _ => {
                    return Err(self
                        .error(
                            option,
                            "this option of a structure is not part of this Scheme",
                        )
                        .unsupported());
                }
            }
        }
        let is = self.made_name(&format!("{name}?"), form);
        let mut rows = Vec::new();
        let mut names = vec![make, is];
        for (position, &field) in (structure.inherited..).zip(fields.iter()) {
            let field = self.name(
                self.code
                    .items(field)
                    .and_then(|parts| parts.first().copied())
                    .unwrap_or(field),
            )?;
            let [get, set] = [format!("{name}-{field}"), format!("set-{name}-{field}!")]
                .map(|text| self.made_name(&text, form));
            // Every field gets a mutator here, so a program's own of that name is no second one.
            found.may_repeat.insert(self.name(set)?);
            let row = [get, set, self.made_count(position, form)];
            rows.push(self.made_list(row, form));
            structure.fields.push(field.plain());
            names.extend([get, set]);
        }
        structure.names = names
            .iter()
            .filter_map(|&name| self.symbol(name))
            .chain([description_name(name)])
            .collect();
        let values: Vec<_> = (0..structure.inherited + fields.len())
            .map(|_| self.temporary(form))
            .collect();
        let parts = [
            make,
            is,
            self.tags(&structure, form),
            self.made_list(values, form),
            self.made_list(rows, form),
        ];
        let structure = Rc::new(Structure {
            has_guard: guard.is_some(),
            ..structure
        });
        self.namespace
            .structures
            .insert(name.plain(), Rc::clone(&structure));
        self.bind(description_name(name), Meaning::Structure(structure));
        found.defined.push(description_name(name));
        found.may_repeat.insert(description_name(name));
        Ok(match guard {
            Some(guard) => self.build(
                "(%define-guarded $5 $0 $1 $2 $3 . $4)",
                &[&parts[..], &[guard]].concat(),
                form,
            ),
            None => self.build("(%define-struct $0 $1 $2 $3 . $4)", &parts, form),
        })
    }

    /// `(opaque? tag family between ...)`, where the family is the outermost that it extends.
    fn tags(&mut self, structure: &Structure, form: DatumId) -> DatumId {
        let family = structure.ancestors.is_empty().then_some(&structure.tag);
        let tags = [&structure.tag]
            .into_iter()
            .chain(family)
            .chain(&structure.ancestors)
            .map(|&tag| Datum::Tag(tag));
        let all = [Datum::Bool(structure.is_opaque)].into_iter().chain(tags);
        let all: Vec<_> = all.map(|datum| self.made(datum, form)).collect();
        self.made_list(all, form)
    }

    pub fn struct_copy(&mut self, form: DatumId, parts: &[DatumId]) -> Result<DatumId> {
        let &[name, original, ref changes @ ..] = parts else {
            return Err(self.malformed(Keyword::StructCopy, form));
        };
        let text = self.name(name)?;
        let structure = self
            .structure(text)
            .ok_or_else(|| self.error(name, format!("`{text}` is not a structure")))?;
        let old = self.temporary(form);
        let mut fields = Vec::new();
        for position in 0..structure.inherited + structure.fields.len() {
            let position = self.made_count(position, form);
            fields.push(self.build("(%field $0 $1)", &[old, position], form));
        }
        for &change in changes {
            let (field, value) = self
                .spelt(change)
                .filter(|(_, values)| values.len() == 1)
                .ok_or_else(|| self.malformed(Keyword::StructCopy, change))?;
            let position = structure.fields.iter().position(|own| own.text() == field);
            let position = position.ok_or_else(|| {
                self.error(
                    change,
                    format!("`{text}` has no field `{field}` of its own"),
                )
            })?;
            fields[structure.inherited + position] = value[0];
        }
        let parts = [
            old,
            original,
            self.tags(&structure, form),
            self.made_list(fields, form),
        ];
        Ok(self.build("(%struct-copy $0 $1 $2 . $3)", &parts, form))
    }
}
