//! Macros that are procedures. Each is run on the form that uses it, as the program is expanded.
//!
//! A syntax object is a record around ordinary data, whose symbols are the expander's own names. So a
//! name from the form comes back as it was, and one from a template is known and gets an alias.

use std::collections::HashMap;

use super::expander::Expander;
use super::namespace::Meaning;
use super::unit::UnitContents;
use crate::runtime::{Fault, Handle, Object, Value, World};
use crate::support::choice::Choice;
use crate::support::limit::{NESTING, deeper};
use crate::support::{Diagnostic, Limit, Name, NameKind, Result};
use crate::syntax::scheme::datum::{Brackets, Datum, DatumId, Prefix};
use crate::syntax::scope::{descendants, uses};
use crate::syntax::tree::{Code, Expr, ExprId};

/// One use of a macro.
struct Transformation {
    form: DatumId,
    /// The lists of the form, so that one which comes back unchanged keeps its place in the source.
    originals: HashMap<Handle, DatumId>,
    aliases: HashMap<Name, Name>,
}

fn as_value(
    world: &mut World,
    code: &Code,
    datum: DatumId,
    originals: &mut HashMap<Handle, DatumId>,
) -> Value {
    let mut part = |world: &mut World, part| deeper(|| as_value(world, code, part, originals));
    let value = match &code[datum] {
        Datum::Symbol(name) => return Value::Symbol(*name),
        Datum::List { items, tail, .. } => {
            let values: Vec<_> = items.iter().map(|&item| part(world, item)).collect();
            let tail = tail.map_or(Value::Nil, |tail| part(world, tail));
            world.heap.list(&values, tail)
        }
        Datum::Vector(items) => {
            let values = items.iter().map(|&item| part(world, item)).collect();
            world.heap.add_vector(values)
        }
        _ => world.datum(code, datum),
    };
    originals.extend(value.handle().map(|handle| (handle, datum)));
    value
}

impl Expander<'_> {
    /// Expands something that will run while macros do.
    pub fn for_syntax<T>(&mut self, expand: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.phase == 0 {
            self.macro_scope = self.scope;
        }
        self.phase += 1;
        let expanded = expand(self)?;
        self.phase -= 1;
        Ok(expanded)
    }

    pub fn transformer(&mut self, procedure: DatumId) -> Result<Meaning> {
        let name = Name::new("transformer").fresh(NameKind::Temporary);
        let value = self.for_syntax(|this| this.expression(procedure))?;
        let definition = self.add(Expr::Define { name, value }, procedure);
        self.namespace.for_syntax.push(definition);
        Ok(Meaning::Transformer(name))
    }

    pub fn begin_for_syntax(&mut self, forms: &[DatumId]) -> Result<()> {
        self.for_syntax(|this| {
            let mut found = UnitContents::default();
            this.scan(forms, &mut found)?;
            for form in found.forms {
                let exp = this.top_level_form(&form)?;
                this.namespace.for_syntax.push(exp);
            }
            Ok(())
        })
    }

    fn evaluate(&mut self, exp: ExprId, form: DatumId) -> Result<Value> {
        find_assigned(self.code, exp);
        let Some(evaluator) = &mut self.evaluator else {
            return Err(self.error(
                form,
                "this macro is a procedure, so it is expanded only in a run",
            ));
        };
        let fault = match evaluator.value_of(self.code, exp) {
            Ok(value) => return Ok(value),
            Err(fault) => *fault,
        };
        let world = evaluator.world();
        let raised = if let Fault::Uncaught(value) = fault {
            Some(value)
        } else {
            world.exception(&fault, exp)
        };
        Err(match (raised.and_then(|raised| world.fault_in(raised)), fault) {
            (Some((message, _)), _) => self.error(form, message),
            (_, Fault::Limit(limit)) => Diagnostic::from(limit).at(self.place(form)),
            (_, Fault::Unbound(name)) => self
                .error(form, format!("this macro's procedure uses `{name}`, which is not defined while macros run"))
                .hint(Some("define it with `define-for-syntax`, or require it with `for-syntax`")),
            _ => self.error(form, "this macro's procedure has failed"),
        })
    }

    /// What the procedure in the variable `transformer` makes of `form`.
    pub fn transform(&mut self, transformer: Name, form: DatumId) -> Result<DatumId> {
        if let Some(&known) = self.transformed.get(&form) {
            return Ok(known);
        }
        self.symbols(form, form)?;
        let argument = Name::new("the form being expanded");
        let caller = self.build("%transform", &[], form);
        let parts = [
            self.expression(caller)?,
            self.add(Expr::Var(transformer), form),
            self.add(Expr::Var(argument), form),
        ];
        let call = self.add(
            Expr::Call {
                named_let: false,
                parts: parts.into(),
            },
            form,
        );
        let library = &self.program.library[self.evaluated_library..];
        let definitions = [
            library,
            &self.namespace.for_syntax[self.evaluated_for_syntax..],
        ]
        .concat();
        self.evaluated_library = self.program.library.len();
        self.evaluated_for_syntax = self.namespace.for_syntax.len();
        for &definition in &definitions {
            find_assigned(self.code, definition);
        }
        for definition in definitions {
            self.evaluate(definition, form)?;
        }
        let mut own = Transformation {
            form,
            originals: HashMap::new(),
            aliases: HashMap::new(),
        };
        if let Some(evaluator) = &mut self.evaluator {
            let value = as_value(evaluator.world(), self.code, form, &mut own.originals);
            evaluator.world().define_built_in(argument, value);
        }
        let result = self.evaluate(call, form)?;
        let expansion = self.as_datum(result, &mut own, 0)?;
        Ok(*self.transformed.entry(form).or_insert(expansion))
    }

    fn alias_of(&mut self, name: Name, own: &mut Transformation) -> Name {
        let Some(&(written, scope)) = self.namespace.introduced.get(&name) else {
            return name;
        };
        *own.aliases.entry(written).or_insert_with(|| {
            let alias = written.fresh(NameKind::Fresh);
            self.namespace.aliases.insert(alias, (written, scope));
            alias
        })
    }

    fn as_datum(
        &mut self,
        value: Value,
        own: &mut Transformation,
        depth: usize,
    ) -> Result<DatumId> {
        self.spend(1, own.form)?;
        if let Some(&original) = value.handle().and_then(|handle| own.originals.get(&handle)) {
            return Ok(original);
        }
        if depth > NESTING {
            return Err(Diagnostic::from(Limit::Nesting).at(self.place(own.form)));
        }
        let not_syntax = self.error(own.form, "this macro has made something that is not syntax");
        let Some(evaluator) = &mut self.evaluator else {
            return Err(not_syntax);
        };
        let heap = &evaluator.world().heap;
        let (is_vector, parts, tail) = match (value, heap.object(value)) {
            (Value::Nil, _) => (false, Vec::new(), Value::Nil),
            (_, Some(Object::Pair(..))) => {
                let pairs: Vec<_> = heap.walk(value).take(heap.extent()).collect();
                let tail = pairs.last().and_then(|&(last, _)| heap.cdr(last));
                let items = pairs.iter().map(|&(_, item)| item).collect();
                (false, items, tail.unwrap_or(Value::Nil))
            }
            (_, Some(Object::Vector(items))) => (true, items.to_vec(), Value::Nil),
            _ if let Some(&[inside]) = heap.record(value, Name::new("syntax")) => {
                return deeper(|| self.as_datum(inside, own, depth + 1));
            }
            _ => {
                let atom = match value {
                    Value::Symbol(name) => Datum::Symbol(self.alias_of(name, own)),
                    Value::True | Value::False => Datum::Bool(value == Value::True),
                    Value::Char(c) => Datum::Char(c),
                    _ if let Some(number) = heap.number(value) => Datum::Number(number),
                    _ if let Some(real) = heap.real(value) => Datum::Real(real),
                    _ => Datum::String(heap.text(value).ok_or(not_syntax)?),
                };
                return Ok(self.code.add_datum(atom, self.span(own.form)));
            }
        };
        let mut part = |this: &mut Self, part| deeper(|| this.as_datum(part, own, depth + 1));
        let items = parts
            .into_iter()
            .map(|item| part(self, item))
            .collect::<Result<Vec<_>>>()?;
        let tail = if tail == Value::Nil {
            None
        } else {
            Some(part(self, tail)?)
        };
        let is_quotation = tail.is_none()
            && items.len() == 2
            && self
                .symbol(items[0])
                .is_some_and(|head| head.text() == Prefix::Quote.keyword().name());
        let brackets = if is_quotation {
            Brackets::Prefix(Prefix::Quote)
        } else {
            Brackets::Round
        };
        let datum = if is_vector {
            Datum::Vector(items.into())
        } else {
            self.joined(items, tail, brackets)
        };
        Ok(self.code.add_datum(datum, self.span(own.form)))
    }
}

/// Marks the variables that need a cell: those that some `set!` assigns.
pub fn find_assigned(code: &mut Code, root: ExprId) {
    let target = |exp| match code[exp] {
        Expr::Assign { target, .. } => Some(target),
        _ => None,
    };
    let targets: std::collections::HashSet<_> = descendants(code, root)
        .into_iter()
        .filter_map(target)
        .collect();
    for variable in uses(code, root, &[])
        .into_iter()
        .filter(|variable| targets.contains(&variable.exp))
    {
        code.assigned_names.insert(variable.name);
        if let Some((vars, position)) = variable.declaration
            && let Err(place) = code[vars].assigned.binary_search(&position)
        {
            code[vars].assigned.insert(place, position);
        }
    }
}
