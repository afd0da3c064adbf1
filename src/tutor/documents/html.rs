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
    let start = text.trim_start().chars().take(CHARS_SEARCHED).collect::<String>().to_lowercase();
    let Some(tag) = start.strip_prefix('<') else { return false };
    let name = tag.split(|c: char| c.is_whitespace() || c == '>').next().unwrap_or("");
    let has_root = start.contains("<html") || start.contains("<!doctype html");
    has_root || is_among(name, BLOCKS) || is_among(name, "head meta")
}

pub fn read(text: &str) -> Result<Document> {
    let mut paragraphs = Paragraphs::default();
    // How many elements of each kind are open.
    let mut hidden = 0;
    let mut preformatted = 0;
    let mut cells = 0;
    let mut emitter = DefaultEmitter::default();
    emitter.naively_switch_states(true);
    for Ok(token) in Tokenizer::new_with_emitter(text, emitter) {
        let (name, change) = match &token {
            Token::StartTag(tag) => (&tag.name, i32::from(!tag.self_closing)),
            Token::EndTag(tag) => (&tag.name, -1),
            Token::String(text) if hidden == 0 => {
                let text = from_private(&String::from_utf8_lossy(text));
                if preformatted > 0 {
                    paragraphs.push(&text)?;
                } else if !(text.trim_ascii().is_empty() && paragraphs.is_at_line_start()) {
                    paragraphs.push(&text.replace(['\n', '\t'], " "))?;
                }
                continue;
            }
            _ => continue,
        };
        let name = String::from_utf8_lossy(name);
        match &*name {
            _ if is_among(&name, HIDDEN) => hidden = (hidden + change).max(0),
            "br" if change >= 0 => paragraphs.push("\n")?,
            "mtr" if change < 0 => paragraphs.push("\n")?,
            "mspace" | "mtd" => paragraphs.push(" ")?,
            "td" | "th" if change < 0 || cells > 0 => {
                paragraphs.end_cell()?;
                cells = change.max(0);
            }
            "td" | "th" => cells = 1,
            // A cell's first paragraph stays on the line of its row.
            "p" | "div" if cells > 0 && change > 0 => {}
            _ if is_among(&name, BLOCKS) => paragraphs.end_block(),
            _ => {}
        }
        if name == "pre" {
            preformatted = (preformatted + change).max(0);
        }
    }
    paragraphs.finish()
}
