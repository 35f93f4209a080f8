//! Runs bytecode. Frames live on an explicit stack, so a render can stop anywhere and go on later.

mod budget;
mod call;
pub mod collect;
mod execute;
mod handover;
mod namespace;
mod output;
mod play;
mod rare;
mod rt;
mod suggest;
pub mod tape;
mod task;
mod unwind;

use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::vec::Vec;
use core::task::{Context, Poll, Waker};

pub use budget::{Charge, Limits};
#[cfg(feature = "script")]
pub(crate) use call::bind;
pub use namespace::{Name, Scope};
pub use rt::{Options, Rt};
pub use suggest::closest;
pub use task::retry;

use crate::compile::{Escape, Insertion, Program, Settings, Syntax};
use crate::error::{Error, Result};
use crate::escape::Escaper;
use crate::value::{Args, List, Task, Template, Value};
use task::Request;

/// Why `Machine::run` returned.
pub enum Progress {
    /// The render is over: `Undefined` if its result is its output, else the value it returned.
    Done(Result<Value>),
    /// The host is waiting for a value.
    Waiting,
    /// Enough output is ready to be sent.
    Full,
}

/// How much of each stack belongs to the code outside a frame or a `try`.
#[derive(Clone, Copy)]
struct Marks {
    stack: usize,
    scopes: usize,
    holds: usize,
    handlers: usize,
}

/// What a frame gives when it reaches its end.
#[derive(Clone, Copy, PartialEq)]
enum Ending {
    /// `None`.
    Function,
    /// `None`. A `return` leaves the template around it as well.
    Block,
    /// `Undefined`: the template has written to its caller's output.
    Written,
    /// Nothing: the template has written, and its caller goes on in the HTML context that it left.
    InPlace,
    /// The template's text.
    Captured,
}

enum Body {
    Code { program: Rc<Program>, locals: Option<Rc<List>>, ending: Ending },
    Task(Task),
}

struct Frame {
    body: Body,
    marks: Marks,
    /// Where the frame below goes on.
    return_to: usize,
}

struct Handler {
    target: usize,
    finally: bool,
    marks: Marks,
}

/// A render in progress.
pub struct Machine {
    frames: Vec<Frame>,
    stack: Vec<Value>,
    handlers: Vec<Handler>,
    /// The next instruction of the top frame.
    pc: usize,
    /// Whether the host owes the result of a call.
    awaiting_call: bool,
    /// The characters of output at which to stop with `Progress::Full`.
    chunk: usize,
    /// How a value that the whole render returns is written, if it is.
    prints: Option<Escaper>,
    stopped: Option<Progress>,
    /// Spares an allocation for each call of a builtin.
    spare: Args,
    continuations: Vec<handover::Continuation>,
    pub rt: Rc<Rt>,
}

impl Machine {
    /// A machine with nothing to do yet. Given a `chunk`, it stops whenever that much can be sent.
    #[cfg_attr(tuned, optimize(speed))]
    pub fn new(rt: Rc<Rt>, chunk: Option<usize>) -> Self {
        Self {
            frames: Vec::new(),
            stack: Vec::with_capacity(8),
            handlers: Vec::new(),
            pc: 0,
            awaiting_call: false,
            chunk: chunk.unwrap_or(usize::MAX),
            prints: None,
            stopped: None,
            spare: Args::default(),
            continuations: Vec::new(),
            rt,
        }
    }

    /// Starts `template` on the namespace as it stands, writing to the output. With `as_text`, a
    /// value that it returns is written too.
    #[cfg_attr(tuned, optimize(speed))]
    pub fn start(&mut self, template: &Template, as_text: bool) {
        let Settings { syntax, escape, .. } = template.program.settings;
        let escapes = escape == Escape::Html && syntax != Syntax::Script;
        self.prints = as_text.then_some(if escapes { Escaper::TEXT } else { Escaper::NONE });
        let started = self.enter_template(template, None, Ending::Written);
        #[cfg(feature = "script")]
        self.rt.scripts.root.set(self.rt.scope_count());
        #[cfg(feature = "stml")]
        self.rt.component.takes_value.set(!as_text);
        self.settle(started);
    }

    /// Starts a task, whose result is the machine's.
    pub fn start_task(&mut self, task: Task) {
        self.push_frame(Body::Task(task), self.marks());
    }

    /// Runs until the render is over or has to stop.
    #[cfg_attr(tuned, optimize(speed))]
    pub fn run(&mut self) -> Progress {
        if core::mem::take(&mut self.awaiting_call) {
            let settled = self.rt.host.settled(&self.rt).map(|value| self.deliver(value));
            self.settle(settled);
        }
        loop {
            if let Some(progress) = self.stopped.take() {
                return progress;
            }
            let step = match self.frames.last_mut().map(|frame| &mut frame.body) {
                Some(Body::Code { program, locals, .. }) => {
                    let (program, locals) = (program.clone(), locals.clone());
                    self.execute(&program, locals.as_ref())
                }
                Some(Body::Task(task)) => {
                    let polled = task.as_mut().poll(&mut Context::from_waker(Waker::noop()));
                    self.serve(polled)
                }
                None => return Progress::Done(Ok(Value::Undefined)),
            };
            self.settle(step);
        }
    }

    fn settle(&mut self, step: Result<()>) {
        match step {
            Ok(()) => {}
            Err(error) if error.is_pending() => self.stopped = Some(Progress::Waiting),
            Err(error) => self.throw(error),
        }
    }

    /// Does what a task has just asked for.
    fn serve(&mut self, polled: Poll<Result<Value>>) -> Result<()> {
        if let Poll::Ready(result) = polled {
            self.pop_frame();
            return match result {
                Err(error) if error.is_pending() => {
                    Err(Error::new("RuntimeError", &["this value cannot be awaited here"]))
                }
                result => result.map(|value| self.deliver(value)),
            };
        }
        let request = self.rt.exchange.request.take().ok_or_else(Error::pending)?;
        self.rt.spend(4)?;
        let served = match &request {
            Request::Call(callee, args) => self.call(callee, args, 0),
            Request::Render(value) => self.render(value.clone(), false),
        };
        if served.as_ref().is_err_and(Error::is_pending) && !self.awaiting_call {
            // The task stays pending when it is next polled, and is served again.
            self.rt.exchange.request.replace(Some(request));
        }
        served
    }

    /// Hands a result to the top frame.
    fn deliver(&mut self, value: Value) {
        match self.frames.last().map(|frame| &frame.body) {
            Some(Body::Code { .. }) => self.stack.push(value),
            Some(Body::Task(_)) => drop(self.rt.exchange.reply.replace(Some(Ok(value)))),
            None => match self.prints.take().filter(|_| !matches!(value, Value::Undefined)) {
                Some(escaper) => self.start_task(Box::pin(print(self.rt.clone(), value, escaper))),
                None => self.stopped = Some(Progress::Done(Ok(value))),
            },
        }
    }

    #[inline]
    fn marks(&self) -> Marks {
        Marks {
            stack: self.stack.len(),
            scopes: self.rt.scope_count(),
            holds: self.rt.holds(),
            handlers: self.handlers.len(),
        }
    }

    #[cfg_attr(tuned, optimize(speed))]
    fn restore(&mut self, marks: Marks) {
        self.stack.truncate(marks.stack);
        self.handlers.truncate(marks.handlers);
        self.rt.truncate_scopes(marks.scopes);
        while self.rt.holds() > marks.holds {
            self.rt.release(false);
        }
    }

    #[inline]
    fn push_frame(&mut self, body: Body, marks: Marks) {
        if body.is_call() {
            self.rt.depth.set(self.rt.depth.get() + 1);
        }
        self.frames.push(Frame { body, marks, return_to: self.pc });
    }

    #[cfg_attr(tuned, optimize(speed))]
    fn pop_frame(&mut self) {
        if let Some(frame) = self.frames.pop() {
            if frame.body.is_call() {
                self.rt.depth.set(self.rt.depth.get() - 1);
            }
            self.pc = frame.return_to;
            self.restore(frame.marks);
        }
    }
}

async fn print(rt: Rc<Rt>, value: Value, escaper: Escaper) -> Result<Value> {
    retry(|| execute::emit(&rt, &value, Insertion::Default, escaper)).await?;
    Ok(Value::Undefined)
}

impl Body {
    /// Whether this is a template or a function: it counts as depth, and a `return` ends it.
    fn is_call(&self) -> bool {
        matches!(self, Self::Code { ending, .. } if *ending != Ending::Block)
    }
}
