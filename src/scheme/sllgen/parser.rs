//! Tokens to a tree, by recursive descent.

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use super::grammar::{Grammar, Item, Terminal};
use super::scanner::{Scanner, Token};
use crate::text::Name;
use crate::text::limit::deeper;
use crate::text::words::{clipped, listed};

#[derive(Debug)]
pub struct Parser {
    pub scanner: Scanner,
    grammar: Grammar,
    /// For each nonterminal, its productions and the tokens on which each is chosen.
    table: HashMap<Name, Vec<(usize, BTreeSet<Terminal>)>>,
}

/// A tree, with each node after its fields.
#[derive(Clone, Copy, Debug)]
pub enum Piece<'a> {
    Token(Token<'a>),
    /// A list for each of `fields`, from as many rounds of values.
    Lists {
        fields: usize,
        rounds: usize,
    },
    Node {
        production: usize,
        fields: usize,
    },
}

struct Descent<'a, 'p> {
    parser: &'p Parser,
    tokens: &'p [Token<'a>],
    /// What the scanner could not read.
    rest: Token<'a>,
    pieces: Vec<Piece<'a>>,
}

impl Parser {
    pub fn new(scanner: Scanner, grammar: Grammar) -> Parser {
        let mut table: HashMap<_, Vec<_>> = HashMap::new();
        for (position, production) in grammar.productions.iter().enumerate() {
            table
                .entry(production.lhs)
                .or_default()
                .push((position, grammar.lookahead(production)));
        }
        Parser { scanner, grammar, table }
    }

    /// The tree at the start of `text`, and the next token if there is one.
    pub fn parse<'a>(&self, text: &'a str) -> Result<(Vec<Piece<'a>>, Option<Token<'a>>), String> {
        let (tokens, rest) = self.scanner.scan(text);
        let mut descent = Descent { parser: self, tokens: &tokens, rest, pieces: Vec::new() };
        if let Some(start) = self.grammar.productions.first() {
            descent.nonterminal(start.lhs)?;
        }
        Ok((descent.pieces, descent.tokens.first().copied()))
    }
}

impl Descent<'_, '_> {
    fn next(&self) -> Terminal {
        match self.tokens.first() {
            None => Terminal::End,
            Some(&Token { class: Some(class), .. }) => Terminal::Class(class.text()),
            Some(token) => Terminal::Keyword(token.text.into()),
        }
    }

    fn expected(&self, wanted: &str) -> String {
        let (line, found) = match (self.tokens.first(), self.rest.text.chars().next()) {
            (Some(token), _) => (token.line, format!("`{}`", clipped(token.text, 30))),
            (None, Some(c)) => (self.rest.line, format!("`{c}`, with which no token begins")),
            (None, None) => (self.rest.line, "the end of the program".into()),
        };
        format!("parsing: at line {line}: expected {wanted}, but found {found}")
    }

    fn take(&mut self, wanted: Terminal) -> Result<(), String> {
        if self.next() != wanted {
            return Err(self.expected(&wanted.to_string()));
        }
        self.pieces.extend(self.tokens[0].class.map(|_| Piece::Token(self.tokens[0])));
        self.tokens = &self.tokens[1..];
        Ok(())
    }

    fn nonterminal(&mut self, name: Name) -> Result<(), String> {
        let (next, choices) = (self.next(), &self.parser.table[&name]);
        let Some(&(production, _)) = choices.iter().find(|choice| choice.1.contains(&next)) else {
            let firsts: Vec<_> = choices.iter().flat_map(|choice| &choice.1).take(30).collect();
            return Err(format!(
                "{}; {name} begins with {}",
                self.expected(name.text()),
                listed(&firsts, "or")
            ));
        };
        let rhs = &self.parser.grammar.productions[production].rhs;
        deeper(|| self.items(rhs))?;
        self.pieces.push(Piece::Node { production, fields: rhs.iter().map(Item::fields).sum() });
        Ok(())
    }

    fn items(&mut self, items: &[Item]) -> Result<(), String> {
        for item in items {
            match item {
                Item::Keyword(word) => self.take(Terminal::Keyword(Rc::clone(word)))?,
                Item::Class(class) => self.take(Terminal::Class(class.text()))?,
                Item::Nonterminal(name) => self.nonterminal(*name)?,
                Item::Repeated(inside, separator) => {
                    let rounds = self.repeated(inside, separator.as_ref())?;
                    self.pieces.push(Piece::Lists { fields: item.fields(), rounds });
                }
            }
        }
        Ok(())
    }

    fn repeated(&mut self, items: &[Item], separator: Option<&Rc<str>>) -> Result<usize, String> {
        let (first, mut rounds) = (self.parser.grammar.first_of(items).terminals, 0);
        let mut goes_on = first.contains(&self.next());
        while goes_on {
            self.items(items)?;
            rounds += 1;
            goes_on = match separator {
                Some(word) => self.take(Terminal::Keyword(Rc::clone(word))).is_ok(),
                None => first.contains(&self.next()),
            };
        }
        Ok(rounds)
    }
}
