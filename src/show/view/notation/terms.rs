//! A term as a document. This is a function of the term and the settings alone.

use std::rc::Rc;

use super::printer::TermPrinter;
use super::quotes::quote;
use super::source::expression;
use crate::runtime::Primitive;
use crate::show::term::{
    Age, Base, Binding, ClauseTerm, Contents, Definition, Environment, Envs, Evaluation, Expval,
    Form, FrameTerm, Mark, Procedure, Recursive, Scene, Slot, Term, View,
};
use crate::show::view::doc::{Doc, Emphasis, Gap, Role};
use crate::support::choice::Choice;
use crate::support::limit::{PRINTED_BYTES, deeper};
use crate::support::words::grouped;

pub fn document(scene: Scene, term: &Term) -> Doc {
    TermPrinter::new(scene).aside(|printer| write(printer, term))
}

/// `let ρ2 = [x=[1]]ρ1`
pub fn definition(scene: Scene, Definition { number, env }: &Definition) -> Doc {
    TermPrinter::new(scene).aside(|printer| {
        printer.doc.put(Role::Faint, "let ");
        printer.text(&format!("{}{number} = ", printer.options.rho()));
        frames(printer, &env.frames, env.base);
    })
}

pub fn write(printer: &mut TermPrinter, term: &Term) {
    write_in(printer, term, Slot::Whole);
}

fn write_in(printer: &mut TermPrinter, term: &Term, slot: Slot) {
    /// The bytes after which a datum, and a whole program, are cut short.
    const DATA_BYTES: usize = 200;
    const PROGRAM_BYTES: usize = 10_000;
    // MicroJava's operations are values already, and need no conversion.
    let converted = if printer.language.is_java() {
        Slot::Whole
    } else {
        slot
    };
    match term {
        Term::Value(expval) => value(printer, expval, slot),
        Term::Evaluation(call) => printer.pending(slot, |printer| evaluation(printer, call)),
        Term::Later(call) => {
            printer.emphasized(Emphasis::Context, |printer| {
                printer.pending(slot, |printer| later(printer, call));
            });
        }
        Term::Primitive(primitive, operands) => application(printer, *primitive, operands, slot),
        Term::Apply(parts) => printer.pending(slot, |printer| call(printer, parts)),
        Term::Aligned(head, parts) => {
            printer.pending(converted, |printer| {
                aligned(printer, head, parts, Slot::Whole);
            });
        }
        Term::Form(parts) => printer.pending(converted, |printer| form(printer, parts)),
        Term::Clause(parts) => clause(printer, parts),
        Term::Environment(env) => environment(printer, env),
        Term::Stack(items) => stack(printer, items),
        Term::Quote(source) => quote(printer, source),
        Term::Data(data) => {
            printer.budget = printer.doc.text.len() + printer.options.most(DATA_BYTES);
            expression(printer, *data);
        }
        Term::Program(root) => {
            printer.budget = printer.doc.text.len() + printer.options.most(PROGRAM_BYTES);
            expression(printer, *root);
        }
        Term::Name(name) => printer.doc.put(Role::Heading, name.text()),
        Term::Elided => printer.text("..."),
        Term::Stuck => printer.text("error"),
        Term::Omitted(count, inside) => omitted(printer, *count, inside.as_deref()),
        Term::Hole => {
            printer.emphasized(Emphasis::Redex, |printer| {
                printer.text(printer.options.hole());
            });
        }
        Term::Marked(mark, inside) => marked(printer, *mark, inside, slot),
        Term::In(Slot::Test, test) => {
            printer.wrapped("expval->bool", |printer| write(printer, test));
        }
        Term::In(slot, inside) => write_in(printer, inside, *slot),
        Term::Deep(inside) => {
            printer.doc.seam(Gap::Restart);
            deeper(|| write_in(printer, &inside.0, slot));
        }
    }
}

fn marked(printer: &mut TermPrinter, mark: Mark, term: &Term, slot: Slot) {
    let emphasis = match mark {
        Mark::Redex => Emphasis::Redex,
        Mark::New => Emphasis::New,
        Mark::Context => Emphasis::Context,
    };
    match term {
        // The conversion around a call of `value-of` is not highlighted, since it is not being
        // rewritten.
        Term::Evaluation(call) if mark == Mark::Redex && !is_binding(call) => {
            printer.pending(slot, |printer| {
                printer.emphasized(emphasis, |printer| evaluation(printer, call));
            });
        }
        _ => printer.emphasized(emphasis, |printer| write_in(printer, term, slot)),
    }
}

fn later(printer: &mut TermPrinter, call: &Rc<Evaluation>) {
    /// Most calls fit in this many bytes, so their text need not grow.
    const USUAL_BYTES: usize = 160;
    // A call that nothing else holds will not be seen again.
    if Rc::strong_count(call) == 1 {
        return evaluation(printer, call);
    }
    let Some(memo) = printer.memo.take() else {
        return evaluation(printer, call);
    };
    let write = |printer: &mut TermPrinter| {
        printer.doc.reserve(USUAL_BYTES);
        printer.emphasized(Emphasis::Context, |printer| evaluation(printer, call));
    };
    let doc = memo.doc(call, || printer.aside(write));
    printer.doc.go_on_with(doc);
    printer.memo = Some(memo);
}

fn omitted(printer: &mut TermPrinter, count: usize, inside: Option<&Term>) {
    let note =
        |printer: &mut TermPrinter| printer.text(&format!("...{} more pending...", grouped(count)));
    let Some(inside) = inside else {
        return note(printer);
    };
    printer.group(0, |printer| {
        if count > 0 {
            note(printer);
            printer.doc.gap(Gap::Fill);
        }
        write(printer, inside);
    });
}

/// Whether it is a `let` that is still finding its values.
fn is_binding(call: &Evaluation) -> bool {
    let Term::Environment(env) = &call.within else {
        return false;
    };
    env.frames
        .first()
        .is_some_and(|frame| frame.age == Age::Pending)
}

fn evaluation(printer: &mut TermPrinter, call: &Evaluation) {
    // The environment of the redex stands out less than its source does.
    let emphasis = match printer.doc.emphasis {
        Emphasis::Redex if !is_binding(call) => Emphasis::Normal,
        emphasis => emphasis,
    };
    let is_cps = printer.options.view == View::Cps;
    let is_one_word = matches!(&call.within, Term::Environment(env) if env.frames.is_empty());
    printer.form(call.verb.name(), |printer| {
        if call.continuation.is_some() {
            printer.text("/k");
        }
        printer.doc.gap(Gap::Fill);
        quote(printer, &call.quote);
        printer.doc.gap(if is_one_word && is_cps {
            Gap::Fill
        } else {
            Gap::Always
        });
        printer.emphasized(emphasis, |printer| write(printer, &call.within));
        if let Some(continuation) = &call.continuation {
            printer.gap();
            write(printer, continuation);
        }
    });
}

fn application(printer: &mut TermPrinter, primitive: Primitive, operands: &[Term], slot: Slot) {
    let application =
        |printer: &mut TermPrinter| aligned(printer, primitive.name(), operands, Slot::Operand);
    if primitive.is_arithmetic() {
        printer.boxed(slot, application);
    } else if primitive.is_predicate() {
        printer.pending(slot, |printer| printer.wrapped("bool-val", application));
    } else {
        printer.pending(slot, application);
    }
}

fn aligned(printer: &mut TermPrinter, head: &str, parts: &[Term], slot: Slot) {
    printer.aligned(head, |printer| {
        for (position, part) in parts.iter().enumerate() {
            printer.before(position);
            write_in(printer, part, slot);
        }
    });
}

fn call(printer: &mut TermPrinter, parts: &[Term]) {
    printer.form("apply-procedure", |printer| {
        for (position, part) in parts.iter().enumerate() {
            printer.gap();
            write_in(
                printer,
                part,
                if position == 0 {
                    Slot::Operator
                } else {
                    Slot::Whole
                },
            );
        }
    });
}

fn form(printer: &mut TermPrinter, form: &Form) {
    printer.form(&form.head, |printer| {
        if let Some(formals) = &form.formals {
            printer.parameters(formals);
        }
        for (terms, gap) in [(&form.details, Gap::Fill), (&form.parts, Gap::Always)] {
            for term in terms {
                printer.doc.gap(gap);
                write(printer, term);
            }
        }
    });
}

fn clause(printer: &mut TermPrinter, clause: &ClauseTerm) {
    printer.group(1, |printer| {
        printer.text("(");
        match &clause.test {
            Some(test) => write(printer, test),
            None => printer.text("else"),
        }
        if clause.has_arrow {
            printer.text(" =>");
        }
        if let Some(then) = &clause.then {
            printer.gap();
            write(printer, then);
        }
        printer.text(")");
    });
}

fn stack(printer: &mut TermPrinter, items: &[Term]) {
    printer.group(1, |printer| {
        printer.text("(");
        for (position, item) in items.iter().enumerate() {
            if position > 0 {
                printer.doc.gap(Gap::Fill);
            }
            write_in(printer, item, Slot::Operand);
        }
        printer.text(")");
    });
}

fn value(printer: &mut TermPrinter, expval: &Expval, slot: Slot) {
    let location =
        |printer: &mut TermPrinter, number| printer.text(&printer.options.location(number));
    match expval {
        Expval::Procedure(parts) if slot == Slot::Operator => {
            procedure(printer, "procedure", parts);
        }
        Expval::Primitive(primitive) if slot == Slot::Operator => printer.text(primitive.name()),
        Expval::Library(name) if slot == Slot::Operator => printer.text(name),
        _ if slot == Slot::Operator => {
            printer.pending(slot, |printer| value(printer, expval, Slot::Whole));
        }
        Expval::Number(number) => printer.boxed(slot, |printer| match number.to_i32() {
            Some(int) => printer.int(int),
            None => printer.doc.put(Role::Number, &number.abridged()),
        }),
        Expval::Bool(truth) if printer.language.is_java() => {
            printer.boxed(slot, |printer| printer.text(&truth.to_string()));
        }
        Expval::Bool(truth) => printer.text(if *truth {
            "(bool-val #t)"
        } else {
            "(bool-val #f)"
        }),
        Expval::Procedure(parts) => {
            printer.wrapped("proc-val", |printer| procedure(printer, "procedure", parts));
        }
        Expval::Primitive(primitive) => printer.text(&format!("(proc-val {primitive})")),
        Expval::Library(name) => printer.text(&format!("(proc-val {name})")),
        Expval::Location(cell) => location(printer, *cell),
        Expval::Reference(cell) => printer.wrapped("ref-val", |printer| location(printer, *cell)),
        Expval::MutPair(left, right) => printer.wrapped("mutpair-val", |printer| {
            location(printer, *left);
            printer.text(" ");
            location(printer, *right);
        }),
        Expval::Thunk(parts) => procedure(printer, "a-thunk", parts),
        Expval::Datum(text) => printer.boxed(slot, |printer| {
            printer.text("'");
            printer.doc.words(Role::Plain, text);
        }),
        Expval::Atom(text) => printer.boxed(slot, |printer| printer.doc.put(Role::String, text)),
        Expval::Record(text) => printer.boxed(slot, |printer| printer.bracketed(text)),
        Expval::Opaque(text) => printer.text(text),
        Expval::Unassigned => printer.text("?"),
    }
}

fn procedure(printer: &mut TermPrinter, head: &str, procedure: &Procedure) {
    printer.form(head, |printer| {
        if let Some(formals) = &procedure.formals {
            printer.parameters(formals);
        }
        printer.doc.gap(Gap::Fill);
        quote(printer, &procedure.body);
        printer.gap();
        environment(printer, &procedure.env);
    });
}

fn environment(printer: &mut TermPrinter, env: &Environment) {
    printer.group(0, |printer| frames(printer, &env.frames, env.base));
}

/// If they do not fit on one line, full frames take one each, and short ones fill as few as can be.
pub fn frames(printer: &mut TermPrinter, frames: &[FrameTerm], base: Base) {
    let outer = printer.doc.emphasis;
    for (position, frame) in frames.iter().enumerate() {
        if position > 0 {
            let shares_line =
                printer.options.envs == Envs::Short && is_slight(&frames[position - 1]);
            printer
                .doc
                .seam(if shares_line { Gap::Fill } else { Gap::Always });
        }
        let emphasis = if frame.age == Age::New {
            Emphasis::New
        } else {
            outer
        };
        if frame.age != Age::Pending && printer.doc.text.len() > PRINTED_BYTES {
            printer.text("...");
            break;
        }
        match &frame.contents {
            Contents::Bindings(all) => {
                printer.emphasized(emphasis, |printer| bindings(printer, all));
            }
            Contents::Unpack(formals, list) => printer.between("[", "]", |printer| {
                if let Some(formals) = formals {
                    printer.formals(formals);
                    printer.text("=");
                }
                write(printer, list);
            }),
            Contents::Recursive(procedures) => {
                // `extend-env-rec` holds the rest of the environment inside its brackets.
                let older = &frames[position + 1..];
                let rest = |printer: &mut TermPrinter| {
                    printer.emphasized(outer, |printer| {
                        printer.group(0, |printer| deeper(|| self::frames(printer, older, base)));
                    });
                };
                return printer
                    .emphasized(emphasis, |printer| recursive(printer, procedures, rest));
            }
            Contents::Elided => printer.text("..."),
        }
    }
    match base {
        Base::Initial => printer.text(printer.options.rho()),
        Base::Numbered(number, is_new) => {
            if frames.last().is_some_and(|frame| frame.age == Age::Pending) {
                printer.doc.seam(Gap::Always);
            }
            let name = format!("{}{number}", printer.options.rho());
            printer.emphasized(if is_new { Emphasis::New } else { outer }, |printer| {
                printer.text(&name);
            });
        }
        Base::Named(name, _) => printer.text(&printer.options.spell(name.text())),
        Base::Elided | Base::LeftOut => printer.text("..."),
        Base::Empty => {}
    }
}

/// Whether a frame holds no procedure, and nothing that is still being evaluated.
fn is_slight(frame: &FrameTerm) -> bool {
    let Contents::Bindings(bindings) = &frame.contents else {
        return false;
    };
    let is_procedure =
        |binding: &Binding| matches!(binding.value, Term::Value(Expval::Procedure(_)));
    frame.age != Age::Pending && !bindings.iter().any(is_procedure)
}

fn bindings(printer: &mut TermPrinter, bindings: &[Binding]) {
    printer.group(1, |printer| {
        printer.text("[");
        for (position, Binding { name, value }) in bindings.iter().enumerate() {
            if position > 0 {
                printer.text(",");
                printer.doc.seam(Gap::Fill);
            }
            if let Some(name) = name {
                printer.text(name.text());
                printer.text("=");
            }
            write(printer, value);
        }
        printer.text("]");
    });
}

fn recursive(
    printer: &mut TermPrinter,
    procedures: &[Option<Recursive>],
    rest: impl FnOnce(&mut TermPrinter),
) {
    printer.form("extend-env-rec", |printer| {
        for (position, procedure) in procedures.iter().enumerate() {
            printer.before(position);
            let Some(Recursive { signature, body }) = procedure else {
                printer.text("...");
                continue;
            };
            if let Some((name, formals)) = signature {
                printer.text(name.text());
                printer.parameters(formals);
                printer.text(" ");
            }
            quote(printer, body);
        }
        printer.doc.gap(Gap::Fill);
        rest(printer);
    });
}
