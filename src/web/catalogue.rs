//! What the page's menus offer, and the colours of its editor.

use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;

use super::reply::{reply, settings_in};
use crate::session::examples::{EXAMPLES, Example};
use crate::session::highlight::role_of;
use crate::session::settings::{SETTINGS, Setting, Settings};
use crate::show::view::Role;
use crate::support::choice::Choice;
use crate::syntax::Chapter;
use crate::syntax::lexer::tokens;
use crate::syntax::unbound::keywords;
use crate::tutor::quiz::QuestionKind;

/// The tokens that are coloured. A longer text is plain from there on.
const COLOURED: usize = 50_000;

#[wasm_bindgen]
pub fn catalogue() -> String {
    let setting = |setting: &Setting| {
        json!({
            "name": setting.name, "about": setting.about, "concern": setting.concern.name(),
            "words": setting.is_closed().then(setting.words), "values": setting.values(),
            "usual": (setting.get)(&Settings::default()),
        })
    };
    let chapter = |chapter: &Chapter| {
        let languages: Vec<_> = chapter
            .languages()
            .iter()
            .map(|language| language.name())
            .collect();
        json!({ "name": chapter.name(), "languages": languages })
    };
    let transcript = |example: &Example| {
        let group = example.chapter.map_or("Using valueof", Chapter::name);
        json!({ "group": group, "name": example.name, "about": example.about() })
    };
    let catalogue = json!({
        "settings": SETTINGS.iter().map(setting).collect::<Value>(),
        "chapters": Chapter::ALL.iter().map(chapter).collect::<Value>(),
        "transcripts": EXAMPLES.iter().map(transcript).collect::<Value>(),
        "kinds": QuestionKind::names(),
    });
    catalogue.to_string()
}

/// Says whether the settings are known, and make sense together.
#[wasm_bindgen]
pub fn validate(settings: &str) -> String {
    reply(|| settings_in(settings).map(|_| json!({})))
}

/// The start, the end and the role of each token that has a colour, in UTF-16 units.
#[wasm_bindgen]
pub fn colours(settings: &str, text: &str) -> String {
    let language = settings_in(settings).unwrap_or_default().semantics.language;
    let keywords = keywords(language);
    let mut found = Vec::new();
    let mut done = 0;
    let mut units = 0;
    for token in tokens(text, language).take(COLOURED) {
        let role = match role_of(&token, &keywords) {
            Role::Keyword => "k",
            Role::Number => "n",
            Role::String => "s",
            Role::Faint => "f",
            _ => continue,
        };
        let start = units + text[done..token.span.range().start].encode_utf16().count();
        done = token.span.range().end;
        units = start + token.text.encode_utf16().count();
        found.push(json!([start, units, role]));
    }
    Value::from(found).to_string()
}
