//! Chapter 8: `interface-of` a module's body, and the expansion of type names.

use std::mem::{replace, take};
use std::rc::Rc;

use crate::languages::types::checker::TypeChecker;
use crate::languages::types::judgment::{Conclusion, Premise};
use crate::languages::types::module_types::{
    Member, Members, ModuleType, ModuleTypeForm, Parameters,
};
use crate::languages::types::store::{TypeId, TypeKind, Why};
use crate::support::words::{NAME_CHARS, clipped, did_you_mean};
use crate::support::{Diagnostic, Name, NameKind, Place, Result, Span};
use crate::syntax::lexer::without_comments;
use crate::syntax::modules::{Decl, DeclForm, Interface, InterfaceForm};
use crate::syntax::tree::{Annotation, AnnotationId, Expr, ExprId, LetStyle};

/// Expanding an interface is worth this many visits of an occurs check.
const WORK_PER_INTERFACE: u64 = 100;

/// More of an interface is read than is quoted, since its comments and its indentation are dropped.
const READ_CHARS: usize = 2_000;

const QUOTED_CHARS: usize = 300;

/// The members that are written out when a module's type is shown.
const SHOWN: usize = 12;

impl TypeChecker<'_, '_> {
    /// A place in the program that `exp` is a part of.
    pub fn place(&self, exp: ExprId, span: Span) -> Place {
        Place {
            span,
            ..self.typist.code.place(exp)
        }
    }

    // (interface-of body tenv) <: iface    (type-of rest [m=iface]tenv) = t
    // ---------------------------------------------------------------------
    //       (type-of (module m interface iface body body rest) tenv) = t
    pub fn module_definitions(&mut self, mut exp: ExprId) -> Result<TypeId> {
        let code = self.typist.code;
        while let Expr::Let {
            style: LetStyle::Module,
            vars,
            inits,
            body,
        } = &code[exp]
        {
            let name = code[*vars].names[0];
            let expected = &code.modules.interfaces[&exp];
            let check = |this: &mut Self| {
                let actual = this.interface_of(inits[0])?;
                let outcome = this.check_interface(&actual, (expected, &Vec::new()), exp);
                outcome.map_err(|error| {
                    error.within(&format!(
                        "the body of `{name}` does not satisfy its interface"
                    ))
                })
            };
            self.checked(
                ("a-module-definition", code[*vars].spans[0]),
                |_| format!("module {name}"),
                check,
            )?;
            let module = self.instantiate(name, (expected, &Vec::new()), exp)?;
            self.scope.modules.insert(name, module);
            exp = *body;
        }
        self.type_of(exp)
    }

    // (lookup-qualified-var-in-tenv m-name var-name tenv)
    pub fn qualified_var_exp(
        &mut self,
        exp: ExprId,
        m_name: ExprId,
        var_name: Name,
    ) -> Result<TypeId> {
        let ty = self.member(
            self.typist.code[m_name].name(),
            (var_name, false),
            self.typist.code.place(exp),
        )?;
        Ok(self.typist.types.restated(ty, (exp, Why::Is)))
    }

    fn interface_of(&mut self, body: ExprId) -> Result<Rc<ModuleType>> {
        let claim = |this: &Self| Premise::Call {
            verb: "interface-of",
            exp: body,
            tenv: this.typist.tenv.newest,
        };
        let work = |this: &mut Self| match &this.typist.code[body] {
            Expr::Var(name) => this.module(*name, &this.typist.code.place(body)),
            Expr::Proc { vars, body: inner } => {
                this.proc_module_body(body, this.typist.code[*vars].names[0], *inner)
            }
            Expr::Call { parts, .. } => this.app_module_body(body, parts[0], parts[1]),
            _ => this.defns_module_body(body),
        };
        self.judged(claim, work, |this, module| {
            Conclusion::Text(this.show_module(module, body))
        })
    }

    // Each definition is typed in the scope of those before it. A `type` counts as transparent.
    fn defns_module_body(&mut self, body: ExprId) -> Result<Rc<ModuleType>> {
        let code = self.typist.code;
        let mut members = Members::default();
        let mut exp = body;
        loop {
            for decl in code
                .modules
                .type_definitions
                .get(&exp)
                .into_iter()
                .flatten()
            {
                members.add(self.declare(decl, Name::ANONYMOUS, exp)?);
            }
            let Expr::Let {
                vars,
                inits,
                body: rest,
                ..
            } = &code[exp]
            else {
                break;
            };
            let name = code[*vars].names[0];
            let ty = self.type_of(inits[0])?;
            let span = code[*vars].spans[0].to(code.span(inits[0]));
            members.add(Member {
                name,
                is_type: false,
                is_opaque: false,
                ty,
                span,
            });
            self.typist.tenv.extend(&[name], &[ty]);
            exp = *rest;
        }
        for _ in members.names(false) {
            self.typist.tenv.retract();
        }
        self.scope.types.clear();
        Ok(Rc::new(ModuleType {
            span: code.span(body),
            form: ModuleTypeForm::Simple(members),
        }))
    }

    //                 (interface-of body [m=iface]tenv) = result
    // --------------------------------------------------------------------------
    // (interface-of (module-proc (m : iface) body) tenv) = ((m : iface) => result)
    fn proc_module_body(
        &mut self,
        exp: ExprId,
        name: Name,
        body: ExprId,
    ) -> Result<Rc<ModuleType>> {
        let interface = Rc::clone(&self.typist.code.modules.interfaces[&exp]);
        let around = self.scope.parameters.clone();
        let parameter = (name, self.instantiate(name, (&interface, &around), exp)?);
        let takes = (interface, around);
        self.scope.parameters.push(parameter.clone());
        let gives = self.interface_of(body)?;
        self.scope.parameters.pop();
        Ok(Rc::new(ModuleType {
            span: self.typist.code.span(exp),
            form: ModuleTypeForm::Inferred {
                takes,
                parameter,
                gives,
            },
        }))
    }

    // tenv(f) = ((m : iface) => result)    tenv(a) <: iface
    // -----------------------------------------------------
    //    (interface-of (f a) tenv) = result with a for m
    fn app_module_body(
        &mut self,
        exp: ExprId,
        rator: ExprId,
        rand: ExprId,
    ) -> Result<Rc<ModuleType>> {
        let code = self.typist.code;
        let procedure_name = code[rator].name();
        let argument_name = code[rand].name();
        let procedure = self.module(procedure_name, &code.place(rator))?;
        let argument = self.module(argument_name, &code.place(rand))?;
        if let ModuleTypeForm::Declared(written, outer) = &procedure.form
            && let InterfaceForm::Proc {
                parameter,
                takes,
                gives,
            } = &written.form
        {
            let failure = || format!("`{procedure_name}` cannot be applied to `{argument_name}`");
            self.check_interface(&argument, (takes, outer), exp)
                .map_err(|error| error.within(&failure()))?;
            let mut inner = outer.clone();
            inner.push((*parameter, argument));
            let result_name = Name::new(&format!("({procedure_name} {argument_name})"));
            return self.instantiate(result_name, (gives, &inner), exp);
        }
        let error = Diagnostic::program(format!(
            "`{procedure_name}` is not a module procedure, so it cannot be applied"
        ));
        Err(error
            .at(code.place(rator))
            .also(self.place(exp, procedure.span), "its interface".into()))
    }

    /// Does `work` with only the names that an interface can see.
    pub fn in_interface<T>(
        &mut self,
        parameters: &Parameters,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        /// Copying one parameter is worth this many visits of an occurs check.
        const WORK_PER_PARAMETER: u64 = 10;
        self.typist
            .types
            .spend(1 + WORK_PER_PARAMETER * parameters.len() as u64)?;
        let outer_parameters = replace(&mut self.scope.parameters, parameters.clone());
        let outer_types = take(&mut self.scope.types);
        let outcome = work(self);
        self.scope.parameters = outer_parameters;
        self.scope.types = outer_types;
        outcome
    }

    /// `expand-iface`: the type of a new module that has this interface. Its opaque types are its own.
    pub fn instantiate(
        &mut self,
        name: Name,
        (written, parameters): (&Rc<Interface>, &Parameters),
        exp: ExprId,
    ) -> Result<Rc<ModuleType>> {
        let form = match &written.form {
            InterfaceForm::Proc { .. } => {
                ModuleTypeForm::Declared(Rc::clone(written), parameters.clone())
            }
            InterfaceForm::Simple(decls) => {
                // The working shows each expansion once, in the comparison with the interface.
                let judgments = self.judgments.take();
                let own = name.fresh(NameKind::Fresh);
                let mut members = Members::default();
                let outcome = self.in_interface(parameters, |this| {
                    for decl in decls {
                        members.add(this.declare(decl, own, exp)?);
                    }
                    Ok(())
                });
                self.judgments = judgments;
                outcome?;
                ModuleTypeForm::Simple(members)
            }
        };
        Ok(Rc::new(ModuleType {
            span: written.span,
            form,
        }))
    }

    /// What `decl` declares in the module `owner`. The name of a type is in scope from then on.
    pub fn declare(&mut self, decl: &Decl, owner: Name, exp: ExprId) -> Result<Member> {
        self.typist.types.spend(WORK_PER_INTERFACE)?;
        let ty = match decl.form {
            DeclForm::Value(ty) | DeclForm::Transparent(ty) => {
                self.stated(Some(ty), exp, decl.span)?
            }
            DeclForm::Opaque => self.typist.types.add(
                TypeKind::Opaque(owner, decl.name),
                &[],
                (exp, Why::Declared(decl.span)),
            ),
        };
        if decl.is_type() {
            self.scope.types.insert(decl.name, ty);
        }
        let is_opaque = matches!(decl.form, DeclForm::Opaque);
        Ok(Member {
            name: decl.name,
            is_type: decl.is_type(),
            is_opaque,
            ty,
            span: decl.span,
        })
    }

    /// `expand-type`, for a type that is a name.
    pub fn expand_type(&mut self, written: AnnotationId, exp: ExprId) -> Result<()> {
        let (annotation, span) = &self.typist.code[written];
        let place = self.place(exp, *span);
        let text = || {
            format!(
                "(expand-type <<{}>> tenv)",
                place
                    .text()
                    .split_whitespace()
                    .collect::<Vec<_>>()
                    .join(" ")
            )
        };
        let rule = if let Annotation::Named(_) = annotation {
            "named-type"
        } else {
            "qualified-type"
        };
        let work = |this: &mut Self| match *annotation {
            Annotation::Qualified(module, name) => this.member(module, (name, true), place.clone()),
            Annotation::Named(name) if let Some(&ty) = this.scope.types.get(&name) => Ok(ty),
            _ => {
                let mut known: Vec<_> = this
                    .scope
                    .types
                    .keys()
                    .map(|name| name.text())
                    .chain(["int", "bool"])
                    .collect();
                known.sort_unstable();
                let error = Diagnostic::program(format!(
                    "there is no type `{}` here",
                    clipped(place.text(), NAME_CHARS)
                ));
                let usual = "define it earlier in the same brackets, or write `from m take t` for a type of another module";
                Err(error
                    .at(place.clone())
                    .hint(did_you_mean(place.text(), known).or(Some(usual.into()))))
            }
        };
        let ty = self.judged(
            |_| Premise::Check {
                text: text(),
                rule,
                span: *span,
            },
            work,
            |_, &ty| Conclusion::Type(ty),
        )?;
        self.typist.expansions.insert(written, ty);
        Ok(())
    }

    fn module(&self, name: Name, place: &Place) -> Result<Rc<ModuleType>> {
        self.scope.module(name).ok_or_else(|| {
            let known = self
                .scope
                .modules
                .keys()
                .chain(self.scope.parameters.iter().map(|(name, _)| name));
            let mut known: Vec<_> = known.map(|name| name.text()).collect();
            known.sort_unstable();
            Diagnostic::program(format!("there is no module `{name}` here"))
                .at(place.clone())
                .note("a module must be defined earlier in the same program, or the same input")
                .hint(did_you_mean(name.text(), known))
        })
    }

    /// The type of `from module take name`, or the type that it stands for if it `is_type`.
    fn member(&self, module: Name, (name, is_type): (Name, bool), place: Place) -> Result<TypeId> {
        let found = self.module(module, &place)?;
        let noun = |is_type| if is_type { "type" } else { "value" };
        let error = match &found.form {
            ModuleTypeForm::Simple(members)
                if let Some(position) = members.position(name, is_type) =>
            {
                return Ok(members.all[position].ty);
            }
            ModuleTypeForm::Simple(members) => {
                let error = Diagnostic::program(format!(
                    "the interface of `{module}` declares no {} `{name}`",
                    noun(is_type)
                ));
                match members.position(name, !is_type) {
                    Some(_) => error.note(format!("its `{name}` is a {}", noun(!is_type))),
                    None => error
                        .note("outside a module, only its interface shows")
                        .hint(did_you_mean(name.text(), members.names(is_type))),
                }
            }
            _ => Diagnostic::program(format!(
                "`{module}` is a module procedure, so nothing can be taken from it"
            ))
            .hint(Some(format!(
                "first apply it, in the body of another module: `({module} m)`"
            ))),
        };
        let interface = Place {
            span: found.span,
            ..place.clone()
        };
        Err(error.at(place).also(interface, "its interface".into()))
    }

    pub fn show_member(&self, member: &Member) -> String {
        match *member {
            Member {
                is_opaque: true,
                name,
                ..
            } => format!("opaque {name}"),
            Member {
                is_type: true,
                name,
                ty,
                ..
            } => {
                format!("transparent {name} = {}", self.show(ty))
            }
            Member { name, ty, .. } => format!("{name} : {}", self.show(ty)),
        }
    }

    /// The text at `span`, on one line.
    pub fn written(&self, exp: ExprId, span: Span) -> String {
        let place = self.place(exp, span);
        let tokens = without_comments(&clipped(place.text(), READ_CHARS), self.typist.language);
        clipped(
            &tokens.split_whitespace().collect::<Vec<_>>().join(" "),
            QUOTED_CHARS,
        )
    }

    pub fn show_module(&self, module: &ModuleType, exp: ExprId) -> String {
        let mut module = module;
        let mut text = String::new();
        let mut open = 0;
        while let ModuleTypeForm::Inferred {
            takes: (takes, _),
            parameter: (name, _),
            gives,
        } = &module.form
            && open < SHOWN
        {
            text += &format!("(({name} : {}) => ", self.written(exp, takes.span));
            module = gives;
            open += 1;
        }
        text += &match &module.form {
            ModuleTypeForm::Simple(Members { all, .. }) => {
                let mut members: Vec<_> = all
                    .iter()
                    .take(SHOWN)
                    .map(|member| self.show_member(member))
                    .collect();
                if all.len() > SHOWN {
                    members.push("...".into());
                }
                format!("[{}]", members.join(" "))
            }
            ModuleTypeForm::Declared(written, _) => self.written(exp, written.span),
            ModuleTypeForm::Inferred { .. } => "...".into(),
        };
        text + &")".repeat(open)
    }
}
