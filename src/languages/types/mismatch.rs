//! An equation that cannot hold, in a student's words.

use super::print::Namer;
use super::store::{TypeId, TypeKind, Why};
use super::tenv::Typist;
use super::unifier::{TypeEquation, Unifier, UnifyError};
use crate::support::words::count;
use crate::support::{Diagnostic, Place, Result};
use crate::syntax::tree::{Code, Expr, ExprId, LetStyle};

/// `check-equal-type!`. It unifies, because the item type of an empty list is a variable.
pub fn check_equal_type(
    typist: &mut Typist,
    left: TypeId,
    right: TypeId,
    exp: ExprId,
) -> Result<()> {
    let equation = TypeEquation {
        left,
        right,
        exp,
        number: 0,
    };
    let solved = Unifier::new(&[equation]).solve(&mut typist.types);
    solved.map_err(|(_, failure)| error(typist, equation, failure, &mut Namer::new("tvar")))
}

/// The same as a question, for a rule that has its own words for the failure.
pub fn are_equal(typist: &mut Typist, left: TypeId, right: TypeId, exp: ExprId) -> Result<bool> {
    match Unifier::new(&[TypeEquation {
        left,
        right,
        exp,
        number: 0,
    }])
    .solve(&mut typist.types)
    {
        Err((_, UnifyError::Limit(limit))) => Err(limit.into()),
        outcome => Ok(outcome.is_ok()),
    }
}

/// What the typing rule of `exp` asks for.
fn demand(code: &Code, exp: ExprId) -> String {
    match &code[exp] {
        Expr::Operator { operator, .. } => {
            format!("`{operator}` fixes the types of its operands and its result")
        }
        Expr::If { .. } | Expr::Cond(_) => {
            "a test must be a `bool`, and all branches must have one type".into()
        }
        Expr::Call { .. } => {
            "an operator must be a procedure that takes the types of its operands".into()
        }
        Expr::Let {
            style: LetStyle::Unpack,
            ..
        } => "`unpack` takes a list apart".into(),
        Expr::Let { .. } => {
            "a `let` gives each variable one type, that of its right-hand side".into()
        }
        Expr::Proc { .. } => {
            "a procedure takes the types of its parameters, and gives that of its body".into()
        }
        Expr::Letrec { .. } => "a `letrec` has the type of its body".into(),
        _ => "the items of a list must have one type".into(),
    }
}

/// Where `ty` came from, and how.
pub fn source(typist: &Typist, ty: TypeId, written: &str) -> (Place, String) {
    let (exp, why) = typist.types.origin(ty);
    let place = typist.code.place(exp);
    let label = match why {
        Why::Is => format!("this is {written}"),
        Why::Gives(operator) => format!("`{operator}` gives {written}"),
        Why::Needs(operator) => format!("`{operator}` needs {written}"),
        Why::Tested => format!("a test must be {written}"),
        Why::Called => format!("called as {written}"),
        Why::Unpacked => format!("unpacked as {written}"),
        Why::Holds => format!("this holds {written}"),
        Why::Declared(span) => return (Place { span, ..place }, format!("declared {written}")),
    };
    (place, label)
}

/// The error for `equation`. The two types in `failure` may be parts of its sides.
pub fn error(
    typist: &Typist,
    equation: TypeEquation,
    failure: UnifyError,
    namer: &mut Namer,
) -> Diagnostic {
    const TYPE_COLUMNS: usize = 200;
    let types = &typist.types;
    let mut print = |ty| namer.print(types, ty, TYPE_COLUMNS);
    let left = print(equation.left);
    let right = print(equation.right);
    let (ty1, ty2) = match failure {
        UnifyError::Limit(limit) => return limit.into(),
        UnifyError::Clash(ty1, ty2) => (ty1, ty2),
        UnifyError::Occurs(tvar, ty) => {
            let name = print(tvar);
            let whole = print(ty);
            let (place, label) = source(typist, ty, &whole);
            let message = format!(
                "type error: the occurs check fails, since {name} would have to equal {whole}"
            );
            let why = format!(
                "{name} is a part of {whole}, so putting one for the other would make a type that \
                 never ends. No type can hold itself, as that of a procedure which is passed to \
                 itself would have to."
            );
            return Diagnostic::program(message)
                .at(place)
                .label(label)
                .note(why);
        }
    };
    let first = print(ty1);
    let second = print(ty2);
    let (place, label) = source(typist, ty1, &first);
    let (other_place, other_label) = source(typist, ty2, &second);
    let mut error = Diagnostic::program(format!("type error: {first} does not match {second}"));
    error = error.at(place).label(label).also(other_place, other_label);
    let shapes = (types.shape(ty1), types.shape(ty2));
    if shapes == (TypeKind::Proc, TypeKind::Proc) {
        let [one, other] = [ty1, ty2].map(|ty| types.parts(ty).len() - 1);
        error = error.note(format!(
            "one takes {}, and the other {other}",
            count(one, "argument")
        ));
    }
    if let (TypeKind::Opaque(module, name), _) | (_, TypeKind::Opaque(module, name)) = shapes {
        error = error.note(format!(
            "`{module}` declares `{name}` opaque, so outside `{module}` it equals only itself"
        ));
    }
    let (line, column) = typist.code.place(equation.exp).position();
    let rule = demand(typist.code, equation.exp);
    let whole = if (&left, &right) == (&first, &second) {
        String::new()
    } else {
        format!(", so {left} must equal {right}")
    };
    error.note(format!("at line {line}, column {column}, {rule}{whole}"))
}

/// For a form that the book gives no type, or that was bound at the prompt under another language.
pub fn untyped(code: &Code, exp: ExprId) -> Diagnostic {
    let form = code.variant(exp).name();
    Diagnostic::program(format!("`{form}` has no type in the book")).at(code.place(exp))
}
