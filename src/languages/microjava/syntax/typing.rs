//! The checks on expressions: their types, and what each name means.

use super::check::JavaChecker;
use super::refuse::missing;
use super::tree::{Binary, ClassId, JavaKind, JavaType, NodeId, Storage};
use crate::support::words::did_you_mean;
use crate::support::{Diagnostic, Name, Result};
use crate::syntax::Arity;

/// The value of a constant expression, which Java's rules on flow depend on.
type ConstantValue = Option<i32>;

impl JavaChecker<'_> {
    pub fn mismatch<T>(&self, node: NodeId, wanted: &str, found: JavaType) -> Result<T> {
        let found = self.program.type_name(found);
        self.error(
            node,
            format!("mismatched types: expected {wanted}, but this is `{found}`"),
        )
    }

    pub fn expect(&mut self, node: NodeId, wanted: JavaType) -> Result<ConstantValue> {
        let (found, constant) = self.expression(node)?;
        if self.program.fits(found, wanted) {
            Ok(constant)
        } else {
            self.mismatch(
                node,
                &format!("`{}`", self.program.type_name(wanted)),
                found,
            )
        }
    }

    pub fn expression(&mut self, node: NodeId) -> Result<(JavaType, ConstantValue)> {
        self.descend(node, |checker| checker.type_of(node))
    }

    fn type_of(&mut self, node: NodeId) -> Result<(JavaType, ConstantValue)> {
        let operands = self.program[node].operands.clone();
        let typ = match (self.program[node].kind, &operands[..]) {
            (JavaKind::Int(int), _) => return Ok((JavaType::INT, Some(int))),
            (JavaKind::Bool(truth), _) => return Ok((JavaType::BOOLEAN, Some(truth.into()))),
            (JavaKind::Not, &[operand]) => {
                let value = self
                    .expect(operand, JavaType::BOOLEAN)?
                    .map(|truth| 1 - truth);
                return Ok((JavaType::BOOLEAN, value));
            }
            (JavaKind::Negate, &[operand]) => {
                let value = self.expect(operand, JavaType::INT)?.map(i32::wrapping_neg);
                return Ok((JavaType::INT, value));
            }
            (JavaKind::Binary(operator), &[left, right]) => {
                return self.binary(operator, left, right);
            }
            (JavaKind::Variable(name, _), _) => {
                if self
                    .variables
                    .get(&name)
                    .is_some_and(|local| self.unassigned.contains(local))
                {
                    self.unassigned_use.get_or_insert((node, name));
                }
                let (storage, typ) = self.variable(node, name)?;
                self.program[node].kind = JavaKind::Variable(name, storage);
                typ
            }
            (JavaKind::Field(name, _), &[object]) => match self.expression(object)?.0 {
                JavaType::Array(_) if name.text() == "length" => {
                    self.program[node].kind = JavaKind::Length;
                    JavaType::INT
                }
                owner => {
                    let (slot, typ) = self.field(node, owner, name)?;
                    self.program[node].kind = JavaKind::Field(name, slot);
                    typ
                }
            },
            (JavaKind::Element, &[array, index]) => self.element(array, index)?,
            (JavaKind::Call(name), [receiver, arguments @ ..]) => {
                self.call(node, name, *receiver, arguments)?
            }
            (JavaKind::New(class), _) => JavaType::Class(class),
            (JavaKind::NewArray(scalar), &[size]) => self
                .expect(size, JavaType::INT)
                .map(|_| JavaType::Array(scalar))?,
            _ => JavaType::Null,
        };
        Ok((typ, None))
    }

    pub fn assignment(&mut self, node: NodeId) -> Result<()> {
        let operands = self.program[node].operands.clone();
        match (self.program[node].kind, &operands[..]) {
            (JavaKind::SetVariable(name, _), &[value]) => {
                let (storage, typ) = self.variable(node, name)?;
                self.program[node].kind = JavaKind::SetVariable(name, storage);
                self.expect(value, typ)?;
                if let Some(&local) = self.variables.get(&name) {
                    self.unassigned.remove(&local);
                    self.program[local].assigned = true;
                }
            }
            (JavaKind::SetField(name, _), &[object, value]) => {
                let (owner, _) = self.expression(object)?;
                if matches!(owner, JavaType::Array(_)) && name.text() == "length" {
                    return self.error(node, "an array's `length` cannot be assigned");
                }
                let (slot, typ) = self.field(node, owner, name)?;
                self.program[node].kind = JavaKind::SetField(name, slot);
                self.expect(value, typ)?;
            }
            (_, operands) => {
                let typ = self.element(operands[0], operands[1])?;
                self.expect(operands[2], typ)?;
            }
        }
        Ok(())
    }

    fn binary(
        &mut self,
        operator: Binary,
        left: NodeId,
        right: NodeId,
    ) -> Result<(JavaType, ConstantValue)> {
        use Binary::*;
        let (typ, left_constant) = match operator {
            Or | And => (JavaType::BOOLEAN, self.expect(left, JavaType::BOOLEAN)?),
            Both | Equal | Unequal => self.expression(left)?,
            _ => (JavaType::INT, self.expect(left, JavaType::INT)?),
        };
        let right_constant = match (operator, typ) {
            (_, JavaType::Scalar(_)) => self.expect(right, typ)?,
            (Both, _) | (_, JavaType::Void) => {
                return self.mismatch(left, "`int` or `boolean`", typ);
            }
            _ => {
                let (other, _) = self.expression(right)?;
                if !self.program.fits(other, typ) && !self.program.fits(typ, other) {
                    let wanted = format!("`{}`", self.program.type_name(typ));
                    return self.mismatch(right, &wanted, other);
                }
                None
            }
        };
        let compares = matches!(
            operator,
            Equal | Unequal | Less | AtMost | Greater | AtLeast
        );
        let value = left_constant
            .zip(right_constant)
            .and_then(|(left, right)| operator.apply(left, right));
        Ok((if compares { JavaType::BOOLEAN } else { typ }, value))
    }

    /// A local or a parameter first, and then a field of `this`.
    fn variable(&self, node: NodeId, name: Name) -> Result<(Storage, JavaType)> {
        if let Some(&local) = self.variables.get(&name) {
            return Ok((self.program[local].storage, self.program[local].typ));
        }
        let this = self.variables.get(&Name::THIS);
        let class = this.and_then(|&this| self.class(node, self.program[this].typ).ok());
        if let Some((slot, typ)) = class.and_then(|class| self.program.find_field(class, name)) {
            return Ok((Storage::Field(slot), typ));
        }
        let place = self.program.place(node);
        Err(match name.text() {
            "this" => {
                Diagnostic::program("there is no `this` here: `main` and the prompt have no object")
                    .at(place)
            }
            "System" => missing("`System`, except for `System.out.println`, is", place),
            "Math" | "Integer" => missing(&format!("`{name}` is"), place),
            text => {
                let visible = self.program.visible(self.program[node].scope);
                let locals = visible.map(|local| self.program[local].name);
                let fields = class
                    .into_iter()
                    .flat_map(|class| self.program.fields(class));
                let fields = fields.map(|(_, field)| field.name);
                let variables = locals.chain(fields).map(Name::text);
                let known = variables.chain(super::Language::MicroJava.reserved_words());
                Diagnostic::program(format!("no variable is named `{name}`"))
                    .at(place)
                    .hint(did_you_mean(text, known))
            }
        })
    }

    fn class(&self, node: NodeId, typ: JavaType) -> Result<ClassId> {
        if let JavaType::Class(class) = typ {
            Ok(class)
        } else {
            self.mismatch(node, "an object", typ)
        }
    }

    fn lacks(
        &self,
        node: NodeId,
        class: ClassId,
        what: &str,
        name: Name,
        known: impl Iterator<Item = Name>,
    ) -> Diagnostic {
        Diagnostic::program(format!(
            "class `{}` has no {what} `{name}`",
            self.program[class].name
        ))
        .at(self.program.place(node))
        .hint(did_you_mean(name.text(), known.map(Name::text)))
    }

    fn field(&self, node: NodeId, owner: JavaType, name: Name) -> Result<(u32, JavaType)> {
        let class = self.class(self.program[node].operands[0], owner)?;
        let known = || {
            self.program
                .fields(class)
                .into_iter()
                .map(|(_, field)| field.name)
        };
        self.program
            .find_field(class, name)
            .ok_or_else(|| self.lacks(node, class, "field", name, known()))
    }

    fn element(&mut self, array: NodeId, index: NodeId) -> Result<JavaType> {
        match self.expression(array)?.0 {
            JavaType::Array(scalar) => self
                .expect(index, JavaType::INT)
                .map(|_| JavaType::Scalar(scalar)),
            other => self.mismatch(array, "an array", other),
        }
    }

    fn call(
        &mut self,
        node: NodeId,
        name: Name,
        receiver: NodeId,
        arguments: &[NodeId],
    ) -> Result<JavaType> {
        let (owner, _) = self.expression(receiver)?;
        let class = self.class(receiver, owner)?;
        let Some(method) = self.program.find_method(class, name) else {
            let methods = self
                .program
                .lineage(class)
                .flat_map(|class| &self.program[class].methods);
            return Err(self.lacks(node, class, "method", name, methods.map(|&(name, _)| name)));
        };
        let parameters = self.program[method].locals[1..].to_vec();
        if parameters.len() != arguments.len() {
            let wanted = Arity::Exactly(parameters.len());
            return self.error(
                node,
                format!("`{name}` takes {wanted}, but is given {}", arguments.len()),
            );
        }
        for (parameter, &argument) in parameters.into_iter().zip(arguments) {
            self.expect(argument, self.program[parameter].typ)?;
        }
        Ok(self.program[method].result)
    }
}
