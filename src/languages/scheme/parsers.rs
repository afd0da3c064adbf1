//! The forms of SLLGEN. Their scanner and grammar are read, and checked, before the run.

use std::collections::HashSet;
use std::rc::Rc;

use super::expander::Expander;
use super::namespace::Meaning;
use super::sllgen::{
    Grammar, Production, Regexp, RhsItem, Scanner, TableParser, TokenAction, TokenRule,
};
use crate::support::choice::Choice;
use crate::support::words::did_you_mean;
use crate::support::{Name, Result};
use crate::syntax::scheme::datum::{Datum, DatumId};
use crate::syntax::scheme::keyword::Keyword;

/// How deep the parts of a description may be nested, and how many productions it may have.
const DEPTH: usize = 50;
const PRODUCTIONS: usize = 1_000;

/// The scanner and the nonterminals of a grammar that is being read.
struct GrammarSoFar<'r> {
    scanner: &'r mut Scanner,
    nonterminals: HashSet<Name>,
}

impl Expander<'_> {
    /// Reads the list that `argument` quotes, or is defined as.
    fn described<T>(
        &mut self,
        argument: DatumId,
        read: impl FnOnce(&mut Self, &[DatumId]) -> Result<T>,
    ) -> Result<T> {
        let found = match self.symbol(argument).map(|name| self.meaning(name)) {
            Some(Meaning::Variable(name) | Meaning::Free(name, _)) => {
                self.namespace.quoted.get(&name).cloned()
            }
            _ => self
                .quotation(argument)
                .map(|datum| (datum, Rc::clone(&self.source))),
        };
        let (datum, source) = found.ok_or_else(|| {
            let message = "SLLGEN needs a quoted list here, or a name that is defined as one above";
            self.error(argument, message).unsupported()
        })?;
        self.symbols(datum, argument)?;
        let items = self.code.items(datum).unwrap_or_default();
        self.elsewhere(&source, self.scope, |this| read(this, &items))
    }

    fn descriptions(&mut self, keyword: Keyword, form: DatumId) -> Result<(Scanner, Grammar)> {
        let Some(&[_, rules, productions]) = self.code.items(form).as_deref() else {
            return Err(self.malformed(keyword, form));
        };
        let rules = self.described(rules, |this, rules| {
            rules.iter().map(|&rule| this.token_rule(rule)).collect()
        })?;
        let mut scanner = Scanner {
            keywords: Vec::new(),
            rules,
        };
        let grammar = self.described(productions, |this, written| {
            if let Some(&extra) = written.get(PRODUCTIONS) {
                return Err(this.error(extra, "a grammar may have 1,000 productions at most"));
            }
            let heads = written
                .iter()
                .filter_map(|&production| Some(Name::new(this.spelt(production)?.0)));
            let nonterminals = heads.collect();
            let mut reading = GrammarSoFar {
                scanner: &mut scanner,
                nonterminals,
            };
            let productions = written
                .iter()
                .map(|&datum| this.production(datum, &mut reading));
            let grammar = Grammar::new(productions.collect::<Result<_>>()?);
            match grammar.check() {
                Err((at, why))
                    if matches!(
                        keyword,
                        Keyword::MakeStringParser | Keyword::MakeStreamParser
                    ) =>
                {
                    let hint = "the next token alone must decide: start each production with a \
                                keyword of its own, or join those that start alike";
                    Err(this
                        .error(written[at], format!("this grammar is not LL(1): {why}"))
                        .hint(Some(hint)))
                }
                _ => Ok(grammar),
            }
        })?;
        Ok((scanner, grammar))
    }

    fn token_rule(&self, rule: DatumId) -> Result<TokenRule> {
        let parts = self.code.items(rule).unwrap_or_default();
        let (&[class, _, outcome], Some(regexps)) = (
            &parts[..],
            parts.get(1).and_then(|&regexps| self.code.items(regexps)),
        ) else {
            return Err(self.error(rule, "a rule of a scanner is (name (regexp ...) outcome)"));
        };
        let class = self.name(class)?.plain();
        let regexp = Regexp::Concat(self.regexps(&regexps, 0)?);
        let outcome = TokenAction::named(self.name(outcome)?.text().trim_start_matches("make-"))
            .ok_or_else(|| {
                self.error(
                    outcome,
                    "an outcome is `skip`, `symbol`, `number` or `string`",
                )
            })?;
        Ok(TokenRule {
            class,
            regexp,
            outcome,
        })
    }

    fn regexps(&self, data: &[DatumId], depth: usize) -> Result<Vec<Regexp>> {
        data.iter()
            .map(|&datum| self.regexp(datum, depth + 1))
            .collect()
    }

    fn regexp(&self, datum: DatumId, depth: usize) -> Result<Regexp> {
        let (head, parts) = self.spelt_within_depth(datum, depth);
        Ok(match (&self.code[datum], head, &parts[..]) {
            (Datum::String(text), ..) => Regexp::Text(Rc::clone(text)),
            (Datum::Char(c), ..) => Regexp::Text(c.to_string().into()),
            (Datum::Symbol(name), ..) if name.text() == "letter" => Regexp::Letter,
            (Datum::Symbol(name), ..) if name.text() == "digit" => Regexp::Digit,
            (Datum::Symbol(name), ..) if name.text() == "whitespace" => Regexp::Whitespace,
            (Datum::Symbol(name), ..) if name.text() == "any" => Regexp::Any,
            (_, "not", &[other]) if let Datum::Char(c) = self.code[other] => Regexp::Not(c),
            (_, "or", _) => Regexp::Or(self.regexps(&parts, depth)?),
            (_, "concat", _) => Regexp::Concat(self.regexps(&parts, depth)?),
            (_, "arbno", _) => Regexp::Arbno(Regexp::Concat(self.regexps(&parts, depth)?).into()),
            _ => {
                let kinds = "one is a string, letter, digit, whitespace, any, (not #\\c), (or \
                             ...), (arbno ...) or (concat ...)";
                return Err(self
                    .error(datum, "this is not a regular expression of SLLGEN")
                    .hint(Some(kinds)));
            }
        })
    }

    /// The head and the parts of a list. One that is nested too deeply has none, so it is refused.
    fn spelt_within_depth(&self, datum: DatumId, depth: usize) -> (&'static str, Vec<DatumId>) {
        if depth >= DEPTH {
            return Default::default();
        }
        self.spelt(datum).unwrap_or_default()
    }

    fn production(&self, datum: DatumId, reading: &mut GrammarSoFar) -> Result<Production> {
        let parts = self.code.items(datum).unwrap_or_default();
        let (&[lhs, _, name], Some(rhs)) = (
            &parts[..],
            parts.get(1).and_then(|&rhs| self.code.items(rhs)),
        ) else {
            return Err(self.error(datum, "a production is (nonterminal (item ...) name)"));
        };
        Ok(Production {
            lhs: self.name(lhs)?.plain(),
            rhs: self.rhs(&rhs, reading, 0)?,
            name: self.name(name)?.plain(),
        })
    }

    fn rhs(
        &self,
        data: &[DatumId],
        reading: &mut GrammarSoFar,
        depth: usize,
    ) -> Result<Vec<RhsItem>> {
        data.iter()
            .map(|&datum| self.rhs_item(datum, reading, depth + 1))
            .collect()
    }

    fn rhs_item(
        &self,
        datum: DatumId,
        reading: &mut GrammarSoFar,
        depth: usize,
    ) -> Result<RhsItem> {
        let (head, parts) = self.spelt_within_depth(datum, depth);
        let mut keyword = |word: &Rc<str>| {
            let keywords = &mut reading.scanner.keywords;
            if !keywords.contains(word) {
                keywords.push(Rc::clone(word));
            }
            Rc::clone(word)
        };
        Ok(match (&self.code[datum], head, &parts[..]) {
            (Datum::String(word), ..) if !word.is_empty() => RhsItem::Keyword(keyword(word)),
            (_, "separated-list", [items @ .., last])
                if let Datum::String(word) = &self.code[*last]
                    && !word.is_empty() =>
            {
                let separator = Some(keyword(word));
                RhsItem::Repeated(self.rhs(items, reading, depth)?, separator)
            }
            (_, "arbno", _) => RhsItem::Repeated(self.rhs(&parts, reading, depth)?, None),
            (Datum::Symbol(name), ..) if reading.nonterminals.contains(&name.plain()) => {
                RhsItem::Nonterminal(name.plain())
            }
            (Datum::Symbol(name), ..)
                if reading
                    .scanner
                    .rules
                    .iter()
                    .any(|rule| rule.class == name.plain()) =>
            {
                RhsItem::Class(name.plain())
            }
            (Datum::Symbol(name), ..) => {
                let mut known: Vec<_> = reading
                    .nonterminals
                    .iter()
                    .map(|name| name.text())
                    .collect();
                known.sort_unstable();
                let classes = reading.scanner.rules.iter().map(|rule| rule.class.text());
                let hint = did_you_mean(name.text(), known.into_iter().chain(classes));
                let message =
                    format!("`{name}` is neither a nonterminal nor a token of the scanner");
                return Err(self.error(datum, message).hint(hint));
            }
            _ => {
                return Err(self.error(
                    datum,
                    "an item is a string, a name, (arbno item ...) or (separated-list item ... \
                     \"separator\")",
                ));
            }
        })
    }

    /// A `define-datatype` for each nonterminal.
    pub fn define_datatypes(&mut self, keyword: Keyword, form: DatumId) -> Result<Vec<DatumId>> {
        let (scanner, grammar) = self.descriptions(keyword, form)?;
        let mut variants = Vec::<(Name, Vec<DatumId>)>::new();
        let mut seen = std::collections::HashSet::new();
        for Production { lhs, rhs, name } in &grammar.productions {
            // Productions that have one name share one variant.
            if !seen.insert((*lhs, *name)) {
                continue;
            }
            let mut variant = vec![self.made_name(name.text(), form)];
            for (position, predicate) in
                self.predicates(rhs, &scanner, form).into_iter().enumerate()
            {
                let field = self.made_name(&format!("{name}{}", position + 1), form);
                variant.push(self.made_list([field, predicate], form));
            }
            let variant = self.made_list(variant, form);
            match variants
                .iter_mut()
                .find(|(nonterminal, _)| nonterminal == lhs)
            {
                Some((_, known)) => known.push(variant),
                None => variants.push((*lhs, vec![variant])),
            }
        }
        let mut definitions = Vec::new();
        for (lhs, all) in variants {
            let names = [lhs.text(), &format!("{lhs}?")].map(|name| self.made_name(name, form));
            let parts = [names[0], names[1], self.made_list(all, form)];
            definitions.push(self.build("(define-datatype $0 $1 . $2)", &parts, form));
        }
        Ok(definitions)
    }

    fn predicates(&mut self, items: &[RhsItem], scanner: &Scanner, form: DatumId) -> Vec<DatumId> {
        let mut all = Vec::new();
        for item in items {
            match item {
                RhsItem::Keyword(_) => {}
                RhsItem::Nonterminal(name) => all.push(self.made_name(&format!("{name}?"), form)),
                RhsItem::Class(class) => {
                    let mut rules = scanner.rules.iter();
                    let rule = rules
                        .find(|rule| rule.class == *class && rule.outcome != TokenAction::Skip);
                    let action = rule.map_or(TokenAction::String, |rule| rule.outcome);
                    all.push(self.build(&format!("{action}?"), &[], form));
                }
                RhsItem::Repeated(inside, _) => {
                    for predicate in self.predicates(inside, scanner, form) {
                        all.push(self.build("(list-of $0)", &[predicate], form));
                    }
                }
            }
        }
        all
    }

    /// The expression that any other of its forms stands for.
    pub fn sllgen(&mut self, keyword: Keyword, form: DatumId) -> Result<DatumId> {
        if keyword == Keyword::ListDefineDatatypes {
            let all = self.define_datatypes(keyword, form)?;
            let all = self.made_list(all, form);
            return Ok(self.build("(quote $0)", &[all], form));
        }
        let (scanner, grammar) = self.descriptions(keyword, form)?;
        let names = grammar
            .productions
            .iter()
            .map(|production| production.name.text());
        let makers: Vec<_> = names.map(|name| self.made_name(name, form)).collect();
        let parts = [
            self.made(
                Datum::Parser(Rc::new(TableParser::new(scanner, grammar))),
                form,
            ),
            self.made_list(makers, form),
        ];
        let template = match keyword {
            Keyword::MakeStringScanner => "(%string-scanner $0)",
            Keyword::MakeStringParser => "(%string-parser $0 (lambda () (vector . $1)))",
            _ => "(%stream-parser $0 (lambda () (vector . $1)))",
        };
        Ok(self.build(template, &parts, form))
    }
}
