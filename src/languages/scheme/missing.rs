//! The names that other Schemes have and this one lacks.

use crate::support::words::is_among;

/// Forms of other Schemes. They are refused before anything runs, unless the program defines them.
const MISSING_FORMS: &str = "\
    define-macro defmacro syntax-parse define-record-type define-type type-case define-match-expander \
    define-signature define-unit sllgen:make-stream-scanner #%app #%datum #%expression #%module-begin \
    #%provide #%require #%top #%top-interaction";

const MISSING_PROCEDURES: &str = "\
    system subprocess process shift reset interaction-environment scheme-report-environment \
    null-environment";

pub fn is_missing_form(name: &str) -> bool {
    name.starts_with(['d', 's', 't', '#']) && is_among(name, MISSING_FORMS)
}

/// Whether `name`, which nothing binds, is a part of other Schemes.
pub fn lacks(name: &str) -> bool {
    let families = "vector- string- char- hash- call-with- open- with- for/ for*/ regexp- bytes \
                    stream- syntax- tcp-";
    is_missing_form(name)
        || is_among(name, MISSING_PROCEDURES)
        || (name.contains(char::is_alphabetic) && super::libraries::supplier(name).is_some())
        || families.split(' ').any(|family| name.starts_with(family))
}
