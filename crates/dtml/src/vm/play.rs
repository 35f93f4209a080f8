//! Has the host play a run, as far as the names in it are found in the host's own objects.

use super::{Machine, Rt, Scope};
use crate::compile::{Program, Run, name_bit};
use crate::error::Result;
use crate::host::{Access, Cue};
use crate::value::{Kind, Value};

/// How many scopes are searched for objects to hand to the host.
const DEEPEST_SCOPE: usize = 12;

impl Cue<'_> {
    /// Stops the play at the first step that looks up `name`, which the VM has bound.
    fn leave_to_vm(&mut self, name: &str) {
        if self.run.names & name_bit(name) != 0 {
            let names = &self.program.names;
            let uses =
                |path: &[u32]| path.first().is_some_and(|&id| *names[id as usize].text == *name);
            if let Some(step) = self.run.steps[self.from..].iter().position(|step| uses(&step.path))
            {
                self.until = self.until.min(self.from + step);
            }
            // The steps before `from` would come round again.
            if self.run.steps.iter().any(|step| uses(&step.path)) {
                self.rows = None;
            }
        }
    }
}

/// Tells `cue` where names are looked up: in the host's records, down to the first other scope.
fn add_scopes<'a>(cue: &mut Cue<'a>, scopes: &'a [Scope]) {
    let mut count = 0;
    for scope in scopes.iter().rev().take(DEEPEST_SCOPE) {
        let (object, mapping) = match scope {
            Scope::Instance(object) => (Some(object), false),
            Scope::Mapping(object) => (Some(object), true),
            Scope::Loop(state) => {
                state.pushed().map_or((None, false), |(item, how)| (Some(item), how))
            }
            Scope::Binding(name, _) | Scope::Tested(name, ..) => {
                cue.leave_to_vm(name);
                continue;
            }
            Scope::Defaults(_) => continue,
            Scope::Variables(_) | Scope::Barrier { .. } => return,
        };
        match (object, cue.objects.get_mut(count)) {
            (None, _) => {}
            (Some(Value::Foreign(record)), Some(place)) if record.kind == Kind::Record => {
                *place = Some((record, if mapping { Access::Key } else { Access::Attribute }));
                count += 1;
            }
            _ => return,
        }
        if let Scope::Loop(state) = scope {
            match state.own_names() {
                (_, true) => return,
                (Some(subject), _) => cue.leave_to_vm(subject),
                _ => {}
            }
        }
    }
}

impl Machine {
    /// Plays `run` from step `from`, and moves on to where that ended. False if it did not begin.
    pub(super) fn play(
        &mut self,
        rt: &Rt,
        program: &Program,
        run: &Run,
        from: usize,
    ) -> Result<bool> {
        // Queries and mail must see every insertion.
        if rt.tape.is_running() {
            return Ok(false);
        }
        let room = rt.room(self.chunk);
        let until = run.steps.len();
        let mut cue = Cue { program, run, from, until, objects: [None; 4], rows: None, room };
        let scopes = rt.scopes.borrow();
        if let (true, Some(Scope::Loop(state))) = (run.repeats, scopes.last()) {
            cue.rows = state.rows_to_come();
        }
        add_scopes(&mut cue, &scopes);
        if cue.objects[0].is_none() || cue.until == from {
            return Ok(false);
        }
        let Some(played) = rt.host.play(rt, &cue)? else { return Ok(false) };
        drop(scopes);
        if let (Some(item), Some(Scope::Loop(state))) =
            (played.item, rt.scopes.borrow_mut().last_mut())
        {
            state.skip_to(played.rows, item);
        }
        rt.spend((played.rows * until + played.step).saturating_sub(from))?;
        rt.wrote(played.chars)?;
        self.pc = run.steps.get(played.step).map_or(run.end, |step| step.lookup) as usize;
        Ok(true)
    }
}
