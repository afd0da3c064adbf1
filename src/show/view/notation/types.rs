//! The types and the interfaces that a program states, back to their syntax.

use super::printer::TermPrinter;
use crate::show::view::doc::Gap;
use crate::support::Name;
use crate::support::limit::deeper;
use crate::syntax::modules::{Decl, DeclForm, Interface, InterfaceForm};
use crate::syntax::tree::{Annotation, AnnotationId};

pub fn annotation(w: &mut TermPrinter, written: AnnotationId) {
    let Some(code) = w.code.filter(|_| !w.is_cut()) else { return };
    deeper(|| match &code[written].0 {
        Annotation::Int => w.keyword("int"),
        Annotation::Bool => w.keyword("bool"),
        Annotation::Unknown => w.text("?"),
        Annotation::Void => w.keyword("void"),
        Annotation::Named(name) | Annotation::Class(name) => w.text(name.text()),
        Annotation::Qualified(module, name) => {
            w.keyword("from ");
            w.text(module.text());
            w.keyword(" take ");
            w.text(name.text());
        }
        Annotation::List(item) => {
            w.keyword("listof ");
            annotation(w, *item);
        }
        Annotation::Proc(parameters, result) => w.between("(", ")", |w| {
            w.each(parameters, |w| w.text(" * "), |w, parameter| annotation(w, *parameter));
            w.text(if parameters.is_empty() { "->" } else { " ->" });
            w.doc.gap(Gap::Fill);
            annotation(w, *result);
        }),
    });
}

pub fn interface(w: &mut TermPrinter, written: &Interface) {
    if w.is_cut() {
        return;
    }
    w.group(1, |w| match &written.form {
        InterfaceForm::Simple(decls) => w.between("[", "]", |w| {
            w.each(decls, TermPrinter::gap, |w, own| decl(w, own, "transparent "))
        }),
        InterfaceForm::Proc { parameter, takes, gives } => w.between("(", ")", |w| {
            module_parameter(w, *parameter, takes);
            w.gap();
            w.text("=> ");
            deeper(|| interface(w, gives));
        }),
    });
}

pub fn module_parameter(w: &mut TermPrinter, name: Name, takes: &Interface) {
    w.text(&format!("({name} : "));
    deeper(|| interface(w, takes));
    w.text(")");
}

/// A type that is written out starts with `keyword`.
pub fn decl(w: &mut TermPrinter, own: &Decl, keyword: &str) {
    let (keyword, written) = match own.form {
        DeclForm::Value(ty) => ("", Some((" : ", ty))),
        DeclForm::Opaque => ("opaque ", None),
        DeclForm::Transparent(ty) => (keyword, Some((" = ", ty))),
    };
    w.keyword(keyword);
    w.text(own.name.text());
    if let Some((mark, ty)) = written {
        w.text(mark);
        annotation(w, ty);
    }
}
