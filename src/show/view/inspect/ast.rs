//! `:ast`: a tree under the book's variant and field names, drawn and as Racket prints it.

use crate::show::term::Scene;
use crate::show::view::doc::{Doc, Role};
use crate::show::view::notation::{self, TermPrinter};
use crate::support::Name;
use crate::support::limit::deeper;
use crate::syntax::classes::Class;
use crate::syntax::special::{ModuleForm, Piece, Special};
use crate::syntax::tree::{AnnotationId, Binder, Code, Constant, Expr, ExprId, LetStyle};

/// Indentation stops growing after this many levels.
const LEVELS: usize = 16;

#[derive(Clone)]
enum Field {
    Atom(String),
    Exp(ExprId),
    List(Vec<Field>),
    /// A declaration, which is no expression.
    Declaration(&'static str, Fields),
}

type Fields = Vec<(&'static str, Field)>;

const NUMBERED: [&str; 3] = ["exp1", "exp2", "exp3"];

fn exps(exps: impl IntoIterator<Item = ExprId>) -> Field {
    Field::List(exps.into_iter().map(Field::Exp).collect())
}

/// One item gets a field of its own, as in the book. Any other number gets a list.
fn one_or_many(
    one: &'static str,
    many: &'static str,
    mut items: Vec<Field>,
) -> (&'static str, Field) {
    if items.len() == 1 {
        (one, items.swap_remove(0))
    } else {
        (many, Field::List(items))
    }
}

fn names(vars: &Binder) -> Vec<Field> {
    vars.names
        .iter()
        .map(|name| Field::Atom(name.to_string()))
        .collect()
}

/// A field for the types that are written, if any are.
fn types(
    printer: &mut TermPrinter,
    labels: [&'static str; 2],
    written: impl Iterator<Item = AnnotationId>,
) -> Fields {
    let types: Vec<_> = written
        .map(|ty| {
            atom(
                printer
                    .aside(|printer| notation::annotation(printer, ty))
                    .text,
            )
        })
        .collect();
    if types.is_empty() {
        Vec::new()
    } else {
        vec![one_or_many(labels[0], labels[1], types)]
    }
}

fn atom(text: impl ToString) -> Field {
    Field::Atom(text.to_string())
}

/// A constant or a variable, as it is written.
fn written(printer: &mut TermPrinter, exp: ExprId) -> Field {
    Field::Atom(
        printer
            .aside(|printer| notation::expression(printer, exp))
            .text,
    )
}

/// The variables of a form, or their number if they have no names and it is not one.
fn declared(vars: &Binder) -> Fields {
    match vars.names.len() {
        1 if vars.nameless => Vec::new(),
        count if vars.nameless => vec![("count", atom(count))],
        _ => vec![one_or_many("var", "vars", names(vars))],
    }
}

fn fields(printer: &mut TermPrinter, code: &Code, exp: ExprId) -> Fields {
    use Field::{Exp, List};
    let all = |parts: &[ExprId]| parts.iter().copied().map(Exp).collect::<Vec<_>>();
    let or = |exp: Option<ExprId>, word: &str| exp.map_or_else(|| atom(word), Exp);
    match &code[exp] {
        Expr::Const(Constant::EmptyList) | Expr::Prompt => Vec::new(),
        Expr::Const(Constant::Int(_) | Constant::Number(_)) => vec![("num", written(printer, exp))],
        Expr::Const(_) => vec![("datum", written(printer, exp))],
        Expr::Var(name) => vec![("var", atom(name))],
        Expr::NamelessVar(address) => vec![("num", atom(address))],
        Expr::Operator { operator, operands }
            if operator
                .arity_in(printer.language)
                .admits(NUMBERED.len() + 1) =>
        {
            vec![("exps", List(all(operands)))]
        }
        Expr::Operator { operands, .. } => NUMBERED.into_iter().zip(all(operands)).collect(),
        &Expr::If {
            test,
            then,
            otherwise,
            ..
        } => NUMBERED
            .into_iter()
            .zip(all(&[test, then, otherwise]))
            .collect(),
        Expr::Let {
            style: LetStyle::Module,
            vars,
            inits,
            body,
        } => {
            let name = ("m-name", atom(code[*vars].names[0]));
            vec![
                name,
                ("expected-iface", interface(printer, code, exp)),
                ("m-body", Exp(inits[0])),
                ("rest", Exp(*body)),
            ]
        }
        Expr::Let {
            style: LetStyle::Definition,
            vars,
            inits,
            body,
        } => {
            vec![
                ("var-name", atom(code[*vars].names[0])),
                ("exp", Exp(inits[0])),
                ("rest", Exp(*body)),
            ]
        }
        Expr::Special {
            form: Special::Module(ModuleForm::Defns),
            ..
        } => Vec::new(),
        Expr::Proc { vars, body } if code.modules.interfaces.contains_key(&exp) => {
            vec![
                ("m-name", atom(code[*vars].names[0])),
                ("m-type", interface(printer, code, exp)),
                ("m-body", Exp(*body)),
            ]
        }
        Expr::Let {
            style,
            vars,
            inits,
            body,
        } => {
            let has_vars = !code[*vars].nameless || *style == LetStyle::Unpack;
            let vars = if has_vars {
                declared(&code[*vars])
            } else {
                Vec::new()
            };
            [
                vars,
                vec![
                    one_or_many("exp1", "exps", all(inits)),
                    ("body", Exp(*body)),
                ],
            ]
            .concat()
        }
        Expr::Proc { vars, body } => {
            let types = types(
                printer,
                ["ty", "types"],
                code[*vars].types.iter().map(|&(_, ty)| ty),
            );
            [declared(&code[*vars]), types, vec![("body", Exp(*body))]].concat()
        }
        Expr::Call { parts, .. } => {
            vec![
                ("rator", Exp(parts[0])),
                one_or_many("rand", "rands", all(&parts[1..])),
            ]
        }
        Expr::Letrec { vars, inits, body } => [
            procedures(printer, code, &code[*vars], inits),
            vec![("letrec-body", Exp(*body))],
        ]
        .concat(),
        Expr::Sequence { parts, .. } if parts.is_empty() => Vec::new(),
        Expr::Sequence { parts, .. } => {
            vec![("exp1", Exp(parts[0])), ("exps", List(all(&parts[1..])))]
        }
        Expr::Assign { target, value } => {
            vec![("var", written(printer, *target)), ("exp1", Exp(*value))]
        }
        Expr::Cond(clauses) => {
            let tests = clauses
                .iter()
                .map(|clause| or(clause.test, "else"))
                .collect();
            let thens = clauses
                .iter()
                .map(|clause| or(clause.then.expr(), "test"))
                .collect();
            vec![("tests", List(tests)), ("exps", List(thens))]
        }
        Expr::Case { key, clauses } => {
            let data = List(
                clauses
                    .iter()
                    .map(|clause| or(clause.data, "else"))
                    .collect(),
            );
            let bodies = exps(clauses.iter().map(|clause| clause.body));
            vec![("key", Exp(*key)), ("data", data), ("exps", bodies)]
        }
        Expr::Cases {
            key,
            family,
            clauses,
        } => {
            let tags = List(
                clauses
                    .iter()
                    .map(|clause| atom(clause.tag.map_or("else", Name::text)))
                    .collect(),
            );
            let bodies = exps(clauses.iter().map(|clause| clause.receiver));
            vec![
                ("type", atom(family)),
                ("key", Exp(*key)),
                ("variants", tags),
                ("exps", bodies),
            ]
        }
        Expr::Special {
            form,
            label,
            vars,
            parts,
        } => special(
            printer,
            *form,
            *label,
            vars.map_or(Vec::new(), |vars| names(&code[vars])),
            parts,
        ),
        Expr::Define { name, value } => vec![("var", atom(name)), ("exp1", Exp(*value))],
    }
}

fn interface(printer: &mut TermPrinter, code: &Code, exp: ExprId) -> Field {
    let Some(interface) = code.modules.interfaces.get(&exp) else {
        return atom("");
    };
    atom(
        printer
            .aside(|printer| notation::interface(printer, interface))
            .text,
    )
}

/// The fields of a `letrec`, but for its body.
fn procedures(printer: &mut TermPrinter, code: &Code, vars: &Binder, inits: &[ExprId]) -> Fields {
    let procedures: Vec<_> = inits
        .iter()
        .filter_map(|&init| code.procedure(init))
        .collect();
    if vars.nameless || procedures.len() < inits.len() {
        let inits = one_or_many(
            "exp1",
            "exps",
            inits.iter().copied().map(Field::Exp).collect(),
        );
        return [
            if vars.nameless {
                Vec::new()
            } else {
                declared(vars)
            },
            vec![inits],
        ]
        .concat();
    }
    let results = procedures.iter().filter_map(|(vars, _)| vars.result);
    let mut fields = types(printer, ["p-result-type", "p-result-types"], results);
    fields.push(one_or_many("p-name", "p-names", names(vars)));
    let mut parameters = Vec::new();
    for (vars, _) in &procedures {
        let (_, own) = one_or_many("", "", names(vars));
        parameters.push(own);
    }
    fields.push(one_or_many("b-var", "b-vars", parameters));
    let stated = procedures
        .iter()
        .flat_map(|(vars, _)| &vars.types)
        .map(|&(_, ty)| ty);
    fields.extend(types(printer, ["b-var-type", "b-var-types"], stated));
    let bodies = procedures.iter().map(|&(_, body)| Field::Exp(body));
    fields.push(one_or_many("p-body", "p-bodies", bodies.collect()));
    fields
}

fn special(
    printer: &mut TermPrinter,
    form: Special,
    label: Name,
    vars: Vec<Field>,
    parts: &[ExprId],
) -> Fields {
    let mut parts = parts.iter().copied();
    let field = |&piece| match piece {
        Piece::Word(_) | Piece::Text(_) | Piece::Break => None,
        Piece::Label(field) => Some((field, atom(label))),
        Piece::AllDeclared(field) => Some((field, Field::List(vars.clone()))),
        Piece::Declared(field) => Some(one_or_many(field, field, vars.clone())),
        Piece::Variable(field) => Some((field, written(printer, parts.next()?))),
        Piece::Expression(field) | Piece::Statement(field) => {
            Some((field, Field::Exp(parts.next()?)))
        }
        Piece::Many(field, _) => Some((field, exps(parts.by_ref()))),
    };
    form.description().pieces.iter().filter_map(field).collect()
}

fn class_decls(printer: &mut TermPrinter, code: &Code) -> Field {
    Field::List(
        code.classes
            .declared()
            .iter()
            .map(|class| class_decl(printer, code, class))
            .collect(),
    )
}

fn class_decl(printer: &mut TermPrinter, code: &Code, class: &Class) -> Field {
    let methods = class
        .methods
        .iter()
        .filter_map(|&method| method_decl(printer, code, class, method));
    let methods = Field::List(methods.collect());
    let Some(parent) = class.parent else {
        return Field::Declaration(
            "an-interface-decl",
            vec![("i-name", atom(class.name)), ("abs-m-decls", methods)],
        );
    };
    let mut fields = vec![
        ("c-name", atom(class.name)),
        ("s-name", atom(code.classes[parent].name)),
    ];
    if let Some(types) = &class.types {
        fields.push((
            "i-names",
            Field::List(class.interfaces().map(atom).collect()),
        ));
        fields.push((
            "f-types",
            Field::List(
                types
                    .fields
                    .iter()
                    .map(|&(ty, _)| stated(printer, ty))
                    .collect(),
            ),
        ));
    }
    fields.push((
        "f-names",
        Field::List(class.own_fields.iter().map(atom).collect()),
    ));
    fields.push(("m-decls", methods));
    Field::Declaration("a-class-decl", fields)
}

fn stated(printer: &mut TermPrinter, ty: Option<AnnotationId>) -> Field {
    ty.map_or(atom("?"), |ty| {
        atom(
            printer
                .aside(|printer| notation::annotation(printer, ty))
                .text,
        )
    })
}

fn method_decl(
    printer: &mut TermPrinter,
    code: &Code,
    class: &Class,
    (name, proc): (Name, ExprId),
) -> Option<Field> {
    let (vars, body) = code.procedure(proc)?;
    let mut fields = vec![
        ("method-name", atom(name)),
        ("vars", Field::List(names(vars))),
    ];
    if class.types.is_some() {
        fields.insert(0, ("result-type", stated(printer, vars.result)));
        let types = (0..vars.names.len()).map(|at| stated(printer, vars.type_at(at)));
        fields.push(("var-types", Field::List(types.collect())));
    }
    if class.is_interface() {
        return Some(Field::Declaration("an-abstract-method-decl", fields));
    }
    fields.push(("body", Field::Exp(body)));
    Some(Field::Declaration("a-method-decl", fields))
}

/// The drawing, a blank line, and the structure.
pub fn ast(scene: Scene, root: ExprId) -> Vec<Doc> {
    let printer = &mut TermPrinter::new(scene);
    let Some(code) = printer.code else {
        return Vec::new();
    };
    let mut lines = vec![Doc::of(Role::Keyword, "a-program")];
    let fields = match printer.language {
        language if language.has_classes() => {
            vec![
                ("class-decls", class_decls(printer, code)),
                ("body", Field::Exp(root)),
            ]
        }
        _ => vec![("exp1", Field::Exp(root))],
    };
    draw(printer, code, fields.clone(), &mut Vec::new(), &mut lines);
    let structure =
        printer.aside(|printer| structure(printer, code, Field::Declaration("a-program", fields)));
    lines.extend([Doc::default(), structure]);
    lines
}

/// `stems` says, for each level above, whether a line goes on down past this one.
fn draw(
    printer: &mut TermPrinter,
    code: &Code,
    fields: Vec<(&str, Field)>,
    stems: &mut Vec<bool>,
    lines: &mut Vec<Doc>,
) {
    let count = fields.len();
    for (position, (label, field)) in fields.into_iter().enumerate() {
        let skipped = stems.len() / LEVELS * LEVELS;
        let mut lead = if skipped > 0 {
            format!("+{skipped} ")
        } else {
            String::new()
        };
        lead.extend(
            stems[skipped..]
                .iter()
                .map(|&goes_on| if goes_on { "│  " } else { "   " }),
        );
        lead += if position + 1 < count {
            "├─ "
        } else {
            "└─ "
        };
        let mut line = Doc::of(Role::Faint, &printer.options.draw(&lead));
        let is_node = |item: &Field| matches!(item, Field::Exp(_) | Field::Declaration(..));
        let is_branching = matches!(&field, Field::List(items) if items.iter().any(is_node));
        if !label.is_empty() {
            line.put(
                Role::Faint,
                &format!("{label}:{}", if is_branching { "" } else { " " }),
            );
        }
        let below = match field {
            Field::Exp(exp) => {
                line.put(Role::Keyword, code.variant(exp).name());
                self::fields(printer, code, exp)
            }
            Field::Declaration(variant, fields) => {
                line.put(Role::Keyword, variant);
                fields
            }
            Field::List(items) if is_branching => {
                items.into_iter().map(|item| ("", item)).collect()
            }
            flat => {
                line.append(&printer.aside(|printer| structure(printer, code, flat)));
                Vec::new()
            }
        };
        lines.push(line);
        stems.push(position + 1 < count);
        deeper(|| draw(printer, code, below, stems, lines));
        stems.pop();
    }
}

fn record(printer: &mut TermPrinter, code: &Code, variant: &str, fields: Vec<Field>) {
    printer.group(2, |printer| {
        printer.text("#(struct:");
        printer.doc.put(Role::Keyword, variant);
        for field in fields {
            if matches!(field, Field::Atom(_)) {
                printer.text(" ");
            } else {
                printer.gap();
            }
            deeper(|| structure(printer, code, field));
        }
        printer.text(")");
    });
}

fn structure(printer: &mut TermPrinter, code: &Code, field: Field) {
    match field {
        Field::Atom(text) => printer.text(&text),
        Field::Declaration(variant, fields) => {
            record(
                printer,
                code,
                variant,
                fields.into_iter().map(|(_, field)| field).collect(),
            );
        }
        Field::List(items) => printer.group(1, |printer| {
            printer.between("(", ")", |printer| {
                printer.each(items, TermPrinter::gap, |printer, item| {
                    structure(printer, code, item);
                });
            });
        }),
        Field::Exp(exp) => {
            let fields = fields(printer, code, exp)
                .into_iter()
                .map(|(_, field)| field)
                .collect();
            record(printer, code, code.variant(exp).name(), fields);
        }
    }
}
