//! Has the host play a run, as far as the names in it are found in the host's own objects.

use super::{Ending, Machine, Rt, Scope};
use crate::compile::{Action, Program, Run, Term, name_bit};
use crate::error::Result;
use crate::host::{Access, Cue};
use crate::value::{Kind, Template, Value};

/// How many scopes are searched for objects to hand to the host.
const DEEPEST_SCOPE: usize = 12;

/// The first step from `from` on that looks up `name`.
#[cfg_attr(tuned, optimize(speed))]
fn first_use(program: &Program, run: &Run, from: usize, name: &str) -> Option<usize> {
    if run.names & name_bit(name) == 0 {
        return None;
    }
    let is_name =
        |term: &Term| matches!(*term, Term::Name(id) if *program.names[id as usize].text == *name);
    (from..run.steps.len()).find(|&step| run.steps[step].terms.iter().any(is_name))
}

impl Cue<'_> {
    /// Stops the play at the first step that looks up `name`, which the VM has bound.
    fn leave_to_vm(&mut self, name: &str) {
        // The steps before `from` would come round again.
        if first_use(self.program, self.run, 0, name).is_some() {
            self.rows = None;
            if let Some(step) = first_use(self.program, self.run, self.from, name) {
                self.until = self.until.min(step);
            }
        }
        if let Some((template, run)) = self.inner
            && first_use(&template.program, run, 0, name).is_some()
        {
            self.rows = None;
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

impl Rt {
    /// Has the host play all of `run`, and `inner` with it, from step `from`. Gives the step at
    /// which it stopped and whether that jumped out, unless it did not begin.
    #[cfg_attr(tuned, optimize(speed))]
    fn cue(
        &self,
        (program, run): (&Program, &Run),
        from: usize,
        room: usize,
        inner: Option<(&Template, &Run)>,
    ) -> Result<Option<(usize, bool)>> {
        // Queries and mail must see every insertion.
        if self.tape.is_running() {
            return Ok(None);
        }
        let scopes = self.scopes.borrow();
        let (index, rows) = match scopes.last() {
            Some(Scope::Loop(state)) => (state.index, state.rows_to_come().filter(|_| run.repeats)),
            Some(Scope::Tested(..)) if run.unbinds => return Ok(None),
            _ => (None, None),
        };
        let until = run.steps.len() + inner.map_or(0, |(_, run)| run.steps.len());
        let mut cue =
            Cue { program, run, from, until, objects: [None; 4], index, rows, room, inner };
        add_scopes(&mut cue, &scopes);
        if cue.objects[0].is_none() || cue.until == from || inner.is_some() && cue.rows.is_none() {
            return Ok(None);
        }
        let Some(played) = self.host.play(self, &cue)? else { return Ok(None) };
        drop(scopes);
        if let (Some(item), Some(Scope::Loop(state))) =
            (played.item, self.scopes.borrow_mut().last_mut())
        {
            state.skip_to(played.rows, item);
        }
        self.wrote(played.chars)?;
        Ok(Some((played.step, played.jumped)))
    }
}

impl Run {
    /// The instruction at which the VM takes over from a play that stopped at `step`.
    #[inline]
    fn exit(&self, step: usize, jumped: bool) -> usize {
        let target = self.steps.get(step).map_or(self.end, |step| match step.action {
            Action::Jump(_, target) if jumped => target,
            _ => step.lookup,
        });
        target as usize
    }
}

impl Template {
    /// The run that is all of this template, if it brings nothing to the namespace.
    fn only_run(&self) -> Option<&Run> {
        let program = &*self.program;
        let [run] = &program.runs[..] else { return None };
        let is_whole = run.start() == 0 && run.end as usize == program.ops.len() - 1;
        let is_bare = self.defaults.is_none() && self.client.is_none() && self.owner.is_none();
        (is_whole && is_bare && program.ends_in_text).then_some(run)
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
        let stop = rt.cue((program, run), from, rt.room(self.chunk), None)?;
        Ok(stop.map(|(step, jumped)| self.pc = run.exit(step, jumped)).is_some())
    }

    /// Inserts the template that the last instruction found, for this row of a loop and those that
    /// follow, if both the template and the loop's body are runs. False if it did not begin.
    pub(super) fn play_template(
        &mut self,
        rt: &Rt,
        program: &Program,
        template: &Template,
    ) -> Result<bool> {
        let lookup = self.pc as u32 - 1;
        let around = program.runs.get(program.runs.partition_point(|run| run.end <= lookup));
        let (Some(run), Some(inner)) = (around.filter(|run| run.repeats), template.only_run())
        else {
            return Ok(false);
        };
        let Some(call) = run
            .steps
            .iter()
            .position(|step| step.lookup == lookup && matches!(step.terms[..], [Term::Name(_)]))
        else {
            return Ok(false);
        };
        if program.open_context(self.pc).is_some() || self.check_depth().is_err() {
            return Ok(false);
        }
        let room = rt.room(self.chunk);
        let Some((stop, jumped)) =
            rt.cue((program, run), call + 1, room, Some((template, inner)))?
        else {
            return Ok(false);
        };
        match stop.checked_sub(call + 1) {
            None => self.pc = run.exit(stop, jumped),
            Some(step) if step >= inner.steps.len() => {
                self.pc = run.exit(stop - inner.steps.len(), jumped)
            }
            Some(step) => {
                self.enter_template(template, None, Ending::Written)?;
                self.pc = inner.exit(step, jumped);
            }
        }
        Ok(true)
    }
}
