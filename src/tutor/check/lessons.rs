//! Each mistake explained, with the student's own names and values.

use super::live::{LiveTerm, Operation};
use super::rules::MistakeSite;
use super::search::{CheckContext, Difference};
use super::step::Explanation;
use crate::runtime::{Fault, Primitive, Value};
use crate::show::term::{Quote, Term};
use crate::show::view::{Doc, notation};
use crate::support::Name;
use crate::support::words::clipped;
use crate::syntax::Operator;
use crate::syntax::tree::{Expr, ExprId};
use crate::tutor::mistake::Mistake;

/// The labels of the two terms that an explanation sets side by side.
pub const WROTE: &str = "you wrote";
pub const IS: &str = "it is";

/// A sentence quotes this many characters of a term, out of this many bytes that are printed.
const QUOTED_LENGTH: usize = 40;
const PRINTED_BYTES: usize = 100;

/// The part that was written, and the part that it should be.
pub fn compared(context: &CheckContext, difference: &Difference) -> Vec<(&'static str, Doc)> {
    let actual = match (&difference.written, &difference.actual) {
        (Term::Quote(_), &LiveTerm::ValueOf(exp, _)) => {
            context.document(&Term::Quote(Quote::Exp(exp)))
        }
        (_, actual) => context.show(actual),
    };
    vec![(WROTE, context.document(&difference.written)), (IS, actual)]
}

fn source(context: &CheckContext, exp: ExprId) -> String {
    clipped(
        &notation::source(context.rules.scene(), exp, PRINTED_BYTES).text,
        QUOTED_LENGTH,
    )
}

/// "the binding of `x`"
fn binding_of(name: Option<Name>) -> String {
    match name.filter(|&name| name != Name::ANONYMOUS) {
        Some(name) => format!("the binding of `{name}`"),
        None => "a binding".into(),
    }
}

fn lesson(context: &CheckContext, mistake: Mistake) -> String {
    mistake.lesson(context.rules.world().semantics).into()
}

/// Explains a mistake that shows as a difference in the written term.
pub fn of_difference(
    context: &CheckContext,
    mistake: Mistake,
    difference: &Difference,
) -> Explanation {
    let binding = binding_of(difference.name);
    let name = difference.name.unwrap_or(Name::ANONYMOUS);
    let (heading, lesson) = match mistake {
        Mistake::WrongClosure => (
            "the procedure saves the wrong environment".into(),
            format!(
                "A `proc` saves exactly the environment in which it is evaluated, and that never \
                 changes. Yours differs from it in {binding}."
            ),
        ),
        Mistake::LostBinding => (
            format!("{binding} is missing"),
            lesson(context, Mistake::LostBinding),
        ),
        Mistake::LeakedBinding if difference.sees_itself => (
            format!("the procedure `{name}` sees its own binding"),
            format!(
                "`let` evaluates the `proc` before it binds `{name}`, so the saved environment \
                 lacks it. Only `letrec` lets a procedure see itself."
            ),
        ),
        Mistake::LeakedBinding => (
            format!("{binding} is outside its scope"),
            lesson(context, Mistake::LeakedBinding),
        ),
        _ => (
            "the quoted source has changed".into(),
            lesson(context, Mistake::Miscopied),
        ),
    };
    Explanation {
        mistake: Some(mistake),
        heading,
        terms: compared(context, difference),
        lesson: Some(lesson),
        is_local: true,
    }
}

/// Explains a mistake that was found by making it at `site`.
pub fn of_site(
    context: &CheckContext,
    mistake: Mistake,
    site: &MistakeSite,
    difference: Option<Difference>,
) -> Explanation {
    let (heading, lesson) = match &site.before {
        &LiveTerm::ValueOf(exp, _) => lookup(context, mistake, exp, site),
        LiveTerm::Pending(operation) => reduction(context, mistake, operation, site),
        LiveTerm::Value(_) => Default::default(),
    };
    let terms = match (difference, &site.right) {
        (Some(difference), _) => compared(context, &difference),
        (None, Some(right)) => {
            vec![
                ("you took", context.show(&site.wrong)),
                (IS, context.show(right)),
            ]
        }
        (None, None) => Vec::new(),
    };
    Explanation {
        mistake: Some(mistake),
        heading,
        terms,
        lesson: Some(lesson),
        is_local: true,
    }
}

/// The heading and the lesson for a mistake in looking up `variable`.
fn lookup(
    context: &CheckContext,
    mistake: Mistake,
    variable: ExprId,
    site: &MistakeSite,
) -> (String, String) {
    let name = source(context, variable);
    let wrong = context.brief(&site.wrong);
    match (mistake, &site.right) {
        (Mistake::OldBinding, Some(right)) => (
            format!("`{name}` takes a shadowed binding"),
            format!(
                "A lookup goes from the left, and stops at the first `{name}`, which is {}. The \
                 one that is {wrong} is hidden behind it.",
                context.brief(right)
            ),
        ),
        _ => (
            format!("`{name}` is {wrong} only inside the scope of that binding"),
            lesson(context, Mistake::LeakedBinding),
        ),
    }
}

/// The heading and the lesson for a mistake in finishing `operation`.
fn reduction(
    context: &CheckContext,
    mistake: Mistake,
    operation: &Operation,
    site: &MistakeSite,
) -> (String, String) {
    let form = &context.rules.code[operation.frame.form];
    let operands: Vec<_> = operation
        .operands
        .iter()
        .map(|operand| clipped(&context.brief(operand), QUOTED_LENGTH))
        .collect();
    match (mistake, form) {
        (Mistake::DynamicScope, Expr::Call { parts, .. }) => {
            let name = context.rules.code[parts[0]].name();
            let is_named = name != Name::ANONYMOUS && name.text() != "...";
            let procedure = if is_named {
                format!("`{name}`")
            } else {
                "the procedure".into()
            };
            (
                format!("the body of {procedure} runs in the caller's environment"),
                format!(
                    "A call extends the environment that {procedure} saved when it was made. To \
                     extend the one at the call is dynamic scope."
                ),
            )
        }
        (Mistake::WrongBranch, _) => wrong_branch(form, operation),
        (
            Mistake::OperandOrder,
            Expr::Operator {
                operator: Operator::Diff,
                ..
            },
        ) => (
            "the operands of `-` are swapped".into(),
            match operation.values().len() {
                2 => format!(
                    "`-` takes its second operand from its first. Here that is {} minus {}.",
                    operands[0], operands[1]
                ),
                _ => "`-(a,b)` is a minus b. Operands may be evaluated in any order, but each \
                      keeps its place."
                    .into(),
            },
        ),
        (Mistake::OperandOrder, _) => (
            "the operands are swapped".into(),
            "Operands may be evaluated in any order, but each keeps its place.".into(),
        ),
        (Mistake::Arithmetic, Expr::Operator { operator, .. }) => {
            arithmetic(context, operator.primitive(), &operands, site)
        }
        _ => {
            let made = if let Some(LiveTerm::ValueOf(_, env)) = site.right {
                context.rules.world().names(env).next()
            } else {
                None
            };
            (
                format!("{} is never made", binding_of(made)),
                lesson(context, Mistake::LostBinding),
            )
        }
    }
}

/// Says why a term is stuck.
pub fn stuck(context: &CheckContext, fault: &Fault) -> String {
    let brief = |value: &Value| context.rules.scene().brief(*value);
    match fault {
        Fault::Unbound(name) => format!("`{name}` has no binding"),
        Fault::Address(address) => {
            format!("`%lexref {address}` is past the end of its environment")
        }
        Fault::Operand {
            primitive,
            wanted,
            found,
            ..
        } => {
            format!("`{primitive}` needs {wanted}, not {}", brief(found))
        }
        Fault::Test(found) => format!("a test must be a boolean, not {}", brief(found)),
        Fault::Operator(found) => format!("{} is not a procedure", brief(found)),
        Fault::Arguments { wanted, given } => {
            format!("a procedure takes {wanted}, and is given {given}")
        }
        Fault::DivisionByZero => "it divides by zero".into(),
        _ => "no rule applies".into(),
    }
}

fn wrong_branch(form: &Expr, operation: &Operation) -> (String, String) {
    let holds = operation.values().first() == Some(&Value::True);
    let (truth, taken) = if holds {
        ("#t", "first")
    } else {
        ("#f", "second")
    };
    let lesson = match form {
        Expr::If { .. } => format!(
            "The test is {truth}, so the `if` is its {taken} branch, the one after `{}`. \
                     The other is never evaluated.",
            if holds { "then" } else { "else" }
        ),
        _ => format!("This test is {truth}. A `cond` takes the first clause whose test is #t."),
    };
    ("the wrong branch is taken".into(), lesson)
}

fn arithmetic(
    context: &CheckContext,
    primitive: Primitive,
    operands: &[String],
    site: &MistakeSite,
) -> (String, String) {
    let wrong = context.brief(&site.wrong);
    let right = site
        .right
        .as_ref()
        .map(|right| context.brief(right))
        .unwrap_or_default();
    let is_negated = primitive == Primitive::Subtract
        && operands
            .get(1)
            .is_some_and(|second| second.starts_with('-'));
    let why = match primitive {
        _ if is_negated => " To take away a negative number is to add.",
        Primitive::IsZero => " `zero?` is #t of 0, and of no other number.",
        _ => "",
    };
    (
        format!("the result of `{primitive}` is wrong"),
        format!(
            "`({primitive} {})` is {right}, not {wrong}.{why}",
            operands.join(" ")
        ),
    )
}
