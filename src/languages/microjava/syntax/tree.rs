//! MicroJava's classes, statements and expressions, in arenas as the book's trees are.

use std::collections::HashMap;
use std::ops::{Index, IndexMut};
use std::rc::Rc;

pub use crate::runtime::Scalar;
use crate::support::choice::choice;
use crate::support::{Name, Place, Source, Span};
pub use crate::syntax::classes::ClassId;

macro_rules! arena {
    ($($id:ident -> $field:ident: $item:ty;)+) => {$(
        impl Index<$id> for JavaProgram {
            type Output = $item;

            #[inline(always)]
            fn index(&self, id: $id) -> &$item {
                &self.$field[id.0 as usize]
            }
        }

        impl IndexMut<$id> for JavaProgram {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$field[id.0 as usize]
            }
        }
    )+};
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NodeId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MethodId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LocalId(pub u32);

arena! {
    NodeId -> nodes: JavaNode;
    ClassId -> classes: JavaClass;
    MethodId -> methods: Method;
    LocalId -> locals: Local;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum JavaType {
    Scalar(Scalar),
    Array(Scalar),
    Class(ClassId),
    Null,
    Void,
}

impl JavaType {
    pub const INT: JavaType = JavaType::Scalar(Scalar::Int);
    pub const BOOLEAN: JavaType = JavaType::Scalar(Scalar::Boolean);
}

choice! {
    pub enum Binary {
        Or = "||", And = "&&", Both = "&", Equal = "==", Unequal = "!=",
        Less = "<", AtMost = "<=", Greater = ">", AtLeast = ">=",
        Add = "+", Subtract = "-", Multiply = "*", Divide = "/", Remainder = "%",
    }
}

impl Binary {
    pub fn precedence(self) -> u8 {
        use Binary::*;
        match self {
            Or => 1,
            And => 2,
            Both => 3,
            Equal | Unequal => 4,
            Less | AtMost | Greater | AtLeast => 5,
            Add | Subtract => 6,
            Multiply | Divide | Remainder => 7,
        }
    }

    /// Java's arithmetic, with 1 and 0 for `true` and `false`. `None` is a division by zero.
    #[inline(always)]
    pub fn apply(self, a: i32, b: i32) -> Option<i32> {
        use Binary::*;
        Some(match self {
            Add => a.wrapping_add(b),
            Subtract => a.wrapping_sub(b),
            Multiply => a.wrapping_mul(b),
            Divide | Remainder if b == 0 => return None,
            Divide => a.wrapping_div(b),
            Remainder => a.wrapping_rem(b),
            Or => a | b,
            And | Both => a & b,
            Equal => (a == b).into(),
            Unequal => (a != b).into(),
            Less => (a < b).into(),
            AtMost => (a <= b).into(),
            Greater => (a > b).into(),
            AtLeast => (a >= b).into(),
        })
    }
}

/// Where a variable lives, which the checker works out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    Local,
    Parameter,
    /// The slot in `this`.
    Field(u32),
}

/// What a node does with its operands, which are named in the comments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum JavaKind {
    Int(i32),
    Bool(bool),
    Null,
    Variable(Name, Storage),
    /// Operand.
    Not,
    Negate,
    /// Left, right.
    Binary(Binary),
    /// Object.
    Field(Name, u32),
    /// Array.
    Length,
    /// Array, index.
    Element,
    /// Receiver, arguments.
    Call(Name),
    New(ClassId),
    /// Size.
    NewArray(Scalar),

    /// The first value, if any.
    Declare(LocalId),
    /// Value.
    SetVariable(Name, Storage),
    /// Object, value.
    SetField(Name, u32),
    /// Array, index, value.
    SetElement,
    /// Statements.
    Block,
    /// Test.
    If(NodeId, Option<NodeId>),
    While(NodeId),
    /// The value, if any.
    Print,
    Return,
}

impl JavaKind {
    pub fn is_statement(self) -> bool {
        use JavaKind::*;
        matches!(
            self,
            Declare(_) | SetVariable(..) | SetField(..) | SetElement
        ) || matches!(self, Block | If(..) | While(_) | Print | Return)
    }
}

#[derive(Clone, Debug)]
pub struct JavaNode {
    pub kind: JavaKind,
    pub operands: Box<[NodeId]>,
    pub span: Span,
    /// The newest variable that it can see.
    pub scope: Option<LocalId>,
}

/// A parameter, a local variable, or `this`.
#[derive(Clone, Debug)]
pub struct Local {
    pub name: Name,
    pub typ: JavaType,
    pub span: Span,
    pub storage: Storage,
    /// Whether some statement assigns to it.
    pub assigned: bool,
    /// The variable declared before it, in scope.
    pub outer: Option<LocalId>,
}

#[derive(Clone, Debug)]
pub struct JavaField {
    pub name: Name,
    pub typ: JavaType,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub struct JavaClass {
    pub name: Name,
    pub place: Place,
    pub parent: Option<ClassId>,
    /// Its own fields, which come after `inherited` others in an object.
    pub fields: Vec<JavaField>,
    pub inherited: usize,
    pub methods: Vec<(Name, MethodId)>,
}

#[derive(Clone, Debug)]
pub struct Method {
    pub name: Name,
    pub place: Place,
    pub class: ClassId,
    pub result: JavaType,
    /// `this`, then the parameters; and their names, as a frame needs them.
    pub locals: Vec<LocalId>,
    pub names: Vec<Name>,
    pub body: NodeId,
}

/// Everything declared so far in one session.
#[derive(Clone, Debug, Default)]
pub struct JavaProgram {
    pub nodes: Vec<JavaNode>,
    pub classes: Vec<JavaClass>,
    pub methods: Vec<Method>,
    pub locals: Vec<Local>,
    /// The newest class of each name.
    pub named: HashMap<Name, ClassId>,
    sources: Vec<(u32, Rc<Source>)>,
}

impl JavaProgram {
    /// Says where the nodes added from now on come from.
    pub(super) fn open(&mut self, source: &Rc<Source>) {
        self.sources
            .push((self.nodes.len() as u32, Rc::clone(source)));
    }

    pub fn place(&self, node: NodeId) -> Place {
        let after = self.sources.partition_point(|(first, _)| *first <= node.0);
        Place::new(&self.sources[after - 1].1, self[node].span)
    }

    /// `class` and its superclasses, nearest first.
    pub fn lineage(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        std::iter::successors(Some(class), |&class| self[class].parent)
    }

    #[inline(always)]
    pub fn find_method(&self, class: ClassId, name: Name) -> Option<MethodId> {
        let own = |class: ClassId| self[class].methods.iter().find(|(own, _)| *own == name);
        self.lineage(class).find_map(own).map(|&(_, method)| method)
    }

    /// The slot and type of the field that `name` means in `class`.
    pub fn find_field(&self, class: ClassId, name: Name) -> Option<(u32, JavaType)> {
        self.lineage(class)
            .map(|class| &self[class])
            .find_map(|class| {
                let position = class.fields.iter().position(|field| field.name == name)?;
                Some((
                    (class.inherited + position) as u32,
                    class.fields[position].typ,
                ))
            })
    }

    /// The fields of an object of `class` by slot, each with the class that declares it.
    pub fn fields(&self, class: ClassId) -> Vec<(ClassId, &JavaField)> {
        let own = |class: ClassId| {
            self[class]
                .fields
                .iter()
                .rev()
                .map(move |field| (class, field))
        };
        let mut fields: Vec<_> = self.lineage(class).flat_map(own).collect();
        fields.reverse();
        fields
    }

    /// The variables of `scope`, newest first.
    pub fn visible(&self, scope: Option<LocalId>) -> impl Iterator<Item = LocalId> {
        std::iter::successors(scope, |&local| self[local].outer)
    }

    pub fn type_name(&self, typ: JavaType) -> String {
        match typ {
            JavaType::Scalar(scalar) => scalar.to_string(),
            JavaType::Array(scalar) => format!("{scalar}[]"),
            JavaType::Class(class) => self[class].name.to_string(),
            JavaType::Null => "null".into(),
            JavaType::Void => "void".into(),
        }
    }

    /// Whether a value of type `from` may stand where `to` is wanted.
    pub fn fits(&self, from: JavaType, to: JavaType) -> bool {
        match (from, to) {
            (JavaType::Null, JavaType::Class(_) | JavaType::Array(_)) => true,
            (JavaType::Class(from), JavaType::Class(to)) => {
                self.lineage(from).any(|class| class == to)
            }
            _ => from == to,
        }
    }
}

/// What one input holds.
pub struct Unit {
    pub classes: Vec<ClassId>,
    /// The statements outside any class, as a block.
    pub statements: Option<NodeId>,
    pub main: Option<NodeId>,
}
