//! Types as the book writes them.

use std::collections::HashMap;

use super::store::{Shape, TypeId, Types};

/// Writes types, and names each variable that has no name in the order in which it comes to them.
pub struct Namer {
    pub names: HashMap<TypeId, String>,
    stem: &'static str,
    count: usize,
}

enum Task {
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
        look: impl Fn(TypeId) -> TypeId,
    ) -> String {
        let (mut text, mut tasks) = (String::new(), vec![Task::Type(ty)]);
        while let Some(task) = tasks.pop() {
            let ty = match task {
                _ if text.len() > most => return text + "...",
                Task::Type(ty) => look(ty),
                Task::Text(piece) => {
                    text += piece;
                    continue;
                }
            };
            match (types.shape(ty), types.parts(ty)) {
                (Shape::Int, _) => text += "int",
                (Shape::Bool, _) => text += "bool",
                (Shape::List, &[item]) => tasks.extend([Task::Type(item), Task::Text("listof ")]),
                (Shape::Proc, &[result]) => {
                    tasks.extend([Task::Text(")"), Task::Type(result), Task::Text("(-> ")])
                }
                (Shape::Proc, [first, rest @ .., result]) => {
                    tasks.extend([Task::Text(")"), Task::Type(*result), Task::Text(" -> ")]);
                    for &parameter in rest[..rest.len().min(most)].iter().rev() {
                        tasks.extend([Task::Type(parameter), Task::Text(" * ")]);
                    }
                    tasks.extend([Task::Type(*first), Task::Text("(")]);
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
