//! The checks on class declarations, and where each field lies in an object.

use std::collections::{HashMap, HashSet};

use super::refuse::missing;
use super::tree::{ClassId, JavaProgram, JavaType, MethodId};
use crate::text::{Diagnostic, Limit, Result, limit};

pub fn lay_out(program: &mut JavaProgram, classes: &[ClassId]) -> Result<()> {
    for &class in classes {
        let above = || program.lineage(class).skip(1).take(limit::NESTING + 1);
        if above().any(|ancestor| ancestor == class) {
            let message = format!("cyclic inheritance: `{}` extends itself", program[class].name);
            return Err(Diagnostic::program(message).at(program[class].place.clone()));
        }
    }
    for &class in classes {
        if program.lineage(class).nth(limit::NESTING).is_some() {
            return Err(Diagnostic::from(Limit::Nesting).at(program[class].place.clone()));
        }
        program[class].inherited =
            program.lineage(class).skip(1).map(|class| program[class].fields.len()).sum();
        check_members(program, class)?;
    }
    Ok(())
}

fn parameter_types(program: &JavaProgram, method: MethodId) -> Vec<JavaType> {
    program[method].locals[1..].iter().map(|&local| program[local].typ).collect()
}

fn check_members(program: &JavaProgram, class: ClassId) -> Result<()> {
    let mut fields = HashSet::new();
    if let Some(field) = program[class].fields.iter().find(|field| !fields.insert(field.name)) {
        let message = format!("duplicate field: `{}` is declared twice", field.name);
        return Err(Diagnostic::program(message).at(field.place.clone()));
    }
    let mut methods = HashMap::new();
    for &(name, method) in &program[class].methods {
        let place = program[method].place.clone();
        let twin = methods.insert(name, method);
        let Some(other) = twin.or_else(|| program.find_method(program[class].parent?, name)) else {
            continue;
        };
        let owner = program[program[other].class].name;
        if parameter_types(program, method) != parameter_types(program, other) {
            let note = format!(
                "`{owner}` has a `{name}` with other parameters; to override it, take the same \
                 ones"
            );
            return Err(missing("overloading is", place).note(note));
        } else if twin.is_some() {
            let message = format!("duplicate method: `{name}` is declared twice");
            return Err(Diagnostic::program(message).at(place));
        } else if !program.fits(program[method].result, program[other].result) {
            let [ours, theirs] =
                [method, other].map(|method| program.type_name(program[method].result));
            let message = format!(
                "bad override: `{name}` returns `{ours}`, but in `{owner}` it returns `{theirs}`"
            );
            return Err(Diagnostic::program(message).at(place));
        }
    }
    Ok(())
}
