//! Chapter 8: `<:-iface`, whether a module can stand where an interface is asked for.

use std::rc::Rc;

use crate::languages::types::checker::TypeChecker;
use crate::languages::types::mismatch::are_equal;
use crate::languages::types::module_types::{
    Member, Members, ModuleType, ModuleTypeForm, Parameters,
};
use crate::support::words::did_you_mean;
use crate::support::{Diagnostic, Name, Result, Span};
use crate::syntax::modules::{Decl, DeclForm, Interface, InterfaceForm};
use crate::syntax::tree::ExprId;

/// An interface, with the parameters that are in scope where it is written.
type Scoped<'a> = (&'a Rc<Interface>, &'a Parameters);

impl TypeChecker<'_, '_> {
    /// `actual <: expected`, in the program that `exp` is a part of.
    pub fn check_interface(
        &mut self,
        actual: &Rc<ModuleType>,
        expected: Scoped,
        exp: ExprId,
    ) -> Result<()> {
        let (written, parameters) = expected;
        let text = |this: &Self| {
            format!(
                "{} <: {}",
                this.show_module(actual, exp),
                this.written(exp, written.span)
            )
        };
        match (&actual.form, &written.form) {
            (ModuleTypeForm::Simple(members), InterfaceForm::Simple(decls)) => {
                self.checked(("<:-decls", written.span), text, |this| {
                    this.in_interface(parameters, |this| {
                        this.check_decls((members, actual.span), decls, exp)
                    })
                })
            }
            (ModuleTypeForm::Simple(_), _) | (_, InterfaceForm::Simple(_)) => {
                let [is, wanted] = match actual.form {
                    ModuleTypeForm::Simple(_) => ["a plain module", "a module procedure"],
                    _ => ["a module procedure", "a plain module"],
                };
                let error = Diagnostic::program(format!("it is {is}, where {wanted} is needed"));
                let error = error
                    .at(self.place(exp, actual.span))
                    .label(format!("this is {is}"));
                Err(error.also(
                    self.place(exp, written.span),
                    format!("this describes {wanted}"),
                ))
            }
            _ => self.checked(("<:-iface", written.span), text, |this| {
                this.check_procedure(actual, expected, exp)
            }),
        }
    }

    //        J <: I      R <: S, where p and q are one module of interface I
    // ---------------------------------------------------------------------------
    //                    ((p : I) => R) <: ((q : J) => S)
    fn check_procedure(
        &mut self,
        actual: &ModuleType,
        (written, outer): Scoped,
        exp: ExprId,
    ) -> Result<()> {
        let InterfaceForm::Proc {
            parameter: promised_name,
            takes: promised,
            gives: wanted,
        } = &written.form
        else {
            return Ok(());
        };
        // In the rule, `promised` is J, `wanted` is S, `asked` is I and `result` is R.
        let (asked, argument, result) = match &actual.form {
            ModuleTypeForm::Inferred {
                takes: (takes, around),
                parameter: (_, module),
                gives,
            } => ((takes, around), Rc::clone(module), Rc::clone(gives)),
            ModuleTypeForm::Declared(own, around)
                if let InterfaceForm::Proc {
                    parameter,
                    takes,
                    gives,
                } = &own.form =>
            {
                let module = self.instantiate(*parameter, (takes, around), exp)?;
                let mut inside = around.clone();
                inside.push((*parameter, Rc::clone(&module)));
                let result = self.instantiate(Name::new("result"), (gives, &inside), exp)?;
                ((takes, around), module, result)
            }
            _ => return Ok(()),
        };
        let offered = self.instantiate(*promised_name, (promised, outer), exp)?;
        let rule = "a module procedure may ask less of its parameter than its interface promises, and not more";
        self.check_interface(&offered, asked, exp)
            .map_err(|error| {
                if error.notes.is_empty() {
                    error.note(rule)
                } else {
                    error
                }
            })?;
        let mut inside = outer.clone();
        inside.push((*promised_name, argument));
        self.check_interface(&result, (wanted, &inside), exp)
    }

    // Each of `decls` must be among `members`, in the same order. A type name then means the member's.
    fn check_decls(
        &mut self,
        (members, whole): (&Members, Span),
        decls: &[Decl],
        exp: ExprId,
    ) -> Result<()> {
        let mut last: Option<usize> = None;
        for decl in decls {
            let name = decl.name;
            let place = self.place(exp, decl.span);
            let Some(position) = members.position(name, decl.is_type()) else {
                let noun = if decl.is_type() { "type" } else { "value" };
                let error = Diagnostic::program(format!("the {noun} `{name}` is missing"))
                    .at(place)
                    .label("declared here");
                let hint = did_you_mean(name.text(), members.names(decl.is_type()));
                return Err(error
                    .also(
                        self.place(exp, whole),
                        format!("this has no {noun} `{name}`"),
                    )
                    .hint(hint));
            };
            let member = members.all[position];
            if let Some(last) = last
                && last > position
            {
                let earlier = members.all[last].name;
                let error = Diagnostic::program(format!("`{name}` must come after `{earlier}`"))
                    .at(self.place(exp, member.span));
                let error = error
                    .label(format!("this comes before `{earlier}`"))
                    .also(place, format!("declared after `{earlier}`"));
                return Err(error.note("the names of an interface must occur in the same order"));
            }
            last = Some(position);
            let text = |this: &Self| {
                format!(
                    "{} <: {}",
                    this.show_member(&member),
                    this.written(exp, decl.span)
                )
            };
            self.checked(("<:-decl", decl.span), text, |this| {
                this.check_decl(member, decl, exp)
            })?;
            if decl.is_type() {
                self.scope.types.insert(name, member.ty);
            }
        }
        Ok(())
    }

    // Any type meets `opaque t`. Otherwise the two types must be equal.
    fn check_decl(&mut self, member: Member, decl: &Decl, exp: ExprId) -> Result<()> {
        let (DeclForm::Value(written) | DeclForm::Transparent(written)) = decl.form else {
            return Ok(());
        };
        let wanted = self.stated(Some(written), exp, decl.span)?;
        if are_equal(self.typist, member.ty, wanted, exp)? {
            return Ok(());
        }
        let name = decl.name;
        let [own, wanted] = [member.ty, wanted].map(|ty| self.show(ty));
        let message = match member {
            Member {
                is_opaque: true, ..
            } => {
                format!("the type `{name}` is opaque, so it is not known to be {wanted}")
            }
            Member { is_type: true, .. } => {
                format!("the type `{name}` is {own}, but is declared to be {wanted}")
            }
            _ => format!("`{name}` has the type {own}, but is declared as {wanted}"),
        };
        let error = Diagnostic::program(message)
            .at(self.place(exp, member.span))
            .label(format!("this is {own}"));
        let error = error.also(self.place(exp, decl.span), format!("declared {wanted}"));
        Err(if own == wanted {
            error.note("these are types of two different modules that have one name")
        } else {
            error
        })
    }
}
