//! Imports point one way: between the layers, and inside each folder.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use crate::support::in_project;

/// The folders of `src`. Each may import only those before it.
const LAYERS: [&str; 10] = [
    "support",
    "syntax",
    "runtime",
    "machine",
    "show",
    "languages",
    "tutor",
    "session",
    "cli",
    "web",
];

/// The pairs that describe one thing between them, and so may import each other.
const MUTUAL: [(&str, &str); 5] = [
    // A world holds the state that these files define, and they add its methods for that state.
    ("runtime/world", "runtime/dynamic"),
    ("runtime/world", "runtime/scheme"),
    ("runtime/world", "runtime/top_level"),
    // A row names its base and its operators, and an operator names its language.
    ("syntax/language/row", "syntax/language/table"),
    ("syntax/language", "syntax/operator"),
];

/// A module, or an item in one, as the words of its path.
type Module = Vec<String>;

/// The code of each module.
type Sources = BTreeMap<Module, String>;

/// One entry of a folder imports another. Each is a path such as `show/view`.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Import {
    from: String,
    to: String,
}

fn child(module: &Module, name: &str) -> Module {
    let mut child = module.clone();
    child.push(name.to_owned());
    child
}

fn without_comments_and_tests(text: &str) -> String {
    let code = text.split("#[cfg(test)]\nmod tests").next().unwrap();
    let lines: Vec<_> = code
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"))
        .collect();
    lines.join("\n")
}

fn read_folder(folder: &Path, module: &Module, sources: &mut Sources) {
    let declarations = fs::read_to_string(folder.join("mod.rs")).unwrap_or_default();
    for entry in folder.read_dir().unwrap() {
        let path = entry.unwrap().path();
        let stem = path.file_stem().unwrap().to_str().unwrap();
        if declarations.contains(&format!("#[cfg(test)]\nmod {stem};")) {
            continue;
        }
        if path.is_dir() {
            read_folder(&path, &child(module, stem), sources);
        } else if path.extension().is_some_and(|extension| extension == "rs") && stem != "main" {
            let code = without_comments_and_tests(&fs::read_to_string(&path).unwrap());
            let is_the_folders = stem == "mod" || stem == "lib";
            let name = if is_the_folders {
                module.clone()
            } else {
                child(module, stem)
            };
            sources.insert(name, code);
        }
    }
}

fn sources() -> Sources {
    let mut sources = Sources::new();
    read_folder(&in_project("src"), &Module::new(), &mut sources);
    sources
}

/// The paths in `a::{b, c::{d, e}}`.
fn flattened(tree: &str) -> Vec<Module> {
    let mut paths = Vec::new();
    let mut prefixes = vec![Module::new()];
    for piece in tree.replace("::", " ").split_inclusive(['{', '}', ',']) {
        let words = piece.trim_end_matches(['{', '}', ',']).split_whitespace();
        let words: Vec<_> = words
            .take_while(|word| *word != "as")
            .map(str::to_owned)
            .collect();
        let mut path = prefixes.last().unwrap().clone();
        path.extend(words.iter().filter(|word| *word != "self").cloned());
        if piece.ends_with('{') {
            prefixes.push(path);
        } else if !words.is_empty() {
            paths.push(path);
        }
        if piece.ends_with('}') {
            prefixes.pop();
        }
    }
    paths
}

/// The paths in the declarations that begin with `start`, which is `use` or `pub use`.
fn declared_paths(code: &str, start: &str) -> Vec<Module> {
    let code = code
        .replace("pub(super) use", "pub use")
        .replace("    use", "use");
    let mut paths = Vec::new();
    for rest in format!("\n{code}").split(&format!("\n{start} ")).skip(1) {
        paths.extend(flattened(rest.split(';').next().unwrap()));
    }
    paths
}

/// Every path that the code of `module` uses. To export a name again is not to use it.
fn used_paths(sources: &Sources, module: &Module) -> Vec<Module> {
    let code = &sources[module];
    let mut paths = declared_paths(code, "use");
    for word in code.split(|c: char| !c.is_alphanumeric() && c != '_' && c != ':') {
        let is_path = word.starts_with("super::") || word.starts_with("crate::");
        if is_path && !word.ends_with(':') {
            paths.extend(flattened(word));
        }
    }
    let body: String = code
        .split_inclusive(';')
        .filter(|item| !item.contains("pub use"))
        .collect();
    for other in sources.keys() {
        if let Some((name, parent)) = other.split_last()
            && parent == module
            && body.contains(&format!(" {name}::"))
        {
            paths.push(vec![name.clone()]);
        }
    }
    paths
}

/// The module that defines what `path` names in `from`.
fn resolve(sources: &Sources, from: &Module, path: &[String]) -> Option<Module> {
    let mut module = from.clone();
    for (position, word) in path.iter().enumerate() {
        if word == "crate" {
            module.clear();
        } else if word == "super" {
            module.pop();
        } else if sources.contains_key(&child(&module, word)) {
            module = child(&module, word);
        } else if position == 0 {
            return None;
        } else {
            let exports = declared_paths(&sources[&module], "pub use");
            let export = exports.iter().find(|export| export.last() == Some(word));
            return export
                .and_then(|export| resolve(sources, &module, export))
                .or(Some(module));
        }
    }
    Some(module)
}

/// An import counts between the two entries of the nearest folder that holds both its ends.
fn imports() -> BTreeSet<Import> {
    let sources = sources();
    let mut imports = BTreeSet::new();
    for from in sources.keys() {
        for path in used_paths(&sources, from) {
            let Some(to) = resolve(&sources, from, &path).filter(|to| to != from) else {
                continue;
            };
            let shared = from
                .iter()
                .zip(&to)
                .take_while(|(one, other)| one == other)
                .count();
            let entry = |end: &Module| end[..end.len().min(shared + 1)].join("/");
            imports.insert(Import {
                from: entry(from),
                to: entry(&to),
            });
        }
    }
    imports
}

#[test]
fn a_layer_imports_only_the_layers_before_it() {
    let imports = imports();
    assert!(imports.contains(&Import {
        from: "show".into(),
        to: "machine".into()
    }));
    let is_layer = |entry: &str| !entry.is_empty() && !entry.contains('/');
    let position = |entry: &str| LAYERS.iter().position(|layer| *layer == entry).unwrap();
    for import in imports {
        if is_layer(&import.from) && is_layer(&import.to) {
            assert!(position(&import.to) < position(&import.from), "{import:?}");
        }
    }
}

#[test]
fn no_folder_has_an_import_circle() {
    let mut imports = imports();
    for (from, to) in MUTUAL {
        assert!(
            imports.remove(&Import {
                from: from.into(),
                to: to.into()
            }),
            "{from} {to}"
        );
    }
    // On a circle, each import follows another and is followed by another. The rest are dropped.
    loop {
        let importers: BTreeSet<_> = imports.iter().map(|import| import.from.clone()).collect();
        let imported: BTreeSet<_> = imports.iter().map(|import| import.to.clone()).collect();
        let before = imports.len();
        imports.retain(|import| importers.contains(&import.to) && imported.contains(&import.from));
        if imports.len() == before {
            break;
        }
    }
    assert!(imports.is_empty(), "{imports:?}");
}

/// The name of the type that `line` declares. An associated type does not count.
fn declared_type(line: &str) -> Option<&str> {
    let declaration = line.trim_start().trim_start_matches("pub ");
    let words: Vec<_> = declaration.split([' ', '<', '(', ';', ':']).collect();
    match words[..] {
        ["type", ..] if line.starts_with(' ') => None,
        ["struct" | "enum" | "trait" | "type", name, ..] if !name.starts_with('$') => Some(name),
        _ => None,
    }
}

#[test]
fn no_two_types_share_a_name() {
    let of_both_fast_evaluators = ["Control", "Part", "Plan", "Plans"];
    let wrapped_by_the_library = ["Session", "Settings"];
    let sources = sources();
    let mut seen = BTreeSet::new();
    let mut shared = BTreeSet::new();
    for name in sources
        .values()
        .flat_map(|code| code.lines())
        .filter_map(declared_type)
    {
        if !seen.insert(name) {
            shared.insert(name);
        }
    }
    let allowed = of_both_fast_evaluators
        .into_iter()
        .chain(wrapped_by_the_library);
    assert_eq!(shared, allowed.collect());
}
