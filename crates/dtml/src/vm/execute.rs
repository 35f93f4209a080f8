//! The instruction loop.

use alloc::rc::Rc;

use super::namespace::Purpose;
use super::{Machine, Name, Progress, Rt, Scope};
use crate::compile::{IfMissing, Insertion, Op, Program};
use crate::error::{Error, Result};
use crate::escape::{self, Escaper};
use crate::host::Inserted;
use crate::syntax::python::UnaryOp;
use crate::value::{Args, Kind, List, Str, Value};
use crate::{builtins, format, ops};

/// Whether the top frame is still the same after an instruction.
pub(super) enum Next {
    Instruction,
    Frame,
}

impl Machine {
    /// Runs the top frame until it calls, ends or has to stop.
    #[cfg_attr(tuned, optimize(speed))]
    pub(super) fn execute(
        &mut self,
        program: &Rc<Program>,
        locals: Option<&Rc<List>>,
    ) -> Result<()> {
        let rt = self.rt.clone();
        loop {
            match self.step(&rt, program, locals) {
                Ok(Next::Instruction) => {}
                Ok(Next::Frame) => return Ok(()),
                Err(error) => {
                    if error.is_pending() && !self.awaiting_call {
                        self.pc -= 1;
                    }
                    return Err(error);
                }
            }
        }
    }

    /// The value `depth` below the top of the stack.
    #[inline]
    pub(super) fn peek(&self, depth: usize) -> &Value {
        &self.stack[self.stack.len() - 1 - depth]
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Value {
        self.stack.pop().unwrap_or_default()
    }

    /// Replaces an instruction's one or two operands with its result.
    #[inline]
    pub(super) fn replace(&mut self, operands: usize, result: Value) {
        if operands == 2 {
            self.stack.pop();
        }
        if let Some(top) = self.stack.last_mut() {
            *top = result;
        }
    }

    #[inline]
    fn jump(&mut self, target: u32) -> Next {
        self.pc = target as usize;
        self.stop_if_full()
    }

    /// Stops if a stream has enough to send. Every loop passes through here, at a jump or a play.
    #[inline]
    fn stop_if_full(&mut self) -> Next {
        if self.chunk != usize::MAX && self.rt.sendable() >= self.chunk {
            self.stopped = Some(Progress::Full);
            return Next::Frame;
        }
        Next::Instruction
    }

    #[inline(always)]
    fn step(&mut self, rt: &Rt, program: &Rc<Program>, locals: Option<&Rc<List>>) -> Result<Next> {
        let op = &program.ops[self.pc];
        let name = |id: u32| &program.names[id as usize];
        self.pc += 1;
        rt.spend(1)?;
        match *op {
            Op::Nop => {}
            Op::Text(literal) => rt.write_literal(&program.literals[literal as usize])?,
            Op::Play { literal, run, step } => {
                let depth = self.frames.len();
                if self.play(rt, &program.runs[run as usize], step.into())? {
                    let next = self.stop_if_full();
                    return Ok(if self.frames.len() == depth { next } else { Next::Frame });
                }
                if let Some(literal) = literal {
                    rt.write_literal(&program.literals[literal as usize])?;
                }
            }
            Op::Emit(insertion, escaper) => {
                if rt.tape.is_running() {
                    rt.record_insertion(self.peek(0), insertion, escaper, program, self.pc - 1)?;
                } else {
                    emit(rt, self.peek(0), insertion, escaper)?;
                }
                self.pop();
            }

            Op::Const(index) => self.stack.push(program.constants[index as usize].clone()),
            Op::Pop => drop(self.pop()),
            Op::Pick(depth) => self.stack.push(self.peek(depth as usize).clone()),

            Op::Lookup(id, missing) => return self.lookup(rt, program, name(id), missing),
            Op::Load(id) => self.stack.push(load(rt, name(id))?),
            Op::Test(id) => {
                let value = match rt.find(name(id), Purpose::Read)? {
                    Inserted::Value(value) => value,
                    _ => Value::None,
                };
                if value.is_callable() {
                    return self.render(value, false).map(|()| Next::Frame);
                }
                self.stack.push(value);
                self.pc += 1;
            }
            Op::Forget(tag) => self.forget(tag),
            Op::Bind(id) => rt.push_scope(Scope::Binding(name(id).text.clone(), self.pop())),
            Op::PopScopes(count) => rt.truncate_scopes(rt.scope_count() - count as usize),
            Op::Local { up, slot, name: id } => {
                match outer(locals, up).and_then(|locals| locals.get(slot as usize)) {
                    Some(Value::Undefined) | None => {
                        let text = ["variable '", &name(id).text, "' has no value yet"];
                        return Err(Error::new("UnboundLocalError", &text));
                    }
                    Some(value) => self.stack.push(value),
                }
            }
            Op::SetLocal { up, slot } => {
                if let Some(locals) = outer(locals, up) {
                    locals.set(rt, slot as usize, self.pop())?;
                }
            }

            Op::Attr(id) => self.attribute(rt, program, &name(id).text)?,
            Op::Item => return self.item(rt),
            Op::Unary(UnaryOp::Not) => self.replace(1, Value::Bool(!rt.truth(self.peek(0))?)),
            Op::Binary(op) => self.replace(2, ops::binary(rt, op, self.peek(1), self.peek(0))?),
            Op::Compare(op) => {
                self.replace(2, Value::Bool(ops::compare(rt, op, self.peek(1), self.peek(0))?));
            }

            Op::Call { argc, names } => {
                let args = self.arguments(argc, &program.keywords[names as usize]);
                let callee = self.peek(argc as usize).clone();
                let called = self.call(&callee, &args, argc as usize + 1);
                self.recycle(args);
                return called.map(|()| Next::Frame);
            }
            Op::Native { run, argc, id, .. } => {
                let (args, base) = (&mut self.spare, self.stack.len() - argc as usize);
                args.id = id;
                args.positional.extend(self.stack.drain(base..));
                match run(rt, args) {
                    Ok(result) => self.stack.push(result),
                    Err(error) => {
                        self.stack.append(&mut args.positional);
                        return Err(error);
                    }
                }
                args.positional.clear();
            }

            Op::Jump(target) => return Ok(self.jump(target)),
            Op::JumpIf(when, target) => {
                if rt.truth(self.peek(0))? == when {
                    self.pc = target as usize;
                }
                self.pop();
            }
            Op::KeepIf(when, target) => self.keep_if(rt.truth(self.peek(0))? == when, target),
            Op::KeepIfDefined(target) => {
                self.keep_if(!matches!(self.peek(0), Value::Undefined), target);
            }
            Op::Next(target) => {
                let index = self.peek(0).as_int().unwrap_or(0);
                if let Some(item) = rt.item(self.peek(1), index as usize)? {
                    self.replace(1, Value::Int(index + 1));
                    self.stack.push(item);
                } else {
                    self.stack.truncate(self.stack.len() - 2);
                    self.pc = target as usize;
                }
            }
            Op::Advance(target) => {
                if advance(rt)? {
                    return Ok(self.jump(target));
                }
                rt.pop_scope();
            }

            Op::Return => {
                let value = self.pop();
                return self.leave(value).map(|()| Next::Frame);
            }
            Op::End => return self.end().map(|()| Next::Frame),

            Op::Hold
            | Op::Capture
            | Op::Release
            | Op::Captured { .. }
            | Op::Bury(_)
            | Op::Remember(..)
            | Op::Unary(_)
            | Op::Unpack { .. }
            | Op::CallSpread
            | Op::Function(_)
            | Op::Task { .. }
            | Op::Iterate
            | Op::Try { .. }
            | Op::EndTry
            | Op::RunFinally(_)
            | Op::EndFinally(_)
            | Op::Raise => return self.rare_step(rt, op, program, locals),
        }
        Ok(Next::Instruction)
    }

    #[inline]
    fn keep_if(&mut self, keep: bool, target: u32) {
        if keep {
            self.pc = target as usize;
        } else {
            self.pop();
        }
    }

    /// If the next instruction only writes a value, the host can do that as it reads it.
    #[inline]
    fn purpose(&self, program: &Program) -> Purpose {
        match program.ops[self.pc] {
            Op::Emit(_, escaper) if !self.rt.tape.is_running() => {
                escaper.host_quoting().map_or(Purpose::Read, Purpose::Write)
            }
            _ => Purpose::Read,
        }
    }

    #[inline(always)]
    fn lookup(
        &mut self,
        rt: &Rt,
        program: &Program,
        name: &Name,
        missing: IfMissing,
    ) -> Result<Next> {
        match rt.find(name, self.purpose(program))? {
            Inserted::Written(chars) => {
                rt.host_wrote(chars)?;
                self.pc += 1;
            }
            Inserted::Value(value) if value.is_callable() => {
                let direct = program.ops[self.pc].passes_markup();
                return self.render(value, direct).map(|()| Next::Frame);
            }
            Inserted::Value(value) => self.stack.push(value),
            Inserted::Missing if missing == IfMissing::Undefined => {
                self.stack.push(Value::Undefined)
            }
            Inserted::Missing => return Err(Error::missing("KeyError", &name.text)),
        }
        Ok(Next::Instruction)
    }

    #[cfg_attr(tuned, optimize(speed))]
    fn attribute(&mut self, rt: &Rt, program: &Program, name: &Str) -> Result<()> {
        let object = self.peek(0);
        let mut result = Inserted::Missing;
        if object.foreign_kind() == Some(Kind::Record) {
            result = rt.find_in(object, name, false, self.purpose(program))?;
        }
        match result {
            Inserted::Written(chars) => {
                rt.host_wrote(chars)?;
                self.pop();
                self.pc += 1;
            }
            Inserted::Value(value) => self.replace(1, value.attribute_of(object)),
            Inserted::Missing => self.replace(1, rt.require_attr(object, name)?),
        }
        Ok(())
    }

    #[inline(never)]
    fn item(&mut self, rt: &Rt) -> Result<Next> {
        if let (Value::Namespace, Some(name)) = (self.peek(1), rt.as_str(self.peek(0))?) {
            let value = rt.lookup(&name)?.ok_or_else(|| Error::missing("KeyError", &name))?;
            let operands = self.stack.split_off(self.stack.len() - 2);
            let rendered = self.render(value, false);
            if rendered.is_err() && !self.awaiting_call {
                self.stack.extend(operands);
            }
            return rendered.map(|()| Next::Frame);
        }
        self.replace(2, ops::get_item(rt, self.peek(1), self.peek(0))?);
        Ok(Next::Instruction)
    }

    #[inline]
    fn forget(&self, tag: u32) {
        let floor = self.frames.last().map_or(0, |frame| frame.marks.scopes);
        let mut scopes = self.rt.scopes.borrow_mut();
        while scopes.len() > floor
            && matches!(scopes.last(), Some(Scope::Tested(.., at)) if *at == tag)
        {
            scopes.pop();
        }
    }

    /// A copy of the top `count` values, of which the last are named by `names`.
    fn arguments(&mut self, count: u32, names: &[Str]) -> Args {
        let mut args = core::mem::take(&mut self.spare);
        let values = &self.stack[self.stack.len() - count as usize..];
        let (positional, named) = values.split_at(values.len() - names.len());
        args.positional.extend_from_slice(positional);
        for (name, value) in names.iter().zip(named) {
            args.keywords.push((name.clone(), value.clone()));
        }
        args
    }

    fn recycle(&mut self, mut args: Args) {
        args.positional.clear();
        args.keywords.clear();
        self.spare = args;
    }
}

/// Writes a value.
#[inline]
pub(super) fn emit(rt: &Rt, value: &Value, insertion: Insertion, escaper: Escaper) -> Result<()> {
    match (value, escaper.host_quoting()) {
        (Value::Undefined, _) => Ok(()),
        (Value::Foreign(text), Some(quote)) if text.kind == Kind::Str => {
            rt.write_foreign(text, quote)
        }
        // Without escaping by context, `html_quote` knows nothing of markup.
        _ if insertion == Insertion::Quoted && escaper == Escaper::TEXT && value.is_markup() => {
            escape::write(rt, escaper, &rt.str(&format::to_str(rt, value)?)?)
        }
        (Value::Foreign(html), _) if html.kind == Kind::Markup && escaper.passes_markup() => {
            rt.write_foreign(html, false)
        }
        _ => escape::write(rt, escaper, value),
    }
}

#[inline]
fn load(rt: &Rt, name: &Name) -> Result<Value> {
    let purpose = if name.builtin { Purpose::ReadBuiltin } else { Purpose::Read };
    match rt.find(name, purpose)? {
        Inserted::Value(value) => Ok(value),
        _ => {
            builtins::global(rt, &name.text)?.ok_or_else(|| Error::missing("NameError", &name.text))
        }
    }
}

/// The variables of the function `up` levels out.
fn outer(locals: Option<&Rc<List>>, up: u16) -> Option<Rc<List>> {
    let mut locals = locals?.clone();
    for _ in 0..up {
        let Value::List(next) = locals.get(0)? else { return None };
        locals = next;
    }
    Some(locals)
}

/// Moves the innermost loop on. The host is asked while the namespace is only read.
#[inline]
#[cfg_attr(tuned, optimize(speed))]
fn advance(rt: &Rt) -> Result<bool> {
    let next = match rt.scopes.borrow().last() {
        Some(Scope::Loop(state)) => state.next(rt)?,
        _ => None,
    };
    match (next, rt.scopes.borrow_mut().last_mut()) {
        (Some((index, item)), Some(Scope::Loop(state))) => state.move_to(index, item),
        _ => return Ok(false),
    }
    Ok(true)
}
