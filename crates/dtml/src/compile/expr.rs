//! Python expressions to bytecode.

use alloc::vec::Vec;

use super::{Compiler, Op, Parameter};
use crate::ops;
use crate::syntax::python::{self, Collect, Expr, Kind};
use crate::syntax::{Parsed, SyntaxError};
use crate::value::big::Big;
use crate::value::{Held, Native, Str, Value};
use crate::vm::collect;

impl Compiler<'_> {
    /// Pushes the value of the expression `text`, which stands at offset `at`.
    pub fn expression(&mut self, text: &str, at: usize) -> Parsed<()> {
        let tree = python::parse_expression(text, at, self.program.settings.limits.nesting())?;
        let (outer, mark) = (self.at, self.bound());
        let compiled = self.expr(&tree);
        self.unbind(mark);
        self.at = outer;
        compiled
    }

    fn exprs(&mut self, exprs: &[Expr]) -> Parsed<()> {
        exprs.iter().try_for_each(|expr| self.expr(expr))
    }

    /// Pushes the operands of `expr`, and returns to its position for the instruction to come.
    fn operands(&mut self, expr: &Expr) -> Parsed<()> {
        self.exprs(&expr.items)?;
        self.at = expr.at;
        Ok(())
    }

    fn operation(&mut self, expr: &Expr, op: Op) -> Parsed<()> {
        self.operands(expr)?;
        self.emit(op);
        Ok(())
    }

    fn apply(&mut self, expr: &Expr, run: Native, id: u32) -> Parsed<()> {
        self.operation(expr, Op::Native { run, argc: expr.items.len() as u32, id, effect: None })
    }

    /// Pushes the value of `expr`.
    pub fn expr(&mut self, expr: &Expr) -> Parsed<()> {
        self.at = expr.at;
        let items = &expr.items[..];
        match expr.kind {
            Kind::None => self.constant(Value::None),
            Kind::Bool(flag) => self.constant(Value::Bool(flag)),
            Kind::Int(n) => self.constant(Value::Int(n)),
            Kind::Float(x) => self.constant(Value::Float(x)),
            Kind::Str => self.string(&expr.text),
            Kind::BigInt(radix) => self.constant(big_literal(expr, radix)?),
            Kind::Bytes => {
                let bytes = expr.text.chars().map(|c| c as u8).collect();
                self.constant(Value::Bytes(Held::constant(bytes)));
            }
            Kind::Joined => self.apply(expr, collect::join, 0)?,
            Kind::Field(conversion) => self.apply(expr, collect::field, conversion.into())?,
            Kind::Name => self.load(&expr.text)?,
            Kind::Named => {
                self.operation(expr, Op::Pick(0))?;
                let has_variables = self.program.settings.syntax == super::Syntax::Stml;
                if !has_variables && self.local(&expr.text)?.is_none() {
                    self.declare(&expr.text)?;
                }
                self.assign(&Expr::leaf(Kind::Name, expr.at, &expr.text))?;
            }
            Kind::Attribute => {
                let name = self.name(&expr.text)?;
                self.operation(expr, Op::Attr(name))?;
            }
            Kind::Index if items[1].kind == Kind::Slice => {
                self.expr(&items[0])?;
                self.operands(&items[1])?;
                self.native(ops::slice, 4, 0);
            }
            Kind::Index => self.operation(expr, Op::Item)?,
            Kind::Call => self.call(expr)?,
            Kind::Tuple => {
                self.collection(Collect::List, items)?;
                self.native(collect::freeze, 1, 0);
            }
            Kind::List => self.collection(Collect::List, items)?,
            Kind::Set => self.collection(Collect::Set, items)?,
            Kind::Dict => self.collection(Collect::Dict, items)?,
            Kind::Comprehension(collect) => self.comprehension(collect, items)?,
            Kind::Unary(op) => self.operation(expr, Op::Unary(op))?,
            Kind::Binary => self.exprs(items)?,
            Kind::Operand(op) => self.operation(expr, Op::Binary(op))?,
            Kind::Compare => self.comparison(items)?,
            Kind::And | Kind::Or => {
                let mut exits = Vec::new();
                self.expr(&items[0])?;
                for operand in &items[1..] {
                    exits.push(self.emit(Op::KeepIf(expr.kind == Kind::Or, 0)));
                    self.expr(operand)?;
                }
                exits.into_iter().for_each(|exit| self.land(exit));
            }
            Kind::Conditional => {
                // `KeepIf` tells this from an `if` tag, for a host that works out expressions.
                self.expr(&items[1])?;
                let otherwise = self.emit(Op::KeepIf(false, 0));
                self.expr(&items[0])?;
                let over = self.emit(Op::Jump(0));
                self.land(otherwise);
                self.emit(Op::Pop);
                self.expr(&items[2])?;
                self.land(over);
            }
            Kind::Lambda => {
                let (signature, body) = items.split_at(items.len() - 1);
                let parameters = self.parameters(signature)?;
                self.function("<lambda>", parameters, &mut |c| {
                    c.expr(&body[0])?;
                    c.emit(Op::Return);
                    Ok(())
                })?;
            }
            _ => return Err(SyntaxError::new("this cannot be used here", expr.at)),
        }
        Ok(())
    }

    /// Pushes the default values of a signature, and gives its parameters.
    pub fn parameters(&mut self, signature: &[Expr]) -> Parsed<Vec<Parameter>> {
        let mut parameters = Vec::new();
        for node in signature {
            if let Kind::Parameter(passing) = node.kind {
                self.exprs(&node.items)?;
                let (name, has_default) = (Str::new(&node.text), !node.items.is_empty());
                parameters.push(Parameter { name, passing, has_default });
            }
        }
        Ok(parameters)
    }

    /// `a < b < c` evaluates `b` once, and stops at the first link that is false.
    fn comparison(&mut self, items: &[Expr]) -> Parsed<()> {
        self.expr(&items[0])?;
        let mut failures = Vec::new();
        for (index, link) in items.iter().enumerate() {
            let Kind::Against(op) = link.kind else { continue };
            self.operands(link)?;
            let more = index + 1 < items.len();
            if more {
                self.emit(Op::Pick(0));
                self.emit(Op::Bury(2));
            }
            self.emit(Op::Compare(op));
            if more {
                failures.push(self.emit(Op::KeepIf(false, 0)));
            }
        }
        if !failures.is_empty() {
            let over = self.emit(Op::Jump(0));
            failures.into_iter().for_each(|failure| self.land(failure));
            self.emit(Op::Bury(1));
            self.emit(Op::Pop);
            self.land(over);
        }
        Ok(())
    }

    fn call(&mut self, call: &Expr) -> Parsed<()> {
        self.expr(&call.items[0])?;
        let arguments = &call.items[1..];
        let named = |argument: &Expr| matches!(argument.kind, Kind::Keyword | Kind::DoubleStar);
        let (positional, keywords) =
            arguments.split_at(arguments.iter().position(named).unwrap_or(arguments.len()));
        let op = if arguments.iter().any(|each| matches!(each.kind, Kind::Star | Kind::DoubleStar))
        {
            self.collection(Collect::List, positional)?;
            self.collection(Collect::Dict, keywords)?;
            Op::CallSpread
        } else {
            self.exprs(positional)?;
            let mut names = Vec::new();
            for keyword in keywords {
                self.exprs(&keyword.items)?;
                names.push(Str::new(&keyword.text));
            }
            let mut index = 0;
            if !names.is_empty() {
                index = self.program.keywords.len() as u32;
                self.program.keywords.push(names);
            }
            Op::Call { argc: arguments.len() as u32, names: index }
        };
        self.at = call.at;
        self.emit(op);
        Ok(())
    }

    fn collection(&mut self, kind: Collect, elements: &[Expr]) -> Parsed<()> {
        let plain = |each: &&Expr| kind == Collect::List && each.kind != Kind::Star;
        let (leading, rest) = elements.split_at(elements.iter().take_while(plain).count());
        self.exprs(leading)?;
        self.native(collect::start, leading.len(), kind as u32);
        rest.iter().try_for_each(|element| self.add(element, 0))
    }

    /// Adds an element to the collection that is `depth` below the top of the stack.
    fn add(&mut self, element: &Expr, depth: u32) -> Parsed<()> {
        self.emit(Op::Pick(depth));
        let (run, argc): (Native, _) = match element.kind {
            Kind::Star | Kind::DoubleStar => (collect::spread, 2),
            Kind::Pair | Kind::Keyword => (collect::add, 3),
            _ => {
                self.expr(element)?;
                self.effect(collect::add, 2, 0);
                return Ok(());
            }
        };
        if element.kind == Kind::Keyword {
            self.string(&element.text);
        }
        self.operands(element)?;
        self.effect(run, argc, 0);
        Ok(())
    }

    fn comprehension(&mut self, kind: Collect, items: &[Expr]) -> Parsed<()> {
        let mark = self.bound();
        self.native(collect::start, 0, kind as u32);
        let mut loops = Vec::new();
        for clause in &items[1..] {
            if clause.kind == Kind::For {
                self.expr(&clause.items[1])?;
                self.emit(Op::Iterate);
                loops.push(self.emit(Op::Next(0)));
                self.declare_targets(&clause.items[0])?;
                self.assign(&clause.items[0])?;
            } else {
                self.operation(clause, Op::JumpIf(false, loops.last().copied().unwrap_or(0)))?;
            }
        }
        self.add(&items[0], loops.len() as u32 * 2)?;
        while let Some(next) = loops.pop() {
            self.emit(Op::Jump(next));
            self.land(next);
        }
        self.unbind(mark);
        Ok(())
    }

    fn declare_targets(&mut self, target: &Expr) -> Parsed<()> {
        match target.kind {
            Kind::Name => self.declare(&target.text),
            Kind::Tuple | Kind::List | Kind::Star => {
                target.items.iter().try_for_each(|part| self.declare_targets(part))
            }
            _ => Ok(()),
        }
    }

    /// Pops a value into `target`. A name that was not declared goes to the namespace's variables.
    pub fn assign(&mut self, target: &Expr) -> Parsed<()> {
        self.at = target.at;
        let parts = &target.items[..];
        match target.kind {
            Kind::Name => match self.local(&target.text)? {
                Some((up, slot)) => drop(self.emit(Op::SetLocal { up, slot })),
                None => {
                    self.provide(&target.text)?;
                    self.string(&target.text);
                    self.effect(collect::set_variable, 2, 0);
                }
            },
            Kind::Tuple | Kind::List => {
                let star = parts.iter().position(|part| part.kind == Kind::Star);
                let star = star.map(u16::try_from).transpose();
                let star = star.map_err(|_| SyntaxError::new("too many targets", target.at))?;
                self.emit(Op::Unpack { count: parts.len() as u32, star });
                parts.iter().try_for_each(|part| self.assign(part))?;
            }
            Kind::Star => self.assign(&parts[0])?,
            _ => self.assign_part(target)?,
        }
        Ok(())
    }

    /// `object.name = value`, `object[key] = value` or `object[a:b] = value`.
    #[cfg(feature = "script")]
    fn assign_part(&mut self, target: &Expr) -> Parsed<()> {
        let parts = &target.items[..];
        self.expr(&parts[0])?;
        let (run, argc): (Native, _) = if target.kind == Kind::Attribute {
            self.string(&target.text);
            (ops::set_attr, 3)
        } else if parts[1].kind == Kind::Slice {
            self.exprs(&parts[1].items)?;
            (ops::set_slice, 5)
        } else {
            self.expr(&parts[1])?;
            (ops::set_item, 3)
        };
        self.at = target.at;
        self.effect(run, argc, 0);
        Ok(())
    }

    #[cfg(not(feature = "script"))]
    fn assign_part(&mut self, target: &Expr) -> Parsed<()> {
        Err(super::left_out("assigning to an item or an attribute", target.at))
    }
}

fn big_literal(expr: &Expr, radix: u32) -> Parsed<Value> {
    // Reading digits takes quadratic time; Python draws the line at the same length.
    let big = (expr.text.len() <= 4300).then(|| Big::parse(&expr.text, radix)).flatten();
    let big = big.ok_or_else(|| SyntaxError::new("this integer has too many digits", expr.at))?;
    Ok(Value::Big(Held::constant(big)))
}
