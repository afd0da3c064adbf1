//! The forms of a grammar, each written out with blanks for its operands.

use std::collections::HashSet;

use super::phrase::{Phrase, PhraseKind};
use super::tokens::Tokens;
use crate::languages::scheme::sllgen::{ParseNode, RhsItem, TableParser};
use crate::support::Name;

/// A repetition is written out with up to this many rounds.
const MOST_ROUNDS: usize = 3;

/// One production is written out in about this many ways, since each is tried on the solution.
const MOST_WAYS: usize = 48;

/// Other nonterminals are written out this deeply inside an expression, and this deeply around one.
const DEPTH_INSIDE: usize = 4;
const DEPTH_AROUND: usize = 6;

/// A nonterminal with more productions than this, one of them a number, is that of expressions.
const FEW_PRODUCTIONS: usize = 3;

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
            let own: Vec<_> = productions
                .iter()
                .filter(|production| production.lhs == *lhs)
                .collect();
            let has_number = own.iter().any(|production| is_number(&production.rhs));
            (own.len() > FEW_PRODUCTIONS && has_number, own.len())
        };
        let expression = productions
            .iter()
            .map(|production| production.lhs)
            .max_by_key(rank)
            .unwrap_or(Name::NONE);
        Templates {
            parser,
            tokens,
            expression,
        }
    }

    /// Every way of writing an expression, in the order of the grammar.
    pub fn expressions(&self) -> Vec<Phrase> {
        self.ways_of(self.expression, DEPTH_INSIDE)
    }

    /// The shortest whole program that has one blank and no other slot.
    pub fn program(&self) -> Option<Phrase> {
        let start = self.parser.grammar.productions.first()?.lhs;
        if start == self.expression {
            return Some(PhraseKind::Round.of([PhraseKind::Blank.alone()]));
        }
        let fits = |way: &Phrase| matches!(way.slots()[..], [only] if only.is_expression());
        self.ways_of(start, DEPTH_AROUND)
            .into_iter()
            .filter(fits)
            .min_by_key(|way| way.all().len())
    }

    fn kind(&self, production: usize) -> PhraseKind {
        if self.parser.grammar.productions[production].lhs == self.expression {
            PhraseKind::Expression(production)
        } else {
            PhraseKind::Clause(production)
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
            let choices = self.ways_of_item(item, depth);
            let mut longer = Vec::new();
            for way in &ways {
                for choice in &choices {
                    longer.push([way, std::slice::from_ref(choice)].concat());
                }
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
                    PhraseKind::Repetition(separator.as_ref().map(|word| Name::new(word).text()));
                let mut ways = vec![kind.alone()];
                for round in self
                    .ways_of_items(items, depth)
                    .into_iter()
                    .map(|way| PhraseKind::Round.of(way))
                {
                    ways.extend((1..=MOST_ROUNDS).map(|count| kind.of(vec![round.clone(); count])));
                }
                ways
            }
        }
    }

    /// The tree of `text`, if that is a whole program.
    pub fn parse(&self, text: &str) -> Option<Phrase> {
        let (mut nodes, None) = self.parser.parse(text).ok()? else {
            return None;
        };
        let tree = self.tree(&mut nodes)?;
        Some(if tree.is_expression() {
            PhraseKind::Round.of([tree])
        } else {
            tree
        })
    }

    /// The parser lists each node after its fields, so the tree is read from the end.
    fn tree(&self, nodes: &mut Vec<ParseNode>) -> Option<Phrase> {
        let ParseNode::Node { production, .. } = nodes.pop()? else {
            return None;
        };
        let parts = self.trees(&self.parser.grammar.productions[production].rhs, nodes)?;
        Some(self.kind(production).of(parts))
    }

    fn trees(&self, items: &[RhsItem], nodes: &mut Vec<ParseNode>) -> Option<Vec<Phrase>> {
        let mut parts = Vec::new();
        for item in items.iter().rev() {
            parts.push(match item {
                RhsItem::Keyword(word) => PhraseKind::Keyword(Name::new(word).text()).alone(),
                RhsItem::Nonterminal(_) => self.tree(nodes)?,
                RhsItem::Class(class) => {
                    let ParseNode::Token(token) = nodes.pop()? else {
                        return None;
                    };
                    self.tokens
                        .token(class.text(), Name::new(token.text).text())
                }
                RhsItem::Repeated(inside, separator) => {
                    let ParseNode::Lists { rounds, .. } = nodes.pop()? else {
                        return None;
                    };
                    let mut all = Vec::new();
                    for _ in 0..rounds {
                        all.insert(0, PhraseKind::Round.of(self.trees(inside, nodes)?));
                    }
                    PhraseKind::Repetition(separator.as_ref().map(|word| Name::new(word).text()))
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
    let mut seen = HashSet::new();
    let mut kept = Vec::new();
    for way in ways {
        let seen_before = seen.len();
        seen.extend(
            way.iter()
                .flat_map(Phrase::all)
                .filter_map(Phrase::production),
        );
        if seen.len() > seen_before || kept.len() < MOST_WAYS {
            kept.push(way);
        }
    }
    kept
}
