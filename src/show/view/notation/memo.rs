//! A cache of the text of the waiting `value-of`s, which the next term has again unchanged.

use std::rc::Rc;

use crate::show::term::Evaluation;
use crate::show::view::doc::Doc;

/// An address picks a place. The number is prime, so that aligned addresses use every place.
const PLACES: usize = 2039;

/// It is valid for one program under one set of options.
#[derive(Default)]
pub struct Memo {
    places: Vec<Option<(Rc<Evaluation>, Doc)>>,
}

impl Memo {
    /// The document for `call`, which `write` makes unless it is still known.
    pub fn doc(&mut self, call: &Rc<Evaluation>, write: impl FnOnce() -> Doc) -> &Doc {
        self.places.resize(PLACES, None);
        let place = &mut self.places[Rc::as_ptr(call).addr() % PLACES];
        if place
            .as_ref()
            .is_some_and(|(known, _)| !Rc::ptr_eq(known, call))
        {
            *place = None;
        }
        let (_, doc) = place.get_or_insert_with(|| (Rc::clone(call), write()));
        doc
    }
}
