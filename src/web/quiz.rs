//! A quiz, played from its start with the answers so far, so that a link can hold it.

use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;

use super::host::Files;
use super::reply::{coloured, fields_of, reply, settings_in};
use crate::session::Session;
use crate::session::settings::Settings;
use crate::support::choice::Choice;
use crate::tutor::quiz::Round;

/// `options` are those of `:quiz`, and `answers` has a line for each.
#[wasm_bindgen]
pub fn quiz(settings: &str, options: &str, answers: &str, columns: usize) -> String {
    reply(|| {
        let settings = settings_in(settings)?;
        let is_chosen = settings.semantics.language != Settings::default().semantics.language;
        let set = Session::new(settings, Files::new().host()).quiz_set(options, is_chosen)?;
        let mut round = Round::new(set)?;
        let mut questions = Vec::from_iter(question(&round, columns));
        for answer in answers.lines() {
            let label = round.label().to_owned();
            let mut marks = Vec::new();
            let mut is_answered = false;
            for record in round.take(answer)? {
                let mut mark = fields_of(&record);
                if mark["result"].is_null() {
                    is_answered = true;
                    continue;
                }
                mark["typed"] = json!(answer);
                mark["label"] = json!(label);
                mark["review"] = review(&round);
                marks.push(mark);
            }
            if let Some(Value::Array(earlier)) = questions.last_mut().map(|last| &mut last["marks"])
            {
                earlier.append(&mut marks);
            }
            if is_answered {
                questions.extend(question(&round, columns));
            }
        }
        let asking = json!({ "label": round.label(), "hint": round.hint() });
        let asking = if round.is_over() { Value::Null } else { asking };
        Ok(json!({ "questions": questions, "asking": asking, "score": fields_of(&round.score()) }))
    })
}

fn question(round: &Round, columns: usize) -> Option<Value> {
    let text = fields_of(&round.question()?)["question"].take();
    Some(json!({ "text": text, "figure": coloured(round.figure(), columns), "marks": [] }))
}

/// The program of the last answer, with the settings under which it was asked.
fn review(round: &Round) -> Value {
    let Some((program, semantics)) = &round.review else {
        return Value::Null;
    };
    let settings = json!({ "lang": semantics.language.name(), "scope": semantics.scope.name() });
    json!({ "program": program, "settings": settings })
}
