//! Types as the book writes them.

use std::collections::HashMap;

use super::store::{TypeId, TypeKind, Types};

/// Writes types, and names each variable that has no name in the order in which it comes to them.
pub struct Namer {
    pub names: HashMap<TypeId, String>,
    stem: &'static str,
    count: usize,
}

enum Unprinted {
    Type(TypeId),
    Text(&'static str),
}

impl Namer {
    pub fn new(stem: &'static str) -> Namer {
        Namer { names: HashMap::new(), stem, count: 0 }
    }

    /// `ty` under the substitution, cut short after about `most` bytes.
    pub fn print(&mut self, types: &Types, ty: TypeId, most: usize) -> String {
        self.write(types, ty, most, |ty| types.resolved(ty))
    }

    /// The same without the substitution.
    pub fn as_written(&mut self, types: &Types, ty: TypeId, most: usize) -> String {
        self.write(types, ty, most, |ty| ty)
    }

    fn write(
        &mut self,
        types: &Types,
        ty: TypeId,
        most: usize,
        options: impl Fn(TypeId) -> TypeId,
    ) -> String {
        let (mut text, mut tasks) = (String::new(), vec![Unprinted::Type(ty)]);
        while let Some(task) = tasks.pop() {
            let ty = match task {
                _ if text.len() > most => return text + "...",
                Unprinted::Type(ty) => options(ty),
                Unprinted::Text(piece) => {
                    text += piece;
                    continue;
                }
            };
            match (types.shape(ty), types.parts(ty)) {
                (TypeKind::Int, _) => text += "int",
                (TypeKind::Bool, _) => text += "bool",
                (TypeKind::Void, _) => text += "void",
                (TypeKind::Class(name), _) => text += name.text(),
                (TypeKind::Opaque(module, name), _) => {
                    text += &format!("from {module} take {name}")
                }
                (TypeKind::List, &[item]) => {
                    tasks.extend([Unprinted::Type(item), Unprinted::Text("listof ")])
                }
                (TypeKind::Proc, &[result]) => tasks.extend([
                    Unprinted::Text(")"),
                    Unprinted::Type(result),
                    Unprinted::Text("(-> "),
                ]),
                (TypeKind::Proc, [first, rest @ .., result]) => {
                    tasks.extend([
                        Unprinted::Text(")"),
                        Unprinted::Type(*result),
                        Unprinted::Text(" -> "),
                    ]);
                    for &parameter in rest[..rest.len().min(most)].iter().rev() {
                        tasks.extend([Unprinted::Type(parameter), Unprinted::Text(" * ")]);
                    }
                    tasks.extend([Unprinted::Type(*first), Unprinted::Text("(")]);
                }
                _ => {
                    text += self.names.entry(ty).or_insert_with(|| {
                        self.count += 1;
                        format!("{}{}", self.stem, self.count)
                    })
                }
            }
        }
        text
    }
}
