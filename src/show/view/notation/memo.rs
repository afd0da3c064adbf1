//! A cache of the text of the waiting `value-of`s, which the next term has again unchanged.

use std::rc::Rc;

use crate::show::term::Evaluation;
use crate::show::view::doc::Doc;

const PLACES: usize = 2039;

/// It is valid for one program under one set of options.
#[derive(Default)]
pub struct Memo(Vec<Option<(Rc<Evaluation>, Doc)>>);

impl Memo {
    /// The document for `call`, which `write` makes unless it is still known.
    pub fn doc(&mut self, call: &Rc<Evaluation>, write: impl FnOnce() -> Doc) -> &Doc {
        self.0.resize(PLACES, None);
        let place = &mut self.0[Rc::as_ptr(call).addr() % PLACES];
        place.take_if(|(known, _)| !Rc::ptr_eq(known, call));
        &place.get_or_insert_with(|| (Rc::clone(call), write())).1
    }
}
