//! Has the host play a run, and takes over from it wherever that ends.

use alloc::rc::Rc;

use super::{Ending, Machine, Rt, Scope};
use crate::compile::{Action, Run, Step};
use crate::error::Result;
use crate::host::{Cue, Opened, Played};
use crate::tags::Loop;
use crate::value::Value;

impl Rt {
    /// Has the host play `run` from step `from`. `None` if it did not begin.
    #[inline]
    fn cue(&self, run: &Run, from: usize, room: usize) -> Result<Option<Played>> {
        let scopes = self.scopes.borrow();
        // Queries and mail must see every insertion.
        if self.tape.is_running() || run.unbinds && matches!(scopes.last(), Some(Scope::Tested(..)))
        {
            return Ok(None);
        }
        let calls = self.options.limits.depth.saturating_sub(self.depth.get());
        let steps = self.steps.get();
        self.host.play(self, &Cue { run, from, scopes: &scopes, room, calls, steps })
    }
}

impl Machine {
    /// Plays `run` from step `from`, and moves on to where that ended, which may be in another
    /// frame. False if it did not begin.
    #[cfg_attr(tuned, optimize(speed))]
    pub(super) fn play(&mut self, rt: &Rt, run: &Rc<Run>, from: usize) -> Result<bool> {
        let Some(played) = rt.cue(run, from, rt.room(self.chunk))? else { return Ok(false) };
        if let (Some(item), Some(Scope::Loop(state))) =
            (played.item, rt.scopes.borrow_mut().last_mut())
        {
            state.skip_to(played.rows, item);
        }
        // With nothing written, the last value is still the one that the next will follow.
        if played.chars > 0 {
            rt.wrote(played.chars)?;
        }
        let mut run = run.clone();
        for opened in played.opened {
            if let Some(inner) = self.adopt(&run, opened)? {
                run = inner;
            }
        }
        let step = &run.steps[played.step];
        self.pc = if played.jumped { step.operand } else { step.lookup } as usize;
        Ok(true)
    }

    /// Opens what the host had opened. If that is a template, gives its run.
    #[inline(never)]
    fn adopt(&mut self, run: &Run, opened: Opened) -> Result<Option<Rc<Run>>> {
        let Some(step) = run.steps.get(opened.step) else {
            self.rt.push_scope(Scope::Binding(self.rt.text(&opened.item)?.clone(), opened.value));
            return Ok(None);
        };
        let scope = match (step.action, &step.name, &opened.value) {
            (Action::Open, ..) => Scope::Loop(Loop::adopt(step, opened)),
            (Action::Bind, Some(name), _) => Scope::Binding(name.clone(), opened.value),
            (.., Value::Template(template)) => {
                self.pc = step.operand as usize;
                self.enter_template(template, None, Ending::Written)?;
                return Ok(template.program.only_run().cloned());
            }
            _ if step.flags & Step::MAPPING != 0 => Scope::Mapping(opened.value),
            _ => Scope::Instance(opened.value),
        };
        self.rt.push_scope(scope);
        Ok(None)
    }
}
