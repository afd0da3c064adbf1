//! What the next step of the expression machine will do, in one plain sentence.

use super::sentence::ExplainStep;
use super::sentence::Sentence::{self, BeforeValue, Whole};
use super::{class_chain, thread_lanes, threads};
use crate::machine::{
    Continuation, Control, ExpressionMachine, Machine, Reduction, Rule, Task, method_name,
};
use crate::runtime::{Env, Primitive, Scope, Value};
use crate::show::term::{Scene, ToTerm};
use crate::show::view::card::Panel;
use crate::show::view::notation;
use crate::support::words::{NAME_CHARS, clipped, listed};
use crate::syntax::tree::{Expr, ExprId, LetStyle};
use crate::syntax::{CoreForm, Variant};

impl ExplainStep for ExpressionMachine {
    fn explain(&self, scene: Scene) -> Sentence {
        match (self.state.control, self.rule()) {
            (Control::Eval(exp, env), Some(Rule::Form(variant))) => {
                evaluating(self, scene, variant, exp, env)
            }
            (Control::Operand(exp, _), Some(Rule::Reduction(Reduction::PassReference))) => {
                BeforeValue(format!("pass the cell of {} itself:", source(scene, exp)))
            }
            (Control::Operand(exp, _), _) => BeforeValue(format!(
                "put off {} as a thunk, in the new cell",
                source(scene, exp)
            )),
            (Control::Ready(frame, _), Some(rule)) => reducing(self, scene, frame.task, rule),
            (Control::Switch, _) => Whole(threads::switch(self)),
            _ => Whole(String::new()),
        }
    }

    fn queues(&self) -> Vec<String> {
        self.thread()
            .map(|_| threads::queues(self))
            .unwrap_or_default()
    }

    fn panel(&self, scene: Scene) -> Option<Panel> {
        match scene.world.semantics.language {
            language if language.has_threads() => Some(thread_lanes::panel(self, scene)),
            language if language.has_classes() => Some(class_chain::panel(self, scene)),
            _ => None,
        }
    }
}

fn source(scene: Scene, exp: ExprId) -> String {
    clipped(&notation::source(scene, exp, 100).text, NAME_CHARS)
}

fn evaluating(
    machine: &ExpressionMachine,
    scene: Scene,
    variant: Variant,
    exp: ExprId,
    env: Env,
) -> Sentence {
    let text = |part| source(scene, part);
    Whole(match &machine.code[exp] {
        _ if variant == Variant::Core(CoreForm::Derived) => {
            "a derived form does the work that it stands for".into()
        }
        Expr::Cases { key, .. } => {
            format!("evaluate {}, to choose a clause by its variant", text(*key))
        }
        Expr::Const(_) | Expr::Prompt => return BeforeValue("a constant is its own value:".into()),
        Expr::Var(_) | Expr::NamelessVar(_) => lookup(machine, scene, exp, env),
        Expr::Operator { operator, operands } if operands.is_empty() => {
            format!("`{operator}` has no operands to evaluate")
        }
        Expr::Operator { operator, operands } if operands.len() == 1 => {
            format!("`{operator}` needs the value of its operand")
        }
        Expr::Operator { operator, .. } => {
            format!("`{operator}` needs the values of its operands, from left to right")
        }
        Expr::Call { parts, .. } if variant == Variant::Core(CoreForm::PrimApp) => {
            format!(
                "`{}` is a primitive, which needs the values of its operands",
                text(parts[0])
            )
        }
        Expr::Call {
            named_let: true, ..
        } => "a named `let` makes a recursive procedure and calls it".into(),
        Expr::Call { parts, .. } => {
            format!(
                "a call evaluates its operator, {}, and then its operands",
                text(parts[0])
            )
        }
        Expr::If { test, .. } => {
            format!("evaluate the test, {}, before either branch", text(*test))
        }
        Expr::Let {
            style: LetStyle::Module,
            vars,
            ..
        } => {
            format!(
                "run the body of the module {}, to bind it for all that follows",
                machine.code[*vars].names[0]
            )
        }
        Expr::Let {
            style: LetStyle::Definition,
            vars,
            ..
        } => {
            format!(
                "evaluate the definition of {}, to bind it for the later ones",
                machine.code[*vars].names[0]
            )
        }
        Expr::Let { inits, .. } if inits.is_empty() => {
            "with nothing to bind, go on to the body".into()
        }
        Expr::Let { inits, .. } => {
            format!(
                "evaluate {} in the old environment, to bind it for the body",
                text(inits[0])
            )
        }
        Expr::Proc { .. } => "make a procedure, which saves the current environment".into(),
        Expr::Letrec { .. } => {
            "go on in an environment whose new definitions can see each other".into()
        }
        Expr::Sequence { kind, .. } => format!("`{kind}` evaluates its parts in order"),
        Expr::Assign { target, .. } => {
            format!(
                "find the cell of {}, and then the value to put in it",
                text(*target)
            )
        }
        Expr::Special { form, parts, .. } => {
            let first = parts.first().map(|&part| text(part)).unwrap_or_default();
            let sentence = form.description().sentence.replace("{}", &first);
            if sentence.ends_with(':') {
                return BeforeValue(sentence);
            }
            sentence
        }
        Expr::Cond(_) => "try the tests in order".into(),
        Expr::Case { key, .. } => {
            format!("evaluate the key, {}, to choose a clause", text(*key))
        }
        Expr::Define { name, .. } => format!("evaluate what `{name}` is to be defined as"),
    })
}

/// "c2 has no method m, so look in c1"
fn search(machine: &ExpressionMachine) -> String {
    let Control::Ready(
        Continuation {
            task: Task::FindMethod(id),
            form,
            ..
        },
        _,
    ) = machine.state.control
    else {
        return String::new();
    };
    let classes = &machine.code.classes;
    let name = method_name(&machine.code, form);
    match classes[id].parent {
        Some(parent) if classes.method(id, name).is_none() => format!(
            "{} has no method {name}, so look in {}",
            classes[id].name, classes[parent].name
        ),
        _ => format!("{} declares {name}", classes[id].name),
    }
}

/// "look up x: 200, two frames out"
fn lookup(machine: &ExpressionMachine, scene: Scene, exp: ExprId, env: Env) -> String {
    let world = machine.world();
    let found = match machine.code[exp] {
        Expr::Var(name) => world.lookup(env, name),
        Expr::NamelessVar(address) => world.lookup_at(env, address),
        _ => None,
    };
    let Some((denoted, home)) = found else {
        return String::new();
    };
    let whereabouts = match world
        .frames(env)
        .take_while(|(env, _)| *env != home)
        .count()
    {
        _ if home == world.initial => format!("in {}", scene.options.rho()),
        0 => "in the newest frame".into(),
        1 => "one frame out".into(),
        frames @ 2..=5 => format!(
            "{} frames out",
            ["two", "three", "four", "five"][frames - 2]
        ),
        frames => format!("{frames} frames out"),
    };
    let value = match world.contents(denoted) {
        Value::Unclosed(_) => "a procedure, closed in its recursive frame".into(),
        Value::Thunk(_) => "a thunk, which is now forced".into(),
        value => scene.brief(value),
    };
    format!("look up {}: {value}, {whereabouts}", source(scene, exp))
}

fn reducing(machine: &ExpressionMachine, scene: Scene, task: Task, rule: Rule) -> Sentence {
    /// A sentence mentions no more operands than this.
    const MOST_OPERANDS: usize = 8;
    let values = machine.state.operands(machine.depth());
    let operands: Vec<_> = values
        .iter()
        .take(MOST_OPERANDS)
        .map(|&value| scene.brief(value))
        .collect();
    let primitive = match (task, values.first()) {
        (Task::Primitive(primitive), _) => Some((primitive, &operands[..])),
        (_, Some(&Value::Primitive(primitive))) if rule == primitive.into() => {
            Some((primitive, &operands[1..]))
        }
        _ if let Rule::Primitive(primitive) = rule => Some((primitive, &operands[..])),
        _ => None,
    };
    if let Some((primitive, operands)) = primitive {
        return applying(machine, primitive, operands);
    }
    let first = operands.first().map_or("", String::as_str);
    let last = operands.last().map_or("", String::as_str);
    let callee = || machine.call().map(|(name, _)| name).unwrap_or_default();
    let Rule::Reduction(reduction) = rule else {
        return Whole(String::new());
    };
    Whole(match reduction {
        Reduction::ApplyProcedure => {
            let name = callee();
            match machine.world().semantics.scope {
                Scope::Lexical => {
                    format!("enter the body of {name}, in the environment that it saved")
                }
                Scope::Dynamic => format!("enter the body of {name}, in the caller's environment"),
            }
        }
        Reduction::FindMethod => search(machine),
        Reduction::ApplyMethod => format!(
            "enter {}, which sees its parameters, `self` and its own class's fields",
            callee()
        ),
        Reduction::BeginNext if task == Task::Initialize => {
            format!("drop {last}, which `initialize` gave: the value is the new object")
        }
        Reduction::BeginNext
            if values == [Value::Void] && machine.world().semantics.language.has_statements() =>
        {
            "go on to the next statement".into()
        }
        _ => reduction.sentence(first, last),
    })
}

fn applying(machine: &ExpressionMachine, primitive: Primitive, operands: &[String]) -> Sentence {
    Whole(match primitive {
        Primitive::Map => "`map` calls its procedure on each item in turn".into(),
        Primitive::Apply => "`apply` spreads its list into arguments".into(),
        Primitive::Spawn => {
            let thread = threads::name(machine.state.threads.spawned.wrapping_add(1));
            format!("put {thread} at the back of the ready queue, to call the procedure")
        }
        Primitive::Yield => "give up the rest of this time slice".into(),
        Primitive::Wait => {
            "close the mutex and go on, or join its queue if it is closed already".into()
        }
        Primitive::Signal => {
            "pass the mutex to the first thread that waits for it, or else open it".into()
        }
        Primitive::Print => format!("print {}", operands.concat()),
        _ if operands.is_empty() => return BeforeValue(format!("`{primitive}` gives")),
        _ => {
            return BeforeValue(format!(
                "`{primitive}` on {} gives",
                listed(operands, "and")
            ));
        }
    })
}
