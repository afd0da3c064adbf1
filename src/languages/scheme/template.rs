//! Builds the data that a derived form expands to.

use std::rc::Rc;

use super::expander::Expander;
use crate::support::number::Number;
use crate::support::{Name, NameKind};
use crate::syntax::scheme::datum::{Brackets, Datum, DatumId};

impl Expander<'_> {
    pub fn made(&mut self, datum: Datum, form: DatumId) -> DatumId {
        let made = self.code.add_datum(datum, self.span(form));
        self.derived.insert(made);
        made
    }

    /// `items` in front of `tail`, as one list if that is a list too.
    pub fn joined(
        &self,
        mut items: Vec<DatumId>,
        tail: Option<DatumId>,
        brackets: Brackets,
    ) -> Datum {
        match tail.map(|tail| &self.code[tail]) {
            Some(Datum::List {
                items: more, tail, ..
            }) => {
                items.extend_from_slice(more);
                Datum::List {
                    items: items.into(),
                    tail: *tail,
                    brackets,
                }
            }
            Some(only) if items.is_empty() => only.clone(),
            _ => Datum::List {
                items: items.into(),
                tail,
                brackets,
            },
        }
    }

    pub fn made_list(&mut self, items: impl Into<Rc<[DatumId]>>, form: DatumId) -> DatumId {
        self.made(
            Datum::List {
                items: items.into(),
                tail: None,
                brackets: Brackets::Round,
            },
            form,
        )
    }

    pub fn made_name(&mut self, text: &str, form: DatumId) -> DatumId {
        self.made(Datum::Symbol(Name::new(text)), form)
    }

    pub fn made_count(&mut self, count: usize, form: DatumId) -> DatumId {
        self.made(Datum::Number(Number::Word(count as i64)), form)
    }

    pub fn temporary(&mut self, form: DatumId) -> DatumId {
        self.made(
            Datum::Symbol(Name::new("value").fresh(NameKind::Temporary)),
            form,
        )
    }

    /// `template`, with `parts` for `$0`, `$1` and on, and the library's meaning for each name.
    pub fn build(&mut self, template: &str, parts: &[DatumId], form: DatumId) -> DatumId {
        // The items of each open list, and whether it has a dot. The first holds only the result.
        let mut open: Vec<(Vec<DatumId>, bool)> = vec![(Vec::new(), false)];
        for word in template
            .replace('(', "( ")
            .replace(')', " )")
            .split_whitespace()
        {
            let datum = match word {
                "(" => {
                    open.push((Vec::new(), false));
                    continue;
                }
                "." => {
                    if let Some((_, has_dot)) = open.last_mut() {
                        *has_dot = true;
                    }
                    continue;
                }
                ")" => {
                    let (mut items, has_dot) = open.pop().unwrap_or_default();
                    let tail = if has_dot { items.pop() } else { None };
                    self.made(self.joined(items, tail, Brackets::Round), form)
                }
                "#t" | "#f" => self.made(Datum::Bool(word == "#t"), form),
                _ if let Some(Ok(position)) = word.strip_prefix('$').map(str::parse::<usize>) => {
                    parts[position]
                }
                _ => self.made(Datum::Symbol(Name::new(word).in_library()), form),
            };
            if let Some((items, _)) = open.last_mut() {
                items.push(datum);
            }
        }
        let (outermost, _) = &open[0];
        outermost[0]
    }
}
