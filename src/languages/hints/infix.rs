//! Reads an expression as Python or Java would, such as `f(x) + 2 * y`, and writes it in the book's
//! syntax.

use std::ops::Range;

use super::brackets::TokenTree;
use crate::support::choice::Choice;
use crate::syntax::Operator;
use crate::syntax::lexer::TokenKind;

/// A longer row of items is not read, which bounds the recursion.
const LONGEST: usize = 400;

/// The precedences of the operators, from the loosest.
const COMPARISON: u8 = 1;
const SUM: u8 = 2;
const PRODUCT: u8 = 3;

/// An infix operator that comes next.
struct Infix {
    /// The book's name for it.
    name: &'static str,
    precedence: u8,
    /// `==` is two tokens.
    tokens: usize,
}

/// An expression that was found, and how the book writes it.
pub struct Converted {
    pub range: Range<usize>,
    pub text: String,
    pub reason: &'static str,
}

pub const OPERATOR_FIRST: &str = "an operator comes before its operands";
pub const CALL: &str = "a call has its procedure inside the brackets, and no commas";
const LIST: &str = "a list is made with `list`";

/// Converts the expression in `items` that reaches `offset`, if it is not in the book's syntax.
pub fn convert(items: &[TokenTree], offset: usize, keywords: &[&str]) -> Option<Converted> {
    let last = items.iter().rposition(|item| item.range.start <= offset)?;
    let first = last.saturating_sub(LONGEST / 2);
    let items = &items[first..items.len().min(first + LONGEST)];
    let mut parser = InfixParser {
        items,
        next: 0,
        keywords,
        offset,
        reason: None,
    };
    while let Some(start) = items.get(parser.next).map(|item| item.range.start) {
        parser.reason = None;
        let text = parser.expression_or_item();
        let end = items[parser.next - 1].range.end;
        if end > offset {
            return Some(Converted {
                range: start..end,
                text,
                reason: parser.reason?,
            });
        }
    }
    None
}

struct InfixParser<'p> {
    items: &'p [TokenTree<'p>],
    next: usize,
    keywords: &'p [&'p str],
    /// Where the book's parser stopped.
    offset: usize,
    /// Why the outermost part that was rewritten had to be.
    reason: Option<&'static str>,
}

impl<'p> InfixParser<'p> {
    fn peek(&self, ahead: usize) -> Option<&'p TokenTree<'p>> {
        self.items.get(self.next + ahead)
    }

    /// Converts the expression that comes next, or else copies one item.
    fn expression_or_item(&mut self) -> String {
        let start = self.next;
        let reason = self.reason;
        self.expression(COMPARISON).unwrap_or_else(|| {
            self.next = start + 1;
            self.reason = reason;
            self.items[start].text.into()
        })
    }

    /// Converts each expression in `items`, and keeps the keywords between them.
    fn sequence(&mut self, items: &'p [TokenTree<'p>]) -> Option<String> {
        if items.len() > LONGEST {
            return None;
        }
        let mut inner = InfixParser {
            items,
            next: 0,
            ..*self
        };
        let mut text = String::new();
        while let Some(item) = inner.peek(0) {
            if inner.next > 0 && !items[inner.next - 1].touches(item) {
                text.push(' ');
            }
            text += &inner.expression_or_item();
        }
        self.reason = inner.reason;
        Some(text)
    }

    /// Converts what stands between the commas of `group`.
    fn arguments(&mut self, group: &'p TokenTree<'p>) -> Option<Vec<String>> {
        let arguments = group
            .inner
            .split(|item| item.text == ",")
            .filter(|part| !part.is_empty());
        arguments.map(|argument| self.sequence(argument)).collect()
    }

    /// Reads operands that are joined by operators of at least the precedence `least`.
    fn expression(&mut self, least: u8) -> Option<String> {
        let mut left = self.operand()?;
        while let Some(item) = self.peek(0) {
            // `10-3` is read as the two numbers 10 and -3.
            let is_meant_to_subtract =
                self.items[self.next - 1].touches(item) || item.range.start == self.offset;
            if let (TokenKind::Number, Some(number)) = (item.kind, item.text.strip_prefix('-'))
                && is_meant_to_subtract
                && least <= SUM
            {
                self.next += 1;
                if self.operator().is_some_and(|next| next.precedence > SUM) {
                    return None;
                }
                left = format!("-({left},{number})");
            } else {
                let Some(Infix {
                    name,
                    precedence,
                    tokens,
                }) = self.operator()
                else {
                    break;
                };
                if precedence < least {
                    break;
                }
                self.next += tokens;
                left = format!("{name}({left},{})", self.expression(precedence + 1)?);
            }
            self.reason = Some(OPERATOR_FIRST);
        }
        Some(left)
    }

    fn operator(&self) -> Option<Infix> {
        let mark = self.peek(0)?;
        let following = self.peek(1)?;
        if following.is_group() && following.has_comma() {
            return None;
        }
        let (name, precedence) = match (mark.text, following.text) {
            ("=", "=") => {
                return Some(Infix {
                    name: "equal?",
                    precedence: COMPARISON,
                    tokens: 2,
                });
            }
            // `//` starts a comment in Java.
            ("/", "/") if mark.touches(following) => return None,
            ("<", _) => ("less?", COMPARISON),
            (">", _) => ("greater?", COMPARISON),
            ("+", _) => ("+", SUM),
            ("-", _) => ("-", SUM),
            ("*", _) => ("*", PRODUCT),
            ("/", _) => ("/", PRODUCT),
            _ => return None,
        };
        Some(Infix {
            name,
            precedence,
            tokens: 1,
        })
    }

    fn operand(&mut self) -> Option<String> {
        let item = self.peek(0)?;
        let group = self.peek(1).filter(|next| next.is_group());
        self.next += 1;
        let mut text = match (item.kind, group) {
            (TokenKind::Number, _) => return Some(item.text.into()),
            (_, Some(group))
                if Operator::named(item.text).is_some()
                    && (group.has_comma() || item.kind == TokenKind::Word) =>
            {
                self.next += 1;
                return Some(format!(
                    "{}({})",
                    item.text,
                    self.arguments(group)?.join(",")
                ));
            }
            _ if matches!(item.text, "#" | "%lexref") => {
                let address = self.peek(0).filter(|next| next.kind == TokenKind::Number)?;
                self.next += 1;
                format!("%lexref {}", address.text)
            }
            (TokenKind::Mark, _) if item.text == "-" && item.touches(self.peek(0)?) => {
                let operand = self.operand()?;
                // In `-(x 1)` it is a comma that is missing.
                if group.is_some() && operand.starts_with('(') {
                    return None;
                }
                self.reason = Some("`minus` negates");
                return Some(format!("minus({operand})"));
            }
            (TokenKind::Word, _) if !self.keywords.contains(&item.text) => variable(item.text),
            (TokenKind::Open, _) if item.is_group() => self.group(item)?,
            (TokenKind::Open, _) if item.text.starts_with('[') => {
                let list = format!("list({})", self.arguments(item)?.join(","));
                self.reason = Some(LIST);
                return Some(list);
            }
            _ => return None,
        };
        // A call with a space before its bracket counts only if the parser stopped there.
        while let Some(group) = self.peek(0).filter(|next| next.is_group())
            && (self.items[self.next - 1].touches(group) || group.range.start == self.offset)
            && !self.is_declaration()
        {
            self.next += 1;
            text = format!(
                "({})",
                [vec![text], self.arguments(group)?].concat().join(" ")
            );
            self.reason = Some(CALL);
        }
        Some(text)
    }

    /// Whether the group that comes next holds the parameters of `f(x) = ...`.
    fn is_declaration(&self) -> bool {
        let is_equals = |ahead| self.peek(ahead).is_some_and(|item| item.text == "=");
        is_equals(1) && !is_equals(2)
    }

    /// Brackets around one expression only group it. Around several, they make a call.
    fn group(&mut self, group: &'p TokenTree<'p>) -> Option<String> {
        if group.has_comma() || group.inner.len() > LONGEST {
            return Some(group.text.into());
        }
        let mut inner = InfixParser {
            items: &group.inner,
            next: 0,
            ..*self
        };
        let Some(first) = inner.expression(COMPARISON) else {
            return Some(group.text.into());
        };
        self.reason = inner.reason;
        match &group.inner[inner.next..] {
            [] => Some(first),
            rest => Some(format!("({first} {})", self.sequence(rest)?)),
        }
    }
}

/// The book allows `-` in a name, but among infix operators `n-1` is a subtraction.
fn variable(word: &str) -> String {
    match word.split_once('-') {
        Some((name, number)) if number.parse::<u64>().is_ok() => format!("-({name},{number})"),
        _ => word.into(),
    }
}
