//! The state of one render that builtins, tags and tasks share.

use alloc::rc::{Rc, Weak};
use alloc::vec::Vec;
use core::cell::{Cell, RefCell};

use super::budget::{Limits, Meter};
use super::namespace::Scope;
use super::output::Output;
use super::tape::Tape;
use super::task::Exchange;
use crate::error::Result;
use crate::escape::Trail;
use crate::host::Host;
use crate::value::{List, Str, Value};

/// The settings of an environment that matter while a template runs.
#[derive(Clone, Copy, Default)]
pub struct Options {
    pub limits: Limits,
    /// Follow the year-2000 manuals where they differ from DocumentTemplate 5.4.
    pub classic: bool,
}

/// One render: its host, its budgets, its namespace and its output.
pub struct Rt {
    pub host: Rc<dyn Host>,
    pub options: Options,
    /// The state of the random number generator, once it is seeded.
    pub random: Cell<Option<u64>>,
    /// What the last escaped value left for the next, until anything else is written.
    pub trail: Cell<Option<Trail>>,
    pub tape: Tape,
    pub(super) steps: Cell<u64>,
    pub(super) meter: Rc<Meter>,
    pub(super) nesting: Cell<usize>,
    /// Templates and functions that are running.
    pub(super) depth: Cell<usize>,
    pub(crate) watched: RefCell<Vec<Weak<List>>>,
    pub(super) scopes: RefCell<Vec<Scope>>,
    pub(super) output: Output,
    pub(super) exchange: Exchange,
    #[cfg(feature = "script")]
    pub(crate) scripts: crate::script::State,
    #[cfg(feature = "stml")]
    pub(crate) component: crate::tags::component::State,
}

impl Rt {
    #[cfg_attr(tuned, optimize(speed))]
    pub fn new(host: Rc<dyn Host>, options: Options) -> Rc<Self> {
        Rc::new(Self {
            host,
            options,
            random: Cell::new(None),
            trail: Cell::new(None),
            tape: Tape::default(),
            steps: Cell::new(options.limits.steps),
            meter: Rc::default(),
            nesting: Cell::new(0),
            depth: Cell::new(0),
            watched: RefCell::default(),
            scopes: RefCell::new(Vec::with_capacity(8)),
            output: Output::default(),
            exchange: Exchange::default(),
            #[cfg(feature = "script")]
            scripts: Default::default(),
            #[cfg(feature = "stml")]
            component: Default::default(),
        })
    }

    /// How many templates and functions are running.
    pub fn depth(&self) -> usize {
        self.depth.get()
    }

    /// Something that the host lends to tags.
    pub fn service(&self, name: &str) -> Result<Option<Value>> {
        self.host.service(self, &Str::new(name))
    }
}

impl Drop for Rt {
    fn drop(&mut self) {
        self.cut_cycles();
    }
}
