//! The tree of a generated program. The book's programs and those of a teacher's own grammar differ
//! only in the kinds of their nodes.

use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ProgramTree<Kind> {
    pub kind: Kind,
    /// The parts are shared, since shrinking makes many copies that differ in one place.
    pub parts: Arc<[ProgramTree<Kind>]>,
}

impl<Kind: Copy + PartialEq> ProgramTree<Kind> {
    pub fn new(kind: Kind, parts: impl IntoIterator<Item = Self>) -> Self {
        ProgramTree {
            kind,
            parts: parts.into_iter().collect(),
        }
    }

    /// This node and all that is inside it, in the order in which they are written.
    pub fn all(&self) -> Vec<&Self> {
        let mut all = Vec::new();
        let mut pending = vec![self];
        while let Some(next) = pending.pop() {
            all.push(next);
            pending.extend(next.parts.iter().rev());
        }
        all
    }

    /// A copy with `new` for the part at `position`.
    pub fn with_part(&self, position: usize, new: Self) -> Self {
        let mut parts = self.parts.to_vec();
        parts[position] = new;
        Self::new(self.kind, parts)
    }

    /// A copy with `new` for the node at `position` of [`ProgramTree::all`].
    pub fn with_node(&self, position: usize, new: &Self) -> Self {
        let Some(mut inside) = position.checked_sub(1) else {
            return new.clone();
        };
        for (index, part) in self.parts.iter().enumerate() {
            let size = part.all().len();
            if inside < size {
                return self.with_part(index, part.with_node(inside, new));
            }
            inside -= size;
        }
        self.clone()
    }

    /// A copy that lacks the part at `position`.
    pub fn without_part(&self, position: usize) -> Self {
        let mut parts = self.parts.to_vec();
        parts.remove(position);
        Self::new(self.kind, parts)
    }

    /// Applies `change` to each node, from the leaves up.
    pub fn mapped(&self, change: &dyn Fn(Self) -> Self) -> Self {
        if self.parts.is_empty() {
            return change(self.clone());
        }
        change(Self::new(
            self.kind,
            self.parts.iter().map(|part| part.mapped(change)),
        ))
    }

    /// A copy with `new` wherever this has `old`.
    pub fn replaced(&self, old: &Self, new: &Self) -> Self {
        self.mapped(&|part| if part == *old { new.clone() } else { part })
    }
}
