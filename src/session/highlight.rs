//! The line being typed, with its keywords coloured and its brackets matched.

use super::commands;
use crate::show::render::styler::{Coloured, Plain, Styler};
use crate::show::view::{Emphasis, Role, Style};
use crate::support::words::is_unsafe;
use crate::syntax::Language;
use crate::syntax::lexer::{Token, TokenKind, tokens};
use crate::syntax::unbound::keywords;

/// The bracket just before or under the cursor, and its partner if it has one.
fn brackets(tokens: &[Token], cursor: usize) -> Option<(usize, Option<usize>)> {
    let is_bracket = |token: &Token| matches!(token.kind, TokenKind::Open | TokenKind::Close);
    let at = tokens.iter().position(|token| {
        is_bracket(token) && (token.span.start as usize..=token.span.end as usize).contains(&cursor)
    })?;
    let mut open = Vec::new();
    let partner = tokens
        .iter()
        .enumerate()
        .find_map(|(index, token)| match token.kind {
            TokenKind::Open => {
                open.push(index);
                None
            }
            TokenKind::Close => open.pop().and_then(|opener| {
                if opener == at {
                    Some(index)
                } else {
                    (index == at).then_some(opener)
                }
            }),
            _ => None,
        });
    Some((at, partner))
}

pub fn role_of(token: &Token, keywords: &[&str]) -> Role {
    match token.kind {
        TokenKind::Word if keywords.contains(&token.text) => Role::Keyword,
        TokenKind::Number => Role::Number,
        TokenKind::String | TokenKind::Unclosed => Role::String,
        TokenKind::Comment => Role::Faint,
        _ => Role::Plain,
    }
}

pub fn highlight(
    line: &str,
    cursor: Option<usize>,
    language: Language,
    is_coloured: bool,
) -> String {
    let styler: &dyn Styler = if is_coloured { &Coloured } else { &Plain };
    let mut out = String::new();
    // A pasted control character is not passed on to the terminal.
    let mut write = |text: &str, role, emphasis| {
        let text = text.replace(|c| is_unsafe(c) && c != '\n' && c != '\t', "");
        styler.write(&mut out, &text, Style { role, emphasis });
    };
    let (command, _) = if line.starts_with(':') {
        commands::split(line)
    } else {
        ("", line)
    };
    write(command, Role::Rule, Emphasis::Normal);

    let rest = &line[command.len()..];
    let tokens: Vec<_> = tokens(rest, language).collect();
    let keywords = keywords(language);
    let matched = cursor.and_then(|cursor| brackets(&tokens, cursor.checked_sub(command.len())?));
    let mut done = 0;
    for (index, token) in tokens.iter().enumerate() {
        write(
            &rest[done..token.span.start as usize],
            Role::Plain,
            Emphasis::Normal,
        );
        let role = role_of(token, &keywords);
        let is_matched =
            matches!(matched, Some((at, Some(partner))) if index == at || index == partner);
        write(
            token.text,
            role,
            if is_matched {
                Emphasis::New
            } else {
                Emphasis::Normal
            },
        );
        done = token.span.end as usize;
    }
    write(&rest[done..], Role::Plain, Emphasis::Normal);
    out
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bracket_at_the_cursor_is_matched_unless_it_is_in_a_comment() {
        let shown = |cursor| highlight("(f (g)) % )", Some(cursor), Language::Proc, true);
        assert_eq!(
            shown(0),
            "\x1b[1;32m(\x1b[0mf (g)\x1b[1;32m)\x1b[0m \x1b[2m% )\x1b[0m"
        );
        assert_eq!(shown(11), "(f (g)) \x1b[2m% )\x1b[0m");
    }
}
