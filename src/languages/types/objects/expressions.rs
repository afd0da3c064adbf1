//! Section 9.5: `type-of` for the expressions that `typed-oo` adds or changes.

use crate::languages::types::checker::TypeChecker;
use crate::languages::types::mismatch::{source, untyped};
use crate::languages::types::store::{TypeId, TypeKind, Why};
use crate::support::words::{count, did_you_mean};
use crate::support::{Diagnostic, Name, Result};
use crate::syntax::classes::Class;
use crate::syntax::special::{ObjectForm, Special};
use crate::syntax::tree::ExprId;

impl TypeChecker<'_, '_> {
    pub fn object_form(
        &mut self,
        exp: ExprId,
        form: ObjectForm,
        label: Name,
        parts: &[ExprId],
    ) -> Result<TypeId> {
        let kind = match form {
            // (type-of (self-exp) tenv) = tenv(self)
            ObjectForm::Oneself => TypeKind::Class(self.in_method(exp, "self")?),
            // (type-of (new-object-exp c rands) tenv) = c, if the `initialize` of c takes the rands
            ObjectForm::NewObject => {
                self.new_object_exp(exp, label, parts)?;
                TypeKind::Class(label)
            }
            // The method is sought in the type of the object, and not in its class, which is not known yet.
            ObjectForm::MethodCall => {
                let rand_types = self.types_of(&parts[1..])?;
                let class =
                    self.object_type(parts[0], &format!("only an object can be sent `{label}`"))?;
                let method = self.find_method_type(class, label, exp)?;
                return self.type_of_call(exp, method, &parts[1..], &rand_types);
            }
            ObjectForm::SuperCall => {
                let rand_types = self.types_of(parts)?;
                let method = self.find_method_type(self.in_method(exp, "super")?, label, exp)?;
                return self.type_of_call(exp, method, parts, &rand_types);
            }
            // Any object may be cast to any class. The run finds out whether that was right.
            ObjectForm::Cast => {
                self.object_type(parts[0], "only an object can be cast")?;
                TypeKind::Class(label)
            }
            ObjectForm::Instanceof => {
                self.object_type(parts[0], "`instanceof` needs an object")?;
                TypeKind::Bool
            }
        };
        Ok(self.typist.types.add(kind, &[], (exp, Why::Is)))
    }

    // (type-of (begin-exp exp1 ... expn) tenv) = (type-of expn tenv)
    pub fn begin_exp(&mut self, exp: ExprId, parts: &[ExprId]) -> Result<TypeId> {
        self.types_of(parts)?
            .pop()
            .ok_or_else(|| untyped(self.typist.code, exp))
    }

    //     (type-of exp1 tenv) <: tenv(var)
    // --------------------------------------------
    // (type-of (assign-exp var exp1) tenv) = void
    pub fn assign_exp(&mut self, exp: ExprId, var: ExprId, exp1: ExprId) -> Result<TypeId> {
        let types = (self.type_of(exp1)?, self.typist.apply_tenv(var)?);
        let code = self.typist.code;
        let demand = || {
            format!(
                "`set` needs a subtype of the type of `{}`",
                code[var].name()
            )
        };
        self.check_is_subtype(types, (exp1, code.place(exp1)), demand)?;
        Ok(self.typist.types.add(TypeKind::Void, &[], (exp, Why::Is)))
    }

    // (type-of rator tenv) = (t1 -> t2)    (type-of rand tenv) <: t1
    // --------------------------------------------------------------
    //          (type-of (call-exp rator rand) tenv) = t2
    pub fn call_with_subtypes(
        &mut self,
        exp: ExprId,
        rator: ExprId,
        rands: &[ExprId],
    ) -> Result<TypeId> {
        let rator_type = self.type_of(rator)?;
        let rand_types = self.types_of(rands)?;
        match self.typist.types.resolve(rator_type) {
            ty if self.typist.types.shape(ty) == TypeKind::Proc => {
                self.type_of_call(exp, ty, rands, &rand_types)
            }
            ty => self.applied(exp, ty, &rand_types),
        }
    }

    fn type_of_call(
        &mut self,
        exp: ExprId,
        rator_type: TypeId,
        rands: &[ExprId],
        rand_types: &[TypeId],
    ) -> Result<TypeId> {
        let code = self.typist.code;
        let parts = self.typist.types.parts(rator_type).to_vec();
        let wanted = parts.len() - 1;
        if wanted != rands.len() {
            let (place, label) = source(self.typist, rator_type, &self.show(rator_type));
            let message = format!(
                "wrong number of arguments: it takes {}, but is given {}",
                count(wanted, "argument"),
                rands.len()
            );
            return Err(Diagnostic::program(message)
                .at(code.place(exp))
                .also(place, label));
        }
        for ((&rand, &ty), &parameter) in rands.iter().zip(rand_types).zip(&parts) {
            let demand = || "an operand must have a subtype of its parameter's type".into();
            self.check_is_subtype((ty, parameter), (rand, code.place(rand)), demand)?;
        }
        let result = self.typist.types.resolve(parts[wanted]);
        Ok(self.typist.types.restated(result, (exp, Why::Is)))
    }

    fn new_object_exp(&mut self, exp: ExprId, name: Name, rands: &[ExprId]) -> Result<()> {
        let code = self.typist.code;
        let rand_types = self.types_of(rands)?;
        if code.classes[self.class_named(name, |_| code.place(exp))?].is_interface() {
            let error = Diagnostic::program(format!(
                "`{name}` is an interface, so `new` cannot make one"
            ));
            return Err(error
                .at(code.place(exp))
                .hint(Some("name a class that implements it")));
        }
        let initialize = self.find_method_type(name, Name::INITIALIZE, exp)?;
        self.type_of_call(exp, initialize, rands, &rand_types)
            .map(drop)
    }

    /// The class or interface that is the type of `exp`.
    fn object_type(&mut self, exp: ExprId, demand: &str) -> Result<Name> {
        let ty = self.type_of(exp)?;
        if let TypeKind::Class(name) = self.typist.types.shape(self.typist.types.resolved(ty)) {
            return Ok(name);
        }
        let error = Diagnostic::program(format!(
            "type error: {demand}, but this is {}",
            self.show(ty)
        ));
        Err(error.at(self.typist.code.place(exp)))
    }

    /// The class that `self` or `super` stands for.
    fn in_method(&self, exp: ExprId, word: &str) -> Result<Name> {
        match self
            .typist
            .tenv
            .lookup(Name::new(word))
            .map(|ty| self.typist.types.shape(ty))
        {
            Some(TypeKind::Class(name)) => Ok(name),
            _ => Err(
                Diagnostic::program(format!("`{word}` has a meaning only inside a method"))
                    .at(self.typist.code.place(exp)),
            ),
        }
    }

    fn find_method_type(&mut self, class_name: Name, name: Name, exp: ExprId) -> Result<TypeId> {
        let code = self.typist.code;
        let classes = &self.typist.code.classes;
        let class = self.class_named(class_name, |_| code.place(exp))?;
        if let Some(method) = classes.find_method(class, name) {
            return self.method_type(method);
        }
        let known = classes
            .lineage(class)
            .flat_map(|class| &class.methods)
            .map(|(name, _)| name.text());
        let declares_it = |other: &&Class| other.methods.iter().any(|(own, _)| *own == name);
        let is_sent = code.special(exp) == Some(Special::Object(ObjectForm::MethodCall));
        let owner = if is_sent {
            classes.declared().iter().find(declares_it)
        } else {
            None
        };
        let cast = owner.map(|owner| {
            format!(
                "only the type counts here; if the object is a `{0}`, write `cast ... {0}`",
                owner.name
            )
        });
        let error =
            Diagnostic::program(format!("type error: `{class_name}` has no method `{name}`"));
        Err(error
            .at(code.place(exp))
            .hint(cast.or_else(|| did_you_mean(name.text(), known))))
    }
}
