//! Each rule's equation, for `:help`.

use crate::machine::{Reduction, Rule};
use crate::runtime::Primitive;
use crate::support::choice::Choice;
use crate::syntax::{Arity, Equation, Operator, Variant};

/// Every rule of the book's languages and of Scheme.
pub fn all() -> impl Iterator<Item = Rule> {
    let forms = Variant::all().map(Rule::Form);
    let primitives = Primitive::ALL
        .iter()
        .map(|&primitive| primitive.into())
        .filter(|rule: &Rule| matches!(rule, Rule::Primitive(_)) && !rule.name().starts_with('%'));
    forms
        .chain(Reduction::ALL.iter().map(|&reduction| reduction.into()))
        .chain(primitives)
}

/// The two sides of the equation, in which `⟦e⟧` stands for `(value-of <<e>> ρ)`.
pub fn equation(rule: Rule) -> [String; 2] {
    let both = |equation: &Equation| [equation.left, equation.right];
    let sides = match rule {
        Rule::Form(Variant::Core(form)) => both(form.equation()),
        Rule::Form(Variant::Special(form)) => both(&form.description().equation),
        Rule::Form(Variant::Operator(Operator::Template | Operator::Splice)) => [
            "⟦`(a ,exp1)⟧",
            "(list ⟦`a⟧ ⟦exp1⟧), with append for each ,@",
        ],
        Rule::Form(Variant::Operator(form)) => return operator(form).map(expand),
        Rule::Primitive(primitive) if let Some(sides) = effectful(primitive) => sides,
        Rule::Primitive(primitive) => {
            return [
                format!("({primitive} val ...)"),
                format!(
                    "the value of the primitive, which takes {}",
                    primitive.arity()
                ),
            ];
        }
        Rule::Reduction(reduction) => both(reduction.equation()),
        Rule::Other { equation, .. } => both(equation),
    };
    sides.map(|side| expand(side.to_owned()))
}

fn expand(side: String) -> String {
    side.replace('⟦', "(value-of <<").replace('⟧', ">> ρ)")
}

fn operator(operator: Operator) -> [String; 2] {
    let primitive = operator.primitive();
    let (written, operands) = match operator.arity() {
        Arity::Exactly(0) => ("", ""),
        Arity::Exactly(1) => ("exp1", " ⟦exp1⟧"),
        Arity::Exactly(3) => ("exp1,exp2,exp3", " ⟦exp1⟧ ⟦exp2⟧ ⟦exp3⟧"),
        _ => ("exp1,exp2", " ⟦exp1⟧ ⟦exp2⟧"),
    };
    let from = match operator {
        Operator::Setleft | Operator::Setright => format!("⟦{operator} exp1 = exp2⟧"),
        _ => format!("⟦{operator}({written})⟧"),
    };
    match format!("({primitive}{operands})") {
        to if primitive.is_arithmetic() => [from, format!("[{to}]")],
        to if primitive.is_predicate() => [from, format!("(bool-val {to})")],
        to => [from, to],
    }
}

fn effectful(primitive: Primitive) -> Option<[&'static str; 2]> {
    use Primitive::*;
    Some(match primitive {
        Print => [
            "(print val)",
            "[1], or [38] in chapter 6, with val printed on a line",
        ],
        Newarray => [
            "(newarray 3 val)",
            "(array-val ℓ1..ℓ3), whose new cells each hold val",
        ],
        Arrayref => ["(arrayref (array-val ℓ1..ℓ3) 0)", "what σ holds at ℓ1"],
        Arrayset => [
            "(arrayset (array-val ℓ1..ℓ3) 0 val)",
            "[84]; σ now holds val at ℓ1",
        ],
        Spawn => [
            "(spawn val)",
            "[73]; a new thread, at the back of the ready queue, will call val on [28]",
        ],
        Yield => [
            "(yield)",
            "[99], once the thread has been through the ready queue",
        ],
        Mutex => [
            "(mutex)",
            "(mutex-val ℓ), where ℓ is new and says that it is not closed",
        ],
        Wait => [
            "(wait (mutex-val ℓ))",
            "[52], once the thread has closed the mutex or been passed it",
        ],
        Signal => [
            "(signal (mutex-val ℓ))",
            "[53]; the first thread that waits becomes ready, or else the mutex is opened",
        ],
        _ => return None,
    })
}
