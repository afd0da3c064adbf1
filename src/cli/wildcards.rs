//! Expands `*` and `?` in the names of files, since `cmd` and PowerShell leave that to the program.

use std::path::{Path, PathBuf};

use glob::MatchOptions;

/// The files that `path` stands for, in order. If it exists, or matches nothing, that is itself.
pub fn expand(path: &Path) -> Vec<PathBuf> {
    let Some(pattern) = path
        .to_str()
        .filter(|text| text.contains(['*', '?']) && !path.exists())
    else {
        return vec![path.into()];
    };
    let options = MatchOptions {
        case_sensitive: !cfg!(windows),
        require_literal_separator: true,
        require_literal_leading_dot: true,
    };
    // Windows gives a bracket no special meaning.
    let matches = glob::glob_with(&pattern.replace('[', "[[]"), options);
    let found: Vec<_> = matches.into_iter().flatten().flatten().collect();
    if found.is_empty() {
        vec![path.into()]
    } else {
        found
    }
}
