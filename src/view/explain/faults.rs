//! Turns the fault of a stuck run into an error message for a student.

use super::threads;
use crate::machine::Rule;
use crate::runtime::{Fault, Primitive, Value, Wanted};
use crate::syntax::classes::Classes;
use crate::syntax::tree::{Expr, ExprId};
use crate::syntax::{Family, Language};
use crate::term::{Context, Syntax, TermOptions, ToTerm};
use crate::text::choice::Choice;
use crate::text::words::{clipped, count, did_you_mean, listed, ordinal};
use crate::text::{Diagnostic, Name};
use crate::view::notation;
use crate::{hints, scheme};

pub fn diagnose(machine: &dyn ToTerm, fault: Fault, options: &TermOptions) -> Diagnostic {
    let options = TermOptions { context: Context::Nearest(0), ..*options };
    let scene = machine.scene(&options);
    let (world, env) = (machine.world(), machine.env(None));
    let family = world.semantics.language.family();
    let stuck = |message: String| Diagnostic::program(message).at(machine.focus());
    let blame = |position, value: Value, message: String| {
        Diagnostic::program(message)
            .at(machine.operand_place(position).or_else(|| machine.focus()))
            .label(clipped(&notation::value(scene, value).text, 60))
    };
    let classes =
        if let Syntax::Code(code) = machine.syntax() { Some(&code.classes) } else { None };
    let mut diagnostic = match fault {
        Fault::Limit(limit) => return Diagnostic::from(limit),
        Fault::Raised(message) => return with_callers(stuck(message), machine),
        Fault::Uncaught(value) if let Some((message, site)) = world.fault_in(value) => {
            return match site {
                Some(site) => Diagnostic::program(message).at(machine.place(site.0)),
                None => with_callers(stuck(message), machine),
            };
        }
        Fault::Cases(family, found) => blame(
            0,
            found,
            format!(
                "`cases` needs a value of the datatype `{family}`, but is given {}",
                scene.brief(found)
            ),
        ),
        Fault::Unbound(name) => {
            let primitives =
                Primitive::of_scheme().filter(|_| family == Family::Scheme).map(Primitive::name);
            let library =
                if family == Family::Scheme { scheme::library_names() } else { Vec::new() };
            let own = world.names(env).take(10_000).filter(|own| own.plain() != name.plain());
            let known = own.map(Name::text).chain(primitives).chain(library);
            let recursion = match (machine.syntax(), machine.subject(None)) {
                (Syntax::Code(code), Some(exp)) => {
                    hints::recursion(code, ExprId(exp), world.semantics.language)
                }
                _ => None,
            };
            let mut error =
                hints::unbound(name, world.semantics.language, known).at(machine.focus());
            if world.semantics.language == Language::Classes
                && world.lookup(env, Name::new("super")).is_some()
            {
                error = error.note(
                    "a method sees only its parameters, `self` and the fields of the class that \
                     declares it",
                );
            }
            error.hint(recursion)
        }
        Fault::Unassigned(name) if family == Family::Book => {
            stuck(format!("`{name}` is read, but has never been assigned"))
        }
        Fault::Unassigned(name) => {
            stuck(format!("`{name}` is used before its definition has given it a value"))
        }
        Fault::NoCell(name) => {
            stuck(format!("`{name}` cannot be assigned: it was bound without a cell"))
                .note("a variable gets a cell only if the program that binds it also assigns it")
        }
        Fault::Address(address) => {
            let size = count(world.names(env).count(), "value");
            stuck(format!(
                "`%lexref {address}` is past the end of the environment, which holds {size}"
            ))
        }
        Fault::Operand { primitive, position, wanted, found } => {
            let (name, given) = (operator_name(machine, primitive), scene.brief(found));
            let has_two = machine.operand_place(1).is_some();
            let message = match wanted {
                Wanted::Number
                    if has_two
                        && (primitive.is_arithmetic() || primitive.is_predicate())
                        && family == Family::Book =>
                {
                    format!(
                        "`{name}` needs two numbers, but its {} operand is {given}",
                        ordinal(position)
                    )
                }
                _ if has_two || position > 0 => format!(
                    "`{name}` needs {wanted}, but its {} operand is {given}",
                    ordinal(position)
                ),
                _ => format!("`{name}` needs {wanted}, but its operand is {given}"),
            };
            blame(position, found, message)
        }
        Fault::Test(found) => {
            let message =
                format!("a test must be a boolean, but this one is {}", scene.brief(found));
            let test = machine.operand_place(0).filter(|test| test.text().len() <= 60);
            let hint = test.filter(|_| matches!(found, Value::Int(_))).map(|test| {
                format!("a number is neither true nor false; `zero?({})` tests it", test.text())
            });
            blame(0, found, message).hint(hint)
        }
        Fault::Operator(found) => {
            let message = format!(
                "only a procedure can be called, but the operator is {}",
                scene.brief(found)
            );
            let call = machine.focus().filter(|_| !machine.is_hidden());
            let hint =
                call.and_then(|call| hints::not_a_procedure(&call, world.semantics.language));
            blame(0, found, message).hint(hint)
        }
        Fault::Arguments { wanted, given } => {
            let name = match (machine.call(), machine.rule()) {
                (Some((name, _)), _) => name,
                (None, Some(Rule::Primitive(primitive))) => primitive.to_string(),
                _ => machine
                    .focus()
                    .and_then(|call| {
                        Some(call.text().get(1..)?.split([' ', ')']).next()?.to_owned())
                    })
                    .unwrap_or_default(),
            };
            stuck(format!(
                "wrong number of arguments: `{}` takes {wanted}, but is given {given}",
                clipped(&name, 40)
            ))
        }
        Fault::Unpack { wanted, found } => {
            let message = format!(
                "`unpack` needs a list of {}, but is given {}",
                count(wanted, "item"),
                scene.brief(found)
            );
            blame(0, found, message)
        }
        Fault::NoClass(name) => {
            let known =
                classes.into_iter().flat_map(Classes::declared).map(|class| class.name.text());
            stuck(format!("unknown class `{name}`")).hint(did_you_mean(name.text(), known))
        }
        Fault::NoMethod(name, class) => {
            let lineage: Vec<_> =
                classes.into_iter().flat_map(|all| all.lineage(class)).take(20).collect();
            let names: Vec<_> = lineage.iter().map(|class| class.name).collect();
            let known =
                lineage.iter().flat_map(|class| &class.methods).map(|method| method.0.text());
            stuck(format!("no method `{name}` in class `{}`", scene.class_name(class)))
                .note(format!("it was sought in {}", listed(&names, "and")))
                .hint(
                    (name.text() == "initialize")
                        .then_some("`new` always calls it: declare `method initialize() 0`"),
                )
                .hint(did_you_mean(name.text(), known))
        }
        Fault::Receiver(name, found) => blame(
            0,
            found,
            format!("only an object can be sent `{name}`, but this is {}", scene.brief(found)),
        ),
        Fault::OutsideMethod(word) => stuck(format!("`{word}` has a meaning only inside a method")),
        Fault::Uncaught(value) => stuck(format!("uncaught exception: {}", scene.brief(value)))
            .label(if family == Family::Book { "no `try` is pending around this" } else { "" }),
        Fault::Target(found) => blame(
            1,
            found,
            format!("`throw` needs a continuation after `to`, but is given {}", scene.brief(found)),
        ),
        Fault::Bounds { index, length } => {
            let message = format!(
                "index {} is out of bounds for an array of {}",
                scene.brief(index),
                count(length, "cell")
            );
            blame(1, index, message).note("the first index is 0")
        }
        Fault::Deadlock(blocked, all) => {
            let Syntax::Code(code) = machine.syntax() else { return stuck("deadlock".into()) };
            let mut error = Diagnostic::program(
                "deadlock: no thread can run, and the main thread has not ended",
            )
            .at(blocked.first().map(|main| code.place(main.mutex)));
            error.notes.extend(blocked.iter().map(|blocked| threads::waiting(code, blocked)));
            error.notes.extend(
                (all > blocked.len())
                    .then(|| format!("and {}", count(all - blocked.len(), "other"))),
            );
            return error;
        }
        Fault::NoClause => stuck("no test of this `cond` holds".into()),
        Fault::DivisionByZero => Diagnostic::program("division by zero")
            .at(machine.operand_place(1).or_else(|| machine.focus()))
            .label("this is 0"),
        Fault::Described { message, operand: Some((position, value)), .. } => {
            blame(position, value, message)
        }
        Fault::Described { message, operand: None, label } => stuck(message).label(label),
    };
    if family != Family::Stack
        && !machine.is_hidden()
        && (env != world.initial || family == Family::Book)
    {
        let mut place = clipped(&notation::env(scene, env).text, 300);
        if env == world.initial {
            place = notation::preamble(scene).swap_remove(0).text;
        }
        diagnostic.notes.insert(0, format!("in {place}"));
    }
    with_callers(diagnostic, machine)
}

/// Adds the calls in a Scheme program's files that are waiting for the one which failed.
fn with_callers(mut diagnostic: Diagnostic, machine: &dyn ToTerm) -> Diagnostic {
    let mut calls = machine.callers();
    calls.dedup_by(|a, b| a.span == b.span);
    // A call that the fault stands in is shown already.
    calls.retain(|call| {
        diagnostic.place.as_ref().is_none_or(|own| {
            let is_around = call.span.start <= own.span.start && own.span.end <= call.span.end;
            own.source.path != call.source.path || !is_around
        })
    });
    for call in calls.iter().take(6) {
        if let Some(path) = &call.source.path {
            let words: Vec<_> = call.text().split_whitespace().take(20).collect();
            diagnostic.notes.push(format!(
                "called from {path}:{}: `{}`",
                call.position().0,
                clipped(&words.join(" "), 50)
            ));
        }
    }
    diagnostic
}

/// A primitive under the name that the program used for it.
fn operator_name(machine: &dyn ToTerm, primitive: Primitive) -> String {
    if let (Syntax::Code(code), Some(exp)) = (machine.syntax(), machine.subject(None))
        && let Expr::Operator { operator, .. } = code[ExprId(exp)]
    {
        return operator.to_string();
    }
    primitive.to_string()
}
