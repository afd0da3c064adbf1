//! A web page, read as a browser would show it.

use html5gum::{DefaultEmitter, Token, Tokenizer};

use super::lines::{Document, Paragraphs};
use super::symbols::from_private;
use crate::support::Result;
use crate::support::words::is_among;

/// A web page shows what it is within this many characters.
const CHARS_SEARCHED: usize = 1024;

const BLOCKS: &str = "p div pre li ul ol dl dt dd table tr h1 h2 h3 h4 h5 h6 blockquote hr section article header footer body";

/// The elements whose text is not shown, or is crossed out.
const HIDDEN: &str = "title script style template annotation annotation-xml del s strike";

pub fn is_html(text: &str) -> bool {
    let start = text
        .trim_start()
        .chars()
        .take(CHARS_SEARCHED)
        .collect::<String>()
        .to_lowercase();
    let Some(tag) = start.strip_prefix('<') else {
        return false;
    };
    let name = tag
        .split(|c: char| c.is_whitespace() || c == '>')
        .next()
        .unwrap_or("");
    let has_root = start.contains("<html") || start.contains("<!doctype html");
    has_root || is_among(name, BLOCKS) || is_among(name, "head meta")
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum TagKind {
    Start,
    End,
    /// As in `<br/>`.
    SelfClosing,
}

impl TagKind {
    /// How many elements are open after this tag, if `open` were before it.
    fn leaves(self, open: usize) -> usize {
        match self {
            TagKind::Start => open + 1,
            TagKind::End => open.saturating_sub(1),
            TagKind::SelfClosing => open,
        }
    }
}

#[derive(Default)]
struct HtmlReader {
    paragraphs: Paragraphs,
    /// How many hidden elements are open, and how many `pre`s.
    hidden: usize,
    preformatted: usize,
    is_in_cell: bool,
}

impl HtmlReader {
    fn text(&mut self, text: &str) -> Result<()> {
        if self.hidden > 0 {
            return Ok(());
        }
        let text = from_private(text);
        if self.preformatted > 0 {
            return self.paragraphs.push(&text);
        }
        let is_indentation = text.trim_ascii().is_empty() && self.paragraphs.is_at_line_start();
        if is_indentation {
            return Ok(());
        }
        self.paragraphs.push(&text.replace(['\n', '\t'], " "))
    }

    fn tag(&mut self, name: &str, kind: TagKind) -> Result<()> {
        match name {
            _ if is_among(name, HIDDEN) => self.hidden = kind.leaves(self.hidden),
            "br" if kind != TagKind::End => self.paragraphs.push("\n")?,
            "mtr" if kind == TagKind::End => self.paragraphs.push("\n")?,
            "mspace" | "mtd" => self.paragraphs.push(" ")?,
            // A cell ends at its end tag, or where the next one starts.
            "td" | "th" if kind == TagKind::End || self.is_in_cell => {
                self.paragraphs.end_cell()?;
                self.is_in_cell = kind == TagKind::Start;
            }
            "td" | "th" => self.is_in_cell = true,
            // A cell's first paragraph stays on the line of its row.
            "p" | "div" if self.is_in_cell && kind == TagKind::Start => {}
            _ if is_among(name, BLOCKS) => self.paragraphs.end_block(),
            _ => {}
        }
        if name == "pre" {
            self.preformatted = kind.leaves(self.preformatted);
        }
        Ok(())
    }
}

pub fn read(text: &str) -> Result<Document> {
    let mut reader = HtmlReader::default();
    let mut emitter = DefaultEmitter::default();
    emitter.naively_switch_states(true);
    for Ok(token) in Tokenizer::new_with_emitter(text, emitter) {
        match token {
            Token::StartTag(tag) => {
                let kind = if tag.self_closing {
                    TagKind::SelfClosing
                } else {
                    TagKind::Start
                };
                reader.tag(&String::from_utf8_lossy(&tag.name), kind)?;
            }
            Token::EndTag(tag) => reader.tag(&String::from_utf8_lossy(&tag.name), TagKind::End)?,
            Token::String(text) => reader.text(&String::from_utf8_lossy(&text))?,
            _ => {}
        }
    }
    reader.paragraphs.finish()
}
