//! `syntax-rules`.

use std::collections::HashMap;
use std::rc::Rc;

use super::expander::Expander;
use super::namespace::{LIBRARY, Macro, Meaning};
use crate::support::limit::deeper;
use crate::support::{Name, NameKind, Result};
use crate::syntax::scheme::datum::{Brackets, Datum, DatumId};
use crate::syntax::scheme::keyword::Keyword;

/// What one use of a macro costs, besides the data that it makes.
const USE: usize = 20;

/// What a pattern variable matched: under each `...`, a row of them.
enum Matched {
    One(DatumId),
    Row(Vec<Matched>),
}

type Matches = HashMap<Name, Matched>;

struct MacroUse<'e, 'a> {
    expander: &'e mut Expander<'a>,
    rules: &'e Macro,
    form: DatumId,
    aliases: HashMap<Name, Name>,
}

impl Expander<'_> {
    /// Every name in `datum`, once for each time that it is there. A limit is reported at `form`,
    /// since `datum` may come from another file.
    pub fn symbols(&mut self, datum: DatumId, form: DatumId) -> Result<Vec<Name>> {
        let mut pending = vec![datum];
        let mut found = Vec::new();
        while let Some(next) = pending.pop() {
            self.spend(1, form)?;
            match &self.code[next] {
                Datum::Symbol(name) => found.push(*name),
                Datum::List { items, tail, .. } => pending.extend(items.iter().chain(tail)),
                Datum::Vector(items) => pending.extend(items.iter()),
                _ => {}
            }
        }
        Ok(found)
    }

    pub fn syntax_rules(&mut self, form: DatumId) -> Result<Meaning> {
        let form = self.for_syntax(|this| this.expanded(form))?;
        if self.head(form) != Some(Keyword::SyntaxRules) {
            return self.transformer(form);
        }
        let items = self.code.items(form).unwrap_or_default();
        let (ellipsis, rest) = match items.get(1).and_then(|&first| self.symbol(first)) {
            Some(own) => (own.plain(), &items[2..]),
            None => (Name::new("..."), &items[1..]),
        };
        let literals = rest.first().and_then(|&literals| self.code.items(literals));
        let literals = literals.ok_or_else(|| self.malformed(Keyword::SyntaxRules, form))?;
        let literals = literals
            .iter()
            .map(|&literal| self.name(literal))
            .collect::<Result<_>>()?;
        let mut rules = Vec::new();
        for &rule in &rest[1..] {
            let Some(&[pattern, template]) = self.code.items(rule).as_deref() else {
                return Err(self.malformed(Keyword::SyntaxRules, rule));
            };
            if self.scope.module != LIBRARY {
                let mentioned = self.symbols(template, template)?;
                self.namespace.mentioned.extend(mentioned);
            }
            rules.push((pattern, template));
        }
        Ok(Meaning::Macro(Rc::new(Macro {
            literals,
            ellipsis,
            rules,
            scope: self.scope,
        })))
    }

    /// `form`, rewritten until it is no use of a macro.
    pub fn expanded(&mut self, mut form: DatumId) -> Result<DatumId> {
        loop {
            let Datum::List { items, .. } = &self.code[form] else {
                return Ok(form);
            };
            let Some(name) = items.first().and_then(|&first| self.symbol(first)) else {
                return Ok(form);
            };
            self.note_use(name, items[0]);
            let rules = match self.resolve(name)? {
                Meaning::Macro(rules) => rules,
                Meaning::Transformer(transformer) => {
                    self.spend(USE, form)?;
                    form = self.transform(transformer, form)?;
                    continue;
                }
                _ => return Ok(form),
            };
            self.spend(USE, form)?;
            let known = self
                .expansions
                .get(&form)
                .filter(|(by, _)| Rc::ptr_eq(by, &rules));
            form = if let Some(&(_, expansion)) = known {
                expansion
            } else {
                let expansion = MacroUse {
                    expander: self,
                    rules: &rules,
                    form,
                    aliases: HashMap::new(),
                }
                .expand(name)?;
                self.expansions.insert(form, (rules, expansion));
                expansion
            };
        }
    }
}

impl MacroUse<'_, '_> {
    fn expand(&mut self, name: Name) -> Result<DatumId> {
        for &(pattern, template) in &self.rules.rules {
            let mut matches = Matches::new();
            let code = &self.expander.code;
            // The first item of a pattern stands for the macro's name.
            if let (
                Datum::List {
                    items: wanted,
                    tail: rest,
                    ..
                },
                Datum::List { items, tail, .. },
            ) = (code[pattern].clone(), code[self.form].clone())
                && self.row(
                    (wanted.get(1..).unwrap_or_default(), rest),
                    (&items[1..], tail),
                    &mut matches,
                )?
            {
                let matches = matches
                    .iter()
                    .map(|(&name, matched)| (name, matched))
                    .collect();
                return self.fill(template, &matches, false);
            }
        }
        // The user did not write the name of one of the library's helpers.
        let message = if name.to_string().starts_with('%') {
            "a part of this form has the wrong shape".into()
        } else {
            format!("no rule of `{name}` matches this use")
        };
        Err(self.expander.error(self.form, message))
    }

    fn is_ellipsis(&self, datum: DatumId) -> bool {
        self.expander.symbol(datum).is_some_and(|name| {
            name.plain() == self.rules.ellipsis && !self.rules.literals.contains(&name)
        })
    }

    /// A literal matches its own spelling, unless the use has given that a meaning of its own.
    fn is_literal(&self, literal: Name, form: DatumId) -> bool {
        let Some(name) = self
            .expander
            .symbol(form)
            .filter(|name| name.plain() == literal.plain())
        else {
            return false;
        };
        match (
            self.expander.meaning(name),
            self.expander.find(literal, self.rules.scope, |_| true),
        ) {
            (Meaning::Variable(one), Meaning::Variable(other)) => one == other,
            (Meaning::Variable(_), Meaning::Keyword(_)) => false,
            _ => true,
        }
    }

    fn matches(&mut self, pattern: DatumId, form: DatumId, matches: &mut Matches) -> Result<bool> {
        self.expander.spend(1, self.form)?;
        Ok(
            match (
                self.expander.code[pattern].clone(),
                self.expander.code[form].clone(),
            ) {
                (Datum::Symbol(name), _) if self.rules.literals.contains(&name) => {
                    self.is_literal(name, form)
                }
                (Datum::Symbol(name), _) if name.text().starts_with("#:") => {
                    self.expander.symbol(form) == Some(name)
                }
                (Datum::Symbol(name), _) => {
                    if name.text() != "_" {
                        matches.insert(name, Matched::One(form));
                    }
                    true
                }
                (
                    Datum::List {
                        items: wanted,
                        tail: rest,
                        ..
                    },
                    Datum::List { items, tail, .. },
                ) => deeper(|| self.row((&wanted, rest), (&items, tail), matches))?,
                (
                    Datum::List {
                        items: wanted,
                        tail: rest @ Some(_),
                        ..
                    },
                    _,
                ) => deeper(|| self.row((&wanted, rest), (&[], Some(form)), matches))?,
                (Datum::Vector(wanted), Datum::Vector(items)) => {
                    deeper(|| self.row((&wanted, None), (&items, None), matches))?
                }
                (Datum::Number(a), Datum::Number(b)) => a == b,
                (Datum::Real(a), Datum::Real(b)) => a.is_same(&b),
                (Datum::Bool(a), Datum::Bool(b)) => a == b,
                (Datum::Char(a), Datum::Char(b)) => a == b,
                (Datum::String(a), Datum::String(b)) => a == b,
                _ => false,
            },
        )
    }

    fn row(
        &mut self,
        (wanted, rest): ListPattern,
        (items, tail): ListPattern,
        matches: &mut Matches,
    ) -> Result<bool> {
        let repeated = wanted
            .iter()
            .skip(1)
            .position(|&item| self.is_ellipsis(item));
        // In `(a b ... c)`, `b` is repeated, `a` comes before it and `c` after its ellipsis.
        let (before, after) = match repeated {
            Some(at) => (&wanted[..at], &wanted[at + 2..]),
            None => (wanted, &[][..]),
        };
        let Some(spare) = items.len().checked_sub(before.len() + after.len()) else {
            return Ok(false);
        };
        let has_more = tail.is_some() || (repeated.is_none() && spare > 0);
        if has_more && rest.is_none() {
            return Ok(false);
        }
        let (middle, last) = items[before.len()..].split_at(spare);
        for (&pattern, &form) in before.iter().zip(items).chain(after.iter().zip(last)) {
            if !self.matches(pattern, form, matches)? {
                return Ok(false);
            }
        }
        if let Some(at) = repeated
            && !self.each(wanted[at], middle, matches)?
        {
            return Ok(false);
        }
        let Some(rest) = rest else { return Ok(true) };
        let left = if repeated.is_some() {
            Vec::new()
        } else {
            middle.to_vec()
        };
        self.expander.spend(left.len(), self.form)?;
        let left = match (&left[..], tail) {
            ([], Some(tail)) => tail,
            _ => self.add(self.expander.joined(left, tail, Brackets::Round)),
        };
        self.matches(rest, left, matches)
    }

    fn each(&mut self, pattern: DatumId, forms: &[DatumId], matches: &mut Matches) -> Result<bool> {
        let is_variable = |name: &Name| {
            name.text() != "_"
                && name.plain() != self.rules.ellipsis
                && !self.rules.literals.contains(name)
                && !name.text().starts_with("#:")
        };
        let names = self
            .expander
            .symbols(pattern, self.form)?
            .into_iter()
            .filter(is_variable);
        let mut rows: HashMap<_, Vec<_>> = names.map(|name| (name, Vec::new())).collect();
        for &form in forms {
            let mut one = Matches::new();
            if !self.matches(pattern, form, &mut one)? {
                return Ok(false);
            }
            for (name, matched) in one.into_iter() {
                rows.entry(name).or_default().push(matched);
            }
        }
        matches.extend(
            rows.into_iter()
                .map(|(name, row)| (name, Matched::Row(row))),
        );
        Ok(true)
    }

    fn add(&mut self, datum: Datum) -> DatumId {
        match self.rules.scope.module {
            LIBRARY => self.expander.made(datum, self.form),
            _ => self
                .expander
                .code
                .add_datum(datum, self.expander.span(self.form)),
        }
    }

    fn alias(&mut self, name: Name) -> Name {
        let kind = if self.rules.scope.module == LIBRARY {
            NameKind::Temporary
        } else {
            NameKind::Fresh
        };
        *self.aliases.entry(name).or_insert_with(|| {
            let alias = name.fresh(kind);
            self.expander
                .namespace
                .aliases
                .insert(alias, (name, self.rules.scope));
            alias
        })
    }

    /// In a template that is `escaped`, as by `(... template)`, an ellipsis is just a name.
    fn fill(
        &mut self,
        template: DatumId,
        matches: &HashMap<Name, &Matched>,
        escaped: bool,
    ) -> Result<DatumId> {
        self.expander.spend(1, self.form)?;
        let datum = match self.expander.code[template].clone() {
            Datum::Symbol(name) => match matches.get(&name) {
                Some(&&Matched::One(form)) => return Ok(form),
                Some(Matched::Row(_)) => {
                    let message =
                        format!("in this macro's template, `{name}` needs a `...` after it");
                    return Err(self.expander.error(self.form, message));
                }
                None if name.text().starts_with("#:") => Datum::Symbol(name),
                None => Datum::Symbol(self.alias(name)),
            },
            Datum::List { items, .. }
                if !escaped && items.len() == 2 && self.is_ellipsis(items[0]) =>
            {
                return self.fill(items[1], matches, true);
            }
            Datum::List {
                items,
                tail,
                brackets,
            } => {
                let items = deeper(|| self.fill_row(&items, matches, escaped))?;
                let tail = tail
                    .map(|tail| self.fill(tail, matches, escaped))
                    .transpose()?;
                let is_lost = matches!(brackets, Brackets::Prefix(_)) && items.len() != 2;
                let brackets = if is_lost { Brackets::Round } else { brackets };
                let datum = self.expander.joined(items, tail, brackets);
                let cost = if let Datum::List { items, .. } = &datum {
                    items.len() / 4
                } else {
                    0
                };
                self.expander.spend(cost, self.form)?;
                datum
            }
            Datum::Vector(items) => {
                Datum::Vector(deeper(|| self.fill_row(&items, matches, escaped))?.into())
            }
            constant => constant,
        };
        Ok(self.add(datum))
    }

    fn fill_row(
        &mut self,
        mut items: &[DatumId],
        matches: &HashMap<Name, &Matched>,
        escaped: bool,
    ) -> Result<Vec<DatumId>> {
        let mut filled = Vec::new();
        while let [template, rest @ ..] = items {
            let depth = rest
                .iter()
                .take_while(|&&item| !escaped && self.is_ellipsis(item))
                .count();
            self.repeat(*template, depth, matches, escaped, &mut filled)?;
            items = &rest[depth..];
        }
        Ok(filled)
    }

    /// `template` with `depth` ellipses after it.
    fn repeat(
        &mut self,
        template: DatumId,
        depth: usize,
        matches: &HashMap<Name, &Matched>,
        escaped: bool,
        filled: &mut Vec<DatumId>,
    ) -> Result<()> {
        if depth == 0 {
            filled.push(self.fill(template, matches, escaped)?);
            return Ok(());
        }
        let names = self.expander.symbols(template, self.form)?;
        let own: Vec<_> = names
            .into_iter()
            .filter_map(|name| Some((name, *matches.get(&name)?)))
            .collect();
        let mut lengths = Vec::new();
        for (_, matched) in &own {
            if let Matched::Row(row) = matched {
                lengths.push(row.len());
            }
        }
        lengths.dedup();
        let [length] = lengths[..] else {
            let why = "a `...` needs pattern variables that repeat equally often";
            return Err(self
                .expander
                .error(self.form, format!("in this macro's template, {why}")));
        };
        for round in 0..length {
            let inner = own.iter().map(|&(name, matched)| {
                (
                    name,
                    if let Matched::Row(row) = matched {
                        &row[round]
                    } else {
                        matched
                    },
                )
            });
            deeper(|| self.repeat(template, depth - 1, &inner.collect(), escaped, filled))?;
        }
        Ok(())
    }
}

/// The items of a list, and what follows its dot.
type ListPattern<'r> = (&'r [DatumId], Option<DatumId>);
