//! Section 9.5: `is-subtype?`, whether a value of one type can stand where another is asked for.

use crate::languages::types::checker::TypeChecker;
use crate::languages::types::judgment::{Conclusion, Premise};
use crate::languages::types::mismatch::{are_equal, source};
use crate::languages::types::store::{TypeId, TypeKind};
use crate::support::words::{count, listed};
use crate::support::{Diagnostic, Name, Place, Result};
use crate::syntax::classes::{Class, ClassId};
use crate::syntax::tree::ExprId;

/// Comparing two types is worth this many visits of an occurs check.
const WORK_PER_COMPARISON: u64 = 10;

/// An error lists this many supertypes.
const MOST_SUPERTYPES: usize = 12;

/// The rules that fail, innermost first. There are none if the type is a subtype.
type Refusal = Vec<String>;

impl TypeChecker<'_, '_> {
    /// `check-is-subtype!`. What stands at `place` has the type `ty1`, and `demand` says why it must
    /// be a subtype of `ty2`.
    pub fn check_is_subtype(
        &mut self,
        (ty1, ty2): (TypeId, TypeId),
        (exp, place): (ExprId, Place),
        demand: impl FnOnce() -> String,
    ) -> Result<()> {
        let refusal = self.is_subtype(ty1, ty2, exp)?;
        if refusal.is_empty() {
            return Ok(());
        }
        let own = self.show(ty1);
        let wanted = self.show(ty2);
        let (declared, label) = source(self.typist, self.typist.types.resolved(ty2), &wanted);
        let error = Diagnostic::program(format!("type error: {own} is not a subtype of {wanted}"));
        let mut error = error
            .at(place)
            .label(format!("this is {own}"))
            .also(declared, label)
            .note(demand());
        error.notes.extend(refusal.into_iter().take(4).rev());
        Err(error)
    }

    fn is_subtype(&mut self, ty1: TypeId, ty2: TypeId, exp: ExprId) -> Result<Refusal> {
        self.typist.types.spend(WORK_PER_COMPARISON)?;
        let ty1 = self.typist.types.resolve(ty1);
        let ty2 = self.typist.types.resolve(ty2);
        let shapes = (self.typist.types.shape(ty1), self.typist.types.shape(ty2));
        let rule = match shapes {
            (TypeKind::Class(name1), TypeKind::Class(name2)) if name1 != name2 => "<:-class",
            (TypeKind::Proc, TypeKind::Proc) => "<:-proc",
            _ => "<:-same",
        };
        let claim = |this: &Self| {
            let text = format!("{} <: {}", this.show(ty1), this.show(ty2));
            Premise::Check {
                text,
                rule,
                span: this.typist.code.span(exp),
            }
        };
        let work = |this: &mut Self| match shapes {
            (TypeKind::Class(name1), TypeKind::Class(name2)) if name1 != name2 => {
                this.is_subclass((name1, ty1), name2)
            }
            (TypeKind::Proc, TypeKind::Proc) if ty1 != ty2 => this.is_subprocedure(ty1, ty2, exp),
            _ if are_equal(this.typist, ty1, ty2, exp)? => Ok(Refusal::new()),
            (TypeKind::List, TypeKind::List) => Ok(vec![
                "a list type is a subtype only of itself, whatever the types of the items".into(),
            ]),
            (TypeKind::Class(_), _) => Ok(vec![
                "a class or an interface is a subtype only of classes and interfaces".into(),
            ]),
            (TypeKind::Proc, _) => Ok(vec![
                "a procedure type is a subtype only of procedure types".into(),
            ]),
            _ => Ok(vec![format!(
                "{} is a subtype only of itself",
                this.show(ty1)
            )]),
        };
        self.judged(claim, work, |_, refusal| {
            Conclusion::Text(if refusal.is_empty() { "#t" } else { "#f" }.into())
        })
    }

    // c1 <: c2, if c2 is an ancestor of c1, or an interface that c1 or an ancestor implements
    fn is_subclass(&mut self, (name1, ty1): (Name, TypeId), name2: Name) -> Result<Refusal> {
        let classes = &self.typist.code.classes;
        let class = self.class_named(name1, |this| source(this.typist, ty1, "").0)?;
        if classes.is_subtype(class, name2) {
            return Ok(Refusal::new());
        } else if classes[class].is_interface() {
            return Ok(vec![format!(
                "`{name1}` is an interface, and an interface is a subtype only of itself"
            )]);
        }
        let rule =
            "a class is a subtype of itself, its ancestors and the interfaces that they implement";
        Ok(vec![format!(
            "{rule}: for `{name1}` those are {}",
            self.supertypes(class)
        )])
    }

    fn supertypes(&self, class: ClassId) -> String {
        let lineage = || self.typist.code.classes.lineage(class);
        let all = lineage()
            .map(|class| class.name)
            .chain(lineage().flat_map(Class::interfaces));
        let mut names: Vec<_> = all.take(MOST_SUPERTYPES + 1).map(Name::text).collect();
        if let Some(last) = names.get_mut(MOST_SUPERTYPES) {
            *last = "more";
        }
        listed(&names, "and")
    }

    //        t3 <: t1    t2 <: t4
    // ----------------------------------
    //     (t1 -> t2) <: (t3 -> t4)
    fn is_subprocedure(&mut self, ty1: TypeId, ty2: TypeId, exp: ExprId) -> Result<Refusal> {
        let [parts1, parts2] = [ty1, ty2].map(|ty| self.typist.types.parts(ty).to_vec());
        let result = parts1.len() - 1;
        if parts1.len() != parts2.len() {
            return Ok(vec![format!(
                "one takes {}, and the other {}",
                count(result, "argument"),
                parts2.len() - 1
            )]);
        }
        for (position, (part1, part2)) in parts1.into_iter().zip(parts2).enumerate() {
            let (lower, upper, rule) = if position == result {
                (part1, part2, "covariant in their results")
            } else {
                (part2, part1, "contravariant in their parameters")
            };
            let mut refusal = self.is_subtype(lower, upper, exp)?;
            if !refusal.is_empty() {
                if refusal.len() < 4 {
                    refusal.push(format!(
                        "procedures are {rule}, so {} must be a subtype of {}",
                        self.show(lower),
                        self.show(upper)
                    ));
                }
                return Ok(refusal);
            }
        }
        Ok(Refusal::new())
    }
}
