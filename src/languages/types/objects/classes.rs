//! Section 9.5: `check-class-decl!`, what a declaration must satisfy before any expression is typed.

use std::collections::HashSet;

use crate::languages::types::checker::TypeChecker;
use crate::languages::types::mismatch::untyped;
use crate::languages::types::store::{TypeId, TypeKind, Why};
use crate::languages::types::tenv::TenvScope;
use crate::support::words::did_you_mean;
use crate::support::{Diagnostic, Name, Place, Result, Span};
use crate::syntax::classes::{Class, ClassId};
use crate::syntax::scope::uses;
use crate::syntax::tree::{AnnotationId, ExprId};

/// A parameter is worth this many visits of an occurs check.
const WORK_PER_PARAMETER: u64 = 10;

const FEW_FIELDS: usize = 64;

impl TypeChecker<'_, '_> {
    pub fn check_class_decl(&mut self, id: ClassId) -> Result<()> {
        let code = self.typist.code;
        let class @ Class {
            types: Some(types),
            name,
            ..
        } = &code.classes[id]
        else {
            return Ok(());
        };
        let place = code.place(types.declaration);
        let Some(parent) = class.parent else {
            // It is an interface, whose methods have only types.
            for &(_, method) in &class.methods {
                self.method_type(method)?;
            }
            return Ok(());
        };
        self.checked(
            ("a-class-decl", place.span),
            |_| format!("class {name}"),
            |this| {
                this.typed_class(code.classes[parent].name, |_| place.clone())?;
                // Any parent but `object` has passed this check itself.
                if class.depth == 1 && code.classes.method(id, Name::INITIALIZE).is_none() {
                    let error = Diagnostic::program(format!(
                        "the class `{name}` has no method `initialize`"
                    ));
                    let hint = "`new` always calls it: declare `method int initialize() 0`";
                    return Err(error.at(place.clone()).hint(Some(hint)));
                }
                for &(ty, span) in &types.fields {
                    this.declared_once(ty, types.declaration, span)?;
                }
                this.check_methods(id, parent, types.declaration)?;
                this.check_interfaces(id, parent)
            },
        )
    }

    /// Checks that a class implements each interface that it names, and names each only once.
    fn check_interfaces(&mut self, id: ClassId, parent: ClassId) -> Result<()> {
        /// Looking at one ancestor is worth this many visits of an occurs check.
        const WORK_PER_ANCESTOR: u64 = 20;
        let classes = &self.typist.code.classes;
        let class = &classes[id];
        let Some(types) = &class.types else {
            return Ok(());
        };
        for (position, &(interface, span)) in types.implements.iter().enumerate() {
            self.typist
                .types
                .spend(position as u64 + WORK_PER_ANCESTOR * u64::from(class.depth))?;
            let inherited = classes.lineage(parent).flat_map(Class::interfaces);
            let mut earlier = inherited.chain(class.interfaces().take(position));
            if earlier.any(|other| other == interface) {
                let message = format!("`{}` already implements `{interface}`", class.name);
                let note = "an interface is named only once by a class and its ancestors";
                return Err(Diagnostic::program(message)
                    .at(self.place(types.declaration, span))
                    .note(note));
            }
            self.check_if_implements(id, (interface, span), types.declaration)?;
        }
        Ok(())
    }

    /// Checks each method of a class where only its fields, `self` and `super` are in scope.
    fn check_methods(&mut self, id: ClassId, parent: ClassId, declaration: ExprId) -> Result<()> {
        let classes = &self.typist.code.classes;
        let (fields, field_types) = self.fields(id)?;
        let selves = [id, parent].map(|class| {
            self.typist.types.add(
                TypeKind::Class(classes[class].name),
                &[],
                (declaration, Why::Is),
            )
        });
        let mut program = TenvScope::default();
        self.typist.tenv.swap(&mut program);
        if !field_types.is_empty() {
            self.typist.tenv.extend(&fields, &field_types);
        }
        self.typist.tenv.extend(&[Name::SELF, Name::SUPER], &selves);
        for &(name, method) in &classes[id].methods {
            let rule = ("a-method-decl", self.typist.code.heading(method).span);
            self.checked(
                rule,
                |_| format!("method {name}"),
                |this| this.check_method_decl(name, method, parent),
            )?;
        }
        self.typist.tenv.swap(&mut program);
        Ok(())
    }

    /// The fields of a class, with their types. Of very many, only those that its methods use are found.
    fn fields(&mut self, id: ClassId) -> Result<(Vec<Name>, Vec<TypeId>)> {
        /// What a class and a field are worth, in visits of an occurs check.
        const WORK_PER_CLASS: u64 = 5;
        const WORK_PER_FIELD: u64 = 10;
        let code = self.typist.code;
        let class = &self.typist.code.classes[id];
        let used = class
            .methods
            .iter()
            .flat_map(|&(_, method)| uses(code, method, &[]));
        let free = used.filter(|variable| variable.declaration.is_none());
        let mut wanted: HashSet<_> = free.map(|variable| variable.name).collect();
        let is_few = class.field_count <= FEW_FIELDS;
        let mut names = Vec::new();
        let mut types = Vec::new();
        for owner in code.classes.lineage(id) {
            let is_done = if is_few {
                owner.field_count == 0
            } else {
                wanted.is_empty()
            };
            if is_done {
                break;
            }
            let Some(own) = &owner.types else { break };
            self.typist
                .types
                .spend(WORK_PER_CLASS + WORK_PER_FIELD * own.fields.len() as u64)?;
            for (&name, &(ty, span)) in owner.own_fields.iter().zip(&own.fields).rev() {
                let ty = self.declared_once(ty, own.declaration, span)?;
                if wanted.remove(&name) || is_few {
                    names.push(name);
                    types.push(ty);
                }
            }
        }
        names.reverse();
        types.reverse();
        Ok((names, types))
    }

    // (type-of body [var=t1][self=c,super=parent][field=t]) <: t2    (t1 -> t2) <: what it overrides
    // ----------------------------------------------------------------------------------------------
    //                           method t2 m(var : t1) body is right
    fn check_method_decl(&mut self, name: Name, method: ExprId, parent: ClassId) -> Result<()> {
        let code = self.typist.code;
        let ty = self.method_type(method)?;
        let (vars, body) = code
            .procedure(method)
            .ok_or_else(|| untyped(code, method))?;
        let parts = self.typist.types.parts(ty).to_vec();
        let types = (self.type_in(body, vars, &parts)?, parts[vars.names.len()]);
        let demand = || format!("the body of `{name}` must have a subtype of its result type");
        self.check_is_subtype(types, (body, code.place(body)), demand)?;
        // `initialize` is called only by `new`, so each class may give it any type.
        if name.text() == "initialize" {
            return Ok(());
        }
        let Some(overridden) = code.classes.find_method(parent, name) else {
            return Ok(());
        };
        let types = (ty, self.method_type(overridden)?);
        let demand = || {
            format!("`{name}` overrides a method, so its type must be a subtype of that method's")
        };
        self.check_is_subtype(types, (method, code.heading(method)), demand)
    }

    // Each method of the interface is met by one of the class, own or inherited, whose type is a subtype.
    fn check_if_implements(
        &mut self,
        id: ClassId,
        (i_name, span): (Name, Span),
        declaration: ExprId,
    ) -> Result<()> {
        let code = self.typist.code;
        let place = self.place(declaration, span);
        let c_name = self.typist.code.classes[id].name;
        let interface = &code.classes[self.class_named(i_name, |_| place.clone())?];
        if !interface.is_interface() {
            let error = Diagnostic::program(format!(
                "`{i_name}` is a class, and only an interface can be implemented"
            ));
            return Err(error.at(place));
        }
        self.checked(("implements", span), |_| format!("{c_name} implements {i_name}"), |this| {
            for &(name, promised) in &interface.methods {
                let Some(method) = code.classes.find_method(id, name) else {
                    let error = Diagnostic::program(format!("`{c_name}` implements `{i_name}`, but has no method `{name}`"));
                    return Err(error.at(place.clone()).also(code.heading(promised), "declared here".into()));
                };
                let types = (this.method_type(method)?, this.method_type(promised)?);
                let demand = || format!("`{c_name}` implements `{i_name}`, so its `{name}` must have a subtype of the type declared there");
                this.check_is_subtype(types, (method, code.heading(method)), demand)?;
            }
            Ok(())
        })
    }

    /// The procedure type that a method's declaration states.
    pub fn method_type(&mut self, method: ExprId) -> Result<TypeId> {
        let code = self.typist.code;
        let heading = self.typist.code.heading(method).span;
        let (vars, _) = code
            .procedure(method)
            .ok_or_else(|| untyped(code, method))?;
        self.typist
            .types
            .spend(WORK_PER_PARAMETER * vars.names.len() as u64)?;
        let result = self.declared_once(vars.result, method, heading)?;
        let parameters = (0..vars.names.len())
            .map(|at| self.declared_once(vars.type_at(at), method, vars.spans[at]));
        let parameters = parameters.collect::<Result<Vec<_>>>()?;
        Ok(self
            .typist
            .types
            .proc_type(&parameters, result, (method, Why::Declared(heading))))
    }

    /// The same as `stated`, for a type that is asked for many times.
    fn declared_once(
        &mut self,
        written: Option<AnnotationId>,
        exp: ExprId,
        span: Span,
    ) -> Result<TypeId> {
        if let Some(&ty) = written.and_then(|written| self.typist.expansions.get(&written)) {
            return Ok(ty);
        }
        let ty = self.stated(written, exp, span)?;
        self.typist
            .expansions
            .extend(written.map(|written| (written, ty)));
        Ok(ty)
    }

    /// `lookup-static-class`, for a name that is used at `place`.
    pub fn class_named(
        &mut self,
        name: Name,
        place: impl FnOnce(&Self) -> Place,
    ) -> Result<ClassId> {
        let id = self.typed_class(name, place)?;
        // Whatever needs the class may walk through its ancestors.
        self.typist
            .types
            .spend(u64::from(self.typist.code.classes[id].depth))?;
        Ok(id)
    }

    fn typed_class(&self, name: Name, place: impl FnOnce(&Self) -> Place) -> Result<ClassId> {
        let classes = &self.typist.code.classes;
        let Some(id) = classes.lookup(name) else {
            let known = classes
                .declared()
                .iter()
                .map(|class| class.name.text())
                .chain(["object", "int", "bool", "void"]);
            let error = Diagnostic::program(format!("unknown class `{name}`"));
            return Err(error.at(place(self)).hint(did_you_mean(name.text(), known)));
        };
        if classes[id].types.is_none() && classes[id].parent.is_some() {
            let error =
                Diagnostic::program(format!("the class `{name}` was declared without types"));
            return Err(error
                .at(place(self))
                .hint(Some("declare it again in this language")));
        }
        Ok(id)
    }
}
