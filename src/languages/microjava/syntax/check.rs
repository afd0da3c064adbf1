//! The checks on statements: scopes, and Java's rules on the flow of control.

use std::collections::{HashMap, HashSet};

use super::tree::{JavaKind, JavaProgram, JavaType, LocalId, NodeId, Unit};
use crate::support::limit::{self, deeper};
use crate::support::{Diagnostic, Limit, Name, Place, Result, Span};

pub struct JavaChecker<'a> {
    pub program: &'a mut JavaProgram,
    scope: Option<LocalId>,
    pub variables: HashMap<Name, LocalId>,
    /// The locals that may have no value yet.
    pub unassigned: HashSet<LocalId>,
    /// The first use of such a local. Java reports it only if all the types are right.
    pub unassigned_use: &'a mut Option<(NodeId, Name)>,
    /// What the method returns; `None` outside one.
    result: Option<JavaType>,
    depth: usize,
}

pub fn check(program: &mut JavaProgram, unit: &Unit, scope: Option<LocalId>) -> Result<()> {
    let mut unassigned = None;
    let methods: Vec<_> = unit
        .classes
        .iter()
        .flat_map(|&class| program[class].methods.clone())
        .collect();
    for (name, method) in methods {
        let method = program[method].clone();
        let mut checker = JavaChecker::new(program, &mut unassigned, None, Some(method.result));
        method
            .locals
            .iter()
            .try_for_each(|&local| checker.declare(local, method.body))?;
        if checker.statement(method.body)? && method.result != JavaType::Void {
            let message = format!("missing return: `{name}` can end without a value");
            return Err(Diagnostic::program(message).at(method.place));
        }
    }
    if let Some(main) = unit.main {
        JavaChecker::new(program, &mut unassigned, None, Some(JavaType::Void)).statement(main)?;
    }
    if let Some(block) = unit.statements {
        JavaChecker::new(program, &mut unassigned, scope, None).loose_statements(block)?;
    }
    unassigned.map_or(Ok(()), |(node, name)| {
        Err(
            Diagnostic::program(format!("`{name}` might not have been initialized"))
                .at(program.place(node)),
        )
    })
}

impl<'a> JavaChecker<'a> {
    fn new(
        program: &'a mut JavaProgram,
        unassigned_use: &'a mut Option<(NodeId, Name)>,
        scope: Option<LocalId>,
        result: Option<JavaType>,
    ) -> Self {
        let mut variables = HashMap::new();
        for local in program.visible(scope) {
            variables.entry(program[local].name).or_insert(local);
        }
        let unassigned = HashSet::new();
        JavaChecker {
            program,
            scope,
            variables,
            unassigned,
            unassigned_use,
            result,
            depth: 0,
        }
    }

    pub fn error<T>(&self, node: NodeId, message: impl Into<String>) -> Result<T> {
        Err(Diagnostic::program(message).at(self.program.place(node)))
    }

    /// Checks one level of the tree. A chain of operators is deep without being nested.
    pub fn descend<T>(
        &mut self,
        node: NodeId,
        check: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.program[node].scope = self.scope;
        self.depth += 1;
        if self.depth > 4 * limit::NESTING {
            let Place { source, span } = self.program.place(node);
            return Err(Diagnostic::from(Limit::Nesting).at(Place::new(
                &source,
                Span {
                    end: span.start,
                    ..span
                },
            )));
        }
        let checked = deeper(|| check(self))?;
        self.depth -= 1;
        Ok(checked)
    }

    fn declare(&mut self, local: LocalId, near: NodeId) -> Result<()> {
        let name = self.program[local].name;
        if self.variables.insert(name, local).is_some() {
            let place = Place {
                span: self.program[local].span,
                ..self.program.place(near)
            };
            let message = format!("duplicate variable: `{name}` is already declared");
            return Err(Diagnostic::program(message).at(place));
        }
        self.program[local].outer = self.scope.replace(local);
        Ok(())
    }

    /// At the prompt any expression is a statement, and a variable may be declared afresh and
    /// starts with its default value.
    fn loose_statements(&mut self, block: NodeId) -> Result<()> {
        self.program[block].scope = self.scope;
        for &node in &self.program[block].operands.clone() {
            match self.program[node].kind {
                JavaKind::Declare(local) => {
                    self.variables.remove(&self.program[local].name);
                    self.statement(node)?;
                    self.program[local].assigned = true;
                    self.unassigned.clear();
                }
                kind if kind.is_statement() => drop(self.statement(node)?),
                _ => drop(self.expression(node)?),
            }
        }
        Ok(())
    }

    /// Checks a statement, and says whether control can reach its end.
    fn statement(&mut self, node: NodeId) -> Result<bool> {
        let completes = self.descend(node, |checker| checker.flow(node))?;
        if !completes {
            self.unassigned.clear();
        }
        Ok(completes)
    }

    fn flow(&mut self, node: NodeId) -> Result<bool> {
        let operands = self.program[node].operands.clone();
        match (self.program[node].kind, &operands[..]) {
            (JavaKind::Block, statements) => return self.block(statements),
            (JavaKind::Declare(local), value) => {
                self.declare(local, node)?;
                self.unassigned.insert(local);
                if let [value] = *value {
                    self.expect(value, self.program[local].typ)?;
                    self.unassigned.remove(&local);
                }
            }
            (JavaKind::If(then, otherwise), &[test]) => {
                let constant = self.expect(test, JavaType::BOOLEAN)?;
                let before = self.unassigned.clone();
                let first = self.branch(Some(then), constant == Some(0))?;
                let after_first = std::mem::replace(&mut self.unassigned, before);
                let second = self.branch(otherwise, constant == Some(1))?;
                self.unassigned.extend(after_first);
                return Ok(first || second);
            }
            (JavaKind::While(body), &[test]) => {
                let constant = self.expect(test, JavaType::BOOLEAN)?;
                if constant == Some(0) {
                    return self.error(
                        body,
                        "unreachable statement: the loop's test is always false",
                    );
                }
                let before = self.unassigned.clone();
                self.statement(body)?;
                self.unassigned = before;
                return Ok(constant.is_none());
            }
            (JavaKind::Return, value) => {
                match (self.result, value) {
                    (None, _) => return self.error(node, "`return` belongs in a method"),
                    (Some(JavaType::Void), []) => {}
                    (Some(JavaType::Void), _) => {
                        return self.error(node, "a `void` method cannot return a value");
                    }
                    (Some(result), &[value]) => drop(self.expect(value, result)?),
                    (Some(_), _) => return self.error(node, "this method must return a value"),
                }
                return Ok(false);
            }
            (JavaKind::Print, []) => {}
            (JavaKind::Print, &[value]) => match self.expression(value)?.0 {
                JavaType::Scalar(_) => {}
                other => return self.mismatch(value, "`int` or `boolean`", other),
            },
            (JavaKind::SetVariable(..) | JavaKind::SetField(..) | JavaKind::SetElement, _) => {
                self.assignment(node)?;
            }
            (JavaKind::Call(_) | JavaKind::New(_), _) => drop(self.expression(node)?),
            _ => return self.error(node, "this expression is not a statement"),
        }
        Ok(true)
    }

    /// In a branch that is never taken, Java counts every variable as assigned.
    fn branch(&mut self, branch: Option<NodeId>, never_taken: bool) -> Result<bool> {
        if never_taken {
            self.unassigned.clear();
        }
        branch.map_or(Ok(true), |branch| self.statement(branch))
    }

    fn block(&mut self, statements: &[NodeId]) -> Result<bool> {
        let outer = self.scope;
        let mut completes = true;
        for &statement in statements {
            if !completes {
                return self.error(statement, "unreachable statement");
            }
            completes = self.statement(statement)?;
        }
        for local in self
            .program
            .visible(self.scope)
            .take_while(|&local| Some(local) != outer)
        {
            self.variables.remove(&self.program[local].name);
            self.unassigned.remove(&local);
        }
        self.scope = outer;
        Ok(completes)
    }
}
