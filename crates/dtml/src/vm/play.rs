//! Has the host play a run, as far as the names in it are found in the host's own objects.

use core::ops::Range;

use super::{Ending, Machine, Rt, Scope};
use crate::compile::{Action, Op, Program, Run, Step, Term, name_bit};
use crate::error::Result;
use crate::host::{Access, Cue, Played};
use crate::tags::Loop;
use crate::value::{Kind, Template, Value};

/// How many scopes are searched for objects to hand to the host.
const DEEPEST_SCOPE: usize = 12;

/// The first of `steps` that looks up `name`.
#[cfg_attr(tuned, optimize(speed))]
fn first_use(program: &Program, run: &Run, mut steps: Range<usize>, name: &str) -> Option<usize> {
    if run.names & name_bit(name) == 0 {
        return None;
    }
    let is_name =
        |term: &Term| matches!(*term, Term::Name(id) if *program.names[id as usize].text == *name);
    steps.find(|&step| run.steps[step].terms.iter().any(is_name))
}

impl Cue<'_> {
    /// Stops the play at the first step that looks up `name`, which the VM has bound.
    fn leave_to_vm(&mut self, name: &str) {
        // A play does not get past the end of the loop that it starts in.
        let start = self.from - usize::from(self.inner.is_some());
        let reach = match &self.run.steps[start].body {
            Some(body) => body.start.into()..body.end.into(),
            None => start..self.run.steps.len(),
        };
        let inner_use = |(template, run): (&Template, &Run)| {
            first_use(&template.program, run, 0..run.steps.len(), name)
        };
        if first_use(self.program, self.run, reach.clone(), name)
            .or_else(|| inner_use(self.inner?))
            .is_some()
        {
            // The steps before `from` would come round again.
            self.rows = None;
            if let Some(step) = first_use(self.program, self.run, start..reach.end, name) {
                self.until = self.until.min(step);
            }
        }
    }
}

/// Tells `cue` where names are looked up: in the host's records, down to the first other scope.
/// Says whether that is all there is.
fn add_scopes<'a>(cue: &mut Cue<'a>, scopes: &'a [Scope]) -> bool {
    let (mut count, mut is_whole) = (0, scopes.len() <= DEEPEST_SCOPE);
    for scope in scopes.iter().rev().take(DEEPEST_SCOPE) {
        let is_row = count == 0 && cue.rows.is_some();
        let found = match scope {
            Scope::Instance(object) => Some((object, false)),
            Scope::Mapping(object) => Some((object, true)),
            Scope::Loop(state) if is_row => Some(state.item()),
            Scope::Loop(state) => state.pushed(),
            Scope::Binding(name, _) | Scope::Tested(name, ..) => {
                cue.leave_to_vm(name);
                continue;
            }
            Scope::Defaults(_) => {
                is_whole = false;
                continue;
            }
            Scope::Variables(_) | Scope::Barrier { .. } => return false,
        };
        match (found, cue.objects.get_mut(count)) {
            (None, _) => {}
            (Some((Value::Foreign(record), mapping)), Some(place))
                if is_row || record.kind == Kind::Record =>
            {
                *place = Some((record, if mapping { Access::Key } else { Access::Attribute }));
                count += 1;
            }
            _ => return false,
        }
        if let Scope::Loop(state) = scope {
            match state.own_names() {
                (_, true) => return false,
                (Some(subject), _) => cue.leave_to_vm(subject),
                _ => {}
            }
        }
    }
    is_whole
}

impl Rt {
    /// Has the host play `run`, and `inner` with it, from step `from`. `None` if it did not begin.
    #[cfg_attr(tuned, optimize(speed))]
    fn cue(
        &self,
        (program, run): (&Program, &Run),
        from: usize,
        room: usize,
        inner: Option<(&Template, &Run)>,
    ) -> Result<Option<Played>> {
        // Queries and mail must see every insertion.
        if self.tape.is_running() {
            return Ok(None);
        }
        let scopes = self.scopes.borrow();
        let (index, rows) = match scopes.last() {
            Some(Scope::Loop(state)) => (state.index, state.rows_to_come()),
            Some(Scope::Tested(..)) if run.unbinds => return Ok(None),
            _ => (None, None),
        };
        let until = run.steps.len() + inner.map_or(0, |(_, run)| run.steps.len());
        let (objects, is_whole) = ([None; 4], false);
        let mut cue =
            Cue { program, run, from, until, objects, is_whole, index, rows, room, inner };
        cue.is_whole = add_scopes(&mut cue, &scopes);
        if cue.objects[0].is_none() || cue.until == from || inner.is_some() && cue.rows.is_none() {
            return Ok(None);
        }
        let Some(mut played) = self.host.play(self, &cue)? else { return Ok(None) };
        drop(scopes);
        if let (Some(item), Some(Scope::Loop(state))) =
            (played.item.take(), self.scopes.borrow_mut().last_mut())
        {
            state.skip_to(played.rows, item);
        }
        self.wrote(played.chars)?;
        Ok(Some(played))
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
    #[inline]
    pub(super) fn play(
        &mut self,
        rt: &Rt,
        program: &Program,
        run: &Run,
        from: usize,
    ) -> Result<bool> {
        let Some(played) = rt.cue((program, run), from, rt.room(self.chunk), None)? else {
            return Ok(false);
        };
        self.take_up(program, run, played, &|step| step).map(|()| true)
    }

    /// Goes on from where a play has stopped. `own` turns the play's steps into those of `run`.
    #[cfg_attr(tuned, optimize(speed))]
    fn take_up(
        &mut self,
        program: &Program,
        run: &Run,
        played: Played,
        own: &dyn Fn(usize) -> usize,
    ) -> Result<()> {
        for opened in played.opened {
            let step = &run.steps[own(opened.step)];
            let name = match program.ops[step.lookup as usize] {
                Op::Lookup(id, _) => Some(program.names[id as usize].text.clone()),
                _ => None,
            };
            let mapping = matches!(step.action, Action::Open { mapping: true, .. });
            self.rt.push_scope(Scope::Loop(Loop::adopt(&self.rt, opened, name, mapping)?));
        }
        self.pc = run.steps.get(own(played.step)).map_or(run.end, |step| {
            step.action.target().filter(|_| played.jumped).unwrap_or(step.lookup)
        }) as usize;
        Ok(())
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
        let (Some(run), Some(inner)) = (around, template.only_run()) else { return Ok(false) };
        let is_call =
            |step: &Step| step.lookup == lookup && matches!(step.terms[..], [Term::Name(_)]);
        let Some(call) = run.steps.iter().position(is_call) else { return Ok(false) };
        if run.steps[call].body.is_none()
            || program.open_context(self.pc).is_some()
            || self.check_depth().is_err()
        {
            return Ok(false);
        }
        let (first, count, room) = (call + 1, inner.steps.len(), rt.room(self.chunk));
        let Some(played) = rt.cue((program, run), first, room, Some((template, inner)))? else {
            return Ok(false);
        };
        if (first..first + count).contains(&played.step) {
            self.enter_template(template, None, Ending::Written)?;
            self.take_up(&template.program, inner, played, &|step| step - first)?;
        } else {
            self.take_up(program, run, played, &|step| {
                if step < first { step } else { step - count }
            })?;
        }
        Ok(true)
    }
}
