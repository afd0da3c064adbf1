//! What the next step of the MicroJava machine will do, in one plain sentence.

use super::machine::{Control, Frame, JavaMachine, Stage};
use super::syntax::{Binary, Kind, MethodId, Storage};
use crate::machine::Machine;
use crate::runtime::{Object, Value};
use crate::term::Scene;
use crate::text::Name;
use crate::text::words::{count, listed};
use crate::view::explain::Explained;
use crate::view::explain::Sentence::{self, BeforeValue, Whole};

impl Explained for JavaMachine {
    fn explain(&self, scene: Scene) -> Sentence {
        match self.control {
            Control::Eval(node, _) => starting(self, self.program[node].kind),
            Control::Ready(frame) => finishing(self, scene, frame),
            Control::Return(_) | Control::Done(_) => Whole(String::new()),
        }
    }

    fn remark(&self) -> Option<String> {
        let Control::Ready(Frame { stage: Stage::Found(method), .. }) = self.control else {
            return None;
        };
        Some(walk_to(self, method))
    }
}

fn starting(machine: &JavaMachine, kind: Kind) -> Sentence {
    Whole(match kind {
        Kind::Int(_) | Kind::Bool(_) | Kind::Null => {
            return BeforeValue("a constant is its own value:".into());
        }
        Kind::Variable(Name::THIS, _) => return BeforeValue("`this` is the receiver:".into()),
        Kind::Variable(name, Storage::Local) => {
            return BeforeValue(format!("{name} is a local variable:"));
        }
        Kind::Variable(name, Storage::Parameter) => {
            return BeforeValue(format!("{name} is a parameter:"));
        }
        Kind::Variable(name, Storage::Field(_)) => {
            return BeforeValue(format!("{name} is no local or parameter, but a field of `this`:"));
        }
        Kind::New(class) => {
            let lineage: Vec<_> = machine
                .program
                .lineage(class)
                .take(8)
                .map(|class| machine.program[class].name.text())
                .collect();
            format!("find the class {}", lineage.join(", which extends "))
        }
        Kind::Call(name) => {
            format!("a call of {name} evaluates its receiver, and then its arguments")
        }
        Kind::If(..) | Kind::While(_) => "evaluate the test first".into(),
        Kind::Declare(local) => format!("begin the declaration of {}", machine.program[local].name),
        _ if kind.is_statement() => {
            "evaluate the parts of the statement, from left to right".into()
        }
        _ => "evaluate the operands, from left to right".into(),
    })
}

fn finishing(machine: &JavaMachine, scene: Scene, frame: Frame) -> Sentence {
    let (program, values) = (&machine.program, machine.operands(machine.depth()));
    let operands: Vec<_> = values.iter().take(8).map(|&value| scene.brief(value)).collect();
    let operand = |position: usize| operands.get(position).map_or("nothing", String::as_str);
    let holds = values.first() == Some(&Value::True);
    Whole(match (frame.stage, program[frame.node].kind) {
        (Stage::Found(method), _) => format!("enter the body of {}", machine.method_name(method)),
        (_, Kind::Call(name)) => match machine.world().heap.object(values[0]) {
            Some(Object::Instance { class, .. }) => program
                .find_method(*class, name)
                .map(|method| walk_to(machine, method))
                .unwrap_or_default(),
            _ => String::new(),
        },
        (_, Kind::Binary(operator @ (Binary::And | Binary::Or)))
            if holds == (operator == Binary::Or) =>
        {
            format!("{} settles `{operator}`, so its right side is not evaluated", operand(0))
        }
        (_, Kind::Binary(Binary::And | Binary::Or)) => {
            format!("{} does not settle it, so evaluate the right side", operand(0))
        }
        (_, Kind::Binary(operator)) => {
            return BeforeValue(format!("`{operator}` on {} gives", listed(&operands, "and")));
        }
        (_, Kind::Field(name, _)) => {
            return BeforeValue(format!("the field {name} of {} holds", operand(0)));
        }
        (_, Kind::Length) => return BeforeValue(format!("the length of {} is", operand(0))),
        (_, Kind::Element) => {
            return BeforeValue(format!("element {} of {} holds", operand(1), operand(0)));
        }
        (_, Kind::New(class)) => {
            let (own, inherited) =
                (count(program[class].fields.len(), "field"), program[class].inherited);
            return BeforeValue(format!(
                "allocate an object with {own} of its own and {inherited} inherited:"
            ));
        }
        (_, Kind::NewArray(_)) => {
            return BeforeValue(format!("allocate an array of length {}:", operand(0)));
        }
        (_, Kind::Declare(local)) => format!("declare the local variable {}", program[local].name),
        (_, Kind::SetVariable(name, _)) => format!("write {} to {name}", operand(0)),
        (_, Kind::SetField(name, _)) => {
            format!("write {} to the field {name} of {}", operand(1), operand(0))
        }
        (_, Kind::SetElement) => {
            format!("write {} to element {} of {}", operand(2), operand(1), operand(0))
        }
        (_, Kind::If(..)) => format!(
            "the test gave {holds}, so {} the first branch",
            if holds { "take" } else { "skip" }
        ),
        (_, Kind::While(_)) => format!(
            "the test gave {holds}, so {} the loop",
            if holds { "run the body of" } else { "leave" }
        ),
        (_, Kind::Print) => format!("print {}", operand(0)),
        (_, Kind::Return) => format!("return {} to the caller", operand(0)),
        _ => return BeforeValue(format!("the opposite of {} is", operand(0))),
    })
}

/// The classes that were searched for `method`, from that of the receiver at hand.
fn walk_to(machine: &JavaMachine, method: MethodId) -> String {
    let (program, method) = (&machine.program, &machine.program[method]);
    let passed: Vec<_> = match machine.world().heap.object(machine.operands(machine.depth())[0]) {
        Some(Object::Instance { class, .. }) => program
            .lineage(*class)
            .take_while(|&class| class != method.class)
            .take(20)
            .map(|class| program[class].name)
            .collect(),
        _ => Vec::new(),
    };
    match (passed.is_empty(), program[method.class].name) {
        (true, owner) => format!("{} is found in the object's own class, {owner}", method.name),
        (false, owner) => {
            format!("{} is not in {}; it is found in {owner}", method.name, listed(&passed, "or"))
        }
    }
}
