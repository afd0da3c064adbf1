//! `:ast`: a tree under the book's variant and field names, drawn and as Racket prints it.

use crate::syntax::Language;
use crate::syntax::classes::Class;
use crate::syntax::special::Piece;
use crate::syntax::tree::{AnnotationId, Binder, Code, Constant, Expr, ExprId, LetStyle};
use crate::term::Scene;
use crate::text::Name;
use crate::text::limit::deeper;
use crate::view::doc::{Doc, Role};
use crate::view::notation::{self, TermPrinter};

/// Indentation stops growing after this many levels.
const LEVELS: usize = 16;

#[derive(Clone)]
enum Field {
    Atom(String),
    Exp(ExprId),
    List(Vec<Field>),
    /// A declaration, which is no expression.
    Declaration(&'static str, Vec<(&'static str, Field)>),
}

fn exps(exps: impl IntoIterator<Item = ExprId>) -> Field {
    Field::List(exps.into_iter().map(Field::Exp).collect())
}

/// One item gets a field of its own, as in the book. Any other number gets a list.
fn one_or_many(
    one: &'static str,
    many: &'static str,
    mut items: Vec<Field>,
) -> (&'static str, Field) {
    if items.len() == 1 { (one, items.swap_remove(0)) } else { (many, Field::List(items)) }
}

fn names(vars: &Binder) -> Vec<Field> {
    vars.names.iter().map(|name| Field::Atom(name.to_string())).collect()
}

fn types(w: &mut TermPrinter, written: impl Iterator<Item = AnnotationId>) -> Vec<Field> {
    written.map(|written| Field::Atom(w.aside(|w| notation::annotation(w, written)).text)).collect()
}

fn fields(w: &mut TermPrinter, code: &Code, exp: ExprId) -> Vec<(&'static str, Field)> {
    use Field::{Atom, Exp};
    let all = |parts: &[ExprId]| parts.iter().copied().map(Exp).collect::<Vec<_>>();
    let declared = |vars: &Binder| match vars.nameless {
        true => (vars.names.len() != 1).then(|| ("count", Atom(vars.names.len().to_string()))),
        false => Some(one_or_many("var", "vars", names(vars))),
    };
    match &code[exp] {
        Expr::Const(Constant::EmptyList) | Expr::Prompt => Vec::new(),
        Expr::Const(constant) => {
            let label = if matches!(constant, Constant::Int(_) | Constant::Number(_)) {
                "num"
            } else {
                "datum"
            };
            vec![(label, Atom(w.aside(|w| notation::expression(w, exp)).text))]
        }
        Expr::Var(name) => vec![("var", Atom(name.to_string()))],
        Expr::NamelessVar(address) => vec![("num", Atom(address.to_string()))],
        Expr::Operator { operator, operands } if operator.arity().admits(4) => {
            vec![("exps", exps(operands.to_vec()))]
        }
        Expr::Operator { operands, .. } => {
            ["exp1", "exp2", "exp3"].into_iter().zip(all(operands)).collect()
        }
        Expr::If { test, then, otherwise, .. } => {
            vec![("exp1", Exp(*test)), ("exp2", Exp(*then)), ("exp3", Exp(*otherwise))]
        }
        Expr::Let { style, vars, inits, body } => {
            let vars = declared(&code[*vars])
                .filter(|_| !code[*vars].nameless || *style == LetStyle::Unpack);
            vars.into_iter()
                .chain([one_or_many("exp1", "exps", all(inits)), ("body", Exp(*body))])
                .collect()
        }
        Expr::Proc { vars, body } => {
            let types = types(w, code[*vars].types.iter().map(|written| written.1));
            let types = (!types.is_empty()).then(|| one_or_many("ty", "types", types));
            declared(&code[*vars]).into_iter().chain(types).chain([("body", Exp(*body))]).collect()
        }
        Expr::Call { parts, .. } => {
            vec![("rator", Exp(parts[0])), one_or_many("rand", "rands", all(&parts[1..]))]
        }
        Expr::Letrec { vars, inits, body } => {
            let procedures: Option<Vec<_>> =
                inits.iter().map(|&init| code.procedure(init)).collect();
            let mut fields: Vec<_> = match procedures.filter(|_| !code[*vars].nameless) {
                Some(procedures) => {
                    let parameters = procedures
                        .iter()
                        .map(|(vars, _)| one_or_many("", "", names(vars)).1)
                        .collect();
                    let bodies = procedures.iter().map(|&(_, body)| Exp(body)).collect();
                    let results = types(w, procedures.iter().filter_map(|(vars, _)| vars.result));
                    let written = types(
                        w,
                        procedures
                            .iter()
                            .flat_map(|(vars, _)| &vars.types)
                            .map(|written| written.1),
                    );
                    let all = [
                        (!results.is_empty())
                            .then(|| one_or_many("p-result-type", "p-result-types", results)),
                        Some(one_or_many("p-name", "p-names", names(&code[*vars]))),
                        Some(one_or_many("b-var", "b-vars", parameters)),
                        (!written.is_empty())
                            .then(|| one_or_many("b-var-type", "b-var-types", written)),
                        Some(one_or_many("p-body", "p-bodies", bodies)),
                    ];
                    all.into_iter().flatten().collect()
                }
                None => declared(&code[*vars])
                    .filter(|_| !code[*vars].nameless)
                    .into_iter()
                    .chain([one_or_many("exp1", "exps", all(inits))])
                    .collect(),
            };
            fields.push(("letrec-body", Exp(*body)));
            fields
        }
        Expr::Sequence { parts, .. } => match parts.split_first() {
            Some((first, rest)) => vec![("exp1", Exp(*first)), ("exps", exps(rest.to_vec()))],
            None => Vec::new(),
        },
        Expr::Assign { target, value } => {
            vec![
                ("var", Atom(w.aside(|w| notation::expression(w, *target)).text)),
                ("exp1", Exp(*value)),
            ]
        }
        Expr::Cond(clauses) => {
            let or = |exp: Option<ExprId>, word: &str| exp.map_or_else(|| Atom(word.into()), Exp);
            let (tests, thens) = clauses
                .iter()
                .map(|clause| (or(clause.test, "else"), or(clause.then.expr(), "test")))
                .unzip();
            vec![("tests", Field::List(tests)), ("exps", Field::List(thens))]
        }
        Expr::Case { key, clauses } => {
            let data = clauses
                .iter()
                .map(|clause| clause.data.map_or_else(|| Atom("else".into()), Exp))
                .collect();
            vec![
                ("key", Exp(*key)),
                ("data", Field::List(data)),
                ("exps", exps(clauses.iter().map(|clause| clause.body))),
            ]
        }
        Expr::Cases { key, family, clauses } => {
            let variants = clauses
                .iter()
                .map(|clause| Atom(clause.tag.map_or("else", Name::text).into()))
                .collect();
            vec![
                ("type", Atom(family.to_string())),
                ("key", Exp(*key)),
                ("variants", Field::List(variants)),
                ("exps", exps(clauses.iter().map(|clause| clause.receiver))),
            ]
        }
        Expr::Special { form, label, vars, parts } => {
            let (mut parts, mut fields) = (parts.iter().copied(), Vec::new());
            for &piece in form.description().pieces {
                fields.extend(match piece {
                    Piece::Word(_) | Piece::Text(_) | Piece::Break => None,
                    Piece::Label(field) => Some((field, Atom(label.to_string()))),
                    Piece::AllDeclared(field) => {
                        vars.map(|vars| (field, Field::List(names(&code[vars]))))
                    }
                    Piece::Declared(field) => {
                        vars.map(|vars| one_or_many(field, field, names(&code[vars])))
                    }
                    Piece::Variable(field) => parts
                        .next()
                        .map(|var| (field, Atom(w.aside(|w| notation::expression(w, var)).text))),
                    Piece::Expression(field) | Piece::Statement(field) => {
                        parts.next().map(|part| (field, Exp(part)))
                    }
                    Piece::Many(field, _) => Some((field, exps(parts.by_ref()))),
                });
            }
            fields
        }
        Expr::Define { name, value } => {
            vec![("var", Atom(name.to_string())), ("exp1", Exp(*value))]
        }
    }
}

fn class_decls(code: &Code) -> Field {
    let atom = |name: &Name| Field::Atom(name.to_string());
    let method = |&(name, proc): &(Name, ExprId)| {
        let (vars, body) = code.procedure(proc)?;
        let fields = vec![
            ("method-name", atom(&name)),
            ("vars", Field::List(names(vars))),
            ("body", Field::Exp(body)),
        ];
        Some(Field::Declaration("a-method-decl", fields))
    };
    let class = |class: &Class<ExprId>| {
        let fields = vec![
            ("c-name", atom(&class.name)),
            ("s-name", atom(&code.classes[class.parent?].name)),
            ("f-names", Field::List(class.fields[class.inherited..].iter().map(atom).collect())),
            ("m-decls", Field::List(class.methods.iter().filter_map(method).collect())),
        ];
        Some(Field::Declaration("a-class-decl", fields))
    };
    Field::List(code.classes.declared().iter().filter_map(class).collect())
}

/// The drawing, a blank line, and the structure.
pub fn ast(scene: Scene, root: ExprId) -> Vec<Doc> {
    let w = &mut TermPrinter::new(scene);
    let Some(code) = w.code else { return Vec::new() };
    let mut lines = vec![Doc::of(Role::Keyword, "a-program")];
    let fields = match w.language {
        Language::Classes => vec![("class-decls", class_decls(code)), ("body", Field::Exp(root))],
        _ => vec![("exp1", Field::Exp(root))],
    };
    draw(w, code, fields.clone(), &mut Vec::new(), &mut lines);
    let structure = w.aside(|w| structure(w, code, Field::Declaration("a-program", fields)));
    lines.extend([Doc::default(), structure]);
    lines
}

/// `stems` says, for each level above, whether a line goes on down past this one.
fn draw(
    w: &mut TermPrinter,
    code: &Code,
    fields: Vec<(&str, Field)>,
    stems: &mut Vec<bool>,
    lines: &mut Vec<Doc>,
) {
    let count = fields.len();
    for (position, (label, field)) in fields.into_iter().enumerate() {
        let skipped = stems.len() / LEVELS * LEVELS;
        let mut lead = if skipped > 0 { format!("+{skipped} ") } else { String::new() };
        lead.extend(stems[skipped..].iter().map(|&goes_on| if goes_on { "│  " } else { "   " }));
        lead += if position + 1 < count { "├─ " } else { "└─ " };
        let mut line = Doc::of(Role::Faint, &w.options.draw(&lead));
        let is_node = |item: &Field| matches!(item, Field::Exp(_) | Field::Declaration(..));
        let is_branching = matches!(&field, Field::List(items) if items.iter().any(is_node));
        if !label.is_empty() {
            line.put(Role::Faint, &format!("{label}:{}", if is_branching { "" } else { " " }));
        }
        let below = match field {
            Field::Exp(exp) => {
                line.put(Role::Keyword, code.variant(exp).name());
                self::fields(w, code, exp)
            }
            Field::Declaration(variant, fields) => {
                line.put(Role::Keyword, variant);
                fields
            }
            Field::List(items) if is_branching => {
                items.into_iter().map(|item| ("", item)).collect()
            }
            flat => {
                line.append(&w.aside(|w| structure(w, code, flat)));
                Vec::new()
            }
        };
        lines.push(line);
        stems.push(position + 1 < count);
        deeper(|| draw(w, code, below, stems, lines));
        stems.pop();
    }
}

fn record(w: &mut TermPrinter, code: &Code, variant: &str, fields: Vec<Field>) {
    w.group(2, |w| {
        w.text("#(struct:");
        w.doc.put(Role::Keyword, variant);
        for field in fields {
            if matches!(field, Field::Atom(_)) {
                w.text(" ")
            } else {
                w.gap()
            }
            deeper(|| structure(w, code, field));
        }
        w.text(")");
    });
}

fn structure(w: &mut TermPrinter, code: &Code, field: Field) {
    match field {
        Field::Atom(text) => w.text(&text),
        Field::Declaration(variant, fields) => {
            record(w, code, variant, fields.into_iter().map(|field| field.1).collect())
        }
        Field::List(items) => w.group(1, |w| {
            w.between("(", ")", |w| {
                w.each(items, TermPrinter::gap, |w, item| structure(w, code, item))
            })
        }),
        Field::Exp(exp) => {
            let fields = fields(w, code, exp).into_iter().map(|field| field.1).collect();
            record(w, code, code.variant(exp).name(), fields);
        }
    }
}
