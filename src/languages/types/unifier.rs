//! Section 7.4.2: the unifier, one equation at a time.

use std::collections::HashSet;

use super::store::{TypeId, TypeKind, Types};
use crate::support::Limit;
use crate::syntax::tree::ExprId;

#[derive(Clone, Copy, Debug)]
pub struct TypeEquation {
    pub left: TypeId,
    pub right: TypeId,
    /// The expression whose rule demands it.
    pub exp: ExprId,
    /// Its position among the program's equations, or that of the one which it is a part of.
    pub number: usize,
}

/// What became of an equation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnifyStep {
    /// Its sides were equal already.
    Dropped,
    Bound(TypeId),
    /// It was replaced by an equation for each part.
    Split,
}

#[derive(Clone, Copy, Debug)]
pub enum UnifyError {
    Clash(TypeId, TypeId),
    /// This variable would have to be a part of itself, in this type.
    Occurs(TypeId, TypeId),
    Limit(Limit),
}

/// A new equation is worth this many visits of an occurs check.
const SPLIT: u64 = 16;

#[derive(Default)]
pub struct Unifier {
    /// The next is last.
    pub pending: Vec<TypeEquation>,
    /// The variables that it has bound, oldest first.
    pub subst: Vec<TypeId>,
    /// Types share their parts, so the same two may meet exponentially often.
    split: HashSet<(TypeId, TypeId)>,
}

impl Unifier {
    pub fn new(equations: &[TypeEquation]) -> Unifier {
        Unifier {
            pending: equations.iter().rev().copied().collect(),
            ..Unifier::default()
        }
    }

    // (unifier ty1 ty2 subst), with subst applied to both, is
    //   subst                                    if they are equal
    //   (extend-subst subst ty1 ty2)             if ty1 is a variable that does not occur in ty2
    //   (extend-subst subst ty2 ty1)             likewise
    //   the unifier of each pair of their parts  if they have one shape
    pub fn step(
        &mut self,
        types: &mut Types,
        equation: TypeEquation,
    ) -> Result<UnifyStep, UnifyError> {
        let ty1 = types.resolve(equation.left);
        let ty2 = types.resolve(equation.right);
        let parts1 = types.parts(ty1).to_vec();
        let parts2 = types.parts(ty2).to_vec();
        match (types.shape(ty1), types.shape(ty2)) {
            _ if ty1 == ty2 => Ok(UnifyStep::Dropped),
            (TypeKind::Variable, _) => self.bind(types, ty1, ty2),
            (_, TypeKind::Variable) => self.bind(types, ty2, ty1),
            (shape1, shape2) if shape1 != shape2 || parts1.len() != parts2.len() => {
                Err(UnifyError::Clash(ty1, ty2))
            }
            _ if parts1.is_empty() || !self.split.insert((ty1, ty2)) => Ok(UnifyStep::Dropped),
            _ => {
                for (left, right) in parts1.into_iter().zip(parts2).rev() {
                    types.spend(SPLIT).map_err(UnifyError::Limit)?;
                    self.pending.push(TypeEquation {
                        left,
                        right,
                        ..equation
                    });
                }
                Ok(UnifyStep::Split)
            }
        }
    }

    fn bind(
        &mut self,
        types: &mut Types,
        tvar: TypeId,
        ty: TypeId,
    ) -> Result<UnifyStep, UnifyError> {
        if types.occurs(tvar, ty).map_err(UnifyError::Limit)? {
            return Err(UnifyError::Occurs(tvar, ty));
        }
        types.extend_subst(tvar, ty);
        self.subst.push(tvar);
        Ok(UnifyStep::Bound(tvar))
    }

    /// Takes every step. An error has the number of the equation that failed.
    pub fn solve(&mut self, types: &mut Types) -> Result<(), (usize, UnifyError)> {
        while let Some(equation) = self.pending.pop() {
            self.step(types, equation)
                .map_err(|failure| (equation.number, failure))?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::languages::types::store::Why;

    /// The unifier only carries an expression along, so any will do.
    const EXP: ExprId = ExprId(0);

    fn base(types: &mut Types, kind: TypeKind) -> TypeId {
        types.add(kind, &[], (EXP, Why::Is))
    }

    fn arrow(types: &mut Types, parameters: &[TypeId], result: TypeId) -> TypeId {
        types.proc_type(parameters, result, (EXP, Why::Is))
    }

    fn solve(types: &mut Types, sides: &[(TypeId, TypeId)]) -> Result<(), (usize, UnifyError)> {
        let mut equations = Vec::new();
        for (number, &(left, right)) in sides.iter().enumerate() {
            equations.push(TypeEquation {
                left,
                right,
                exp: EXP,
                number,
            });
        }
        Unifier::new(&equations).solve(types)
    }

    #[test]
    fn a_variable_on_either_side_is_bound() {
        let types = &mut Types::default();
        let [t1, t2, t3] = [(); 3].map(|()| types.fresh_tvar(EXP));
        let int = base(types, TypeKind::Int);
        let bool = base(types, TypeKind::Bool);
        // t3 = t1, and (t1 -> bool) = (int -> t2)
        let left = arrow(types, &[t1], bool);
        let right = arrow(types, &[int], t2);
        solve(types, &[(t3, t1), (left, right)]).unwrap();
        assert_eq!(
            [t1, t2, t3].map(|tvar| types.resolved(tvar)),
            [int, bool, int]
        );
    }

    #[test]
    fn a_clash_names_its_equation_and_the_parts_that_differ() {
        let types = &mut Types::default();
        let tvar = types.fresh_tvar(EXP);
        let int = base(types, TypeKind::Int);
        let bool = base(types, TypeKind::Bool);
        let left = arrow(types, &[int], tvar);
        let right = arrow(types, &[int], bool);
        let failure = solve(types, &[(tvar, int), (left, right)]);
        assert!(
            matches!(failure, Err((1, UnifyError::Clash(ty1, ty2))) if [ty1, ty2] == [int, bool])
        );
    }

    #[test]
    fn procedures_of_different_arity_clash() {
        let types = &mut Types::default();
        let int = base(types, TypeKind::Int);
        let unary = arrow(types, &[int], int);
        let binary = arrow(types, &[int, int], int);
        assert!(matches!(
            solve(types, &[(unary, binary)]),
            Err((0, UnifyError::Clash(..)))
        ));
    }

    #[test]
    fn the_occurs_check_sees_through_the_substitution() {
        let types = &mut Types::default();
        let [t1, t2] = [(); 2].map(|()| types.fresh_tvar(EXP));
        // t1 = (t2 -> t2), and t2 = (t1 -> t1)
        let first = arrow(types, &[t2], t2);
        let second = arrow(types, &[t1], t1);
        let failure = solve(types, &[(t1, first), (t2, second)]);
        assert!(matches!(failure, Err((1, UnifyError::Occurs(tvar, _))) if tvar == t2));
    }

    #[test]
    fn shared_parts_are_unified_once() {
        let types = &mut Types::default();
        let tvar = types.fresh_tvar(EXP);
        let int = base(types, TypeKind::Int);
        // Written out, each side would have 2^60 leaves.
        let mut left = tvar;
        let mut right = int;
        for _ in 0..60 {
            left = arrow(types, &[left], left);
            right = arrow(types, &[right], right);
        }
        solve(types, &[(left, right)]).unwrap();
        assert_eq!(types.resolved(tvar), int);
    }
}
