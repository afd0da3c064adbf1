//! A grammar, and the test that one token of lookahead always decides: that it is LL(1).

use std::collections::{BTreeSet, HashMap, HashSet};
use std::fmt;
use std::rc::Rc;

use crate::support::Name;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum TerminalSymbol {
    Keyword(Rc<str>),
    Class(&'static str),
    End,
}

impl fmt::Display for TerminalSymbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            TerminalSymbol::Keyword(word) => write!(f, "{word:?}"),
            TerminalSymbol::Class(class) => f.write_str(class),
            TerminalSymbol::End => f.write_str("the end"),
        }
    }
}

#[derive(Debug, PartialEq)]
pub enum RhsItem {
    Keyword(Rc<str>),
    Class(Name),
    Nonterminal(Name),
    /// `arbno`, or with a separator `separated-list`.
    Repeated(Vec<RhsItem>, Option<Rc<str>>),
}

#[derive(Debug, PartialEq)]
pub struct Production {
    pub lhs: Name,
    pub rhs: Vec<RhsItem>,
    pub name: Name,
}

/// The tokens with which some items can begin, and whether they can be empty.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct First {
    pub terminals: BTreeSet<TerminalSymbol>,
    pub is_nullable: bool,
}

#[derive(Debug, Default)]
pub struct Grammar {
    pub productions: Vec<Production>,
    first: HashMap<Name, First>,
    follow: HashMap<Name, BTreeSet<TerminalSymbol>>,
}

/// What keeps a grammar from being LL(1), and the position of the production at fault.
pub type Conflict = (usize, String);

impl RhsItem {
    /// The fields that it adds to a tree.
    pub fn fields(&self) -> usize {
        match self {
            RhsItem::Keyword(_) => 0,
            RhsItem::Class(_) | RhsItem::Nonterminal(_) => 1,
            RhsItem::Repeated(items, _) => items.iter().map(RhsItem::fields).sum(),
        }
    }
}

impl Grammar {
    pub fn new(productions: Vec<Production>) -> Grammar {
        let mut grammar = Grammar {
            productions,
            ..Grammar::default()
        };
        while grammar.grow_first() {}
        if let Some(start) = grammar.productions.first() {
            grammar
                .follow
                .insert(start.lhs, [TerminalSymbol::End].into());
        }
        while grammar.grow_follow() {}
        grammar
    }

    pub fn first_of(&self, items: &[RhsItem]) -> First {
        let mut first = First {
            is_nullable: true,
            ..First::default()
        };
        for item in items {
            let next = match item {
                RhsItem::Keyword(word) => First {
                    terminals: [TerminalSymbol::Keyword(Rc::clone(word))].into(),
                    is_nullable: false,
                },
                RhsItem::Class(class) => First {
                    terminals: [TerminalSymbol::Class(class.text())].into(),
                    is_nullable: false,
                },
                RhsItem::Nonterminal(name) => self.first.get(name).cloned().unwrap_or_default(),
                RhsItem::Repeated(items, _) => First {
                    is_nullable: true,
                    ..self.first_of(items)
                },
            };
            first.terminals.extend(next.terminals);
            if !next.is_nullable {
                return First {
                    is_nullable: false,
                    ..first
                };
            }
        }
        first
    }

    fn grow_first(&mut self) -> bool {
        let mut has_grown = false;
        for position in (0..self.productions.len()).rev() {
            let found = self.first_of(&self.productions[position].rhs);
            let known = self
                .first
                .entry(self.productions[position].lhs)
                .or_default();
            let before = (known.terminals.len(), known.is_nullable);
            known.terminals.extend(found.terminals);
            known.is_nullable |= found.is_nullable;
            has_grown |= before != (known.terminals.len(), known.is_nullable);
        }
        has_grown
    }

    /// What can come next, given `items` and what can follow them.
    fn ahead(
        &self,
        items: &[RhsItem],
        after: &BTreeSet<TerminalSymbol>,
    ) -> BTreeSet<TerminalSymbol> {
        let First {
            mut terminals,
            is_nullable,
        } = self.first_of(items);
        if is_nullable {
            terminals.extend(after.iter().cloned());
        }
        terminals
    }

    /// Visits each of `items`, those inside others included, with what can follow it.
    fn each<'a>(
        &self,
        items: &'a [RhsItem],
        after: &BTreeSet<TerminalSymbol>,
        visit: &mut dyn FnMut(&'a RhsItem, BTreeSet<TerminalSymbol>),
    ) {
        for (position, item) in items.iter().enumerate() {
            let next = self.ahead(&items[position + 1..], after);
            if let RhsItem::Repeated(inside, separator) = item {
                let mut again = next.clone();
                match separator {
                    Some(word) => again.extend([TerminalSymbol::Keyword(Rc::clone(word))]),
                    None => again.extend(self.first_of(inside).terminals),
                }
                self.each(inside, &again, visit);
            }
            visit(item, next);
        }
    }

    fn follow_of(&self, name: Name) -> BTreeSet<TerminalSymbol> {
        self.follow.get(&name).cloned().unwrap_or_default()
    }

    fn grow_follow(&mut self) -> bool {
        let mut follow = self.follow.clone();
        let mut has_grown = false;
        for production in &self.productions {
            let after = follow.get(&production.lhs).cloned().unwrap_or_default();
            self.each(&production.rhs, &after, &mut |item, next| {
                if let RhsItem::Nonterminal(name) = item {
                    let known = follow.entry(*name).or_default();
                    for terminal in next.into_iter() {
                        has_grown |= known.insert(terminal);
                    }
                }
            });
        }
        self.follow = follow;
        has_grown
    }

    /// The tokens on which `production` is chosen.
    pub fn lookahead(&self, production: &Production) -> BTreeSet<TerminalSymbol> {
        self.ahead(&production.rhs, &self.follow_of(production.lhs))
    }

    /// The nonterminals that `items` can start with, before any token.
    fn leftmost(&self, items: &[RhsItem], found: &mut Vec<Name>) {
        for item in items {
            match item {
                RhsItem::Nonterminal(name) => found.push(*name),
                RhsItem::Repeated(inside, _) => self.leftmost(inside, found),
                RhsItem::Keyword(_) | RhsItem::Class(_) => {}
            }
            if !self.first_of(std::slice::from_ref(item)).is_nullable {
                return;
            }
        }
    }

    fn is_left_recursive(&self, production: &Production) -> bool {
        let mut pending = Vec::new();
        let mut seen = HashSet::new();
        self.leftmost(&production.rhs, &mut pending);
        while let Some(name) = pending.pop() {
            if seen.insert(name) {
                for other in self.productions.iter().filter(|other| other.lhs == name) {
                    self.leftmost(&other.rhs, &mut pending);
                }
            }
        }
        seen.contains(&production.lhs)
    }

    pub fn check(&self) -> Result<(), Conflict> {
        if let Some(at) = self
            .productions
            .iter()
            .position(|production| self.is_left_recursive(production))
        {
            let Production { lhs, name, .. } = &self.productions[at];
            let message =
                format!("it is left-recursive, since `{name}` lets {lhs} begin with {lhs}");
            return Err((at, message));
        }
        let mut chosen = std::collections::BTreeMap::new();
        for (at, production) in self.productions.iter().enumerate() {
            // Racket's SLLGEN overlooks a production that is written twice.
            if self.productions[..at].contains(production) {
                continue;
            }
            let name = production.name;
            for terminal in self.lookahead(production) {
                if let Some(other) = chosen.insert((production.lhs.index(), terminal.clone()), name)
                {
                    let message = format!("`{other}` and `{name}` can both begin with {terminal}");
                    return Err((at, message));
                }
            }
            let mut conflict = None;
            self.each(
                &production.rhs,
                &self.follow_of(production.lhs),
                &mut |item, next| {
                    let RhsItem::Repeated(inside, separator) = item else {
                        return;
                    };
                    let mut again = self.first_of(inside);
                    again.terminals.extend(
                        separator
                            .iter()
                            .map(|word| TerminalSymbol::Keyword(Rc::clone(word))),
                    );
                    if let Some(both) = again.terminals.intersection(&next).next() {
                        conflict = Some(format!(
                            "in `{name}`, {both} could go on with a repetition, or follow it"
                        ));
                    } else if again.is_nullable && separator.is_none() {
                        conflict = Some(format!("`{name}` repeats something that can be empty"));
                    }
                },
            );
            conflict.map_or(Ok(()), |conflict| Err((at, conflict)))?;
        }
        Ok(())
    }
}
