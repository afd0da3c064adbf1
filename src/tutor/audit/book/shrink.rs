//! The programs that are a little simpler than a given one.

use crate::tutor::generate::{Exp, ExpKind, constant};

/// Shortest first.
pub fn simpler(program: &Exp) -> Vec<Exp> {
    let mut found = Vec::new();
    for (position, exp) in program.all().into_iter().enumerate() {
        let mut others: Vec<Exp> = exp.all().into_iter().skip(1).cloned().collect();
        others.extend([0, 1, 2].map(constant));
        match (exp.form, &exp.parts[..]) {
            (ExpKind::Begin, parts @ [_, _, _, ..]) => others.extend(
                (0..parts.len())
                    .map(|gone| ExpKind::Begin.of([&parts[..gone], &parts[gone + 1..]].concat())),
            ),
            (ExpKind::Let(name), [bound, body]) => {
                let all = body.all().into_iter().enumerate();
                let uses = all.filter(|found| found.1.form == ExpKind::Var(name));
                let places: Vec<_> = uses.map(|found| found.0).collect();
                others.push(
                    places.into_iter().rfold(body.clone(), |body, place| body.with(place, bound)),
                );
            }
            _ => {}
        }
        found.extend(others.iter().map(|other| program.with(position, other)));
    }
    let mut weighed: Vec<_> = found.into_iter().map(|exp| (weight(&exp), exp)).collect();
    weighed.retain(|other| other.0 < weight(program));
    weighed.sort_by_key(|other| other.0);
    weighed.into_iter().map(|other| other.1).collect()
}

/// Its length, and then how large its numbers are.
fn weight(program: &Exp) -> (usize, i32) {
    let number = |exp: &&Exp| if let ExpKind::Const(number) = exp.form { number } else { 0 };
    (program.to_string().len(), program.all().iter().map(number).sum())
}
