//! The habits of other languages that a change of a few tokens mends, and those that none does.

use std::ops::Range;

use regex_lite::Regex;

use crate::syntax::unbound::NO_BOOLEANS;

/// A habit is looked for this far before the place at which parsing failed.
const BYTES_BEFORE_ERROR: usize = 200;

/// In a pattern, `NAME` captures a name, `NAMES` a list of parameters, and `ATOM` a name, a number
/// or a flat call.
pub struct Rewrite {
    pattern: &'static str,
    replacement: &'static str,
    pub reason: &'static str,
}

const fn row(pattern: &'static str, replacement: &'static str, reason: &'static str) -> Rewrite {
    Rewrite {
        pattern,
        replacement,
        reason,
    }
}

impl Rewrite {
    /// The last match in `text` that overlaps `near`, and what it would be replaced with.
    pub fn find(&self, text: &str, near: &Range<usize>) -> Option<(Range<usize>, String)> {
        let pattern = self
            .pattern
            .replace("NAMES", r"((?:[A-Za-z]\w*(?:,? +|,))*(?:[A-Za-z]\w*)?)")
            .replace("NAME", r"([A-Za-z][\w?]*(?:-[\w?]+)*)")
            .replace("ATOM", r"(\([^()]*\)|[-+*/]?[\w?]*\([^()]*\)|-?\w+)")
            .replace(' ', r"\s");
        let regex = Regex::new(&format!("(?s){pattern}")).ok()?;
        // Only a pattern that is tied to the start of the text can match far before the error.
        let from = if pattern.starts_with('^') {
            0
        } else {
            near.start.saturating_sub(BYTES_BEFORE_ERROR)
        };
        let mut from = text.floor_char_boundary(from);
        let mut found = None;
        while let Some(captures) = regex.captures_at(text, from) {
            let range = captures.get(0)?.range();
            if range.start > near.end || range.is_empty() {
                break;
            }
            from = range.end;
            if range.end >= near.start {
                let mut replacement = String::new();
                captures.expand(self.replacement, &mut replacement);
                // Java's parameters come with their types.
                let replacement = replacement.replace("(int ", "(").replace(", int ", ", ");
                found = Some((range, replacement.replace(" )", ")")));
            }
        }
        found
    }
}

const PROC: &str = "a procedure is made with `proc`, and its parameters are in brackets";
const DEFINITION: &str = "`let ... in ...` binds a name, and at the prompt `:let` does";
const PROCEDURE: &str = "`letrec ... in ...` names a procedure, and at the prompt `:letrec` does";
const IF: &str = "an `if` is written with `then` and `else`";

/// Forms that are written as other languages write them. They are tried in this order.
#[rustfmt::skip]
pub static FORMS: &[Rewrite] = &[
    // def double(n): return n * 2
    row(r"^ *(?:(?:public|static|def|function|fun|fn|int|define|:let) +)*NAME *\( *NAMES *\) *[:={] *(?:return +)?([^=].*?)[;} ]*$",
        ":letrec $1($2) = $3", PROCEDURE),
    // The same in `proc`, which has no `letrec`.
    row(r"^:letrec NAME\(NAMES\) = ", ":let $1 = proc ($2) ", PROC),
    // int y = 3;
    row(r"^ *(?:(?:int|var|const|val|define|final) +)*NAME *:?= *([^=>].*?)[; ]*$", ":let $1 = $2", DEFINITION),
    // let f(n) = n
    row(r"\blet +NAME *\( *NAMES *\) *= *", "let $1 = proc ($2) ", "`let` gives a name to a `proc`, and `letrec` takes parameters"),
    // letrec f = proc (n) n
    row(r"\bletrec +NAME *= *(?:proc|lambda) *\( *NAMES *\) *", "letrec $1($2) = ", "`letrec` takes the parameters without `proc`"),
    row(r"\blet +rec\b", "letrec", "`letrec` is one word"),
    // function (n) { return n; }
    row(r"\bfunction *\( *NAMES *\) *\{ *return +([^;{}]*);? *\}", "proc ($1) $2", PROC),
    // lambda n: n
    row(r"(?:\b(?:lambda|fun|fn|function|proc)\b|λ|\\) *\(? *NAMES *\)? *(?::|->|=>|\.) *", "proc ($1) ", PROC),
    // lambda (n) n
    row(r"(?:\b(?:lambda|fun|fn|function|procedure)|λ) *\( *NAMES *\) *", "proc ($1) ", PROC),
    // n => n
    row(r"(?:\( *NAMES *\)|\b([A-Za-z]\w*)) *(?:=>|->) *", "proc ($1$2) ", PROC),
    // proc n n
    row(r"\bproc +NAME +", "proc ($1) ", PROC),
    // let y := 3
    row(r"\b(let\*? +[A-Za-z][\w?-]*) *(?::=|==|<-) *", "$1 = ", "a binding is written with `=`"),
    // if x = 0
    row(r"(\bif\b[^=<>!]*)= *([^=])", "$1== $2", "`equal?` compares two numbers"),
    // x = 3
    row(r"\bNAME *= *([^=])", "set $1 = $2", "`set` assigns a variable"),
    row(r"\b(?:elif|elsif|elseif)\b", "else if", "`else if` is two words"),
    // if (x) { 1 } else { 2 }
    row(r"\bif *\(([^{}]*)\) *\{ *(?:return +)?([^;{}]*?);? *\} *else *\{ *(?:return +)?([^;{}]*?);? *\}", "if $1 then $2 else $3", IF),
    row(r"\belse *: *", "else ", IF),
    // if x: 1
    row(r"(\bif\b[^:]*?) *: *", "$1 then ", IF),
    // x ? 1 : 2
    row(r"^([^?]*(?:\w\?[^?]*)*?) +\? +([^:]*?) *: *", "if $1 then $2 else ", IF),
    // 1 if x else 2
    row(r"^ *([^=:]+?) +if +(.+?) +else +", "if $2 then $1 else ", IF),
    row(r"\bzero\? +ATOM", "zero?($1)", "`zero?` takes its operand in brackets"),
    row(r"#t(?:rue)?\b", "zero?(0)", NO_BOOLEANS),
    row(r"#f(?:alse)?\b", "zero?(1)", NO_BOOLEANS),
    row(r"'\( *\)", "emptylist", "the empty list has a name"),
    row(r"\breturn +", "", "there is no `return`, since a body is one expression"),
    row(r";[; ]*$", "", "there is no `;` after an expression"),
    // let a = 1, b = 2
    row(r"(?:,|\band\b) +NAME *=", " $1 =", "only spaces stand between the bindings of one `let`"),
];

/// These are tried last, since the punctuation may be right, and part of a call such as `f(1, 2)`.
#[rustfmt::skip]
pub static PUNCTUATION: &[Rewrite] = &[
    row(r" *; *", " in ", "`in` stands between the bindings and the body"),
    row(r"\{ *([^{}]*?) *\}", "$1", "there are no braces around an expression"),
    row(r"(?://|#|;;) ", "% ", "a comment starts with `%`"),
    row(r" +end *$", "", "only `begin` and `cond` have an `end`"),
    row(r"\) *$", "", "there is a `)` too many"),
    row(r" *, *", " ", "a call has its procedure inside the brackets, and no commas"),
    row(r"\( *(-?\d+) *\)", "$1", "brackets make a call, and do not group"),
];

/// What the book's languages lack altogether. The replacement is the whole hint.
#[rustfmt::skip]
pub static MISSING: &[Rewrite] = &[
    row(r"ATOM *(?:!=|<>) *ATOM", "there is no `!=`: test `equal?($1,$2)`, and swap the branches", ""),
    row(r"ATOM *<= *ATOM", "there is no `<=`: test `greater?($1,$2)`, and swap the branches", ""),
    row(r"ATOM *>= *ATOM", "there is no `>=`: test `less?($1,$2)`, and swap the branches", ""),
    row(r"&&|\band\b", "there is no `and`: put the second test in the `then` branch of the first", ""),
    row(r"\|\||\bor\b", "there is no `or`: put the second test in the `else` branch of the first", ""),
    row(r"!|\bnot\b", "there is no `not`: swap the branches of the `if`", ""),
    row(r"\*\*|\^", "there is no operator for powers: multiply with `*`, or write one with `letrec`", ""),
    row(r"NAME *(?:\+\+|--|[-+*]=)", "no operator changes `$1`: `let` binds it anew, and in `implicit-refs` `set` assigns it", ""),
    row(r"\d\.\d", "the only numbers are integers; `:lang scheme` has the others", ""),
    row(r#"".*"|'[^()]*'"#, "there are no strings, only numbers, booleans, procedures and lists", ""),
    row(r"'\(", "there is no quote: a list is made with `list(...)`", ""),
    row(r"^ *(?:for|while)\b.*", "there are no loops here: repeat with `letrec`, or see `:help statements`", ""),
    row(r"^ *(?:import|from|require|#include)\b.*", "there is nothing to import; `:load FILE` runs a file", ""),
    row(r"^ *(?:def|function) +NAME *\( *NAMES *\).*", "at the prompt, write `:letrec $1($2) = ...`, with one expression as the body", ""),
    row(r"^ *(?://|#|;).*", "a comment starts with `%`", ""),
];

/// Each replacement is a whole form of Scheme.
#[rustfmt::skip]
pub static SCHEME: &[Rewrite] = &[
    // y = 3
    row(r"^ *(?:(?:int|var|const|let|define) +)?NAME += +(\S+?|\(.*\));? *$", "(define $1 $2)", "`define` binds a name"),
    // (define f(n) n)
    row(r"^ *\(define +NAME *\( *NAMES *\) *(\S.*)\) *$", "(define ($1 $2) $3)", "the procedure's name goes inside the brackets"),
    // (let (y 3) y)
    row(r"^ *\((let\*?|letrec) *\( *NAME +ATOM *\) *(\S.*)\) *$", "($1 (($2 $3)) $4)", "each binding has brackets of its own"),
    row(r"\((?:==|eq) +ATOM +ATOM *\)", "(equal? $1 $2)", "`equal?` compares two values"),
    row(r"\(!= +ATOM +ATOM *\)", "(not (equal? $1 $2))", "there is no `!=`"),
    row(r"\((?:%|mod) +ATOM +ATOM *\)", "(modulo $1 $2)", "`modulo` gives the remainder"),
    row(r"\(return +ATOM *\)", "$1", "there is no `return`, since a body's value is that of its last expression"),
    row(r"^ *(?:def|function) +NAME *\( *NAMES *\).*", "(define ($1 $2) ...)", "`define` names a procedure"),
];

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rewrite_takes_the_match_nearest_to_the_error() {
        let rewrite = row(r"\bproc +NAME +", "proc ($1) ", PROC);
        let found = rewrite.find("proc a proc b b", &(12..13));
        assert_eq!(found, Some((7..14, "proc (b) ".into())));
    }
}
