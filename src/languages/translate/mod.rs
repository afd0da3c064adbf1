//! The translators: from names to lexical addresses, and into continuation-passing style.
//!
//! - `nameless` is `translation-of`, and `cps` is `cps-of-exp`, with its variables from `fresh`.
//! - `machine` takes a translation one step at a time, and `explain` says what each step does.

pub mod cps;
mod explain;
mod fresh;
pub mod machine;
pub mod nameless;

pub use nameless::translate;

use crate::support::{Diagnostic, Result};
use crate::syntax::tree::Code;
use crate::syntax::{Family, Language};

/// Refuses a language that has no translator.
pub fn covers(language: Language) -> Result<()> {
    let why = match language.family() {
        Family::Book if language.has_modules() => {
            "a module has no nameless form, since it is asked for its values by name"
        }
        Family::Book => return Ok(()),
        Family::Scheme => {
            "Scheme has no nameless form, since its definitions may come in any order"
        }
        Family::Stack | Family::Java => {
            return Err(Diagnostic::usage(format!(
                "`translate` is for the book's languages, and this is `{language}`"
            )));
        }
    };
    Err(Diagnostic::usage(why).hint(Some("`:contours` shows its lexical addresses")))
}

pub fn refuse_classes(code: &Code) -> Result<()> {
    let error = Diagnostic::usage("a class has no nameless form")
        .hint(Some("`:contours` shows its lexical addresses"));
    if code.classes.declared().is_empty() {
        Ok(())
    } else {
        Err(error)
    }
}
