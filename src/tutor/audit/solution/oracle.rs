//! The solution's replies. Each program is run once.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

use crate::tutor::audit::interpreter::Interpreter;
use crate::tutor::audit::reply::{Reply, ReplyKind};

/// The work after which the solution is asked nothing more.
const BUDGET: u64 = 600_000_000;
/// A program is taken to be endless after the least of these, or after so many times what `0` takes.
const LEAST: u64 = 60_000;
const TIMES: u64 = 200;

pub struct Oracle {
    interpreter: Interpreter,
    replies: RefCell<HashMap<String, Rc<Reply>>>,
    limit: u64,
    work: Cell<u64>,
}

impl Oracle {
    pub fn new(interpreter: Interpreter) -> Oracle {
        let limit = LEAST.max(TIMES * interpreter.reply("0", 100 * LEAST).work);
        Oracle { interpreter, replies: RefCell::default(), limit, work: Cell::new(0) }
    }

    pub fn reply(&self, program: &str) -> Rc<Reply> {
        if let Some(reply) = self.replies.borrow().get(program) {
            return Rc::clone(reply);
        } else if self.work.get() > BUDGET {
            return Rc::new(Reply::new(ReplyKind::Endless, ""));
        }
        let reply = Rc::new(self.interpreter.reply(program, self.limit));
        self.work.update(|work| work + reply.work + self.interpreter.overhead());
        self.replies.borrow_mut().insert(program.into(), Rc::clone(&reply));
        reply
    }
}
