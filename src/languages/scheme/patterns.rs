//! `match`, as nested tests. `pmatch` and `kmatch` are written with it, in the library.

use super::expander::Expander;
use crate::support::{Diagnostic, Limit, Name, Result};
use crate::syntax::scheme::datum::{Brackets, Datum, DatumId};
use crate::syntax::scheme::keyword::Keyword;

/// The parts of one pattern, which bounds how deep a walk over it goes.
const PARTS: usize = 400;

enum Pattern {
    Variable(DatumId),
    /// A predicate holds of the value.
    Test(DatumId),
    /// The result of applying a procedure to the value matches the pattern.
    Apply(DatumId, Box<Pattern>),
    All(Vec<Pattern>),
    Not(Box<Pattern>),
    /// With the variables that each choice binds.
    Either(Vec<Pattern>, Vec<DatumId>),
    /// At least `least` items match `each`, and the last `after` pairs match `rest`.
    Repeat {
        each: Box<Pattern>,
        variables: Vec<DatumId>,
        least: usize,
        after: usize,
        rest: Box<Pattern>,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Plain,
    Quoted,
    /// Quoted as `pmatch` has it, where `_` needs no comma and `...` is only a symbol.
    Bare,
}

struct PatternReader<'e, 'a> {
    expander: &'e mut Expander<'a>,
    variables: Vec<DatumId>,
    parts: usize,
}

impl Expander<'_> {
    // (match e clause ...) = (let ((v e)) (let ((next (lambda () other clauses))) tests))
    pub fn match_form(&mut self, form: DatumId, parts: &[DatumId]) -> Result<DatumId> {
        let [subject, clauses @ ..] = parts else {
            return Err(self.malformed(Keyword::Match, form));
        };
        let value = self.temporary(form);
        let message = self.made(Datum::String("no matching clause for ~v".into()), form);
        let mut rest = self.build("(error (quote match) $0 $1)", &[message, value], form);
        for &clause in clauses.iter().rev() {
            let items = self.code.items(clause).unwrap_or_default();
            let next = self.temporary(form);
            let (guard, body) = match items[..] {
                [_, when, guard, ref body @ ..]
                    if self.symbol(when) == Some(Name::new("#:when")) && !body.is_empty() =>
                {
                    (Some(guard), body)
                }
                [_, ref body @ ..] if !body.is_empty() => (None, body),
                _ => return Err(self.malformed(Keyword::Match, clause)),
            };
            let body = self.made_list(body, form);
            let failure = self.build("($0)", &[next], form);
            let mut success = self.build("(let () . $0)", &[body], form);
            if let Some(guard) = guard {
                success = self.build("(if $0 $1 $2)", &[guard, success, failure], form);
            }
            let pattern = PatternReader {
                expander: self,
                variables: Vec::new(),
                parts: 0,
            }
            .pattern(items[0], Mode::Plain)?;
            let tests = self.tests(&pattern, [value, success, failure], form);
            rest = self.build("(let (($0 (lambda () $1))) $2)", &[next, rest, tests], form);
        }
        Ok(self.build("(let (($0 $1)) $2)", &[value, *subject, rest], form))
    }

    // (match-define pattern e) = (define-values (x ...) (match e (pattern (values x ...))))
    pub fn match_define(
        &mut self,
        pattern: DatumId,
        value: DatumId,
        form: DatumId,
    ) -> Result<DatumId> {
        let mut reader = PatternReader {
            expander: self,
            variables: Vec::new(),
            parts: 0,
        };
        reader.pattern(pattern, Mode::Plain)?;
        let variables = reader.variables;
        let parts = [self.made_list(variables, form), value, pattern];
        Ok(self.build(
            "(define-values $0 (match $1 ($2 (values . $0))))",
            &parts,
            form,
        ))
    }

    fn tests(
        &mut self,
        pattern: &Pattern,
        [value, success, failure]: [DatumId; 3],
        form: DatumId,
    ) -> DatumId {
        const RECEIVE: &str = "(let (($0 $1)) (if $0 (apply (lambda $2 $3) $0) $4))";
        match pattern {
            Pattern::Variable(name) => {
                self.build("(let (($0 $1)) $2)", &[*name, value, success], form)
            }
            Pattern::Test(test) => self.build(
                "(if ($0 $1) $2 $3)",
                &[*test, value, success, failure],
                form,
            ),
            Pattern::Apply(procedure, inner) => {
                let part = self.temporary(form);
                let inner = self.tests(inner, [part, success, failure], form);
                self.build(
                    "(let (($0 ($1 $2))) $3)",
                    &[part, *procedure, value, inner],
                    form,
                )
            }
            Pattern::All(all) => all.iter().rfold(success, |success, one| {
                self.tests(one, [value, success, failure], form)
            }),
            Pattern::Not(inner) => {
                let holds = self.collect(inner, value, &[], form);
                self.build("(if $0 $1 $2)", &[holds, failure, success], form)
            }
            Pattern::Either(choices, variables) => {
                let choices = choices
                    .iter()
                    .map(|choice| self.collect(choice, value, variables, form));
                let choices: Vec<_> = choices.collect();
                let choices = self.made_list(choices, form);
                let found = self.temporary(form);
                let choices = self.build("(or . $0)", &[choices], form);
                let parts = [
                    found,
                    choices,
                    self.made_list(&variables[..], form),
                    success,
                    failure,
                ];
                self.build(RECEIVE, &parts, form)
            }
            Pattern::Repeat {
                each,
                variables,
                least,
                after,
                rest,
            } => {
                let item = self.temporary(form);
                let tail = self.temporary(form);
                let one = self.collect(each, item, variables, form);
                let [width, least, after] =
                    [variables.len(), *least, *after].map(|count| self.made_count(count, form));
                let parts = [item, one, width, least, after, value];
                let columns =
                    self.build("(%match-each (lambda ($0) $1) $2 $3 $4 $5)", &parts, form);
                let formals = self.made_list([&[tail], &variables[..]].concat(), form);
                let found = self.temporary(form);
                let rest = self.tests(rest, [tail, success, failure], form);
                let parts = [found, columns, formals, rest, failure];
                self.build(RECEIVE, &parts, form)
            }
        }
    }

    /// An expression for the list of what `variables` match, or for `#f`.
    fn collect(
        &mut self,
        pattern: &Pattern,
        value: DatumId,
        variables: &[DatumId],
        form: DatumId,
    ) -> DatumId {
        let variables = self.made_list(variables, form);
        let ends = [
            value,
            self.build("(list . $0)", &[variables], form),
            self.build("#f", &[], form),
        ];
        self.tests(pattern, ends, form)
    }
}

impl PatternReader<'_, '_> {
    fn equal_to(&mut self, expression: DatumId) -> Pattern {
        let value = self.expander.temporary(expression);
        let test = "(lambda ($0) (equal? $0 $1))";
        Pattern::Test(self.expander.build(test, &[value, expression], expression))
    }

    fn literal(&mut self, datum: DatumId) -> Pattern {
        let quoted = self.expander.build("(quote $0)", &[datum], datum);
        self.equal_to(quoted)
    }

    /// The value passes `test`, and what each procedure makes of it matches its pattern.
    fn shape(&mut self, test: &str, parts: Vec<(&str, Pattern)>, form: DatumId) -> Pattern {
        let mut all = vec![Pattern::Test(self.expander.build(test, &[], form))];
        all.extend(parts.into_iter().map(|(part, inner)| {
            Pattern::Apply(self.expander.build(part, &[], form), inner.into())
        }));
        Pattern::All(all)
    }

    fn pattern(&mut self, datum: DatumId, mode: Mode) -> Result<Pattern> {
        self.parts += 1;
        if self.parts > PARTS {
            let message = format!("pattern size limit reached: more than {PARTS} parts");
            return Err(Diagnostic {
                message,
                ..Diagnostic::from(Limit::Nesting)
            }
            .at(self.expander.place(datum)));
        }
        let is_same = |&other: &DatumId| self.expander.symbol(other) == self.expander.symbol(datum);
        Ok(match (self.expander.code[datum].clone(), mode) {
            (Datum::Symbol(name), Mode::Plain | Mode::Bare)
                if matches!(name.text(), "_" | "__") =>
            {
                Pattern::All(Vec::new())
            }
            (Datum::Symbol(_), Mode::Plain) if self.variables.iter().any(is_same) => {
                self.equal_to(datum)
            }
            (Datum::Symbol(_), Mode::Plain) => {
                self.variables.push(datum);
                Pattern::Variable(datum)
            }
            (Datum::Vector(items), _) => self.vector(&items, mode, datum)?,
            (Datum::List { .. }, Mode::Plain) => self.form(datum)?,
            (Datum::List { items, tail, .. }, _) => self.list(&items, tail, mode, datum)?,
            _ => self.literal(datum),
        })
    }

    fn patterns(&mut self, data: &[DatumId]) -> Result<Vec<Pattern>> {
        data.iter()
            .map(|&datum| self.pattern(datum, Mode::Plain))
            .collect()
    }

    fn vector(&mut self, items: &[DatumId], mode: Mode, form: DatumId) -> Result<Pattern> {
        let items = self.list(items, None, mode, form)?;
        Ok(self.shape("vector?", vec![("vector->list", items)], form))
    }

    fn form(&mut self, form: DatumId) -> Result<Pattern> {
        let (head, parts) = self.expander.spelt(form).unwrap_or_default();
        Ok(match (head, &parts[..]) {
            ("quote", &[datum]) => self.literal(datum),
            ("var", &[name]) if self.expander.structure(Name::new(head)).is_none() => {
                self.pattern(name, Mode::Plain)?
            }
            ("quasiquote", &[datum]) => self.pattern(datum, Mode::Quoted)?,
            ("%bare", &[datum]) => match self.expander.spelt(datum) {
                Some(("quasiquote", inner)) if inner.len() == 1 => {
                    self.pattern(inner[0], Mode::Bare)?
                }
                _ => self.pattern(datum, Mode::Bare)?,
            },
            ("list", _) => self.list(&parts, None, Mode::Plain, form)?,
            ("cons", [items @ .., tail]) if items.len() == 1 => {
                self.list(items, Some(*tail), Mode::Plain, form)?
            }
            ("list-rest" | "list*", [items @ .., tail]) => {
                self.list(items, Some(*tail), Mode::Plain, form)?
            }
            ("vector", _) => self.vector(&parts, Mode::Plain, form)?,
            ("box", &[inner]) => {
                let inner = self.pattern(inner, Mode::Plain)?;
                self.shape("box?", vec![("unbox", inner)], form)
            }
            ("?", [test, rest @ ..]) => Pattern::All(
                [Pattern::Test(*test)]
                    .into_iter()
                    .chain(self.patterns(rest)?)
                    .collect(),
            ),
            ("app", &[procedure, inner]) => {
                Pattern::Apply(procedure, self.pattern(inner, Mode::Plain)?.into())
            }
            ("==", &[expression]) => self.equal_to(expression),
            ("and", _) => Pattern::All(self.patterns(&parts)?),
            ("not" | "or", _) => {
                let outer = self.variables.len();
                let mut choices = Vec::new();
                let mut variables = Vec::new();
                for &choice in &parts {
                    choices.push(self.pattern(choice, Mode::Plain)?);
                    variables = self.variables.split_off(outer);
                }
                if head == "not" {
                    return Ok(Pattern::Not(Pattern::Either(choices, Vec::new()).into()));
                }
                self.variables.extend(&variables);
                Pattern::Either(choices, variables)
            }
            ("struct", &[name, fields])
                if let Some(structure) = self.expander.structure(self.expander.name(name)?) =>
            {
                self.structure(
                    structure.tag,
                    &self.expander.code.items(fields).unwrap_or_default(),
                    form,
                )?
            }
            ("mcons", &[_, _]) => self.structure(Name::new("mcons"), &parts, form)?,
            _ if let Some(structure) = self.expander.structure(Name::new(head)) => {
                self.structure(structure.tag, &parts, form)?
            }
            _ => {
                let hint = "a list is matched by (list a b), or by `(,a ,b)";
                let message = "this pattern is not part of this Scheme";
                return Err(self
                    .expander
                    .error(form, message)
                    .hint(Some(hint))
                    .unsupported());
            }
        })
    }

    fn structure(&mut self, tag: Name, fields: &[DatumId], form: DatumId) -> Result<Pattern> {
        let value = self.expander.temporary(form);
        let tag = self.expander.made(Datum::Tag(tag), form);
        let mut all = vec![Pattern::Test(self.expander.build(
            "(lambda ($0) (%is-a? $0 $1))",
            &[value, tag],
            form,
        ))];
        for (position, &field) in fields.iter().enumerate() {
            let position = self.expander.made_count(position, form);
            let get = self
                .expander
                .build("(lambda ($0) (%field $0 $1))", &[value, position], form);
            all.push(Pattern::Apply(
                get,
                self.pattern(field, Mode::Plain)?.into(),
            ));
        }
        Ok(Pattern::All(all))
    }

    /// If `datum` is `...` or `..k`, the least number of times that the item before it must occur.
    fn least(&self, datum: DatumId) -> Option<usize> {
        match self.expander.symbol(datum)?.text() {
            "..." | "___" => Some(0),
            text => text.strip_prefix("..")?.parse().ok(),
        }
    }

    fn list(
        &mut self,
        items: &[DatumId],
        tail: Option<DatumId>,
        mode: Mode,
        form: DatumId,
    ) -> Result<Pattern> {
        let is_comma = |datum: DatumId| {
            mode != Mode::Plain
                && self
                    .expander
                    .symbol(datum)
                    .is_some_and(|name| name.text() == "unquote")
        };
        match (items, tail) {
            ([], Some(tail)) => self.pattern(tail, mode),
            ([], None) => Ok(self.shape("null?", Vec::new(), form)),
            // `(a . ,b)` is read as `(a unquote b)`.
            (&[comma, inner], None) if is_comma(comma) => self.pattern(inner, Mode::Plain),
            (&[last], None)
                if mode != Mode::Plain
                    && let Some(("unquote-splicing", inner)) = self.expander.spelt(last)
                    && inner.len() == 1 =>
            {
                self.pattern(inner[0], Mode::Plain)
            }
            // `,@(list a b)` stands for its items, wherever it is.
            ([first, rest @ ..], _)
                if mode != Mode::Plain
                    && let Some(("unquote-splicing", inner)) = self.expander.spelt(*first)
                    && let Some(("list", spliced)) =
                        inner.first().and_then(|&first| self.expander.spelt(first)) =>
            {
                let rest = self.expander.made(
                    self.expander.joined(rest.to_vec(), tail, Brackets::Round),
                    form,
                );
                let rest = self.expander.build("(quasiquote $0)", &[rest], form);
                self.list(&spliced, Some(rest), Mode::Plain, form)
            }
            ([each, dots, rest @ ..], _)
                if mode != Mode::Bare
                    && let Some(least) = self.least(*dots) =>
            {
                let outer = self.variables.len();
                let each = self.pattern(*each, mode)?.into();
                let variables = self.variables[outer..].to_vec();
                let after = rest.len();
                let rest = self.list(rest, tail, mode, form)?.into();
                Ok(Pattern::Repeat {
                    each,
                    variables,
                    least,
                    after,
                    rest,
                })
            }
            ([first, rest @ ..], _) => {
                let parts = vec![
                    ("car", self.pattern(*first, mode)?),
                    ("cdr", self.list(rest, tail, mode, form)?),
                ];
                Ok(self.shape("pair?", parts, form))
            }
        }
    }
}
