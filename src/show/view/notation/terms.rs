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
    TermPrinter::new(scene).aside(|w| write(w, term))
}

/// `let ρ2 = [x=[1]]ρ1`
pub fn definition(scene: Scene, Definition { number, env }: &Definition) -> Doc {
    TermPrinter::new(scene).aside(|w| {
        w.doc.put(Role::Faint, "let ");
        w.text(&format!("{}{number} = ", w.options.rho()));
        frames(w, &env.frames, env.base);
    })
}

pub fn write(w: &mut TermPrinter, term: &Term) {
    write_in(w, term, Slot::Whole);
}

fn write_in(w: &mut TermPrinter, term: &Term, slot: Slot) {
    /// The bytes after which a datum, and a whole program, are cut short.
    const DATA_BYTES: usize = 200;
    const PROGRAM_BYTES: usize = 10_000;
    // MicroJava's operations are values already, and need no conversion.
    let converted = if w.language.is_java() { Slot::Whole } else { slot };
    match term {
        Term::Value(expval) => value(w, expval, slot),
        Term::Evaluation(call) => w.pending(slot, |w| evaluation(w, call)),
        Term::Later(call) => {
            w.emphasized(Emphasis::Context, |w| w.pending(slot, |w| later(w, call)));
        }
        Term::Primitive(primitive, operands) => application(w, *primitive, operands, slot),
        Term::Apply(parts) => w.pending(slot, |w| call(w, parts)),
        Term::Aligned(head, parts) => {
            w.pending(converted, |w| aligned(w, head, parts, Slot::Whole));
        }
        Term::Form(parts) => w.pending(converted, |w| form(w, parts)),
        Term::Clause(parts) => clause(w, parts),
        Term::Environment(env) => environment(w, env),
        Term::Stack(items) => stack(w, items),
        Term::Quote(source) => quote(w, source),
        Term::Data(data) => {
            w.budget = w.doc.text.len() + w.options.most(DATA_BYTES);
            expression(w, *data);
        }
        Term::Program(root) => {
            w.budget = w.doc.text.len() + w.options.most(PROGRAM_BYTES);
            expression(w, *root);
        }
        Term::Name(name) => w.doc.put(Role::Heading, name.text()),
        Term::Elided => w.text("..."),
        Term::Stuck => w.text("error"),
        Term::Omitted(count, inside) => omitted(w, *count, inside.as_deref()),
        Term::Hole => w.emphasized(Emphasis::Redex, |w| w.text(w.options.hole())),
        Term::Marked(mark, inside) => marked(w, *mark, inside, slot),
        Term::In(Slot::Test, test) => w.wrapped("expval->bool", |w| write(w, test)),
        Term::In(slot, inside) => write_in(w, inside, *slot),
        Term::Deep(inside) => {
            w.doc.seam(Gap::Restart);
            deeper(|| write_in(w, &inside.0, slot));
        }
    }
}

fn marked(w: &mut TermPrinter, mark: Mark, term: &Term, slot: Slot) {
    let emphasis = match mark {
        Mark::Redex => Emphasis::Redex,
        Mark::New => Emphasis::New,
        Mark::Context => Emphasis::Context,
    };
    match term {
        // The conversion around a call of `value-of` is not highlighted, since it is not being
        // rewritten.
        Term::Evaluation(call) if mark == Mark::Redex && !is_binding(call) => {
            w.pending(slot, |w| w.emphasized(emphasis, |w| evaluation(w, call)));
        }
        _ => w.emphasized(emphasis, |w| write_in(w, term, slot)),
    }
}

fn later(w: &mut TermPrinter, call: &Rc<Evaluation>) {
    /// Most calls fit in this many bytes, so their text need not grow.
    const USUAL_BYTES: usize = 160;
    // A call that nothing else holds will not be seen again.
    if Rc::strong_count(call) == 1 {
        return evaluation(w, call);
    }
    let Some(memo) = w.memo.take() else { return evaluation(w, call) };
    let write = |w: &mut TermPrinter| {
        w.doc.reserve(USUAL_BYTES);
        w.emphasized(Emphasis::Context, |w| evaluation(w, call));
    };
    let doc = memo.doc(call, || w.aside(write));
    w.doc.go_on_with(doc);
    w.memo = Some(memo);
}

fn omitted(w: &mut TermPrinter, count: usize, inside: Option<&Term>) {
    let note = |w: &mut TermPrinter| w.text(&format!("...{} more pending...", grouped(count)));
    let Some(inside) = inside else { return note(w) };
    w.group(0, |w| {
        if count > 0 {
            note(w);
            w.doc.gap(Gap::Fill);
        }
        write(w, inside);
    });
}

/// Whether it is a `let` that is still finding its values.
fn is_binding(call: &Evaluation) -> bool {
    let Term::Environment(env) = &call.within else { return false };
    env.frames.first().is_some_and(|frame| frame.age == Age::Pending)
}

fn evaluation(w: &mut TermPrinter, call: &Evaluation) {
    // The environment of the redex stands out less than its source does.
    let emphasis = match w.doc.emphasis {
        Emphasis::Redex if !is_binding(call) => Emphasis::Normal,
        emphasis => emphasis,
    };
    let is_one_word = matches!(&call.within, Term::Environment(env) if env.frames.is_empty());
    w.form(call.verb.name(), |w| {
        if call.continuation.is_some() {
            w.text("/k");
        }
        w.doc.gap(Gap::Fill);
        quote(w, &call.quote);
        w.doc.gap(if is_one_word && w.options.view == View::Cps { Gap::Fill } else { Gap::Always });
        w.emphasized(emphasis, |w| write(w, &call.within));
        if let Some(continuation) = &call.continuation {
            w.gap();
            write(w, continuation);
        }
    });
}

fn application(w: &mut TermPrinter, primitive: Primitive, operands: &[Term], slot: Slot) {
    let application = |w: &mut TermPrinter| aligned(w, primitive.name(), operands, Slot::Operand);
    if primitive.is_arithmetic() {
        w.boxed(slot, application);
    } else if primitive.is_predicate() {
        w.pending(slot, |w| w.wrapped("bool-val", application));
    } else {
        w.pending(slot, application);
    }
}

fn aligned(w: &mut TermPrinter, head: &str, parts: &[Term], slot: Slot) {
    w.aligned(head, |w| {
        for (position, part) in parts.iter().enumerate() {
            w.before(position);
            write_in(w, part, slot);
        }
    });
}

fn call(w: &mut TermPrinter, parts: &[Term]) {
    w.form("apply-procedure", |w| {
        for (position, part) in parts.iter().enumerate() {
            w.gap();
            write_in(w, part, if position == 0 { Slot::Operator } else { Slot::Whole });
        }
    });
}

fn form(w: &mut TermPrinter, form: &Form) {
    w.form(&form.head, |w| {
        if let Some(formals) = &form.formals {
            w.parameters(formals);
        }
        for (terms, gap) in [(&form.details, Gap::Fill), (&form.parts, Gap::Always)] {
            for term in terms {
                w.doc.gap(gap);
                write(w, term);
            }
        }
    });
}

fn clause(w: &mut TermPrinter, clause: &ClauseTerm) {
    w.group(1, |w| {
        w.text("(");
        match &clause.test {
            Some(test) => write(w, test),
            None => w.text("else"),
        }
        if clause.has_arrow {
            w.text(" =>");
        }
        if let Some(then) = &clause.then {
            w.gap();
            write(w, then);
        }
        w.text(")");
    });
}

fn stack(w: &mut TermPrinter, items: &[Term]) {
    w.group(1, |w| {
        w.text("(");
        for (position, item) in items.iter().enumerate() {
            if position > 0 {
                w.doc.gap(Gap::Fill);
            }
            write_in(w, item, Slot::Operand);
        }
        w.text(")");
    });
}

fn value(w: &mut TermPrinter, expval: &Expval, slot: Slot) {
    let location = |w: &mut TermPrinter, number| w.text(&w.options.location(number));
    match expval {
        Expval::Procedure(parts) if slot == Slot::Operator => procedure(w, "procedure", parts),
        Expval::Primitive(primitive) if slot == Slot::Operator => w.text(primitive.name()),
        Expval::Library(name) if slot == Slot::Operator => w.text(name),
        _ if slot == Slot::Operator => w.pending(slot, |w| value(w, expval, Slot::Whole)),
        Expval::Number(number) => w.boxed(slot, |w| match number.to_i32() {
            Some(int) => w.int(int),
            None => w.doc.put(Role::Number, &number.abridged()),
        }),
        Expval::Bool(truth) if w.language.is_java() => {
            w.boxed(slot, |w| w.text(&truth.to_string()));
        }
        Expval::Bool(truth) => w.text(if *truth { "(bool-val #t)" } else { "(bool-val #f)" }),
        Expval::Procedure(parts) => w.wrapped("proc-val", |w| procedure(w, "procedure", parts)),
        Expval::Primitive(primitive) => w.text(&format!("(proc-val {primitive})")),
        Expval::Library(name) => w.text(&format!("(proc-val {name})")),
        Expval::Location(cell) => location(w, *cell),
        Expval::Reference(cell) => w.wrapped("ref-val", |w| location(w, *cell)),
        Expval::MutPair(left, right) => w.wrapped("mutpair-val", |w| {
            location(w, *left);
            w.text(" ");
            location(w, *right);
        }),
        Expval::Thunk(parts) => procedure(w, "a-thunk", parts),
        Expval::Datum(text) => w.boxed(slot, |w| {
            w.text("'");
            w.doc.words(Role::Plain, text);
        }),
        Expval::Atom(text) => w.boxed(slot, |w| w.doc.put(Role::String, text)),
        Expval::Record(text) => w.boxed(slot, |w| w.bracketed(text)),
        Expval::Opaque(text) => w.text(text),
        Expval::Unassigned => w.text("?"),
    }
}

fn procedure(w: &mut TermPrinter, head: &str, procedure: &Procedure) {
    w.form(head, |w| {
        if let Some(formals) = &procedure.formals {
            w.parameters(formals);
        }
        w.doc.gap(Gap::Fill);
        quote(w, &procedure.body);
        w.gap();
        environment(w, &procedure.env);
    });
}

fn environment(w: &mut TermPrinter, env: &Environment) {
    w.group(0, |w| frames(w, &env.frames, env.base));
}

/// If they do not fit on one line, full frames take one each, and short ones fill as few as can be.
pub fn frames(w: &mut TermPrinter, frames: &[FrameTerm], base: Base) {
    let outer = w.doc.emphasis;
    for (position, frame) in frames.iter().enumerate() {
        if position > 0 {
            let shares_line = w.options.envs == Envs::Short && is_slight(&frames[position - 1]);
            w.doc.seam(if shares_line { Gap::Fill } else { Gap::Always });
        }
        let emphasis = if frame.age == Age::New { Emphasis::New } else { outer };
        match &frame.contents {
            _ if frame.age != Age::Pending && w.doc.text.len() > PRINTED_BYTES => {
                w.text("...");
                break;
            }
            Contents::Bindings(all) => w.emphasized(emphasis, |w| bindings(w, all)),
            Contents::Unpack(formals, list) => w.between("[", "]", |w| {
                if let Some(formals) = formals {
                    w.formals(formals);
                    w.text("=");
                }
                write(w, list);
            }),
            Contents::Recursive(procedures) => {
                let rest =
                    |w: &mut TermPrinter| deeper(|| self::frames(w, &frames[position + 1..], base));
                let rest = |w: &mut TermPrinter| w.emphasized(outer, |w| w.group(0, rest));
                return w.emphasized(emphasis, |w| recursive(w, procedures, rest));
            }
            Contents::Elided => w.text("..."),
        }
    }
    match base {
        Base::Initial => w.text(w.options.rho()),
        Base::Numbered(number, is_new) => {
            if frames.last().is_some_and(|frame| frame.age == Age::Pending) {
                w.doc.seam(Gap::Always);
            }
            let name = format!("{}{number}", w.options.rho());
            w.emphasized(if is_new { Emphasis::New } else { outer }, |w| w.text(&name));
        }
        Base::Named(name, _) => w.text(&w.options.spell(name.text())),
        Base::Elided | Base::LeftOut => w.text("..."),
        Base::Empty => {}
    }
}

/// Whether a frame holds no procedure, and nothing that is still being evaluated.
fn is_slight(frame: &FrameTerm) -> bool {
    let Contents::Bindings(bindings) = &frame.contents else { return false };
    let is_procedure =
        |binding: &Binding| matches!(binding.value, Term::Value(Expval::Procedure(_)));
    frame.age != Age::Pending && !bindings.iter().any(is_procedure)
}

fn bindings(w: &mut TermPrinter, bindings: &[Binding]) {
    w.group(1, |w| {
        w.text("[");
        for (position, Binding { name, value }) in bindings.iter().enumerate() {
            if position > 0 {
                w.text(",");
                w.doc.seam(Gap::Fill);
            }
            if let Some(name) = name {
                w.text(name.text());
                w.text("=");
            }
            write(w, value);
        }
        w.text("]");
    });
}

fn recursive(
    w: &mut TermPrinter,
    procedures: &[Option<Recursive>],
    rest: impl FnOnce(&mut TermPrinter),
) {
    w.form("extend-env-rec", |w| {
        for (position, procedure) in procedures.iter().enumerate() {
            w.before(position);
            let Some(Recursive { signature, body }) = procedure else {
                w.text("...");
                continue;
            };
            if let Some((name, formals)) = signature {
                w.text(name.text());
                w.parameters(formals);
                w.text(" ");
            }
            quote(w, body);
        }
        w.doc.gap(Gap::Fill);
        rest(w);
    });
}
