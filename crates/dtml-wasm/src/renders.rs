//! Renders, from their start to their end, however often they stop in between.

use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::Cell;

use dtml::error::{Error, Result};
use dtml::value::{Args, Template, Value};
use dtml::vm::{Machine, Options, Progress, Rt, Scope, retry};
use dtml::{Limits, TemplateError, format};
use wasm_bindgen::prelude::*;

use crate::global::Global;
use crate::host::JsHost;
use crate::js::{self, Ask, Make};
use crate::{export, programs, store};

// How a run ended. A value is on the stack; for an error, its report and then its cause.
const TEXT: i32 = 0;
const VALUE: i32 = 1;
const FAILED: i32 = 2;
const WAITING: i32 = 3;
const FULL: i32 = 4;
/// A value that is trusted HTML.
const HTML: i32 = 5;

// The flags of `start`. The bits above them count the clients.
const CLASSIC: i32 = 1;
const AS_TEXT: i32 = 2;
const STREAM: i32 = 4;
const HAS_DEFAULTS: i32 = 8;
const HAS_MAPPING: i32 = 16;
const HAS_DATA: i32 = 32;
#[cfg(feature = "full")]
const BINDS_SQL: i32 = 64;

/// The characters of output that a stream gathers before it sends them unasked.
const CHUNK: usize = 16 * 1024;

struct Render {
    host: Rc<JsHost>,
    rt: Rc<Rt>,
    /// Absent while it runs.
    machine: Cell<Option<Machine>>,
    is_stream: bool,
    /// While the value that it returned is being copied out, how the run will end. Else `TEXT`.
    exporting: Cell<i32>,
}

static RENDERS: Global<Vec<Option<Rc<Render>>>> = Global::new();

fn find(id: i32) -> Option<Rc<Render>> {
    RENDERS.with(|renders| renders.get(id as usize).cloned()).flatten()
}

/// Starts a render as number `id` and runs it until it stops. The stack holds, from the top: the
/// defaults, the mapping, the clients and the data, as far as `flags` say so.
#[wasm_bindgen]
pub fn start(
    id: i32,
    program: i32,
    flags: i32,
    steps: f64,
    memory: f64,
    output: f64,
    depth: f64,
) -> i32 {
    let mut limits = Limits::default();
    (limits.steps, limits.memory) = (steps as u64, memory as usize);
    (limits.output, limits.depth) = (output as usize, depth as usize);
    let host = Rc::new(JsHost::default());
    let rt = Rt::new(host.clone(), Options { limits, classic: flags & CLASSIC != 0 });
    let is_stream = flags & STREAM != 0;
    let mut machine = Machine::new(rt.clone(), is_stream.then_some(CHUNK));
    let (idle, exporting) = Default::default();
    let render = Rc::new(Render { host, rt, machine: idle, is_stream, exporting });
    RENDERS.with(|renders| store(renders, id, Some(render.clone())));
    match render.open(program, flags) {
        Ok(template) => machine.start(&template, flags & AS_TEXT != 0),
        Err(error) => return render.fail(&error),
    }
    render.run(machine)
}

/// Goes on with a render that was waiting or full.
#[wasm_bindgen]
pub fn resume(id: i32) -> i32 {
    let Some(render) = find(id) else { return TEXT };
    if render.is_stream {
        render.rt.sent();
    }
    render.machine.take().map_or(TEXT, |machine| render.run(machine))
}

/// The bytes that a render holds while it is stopped.
#[wasm_bindgen]
pub fn weight(id: i32) -> f64 {
    find(id).map_or(0.0, |render| render.rt.memory_used() as f64)
}

/// Frees a render, finished or not.
#[wasm_bindgen]
pub fn finish(id: i32) {
    if let Some(render) = RENDERS.with(|renders| store(renders, id, None)) {
        render.host.lent.take();
    }
}

/// Does something for a host function in the midst of render `id`. The stack holds an array of
/// arguments. `request` is the number of a lent function to call with them, or else asks about
/// the name in the array: -1 what a tag finds under it, -2 whether there is anything.
#[wasm_bindgen]
#[cfg_attr(tuned, optimize(size))]
pub fn serve(id: i32, request: i32) -> i32 {
    let Some(render) = find(id) else { return TEXT };
    if !render.rt.namespace_is_free() {
        return render.fail(&Error::new("RuntimeError", &["a getter cannot use the namespace"]));
    }
    let mut machine = Machine::new(render.rt.clone(), None);
    machine.start_task(Box::pin(answer(render.host.clone(), render.rt.clone(), request)));
    match machine.run() {
        Progress::Done(Err(error)) => render.fail(&error),
        Progress::Done(Ok(Value::Undefined)) => TEXT,
        _ => VALUE,
    }
}

async fn answer(host: Rc<JsHost>, rt: Rc<Rt>, request: i32) -> Result<Value> {
    let args = rt.items(&host.value(&rt, Ask::Pop, 0, 0)?)?;
    let lent = host.lent.borrow().as_ref().and_then(|lent| lent.get(request as usize));
    let value = match lent {
        Some(function) => Some(rt.call(function, Args::of(args)).await?),
        None => {
            let name = format::to_str(&rt, args.first().unwrap_or(&Value::None))?;
            match request {
                -1 => rt.render_name(&name).await?,
                _ => Some(Value::Bool(rt.lookup(&name)?.is_some())),
            }
        }
    };
    match value {
        Some(value) => hand_over(host, rt, value).await,
        None => Ok(Value::Undefined),
    }
}

/// Pushes `value`. It may hold promises, so this can wait.
async fn hand_over(host: Rc<JsHost>, rt: Rc<Rt>, value: Value) -> Result<Value> {
    retry(|| host.export(&rt, &value, &mut 0)).await?;
    Ok(Value::None)
}

impl Render {
    /// Sets up the namespace.
    fn open(&self, program: i32, flags: i32) -> Result<Template> {
        let (host, rt) = (&self.host, &*self.rt);
        let mut template = Template::of(programs::get(program)?);
        let pop = || host.value(rt, Ask::Pop, 0, 0);
        if flags & HAS_DEFAULTS != 0 {
            template.defaults = pop()?;
        }
        if flags & HAS_MAPPING != 0 {
            rt.push_scope(Scope::Mapping(pop()?));
        }
        for _ in 0..flags >> 7 {
            rt.push_scope(Scope::Instance(pop()?));
        }
        if flags & HAS_DATA != 0 {
            rt.push_scope(Scope::Mapping(pop()?));
        }
        #[cfg(feature = "full")]
        if flags & BINDS_SQL != 0 {
            dtml::tags::sql::start_binding(rt);
        }
        Ok(template)
    }

    fn run(&self, mut machine: Machine) -> i32 {
        let status = loop {
            match machine.run() {
                Progress::Done(Err(error)) => return self.fail(&error),
                Progress::Done(_) if self.exporting.get() != TEXT => return self.exporting.get(),
                #[cfg(feature = "full")]
                Progress::Done(_) if self.rt.tape.binding.get() => {
                    machine.start_task(Box::pin(dtml::tags::sql::finish_binding(self.rt.clone())));
                }
                Progress::Done(Ok(Value::Undefined)) => break TEXT,
                Progress::Done(Ok(value)) => {
                    self.exporting.set(if value.is_markup() { HTML } else { VALUE });
                    machine.start_task(Box::pin(hand_over(
                        self.host.clone(),
                        self.rt.clone(),
                        value,
                    )));
                }
                Progress::Waiting => break WAITING,
                Progress::Full => break FULL,
            }
        };
        self.host.unwritten.flush();
        self.machine.set(Some(machine));
        status
    }

    #[cfg_attr(tuned, optimize(size))]
    fn fail(&self, error: &Error) -> i32 {
        export::report(&TemplateError::of_render(error));
        match &error.cause {
            Some(Value::Foreign(cause)) => js::make(Make::Slot, cause.slot.index.into()),
            _ => js::make(Make::None, 0.0),
        }
        FAILED
    }
}
