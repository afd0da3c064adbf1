//! `require`, `provide` and `load`, which are the only ways in which a program reads a file.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::expander::{Expander, Item};
use super::keyword::Keyword;
use super::library;
use super::namespace::{LIBRARY, Meaning, Meanings, Module, ModuleId, NameScope};
use super::read::read;
use super::unit::UnitContents;
use crate::host::FileKind;
use crate::runtime::Primitive;
use crate::syntax::datum::{Datum, DatumId};
use crate::syntax::{Language, clean};
use crate::text::choice::Choice;
use crate::text::decode::decode;
use crate::text::words::{clipped, is_among, reason};
use crate::text::{Diagnostic, Limit, Name, Result, limit};

/// The collections and files whose names the one library stands in for.
const LIBRARIES: &str = "\
    eopl racket scheme mzscheme mzlib r5rs rackunit srfi compatibility pretty trace list string \
    etc match plt-match struct";
const LEFT_OUT: &str = "gui draw class system tcp udp place file unit";

/// What a `require` brings. The library's names are there already, unless they are renamed.
struct Imports {
    names: Meanings,
    is_library: bool,
}

impl Expander<'_> {
    /// The language of a `module` form is a library, or a file.
    pub fn module_language(&mut self, language: DatumId, found: &UnitContents) -> Result<()> {
        if self.is_main() {
            self.program.is_racket =
                Some(self.symbol(language).is_some_and(|name| name.text().starts_with("racket")));
        }
        self.require(language, found)
    }

    pub fn require(&mut self, spec: DatumId, found: &UnitContents) -> Result<()> {
        for (name, meaning) in self.imports(spec)?.names {
            let is_as_ever = matches!(meaning, Meaning::Free(own, _) if own == name);
            if !is_as_ever && !found.defined.contains(&name) {
                self.bind(name, meaning);
            }
        }
        Ok(())
    }

    fn imports(&mut self, spec: DatumId) -> Result<Imports> {
        let library = Imports { names: Meanings::new(), is_library: true };
        let Some((head, parts)) = self.spelt(spec) else {
            return match self.code[spec].clone() {
                Datum::Symbol(name) => self.known_library(name.text(), spec).map(|()| library),
                _ => self.exports(spec),
            };
        };
        self.inside(spec, |this| match (head, &parts[..]) {
            ("file", &[file]) => this.exports(file),
            ("quote" | "for-syntax", _) => Ok(library),
            // (lib "file") or (lib "file" "collection" ...)
            ("lib", [_, path, ..] | [path])
                if let Datum::String(path) = this.code[*path].clone() =>
            {
                this.known_library(&path, spec).map(|()| library)
            }
            ("only-in" | "only", [inner, names @ ..]) => {
                let mut all = this.imports(*inner)?;
                let taken = names.iter().map(|&name| this.take(&mut all, name, false));
                let taken = taken.collect::<Result<_>>()?;
                Ok(Imports { names: taken, is_library: false })
            }
            ("except-in" | "all-except" | "rename-in", [inner, names @ ..]) => {
                let mut all = this.imports(*inner)?;
                let taken = names.iter().map(|&name| this.take(&mut all, name, true));
                let taken: Meanings = taken.collect::<Result<_>>()?;
                all.names.extend(taken.into_iter().filter(|_| head == "rename-in"));
                Ok(all)
            }
            ("rename", &[inner, own, theirs]) => {
                let mut all = this.imports(inner)?;
                let (_, meaning) = this.take(&mut all, theirs, false)?;
                Ok(Imports { names: [(this.name(own)?, meaning)].into(), is_library: false })
            }
            ("prefix-in" | "prefix", &[prefix, inner]) => {
                let (prefix, mut all) = (this.name(prefix)?, this.imports(inner)?);
                if all.is_library {
                    let names = library::built_in_names(Language::Scheme)
                        .into_iter()
                        .chain(Keyword::names());
                    for name in names.map(Name::new) {
                        all.names.entry(name).or_insert_with(|| built_in(name));
                    }
                }
                Ok(Imports { names: prefixed(prefix, all.names), is_library: false })
            }
            _ => {
                Err(this.error(spec, format!("`{head}` in a `require` is not part of this Scheme")))
            }
        })
    }

    /// The import that `name` or `(name new-name)` picks out.
    fn take(&self, all: &mut Imports, item: DatumId, removes: bool) -> Result<(Name, Meaning)> {
        let (theirs, own) = match self.code.items(item).as_deref() {
            Some(&[theirs, own]) => (self.name(theirs)?.plain(), self.name(own)?),
            _ => (self.name(item)?.plain(), self.name(item)?),
        };
        let meaning =
            if removes { all.names.remove(&theirs) } else { all.names.get(&theirs).cloned() };
        let meaning = meaning.or(all.is_library.then(|| built_in(theirs)));
        let missing = || self.error(item, format!("that module does not provide `{theirs}`"));
        Ok((own, meaning.ok_or_else(missing)?))
    }

    fn known_library(&self, path: &str, spec: DatumId) -> Result<()> {
        let mut steps = path.split('/').map(|step| step.split('.').next().unwrap_or(step));
        if steps.next().is_some_and(|first| is_among(first, LIBRARIES))
            && steps.all(|step| !is_among(step, LEFT_OUT))
        {
            return Ok(());
        }
        Err(self
            .error(spec, format!("the library `{}` is not part of this Scheme", clipped(path, 60))))
    }

    /// Reads and expands the module in a file, if this is its first use.
    fn exports(&mut self, file: DatumId) -> Result<Imports> {
        let (path, key) = self.locate(file)?;
        let module = match self.namespace.files.get(&key) {
            Some(&module) => module,
            None => {
                let module = ModuleId(self.namespace.modules.len());
                self.namespace.modules.push(Module::default());
                let scope = NameScope { module, rib: None };
                self.with_file(file, (&path, &key), scope, |this, data| {
                    this.namespace.modules[module.0].source = Some(Rc::clone(&this.source));
                    this.unit(data)
                })?;
                self.program.items.push(Item::End(module));
                *self.namespace.files.entry(key).or_insert(module)
            }
        };
        Ok(Imports { names: self.namespace.modules[module.0].exports.clone(), is_library: false })
    }

    /// `load`: the forms of a file, as if they stood here.
    pub fn include(&mut self, file: DatumId, found: &mut UnitContents) -> Result<()> {
        let (path, key) = self.locate(file)?;
        self.with_file(file, (&path, &key), self.scope, |this, data| this.scan(data, found))
    }

    /// The path of `file` relative to the file being expanded, and its canonical path.
    fn locate(&self, file: DatumId) -> Result<(PathBuf, PathBuf)> {
        let Datum::String(name) = &self.code[file] else {
            return Err(self.error(file, "expected the name of a file, as a string"));
        };
        let mut path =
            Path::new(self.source.path.as_deref().unwrap_or("")).with_file_name("").join(&**name);
        // Racket looks for `x.rkt` when `x.ss` is missing.
        let exists = |path: &Path| self.host.kind(path).is_some();
        if !exists(&path) && name.ends_with(".ss") && exists(&path.with_extension("rkt")) {
            path.set_extension("rkt");
        }
        let key = self.host.canonical(&path);
        let key = key.map_err(|error| self.unreadable(file, &path, &reason(&error)))?;
        Ok((path, key))
    }

    fn unreadable(&self, file: DatumId, path: &Path, why: &str) -> Diagnostic {
        let message = format!("cannot read `{}`: {why}", clipped(&path.display().to_string(), 200));
        self.error(file, message)
    }

    fn with_file(
        &mut self,
        file: DatumId,
        (path, key): (&Path, &Path),
        scope: NameScope,
        expand: impl FnOnce(&mut Self, &[DatumId]) -> Result<()>,
    ) -> Result<()> {
        let (name, open) = (path.display().to_string(), &self.reading);
        if let Some(first) = open.iter().position(|open| open.0 == key) {
            let names: Vec<_> =
                open[first..].iter().map(|open| open.1.as_str()).chain([name.as_str()]).collect();
            let message =
                format!("these files need each other in a cycle: {}", names.join(", then "));
            return Err(self.error(file, message));
        }
        let Some(FileKind::File { bytes: size }) = self.host.kind(path) else {
            return Err(self.unreadable(file, path, "it is not a plain file"));
        };
        if size > 2 * limit::SOURCE_BYTES as u64 {
            return Err(Diagnostic::from(Limit::Source).at(self.place(file)));
        }
        let mut bytes = Vec::new();
        let outcome = self.host.open(path).and_then(|mut opened| opened.read_to_end(&mut bytes));
        outcome.map_err(|error| self.unreadable(file, path, &reason(&error)))?;
        self.spend(1_000 + 4 * bytes.len(), file)?;
        let source = clean(&decode(&bytes), Some(name.clone()), Language::Scheme)?;
        let data = read(self.code, &source)?;
        self.reading.push((key.to_owned(), name));
        self.elsewhere(&source, scope, |this| expand(this, &data))?;
        self.reading.pop();
        Ok(())
    }

    /// Settles what a required module provides. Nothing can require the main one.
    pub fn provide(&mut self, found: &UnitContents) -> Result<()> {
        for &spec in found.provides.iter().filter(|_| !self.is_main()).collect::<Vec<_>>() {
            let exports = self.provided(spec, found)?;
            self.namespace.modules[self.scope.module.0].exports.extend(exports);
        }
        Ok(())
    }

    fn provided(&mut self, spec: DatumId, found: &UnitContents) -> Result<Meanings> {
        let Some((head, parts)) = self.spelt(spec) else {
            return self.export(spec, spec).map(|export| [export].into());
        };
        let mut all = Meanings::new();
        match (head, &parts[..]) {
            ("all-defined-out" | "all-defined" | "all-defined-except" | "struct-out", _) => {
                let named: Vec<_> = parts.iter().filter_map(|&name| self.symbol(name)).collect();
                let is_wanted = |name: &&Name| match head {
                    "struct-out" => {
                        named.first().is_some_and(|own| name.text().contains(own.text()))
                    }
                    "all-defined-except" => !named.contains(name),
                    _ => true,
                };
                all.extend(
                    found.defined.iter().filter(is_wanted).map(|&name| (name, self.meaning(name))),
                );
            }
            ("all-from-out" | "all-from", _) => {
                for inner in parts {
                    all.extend(self.imports(inner)?.names);
                }
                all.retain(|name, _| !found.defined.contains(name));
            }
            ("except-out", [inner, others @ ..]) => {
                all = self.inside(spec, |this| this.provided(*inner, found))?;
                for &other in others {
                    self.inside(spec, |this| this.provided(other, found))?
                        .keys()
                        .for_each(|name| drop(all.remove(name)));
                }
            }
            ("prefix-out", &[prefix, inner]) => {
                let prefix = self.name(prefix)?;
                all = prefixed(prefix, self.inside(spec, |this| this.provided(inner, found))?);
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
                return Err(
                    self.error(spec, format!("`{head}` in a `provide` is not part of this Scheme"))
                );
            }
        }
        Ok(all)
    }

    fn export(&mut self, own: DatumId, theirs: DatumId) -> Result<(Name, Meaning)> {
        let meaning = match self.meaning(self.name(own)?) {
            Meaning::Free(name, _)
                if !library::defines(name) && !Primitive::is_in_scheme(name.text()) =>
            {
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
    let renamed =
        names.into_iter().map(|(name, meaning)| (Name::new(&format!("{prefix}{name}")), meaning));
    renamed.collect()
}
