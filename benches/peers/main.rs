//! Times valueof and its peers in turn on the same programs. `cargo bench` runs all of it, and
//! `cargo bench -- WORD` the sections whose names hold WORD.

#![allow(
    clippy::disallowed_methods,
    clippy::disallowed_types,
    clippy::disallowed_macros
)]

#[path = "../../tests/assignments/faults.rs"]
mod faults;
mod marking;
mod measure;
mod running;
mod scaling;
mod watching;

use std::fs;
use std::path::Path;

fn main() -> std::io::Result<()> {
    let folder = tempfile::tempdir()?;
    for program in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/programs"))? {
        let program = program?;
        fs::copy(program.path(), folder.path().join(program.file_name()))?;
    }
    std::env::set_current_dir(&folder)?;
    let wanted = std::env::args()
        .skip(1)
        .find(|argument| !argument.starts_with('-'))
        .unwrap_or_default();
    let sections: [(&str, fn()); 18] = [
        ("letrec", running::letrec),
        ("languages", running::languages),
        ("scheme", running::scheme),
        ("project", running::project),
        ("microjava", running::microjava),
        ("memory", running::memory),
        ("runaway", running::runaway),
        ("tracing", watching::tracing),
        ("scaling", scaling::scaling),
        ("library", scaling::library),
        ("stepper", watching::stepper),
        ("control", scaling::control),
        ("inference", scaling::inference),
        ("chapters", scaling::chapters),
        ("checking", marking::checking),
        ("audit", marking::audit),
        ("assignments", marking::assignments),
        ("page", watching::page),
    ];
    for (name, section) in sections
        .into_iter()
        .filter(|section| section.0.contains(&wanted))
    {
        println!("\n{name}");
        section();
    }
    Ok(())
}
