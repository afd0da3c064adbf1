//! Turns the fault of a stuck run into an error message for a student.

use crate::languages::{hints, scheme};
use crate::machine::Rule;
use crate::runtime::{Blocked, Fault, Primitive, Value, Wanted};
use crate::show::term::{Context, Scene, Syntax, TermOptions, ToTerm};
use crate::show::view::explain::threads;
use crate::show::view::notation;
use crate::support::choice::Choice;
use crate::support::words::{
    NAME_CHARS, PHRASE_CHARS, clipped, count, did_you_mean, listed, ordinal,
};
use crate::support::{Diagnostic, Failure, Name, Place};
use crate::syntax::classes::ClassId;
use crate::syntax::tree::{Code, Expr, ExprId};
use crate::syntax::unbound::{recursion_hint, subtraction_hint, unbound};
use crate::syntax::{Arity, Family, Language};

/// A misspelt name is looked for among this many of the newest.
const NAMES_SEARCHED: usize = 10_000;

/// The note under an error shows this much of the environment.
const ENVIRONMENT_CHARS: usize = 300;

pub fn diagnose(machine: &dyn ToTerm, fault: Fault, options: &TermOptions) -> Diagnostic {
    let options = TermOptions {
        context: Context::Nearest(0),
        ..*options
    };
    let world = machine.world();
    let env = machine.env(None);
    let scene = machine.scene(&options);
    let stuck = StuckRun {
        machine,
        scene,
        language: world.semantics.language,
    };
    let has_environment = match &fault {
        Fault::Limit(limit) => return Diagnostic::from(*limit),
        Fault::Exit(_) | Fault::Deadlock(..) => return stuck.error(fault),
        &Fault::Uncaught(value) if let Some((message, site)) = world.fault_in(value) => {
            return match site {
                Some(site) => Diagnostic::program(message).at(machine.place(site.0)),
                None => with_callers(stuck.here(message), machine),
            };
        }
        Fault::Raised(_) => false,
        _ => stuck.language.has_variables() && !machine.is_hidden(),
    };
    let mut error = stuck.error(fault);
    if has_environment && env != world.initial {
        error.notes.insert(
            0,
            format!(
                "in {}",
                clipped(&notation::env(scene, env).text, ENVIRONMENT_CHARS)
            ),
        );
    } else if has_environment && stuck.is_book() {
        error
            .notes
            .insert(0, format!("in {}", notation::preamble(scene)[0].text));
    }
    with_callers(error, machine)
}

/// The error for an unbound name. In Scheme, it may be a name that other Schemes have.
fn unbound_error(name: Name, language: Language, known: Vec<&str>) -> Diagnostic {
    let text = name.text();
    let is_subtraction = subtraction_hint(text, language, &known).is_some();
    if language.is_scheme() && !is_subtraction && scheme::lacks(text) {
        let message = format!("`{text}` is not part of this Scheme");
        return Diagnostic::program(message)
            .unsupported()
            .hint(did_you_mean(text, known));
    }
    unbound(name, language, known)
}

struct StuckRun<'a> {
    machine: &'a dyn ToTerm,
    scene: Scene<'a>,
    language: Language,
}

impl StuckRun<'_> {
    fn error(&self, fault: Fault) -> Diagnostic {
        match fault {
            Fault::Limit(limit) => limit.into(),
            Fault::Exit(status) => Diagnostic::new(
                Failure::Exit(status),
                format!("the program exited with status {status}"),
            ),
            Fault::Raised(message) => self.here(message),
            Fault::Unbound(name) => self.unbound(name),
            Fault::Unassigned(name) if self.is_book() => {
                self.here(format!("`{name}` is read, but has never been assigned"))
            }
            Fault::Unassigned(name) => self.here(format!(
                "`{name}` is used before its definition has given it a value"
            )),
            Fault::NoCell(name) => self
                .here(format!(
                    "`{name}` cannot be assigned: it was bound without a cell"
                ))
                .note("a variable gets a cell only if the program that binds it also assigns it"),
            Fault::Address(address) => self.past_the_end(address),
            Fault::Operand {
                primitive,
                position,
                wanted,
                found,
            } => self.wrong_operand(primitive, position, wanted, found),
            Fault::Test(found) => self.wrong_test(found),
            Fault::Operator(found) => self.wrong_operator(found),
            Fault::Arguments { wanted, given } => self.wrong_count(wanted, given),
            Fault::Cases(family, found) => self.needs(
                0,
                found,
                &format!("`cases` needs a value of the datatype `{family}`"),
            ),
            Fault::Unpack { wanted, found } => self.needs(
                0,
                found,
                &format!("`unpack` needs a list of {}", count(wanted, "item")),
            ),
            Fault::Target(found) => self.needs(1, found, "`throw` needs a continuation after `to`"),
            Fault::NoClass(name) => self.no_class(name),
            Fault::NoMethod(name, class) => self.no_method(name, class),
            Fault::Receiver(name, found) => {
                let given = self.scene.brief(found);
                self.blame(
                    0,
                    found,
                    format!("only an object can be sent `{name}`, but this is {given}"),
                )
            }
            Fault::Cast(name, found) => self
                .blame(
                    0,
                    found,
                    format!("cannot cast {} to `{name}`", self.scene.brief(found)),
                )
                .note(format!(
                    "its class neither is, extends nor implements `{name}`"
                ))
                .hint(Some(format!("test it first with `instanceof ... {name}`"))),
            Fault::OutsideMethod(word) => {
                self.here(format!("`{word}` has a meaning only inside a method"))
            }
            Fault::Uncaught(value) => self
                .here(format!("uncaught exception: {}", self.scene.brief(value)))
                .label(if self.is_book() {
                    "no `try` is pending around this"
                } else {
                    ""
                }),
            Fault::Bounds { index, length } => {
                let given = self.scene.brief(index);
                let size = count(length, "cell");
                let message = format!("index {given} is out of bounds for an array of {size}");
                self.blame(1, index, message).note("the first index is 0")
            }
            Fault::Deadlock(blocked, all) => self.deadlock(&blocked, all),
            Fault::NoClause => self.here("no test of this `cond` holds"),
            Fault::DivisionByZero => self.at_operand(1, "division by zero").label("this is 0"),
            Fault::Described {
                message,
                operand: Some((at, found)),
                ..
            } => self.blame(at, found, message),
            Fault::Described {
                message,
                operand: None,
                label,
            } => self.here(message).label(label),
        }
    }

    fn is_book(&self) -> bool {
        self.language.family() == Family::Book
    }

    fn code(&self) -> Option<&Code> {
        if let Syntax::Code(code) = self.machine.syntax() {
            Some(code)
        } else {
            None
        }
    }

    fn here(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::program(message).at(self.machine.focus())
    }

    fn at_operand(&self, position: usize, message: impl Into<String>) -> Diagnostic {
        Diagnostic::program(message).at(self
            .machine
            .operand_place(position)
            .or_else(|| self.machine.focus()))
    }

    /// An error that points at the operand at `position`, and shows its value.
    fn blame(&self, position: usize, value: Value, message: String) -> Diagnostic {
        self.at_operand(position, message).label(clipped(
            &notation::value(self.scene, value).text,
            PHRASE_CHARS,
        ))
    }

    fn needs(&self, position: usize, found: Value, need: &str) -> Diagnostic {
        self.blame(
            position,
            found,
            format!("{need}, but is given {}", self.scene.brief(found)),
        )
    }

    fn unbound(&self, name: Name) -> Diagnostic {
        let world = self.scene.world;
        let env = self.machine.env(None);
        let own = world
            .names(env)
            .take(NAMES_SEARCHED)
            .filter(|own| own.plain() != name.plain());
        let known = own
            .map(Name::text)
            .chain(scheme::built_in_names(self.language));
        let known: Vec<_> = known.collect();
        let mut error = unbound_error(name, self.language, known).at(self.machine.focus());
        if self.language.has_classes() && world.lookup(env, Name::SUPER).is_some() {
            let seen = "its parameters, `self` and the fields of the class that declares it";
            error = error.note(format!("a method sees only {seen}"));
        }
        let variable = self.code().zip(self.machine.subject(None));
        error
            .hint(variable.and_then(|(code, exp)| recursion_hint(code, ExprId(exp), self.language)))
    }

    fn past_the_end(&self, address: u32) -> Diagnostic {
        let size = count(
            self.scene.world.names(self.machine.env(None)).count(),
            "value",
        );
        self.here(format!(
            "`%lexref {address}` is past the end of the environment, which holds {size}"
        ))
    }

    fn wrong_operand(
        &self,
        primitive: Primitive,
        at: usize,
        wanted: Wanted,
        found: Value,
    ) -> Diagnostic {
        // The primitive goes by the name that the program used for it.
        let name = match self.code().zip(self.machine.subject(None)) {
            Some((code, exp)) if let Expr::Operator { operator, .. } = code[ExprId(exp)] => {
                operator.name()
            }
            _ => primitive.name(),
        };
        let has_two = self.machine.operand_place(1).is_some();
        let takes_numbers =
            wanted == Wanted::Number && (primitive.is_arithmetic() || primitive.is_predicate());
        let wanted = if has_two && takes_numbers && self.is_book() {
            "two numbers"
        } else {
            wanted.name()
        };
        let which = if has_two || at > 0 {
            ordinal(at) + " operand"
        } else {
            "operand".into()
        };
        let given = self.scene.brief(found);
        self.blame(
            at,
            found,
            format!("`{name}` needs {wanted}, but its {which} is {given}"),
        )
    }

    fn wrong_test(&self, found: Value) -> Diagnostic {
        const LONGEST_QUOTED_TEST: usize = 60;
        let message = format!(
            "a test must be a boolean, but this one is {}",
            self.scene.brief(found)
        );
        let mut hint = None;
        if let Value::Int(_) = found
            && let Some(test) = self.machine.operand_place(0)
            && test.text().len() <= LONGEST_QUOTED_TEST
        {
            hint = Some(format!(
                "a number is neither true nor false; `zero?({})` tests it",
                test.text()
            ));
        }
        self.blame(0, found, message).hint(hint)
    }

    fn wrong_operator(&self, found: Value) -> Diagnostic {
        let given = self.scene.brief(found);
        let message = format!("only a procedure can be called, but the operator is {given}");
        let call = if self.machine.is_hidden() {
            None
        } else {
            self.machine.focus()
        };
        let hint = call.and_then(|call| hints::not_a_procedure(&call, self.language));
        self.blame(0, found, message).hint(hint)
    }

    fn wrong_count(&self, wanted: Arity, given: usize) -> Diagnostic {
        let first_word =
            |call: Place| Some(call.text().get(1..)?.split([' ', ')']).next()?.to_owned());
        let name = match (self.machine.call(), self.machine.rule()) {
            (Some((name, _)), _) => name,
            (None, Some(Rule::Primitive(primitive))) => primitive.to_string(),
            _ => self
                .machine
                .focus()
                .and_then(first_word)
                .unwrap_or_default(),
        };
        let name = clipped(&name, NAME_CHARS);
        self.here(format!(
            "wrong number of arguments: `{name}` takes {wanted}, but is given {given}"
        ))
    }

    fn no_class(&self, name: Name) -> Diagnostic {
        let classes = self
            .code()
            .into_iter()
            .flat_map(|code| code.classes.declared());
        let hint = did_you_mean(name.text(), classes.map(|class| class.name.text()));
        self.here(format!("unknown class `{name}`")).hint(hint)
    }

    fn no_method(&self, name: Name, class: ClassId) -> Diagnostic {
        const MOST_CLASSES: usize = 20;
        let lineage: Vec<_> = self
            .code()
            .into_iter()
            .flat_map(|code| code.classes.lineage(class))
            .take(MOST_CLASSES)
            .collect();
        let names: Vec<_> = lineage.iter().map(|class| class.name).collect();
        let known = lineage
            .iter()
            .flat_map(|class| &class.methods)
            .map(|(name, _)| name.text());
        let advice = "`new` always calls it: declare `method initialize() 0`";
        self.here(format!(
            "no method `{name}` in class `{}`",
            self.scene.class_name(class)
        ))
        .note(format!("it was sought in {}", listed(&names, "and")))
        .hint((name.text() == "initialize").then_some(advice))
        .hint(did_you_mean(name.text(), known))
    }

    fn deadlock(&self, blocked: &[Blocked], all: usize) -> Diagnostic {
        let mut error =
            Diagnostic::program("deadlock: no thread can run, and the main thread has not ended");
        let Some(code) = self.code() else {
            return error;
        };
        error.notes.extend(
            blocked
                .iter()
                .map(|blocked| threads::waiting(code, blocked)),
        );
        let others = all - blocked.len();
        if others > 0 {
            error.notes.push(format!("and {}", count(others, "other")));
        }
        error.at(blocked.first().map(|main| code.place(main.mutex)))
    }
}

/// Adds the calls in a Scheme program's files that are waiting for the one which failed.
fn with_callers(mut diagnostic: Diagnostic, machine: &dyn ToTerm) -> Diagnostic {
    const MOST_CALLERS: usize = 6;
    /// Each call is quoted on one line, up to this many words and characters.
    const QUOTED_WORDS: usize = 20;
    const QUOTED_CHARS: usize = 50;
    let mut calls = machine.callers();
    calls.dedup_by_key(|call| call.span);
    // A call that the fault stands in is shown already.
    if let Some(own) = &diagnostic.place {
        calls.retain(|call| {
            let is_around = call.span.start <= own.span.start && own.span.end <= call.span.end;
            own.source.path != call.source.path || !is_around
        });
    }
    for call in calls.iter().take(MOST_CALLERS) {
        if let Some(path) = &call.source.path {
            let words: Vec<_> = call.text().split_whitespace().take(QUOTED_WORDS).collect();
            let (line, _) = call.position();
            let text = clipped(&words.join(" "), QUOTED_CHARS);
            diagnostic
                .notes
                .push(format!("called from {path}:{line}: `{text}`"));
        }
    }
    diagnostic
}
