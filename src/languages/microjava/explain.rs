//! What the next step of the MicroJava machine will do, in one plain sentence.

use super::machine::{Control, JavaFrame, JavaMachine, JavaStage};
use super::syntax::{Binary, JavaKind, MethodId, Storage};
use crate::machine::Machine;
use crate::runtime::{Object, Value};
use crate::show::term::Scene;
use crate::show::view::explain::ExplainStep;
use crate::show::view::explain::Sentence::{self, BeforeValue, Whole};
use crate::support::Name;
use crate::support::words::{count, listed};

/// A sentence names no more classes or operands than this.
const MOST_NAMED: usize = 8;

/// The search for a method is shown through this many classes.
const MOST_CLASSES: usize = 20;

impl ExplainStep for JavaMachine {
    fn explain(&self, scene: Scene) -> Sentence {
        match self.control {
            Control::Eval(node, _) => starting(self, self.program[node].kind),
            Control::Ready(frame) => finishing(self, scene, frame),
            Control::Return(_) | Control::Done(_) => Whole(String::new()),
        }
    }

    fn remark(&self) -> Option<String> {
        let Control::Ready(JavaFrame {
            stage: JavaStage::Found(method),
            ..
        }) = self.control
        else {
            return None;
        };
        Some(walk_to(self, method))
    }
}

fn starting(machine: &JavaMachine, kind: JavaKind) -> Sentence {
    Whole(match kind {
        JavaKind::Int(_) | JavaKind::Bool(_) | JavaKind::Null => {
            return BeforeValue("a constant is its own value:".into());
        }
        JavaKind::Variable(Name::THIS, _) => return BeforeValue("`this` is the receiver:".into()),
        JavaKind::Variable(name, Storage::Local) => {
            return BeforeValue(format!("{name} is a local variable:"));
        }
        JavaKind::Variable(name, Storage::Parameter) => {
            return BeforeValue(format!("{name} is a parameter:"));
        }
        JavaKind::Variable(name, Storage::Field(_)) => {
            return BeforeValue(format!(
                "{name} is no local or parameter, but a field of `this`:"
            ));
        }
        JavaKind::New(class) => {
            let lineage = machine.program.lineage(class).take(MOST_NAMED);
            let lineage: Vec<_> = lineage
                .map(|class| machine.program[class].name.text())
                .collect();
            format!("find the class {}", lineage.join(", which extends "))
        }
        JavaKind::Call(name) => {
            format!("a call of {name} evaluates its receiver, and then its arguments")
        }
        JavaKind::If(..) | JavaKind::While(_) => "evaluate the test first".into(),
        JavaKind::Declare(local) => {
            format!("begin the declaration of {}", machine.program[local].name)
        }
        _ if kind.is_statement() => {
            "evaluate the parts of the statement, from left to right".into()
        }
        _ => "evaluate the operands, from left to right".into(),
    })
}

fn finishing(machine: &JavaMachine, scene: Scene, frame: JavaFrame) -> Sentence {
    let program = &machine.program;
    let values = machine.operands(machine.depth());
    let operands: Vec<_> = values
        .iter()
        .take(MOST_NAMED)
        .map(|&value| scene.brief(value))
        .collect();
    let operand = |position: usize| operands.get(position).map_or("nothing", String::as_str);
    let holds = values.first() == Some(&Value::True);
    Whole(match (frame.stage, program[frame.node].kind) {
        (JavaStage::Found(method), _) => {
            format!("enter the body of {}", machine.method_name(method))
        }
        (_, JavaKind::Call(name)) => match machine.world().heap.object(values[0]) {
            Some(Object::Instance { class, .. }) => program
                .find_method(*class, name)
                .map(|method| walk_to(machine, method))
                .unwrap_or_default(),
            _ => String::new(),
        },
        (_, JavaKind::Binary(operator @ (Binary::And | Binary::Or)))
            if holds == (operator == Binary::Or) =>
        {
            format!(
                "{} settles `{operator}`, so its right side is not evaluated",
                operand(0)
            )
        }
        (_, JavaKind::Binary(Binary::And | Binary::Or)) => {
            format!(
                "{} does not settle it, so evaluate the right side",
                operand(0)
            )
        }
        (_, JavaKind::Binary(operator)) => {
            return BeforeValue(format!(
                "`{operator}` on {} gives",
                listed(&operands, "and")
            ));
        }
        (_, JavaKind::Field(name, _)) => {
            return BeforeValue(format!("the field {name} of {} holds", operand(0)));
        }
        (_, JavaKind::Length) => return BeforeValue(format!("the length of {} is", operand(0))),
        (_, JavaKind::Element) => {
            return BeforeValue(format!("element {} of {} holds", operand(1), operand(0)));
        }
        (_, JavaKind::New(class)) => {
            let own = count(program[class].fields.len(), "field");
            let inherited = program[class].inherited;
            return BeforeValue(format!(
                "allocate an object with {own} of its own and {inherited} inherited:"
            ));
        }
        (_, JavaKind::NewArray(_)) => {
            return BeforeValue(format!("allocate an array of length {}:", operand(0)));
        }
        (_, JavaKind::Declare(local)) => {
            format!("declare the local variable {}", program[local].name)
        }
        (_, JavaKind::SetVariable(name, _)) => format!("write {} to {name}", operand(0)),
        (_, JavaKind::SetField(name, _)) => {
            format!("write {} to the field {name} of {}", operand(1), operand(0))
        }
        (_, JavaKind::SetElement) => {
            format!(
                "write {} to element {} of {}",
                operand(2),
                operand(1),
                operand(0)
            )
        }
        (_, JavaKind::If(..)) => format!(
            "the test gave {holds}, so {} the first branch",
            if holds { "take" } else { "skip" }
        ),
        (_, JavaKind::While(_)) => format!(
            "the test gave {holds}, so {} the loop",
            if holds { "run the body of" } else { "leave" }
        ),
        (_, JavaKind::Print) => format!("print {}", operand(0)),
        (_, JavaKind::Return) => format!("return {} to the caller", operand(0)),
        _ => return BeforeValue(format!("the opposite of {} is", operand(0))),
    })
}

/// The classes that were searched for `method`, from that of the current receiver.
fn walk_to(machine: &JavaMachine, method: MethodId) -> String {
    let program = &machine.program;
    let method = &machine.program[method];
    let passed: Vec<_> = match machine
        .world()
        .heap
        .object(machine.operands(machine.depth())[0])
    {
        Some(Object::Instance { class, .. }) => {
            let below = program
                .lineage(*class)
                .take_while(|&class| class != method.class);
            below
                .take(MOST_CLASSES)
                .map(|class| program[class].name)
                .collect()
        }
        _ => Vec::new(),
    };
    match (passed.is_empty(), program[method.class].name) {
        (true, owner) => format!(
            "{} is found in the object's own class, {owner}",
            method.name
        ),
        (false, owner) => {
            format!(
                "{} is not in {}; it is found in {owner}",
                method.name,
                listed(&passed, "or")
            )
        }
    }
}
