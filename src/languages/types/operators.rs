//! The type of each operator.

use super::store::{TypeId, TypeKind, Types, Why};
use crate::syntax::Operator;
use crate::syntax::tree::ExprId;

/// The types that `exp` needs of its `count` operands, and the type that it gives.
pub fn signature(
    types: &mut Types,
    operator: Operator,
    count: usize,
    exp: ExprId,
) -> Option<(Vec<TypeId>, TypeId)> {
    use Operator::*;
    let needs = (exp, Why::Needs(operator));
    let gives = (exp, Why::Gives(operator));
    let int = types.add(TypeKind::Int, &[], needs);
    let item = types.fresh_tvar(exp);
    let list = types.add(TypeKind::List, &[item], needs);
    let (operands, result) = match operator {
        Diff | Sum | Product | Quotient | Minus => (vec![int; count], TypeKind::Int),
        IsZero | Equal | Less | Greater => (vec![int; count], TypeKind::Bool),
        Cons => (vec![item, list], TypeKind::List),
        Car => return Some((vec![list], item)),
        Cdr => (vec![list], TypeKind::List),
        IsNull => (vec![list], TypeKind::Bool),
        List => (vec![item; count], TypeKind::List),
        Print => (vec![item], TypeKind::Int),
        _ => return None,
    };
    let parts = if result == TypeKind::List {
        &[item][..]
    } else {
        &[]
    };
    Some((operands, types.add(result, parts, gives)))
}
