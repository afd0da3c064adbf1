//! Trees back to the syntax of the book's languages.

use super::printer::TermPrinter;
use super::scheme;
use super::types::{annotation, decl, interface, module_parameter};
use crate::show::term::Scene;
use crate::show::view::doc::{Doc, Emphasis, Gap, Grouping, Role};
use crate::support::Name;
use crate::support::choice::Choice;
use crate::support::limit::deeper;
use crate::syntax::Operator;
use crate::syntax::modules::Decl;
use crate::syntax::special::{Items, ModuleForm, Piece, Special};
use crate::syntax::translating::TranslatorCall;
use crate::syntax::tree::{Binder, Code, Constant, Expr, ExprId, LetStyle};

/// `exp`, cut short after about `budget` bytes.
pub fn source(scene: Scene, exp: ExprId, budget: usize) -> Doc {
    TermPrinter {
        budget,
        ..TermPrinter::new(scene)
    }
    .aside(|printer| expression(printer, exp))
}

pub fn expression(printer: &mut TermPrinter, exp: ExprId) {
    let Some(code) = printer.code else { return };
    if printer.language.is_scheme() {
        scheme::expression(printer, code, exp);
    } else if let Some(translating) = &code.translating
        && let Some(call) = translating.calls.get(&exp)
    {
        let emphasis = if translating.redex == Some(exp) {
            Emphasis::Redex
        } else {
            printer.doc.emphasis
        };
        printer.emphasized(emphasis, |printer| {
            deeper(|| translator_call(printer, code, exp, call));
        });
    } else if !printer.leaf(code, exp) {
        deeper(|| book(printer, code, exp));
    }
}

/// `(cps-of-exp <<exp>> K)` or `(translation-of <<exp>> [x]senv)`
fn translator_call(printer: &mut TermPrinter, code: &Code, exp: ExprId, call: &TranslatorCall) {
    if printer.is_cut() {
        return;
    }
    let head = match call {
        TranslatorCall::Nameless(..) => "translation-of",
        TranslatorCall::CpsOfProgram => "cps-of-program",
        TranslatorCall::CpsOfExp(_) => "cps-of-exp",
    };
    printer.form(head, |printer| {
        printer.doc.gap(Gap::Fill);
        printer.doc.put(Role::Quote, "<<");
        if !printer.leaf(code, exp) {
            book(printer, code, exp);
        }
        printer.doc.put(Role::Quote, ">>");
        match call {
            TranslatorCall::CpsOfProgram => {}
            TranslatorCall::CpsOfExp(k) => {
                printer.gap();
                expression(printer, *k);
            }
            TranslatorCall::Nameless(frames, has_more) => {
                printer.doc.gap(Gap::Fill);
                for names in frames {
                    printer.between("[", "]", |printer| {
                        printer.each(
                            names,
                            |printer| printer.text(","),
                            |printer, name| printer.text(name.text()),
                        );
                    });
                }
                printer.text(if *has_more { "...senv" } else { "senv" });
            }
        }
    });
}

/// `(f a proc (v) body)`, with the body of the continuation on a line of its own if it must be.
fn call_with_continuation(
    printer: &mut TermPrinter,
    parts: &[ExprId],
    (vars, body): (&Binder, ExprId),
) {
    printer.doc.seam(Gap::Restart);
    printer.group(2, |printer| {
        printer.text("(");
        printer.group(1, |printer| {
            printer.each(
                parts,
                |printer| printer.doc.gap(Gap::Fill),
                |printer, part| expression(printer, *part),
            );
            printer.doc.gap(Gap::Fill);
            proc_head(printer, vars);
        });
        printer.gap();
        expression(printer, body);
        printer.text(")");
    });
}

fn after(printer: &mut TermPrinter, keyword: &str, exp: ExprId) {
    printer.keyword(keyword);
    printer.text(" ");
    expression(printer, exp);
}

/// `left mark exp`, with `exp` on the next line if it must be.
fn joined(printer: &mut TermPrinter, left: impl FnOnce(&mut TermPrinter), mark: &str, exp: ExprId) {
    printer.group(2, |printer| {
        left(printer);
        printer.text(mark);
        printer.doc.gap(Gap::Fill);
        expression(printer, exp);
    });
}

fn book(printer: &mut TermPrinter, code: &Code, exp: ExprId) {
    match &code[exp] {
        Expr::Let {
            style: LetStyle::Module,
            ..
        } => modules(printer, code, exp),
        Expr::Let {
            style: LetStyle::Definition,
            ..
        }
        | Expr::Special {
            form: Special::Module(ModuleForm::Defns),
            ..
        } => {
            definitions(printer, code, exp);
        }
        Expr::Proc { vars, body } if let Some(takes) = code.modules.interfaces.get(&exp) => {
            let head = |printer: &mut TermPrinter| {
                printer.keyword("module-proc ");
                module_parameter(printer, code[*vars].names[0], takes);
            };
            joined(printer, head, "", *body);
        }
        Expr::Const(Constant::Number(number)) if printer.budget == usize::MAX => {
            printer.doc.put(Role::Number, &number.to_string());
        }
        Expr::Const(Constant::Number(number)) => printer.doc.put(Role::Number, &number.abridged()),
        // Only a student's quote has one.
        Expr::Const(Constant::Bool(truth)) => printer.text(if *truth { "#t" } else { "#f" }),
        Expr::Const(_) => printer.keyword("emptylist"),
        Expr::NamelessVar(address) => {
            printer.keyword("%lexref ");
            printer.doc.put(Role::Number, &address.to_string());
        }
        Expr::Operator {
            operator: operator @ (Operator::Setleft | Operator::Setright),
            operands,
        } => {
            joined(
                printer,
                |printer| after(printer, operator.name(), operands[0]),
                " =",
                operands[1],
            );
        }
        Expr::Operator { operator, operands } => operation(printer, code, *operator, operands),
        Expr::If {
            test,
            then,
            otherwise,
            ..
        } => printer.group(0, |printer| {
            let parts = [("if", test), ("then", then), ("else", otherwise)];
            printer.each(parts, TermPrinter::gap, |printer, (word, exp)| {
                after(printer, word, *exp);
            });
        }),
        Expr::Let {
            style,
            vars,
            inits,
            body,
        } => {
            let_form(printer, code, *style, &code[*vars], inits, *body);
        }
        Expr::Proc { vars, body } => {
            joined(
                printer,
                |printer| proc_head(printer, &code[*vars]),
                "",
                *body,
            );
        }
        // Where several parts are procedures, each gets a line of its own.
        Expr::Call { parts, .. }
            if printer.language.is_cps()
                && parts
                    .iter()
                    .rev()
                    .skip(1)
                    .any(|&part| code.procedure(part).is_some()) =>
        {
            printer.group(1, |printer| {
                printer.between("(", ")", |printer| {
                    printer.each(parts, TermPrinter::gap, |printer, part| {
                        expression(printer, *part);
                    });
                });
            });
        }
        Expr::Call { parts, .. }
            if printer.language.is_cps()
                && let [earlier @ .., last] = &parts[..]
                && !earlier.is_empty()
                && code
                    .translating
                    .as_ref()
                    .is_none_or(|translating| !translating.calls.contains_key(last))
                && let Some(continuation) = code.procedure(*last) =>
        {
            call_with_continuation(printer, earlier, continuation);
        }
        Expr::Call { parts, .. } => printer.group(2, |printer| {
            printer.between("(", ")", |printer| {
                printer.each(
                    parts,
                    |printer| printer.doc.gap(Gap::Fill),
                    |printer, part| expression(printer, *part),
                );
            });
        }),
        Expr::Letrec { vars, inits, body } => {
            let keyword = if code[*vars].nameless {
                "%letrec"
            } else {
                "letrec"
            };
            procedures(printer, code, keyword, &code[*vars], inits, *body);
        }
        Expr::Sequence { parts, .. } => block(printer, "begin", |printer| {
            let semicolon = |printer: &mut TermPrinter| {
                printer.text(";");
                printer.gap();
            };
            printer.each(parts, semicolon, |printer, part| expression(printer, *part));
        }),
        Expr::Assign { target, value } => {
            joined(
                printer,
                |printer| after(printer, "set", *target),
                " =",
                *value,
            );
        }
        Expr::Cond(clauses) => block(printer, "cond", |printer| {
            let clauses = clauses
                .iter()
                .filter_map(|clause| clause.test.zip(clause.then.expr()));
            printer.each(clauses, TermPrinter::gap, |printer, (test, then)| {
                joined(printer, |printer| expression(printer, test), " ==>", then);
            });
        }),
        Expr::Special {
            form,
            label,
            vars,
            parts,
        } => {
            special_form(printer, *form, *label, vars.map(|vars| &code[vars]), parts);
        }
        Expr::Var(_)
        | Expr::Case { .. }
        | Expr::Cases { .. }
        | Expr::Define { .. }
        | Expr::Prompt => printer.text("..."),
    }
}

/// Each keyword may start a line. Where variables have no names, the first has a `%` to say so.
fn special_form(
    printer: &mut TermPrinter,
    form: Special,
    label: Name,
    vars: Option<&Binder>,
    parts: &[ExprId],
) {
    let pieces = form.description().pieces;
    let mut parts = parts.iter();
    let is_nameless = vars.is_some_and(|vars| vars.nameless);
    let has_body =
        !printer.language.is_cps() && pieces.iter().any(|piece| matches!(piece, Piece::Break));
    printer.doc.open(if has_body { 2 } else { 0 });
    for (position, &piece) in pieces.iter().enumerate() {
        match piece {
            Piece::Word(word) => {
                match position {
                    0 if is_nameless => printer.keyword("%"),
                    0 => {}
                    _ => printer.gap(),
                }
                printer.keyword(word);
                let is_applied =
                    position == 0 && matches!(pieces.get(1), None | Some(Piece::Text("(")));
                printer.text(if is_applied { "" } else { " " });
            }
            Piece::Text(text) => printer.text(text),
            Piece::Break => printer.gap(),
            Piece::Label(_) => printer.text(label.text()),
            Piece::Declared(_) | Piece::AllDeclared(_) => {
                let names = vars.into_iter().flat_map(|vars| &vars.names);
                let texts = names.map(|name| if is_nameless { "_" } else { name.text() });
                printer.each(texts, |printer| printer.text(", "), TermPrinter::text);
            }
            Piece::Many(_, items) => printer.group(0, |printer| {
                let between = |printer: &mut TermPrinter| {
                    printer.text(items.separator());
                    if items == Items::Statements {
                        printer.gap();
                    } else {
                        printer.doc.seam(Gap::Fill);
                    }
                };
                printer.each(parts.by_ref(), between, |printer, part| {
                    expression(printer, *part);
                });
            }),
            Piece::Expression(_) | Piece::Statement(_) | Piece::Variable(_) => {
                if let Some(&part) = parts.next() {
                    expression(printer, part);
                }
            }
        }
    }
    printer.doc.close();
}

fn operation(printer: &mut TermPrinter, code: &Code, operator: Operator, operands: &[ExprId]) {
    let spaced = operands
        .iter()
        .any(|&operand| matches!(code[operand], Expr::NamelessVar(_)));
    let comma = |printer: &mut TermPrinter| {
        printer.text(",");
        if spaced {
            printer.doc.gap(Gap::Fill);
        } else {
            printer.doc.seam(Gap::Fill);
        }
    };
    printer.group(operator.name().len() + 1, |printer| {
        printer.keyword(operator.name());
        printer.between("(", ")", |printer| {
            printer.doc.seam(Gap::Hug);
            printer.each(operands, comma, |printer, operand| {
                expression(printer, *operand);
            });
        });
    });
}

/// `keyword ... end`
fn block(printer: &mut TermPrinter, keyword: &str, inside: impl FnOnce(&mut TermPrinter)) {
    printer.group(0, |printer| {
        printer.group(2, |printer| {
            printer.keyword(keyword);
            printer.gap();
            inside(printer);
        });
        printer.gap();
        printer.keyword("end");
    });
}

/// `keyword declaration ... in body`, where a nested form steps right as on the slides.
fn declarations<T>(
    printer: &mut TermPrinter,
    keyword: &str,
    items: impl IntoIterator<Item = T>,
    body: ExprId,
    write: impl FnMut(&mut TermPrinter, T),
) {
    let is_body = printer.doc.text.ends_with(" in ");
    printer.doc.open_as(
        if is_body {
            Grouping::Tied
        } else {
            Grouping::Free
        },
        0,
    );
    printer.keyword(keyword);
    let mut items = items.into_iter().peekable();
    if items.peek().is_some() {
        printer.text(" ");
    }
    printer.group(0, |printer| printer.each(items, TermPrinter::gap, write));
    printer.gap();
    after(printer, "in", body);
    printer.doc.close();
}

fn procedures(
    printer: &mut TermPrinter,
    code: &Code,
    keyword: &str,
    vars: &Binder,
    inits: &[ExprId],
    body: ExprId,
) {
    declarations(
        printer,
        keyword,
        vars.names.iter().zip(inits),
        body,
        |printer, (name, init)| match code.procedure(*init).filter(|(vars, _)| !vars.nameless) {
            Some((vars, body)) => {
                joined(
                    printer,
                    |printer| signature(printer, name.text(), vars),
                    " =",
                    body,
                );
            }
            None => expression(printer, *init),
        },
    );
}

fn let_form(
    printer: &mut TermPrinter,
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
        return declarations(printer, &keyword, inits, body, |printer, init| {
            expression(printer, *init);
        });
    } else if style == LetStyle::Unpack {
        let names = |printer: &mut TermPrinter| {
            printer.each(
                &vars.names,
                |printer| printer.text(" "),
                |printer, name| printer.text(name.text()),
            );
        };
        return declarations(printer, "unpack", inits, body, |printer, init| {
            joined(printer, names, " =", *init);
        });
    }
    if style == LetStyle::Procedure {
        return procedures(printer, code, "letproc", vars, inits, body);
    }
    let mut bindings: Vec<_> = vars.names.iter().zip(inits).take(printer.budget).collect();
    while let Expr::Let {
        style: LetStyle::StarRest,
        vars,
        inits,
        body: rest,
    } = &code[body]
    {
        bindings.push((&code[*vars].names[0], &inits[0]));
        body = *rest;
    }
    let keyword = match style {
        LetStyle::Parallel => "let",
        LetStyle::Reference => "letref",
        _ => "let*",
    };
    declarations(printer, keyword, bindings, body, |printer, (name, init)| {
        joined(printer, |printer| printer.text(name.text()), " =", *init);
    });
}

fn proc_head(printer: &mut TermPrinter, vars: &Binder) {
    if vars.nameless {
        return printer.keyword(&counted("%lexproc", vars));
    }
    printer.keyword("proc");
    signature(printer, " ", vars);
}

fn signature(printer: &mut TermPrinter, name: &str, vars: &Binder) {
    if let Some(result) = vars.result {
        annotation(printer, result);
        printer.text(" ");
    }
    printer.text(name);
    printer.between("(", ")", |printer| {
        printer.each(
            vars.names.iter().enumerate(),
            |printer| printer.text(if printer.language.is_cps() { " " } else { ", " }),
            |printer, (position, name)| {
                printer.text(name.text());
                if let Some(written) = vars.type_at(position) {
                    printer.text(" :");
                    printer.doc.gap(Gap::Fill);
                    annotation(printer, written);
                }
            },
        );
    });
}

/// The module definitions from `exp` on, and then the program's body.
fn modules(printer: &mut TermPrinter, code: &Code, mut exp: ExprId) {
    printer.group(0, |printer| {
        while let Expr::Let {
            style: LetStyle::Module,
            vars,
            inits,
            body,
        } = &code[exp]
        {
            if printer.is_cut() {
                return;
            }
            printer.group(2, |printer| {
                printer.keyword("module ");
                printer.text(code[*vars].names[0].text());
                printer.gap();
                printer.keyword("interface ");
                if let Some(own) = code.modules.interfaces.get(&exp) {
                    interface(printer, own);
                }
                printer.gap();
                after(printer, "body", inits[0]);
            });
            printer.gap();
            exp = *body;
        }
        expression(printer, exp);
    });
}

/// The definitions of a module's body from `exp` on.
fn definitions(printer: &mut TermPrinter, code: &Code, exp: ExprId) {
    let next = |&exp: &ExprId| {
        if let Expr::Let { body, .. } = code[exp] {
            Some(body)
        } else {
            None
        }
    };
    // Each item is a type that is defined before an expression, or else that expression's value.
    let items = std::iter::successors(Some(exp), next).flat_map(|exp| {
        let types = code
            .modules
            .type_definitions
            .get(&exp)
            .into_iter()
            .flatten();
        let types = types.map(move |decl| (exp, Some(decl)));
        let value = next(&exp).map(|_| (exp, None));
        types.chain(value)
    });
    let write =
        |printer: &mut TermPrinter, (exp, own): (ExprId, Option<&Decl>)| match (own, &code[exp]) {
            (Some(own), _) => decl(printer, own, "type "),
            (_, Expr::Let { vars, inits, .. }) => {
                joined(
                    printer,
                    |printer| printer.text(code[*vars].names[0].text()),
                    " =",
                    inits[0],
                );
            }
            _ => {}
        };
    printer.group(1, |printer| {
        printer.between("[", "]", |printer| {
            printer.each(items, TermPrinter::gap, write);
        });
    });
}

fn counted(keyword: &str, vars: &Binder) -> String {
    match vars.names.len() {
        1 => keyword.to_owned(),
        count => format!("{keyword}{{{count}}}"),
    }
}
