//! The forms of a grammar, each written out with blanks for its operands.

use std::collections::HashSet;

use super::phrase::{Phrase, PhraseKind};
use super::tokens::Tokens;
use crate::languages::scheme::sllgen::{ParseNode, RhsItem, TableParser};
use crate::support::Name;

/// The most rounds of a repetition, the most ways of writing one production, and how deeply other
/// nonterminals are written out.
const ROUNDS: usize = 3;
const WAYS: usize = 48;
const DEPTH: usize = 4;

pub struct Templates<'a> {
    parser: &'a TableParser,
    tokens: &'a Tokens,
    /// The nonterminal for expressions. Every other one is written out.
    expression: Name,
}

impl<'a> Templates<'a> {
    pub fn new(parser: &'a TableParser, tokens: &'a Tokens) -> Templates<'a> {
        let productions = &parser.grammar.productions;
        let is_number = |rhs: &[RhsItem]| matches!(rhs, [RhsItem::Class(class)] if tokens.is_number(class.text()));
        let rank = |lhs: &Name| {
            let own: Vec<_> = productions.iter().filter(|it| it.lhs == *lhs).collect();
            (own.len() > 3 && own.iter().any(|it| is_number(&it.rhs)), own.len())
        };
        let expression = productions.iter().map(|it| it.lhs).max_by_key(rank).unwrap_or(Name::NONE);
        Templates { parser, tokens, expression }
    }

    /// Every way of writing an expression, in the order of the grammar.
    pub fn expressions(&self) -> Vec<Phrase> {
        self.ways_of(self.expression, DEPTH)
    }

    /// The shortest whole program that has one blank and no other slot.
    pub fn program(&self) -> Option<Phrase> {
        let start = self.parser.grammar.productions.first()?.lhs;
        if start == self.expression {
            return Some(PhraseKind::Round.of([PhraseKind::Blank.alone()]));
        }
        let fits = |way: &Phrase| matches!(way.slots()[..], [only] if only.is_expression());
        self.ways_of(start, DEPTH + 2).into_iter().filter(fits).min_by_key(|way| way.all().len())
    }

    fn kind(&self, production: usize) -> PhraseKind {
        match self.parser.grammar.productions[production].lhs == self.expression {
            true => PhraseKind::Expression(production),
            false => PhraseKind::Clause(production),
        }
    }

    fn ways_of(&self, nonterminal: Name, depth: usize) -> Vec<Phrase> {
        let mut all = Vec::new();
        for (position, production) in self.parser.grammar.productions.iter().enumerate() {
            if production.lhs == nonterminal && depth > 0 {
                let ways = self.ways_of_items(&production.rhs, depth - 1);
                all.extend(ways.into_iter().map(|parts| self.kind(position).of(parts)));
            }
        }
        all
    }

    fn ways_of_items(&self, items: &[RhsItem], depth: usize) -> Vec<Vec<Phrase>> {
        let mut ways = vec![Vec::new()];
        for item in items {
            let (choices, mut longer) = (self.ways_of_item(item, depth), Vec::new());
            for way in &ways {
                longer.extend(
                    choices.iter().map(|choice| [way, std::slice::from_ref(choice)].concat()),
                );
            }
            ways = fewer(longer);
        }
        ways
    }

    fn ways_of_item(&self, item: &RhsItem, depth: usize) -> Vec<Phrase> {
        match item {
            RhsItem::Keyword(word) => vec![PhraseKind::Keyword(Name::new(word).text()).alone()],
            RhsItem::Class(class) => vec![self.tokens.token(class.text(), "")],
            RhsItem::Nonterminal(name) if *name == self.expression => {
                vec![PhraseKind::Blank.alone()]
            }
            RhsItem::Nonterminal(name) => self.ways_of(*name, depth),
            RhsItem::Repeated(items, separator) => {
                let kind =
                    PhraseKind::Repetition(separator.as_ref().map(|it| Name::new(it).text()));
                let mut ways = vec![kind.alone()];
                for round in
                    self.ways_of_items(items, depth).into_iter().map(|it| PhraseKind::Round.of(it))
                {
                    ways.extend((1..=ROUNDS).map(|count| kind.of(vec![round.clone(); count])));
                }
                ways
            }
        }
    }

    /// The tree of `text`, if that is a whole program.
    pub fn parse(&self, text: &str) -> Option<Phrase> {
        let (mut nodes, None) = self.parser.parse(text).ok()? else { return None };
        let tree = self.tree(&mut nodes)?;
        Some(if tree.is_expression() { PhraseKind::Round.of([tree]) } else { tree })
    }

    /// The parser lists each node after its fields, so the tree is read from the end.
    fn tree(&self, nodes: &mut Vec<ParseNode>) -> Option<Phrase> {
        let ParseNode::Node { production, .. } = nodes.pop()? else { return None };
        Some(
            self.kind(production)
                .of(self.trees(&self.parser.grammar.productions[production].rhs, nodes)?),
        )
    }

    fn trees(&self, items: &[RhsItem], nodes: &mut Vec<ParseNode>) -> Option<Vec<Phrase>> {
        let mut parts = Vec::new();
        for item in items.iter().rev() {
            parts.push(match item {
                RhsItem::Keyword(word) => PhraseKind::Keyword(Name::new(word).text()).alone(),
                RhsItem::Nonterminal(_) => self.tree(nodes)?,
                RhsItem::Class(class) => {
                    let ParseNode::Token(token) = nodes.pop()? else { return None };
                    self.tokens.token(class.text(), Name::new(token.text).text())
                }
                RhsItem::Repeated(inside, separator) => {
                    let ParseNode::Lists { rounds, .. } = nodes.pop()? else { return None };
                    let mut all = Vec::new();
                    for _ in 0..rounds {
                        all.insert(0, PhraseKind::Round.of(self.trees(inside, nodes)?));
                    }
                    PhraseKind::Repetition(separator.as_ref().map(|it| Name::new(it).text()))
                        .of(all)
                }
            });
        }
        parts.reverse();
        Some(parts)
    }
}

/// The shortest ways, and any longer one that has a production which those lack.
fn fewer(mut ways: Vec<Vec<Phrase>>) -> Vec<Vec<Phrase>> {
    ways.sort_by_cached_key(|way| way.iter().map(|part| part.all().len()).sum::<usize>());
    let (mut seen, mut kept) = (HashSet::new(), Vec::new());
    for way in ways {
        let productions = way.iter().flat_map(Phrase::all).filter_map(Phrase::production);
        let is_new = productions.filter(|&production| seen.insert(production)).count() > 0;
        if is_new || kept.len() < WAYS {
            kept.push(way);
        }
    }
    kept
}
