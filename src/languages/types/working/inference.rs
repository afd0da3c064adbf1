//! The inferrer's working, as section 7.4 lays it out: the variables, the equations, and then the
//! equations that are left beside the substitution, after each step.

use std::collections::HashMap;

use serde_json::{Value, json};

use super::sheet::{MOST, Sheet, SheetLine};
use super::tables::{self, UnifierState, VariableRow};
use crate::languages::types::equations::{Problem, Subject};
use crate::languages::types::unifier::{TypeEquation, Unifier, UnifyStep};
use crate::languages::types::{Namer, TypeId, Typist};
use crate::show::term::Scene;
use crate::show::view::{Audience, Doc, Emphasis, OutputRecord, Role, Row, notation};
use crate::support::Result;
use crate::support::words::{clipped, grouped};
use crate::syntax::tree::ExprId;

/// A row quotes this much of its expression.
const SOURCE_BYTES: usize = 2_000;

/// The most that the left column takes, and the rows of one step's table.
const COLUMN: usize = 40;
const ROWS: usize = 12;

struct InferenceWriter<'a, 'b> {
    scene: Scene<'a>,
    typist: &'a mut Typist<'b>,
    namer: Namer,
    sheet: Sheet<'a>,
    /// The table of type variables, if the working is for the player, which shows it at each step.
    beside: Option<Vec<VariableRow>>,
}

pub fn working(
    scene: Scene,
    typist: &mut Typist,
    root: ExprId,
    sheet: Sheet,
    audience: Audience,
) -> Result<TypeId> {
    let problem = Problem::new(typist, root)?;
    let mut writer = InferenceWriter {
        scene,
        typist,
        namer: names(&problem),
        sheet,
        beside: None,
    };
    if problem.equations.is_empty() {
        return Ok(problem.ty);
    } else if audience == Audience::Guide {
        writer.first_stage(&problem, root)?;
    } else {
        writer.variables(&problem)?;
        writer.equations(&problem)?;
    }
    writer.solution(&problem)?;
    Ok(problem.ty)
}

/// `t0` and on for expressions, and `tf` for `f`, with primes if that is taken. Any other is `u1`.
fn names(problem: &Problem) -> Namer {
    let mut namer = Namer::new("u");
    let mut uses = HashMap::new();
    let mut expressions = 0..;
    for &(subject, tvar) in &problem.variables {
        let name = match subject {
            Subject::Expression(_) => format!("t{}", expressions.next().unwrap_or(0)),
            Subject::Variable(name) => {
                match *uses
                    .entry(name)
                    .and_modify(|count| *count += 1)
                    .or_insert(0)
                {
                    earlier @ ..3 => format!("t{name}{}", "'".repeat(earlier)),
                    earlier => format!("t{name}'{earlier}"),
                }
            }
        };
        namer.names.insert(tvar, name);
    }
    namer
}

/// Two columns, of which the right may wrap.
fn columns(left: Doc, width: usize, right: &Doc) -> Doc {
    let mut line = Doc::plain("  ");
    line.append(&left);
    if !right.text.is_empty() {
        line.pad_to(width + 2);
        line.text("  ");
        line.append(right);
    }
    line
}

fn heading(left: &str, width: usize, right: &str) -> Doc {
    columns(
        Doc::of(Role::Faint, left),
        width,
        &Doc::of(Role::Faint, right),
    )
}

impl InferenceWriter<'_, '_> {
    fn add<const N: usize>(
        &mut self,
        fields: [(&'static str, Value); N],
        lines: Vec<Doc>,
    ) -> Result<()> {
        (self.sheet)(SheetLine::Record(OutputRecord {
            lines,
            ..OutputRecord::of(fields)
        }))
    }

    fn source(&self, exp: ExprId) -> String {
        notation::source(self.scene, exp, SOURCE_BYTES).text
    }

    /// The width of the column of expressions, which the whole program's is the longest of.
    fn width(&self, problem: &Problem) -> usize {
        self.source(problem.equations[0].exp)
            .chars()
            .count()
            .clamp("Expression".len(), COLUMN)
    }

    fn as_written(&mut self, equation: TypeEquation) -> String {
        let [left, right] = [equation.left, equation.right]
            .map(|ty| self.namer.as_written(&self.typist.types, ty, MOST));
        format!("{left} = {right}")
    }

    fn substituted(&mut self, ty: TypeId) -> String {
        self.namer.print(&self.typist.types, ty, MOST)
    }

    /// The program's variables first, and then its expressions.
    fn variable_rows(&mut self, problem: &Problem) -> Vec<VariableRow> {
        let mut rows = Vec::new();
        for &(subject, tvar) in &problem.variables {
            let name = self.substituted(tvar);
            rows.push(match subject {
                Subject::Variable(variable) => (None, variable.to_string(), name),
                Subject::Expression(exp) => (Some(exp), self.source(exp), name),
            });
        }
        rows.sort_by_key(|(exp, ..)| exp.is_some());
        rows
    }

    fn variables(&mut self, problem: &Problem) -> Result<()> {
        let width = self.width(problem);
        let mut lines = vec![heading("Expression", width, "Type variable")];
        for (_, text, name) in self.variable_rows(problem) {
            let left = Doc::plain(&clipped(&text, width));
            lines.push(columns(left, width, &Doc::of(Role::Heading, &name)));
            self.add(
                [("expression", json!(text)), ("variable", json!(name))],
                std::mem::take(&mut lines),
            )?;
        }
        Ok(())
    }

    /// The player's first step, which has all the equations and no substitution yet.
    fn first_stage(&mut self, problem: &Problem, root: ExprId) -> Result<()> {
        let mut rows = self.variable_rows(problem);
        for (_, text, _) in &mut rows {
            *text = clipped(text, COLUMN);
        }
        self.beside = Some(rows);
        let (left, _) = self.state(&Unifier::new(&problem.equations));
        let row = Row {
            term: Doc::plain(&format!("the type is {}", self.substituted(problem.ty))),
            sentence: Some(
                "each expression gets a type variable, and its rule gives equations".into(),
            ),
            ..Row::default()
        };
        self.stage(
            row,
            UnifierState {
                taken: None,
                left: &left,
                subst: &[],
                has_new_binding: false,
            },
            root,
        )
    }

    fn stage(&mut self, row: Row, state: UnifierState, exp: ExprId) -> Result<()> {
        let panel = tables::panel(self.beside.as_deref().unwrap_or_default(), state);
        (self.sheet)(SheetLine::Stage(
            row.into(),
            panel,
            self.typist.code.place(exp),
        ))
    }

    fn equations(&mut self, problem: &Problem) -> Result<()> {
        let width = self.width(problem);
        let mut last = None;
        let mut lines = vec![Doc::default(), heading("Expression", width, "Equations")];
        for &equation in &problem.equations {
            let source = self.source(equation.exp);
            let text = self.as_written(equation);
            let number = equation.number + 1;
            let left = if last.replace(equation.exp) == Some(equation.exp) {
                ""
            } else {
                &source
            };
            let mut right = Doc::of(Role::Faint, &format!("{number}. "));
            right.append(&Doc::prose(Role::Plain, &text));
            lines.push(columns(Doc::plain(&clipped(left, width)), width, &right));
            let fields = [
                ("expression", json!(source)),
                ("number", json!(number)),
                ("equation", json!(text)),
            ];
            self.add(fields, std::mem::take(&mut lines))?;
        }
        Ok(())
    }

    fn solution(&mut self, problem: &Problem) -> Result<()> {
        let mut unifier = Unifier::new(&problem.equations);
        let mut number = 0;
        while let Some(equation) = unifier.pending.pop() {
            number += 1;
            let written = self.as_written(equation);
            let [left, right] = [equation.left, equation.right].map(|side| self.substituted(side));
            let applied = format!("{left} = {right}");
            let outcome = unifier.step(&mut self.typist.types, equation);
            let (action, words) = match outcome {
                Ok(UnifyStep::Dropped) => ("drop", "holds already".into()),
                Ok(UnifyStep::Split) => ("split", "gives an equation for each part".into()),
                Ok(UnifyStep::Bound(tvar)) => (
                    "bind",
                    format!(
                        "binds {}",
                        self.namer.as_written(&self.typist.types, tvar, MOST)
                    ),
                ),
                Err(_) => ("fail", "cannot hold".into()),
            };
            let now = if applied == written {
                String::new()
            } else {
                format!(", which is now {applied},")
            };
            let sentence = format!("{written}{now} {words}");
            let (left, subst) = self.state(&unifier);
            let has_new_binding = matches!(outcome, Ok(UnifyStep::Bound(_)));
            if self.beside.is_some() {
                let term = Doc::prose(Role::Plain, &applied);
                let rule = Some(action.to_owned());
                let row = Row {
                    step: number as u64,
                    term,
                    rule,
                    sentence: Some(sentence),
                    ..Row::default()
                };
                let taken = Some((written.as_str(), equation.exp));
                self.stage(
                    row,
                    UnifierState {
                        taken,
                        left: &left,
                        subst: &subst,
                        has_new_binding,
                    },
                    equation.exp,
                )?;
            } else {
                let mut title = Doc::of(Role::Heading, &format!("step {}: ", grouped(number)));
                title.words(Role::Plain, &sentence);
                let mut lines = vec![Doc::default(), title];
                if outcome.is_ok() {
                    lines.extend(table(&left, &subst, has_new_binding));
                }
                let fields = [
                    ("step", json!(number)),
                    ("number", json!(equation.number + 1)),
                    ("equation", json!(written)),
                    ("applied", json!(applied)),
                    ("action", json!(action)),
                    ("equations", json!(left)),
                    ("substitution", json!(subst)),
                ];
                self.add(fields, lines)?;
            }
            outcome.map_err(|failure| {
                problem.error(self.typist, (equation.number, failure), &mut self.namer)
            })?;
        }
        Ok(())
    }

    /// The next few equations, and the newest few bindings.
    fn state(&mut self, unifier: &Unifier) -> (Vec<String>, Vec<String>) {
        let most = self.scene.options.most(ROWS);
        let next = unifier.pending.iter().rev().take(most);
        let mut left: Vec<_> = next.map(|&equation| self.as_written(equation)).collect();
        if unifier.pending.len() > most {
            left.push("...".into());
        }
        let older = unifier.subst.len().saturating_sub(most);
        let mut subst = Vec::new();
        if older > 0 {
            subst.push("...".to_owned());
        }
        for &tvar in &unifier.subst[older..] {
            let name = self.namer.as_written(&self.typist.types, tvar, MOST);
            subst.push(format!("{name} = {}", self.substituted(tvar)));
        }
        (left, subst)
    }
}

fn table(left: &[String], subst: &[String], is_last_new: bool) -> Vec<Doc> {
    const NARROWEST: usize = 24;
    let longest = left
        .iter()
        .map(|equation| equation.chars().count())
        .max()
        .unwrap_or(0);
    let width = longest.clamp(NARROWEST, COLUMN);
    let mut lines = vec![heading("Equations", width, "Substitution")];
    for row in 0..left.len().max(subst.len()) {
        let mut right = Doc::default();
        if is_last_new && row + 1 == subst.len() {
            right.emphasis = Emphasis::New;
        }
        right.words(Role::Plain, subst.get(row).map_or("", String::as_str));
        let equation = clipped(left.get(row).map_or("", String::as_str), width);
        lines.push(columns(Doc::plain(&equation), width, &right));
    }
    lines
}
