//! Random programs that nearly always have a value, made from a list of choices so that they shrink.

use std::fmt;

use proptest::prelude::*;

pub type Name = &'static str;

#[derive(Clone, Debug)]
pub enum Exp {
    Const(i64),
    Var(Name),
    Operator(Name, Vec<Exp>),
    If(Box<[Exp; 3]>),
    Let(Vec<(Name, Exp)>, Box<Exp>),
    Proc(Vec<Name>, Box<Exp>),
    Call(Vec<Exp>),
    Letrec(Name, Name, Box<[Exp; 2]>),
    Begin(Box<[Exp; 2]>),
    Set(Name, Box<Exp>),
}

fn joined<T: fmt::Display>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    items
        .into_iter()
        .map(|item| item.to_string())
        .collect::<Vec<_>>()
        .join(separator)
}

impl fmt::Display for Exp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Exp::Const(n) => write!(f, "{n}"),
            Exp::Var(name) => write!(f, "{name}"),
            Exp::Operator(name, operands) => write!(f, "{name} ( {} )", joined(operands, " , ")),
            Exp::If(parts) => {
                write!(
                    f,
                    "if {} % a comment\nthen {} else {}",
                    parts[0], parts[1], parts[2]
                )
            }
            Exp::Let(bindings, body) => write!(
                f,
                "let {} in {body}",
                joined(
                    bindings.iter().map(|(name, init)| format!("{name}={init}")),
                    " "
                )
            ),
            Exp::Proc(names, body) => write!(f, "proc({}) {body}", joined(names, ",")),
            Exp::Call(parts) => write!(f, "({})", joined(parts, " ")),
            Exp::Letrec(name, parameter, parts) => {
                write!(
                    f,
                    "letrec {name} ({parameter}) = {} in {}",
                    parts[0], parts[1]
                )
            }
            Exp::Begin(parts) => write!(f, "begin {}; {} end", parts[0], parts[1]),
            Exp::Set(name, value) => write!(f, "set {name} = {value}"),
        }
    }
}

const NUMBERS: [Name; 6] = ["x", "v", "y", "n", "lets", "in2"];
const PROCEDURES: [Name; 2] = ["f", "zero?g"];

struct Generator {
    choices: std::vec::IntoIter<u8>,
    assigns: bool,
}

/// `assigns` allows `set` and `begin`.
pub fn programs(assigns: bool) -> impl Strategy<Value = Exp> {
    prop::collection::vec(any::<u8>(), 10..120).prop_map(move |choices| {
        Generator {
            choices: choices.into_iter(),
            assigns,
        }
        .number(5, &["x", "v"])
    })
}

impl Generator {
    fn below(&mut self, count: usize) -> usize {
        usize::from(self.choices.next().unwrap_or(0)) % count
    }

    fn pick(&mut self, names: &[Name]) -> Name {
        names[self.below(names.len())]
    }

    fn among(&mut self, scope: &[Name], kind: &[Name]) -> Option<Name> {
        let names: Vec<_> = scope
            .iter()
            .copied()
            .filter(|name| kind.contains(name))
            .collect();
        (!names.is_empty()).then(|| self.pick(&names))
    }

    fn number(&mut self, depth: u32, scope: &[Name]) -> Exp {
        let less = depth.saturating_sub(1);
        let with = |names: &[Name]| [scope, names].concat();
        match self.below(if depth == 0 { 3 } else { 14 }) {
            0 => Exp::Const([0, 1, 2, 3, -1, 7, i32::MAX.into(), i64::MIN][self.below(8)]),
            1 | 2 => Exp::Var(self.among(scope, &NUMBERS).unwrap_or("i")),
            3 | 4 => Exp::Operator(
                self.pick(&["-", "-", "+", "/"]),
                vec![self.number(less, scope), self.number(less, scope)],
            ),
            5 => Exp::If(Box::new([
                self.test(less, scope),
                self.number(less, scope),
                self.number(less, scope),
            ])),
            6 => {
                let names = &NUMBERS[self.below(5)..][..=self.below(2)];
                Exp::Let(
                    names
                        .iter()
                        .map(|&name| (name, self.number(less, scope)))
                        .collect(),
                    self.number(less, &with(names)).into(),
                )
            }
            7 => {
                let name = self.pick(&PROCEDURES);
                Exp::Let(
                    vec![(name, self.procedure(less, scope))],
                    self.number(less, &with(&[name])).into(),
                )
            }
            8 | 9 => Exp::Call(vec![self.procedure(less, scope), self.number(less, scope)]),
            10 => Exp::Call(vec![
                Exp::Proc(vec!["y", "x"], self.number(less, &with(&["y"])).into()),
                self.number(less, scope),
                self.number(less, scope),
            ]),
            11 => {
                let n = || Exp::Var("k");
                let inner = with(&["k"]);
                let again = Exp::Call(vec![
                    Exp::Var("loop"),
                    Exp::Operator("-", vec![n(), Exp::Const(1)]),
                ]);
                let more = Exp::Operator("-", vec![again, self.number(less.min(2), &inner)]);
                let body = Exp::If(Box::new([
                    Exp::Operator("zero?", vec![n()]),
                    self.number(less, &inner),
                    more,
                ]));
                Exp::Letrec(
                    "loop",
                    "k",
                    Box::new([
                        body,
                        Exp::Call(vec![Exp::Var("loop"), Exp::Const(self.below(3) as i64)]),
                    ]),
                )
            }
            _ if self.assigns => {
                let set = Exp::Set(
                    self.among(scope, &NUMBERS).unwrap_or("i"),
                    self.number(less, scope).into(),
                );
                Exp::Begin(Box::new([set, self.number(less, scope)]))
            }
            12 => Exp::Operator(
                "car",
                vec![Exp::Operator(
                    "list",
                    vec![self.number(less, scope), self.test(0, scope)],
                )],
            ),
            _ => Exp::Operator("minus", vec![self.number(less, scope)]),
        }
    }

    fn test(&mut self, depth: u32, scope: &[Name]) -> Exp {
        match self.below(30) {
            29 => self.number(depth, scope),
            0..15 => Exp::Operator("zero?", vec![self.number(depth, scope)]),
            _ => Exp::Operator(
                "less?",
                vec![self.number(depth, scope), self.number(depth, scope)],
            ),
        }
    }

    fn procedure(&mut self, depth: u32, scope: &[Name]) -> Exp {
        let parameter = self.pick(&NUMBERS);
        match (self.below(4), self.among(scope, &PROCEDURES)) {
            (0 | 1, Some(name)) => Exp::Var(name),
            (2, _) if depth > 0 => Exp::Let(
                vec![(parameter, self.number(0, scope))],
                self.procedure(depth - 1, &[scope, &[parameter]].concat())
                    .into(),
            ),
            _ => Exp::Proc(
                vec![parameter],
                self.number(depth, &[scope, &[parameter]].concat()).into(),
            ),
        }
    }
}
