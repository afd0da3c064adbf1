//! The checks on class declarations, and where each field lies in an object.

use std::collections::{HashMap, HashSet};

use super::refuse::missing;
use super::tree::{ClassId, JavaProgram, JavaType, MethodId};
use crate::support::{Diagnostic, Limit, Name, Result, limit};

pub fn lay_out(program: &mut JavaProgram, classes: &[ClassId]) -> Result<()> {
    let mut depths = HashMap::new();
    for &class in classes {
        lay_out_lineage(program, class, &mut depths)?;
    }
    // A method that only one class declares overrides nothing, so it needs no search.
    let mut seen = HashSet::new();
    let mut repeated = HashSet::new();
    for class in depths.keys() {
        repeated.extend(
            program[*class]
                .methods
                .iter()
                .map(|&(name, _)| name)
                .filter(|&name| !seen.insert(name)),
        );
    }
    classes
        .iter()
        .try_for_each(|&class| check_members(program, class, &repeated))
}

/// Lays out `class` and those of its ancestors that are not in `depths` yet, oldest first.
fn lay_out_lineage(
    program: &mut JavaProgram,
    class: ClassId,
    depths: &mut HashMap<ClassId, usize>,
) -> Result<()> {
    let mut waiting = Vec::new();
    let mut seen = HashSet::new();
    for ancestor in program
        .lineage(class)
        .take_while(|ancestor| !depths.contains_key(ancestor))
    {
        if !seen.insert(ancestor) {
            let message = format!(
                "cyclic inheritance: `{}` extends itself",
                program[ancestor].name
            );
            return Err(Diagnostic::program(message).at(program[ancestor].place.clone()));
        }
        waiting.push(ancestor);
    }
    for class in waiting.into_iter().rev() {
        let parent = program[class].parent;
        let depth = parent.map_or(0, |parent| depths[&parent] + 1);
        if depth >= limit::NESTING {
            return Err(Diagnostic::from(Limit::Nesting).at(program[class].place.clone()));
        }
        depths.insert(class, depth);
        program[class].inherited = parent.map_or(0, |parent| {
            program[parent].inherited + program[parent].fields.len()
        });
    }
    Ok(())
}

fn parameter_types(program: &JavaProgram, method: MethodId) -> Vec<JavaType> {
    program[method].locals[1..]
        .iter()
        .map(|&local| program[local].typ)
        .collect()
}

fn check_members(program: &JavaProgram, class: ClassId, repeated: &HashSet<Name>) -> Result<()> {
    let mut fields = HashSet::new();
    if let Some(field) = program[class]
        .fields
        .iter()
        .find(|field| !fields.insert(field.name))
    {
        let message = format!("duplicate field: `{}` is declared twice", field.name);
        return Err(Diagnostic::program(message).at(field.place.clone()));
    }
    let mut methods = HashMap::new();
    for &(name, method) in program[class]
        .methods
        .iter()
        .filter(|(name, _)| repeated.contains(name))
    {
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
