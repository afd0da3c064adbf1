//! Rich Text Format, as Word, WordPad, TextEdit and LibreOffice write it.

use std::collections::HashMap;

use encoding_rs::{Encoding, WINDOWS_1252, WINDOWS_1253};

use super::lines::{Document, Paragraphs, refusal};
use super::symbols::{from_private, of_symbol_font};
use crate::support::words::is_among;
use crate::support::{Limit, Result, limit};

/// The control words that start a group which is not part of the page.
const HIDDEN: &str = "fonttbl colortbl stylesheet info pict object header headerl headerr headerf footer footerl footerr footerf footnote fldinst listtext pntext mmathPict";

/// The numbers by which the font table names two of its character sets.
const SYMBOL: i32 = 2;
const GREEK: i32 = 161;

const OPENING: usize = 0;
const CLOSING: usize = 1;

/// The first halves of the characters that UTF-16 writes in two units.
const HIGH_SURROGATES: std::ops::Range<u16> = 0xd800..0xdc00;

/// What holds from a `{` to its `}`.
#[derive(Clone, Default)]
struct RtfGroup {
    is_hidden: bool,
    is_crossed_out: bool,
    font: i32,
    /// How many characters follow each `\u`, for readers that lack Unicode.
    fallback: usize,
    /// In an equation, the opening and closing brackets that this group has, if it has any.
    brackets: Option<[String; 2]>,
    /// Which of those the text names, where it does: `OPENING` or `CLOSING`.
    definition: Option<usize>,
}

#[derive(Default)]
struct RtfReader {
    out: Paragraphs,
    group: RtfGroup,
    outer: Vec<RtfGroup>,
    character_sets: HashMap<i32, i32>,
    code_page: Option<&'static Encoding>,
    /// The fallback characters that are still to be skipped.
    skipped: usize,
    /// The first half of a character that takes two `\u`s.
    surrogate: Option<u16>,
}

pub fn read(mut rest: &[u8]) -> Result<Document> {
    let mut reader = RtfReader::default();
    reader.group.fallback = 1;
    while let [first, after @ ..] = rest {
        rest = after;
        match first {
            b'{' if reader.outer.len() > limit::NESTING => return Err(Limit::Nesting.into()),
            b'{' => {
                let inner = RtfGroup {
                    brackets: None,
                    ..reader.group.clone()
                };
                reader
                    .outer
                    .push(std::mem::replace(&mut reader.group, inner));
            }
            b'}' => {
                reader.close()?;
                if reader.outer.is_empty() {
                    return reader.out.finish();
                }
            }
            b'\\' => rest = reader.control(rest)?,
            b'\r' | b'\n' => {}
            &byte => reader.byte(byte)?,
        }
    }
    Err(refusal("damaged"))
}

impl RtfReader {
    fn close(&mut self) -> Result<()> {
        let closed = std::mem::replace(&mut self.group, self.outer.pop().unwrap_or_default());
        self.skipped = 0;
        match closed.brackets {
            Some([_, closing]) => self.text(&closing),
            None => Ok(()),
        }
    }

    fn text(&mut self, text: &str) -> Result<()> {
        let brackets = self
            .outer
            .iter_mut()
            .rev()
            .find_map(|group| group.brackets.as_mut());
        if let (Some(side), Some(brackets)) = (self.group.definition, brackets) {
            brackets[side] = text.to_owned();
        } else if !self.group.is_hidden && !self.group.is_crossed_out {
            self.out.push(&from_private(text))?;
        }
        Ok(())
    }

    fn byte(&mut self, byte: u8) -> Result<()> {
        if self.skipped > 0 || (self.group.is_hidden && self.group.definition.is_none()) {
            self.skipped = self.skipped.saturating_sub(1);
            return Ok(());
        }
        let encoding = match self.character_sets.get(&self.group.font) {
            Some(&SYMBOL) => return self.text(&of_symbol_font(byte).to_string()),
            Some(&GREEK) => WINDOWS_1253,
            _ => self.code_page.unwrap_or(WINDOWS_1252),
        };
        let bytes = [byte];
        let (text, _) = encoding.decode_without_bom_handling(&bytes);
        self.text(&text)
    }

    /// Acts on what follows a backslash, and gives the bytes after it.
    fn control<'a>(&mut self, rest: &'a [u8]) -> Result<&'a [u8]> {
        let letters = rest
            .iter()
            .take_while(|byte| byte.is_ascii_alphabetic())
            .count();
        match rest {
            [b'\'', high, low, after @ ..] => {
                let code = u8::from_str_radix(&String::from_utf8_lossy(&[*high, *low]), 16);
                return self.byte(code.unwrap_or(b'?')).map(|()| after);
            }
            // `\*` marks a group that a reader may skip. An equation is one, and is wanted.
            [b'*', after @ ..] => self.group.is_hidden |= !after.starts_with(br"\moMath"),
            [b'~', ..] => self.text(" ")?,
            [b'_', ..] => self.text("-")?,
            [b'\n' | b'\r', ..] => self.word("par", None)?,
            [byte @ (b'\\' | b'{' | b'}'), ..] => self.byte(*byte)?,
            _ => {}
        }
        if letters == 0 {
            return Ok(rest.get(1..).unwrap_or_default());
        }
        let (word, rest) = rest.split_at(letters);
        // A word may have a number after it, as in `\u-3913`.
        let sign = if rest.starts_with(b"-") { 1 } else { 0 };
        let digits = rest[sign..]
            .iter()
            .take_while(|byte| byte.is_ascii_digit())
            .count();
        let (number, rest) = rest.split_at(if digits > 0 { sign + digits } else { 0 });
        let number: Option<i32> = String::from_utf8_lossy(number).parse().ok();
        self.word(&String::from_utf8_lossy(word), number)?;
        let rest = rest.strip_prefix(b" ").unwrap_or(rest);
        // `\bin5` is followed by five bytes that are not text.
        let binary = if word == b"bin" {
            number.unwrap_or(0).max(0) as usize
        } else {
            0
        };
        Ok(rest.get(binary..).unwrap_or_default())
    }

    fn word(&mut self, word: &str, number: Option<i32>) -> Result<()> {
        match (word, number) {
            _ if is_among(word, HIDDEN) => self.group.is_hidden = true,
            ("f", Some(font)) => self.group.font = font,
            ("fcharset", Some(set)) => _ = self.character_sets.insert(self.group.font, set),
            ("ansicpg", Some(page)) => {
                self.code_page = Encoding::for_label(format!("windows-{page}").as_bytes());
            }
            ("uc", Some(count)) => self.group.fallback = count.max(0) as usize,
            ("u", Some(code)) => self.unicode(code as u16)?,
            ("strike" | "deleted", _) => self.group.is_crossed_out = number != Some(0),
            ("plain", _) => self.group.is_crossed_out = false,
            ("md", _) => self.group.brackets = Some(["(", ")"].map(String::from)),
            ("mbegChr", _) => self.group.definition = Some(OPENING),
            ("mendChr", _) => self.group.definition = Some(CLOSING),
            ("msepChr" | "mgrow" | "mjc" | "msty" | "mscr" | "mmaxDist" | "mbaseJc", None) => {
                self.group.is_hidden = true;
            }
            _ if self.group.is_hidden => {}
            ("me", _)
                if let Some([opening, _]) = self
                    .outer
                    .last_mut()
                    .and_then(|group| group.brackets.as_mut()) =>
            {
                let opening = std::mem::replace(opening, " ".into());
                self.text(&opening)?;
            }
            ("par" | "sect", _) => self.out.end_paragraph(),
            ("row", _) => self.out.end_block(),
            ("cell", _) => self.out.end_cell()?,
            ("line" | "mden", _) => self.text("\n")?,
            ("tab" | "emspace" | "enspace", _) => self.text("\t")?,
            ("endash" | "emdash", _) => self.text("-")?,
            ("lquote" | "rquote", _) => self.text("'")?,
            ("ldblquote" | "rdblquote", _) => self.text("\"")?,
            _ => {}
        }
        Ok(())
    }

    fn unicode(&mut self, unit: u16) -> Result<()> {
        self.skipped = self.group.fallback;
        if HIGH_SURROGATES.contains(&unit) {
            self.surrogate = Some(unit);
            return Ok(());
        }
        let units: Vec<_> = self.surrogate.take().into_iter().chain([unit]).collect();
        self.text(&String::from_utf16_lossy(&units))
    }
}
