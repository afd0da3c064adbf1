//! Word and OpenDocument files, which are zip archives of XML.

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::archive::Zip;
use super::lines::{Document, Paragraphs, refusal};
use super::symbols::{from_entities, from_private, of_symbol_font};
use crate::support::words::is_among;
use crate::support::{Limit, Result, limit};

/// One element may stand for any number of spaces, but no line needs more than this.
const MOST_SPACES: usize = 1_000;

/// The elements whose text is not part of the page: deletions, comments, notes and second copies.
const HIDDEN: &str = "del moveFrom instrText Fallback tracked-changes annotation note pPr desc title automatic-styles";

pub fn read(bytes: &[u8]) -> Result<Document> {
    let mut zip = Zip::open(bytes)?;
    let mut paragraphs = Paragraphs::default();
    if zip.has("word/document.xml") {
        word(&zip.text_of("word/document.xml")?, &mut paragraphs)?;
    } else if zip.has("content.xml") && zip.text_of("mimetype")?.contains("opendocument.text") {
        if zip
            .text_of("META-INF/manifest.xml")?
            .contains("encryption-data")
        {
            return Err(refusal("encrypted"));
        }
        open_document(
            &zip.text_of("content.xml")?,
            Some(&mut zip),
            &mut paragraphs,
        )?;
    } else {
        return Err(refusal(
            "a spreadsheet, a presentation or another kind of package",
        ));
    }
    paragraphs.finish()
}

enum XmlItem<'a> {
    /// The element's name has no prefix.
    Start(&'a str, &'a BytesStart<'a>),
    End(&'a str),
    Text(&'a str),
}

/// Visits all that is outside the hidden elements.
fn walk(xml: &str, mut visit: impl FnMut(XmlItem) -> Result<()>) -> Result<()> {
    let mut reader = Reader::from_str(xml);
    reader.config_mut().expand_empty_elements = true;
    let mut depth = 0;
    let mut hidden_from = None;
    loop {
        match reader.read_event().map_err(|_| refusal("damaged"))? {
            Event::Start(_) if depth > limit::NESTING => return Err(Limit::Nesting.into()),
            Event::Start(element) => {
                let name = element.local_name();
                depth += 1;
                if hidden_from.is_none() && is_among(name.as_ref(), HIDDEN) {
                    hidden_from = Some(depth);
                } else if hidden_from.is_none() {
                    visit(XmlItem::Start(name.as_ref(), &element))?;
                }
            }
            Event::End(element) => {
                if hidden_from.is_none() {
                    visit(XmlItem::End(element.local_name().as_ref()))?;
                }
                hidden_from.take_if(|from| *from == depth);
                depth -= 1;
            }
            Event::Eof if depth > 0 => return Err(refusal("damaged")),
            Event::Eof => return Ok(()),
            _ if hidden_from.is_some() => {}
            Event::Text(text) => visit(XmlItem::Text(&text.xml10_content()))?,
            Event::GeneralRef(name) => {
                visit(XmlItem::Text(&from_entities(&format!(
                    "&{};",
                    name.xml10_content()
                ))))?;
            }
            _ => {}
        }
    }
}

fn attribute(element: &BytesStart, name: &str) -> Option<String> {
    let mut all = element.attributes().flatten();
    all.find(|each| each.key.local_name().as_ref() == name)
        .map(|each| from_entities(&each.value))
}

/// The brackets of a part of an equation, which Word keeps apart from what they enclose.
struct Delimiters {
    opening: String,
    closing: String,
    separator: String,
    has_part: bool,
}

/// How Word's current run of text is set.
#[derive(Clone, Copy, PartialEq, Eq)]
enum RunStyle {
    Plain,
    SymbolFont,
    CrossedOut,
}

fn word(xml: &str, out: &mut Paragraphs) -> Result<()> {
    // The elements that are open, each with its brackets if it is a `d`.
    let mut open: Vec<(String, Option<Delimiters>)> = Vec::new();
    let mut style = RunStyle::Plain;
    walk(xml, |item| match item {
        XmlItem::Start(name, element) => {
            let value = || attribute(element, "val").unwrap_or_default();
            match name {
                "r" => style = RunStyle::Plain,
                "strike" | "dstrike" if !is_among(&value(), "0 false off") => {
                    style = RunStyle::CrossedOut;
                }
                "rFonts" if attribute(element, "ascii").is_some_and(|font| font == "Symbol") => {
                    style = RunStyle::SymbolFont;
                }
                _ => start_in_word(name, element, &mut open, out)?,
            }
            let [opening, closing, separator] = ["(", ")", "|"].map(String::from);
            let brackets = Delimiters {
                opening,
                closing,
                separator,
                has_part: false,
            };
            open.push((name.to_owned(), (name == "d").then_some(brackets)));
            Ok(())
        }
        XmlItem::End(name) => {
            let brackets = open.pop().and_then(|(_, brackets)| brackets);
            let parent = open.last().map_or("", |(parent, _)| parent);
            match (name, parent) {
                ("d", _) => {
                    out.push(
                        &brackets
                            .map(|brackets| brackets.closing)
                            .unwrap_or_default(),
                    )?;
                }
                ("p", _) => out.end_paragraph(),
                ("tc", _) => out.end_cell()?,
                ("tr", _) => out.end_block(),
                ("e", "eqArr") | ("mr" | "num", _) | ("oMath", "oMathPara") => out.push("\n")?,
                ("e", "mr") | ("den", _) => out.push(" ")?,
                _ => {}
            }
            Ok(())
        }
        XmlItem::Text(text) => match style {
            _ if open.last().is_none_or(|(name, _)| name != "t") => Ok(()),
            RunStyle::CrossedOut => Ok(()),
            RunStyle::SymbolFont => {
                let symbols = text
                    .chars()
                    .map(|c| u8::try_from(c).map_or(c, of_symbol_font));
                out.push(&symbols.collect::<String>())
            }
            // In an equation, `&` only marks the point of alignment.
            RunStyle::Plain if open.iter().any(|(name, _)| name == "eqArr") => {
                out.push(&text.replace('&', ""))
            }
            RunStyle::Plain => out.push(&from_private(text)),
        },
    })
}

fn start_in_word(
    name: &str,
    element: &BytesStart,
    open: &mut [(String, Option<Delimiters>)],
    out: &mut Paragraphs,
) -> Result<()> {
    let value = attribute(element, "val").unwrap_or_default();
    match (name, open) {
        ("tab", _) => out.push("\t")?,
        ("br" | "cr", _) => out.push("\n")?,
        ("noBreakHyphen", _) => out.push("-")?,
        ("sym", _) => {
            let code =
                attribute(element, "char").and_then(|hex| u16::from_str_radix(&hex, 16).ok());
            out.push(&of_symbol_font(code.unwrap_or(0) as u8).to_string())?;
        }
        ("begChr", [.., (_, Some(brackets)), _]) => brackets.opening = value,
        ("endChr", [.., (_, Some(brackets)), _]) => brackets.closing = value,
        ("sepChr", [.., (_, Some(brackets)), _]) => brackets.separator = value,
        ("e", [.., (_, Some(brackets))]) => {
            let is_later = std::mem::replace(&mut brackets.has_part, true);
            out.push(if is_later {
                &brackets.separator
            } else {
                &brackets.opening
            })?;
        }
        _ => {}
    }
    Ok(())
}

/// Reads OpenDocument's text, or the MathML of one of its formulas, which is a file in `zip`.
fn open_document(xml: &str, mut zip: Option<&mut Zip>, out: &mut Paragraphs) -> Result<()> {
    // How many elements are open that hold text.
    let mut holders = 0;
    let holds_text = |name: &str| is_among(name, "p h mi mo mn mtext");
    walk(xml, |item| {
        match item {
            XmlItem::Start(name, _) if holds_text(name) => holders += 1,
            XmlItem::Start("s", element) => {
                let count = attribute(element, "c").and_then(|count| count.parse().ok());
                out.push(&" ".repeat(count.unwrap_or(1).min(MOST_SPACES)))?;
            }
            XmlItem::Start("tab", _) => out.push("\t")?,
            XmlItem::Start("mspace" | "mtd", _) => out.push(" ")?,
            XmlItem::Start("line-break", _) | XmlItem::End("mtr") => out.push("\n")?,
            XmlItem::Start("object", element)
                if let Some((zip, folder)) = zip.as_mut().zip(attribute(element, "href")) =>
            {
                let folder = folder.trim_start_matches("./").trim_end_matches('/');
                open_document(&zip.text_of(&format!("{folder}/content.xml"))?, None, out)?;
            }
            XmlItem::End("table-cell") => out.end_cell()?,
            XmlItem::End("table-row") => out.end_block(),
            XmlItem::End(name) if holds_text(name) => {
                holders -= 1;
                if matches!(name, "p" | "h") {
                    out.end_paragraph();
                }
            }
            XmlItem::Text(text)
                if holders > 0 && !(text.contains('\n') && text.trim().is_empty()) =>
            {
                out.push(&from_private(&text.replace('\n', " ")))?;
            }
            _ => {}
        }
        Ok(())
    })
}
