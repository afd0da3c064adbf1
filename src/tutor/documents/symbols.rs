//! Characters that a file stores under another code than Unicode's.

use html5gum::{Token, Tokenizer};

/// The character that the Symbol font draws for `code`.
pub fn of_symbol_font(code: u8) -> char {
    match code {
        b'r' => 'ρ',
        b'l' => 'λ',
        b's' => 'σ',
        0xa2 => '\'',
        0xae => '→',
        0xb7 => '•',
        0xbc => '…',
        0xde => '⇒',
        0xe1 => '⟨',
        0xf1 => '⟩',
        0xe9 => '⌈',
        0xf9 => '⌉',
        0xeb => '⌊',
        0xfb => '⌋',
        // Word turns `-->` and `==>` into these two arrows of Wingdings.
        0xe0 => '→',
        0xe8 => '⇒',
        b' '..=b'?' | b'[' | b']' | b'{' | b'}' | b'_' | b'|' => code.into(),
        _ => char::REPLACEMENT_CHARACTER,
    }
}

/// Word processors keep the Symbol font's codes in a private range of Unicode.
pub fn from_private(text: &str) -> String {
    let own = |c: char| {
        if let '\u{f020}'..='\u{f0ff}' = c {
            of_symbol_font(c as u8)
        } else {
            c
        }
    };
    text.chars().map(own).collect()
}

/// `text` with each HTML entity, such as `&rho;` or `&#8968;`, replaced by its character.
pub fn from_entities(text: &str) -> String {
    let mut pieces = text.split('&');
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let length = piece
            .bytes()
            .take(32)
            .take_while(|byte| byte.is_ascii_alphanumeric() || *byte == b'#')
            .count();
        let Some(rest) = piece[length..].strip_prefix(';') else {
            plain.extend(["&", piece]);
            continue;
        };
        let entity = format!("&{};", &piece[..length]);
        for Ok(token) in Tokenizer::new(entity.as_str()) {
            if let Token::String(text) = token {
                plain += &String::from_utf8_lossy(&text).replace(['\n', '\r'], " ");
            }
        }
        plain += rest;
    }
    plain
}
