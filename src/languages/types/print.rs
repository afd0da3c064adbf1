//! Writes the types that the checker and the inferrer find.

use std::collections::HashMap;

use super::store::{TypeId, TypeKind, Types};
use crate::syntax::type_notation::{TypePiece, TypeShape};

/// Writes types, and names each variable that has no name in the order in which it comes to them.
pub struct Namer {
    pub names: HashMap<TypeId, String>,
    stem: &'static str,
    count: usize,
}

impl Namer {
    pub fn new(stem: &'static str) -> Namer {
        Namer {
            names: HashMap::new(),
            stem,
            count: 0,
        }
    }

    /// Writes `ty` under the substitution, and cuts it short after about `most` bytes.
    pub fn print(&mut self, types: &Types, ty: TypeId, most: usize) -> String {
        self.write(types, ty, most, |ty| types.resolved(ty))
    }

    /// Writes `ty` as it was made, without the substitution.
    pub fn as_written(&mut self, types: &Types, ty: TypeId, most: usize) -> String {
        self.write(types, ty, most, |ty| ty)
    }

    fn write(
        &mut self,
        types: &Types,
        ty: TypeId,
        most: usize,
        resolve: impl Fn(TypeId) -> TypeId,
    ) -> String {
        let mut text = String::new();
        // A type may be too deep to recur on, so what is left to write is kept here, with the next last.
        let mut pending = vec![TypePiece::Part(ty)];
        while let Some(piece) = pending.pop() {
            // A gap belongs with the arrow before it.
            if text.len() > most && !matches!(piece, TypePiece::Gap) {
                return text + "...";
            }
            match piece {
                TypePiece::Keyword(word) | TypePiece::Text(word) => text += word,
                TypePiece::Gap => text += " ",
                TypePiece::Part(part) => {
                    let part = resolve(part);
                    match shape_of(types, part) {
                        Some(shape) => pending.extend(shape.pieces().into_iter().rev()),
                        None => text += self.name_of(part),
                    }
                }
                TypePiece::Separated([], _) => {}
                TypePiece::Separated(&[only], _) => pending.push(TypePiece::Part(only)),
                TypePiece::Separated([first, rest @ ..], separator) => {
                    pending.push(TypePiece::Separated(rest, separator));
                    pending.push(TypePiece::Text(separator));
                    pending.push(TypePiece::Part(*first));
                }
            }
        }
        text
    }

    fn name_of(&mut self, variable: TypeId) -> &str {
        self.names.entry(variable).or_insert_with(|| {
            self.count += 1;
            format!("{}{}", self.stem, self.count)
        })
    }
}

/// The shape of `ty`, unless it is a variable.
fn shape_of(types: &Types, ty: TypeId) -> Option<TypeShape<'_, TypeId>> {
    Some(match (types.shape(ty), types.parts(ty)) {
        (TypeKind::Int, _) => TypeShape::Int,
        (TypeKind::Bool, _) => TypeShape::Bool,
        (TypeKind::Void, _) => TypeShape::Void,
        (TypeKind::Class(name), _) => TypeShape::Named(name.text()),
        (TypeKind::Opaque(module, name), _) => TypeShape::Qualified(module, name),
        (TypeKind::List, &[item]) => TypeShape::List(item),
        (TypeKind::Proc, [parameters @ .., result]) => TypeShape::Proc(parameters, *result),
        _ => return None,
    })
}
