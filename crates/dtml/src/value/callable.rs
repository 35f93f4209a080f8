//! What can be called, and the arguments of a call.

use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::vec::Vec;
use core::pin::Pin;

use super::{List, Str, Value};
use crate::compile::Program;
use crate::error::Result;
use crate::vm::{Charge, Rt};

/// A function that finishes at once. It runs again from the start if the host made it wait, so it
/// reads first and changes things last.
pub type Native = fn(&Rt, &Args) -> Result<Value>;

/// A running function that calls back into the language. The VM drives it from its own stack.
pub type Task = Pin<Box<dyn Future<Output = Result<Value>>>>;

/// Starts a task: `|rt, args| Box::pin(sorted(rt, args))`.
pub type TaskFn = fn(Rc<Rt>, Args) -> Task;

#[derive(Clone, Copy)]
pub enum Run {
    Native(Native),
    Task(TaskFn),
}

/// A function or a bound method written in Rust.
pub struct Builtin {
    pub name: &'static str,
    /// Tells apart the builtins that share one `run`.
    pub id: u32,
    pub run: Run,
    /// The receiver of a method, else `None`.
    pub this: Value,
    _charge: Charge,
}

impl Rt {
    pub fn builtin(&self, name: &'static str, id: u32, run: Run, this: Value) -> Result<Value> {
        Ok(Value::Builtin(Rc::new(Builtin { name, id, run, this, _charge: self.charge(0)? })))
    }
}

/// The arguments of a call.
#[derive(Clone, Default)]
pub struct Args {
    /// For a builtin, its name, its id and its receiver. For an instruction, `id` is its operand.
    pub name: &'static str,
    pub id: u32,
    pub this: Value,
    pub positional: Vec<Value>,
    pub keywords: Vec<(Str, Value)>,
}

impl Args {
    pub fn of(positional: Vec<Value>) -> Self {
        Self { positional, ..Self::default() }
    }

    pub fn keyword(&self, name: &str) -> Option<&Value> {
        self.keywords.iter().find(|(key, _)| **key == *name).map(|(_, value)| value)
    }
}

impl core::ops::Deref for Args {
    type Target = [Value];

    fn deref(&self) -> &[Value] {
        &self.positional
    }
}

/// Compiled code with the variables that it closes over.
pub struct Function {
    pub program: Rc<Program>,
    /// An index into the program's routines.
    pub routine: u32,
    pub outer: Option<Rc<List>>,
    /// For each parameter that has a default, in order, its value.
    pub defaults: Rc<List>,
}

/// A template or a script.
pub struct Template {
    pub program: Rc<Program>,
    /// A mapping of names to use when nothing else has them, or `None`.
    pub defaults: Value,
    /// An object that is put on the namespace whenever the template runs, or `None`.
    pub client: Value,
    /// The host's own object for this template, or `None`.
    pub origin: Value,
    /// Whether `origin` is an object whose attributes are the template's, as a site's pages are.
    pub is_object: bool,
    /// The client of a call that names none: for such an object, what it is an attribute of.
    pub owner: Value,
}

impl Template {
    /// A program with nothing added.
    pub fn of(program: Rc<Program>) -> Self {
        let (defaults, client, origin, owner) =
            (Value::None, Value::None, Value::None, Value::None);
        Self { program, defaults, client, origin, is_object: false, owner }
    }
}

impl Value {
    /// A value that the host has just given as an attribute of `owner`.
    #[inline]
    pub(crate) fn attribute_of(mut self, owner: &Self) -> Self {
        if let Self::Template(template) = &mut self
            && let Some(method) = Rc::get_mut(template).filter(|template| template.is_object)
        {
            method.owner = owner.clone();
        }
        self
    }
}
