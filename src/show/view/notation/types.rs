//! Writes the types and the interfaces that a program states.

use super::printer::TermPrinter;
use crate::show::view::doc::Gap;
use crate::support::Name;
use crate::support::limit::deeper;
use crate::syntax::modules::{Decl, DeclForm, Interface, InterfaceForm};
use crate::syntax::tree::{Annotation, AnnotationId};
use crate::syntax::type_notation::{TypePiece, TypeShape};

pub fn annotation(printer: &mut TermPrinter, written: AnnotationId) {
    let Some(code) = printer.code else { return };
    if printer.is_cut() {
        return;
    }
    let (written, _) = &code[written];
    for piece in shape_of(written).pieces() {
        match piece {
            TypePiece::Keyword(word) => printer.keyword(word),
            TypePiece::Text(text) => printer.text(text),
            TypePiece::Gap => printer.doc.gap(Gap::Fill),
            TypePiece::Part(part) => deeper(|| annotation(printer, part)),
            TypePiece::Separated(parts, separator) => {
                printer.each(
                    parts,
                    |printer| printer.text(separator),
                    |printer, part| deeper(|| annotation(printer, *part)),
                );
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

pub fn interface(printer: &mut TermPrinter, written: &Interface) {
    if printer.is_cut() {
        return;
    }
    printer.group(1, |printer| match &written.form {
        InterfaceForm::Simple(decls) => printer.between("[", "]", |printer| {
            printer.each(decls, TermPrinter::gap, |printer, own| {
                decl(printer, own, "transparent ");
            });
        }),
        InterfaceForm::Proc {
            parameter,
            takes,
            gives,
        } => printer.between("(", ")", |printer| {
            module_parameter(printer, *parameter, takes);
            printer.gap();
            printer.text("=> ");
            deeper(|| interface(printer, gives));
        }),
    });
}

pub fn module_parameter(printer: &mut TermPrinter, name: Name, takes: &Interface) {
    printer.text(&format!("({name} : "));
    deeper(|| interface(printer, takes));
    printer.text(")");
}

/// A type that is written out starts with `keyword`.
pub fn decl(printer: &mut TermPrinter, own: &Decl, keyword: &str) {
    let (keyword, written) = match own.form {
        DeclForm::Value(ty) => ("", Some((" : ", ty))),
        DeclForm::Opaque => ("opaque ", None),
        DeclForm::Transparent(ty) => (keyword, Some((" = ", ty))),
    };
    printer.keyword(keyword);
    printer.text(own.name.text());
    if let Some((mark, ty)) = written {
        printer.text(mark);
        annotation(printer, ty);
    }
}
