//! `require`, `provide` and `load`, which are the only ways in which a program reads a file.

use std::collections::HashMap;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::expander::{Expander, Item};
use super::libraries::{library_named, supplier};
use super::library;
use super::namespace::{LIBRARY, Meaning, Meanings, Module, ModuleId, NameScope};
use super::read::read;
use super::structures::description_name;
use super::unit::UnitContents;
use crate::support::choice::Choice;
use crate::support::decode::decode;
use crate::support::host::FileKind;
use crate::support::words::{PHRASE_CHARS, clipped, reason};
use crate::support::{Diagnostic, Limit, Name, Result, limit};
use crate::syntax::scheme::datum::{Datum, DatumId};
use crate::syntax::scheme::keyword::Keyword;
use crate::syntax::{Language, clean};

/// An error quotes this much of a path.
const PATH_CHARS: usize = 200;

/// What a `require` brings.
#[derive(Default)]
pub struct Imports {
    pub names: Meanings,
    /// Racket's libraries that it brings whole. What valueof has of their names is there already.
    libraries: Vec<String>,
}

impl Imports {
    fn of(names: Meanings) -> Imports {
        Imports {
            names,
            libraries: Vec::new(),
        }
    }
}

impl Expander<'_> {
    /// The language of a `module` form is a library, or a file.
    pub fn module_language(&mut self, language: DatumId, found: &UnitContents) -> Result<()> {
        let name = self
            .library_in(language)
            .unwrap_or_else(|| "of its own".into());
        self.use_language(&name);
        self.require(language, found)
    }

    pub fn require(&mut self, spec: DatumId, found: &UnitContents) -> Result<()> {
        let Imports { names, libraries } = self.imports(spec)?;
        self.visible().libraries.extend(libraries);
        for (name, meaning) in names {
            self.visible().imported.insert(name.plain());
            let is_as_ever = matches!(meaning, Meaning::Free(own, _) if own == name);
            if !is_as_ever && !found.defined.contains(&name) {
                self.bind(name, meaning);
            }
        }
        Ok(())
    }

    /// The library of Racket's that `spec` names, as in `racket/list` or `(lib "eopl.ss" "eopl")`.
    pub fn library_in(&self, spec: DatumId) -> Option<String> {
        let Some(("lib", parts)) = self.spelt(spec) else {
            return library_named(self.symbol(spec)?.text(), &[]);
        };
        let text = |&part: &DatumId| {
            if let Datum::String(text) = &self.code[part] {
                Some(&**text)
            } else {
                None
            }
        };
        let steps = parts.iter().map(text).collect::<Option<Vec<_>>>()?;
        library_named(steps.first()?, &steps[1..])
    }

    pub fn imports(&mut self, spec: DatumId) -> Result<Imports> {
        if let Some(library) = self.library_in(spec) {
            return Ok(Imports {
                names: Meanings::new(),
                libraries: vec![library],
            });
        }
        let (head, parts) = self.spelt(spec).unwrap_or_default();
        self.inside(spec, |this| match (head, &parts[..]) {
            ("only-in" | "only", [inner, names @ ..]) => {
                let mut all = this.imports(*inner)?;
                let taken = names.iter().map(|&name| this.take(&mut all, name, false));
                Ok(Imports::of(taken.collect::<Result<_>>()?))
            }
            ("except-in" | "all-except" | "rename-in", [inner, names @ ..]) => {
                let mut all = this.imports(*inner)?;
                let taken = names.iter().map(|&name| this.take(&mut all, name, true));
                let taken: Meanings = taken.collect::<Result<_>>()?;
                if head == "rename-in" {
                    all.names.extend(taken);
                }
                Ok(all)
            }
            ("rename", &[inner, own, theirs]) => {
                let mut all = this.imports(inner)?;
                let (_, meaning) = this.take(&mut all, theirs, false)?;
                Ok(Imports::of([(this.name(own)?, meaning)].into()))
            }
            ("prefix-in" | "prefix", &[prefix, inner]) => {
                let prefix = this.name(prefix)?;
                let mut all = this.imports(inner)?;
                if !all.libraries.is_empty() {
                    let names = library::built_in_names(Language::Scheme)
                        .into_iter()
                        .chain(Keyword::names());
                    for name in names.map(Name::new) {
                        all.names.entry(name).or_insert_with(|| built_in(name));
                    }
                }
                Ok(Imports::of(prefixed(prefix, all.names)))
            }
            ("for-syntax", specs) => {
                let mut all = Imports::default();
                for &inner in specs {
                    if this.library_in(inner).is_some() {
                        continue;
                    }
                    all.names
                        .extend(this.for_syntax(|this| this.imports(inner))?.names);
                }
                Ok(all)
            }
            _ => this.exports(spec),
        })
    }

    /// The import that `name` or `(name new-name)` picks out.
    fn take(&self, all: &mut Imports, item: DatumId, removes: bool) -> Result<(Name, Meaning)> {
        let (theirs, own) = match self.code.items(item).as_deref() {
            Some(&[theirs, own]) => (self.name(theirs)?.plain(), self.name(own)?),
            _ => (self.name(item)?.plain(), self.name(item)?),
        };
        let meaning = if removes {
            all.names.remove(&theirs)
        } else {
            all.names.get(&theirs).cloned()
        };
        let meaning = meaning.or((!all.libraries.is_empty()).then(|| built_in(theirs)));
        let missing = || self.error(item, format!("that module does not provide `{theirs}`"));
        Ok((own, meaning.ok_or_else(missing)?))
    }

    /// The names that the module `spec` provides. Its forms are queued, if they have not been.
    fn exports(&mut self, spec: DatumId) -> Result<Imports> {
        let Some(id) = self.module_in(spec)? else {
            return Ok(Imports::default());
        };
        let module = &mut self.namespace.modules[id.0];
        if self.phase > 0 {
            let forms = module.forms.iter().map(|&(exp, _)| exp);
            let forms: Vec<_> = forms
                .filter(|exp| !self.namespace.for_syntax.contains(exp))
                .collect();
            self.namespace.for_syntax.extend(forms);
        } else if std::mem::take(&mut module.is_waiting) {
            let forms = module
                .forms
                .iter()
                .map(|&(exp, in_racket)| Item::Required(exp, in_racket));
            self.program.items.extend(forms.chain([Item::End(id)]));
        }
        Ok(Imports {
            names: module.exports.clone(),
            libraries: module.libraries.clone(),
        })
    }

    /// `None` for a module that was typed at the prompt, whose names are there already.
    fn module_in(&mut self, spec: DatumId) -> Result<Option<ModuleId>> {
        let Some((head, parts)) = self.spelt(spec) else {
            if let Some(name) = self.symbol(spec) {
                let message = format!(
                    "the library `{}` is not part of this Scheme",
                    clipped(name.text(), PHRASE_CHARS)
                );
                return Err(self.error(spec, message).unsupported());
            }
            return self.module_in_file(spec).map(Some);
        };
        let own = self.scope.module;
        let (outer, name) = match (head, &parts[..]) {
            ("file", &[file]) => return self.module_in_file(file).map(Some),
            ("quote", &[name]) => (own, name),
            ("submod", &[place, name]) if matches!(&self.code[place], Datum::String(it) if matches!(&**it, "." | "..")) => {
                (own, name)
            }
            ("submod", &[file, name]) => (self.module_in_file(file)?, name),
            ("lib", _) => {
                return Err(self
                    .error(spec, "this library is not part of this Scheme")
                    .unsupported());
            }
            _ => {
                return Err(self
                    .error(
                        spec,
                        format!("`{head}` in a `require` is not part of this Scheme"),
                    )
                    .unsupported());
            }
        };
        match self.namespace.modules[outer.0]
            .submodules
            .get(&self.name(name)?.plain())
        {
            None if head == "submod" => {
                Err(self.error(name, "there is no such submodule above this"))
            }
            found => Ok(found.copied()),
        }
    }

    fn new_module(&mut self, submodules: HashMap<Name, ModuleId>) -> NameScope {
        self.namespace.modules.push(Module {
            is_waiting: true,
            submodules,
            ..Module::default()
        });
        NameScope {
            module: ModuleId(self.namespace.modules.len() - 1),
            rib: None,
        }
    }

    /// Reads and expands the module in a file, if this is its first use.
    fn module_in_file(&mut self, file: DatumId) -> Result<ModuleId> {
        let (path, key) = self.locate(file)?;
        if let Some(&module) = self.namespace.files.get(&key) {
            return Ok(module);
        }
        let scope = self.new_module(HashMap::new());
        self.with_file(file, (&path, &key), scope, |this, data| {
            this.namespace.modules[scope.module.0].source = Some(Rc::clone(&this.source));
            this.file(data)
        })?;
        Ok(*self.namespace.files.entry(key).or_insert(scope.module))
    }

    /// `(module name language body ...)` inside another. It may require the submodules above it.
    pub fn submodule(&mut self, name: DatumId, language: DatumId, body: &[DatumId]) -> Result<()> {
        let outer = self.scope.module.0;
        let name = self.name(name)?.plain();
        let scope = self.new_module(self.namespace.modules[outer].submodules.clone());
        self.elsewhere(&Rc::clone(&self.source), scope, |this| {
            this.unit(body, Some(language))
        })?;
        self.namespace.modules[outer]
            .submodules
            .insert(name, scope.module);
        Ok(())
    }

    /// `load`: the forms of a file, as if they stood here.
    pub fn include(&mut self, file: DatumId, found: &mut UnitContents) -> Result<()> {
        let (path, key) = self.locate(file)?;
        self.with_file(file, (&path, &key), self.scope, |this, data| {
            this.scan(data, found)
        })
    }

    /// The path of `file` relative to the file being expanded, and its canonical path.
    fn locate(&self, file: DatumId) -> Result<(PathBuf, PathBuf)> {
        let Datum::String(name) = &self.code[file] else {
            return Err(self.error(file, "expected the name of a file, as a string"));
        };
        let mut path = Path::new(self.source.path.as_deref().unwrap_or(""))
            .with_file_name("")
            .join(&**name);
        // Racket looks for `x.rkt` when `x.ss` is missing.
        let exists = |path: &Path| self.host.kind(path).is_some();
        if !exists(&path) && name.ends_with(".ss") && exists(&path.with_extension("rkt")) {
            path.set_extension("rkt");
        }
        let key = self.host.canonical(&path);
        let key = key.map_err(|error| {
            self.unreadable(file, &path, &reason(&error))
                .hint(self.other_case(&path))
        })?;
        Ok((path, key))
    }

    /// Windows and macOS ignore the case of a file's name, so a program written there may get it wrong.
    fn other_case(&self, path: &Path) -> Option<String> {
        let folder = path.parent()?;
        let name = path.file_name()?;
        let names = self
            .host
            .list(if folder == Path::new("") {
                Path::new(".")
            } else {
                folder
            })
            .ok()?;
        let other = names
            .into_iter()
            .find(|other| other.eq_ignore_ascii_case(name))?;
        Some(format!(
            "there is a `{}`, whose name differs only in letter case",
            other.display()
        ))
    }

    fn unreadable(&self, file: DatumId, path: &Path, why: &str) -> Diagnostic {
        let message = format!(
            "cannot read `{}`: {why}",
            clipped(&path.display().to_string(), PATH_CHARS)
        );
        self.error(file, message)
    }

    fn with_file(
        &mut self,
        file: DatumId,
        (path, key): (&Path, &Path),
        scope: NameScope,
        expand: impl FnOnce(&mut Self, &[DatumId]) -> Result<()>,
    ) -> Result<()> {
        /// Reading a file costs this much of the expander's fuel.
        const FUEL_PER_FILE: usize = 1_000;
        const FUEL_PER_BYTE: usize = 4;
        let name = path.display().to_string();
        if let Some(first) = self.reading.iter().position(|(open, _)| open == key) {
            let mut names: Vec<_> = self.reading[first..]
                .iter()
                .map(|(_, name)| name.as_str())
                .collect();
            names.push(&name);
            let message = format!(
                "these files need each other in a cycle: {}",
                names.join(", then ")
            );
            return Err(self.error(file, message));
        }
        let Some(FileKind::File { bytes: size }) = self.host.kind(path) else {
            return Err(self.unreadable(file, path, "it is not a plain file"));
        };
        if size > 2 * limit::SOURCE_BYTES as u64 {
            return Err(Diagnostic::from(Limit::Source).at(self.place(file)));
        }
        let mut bytes = Vec::new();
        let outcome = self
            .host
            .open(path)
            .and_then(|mut opened| opened.read_to_end(&mut bytes));
        outcome.map_err(|error| self.unreadable(file, path, &reason(&error)))?;
        self.spend(FUEL_PER_FILE + FUEL_PER_BYTE * bytes.len(), file)?;
        let source = clean(&decode(&bytes), Some(name.clone()), Language::Scheme)?;
        let data = read(self.code, &source)?;
        self.reading.push((key.to_owned(), name));
        self.elsewhere(&source, scope, |this| expand(this, &data))?;
        self.reading.pop();
        Ok(())
    }

    /// Makes each `(contract-out (name contract))` a definition that checks, and provides that as `name`.
    pub fn guard_exports(&mut self, found: &mut UnitContents) -> Result<()> {
        for at in 0..found.provides.len() {
            let spec = found.provides[at];
            let Some(("contract-out", clauses)) = self.spelt(spec) else {
                continue;
            };
            let mut definitions = Vec::new();
            let mut exports = Vec::new();
            for clause in clauses {
                let (theirs, own, contract) = match self.code.items(clause).as_deref() {
                    Some(&[name, contract]) => (name, name, contract),
                    Some(&[word, own, theirs, contract])
                        if self
                            .symbol(word)
                            .is_some_and(|name| name.text() == "rename") =>
                    {
                        (theirs, own, contract)
                    }
                    _ => {
                        return Err(self
                            .error(
                                clause,
                                "this clause of `contract-out` is not part of this Scheme",
                            )
                            .unsupported());
                    }
                };
                let guarded = self.temporary(clause);
                definitions.push(self.build(
                    "(define $0 (%guarded (quote $1) $2 $3))",
                    &[guarded, theirs, contract, own],
                    clause,
                ));
                exports.push(self.made_list([guarded, theirs], clause));
            }
            self.scan(&definitions, found)?;
            let exports = self.made_list(exports, spec);
            found.provides[at] = self.build("(rename-out . $0)", &[exports], spec);
        }
        Ok(())
    }

    /// Settles what a required module provides. Nothing can require the main one.
    pub fn provide(&mut self, found: &UnitContents) -> Result<()> {
        if self.is_main() {
            return Ok(());
        }
        for &spec in &found.provides {
            let exports = self.provided(spec, found)?;
            self.namespace.modules[self.scope.module.0]
                .exports
                .extend(exports);
        }
        Ok(())
    }

    fn provided(&mut self, spec: DatumId, found: &UnitContents) -> Result<Meanings> {
        let Some((head, parts)) = self.spelt(spec) else {
            // The name of a structure takes the structure's description along.
            let description = description_name(self.name(spec)?);
            let meaning = self.meaning(description);
            let mut exports = Meanings::from([self.export(spec, spec)?]);
            if let Meaning::Structure(_) = meaning {
                exports.insert(description, meaning);
            }
            return Ok(exports);
        };
        let mut all = Meanings::new();
        match (head, &parts[..]) {
            ("struct-out" | "struct", &[name, ..])
                if let Some(structure) = self.structure(self.name(name)?) =>
            {
                all.extend(
                    structure
                        .names
                        .iter()
                        .map(|&name| (name.plain(), self.meaning(name))),
                );
            }
            ("all-defined-out" | "all-defined" | "all-defined-except", _) => {
                let named: Vec<_> = parts.iter().filter_map(|&name| self.symbol(name)).collect();
                let wanted = found.defined.iter().filter(|name| !named.contains(name));
                all.extend(wanted.map(|&name| (name, self.meaning(name))));
            }
            ("for-syntax" | "combine-out", _) => {
                for inner in parts {
                    all.extend(self.inside(spec, |this| this.provided(inner, found))?);
                }
            }
            ("all-from-out" | "all-from", _) => {
                for inner in parts {
                    let Imports { names, libraries } = self.imports(inner)?;
                    all.extend(names);
                    self.namespace.modules[self.scope.module.0]
                        .libraries
                        .extend(libraries);
                }
                all.retain(|name, _| !found.defined.contains(name));
            }
            ("except-out", [inner, others @ ..]) => {
                all = self.inside(spec, |this| this.provided(*inner, found))?;
                for &other in others {
                    let excepted = self.inside(spec, |this| this.provided(other, found))?;
                    all.retain(|name, _| !excepted.contains_key(name));
                }
            }
            ("prefix-out", &[prefix, inner]) => {
                let prefix = self.name(prefix)?;
                all = prefixed(
                    prefix,
                    self.inside(spec, |this| this.provided(inner, found))?,
                );
            }
            ("rename", &[own, theirs]) => all.extend([self.export(own, theirs)?]),
            ("rename-out", _) => {
                for pair in parts {
                    let Some(&[own, theirs]) = self.code.items(pair).as_deref() else {
                        return Err(self.malformed(Keyword::Provide, pair));
                    };
                    all.extend([self.export(own, theirs)?]);
                }
            }
            _ => {
                return Err(self
                    .error(
                        spec,
                        format!("`{head}` in a `provide` is not part of this Scheme"),
                    )
                    .unsupported());
            }
        }
        Ok(all)
    }

    fn export(&mut self, own: DatumId, theirs: DatumId) -> Result<(Name, Meaning)> {
        let meaning = match self.meaning(self.name(own)?) {
            Meaning::Free(name, _) if !library::has(name) && supplier(name.text()).is_none() => {
                let message = format!("`{name}` is provided, but is neither defined nor required");
                return Err(self.error(own, message));
            }
            Meaning::Free(name, _) => built_in(name),
            meaning => meaning,
        };
        Ok((self.name(theirs)?.plain(), meaning))
    }
}

fn built_in(name: Name) -> Meaning {
    Keyword::named(name.text()).map_or(Meaning::Free(name, LIBRARY), Meaning::Keyword)
}

fn prefixed(prefix: Name, names: Meanings) -> Meanings {
    let renamed = names
        .into_iter()
        .map(|(name, meaning)| (Name::new(&format!("{prefix}{name}")), meaning));
    renamed.collect()
}
