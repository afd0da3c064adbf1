//! Imports point one way: between the layers, and inside each folder.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use crate::support::in_project;

/// A module, by its path from the crate's root.
type Module = Vec<String>;

/// Each module's text, without comments and unit tests.
fn modules(folder: &Path, module: Module, found: &mut BTreeMap<Module, String>) {
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let stem = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let inner = [&module[..], std::slice::from_ref(&stem)].concat();
        if path.is_dir() {
            modules(&path, inner, found);
        } else if path.extension().is_some_and(|extension| extension == "rs") && stem != "main" {
            let text = fs::read_to_string(&path).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests").next().unwrap().lines();
            let code: Vec<_> = code.filter(|line| !line.trim_start().starts_with("//")).collect();
            found.insert(
                if stem == "mod" || stem == "lib" { module.clone() } else { inner },
                code.join("\n"),
            );
        }
    }
}

/// The paths in `a::{b, c::{d, e}}`.
fn flattened(tree: &str) -> Vec<Module> {
    let (mut paths, mut prefixes, mut path) = (Vec::new(), vec![Module::new()], Module::new());
    for piece in tree.replace("::", " ").split_inclusive(['{', '}', ',']) {
        let words = piece.trim_end_matches(['{', '}', ',']).split_whitespace();
        let words: Vec<_> = words.take_while(|word| *word != "as").map(str::to_owned).collect();
        path.clone_from(prefixes.last().unwrap());
        path.extend(words.iter().filter(|word| *word != "self").cloned());
        if piece.ends_with('{') {
            prefixes.push(path.clone());
        } else if !words.is_empty() {
            paths.push(path.clone());
        }
        if piece.ends_with('}') {
            prefixes.pop();
        }
    }
    paths
}

/// The trees after `start` at the beginning of a line.
fn uses(text: &str, start: &str) -> Vec<Module> {
    let text = format!("\n{}", text.replace("pub(super) use", "pub use").replace("    use", "use"));
    text.split(&format!("\n{start} "))
        .skip(1)
        .flat_map(|rest| flattened(rest.split(';').next().unwrap()))
        .collect()
}

/// The module that defines what `path` names in `from`.
fn resolve(all: &BTreeMap<Module, String>, from: &Module, path: &[String]) -> Option<Module> {
    let mut module = from.clone();
    for (position, word) in path.iter().enumerate() {
        let inner = [&module[..], std::slice::from_ref(word)].concat();
        match word.as_str() {
            "crate" => module.clear(),
            "super" => drop(module.pop()),
            _ if all.contains_key(&inner) => module = inner,
            _ if position == 0 => return None,
            _ => {
                let exports = uses(&all[&module], "pub use");
                let export = exports.iter().find(|export| export.last() == Some(word));
                return export.and_then(|export| resolve(all, &module, export)).or(Some(module));
            }
        }
    }
    Some(module)
}

#[test]
fn no_folder_has_an_import_circle() {
    let mut all = BTreeMap::new();
    modules(&in_project("src"), Module::new(), &mut all);
    // An import counts between the two entries of the nearest folder that holds both ends.
    let mut edges = BTreeSet::new();
    for (from, text) in &all {
        let is_path = |c: char| c.is_alphanumeric() || c == '_' || c == ':';
        let inline = text
            .split(|c| !is_path(c))
            .filter(|word| word.starts_with("super::") || word.starts_with("crate::"));
        let inline = inline.filter(|word| !word.ends_with(':')).flat_map(flattened);
        let children =
            all.keys().filter(|child| child.split_last().is_some_and(|(_, parent)| parent == from));
        let body: String =
            text.split_inclusive(';').filter(|item| !item.contains("pub use")).collect();
        let named = children.filter(|child| body.contains(&format!(" {}::", child[from.len()])));
        let named = named.map(|child| vec![child[from.len()].clone()]);
        for path in uses(text, "use").into_iter().chain(inline).chain(named) {
            let Some(to) = resolve(&all, from, &path).filter(|to| to != from) else { continue };
            let shared = from.iter().zip(&to).take_while(|(a, b)| a == b).count();
            edges.insert([from, &to].map(|end| end[..end.len().min(shared + 1)].join("/")));
        }
    }
    assert!(edges.contains(&["view".to_owned(), "machine".to_owned()]));
    let layers = "text host document number syntax runtime scheme hints translate types machine term view \
                  render stack microjava translator tutor session cli web";
    let layers: Vec<_> = layers.split(' ').collect();
    for edge in &edges {
        if edge.iter().all(|end| !end.is_empty() && !end.contains('/')) {
            let [from, to] =
                edge.each_ref().map(|end| layers.iter().position(|layer| layer == end));
            assert!(to.is_some() && to < from, "{edge:?}");
        }
    }
    // What is left once no edge leads to a dead end, or from a source, lies on a circle.
    loop {
        let [starts, ends] =
            [0, 1].map(|end| edges.iter().map(|edge| edge[end].clone()).collect::<BTreeSet<_>>());
        let before = edges.len();
        edges.retain(|[from, to]| starts.contains(to) && ends.contains(from));
        if edges.len() == before {
            break;
        }
    }
    assert!(edges.is_empty(), "{edges:?}");
}

#[test]
fn no_two_types_share_a_name() {
    // The two fast evaluators share the first six, and the library wraps the last two.
    let allowed = "At Control Fast Part Plan Plans Session Settings";
    let (mut all, mut seen) = (BTreeMap::new(), BTreeSet::new());
    modules(&in_project("src"), Module::new(), &mut all);
    for line in all.values().flat_map(|text| text.lines()) {
        let declaration = line.trim_start();
        let words: Vec<_> =
            declaration.trim_start_matches("pub ").split([' ', '<', '(', ';', ':']).collect();
        let is_associated = line.starts_with(' ') && words[0] == "type";
        if let ["struct" | "enum" | "trait" | "type", name, ..] = words[..]
            && !is_associated
            && !name.starts_with('$')
        {
            assert!(seen.insert(name) || allowed.split(' ').any(|it| it == name), "{name}");
        }
    }
}
