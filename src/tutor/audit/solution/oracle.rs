//! The solution's replies. Each program is run once.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

use crate::tutor::audit::interpreter::Interpreter;
use crate::tutor::audit::reply::{Reply, ReplyKind};

/// The work after which the solution is asked nothing more.
const BUDGET: u64 = 600_000_000;

/// A program is taken to be endless after this many times the work that the program `0` takes, but
/// never before the least limit. That program itself gets the last limit.
const TIMES_SIMPLEST: u64 = 200;
const LEAST_LIMIT: u64 = 60_000;
const LIMIT_FOR_SIMPLEST: u64 = 6_000_000;

pub struct Oracle {
    interpreter: Interpreter,
    replies: RefCell<HashMap<String, Rc<Reply>>>,
    limit: u64,
    work: Cell<u64>,
}

impl Oracle {
    pub fn new(interpreter: Interpreter) -> Oracle {
        let simplest = interpreter.reply("0", LIMIT_FOR_SIMPLEST);
        let limit = LEAST_LIMIT.max(TIMES_SIMPLEST * simplest.work);
        Oracle {
            interpreter,
            replies: RefCell::default(),
            limit,
            work: Cell::new(0),
        }
    }

    pub fn reply(&self, program: &str) -> Rc<Reply> {
        if let Some(reply) = self.replies.borrow().get(program) {
            return Rc::clone(reply);
        }
        if self.work.get() > BUDGET {
            return Rc::new(Reply::new(ReplyKind::Endless, ""));
        }
        let reply = Rc::new(self.interpreter.reply(program, self.limit));
        self.work
            .update(|work| work + reply.work + self.interpreter.overhead());
        self.replies
            .borrow_mut()
            .insert(program.into(), Rc::clone(&reply));
        reply
    }
}
