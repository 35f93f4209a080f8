//! The instructions that few renders spend time in. Apart from the loop they can be compiled for
//! size, and a host need not compile them at all until one is met.

use alloc::rc::Rc;
use alloc::vec::Vec;

use super::execute::Next;
use super::{Handler, Machine, Rt, Scope};
use crate::compile::{Op, Program};
use crate::error::{Error, Result};
use crate::value::{Args, Function, List, Value, decimal};
use crate::{builtins, ops};

impl Machine {
    #[cfg_attr(tuned, inline(never))]
    pub(super) fn rare_step(
        &mut self,
        rt: &Rt,
        op: &Op,
        program: &Rc<Program>,
        locals: Option<&Rc<List>>,
    ) -> Result<Next> {
        let name = |id: u32| &program.names[id as usize];
        match *op {
            Op::Hold | Op::Capture => rt.hold(),
            Op::Release => rt.release(true),
            Op::Captured { markup, .. } => self.stack.push(rt.take_held(markup)?),
            Op::Bury(depth) => {
                let top = self.pop();
                self.stack.insert(self.stack.len() - depth as usize, top);
            }
            Op::Remember(id, tag) => {
                rt.push_scope(Scope::Tested(name(id).text.clone(), self.peek(0).clone(), tag));
            }
            Op::Unary(op) => self.replace(1, ops::unary(rt, op, self.peek(0))?),
            Op::Unpack { count, star } => {
                let items = unpack(rt, self.peek(0), count as usize, star)?;
                self.pop();
                self.stack.extend(items.into_iter().rev());
            }
            Op::CallSpread => {
                let args = spread_arguments(rt, self.peek(1), self.peek(0))?;
                return self.call(&self.peek(2).clone(), &args, 3).map(|()| Next::Frame);
            }
            Op::Function(routine) => {
                let parameters = &program.routines[routine as usize].parameters;
                let count = parameters.iter().filter(|parameter| parameter.has_default).count();
                rt.spend(parameters.len() / 4)?;
                let defaults = List::new(rt, self.stack.split_off(self.stack.len() - count))?;
                let (program, outer) = (program.clone(), locals.cloned());
                let function = Function { program, routine, outer, defaults };
                self.stack.push(Value::Function(Rc::new(function)));
            }
            Op::Task { run, argc, id } => {
                let positional = self.stack.split_off(self.stack.len() - argc as usize);
                self.start_task(run(self.rt.clone(), Args { id, ..Args::of(positional) }));
                return Ok(Next::Frame);
            }
            Op::Iterate => {
                self.replace(1, rt.sequence(self.peek(0))?);
                self.stack.push(Value::Int(0));
            }
            Op::Try { handler, finally } => {
                self.handlers.push(Handler {
                    target: handler as usize,
                    finally,
                    marks: self.marks(),
                });
            }
            Op::EndTry => drop(self.handlers.pop()),
            Op::RunFinally(target) => {
                self.stack.push(Value::count(self.pc));
                self.pc = target as usize;
            }
            Op::EndFinally(_) => match self.pop() {
                Value::Int(address) => self.pc = address as usize,
                Value::Error(error) => return Err(error),
                _ => {}
            },
            Op::Raise => return Err(exception(rt, self.pop())?),
            // The loop does all others itself.
            _ => {}
        }
        Ok(Next::Instruction)
    }
}

fn unpack(rt: &Rt, value: &Value, count: usize, star: Option<u16>) -> Result<Vec<Value>> {
    let mut items = rt.items(value)?;
    match star.map(usize::from) {
        None if items.len() == count => {}
        Some(star) if items.len() + 1 >= count => {
            let after = items.split_off(items.len() - (count - star - 1));
            let rest = items.split_off(star);
            items.push(rt.list(rest)?);
            items.extend(after);
        }
        _ => {
            let fault = if items.len() > count { "too many" } else { "not enough" };
            let count = decimal(count as i64);
            return Err(Error::value_error(&[fault, " values to unpack (expected ", &count, ")"]));
        }
    }
    Ok(items)
}

fn spread_arguments(rt: &Rt, positional: &Value, keywords: &Value) -> Result<Args> {
    let mut args = Args::of(rt.items(positional)?);
    for (key, value) in rt.pairs(keywords)?.unwrap_or_default() {
        let name =
            rt.as_str(&key)?.ok_or_else(|| Error::type_error(&["keywords must be strings"]))?;
        args.keywords.push((name, value));
    }
    Ok(args)
}

/// What `raise value` raises.
fn exception(rt: &Rt, value: Value) -> Result<Error> {
    match value {
        Value::Error(error) => Ok(error),
        Value::Class(class) => exception(rt, builtins::exception(rt, &class, &Args::default())?),
        _ => Err(Error::type_error(&["exceptions must derive from BaseException"])),
    }
}
