//! Whether an answer is right, in any spelling that the checker reads, and if not, why.

use super::compose::nameless;
use super::constructors::Constructed;
use super::question::{Ask, Bindings, Expected, Grade, Question, visible};
use super::{cps, types};
use crate::runtime::Scope;
use crate::show::term::{Contents, Expval, Term};
use crate::support::Name;
use crate::support::limit::roomy;
use crate::support::words::{PHRASE_CHARS, clipped, ordinal};
use crate::syntax::Language;
use crate::tutor::generate::{Exp, ExpKind};
use crate::tutor::mistake::Mistake;
use crate::tutor::read::read;

/// No answer is nearly this long.
const LONGEST: usize = 10_000;

pub fn mark(question: &Question, ask: &Ask, answer: &str) -> Grade {
    let answer = if answer.len() > LONGEST {
        ""
    } else {
        answer.trim().trim_start_matches('=')
    };
    let answer = &answer.replace('\n', " ");
    roomy(|| match &ask.wanted {
        Expected::Number(right, traps) => match number(answer) {
            None => Grade::Unreadable("a number, such as `7`, `[7]` or `(num-val 7)`"),
            Some(given) if given == *right => Grade::Right,
            Some(given) => match traps.iter().find(|&&(_, wrong)| wrong == given) {
                Some(&(mistake, _)) => explained(mistake, ask),
                None => other_scope(question, given).unwrap_or(Grade::Wrong(None, String::new())),
            },
        },
        Expected::Environment(right, dynamic) => match bindings(answer) {
            Some(given) => environment(&given, right, dynamic.as_ref(), ask),
            None => Grade::Unreadable(
                "an environment, such as `[y=[2]][f=...][x=[1]]ρ` or `[y=2, x=1]`",
            ),
        },
        Expected::OtherValue if bare(answer) == bare(&ask.key) => Grade::Right,
        Expected::OtherValue => Grade::Wrong(None, String::new()),
        Expected::Nameless => translation(question, ask, answer),
        Expected::Tree(right) => tree(right, answer),
        Expected::Type(why) => types::mark(ask, why, answer),
        Expected::Cps(_) => cps::mark(ask, answer),
    })
}

/// Whether more lines could complete `answer`.
pub fn goes_on(ask: &Ask, answer: &str) -> bool {
    let words: Vec<_> = answer.split(|c: char| !c.is_alphanumeric()).collect();
    let count = |wanted: &[&str]| words.iter().filter(|word| wanted.contains(word)).count();
    let last_word = answer
        .split_whitespace()
        .last()
        .unwrap_or("")
        .trim_start_matches('%');
    let is_open_program = count(&["let", "letrec"]) > count(&["in"])
        || count(&["if"]) > count(&["else"])
        || ends_in_parameters(answer)
        || answer.trim_end().ends_with(';')
        || matches!(last_word, "in" | "else" | "lexproc" | "=");
    let wants_program = matches!(ask.wanted, Expected::Nameless | Expected::Cps(_));
    let has_open_bracket = answer.matches(['(', '[']).count() > answer.matches([')', ']']).count();
    let ends_in_separator = answer.trim_end().ends_with(',') || answer.trim_end().ends_with("->");
    let is_open = has_open_bracket || ends_in_separator || (wants_program && is_open_program);
    is_open && answer.len() < LONGEST
}

/// Whether the last thing in `answer` is `proc (...)`, so that a body must follow.
fn ends_in_parameters(answer: &str) -> bool {
    let Some((before, last)) = answer.trim_end().rsplit_once('(') else {
        return false;
    };
    before.trim_end().ends_with("proc") && last.find(')') == last.len().checked_sub(1)
}

/// A value without what may be written around it.
fn bare(value: &str) -> String {
    let value = value
        .to_lowercase()
        .replace("true", "#t")
        .replace("false", "#f");
    let value = ["bool-val", "num-val", "list-val"]
        .iter()
        .fold(value, |value, tag| value.replace(tag, ""));
    let words: Vec<_> = value
        .trim_matches([' ', '(', ')', '[', ']', '⌈', '⌉'])
        .split_whitespace()
        .collect();
    words.join(" ")
}

fn tree(right: &Constructed, answer: &str) -> Grade {
    let Some(given) = Constructed::read(answer) else {
        return Grade::Unreadable(
            "a tree, such as `(a-program (diff-exp (var-exp x) (const-exp 1)))`",
        );
    };
    let Some([own, wanted]) = given.body().first_difference(right.body()) else {
        return Grade::Right;
    };
    let lesson = match (own, wanted) {
        (Constructed::Atom(_), Constructed::Node(_)) => {
            " Each expression has a constructor, even a number or a variable."
        }
        (Constructed::Node(_), Constructed::Atom(_)) => {
            " A name that is declared is no expression, so it stands alone."
        }
        _ => "",
    };
    let [own, wanted] = [own, wanted].map(|part| clipped(&part.to_string(), PHRASE_CHARS));
    Grade::Wrong(
        None,
        format!("Where you have `{own}`, the tree has `{wanted}`.{lesson}"),
    )
}

fn explained(mistake: Mistake, ask: &Ask) -> Grade {
    Grade::Wrong(
        Some(mistake),
        format!(
            "Yours is what {} gives. {}",
            mistake.cause(),
            mistake.lesson(ask.semantics)
        ),
    )
}

fn other_scope(question: &Question, given: i32) -> Option<Grade> {
    let [lexical, dynamic] = &question.asks[..] else {
        return None;
    };
    let lesson = "Yours is what lexical scope gives. Under dynamic scope, a body extends the \
                  environment of the call.";
    (dynamic.semantics.scope == Scope::Dynamic && lexical.key == given.to_string())
        .then(|| Grade::Wrong(None, lesson.into()))
}

fn number_in(term: &Term) -> Option<i32> {
    match term {
        Term::Value(Expval::Number(number)) => number.to_i32(),
        Term::In(_, inside) | Term::Marked(_, inside) => number_in(inside),
        _ => None,
    }
}

pub fn number(answer: &str) -> Option<i32> {
    match &read(&format!("= {answer}"), Language::Letrec, 0)
        .ok()?
        .terms[..]
    {
        [only]
            if answer
                .split(|c: char| !c.is_ascii_digit())
                .filter(|run| !run.is_empty())
                .count()
                == 1 =>
        {
            number_in(only.term.as_ref().ok()?)
        }
        _ => None,
    }
}

/// An environment and a store, as the environment alone with what each cell holds in its place.
fn without_store(answer: &str) -> String {
    let Some((env, store)) = ["σ", "sigma", "store"]
        .iter()
        .find_map(|word| answer.split_once(word))
    else {
        return answer.to_owned();
    };
    let store = store
        .replace(['[', ']', '⌈', '⌉', '(', ')'], ",")
        .replace("num-val", "")
        .replace(' ', "");
    let store = store.replace("=,", "=").replace("=,", "=");
    let mut cells: Vec<_> = store
        .split(',')
        .filter_map(|entry| entry.trim_start_matches('=').split_once('='))
        .collect();
    // `ℓ1` is the start of `ℓ10`.
    cells.sort_by_key(|(cell, _)| std::cmp::Reverse(cell.len()));
    let mut env = env
        .trim_end_matches([' ', ',', ';'])
        .replace("ref-val", "num-val");
    for (cell, held) in cells {
        if !cell.is_empty() && env.len() <= LONGEST {
            env = env.replace(cell, held);
        }
    }
    env
}

fn bindings(answer: &str) -> Option<Bindings> {
    let written = read(
        &format!("ρ9 = {}", without_store(answer)),
        Language::Letrec,
        0,
    )
    .ok()?;
    let mut bindings = Vec::new();
    for frame in &written.definitions.first()?.env.frames {
        match &frame.contents {
            Contents::Bindings(all) => {
                for binding in all {
                    if let Some(name) = binding.name {
                        bindings.push((name, number_in(&binding.value)));
                    }
                }
            }
            Contents::Recursive(all) => {
                for procedure in all.iter().flatten() {
                    if let Some((name, _)) = &procedure.signature {
                        bindings.push((*name, None));
                    }
                }
            }
            Contents::Unpack(..) | Contents::Elided => {}
        }
    }
    // Those of ρ may be written out, at the end. A lone `x=10` is more likely the program's own.
    for (name, number) in [("x", 10), ("v", 5), ("i", 1)] {
        let has_others = bindings
            .iter()
            .any(|(name, _)| matches!(name.text(), "i" | "v"));
        if has_others && bindings.last() == Some(&(Name::new(name), Some(number))) {
            bindings.pop();
        }
    }
    Some(bindings)
}

/// As in a derivation, hidden bindings may be left out, but none may be added.
fn environment(given: &Bindings, right: &Bindings, dynamic: Option<&Bindings>, ask: &Ask) -> Grade {
    let seen = visible(given);
    let wanted = visible(right);
    let added = given.iter().find(|binding| !right.contains(binding));
    let missing = wanted.iter().find(|binding| !seen.contains(binding));
    let has = |bindings: &Bindings, name| bindings.iter().any(|&(own, _)| own == name);
    let leaked = |name| {
        let lesson = Mistake::LeakedBinding.lesson(ask.semantics);
        Grade::Wrong(
            Some(Mistake::LeakedBinding),
            format!("That binding of `{name}` is not in scope there. {lesson}"),
        )
    };
    match (added, missing) {
        (None, None) => Grade::Right,
        _ if dynamic.is_some_and(|dynamic| seen == visible(dynamic) && seen != wanted) => {
            explained(Mistake::DynamicScope, ask)
        }
        (_, Some(&(name, _))) if !has(given, name) => Grade::Wrong(
            Some(Mistake::LostBinding),
            format!(
                "The binding of `{name}` is missing. A `let` or a call adds a frame, and its body \
                 keeps all the others."
            ),
        ),
        (None, Some(_)) => explained(Mistake::OldBinding, ask),
        (Some(&(name, _)), None) => leaked(name),
        (Some(&(name, _)), _) if !has(right, name) => leaked(name),
        (_, Some((name, _))) => Grade::Wrong(None, format!("`{name}` has another value there.")),
    }
}

/// A nameless program, taken apart.
struct Addressed {
    /// The text without its addresses and its spaces.
    around: String,
    addresses: Vec<String>,
}

impl Addressed {
    fn of(text: &str) -> Addressed {
        let mut text = text
            .replace(char::is_whitespace, "")
            .replace(['−', '–'], "-");
        // The book and the slides also write `#0` for `%lexref 0`.
        for digit in '0'..='9' {
            text = text.replace(&format!("#{digit}"), &format!("%lexref{digit}"));
        }
        let mut pieces = text
            .trim_start_matches("<<")
            .trim_end_matches(">>")
            .split("%lexref");
        let mut around = pieces.next().unwrap_or_default().to_owned();
        let mut addresses = Vec::new();
        for piece in pieces {
            let digits = piece
                .find(|c: char| !c.is_ascii_digit())
                .unwrap_or(piece.len());
            let (address, rest) = piece.split_at(digits);
            addresses.push(address.to_owned());
            around += rest;
        }
        Addressed { around, addresses }
    }
}

fn translation(question: &Question, ask: &Ask, answer: &str) -> Grade {
    let given = Addressed::of(answer);
    let right = Addressed::of(&ask.key);
    if given.addresses.is_empty() && !right.addresses.is_empty() {
        return Grade::Unreadable(
            "a nameless program, such as `%let 5 in %lexproc -(%lexref 0, %lexref 1)`",
        );
    }
    if given.around != right.around || given.addresses.len() != right.addresses.len() {
        let why = "Only the variables and their declarations change, and all else is copied.";
        return Grade::Wrong(None, why.into());
    }
    let mut pairs = given.addresses.iter().zip(&right.addresses);
    let Some(at) = pairs.position(|(given, right)| given != right) else {
        return Grade::Right;
    };
    let tree = question.program.tree.as_ref();
    let oldest = tree.and_then(|tree| nameless(&Mistake::OldBinding.reading(tree), ask.semantics));
    if oldest.is_some_and(|oldest| Addressed::of(&oldest).addresses == given.addresses) {
        return explained(Mistake::OldBinding, ask);
    }
    let variable = |exp: &Exp| {
        if let ExpKind::Var(name) = exp.kind {
            Some(name)
        } else {
            None
        }
    };
    let name = tree
        .into_iter()
        .flat_map(Exp::all)
        .filter_map(variable)
        .nth(at);
    let why = format!(
        "The {} variable{} is `%lexref {}`. An address counts the declarations in \
             scope that are newer than its own, from 0.",
        ordinal(at),
        name.map(|name| format!(", `{name}`,")).unwrap_or_default(),
        right.addresses[at]
    );
    Grade::Wrong(None, why)
}
