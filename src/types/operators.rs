//! The type of each operator.

use super::store::{Shape, TypeId, Types, Why};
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
    let (needs, gives) = ((exp, Why::Needs(operator)), (exp, Why::Gives(operator)));
    let (int, item) = (types.add(Shape::Int, &[], needs), types.fresh_tvar(exp));
    let list = types.add(Shape::List, &[item], needs);
    let (operands, result) = match operator {
        Diff | Sum | Product | Quotient | Minus => (vec![int; count], Shape::Int),
        IsZero | Equal | Less | Greater => (vec![int; count], Shape::Bool),
        Cons => (vec![item, list], Shape::List),
        Car => return Some((vec![list], item)),
        Cdr => (vec![list], Shape::List),
        IsNull => (vec![list], Shape::Bool),
        List => (vec![item; count], Shape::List),
        Print => (vec![item], Shape::Int),
        _ => return None,
    };
    let parts = if result == Shape::List { &[item][..] } else { &[] };
    Some((operands, types.add(result, parts, gives)))
}
