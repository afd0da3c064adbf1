//! Writes the types and the interfaces that a program states.

use super::printer::TermPrinter;
use crate::show::view::doc::Gap;
use crate::support::Name;
use crate::support::limit::deeper;
use crate::syntax::modules::{Decl, DeclForm, Interface, InterfaceForm};
use crate::syntax::tree::{Annotation, AnnotationId};
use crate::syntax::type_notation::{TypePiece, TypeShape};

pub fn annotation(w: &mut TermPrinter, written: AnnotationId) {
    let Some(code) = w.code else { return };
    if w.is_cut() {
        return;
    }
    let (written, _) = &code[written];
    for piece in shape_of(written).pieces() {
        match piece {
            TypePiece::Keyword(word) => w.keyword(word),
            TypePiece::Text(text) => w.text(text),
            TypePiece::Gap => w.doc.gap(Gap::Fill),
            TypePiece::Part(part) => deeper(|| annotation(w, part)),
            TypePiece::Separated(parts, separator) => {
                w.each(parts, |w| w.text(separator), |w, part| deeper(|| annotation(w, *part)));
            }
        }
    }
}

fn shape_of(annotation: &Annotation) -> TypeShape<'_, AnnotationId> {
    match annotation {
        Annotation::Int => TypeShape::Int,
        Annotation::Bool => TypeShape::Bool,
        Annotation::Void => TypeShape::Void,
        Annotation::Unknown => TypeShape::Named("?"),
        Annotation::Named(name) | Annotation::Class(name) => TypeShape::Named(name.text()),
        Annotation::Qualified(module, name) => TypeShape::Qualified(*module, *name),
        Annotation::List(item) => TypeShape::List(*item),
        Annotation::Proc(parameters, result) => TypeShape::Proc(parameters, *result),
    }
}

pub fn interface(w: &mut TermPrinter, written: &Interface) {
    if w.is_cut() {
        return;
    }
    w.group(1, |w| match &written.form {
        InterfaceForm::Simple(decls) => w.between("[", "]", |w| {
            w.each(decls, TermPrinter::gap, |w, own| decl(w, own, "transparent "));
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
