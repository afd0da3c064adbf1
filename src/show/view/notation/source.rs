//! Trees back to the syntax of the book's languages.

use super::printer::TermPrinter;
use super::scheme;
use super::types::{annotation, decl, interface, module_parameter};
use crate::show::term::Scene;
use crate::show::view::doc::Emphasis;
use crate::show::view::doc::{Doc, Gap, Grouping, Role};
use crate::support::Name;
use crate::support::choice::Choice;
use crate::support::limit::deeper;
use crate::syntax::Operator;
use crate::syntax::modules::Decl;
use crate::syntax::special::ModuleForm;
use crate::syntax::special::{Items, Piece, Special};
use crate::syntax::translating::TranslatorCall;
use crate::syntax::tree::{Binder, Code, Constant, Expr, ExprId, LetStyle};

/// `exp`, cut short after about `budget` bytes.
pub fn source(scene: Scene, exp: ExprId, budget: usize) -> Doc {
    TermPrinter { budget, ..TermPrinter::new(scene) }.aside(|w| expression(w, exp))
}

pub fn expression(w: &mut TermPrinter, exp: ExprId) {
    let Some(code) = w.code else { return };
    if w.language.is_scheme() {
        scheme::expression(w, code, exp);
    } else if let Some(translating) = &code.translating
        && let Some(call) = translating.calls.get(&exp)
    {
        let emphasis =
            if translating.redex == Some(exp) { Emphasis::Redex } else { w.doc.emphasis };
        w.emphasized(emphasis, |w| deeper(|| translator_call(w, code, exp, call)));
    } else if !w.leaf(code, exp) {
        deeper(|| book(w, code, exp));
    }
}

/// `(cps-of-exp <<exp>> K)` or `(translation-of <<exp>> [x]senv)`
fn translator_call(w: &mut TermPrinter, code: &Code, exp: ExprId, call: &TranslatorCall) {
    if w.is_cut() {
        return;
    }
    let head = match call {
        TranslatorCall::Nameless(..) => "translation-of",
        TranslatorCall::CpsOfProgram => "cps-of-program",
        TranslatorCall::CpsOfExp(_) => "cps-of-exp",
    };
    w.form(head, |w| {
        w.doc.gap(Gap::Fill);
        w.doc.put(Role::Quote, "<<");
        if !w.leaf(code, exp) {
            book(w, code, exp);
        }
        w.doc.put(Role::Quote, ">>");
        match call {
            TranslatorCall::CpsOfProgram => {}
            TranslatorCall::CpsOfExp(k) => {
                w.gap();
                expression(w, *k);
            }
            TranslatorCall::Nameless(frames, has_more) => {
                w.doc.gap(Gap::Fill);
                for names in frames {
                    w.between("[", "]", |w| {
                        w.each(names, |w| w.text(","), |w, name| w.text(name.text()));
                    });
                }
                w.text(if *has_more { "...senv" } else { "senv" });
            }
        }
    });
}

/// `(f a proc (v) body)`, with the body of the continuation on a line of its own if it must be.
fn call_with_continuation(w: &mut TermPrinter, parts: &[ExprId], (vars, body): (&Binder, ExprId)) {
    w.doc.seam(Gap::Restart);
    w.group(2, |w| {
        w.text("(");
        w.group(1, |w| {
            w.each(parts, |w| w.doc.gap(Gap::Fill), |w, part| expression(w, *part));
            w.doc.gap(Gap::Fill);
            proc_head(w, vars);
        });
        w.gap();
        expression(w, body);
        w.text(")");
    });
}

fn after(w: &mut TermPrinter, keyword: &str, exp: ExprId) {
    w.keyword(keyword);
    w.text(" ");
    expression(w, exp);
}

/// `left mark exp`, with `exp` on the next line if it must be.
fn joined(w: &mut TermPrinter, left: impl FnOnce(&mut TermPrinter), mark: &str, exp: ExprId) {
    w.group(2, |w| {
        left(w);
        w.text(mark);
        w.doc.gap(Gap::Fill);
        expression(w, exp);
    });
}

fn book(w: &mut TermPrinter, code: &Code, exp: ExprId) {
    match &code[exp] {
        Expr::Let { style: LetStyle::Module, .. } => modules(w, code, exp),
        Expr::Let { style: LetStyle::Definition, .. }
        | Expr::Special { form: Special::Module(ModuleForm::Defns), .. } => {
            definitions(w, code, exp);
        }
        Expr::Proc { vars, body } if let Some(takes) = code.modules.interfaces.get(&exp) => {
            let head = |w: &mut TermPrinter| {
                w.keyword("module-proc ");
                module_parameter(w, code[*vars].names[0], takes);
            };
            joined(w, head, "", *body);
        }
        Expr::Const(Constant::Number(number)) if w.budget == usize::MAX => {
            w.doc.put(Role::Number, &number.to_string());
        }
        Expr::Const(Constant::Number(number)) => w.doc.put(Role::Number, &number.abridged()),
        // Only a student's quote has one.
        Expr::Const(Constant::Bool(truth)) => w.text(if *truth { "#t" } else { "#f" }),
        Expr::Const(_) => w.keyword("emptylist"),
        Expr::NamelessVar(address) => {
            w.keyword("%lexref ");
            w.doc.put(Role::Number, &address.to_string());
        }
        Expr::Operator {
            operator: operator @ (Operator::Setleft | Operator::Setright),
            operands,
        } => {
            joined(w, |w| after(w, operator.name(), operands[0]), " =", operands[1]);
        }
        Expr::Operator { operator, operands } => operation(w, code, *operator, operands),
        Expr::If { test, then, otherwise, .. } => w.group(0, |w| {
            let parts = [("if", test), ("then", then), ("else", otherwise)];
            w.each(parts, TermPrinter::gap, |w, (word, exp)| after(w, word, *exp));
        }),
        Expr::Let { style, vars, inits, body } => {
            let_form(w, code, *style, &code[*vars], inits, *body);
        }
        Expr::Proc { vars, body } => joined(w, |w| proc_head(w, &code[*vars]), "", *body),
        // Where several parts are procedures, each gets a line of its own.
        Expr::Call { parts, .. }
            if w.language.is_cps()
                && parts.iter().rev().skip(1).any(|&part| code.procedure(part).is_some()) =>
        {
            w.group(1, |w| {
                w.between("(", ")", |w| {
                    w.each(parts, TermPrinter::gap, |w, part| expression(w, *part))
                })
            });
        }
        Expr::Call { parts, .. }
            if w.language.is_cps()
                && let [earlier @ .., last] = &parts[..]
                && !earlier.is_empty()
                && code.translating.as_ref().is_none_or(|it| !it.calls.contains_key(last))
                && let Some(continuation) = code.procedure(*last) =>
        {
            call_with_continuation(w, earlier, continuation);
        }
        Expr::Call { parts, .. } => w.group(2, |w| {
            w.between("(", ")", |w| {
                w.each(parts, |w| w.doc.gap(Gap::Fill), |w, part| expression(w, *part));
            });
        }),
        Expr::Letrec { vars, inits, body } => {
            let keyword = if code[*vars].nameless { "%letrec" } else { "letrec" };
            procedures(w, code, keyword, &code[*vars], inits, *body);
        }
        Expr::Sequence { parts, .. } => block(w, "begin", |w| {
            let semicolon = |w: &mut TermPrinter| {
                w.text(";");
                w.gap();
            };
            w.each(parts, semicolon, |w, part| expression(w, *part));
        }),
        Expr::Assign { target, value } => joined(w, |w| after(w, "set", *target), " =", *value),
        Expr::Cond(clauses) => block(w, "cond", |w| {
            let clauses = clauses.iter().filter_map(|clause| clause.test.zip(clause.then.expr()));
            w.each(clauses, TermPrinter::gap, |w, (test, then)| {
                joined(w, |w| expression(w, test), " ==>", then);
            });
        }),
        Expr::Special { form, label, vars, parts } => {
            special_form(w, *form, *label, vars.map(|vars| &code[vars]), parts);
        }
        Expr::Var(_)
        | Expr::Case { .. }
        | Expr::Cases { .. }
        | Expr::Define { .. }
        | Expr::Prompt => w.text("..."),
    }
}

/// Each keyword may start a line. Where variables have no names, the first has a `%` to say so.
fn special_form(
    w: &mut TermPrinter,
    form: Special,
    label: Name,
    vars: Option<&Binder>,
    parts: &[ExprId],
) {
    let pieces = form.description().pieces;
    let mut parts = parts.iter();
    let is_nameless = vars.is_some_and(|vars| vars.nameless);
    let has_body = !w.language.is_cps() && pieces.iter().any(|piece| matches!(piece, Piece::Break));
    w.doc.open(if has_body { 2 } else { 0 });
    for (position, &piece) in pieces.iter().enumerate() {
        match piece {
            Piece::Word(word) => {
                match position {
                    0 if is_nameless => w.keyword("%"),
                    0 => {}
                    _ => w.gap(),
                }
                w.keyword(word);
                let is_applied =
                    position == 0 && matches!(pieces.get(1), None | Some(Piece::Text("(")));
                w.text(if is_applied { "" } else { " " });
            }
            Piece::Text(text) => w.text(text),
            Piece::Break => w.gap(),
            Piece::Label(_) => w.text(label.text()),
            Piece::Declared(_) | Piece::AllDeclared(_) => {
                let names = vars.into_iter().flat_map(|vars| &vars.names);
                let texts = names.map(|name| if is_nameless { "_" } else { name.text() });
                w.each(texts, |w| w.text(", "), TermPrinter::text);
            }
            Piece::Many(_, items) => w.group(0, |w| {
                let between = |w: &mut TermPrinter| {
                    w.text(items.separator());
                    if items == Items::Statements { w.gap() } else { w.doc.seam(Gap::Fill) }
                };
                w.each(parts.by_ref(), between, |w, part| expression(w, *part));
            }),
            Piece::Expression(_) | Piece::Statement(_) | Piece::Variable(_) => {
                if let Some(&part) = parts.next() {
                    expression(w, part);
                }
            }
        }
    }
    w.doc.close();
}

fn operation(w: &mut TermPrinter, code: &Code, operator: Operator, operands: &[ExprId]) {
    let spaced = operands.iter().any(|&operand| matches!(code[operand], Expr::NamelessVar(_)));
    let comma = |w: &mut TermPrinter| {
        w.text(",");
        if spaced { w.doc.gap(Gap::Fill) } else { w.doc.seam(Gap::Fill) }
    };
    w.group(operator.name().len() + 1, |w| {
        w.keyword(operator.name());
        w.between("(", ")", |w| {
            w.doc.seam(Gap::Hug);
            w.each(operands, comma, |w, operand| expression(w, *operand));
        });
    });
}

/// `keyword ... end`
fn block(w: &mut TermPrinter, keyword: &str, inside: impl FnOnce(&mut TermPrinter)) {
    w.group(0, |w| {
        w.group(2, |w| {
            w.keyword(keyword);
            w.gap();
            inside(w);
        });
        w.gap();
        w.keyword("end");
    });
}

/// `keyword declaration ... in body`, where a nested form steps right as on the slides.
fn declarations<T>(
    w: &mut TermPrinter,
    keyword: &str,
    items: impl IntoIterator<Item = T>,
    body: ExprId,
    write: impl FnMut(&mut TermPrinter, T),
) {
    let is_body = w.doc.text.ends_with(" in ");
    w.doc.open_as(if is_body { Grouping::Tied } else { Grouping::Free }, 0);
    w.keyword(keyword);
    let mut items = items.into_iter().peekable();
    if items.peek().is_some() {
        w.text(" ");
    }
    w.group(0, |w| w.each(items, TermPrinter::gap, write));
    w.gap();
    after(w, "in", body);
    w.doc.close();
}

fn procedures(
    w: &mut TermPrinter,
    code: &Code,
    keyword: &str,
    vars: &Binder,
    inits: &[ExprId],
    body: ExprId,
) {
    declarations(w, keyword, vars.names.iter().zip(inits), body, |w, (name, init)| {
        match code.procedure(*init).filter(|(vars, _)| !vars.nameless) {
            Some((vars, body)) => joined(w, |w| signature(w, name.text(), vars), " =", body),
            None => expression(w, *init),
        }
    });
}

fn let_form(
    w: &mut TermPrinter,
    code: &Code,
    style: LetStyle,
    vars: &Binder,
    inits: &[ExprId],
    mut body: ExprId,
) {
    if vars.nameless {
        let keyword = match style {
            LetStyle::Unpack => counted("%unpack", vars),
            LetStyle::Reference => "%letref".into(),
            _ => "%let".into(),
        };
        return declarations(w, &keyword, inits, body, |w, init| expression(w, *init));
    } else if style == LetStyle::Unpack {
        let names = |w: &mut TermPrinter| {
            w.each(&vars.names, |w| w.text(" "), |w, name| w.text(name.text()));
        };
        return declarations(w, "unpack", inits, body, |w, init| joined(w, names, " =", *init));
    }
    if style == LetStyle::Procedure {
        return procedures(w, code, "letproc", vars, inits, body);
    }
    let mut bindings: Vec<_> = vars.names.iter().zip(inits).take(w.budget).collect();
    while let Expr::Let { style: LetStyle::StarRest, vars, inits, body: rest } = &code[body] {
        bindings.push((&code[*vars].names[0], &inits[0]));
        body = *rest;
    }
    let keyword = match style {
        LetStyle::Parallel => "let",
        LetStyle::Reference => "letref",
        _ => "let*",
    };
    declarations(w, keyword, bindings, body, |w, (name, init)| {
        joined(w, |w| w.text(name.text()), " =", *init);
    });
}

fn proc_head(w: &mut TermPrinter, vars: &Binder) {
    if vars.nameless {
        return w.keyword(&counted("%lexproc", vars));
    }
    w.keyword("proc");
    signature(w, " ", vars);
}

fn signature(w: &mut TermPrinter, name: &str, vars: &Binder) {
    if let Some(result) = vars.result {
        annotation(w, result);
        w.text(" ");
    }
    w.text(name);
    w.between("(", ")", |w| {
        w.each(
            vars.names.iter().enumerate(),
            |w| w.text(if w.language.is_cps() { " " } else { ", " }),
            |w, (position, name)| {
                w.text(name.text());
                if let Some(written) = vars.type_at(position) {
                    w.text(" :");
                    w.doc.gap(Gap::Fill);
                    annotation(w, written);
                }
            },
        );
    });
}

/// The module definitions from `exp` on, and then the program's body.
fn modules(w: &mut TermPrinter, code: &Code, mut exp: ExprId) {
    w.group(0, |w| {
        while let Expr::Let { style: LetStyle::Module, vars, inits, body } = &code[exp] {
            if w.is_cut() {
                return;
            }
            w.group(2, |w| {
                w.keyword("module ");
                w.text(code[*vars].names[0].text());
                w.gap();
                w.keyword("interface ");
                if let Some(own) = code.modules.interfaces.get(&exp) {
                    interface(w, own);
                }
                w.gap();
                after(w, "body", inits[0]);
            });
            w.gap();
            exp = *body;
        }
        expression(w, exp);
    });
}

/// The definitions of a module's body from `exp` on.
fn definitions(w: &mut TermPrinter, code: &Code, exp: ExprId) {
    let next =
        |&exp: &ExprId| if let Expr::Let { body, .. } = code[exp] { Some(body) } else { None };
    // Each item is a type that is defined before an expression, or else that expression's value.
    let items = std::iter::successors(Some(exp), next).flat_map(|exp| {
        let types = code.modules.type_definitions.get(&exp).into_iter().flatten();
        let types = types.map(move |decl| (exp, Some(decl)));
        let value = next(&exp).map(|_| (exp, None));
        types.chain(value)
    });
    let write = |w: &mut TermPrinter, (exp, own): (ExprId, Option<&Decl>)| match (own, &code[exp]) {
        (Some(own), _) => decl(w, own, "type "),
        (_, Expr::Let { vars, inits, .. }) => {
            joined(w, |w| w.text(code[*vars].names[0].text()), " =", inits[0]);
        }
        _ => {}
    };
    w.group(1, |w| w.between("[", "]", |w| w.each(items, TermPrinter::gap, write)));
}

fn counted(keyword: &str, vars: &Binder) -> String {
    match vars.names.len() {
        1 => keyword.to_owned(),
        count => format!("{keyword}{{{count}}}"),
    }
}
