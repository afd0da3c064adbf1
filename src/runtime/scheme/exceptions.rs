//! A fault as Scheme's handlers see it: a record of its message, in Racket's words, and its place.

use crate::runtime::{Fault, Manner, Object, Value, World};
use crate::support::Name;
use crate::syntax::tree::ExprId;

impl World {
    /// `None` for what Racket would refuse before the run, and for a limit.
    pub fn exception(&mut self, fault: &Fault, site: ExprId) -> Option<Value> {
        let written = |value: &Value| {
            self.print(*value, self.manner_of_print())
                .unwrap_or_default()
        };
        let (kind, message) = match fault {
            Fault::Raised(message) => ("exn:fail", message.clone()),
            Fault::Cases(datatype, found) => {
                let found = self.print(*found, Manner::Write).unwrap_or_default();
                ("exn:fail", format!("cases: not a {datatype}: {found}"))
            }
            Fault::DivisionByZero => (
                "exn:fail:contract:divide-by-zero",
                "/: division by zero".into(),
            ),
            Fault::Operand {
                primitive,
                wanted,
                found,
                ..
            } => {
                let details = format!(
                    "expected: {}\n  given: {}",
                    wanted.predicate(),
                    written(found)
                );
                (
                    "exn:fail:contract",
                    format!("{primitive}: contract violation\n  {details}"),
                )
            }
            Fault::Operator(found) => {
                let why =
                    "not a procedure;\n expected a procedure that can be applied to arguments";
                (
                    "exn:fail:contract",
                    format!("application: {why}\n  given: {}", written(found)),
                )
            }
            Fault::Arguments { wanted, given } => (
                "exn:fail:contract:arity",
                format!("arity mismatch;\n  expected: {wanted}\n  given: {given}"),
            ),
            Fault::Unassigned(name) => (
                "exn:fail:contract:variable",
                format!("{name}: undefined;\n cannot use before initialization"),
            ),
            _ => return None,
        };
        let fields = [self.heap.string(&message), Value::Int(site.0 as i32)].into();
        let tag = Name::new(kind);
        let family = Name::new("exn");
        let record = Object::Record {
            is_opaque: true,
            tag,
            family,
            fields,
        };
        Some(Value::Object(self.heap.add(record)))
    }

    /// The message and the place of `value`, if it is such a record.
    pub fn fault_in(&self, value: Value) -> Option<(String, Option<ExprId>)> {
        let &[message, site, ..] = self.heap.record(value, Name::new("exn"))? else {
            return None;
        };
        let site = if let Value::Int(exp) = site {
            Some(ExprId(exp as u32))
        } else {
            None
        };
        Some((self.print(message, Manner::Display).ok()?, site))
    }
}
