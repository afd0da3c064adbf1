//! Tokens to a tree, by recursive descent.

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use super::grammar::{Grammar, RhsItem, TerminalSymbol};
use super::scanner::{ScannedToken, Scanner};
use crate::support::Name;
use crate::support::limit::deeper;
use crate::support::words::{TOKEN_CHARS, clipped, listed};

#[derive(Debug)]
pub struct TableParser {
    pub scanner: Scanner,
    pub grammar: Grammar,
    /// For each nonterminal, its productions and the tokens on which each is chosen.
    table: HashMap<Name, Vec<(usize, BTreeSet<TerminalSymbol>)>>,
}

/// A tree, with each node after its fields.
#[derive(Clone, Copy, Debug)]
pub enum ParseNode<'a> {
    Token(ScannedToken<'a>),
    /// Makes one list for each of `fields`, from the values of every repetition.
    Lists {
        fields: usize,
        rounds: usize,
    },
    Node {
        production: usize,
        fields: usize,
    },
}

struct RecursiveDescent<'a, 'p> {
    parser: &'p TableParser,
    tokens: &'p [ScannedToken<'a>],
    /// What the scanner could not read.
    rest: ScannedToken<'a>,
    pieces: Vec<ParseNode<'a>>,
}

impl TableParser {
    pub fn new(scanner: Scanner, grammar: Grammar) -> TableParser {
        let mut table: HashMap<_, Vec<_>> = HashMap::new();
        for (position, production) in grammar.productions.iter().enumerate() {
            let choices = table.entry(production.lhs).or_default();
            choices.push((position, grammar.lookahead(production)));
        }
        TableParser {
            scanner,
            grammar,
            table,
        }
    }

    /// The tree at the start of `text`, and the next token if there is one.
    pub fn parse<'a>(
        &self,
        text: &'a str,
    ) -> Result<(Vec<ParseNode<'a>>, Option<ScannedToken<'a>>), String> {
        let (tokens, rest) = self.scanner.scan(text);
        let mut descent = RecursiveDescent {
            parser: self,
            tokens: &tokens,
            rest,
            pieces: Vec::new(),
        };
        if let Some(start) = self.grammar.productions.first() {
            descent.nonterminal(start.lhs)?;
        }
        Ok((descent.pieces, descent.tokens.first().copied()))
    }
}

impl RecursiveDescent<'_, '_> {
    fn next(&self) -> TerminalSymbol {
        match self.tokens.first() {
            None => TerminalSymbol::End,
            Some(&ScannedToken {
                class: Some(class), ..
            }) => TerminalSymbol::Class(class.text()),
            Some(token) => TerminalSymbol::Keyword(token.text.into()),
        }
    }

    fn expected(&self, wanted: &str) -> String {
        let (line, found) = match (self.tokens.first(), self.rest.text.chars().next()) {
            (Some(token), _) => (
                token.line,
                format!("`{}`", clipped(token.text, TOKEN_CHARS)),
            ),
            (None, Some(c)) => (self.rest.line, format!("`{c}`, with which no token begins")),
            (None, None) => (self.rest.line, "the end of the program".into()),
        };
        format!("parsing: at line {line}: expected {wanted}, but found {found}")
    }

    fn take(&mut self, wanted: TerminalSymbol) -> Result<(), String> {
        if self.next() != wanted {
            return Err(self.expected(&wanted.to_string()));
        }
        self.pieces.extend(
            self.tokens[0]
                .class
                .map(|_| ParseNode::Token(self.tokens[0])),
        );
        self.tokens = &self.tokens[1..];
        Ok(())
    }

    fn nonterminal(&mut self, name: Name) -> Result<(), String> {
        const MOST_LISTED: usize = 30;
        let next = self.next();
        let choices = &self.parser.table[&name];
        let Some(&(production, _)) = choices.iter().find(|(_, firsts)| firsts.contains(&next))
        else {
            let firsts: Vec<_> = choices
                .iter()
                .flat_map(|(_, firsts)| firsts)
                .take(MOST_LISTED)
                .collect();
            let expected = self.expected(name.text());
            let firsts = listed(&firsts, "or");
            return Err(format!("{expected}; {name} begins with {firsts}"));
        };
        let rhs = &self.parser.grammar.productions[production].rhs;
        deeper(|| self.items(rhs))?;
        self.pieces.push(ParseNode::Node {
            production,
            fields: rhs.iter().map(RhsItem::fields).sum(),
        });
        Ok(())
    }

    fn items(&mut self, items: &[RhsItem]) -> Result<(), String> {
        for item in items {
            match item {
                RhsItem::Keyword(word) => self.take(TerminalSymbol::Keyword(Rc::clone(word)))?,
                RhsItem::Class(class) => self.take(TerminalSymbol::Class(class.text()))?,
                RhsItem::Nonterminal(name) => self.nonterminal(*name)?,
                RhsItem::Repeated(inside, separator) => {
                    let rounds = self.repeated(inside, separator.as_ref())?;
                    self.pieces.push(ParseNode::Lists {
                        fields: item.fields(),
                        rounds,
                    });
                }
            }
        }
        Ok(())
    }

    fn repeated(
        &mut self,
        items: &[RhsItem],
        separator: Option<&Rc<str>>,
    ) -> Result<usize, String> {
        let first = self.parser.grammar.first_of(items).terminals;
        let mut rounds = 0;
        let mut goes_on = first.contains(&self.next());
        while goes_on {
            self.items(items)?;
            rounds += 1;
            goes_on = match separator {
                Some(word) => self.take(TerminalSymbol::Keyword(Rc::clone(word))).is_ok(),
                None => first.contains(&self.next()),
            };
        }
        Ok(rounds)
    }
}
