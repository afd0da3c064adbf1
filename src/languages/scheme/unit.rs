//! A sequence of forms among which there may be definitions: a file, an input, or a body.
//!
//! Definitions are found first, with macros expanded only as far as that takes. Then every
//! expression is expanded in the scope of them all.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::expander::{Expander, Item};
use super::library;
use super::missing::is_missing_form;
use super::namespace::{LIBRARY, MAIN, Meaning};
use super::survey::Suspicion;
use crate::runtime::{InRacket, Manner};
use crate::support::choice::Choice;
use crate::support::{Name, NameKind, Place, Result, Source};
use crate::syntax::Language;
use crate::syntax::lexer::{TokenKind, tokens};
use crate::syntax::scheme::datum::DatumId;
use crate::syntax::scheme::keyword::Keyword;
use crate::syntax::tree::{Expr, ExprId};

/// A definition or an expression.
pub struct UnitForm {
    pub datum: DatumId,
    pub source: Rc<Source>,
    /// For a definition, the variable's name at run time.
    pub variable: Option<Name>,
}

/// The definitions and expressions that have been found in a unit.
#[derive(Default)]
pub struct UnitContents {
    pub forms: Vec<UnitForm>,
    /// The names that it gives a meaning, and those of them that Racket would let it define again.
    pub defined: Vec<Name>,
    pub may_repeat: HashSet<Name>,
    pub provides: Vec<DatumId>,
    /// The forms of `(module+ main ...)` and of `(module+ test ...)`, which come last.
    pub main: Vec<DatumId>,
    pub test: Vec<DatumId>,
    /// The procedures that do nothing but `load`, each with its body.
    pub loaders: HashMap<Name, Vec<DatumId>>,
}

impl Expander<'_> {
    /// The forms of a whole file or input, whose first lines may name its language.
    pub fn file(&mut self, data: &[DatumId]) -> Result<()> {
        let source = Rc::clone(&self.source);
        let comments = tokens(&source.text, Language::Scheme)
            .take_while(|token| token.kind == TokenKind::Comment);
        for comment in comments {
            if let Some(language) = comment.text.strip_prefix("#lang ") {
                self.use_language(language.split_whitespace().next().unwrap_or(""));
            } else if comment.text.starts_with("#reader") {
                self.use_language("htdp");
            }
        }
        self.unit(data, None)
    }

    pub fn use_language(&mut self, language: &str) {
        self.visible().language = Some(language.to_owned());
        self.visible().libraries.push(language.to_owned());
        let prints_expressions = language.starts_with("racket") || language == "htdp";
        self.program
            .racket_manner
            .get_or_insert(if prints_expressions {
                Manner::Print
            } else {
                Manner::Write
            });
    }

    /// `language` is that of the `module` form whose body `data` is, if it is one.
    pub fn unit(&mut self, data: &[DatumId], language: Option<DatumId>) -> Result<()> {
        let mut found = UnitContents::default();
        if let Some(language) = language {
            self.module_language(language, &found)?;
        }
        self.scan(data, &mut found)?;
        self.guard_exports(&mut found)?;
        self.note_definitions(&found);
        let main = std::mem::take(&mut found.main);
        self.scan(&main, &mut found)?;
        let test = std::mem::take(&mut found.test);
        let tests_start = found.forms.len();
        self.scan(&test, &mut found)?;
        self.provide(&found)?;
        self.visible()
            .defined
            .extend(found.defined.iter().map(|name| name.plain()));

        let in_racket = self.in_racket();
        let mut later: HashSet<_> = found.forms[..tests_start]
            .iter()
            .filter_map(|form| form.variable)
            .collect();
        for (position, form) in found.forms.iter().enumerate() {
            let exp = self.top_level_form(form)?;
            self.note_early_uses(exp, &later);
            if let Some(defined) = form.variable {
                later.remove(&defined);
            }
            let is_loaded = !Rc::ptr_eq(&form.source, &self.source);
            let in_racket = match in_racket {
                _ if position >= tests_start => InRacket::Skipped,
                _ if is_loaded => InRacket::Silent,
                own => own,
            };
            match self.scope.module {
                LIBRARY => self.program.library.push(exp),
                MAIN if is_loaded => self.program.items.push(Item::Required(exp, in_racket)),
                MAIN => self.program.items.push(Item::Form(exp, in_racket)),
                module => self.namespace.modules[module.0]
                    .forms
                    .push((exp, in_racket)),
            }
        }
        Ok(())
    }

    /// What Racket does with the values of the current module's expressions.
    fn in_racket(&mut self) -> InRacket {
        let is_typed_in = self.is_main() && !self.is_file;
        let prints = |language: &str| {
            ["racket", "scheme", "htdp"]
                .iter()
                .any(|start| language.starts_with(start))
        };
        if self
            .visible()
            .language
            .as_deref()
            .map_or(is_typed_in, prints)
        {
            InRacket::Printed
        } else {
            InRacket::Silent
        }
    }

    fn note_definitions(&mut self, found: &UnitContents) {
        let mut seen = HashSet::new();
        for form in found.forms.iter().filter(|form| form.variable.is_some()) {
            let Ok(name) = self.defined_name(form.datum) else {
                continue;
            };
            if !seen.insert(name) && !found.may_repeat.contains(&name) {
                let place = Place::new(&form.source, self.span(form.datum));
                self.suspect(self.scope.module, name, Suspicion::DefinedTwice, place);
            }
        }
    }

    pub fn top_level_form(&mut self, form: &UnitForm) -> Result<ExprId> {
        self.elsewhere(&form.source, self.scope, |this| {
            let Some(name) = form.variable else {
                return this.expression(form.datum);
            };
            this.inside(form.datum, |this| {
                let value = this.definition(form.datum, name)?;
                if this.is_main() && Keyword::named(name.text()).is_some() {
                    this.bind(name, Meaning::Variable(name));
                }
                Ok(this.add(Expr::Define { name, value }, form.datum))
            })
        })
    }

    /// Forms that are typed while a run is paused. A definition lasts only as long as they do.
    pub fn aside(&mut self, data: &[DatumId]) -> Result<()> {
        for &datum in data {
            let exp = match self.head(datum) {
                Some(Keyword::Define) => {
                    let name = self.defined_name(datum)?;
                    let value = self.definition(datum, name)?;
                    self.bind(name, Meaning::Variable(name));
                    self.add(Expr::Define { name, value }, datum)
                }
                _ => self.expression(datum)?,
            };
            self.program.items.push(Item::Form(exp, InRacket::Printed));
        }
        Ok(())
    }

    /// Finds the definitions among `data`, and gives their names a meaning in the current scope.
    pub fn scan(&mut self, data: &[DatumId], found: &mut UnitContents) -> Result<()> {
        use Keyword::*;
        let mut pending: Vec<_> = data.iter().rev().copied().collect();
        while let Some(written) = pending.pop() {
            let form = self.expanded(written)?;
            let items = self.code.items(form).unwrap_or_default();
            let is_top = self.scope.rib.is_none();
            match (self.head(form), &items[..]) {
                (Some(Begin), [_, parts @ ..]) if self.defines(form)? => {
                    pending.extend(parts.iter().rev());
                }
                (Some(Define), _) => {
                    let name = self.defined_name(form)?;
                    found.defined.push(name);
                    let own = if is_top {
                        self.bind_global(name, form)
                    } else {
                        self.bind_local(name)
                    };
                    if is_top && let Some(body) = self.only_loads(form) {
                        found.loaders.insert(name, body);
                    }
                    found.forms.push(self.unit_form(form, Some(own)));
                }
                // (define-syntax (name form) body) = (define-syntax name (lambda (form) body))
                (Some(DefineSyntax), &[_, head, ref body @ ..])
                    if let Some(&[name, formal]) = self.code.items(head).as_deref() =>
                {
                    let parts = [name, formal, self.made_list(body, form)];
                    pending.push(self.build("(define-syntax $0 (lambda ($1) . $2))", &parts, form));
                }
                (Some(BeginForSyntax), [_, forms @ ..]) => self.begin_for_syntax(forms)?,
                (Some(DefineSyntax), &[_, name, rules]) => {
                    let name = self.name(name)?;
                    let meaning = self.syntax_rules(rules)?;
                    found.defined.push(name);
                    self.bind(name, meaning);
                }
                (Some(MatchDefine), &[_, pattern, value]) => {
                    pending.push(self.match_define(pattern, value, form)?);
                }
                (Some(DefineDatatype), _) => pending.push(self.define_datatype(form, found)?),
                (Some(keyword @ (Struct | DefineStruct | DefineRecord)), _) => {
                    pending.push(self.define_struct(keyword, form, found)?);
                }
                (Some(MakeDefineDatatypes), _) => pending.extend(
                    self.define_datatypes(MakeDefineDatatypes, form)?
                        .into_iter()
                        .rev(),
                ),
                (Some(keyword @ (Module | ModulePlus | ModuleStar)), &[_, name, ref rest @ ..])
                    if is_top =>
                {
                    let body = self.module(keyword, name, rest, data.len() == 1, found)?;
                    pending.extend(body.iter().rev());
                }
                (Some(LazyRequire), [_, specs @ ..]) if is_top => {
                    for &spec in specs {
                        self.lazy_require(spec, found)?;
                    }
                }
                (None, &[name])
                    if let Some(body) =
                        self.symbol(name).and_then(|name| found.loaders.get(&name)) =>
                {
                    pending.extend(body.iter().rev());
                }
                (Some(Require), [_, specs @ ..]) if is_top => {
                    for &spec in specs {
                        self.require(spec, found)?;
                    }
                }
                (Some(Provide), [_, specs @ ..]) if is_top => found.provides.extend(specs),
                (Some(Load | LoadRelative), &[_, file]) if is_top => self.include(file, found)?,
                _ => found.forms.push(self.unit_form(written, None)),
            }
        }
        Ok(())
    }

    fn unit_form(&self, datum: DatumId, variable: Option<Name>) -> UnitForm {
        UnitForm {
            datum,
            source: Rc::clone(&self.source),
            variable,
        }
    }

    /// The body of the procedure that `form` defines, if that takes nothing and only loads files.
    fn only_loads(&self, form: DatumId) -> Option<Vec<DatumId>> {
        let items = self.code.items(form)?;
        let (formals, body) = match items[..] {
            [_, _, value] if self.head(value) == Some(Keyword::Lambda) => {
                let parts = self.code.items(value)?;
                (self.code.items(*parts.get(1)?)?.len(), parts[2..].to_vec())
            }
            [_, head, ref body @ ..] => (self.code.items(head)?.len() - 1, body.to_vec()),
            _ => return None,
        };
        let loads = body
            .iter()
            .all(|&part| self.head(part) == Some(Keyword::Load));
        (formals == 0 && loads).then_some(body)
    }

    /// Takes a `module`, a `module+` or a `module*`, and gives the forms that stand in its place.
    fn module<'d>(
        &mut self,
        keyword: Keyword,
        name: DatumId,
        rest: &'d [DatumId],
        is_alone: bool,
        found: &mut UnitContents,
    ) -> Result<&'d [DatumId]> {
        let (language, body) = match (keyword, rest) {
            (Keyword::ModulePlus, _) => (None, rest),
            (Keyword::Module, [language, body @ ..]) => (Some(*language), body),
            (_, [_, body @ ..]) => (None, body),
            (_, []) => return Err(self.malformed(keyword, name)),
        };
        let is_inside_another = self.visible().language.is_some();
        let is_main = self.is_main();
        match (self.symbol(name).map(Name::text), language) {
            (Some("main" | "test"), Some(language)) if is_alone && !is_inside_another => {
                self.module_language(language, found)?;
            }
            (Some(own @ ("main" | "test")), _) => {
                let library = language.and_then(|language| self.library_in(language));
                self.visible().libraries.extend(library);
                if is_main {
                    let forms = if own == "main" {
                        &mut found.main
                    } else {
                        &mut found.test
                    };
                    forms.extend(body);
                }
                return Ok(&[]);
            }
            (_, Some(language)) if !is_inside_another => self.module_language(language, found)?,
            (_, Some(language)) => return self.submodule(name, language, body).map(|()| &[][..]),
            (_, None) => return Ok(&[]),
        }
        Ok(body)
    }

    /// Whether the `begin` form `begin` holds a definition, and so stands for its parts.
    fn defines(&mut self, begin: DatumId) -> Result<bool> {
        use Keyword::*;
        for &part in &self.code.items(begin).unwrap_or_default()[1..] {
            let form = self.expanded(part)?;
            match self.head(form) {
                Some(
                    Define | DefineSyntax | DefineDatatype | Struct | DefineStruct | DefineRecord,
                ) => return Ok(true),
                Some(
                    MakeDefineDatatypes | MatchDefine | Require | Provide | ModulePlus
                    | BeginForSyntax,
                ) => {
                    return Ok(true);
                }
                Some(Load | LoadRelative) if self.scope.rib.is_none() => return Ok(true),
                Some(Begin) if self.inside(form, |this| this.defines(form))? => return Ok(true),
                _ => {}
            }
        }
        Ok(false)
    }

    /// Declares the variable that `form` defines, and gives its name at run time.
    fn bind_global(&mut self, name: Name, form: DatumId) -> Name {
        if self.scope.module != LIBRARY {
            self.namespace.globals.insert(name);
        }
        let own = match (self.scope.module, self.meaning(name)) {
            (LIBRARY, _) => name.in_library(),
            // The main module's table needs only the names that would otherwise mean something else.
            (MAIN, Meaning::Keyword(keyword))
                if keyword.is_core() && name.kind() == NameKind::Plain =>
            {
                return name;
            }
            (MAIN, Meaning::Free(_, MAIN))
                if name.kind() == NameKind::Plain
                    && !library::defines(name)
                    && !is_missing_form(name.text()) =>
            {
                self.note_quoted(name, form);
                return name;
            }
            (MAIN, _) => name,
            (module, Meaning::Variable(own))
                if self.namespace.owners.get(&own) == Some(&module) =>
            {
                own
            }
            (module, _) => {
                let own = name.fresh(NameKind::Fresh);
                self.namespace.owners.insert(own, module);
                own
            }
        };
        self.note_quoted(own, form);
        self.bind(name, Meaning::Variable(own));
        own
    }

    fn note_quoted(&mut self, variable: Name, form: DatumId) {
        match self.code.items(form).as_deref() {
            Some(&[_, _, value]) if let Some(datum) = self.quotation(value) => self
                .namespace
                .quoted
                .insert(variable, (datum, Rc::clone(&self.source))),
            _ => self.namespace.quoted.remove(&variable),
        };
    }

    /// The list that `form` quotes.
    pub fn quotation(&self, form: DatumId) -> Option<DatumId> {
        let is_quoted = matches!(self.head(form), Some(Keyword::Quote | Keyword::Quasiquote));
        let datum = *self.code.items(form)?.get(1)?;
        (is_quoted && self.code.items(datum).is_some()).then_some(datum)
    }
}
