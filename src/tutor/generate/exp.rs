//! A generated program, in the book's own grammar. It is only ever run as text, by the machine.

use std::fmt;

use crate::tutor::tree::ProgramTree;

/// A line of a program that is set out is at most this long, so that it fits a worksheet.
const LONGEST_LINE: usize = 68;

pub type Var = &'static str;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ExpKind {
    Const(i32),
    Var(Var),
    Diff,
    IsZero,
    If,
    Let(Var),
    Proc(Var),
    Call,
    /// The procedure's name and its parameter.
    Letrec(Var, Var),
    Begin,
    Set(Var),
    Newref,
    Deref,
    Setref,
    Newpair,
    Left,
    Right,
    Setleft,
    Setright,
}

pub type Exp = ProgramTree<ExpKind>;

impl ExpKind {
    /// One of each kind, in the order of the book's grammars.
    pub const ALL: [ExpKind; 19] = {
        use ExpKind::*;
        [
            Const(0),
            Var(""),
            Diff,
            IsZero,
            If,
            Let(""),
            Proc(""),
            Call,
            Letrec("", ""),
            Begin,
            Set(""),
            Newref,
            Deref,
            Setref,
            Newpair,
            Left,
            Right,
            Setleft,
            Setright,
        ]
    };

    /// The name of its variant in the book.
    pub fn variant(self) -> &'static str {
        match self {
            ExpKind::Const(_) => "const-exp",
            ExpKind::Var(_) => "var-exp",
            ExpKind::Diff => "diff-exp",
            ExpKind::IsZero => "zero?-exp",
            ExpKind::If => "if-exp",
            ExpKind::Let(_) => "let-exp",
            ExpKind::Proc(_) => "proc-exp",
            ExpKind::Call => "call-exp",
            ExpKind::Letrec(..) => "letrec-exp",
            ExpKind::Begin => "begin-exp",
            ExpKind::Set(_) => "assign-exp",
            ExpKind::Newref => "newref-exp",
            ExpKind::Deref => "deref-exp",
            ExpKind::Setref => "setref-exp",
            ExpKind::Newpair => "newpair-exp",
            ExpKind::Left => "left-exp",
            ExpKind::Right => "right-exp",
            ExpKind::Setleft => "setleft-exp",
            ExpKind::Setright => "setright-exp",
        }
    }

    /// The names that are written in it, outside its parts.
    pub fn names(self) -> Vec<Var> {
        match self {
            ExpKind::Var(name) | ExpKind::Set(name) | ExpKind::Let(name) | ExpKind::Proc(name) => {
                vec![name]
            }
            ExpKind::Letrec(name, parameter) => vec![name, parameter],
            _ => Vec::new(),
        }
    }

    pub fn of(self, parts: impl Into<Vec<Exp>>) -> Exp {
        Exp::new(self, parts.into())
    }

    /// Whether it is there for its effect. The book leaves its value open.
    pub fn is_effect(self) -> bool {
        matches!(
            self,
            ExpKind::Set(_) | ExpKind::Setref | ExpKind::Setleft | ExpKind::Setright
        )
    }

    /// The names that it binds in its part at `position`.
    pub fn binds(self, position: usize) -> Vec<Var> {
        match (self, position) {
            (ExpKind::Let(name) | ExpKind::Letrec(name, _), 1) | (ExpKind::Proc(name), _) => {
                vec![name]
            }
            (ExpKind::Letrec(name, parameter), _) => vec![name, parameter],
            _ => Vec::new(),
        }
    }
}

pub fn constant(number: i32) -> Exp {
    ExpKind::Const(number).of([])
}

pub fn variable(name: Var) -> Exp {
    ExpKind::Var(name).of([])
}

impl Exp {
    /// The names that it declares, each once.
    pub fn bound_names(&self) -> Vec<Var> {
        let bound = |exp: &Exp| [exp.kind.binds(0), exp.kind.binds(1)].concat();
        let mut names: Vec<_> = self.all().into_iter().flat_map(bound).collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    /// The same program with `new` wherever it has the name `old`.
    pub fn renamed(&self, old: Var, new: Var) -> Exp {
        let rename = |name| if name == old { new } else { name };
        let form = match self.kind {
            ExpKind::Var(name) => ExpKind::Var(rename(name)),
            ExpKind::Set(name) => ExpKind::Set(rename(name)),
            ExpKind::Let(name) => ExpKind::Let(rename(name)),
            ExpKind::Proc(name) => ExpKind::Proc(rename(name)),
            ExpKind::Letrec(name, parameter) => ExpKind::Letrec(rename(name), rename(parameter)),
            other => other,
        };
        form.of(self
            .parts
            .iter()
            .map(|part| part.renamed(old, new))
            .collect::<Vec<_>>())
    }

    /// Whether it reads the variable `name` of the scope around it.
    pub fn reads(&self, name: Var) -> bool {
        let mut parts = self.parts.iter().enumerate();
        self.kind == ExpKind::Var(name)
            || parts.any(|(position, part)| {
                !self.kind.binds(position).contains(&name) && part.reads(name)
            })
    }

    /// As the lectures set a program out, with each `in` of its outer bindings starting a line.
    pub fn lines(&self) -> Vec<String> {
        let mut lines = Vec::new();
        let mut rest = self;
        let mut lead = String::new();
        loop {
            let head = match rest.kind {
                ExpKind::Let(name) => format!("{lead}let {name} = "),
                ExpKind::Letrec(name, parameter) => format!("{lead}letrec {name}({parameter}) = "),
                _ => break,
            };
            lines.extend(rest.parts[0].after(&head));
            lead = format!("{}in ", " ".repeat(lead.len()));
            rest = &rest.parts[1];
        }
        lines.extend(rest.after(&lead));
        lines
    }

    /// Its lines, of which `lead` starts the first.
    fn after(&self, lead: &str) -> Vec<String> {
        let line = format!("{lead}{self}");
        let margin = " ".repeat(lead.len());
        match (self.kind, &self.parts[..]) {
            _ if line.len() <= LONGEST_LINE => vec![line],
            (ExpKind::Proc(name), [body]) => [
                vec![format!("{lead}proc ({name})")],
                body.after(&format!("{margin}  ")),
            ]
            .concat(),
            (ExpKind::If, [test, then, otherwise]) => {
                vec![
                    format!("{lead}if {test}"),
                    format!("{margin}then {then}"),
                    format!("{margin}else {otherwise}"),
                ]
            }
            (ExpKind::Diff, [first, second]) => {
                vec![format!("{lead}-({first},"), format!("{margin}  {second})")]
            }
            (ExpKind::Begin, [earlier @ .., last]) => {
                let mut lines = vec![format!("{lead}begin")];
                lines.extend(earlier.iter().map(|part| format!("{margin}  {part};")));
                lines.extend([format!("{margin}  {last}"), format!("{margin}end")]);
                lines
            }
            _ => vec![line],
        }
    }
}

impl fmt::Display for Exp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts: Vec<_> = self.parts.iter().map(Exp::to_string).collect();
        let is_short = self.parts.iter().all(|part| part.parts.is_empty());
        let operator = match self.kind {
            ExpKind::Const(number) => return write!(f, "{number}"),
            ExpKind::Var(name) => return f.write_str(name),
            ExpKind::If => return write!(f, "if {} then {} else {}", parts[0], parts[1], parts[2]),
            ExpKind::Let(name) => return write!(f, "let {name} = {} in {}", parts[0], parts[1]),
            ExpKind::Proc(name) => return write!(f, "proc ({name}) {}", parts[0]),
            ExpKind::Call => return write!(f, "({} {})", parts[0], parts[1]),
            ExpKind::Letrec(name, var) => {
                return write!(f, "letrec {name}({var}) = {} in {}", parts[0], parts[1]);
            }
            ExpKind::Begin => return write!(f, "begin {} end", parts.join("; ")),
            ExpKind::Set(name) => return write!(f, "set {name} = {}", parts[0]),
            ExpKind::Diff => "-",
            ExpKind::IsZero => "zero?",
            ExpKind::Newref => "newref",
            ExpKind::Deref => "deref",
            ExpKind::Setref => "setref",
            ExpKind::Newpair => "newpair",
            ExpKind::Left => "left",
            ExpKind::Right => "right",
            ExpKind::Setleft => "setleft",
            ExpKind::Setright => "setright",
        };
        write!(
            f,
            "{operator}({})",
            parts.join(if is_short { "," } else { ", " })
        )
    }
}
