//! Python source to trees.

pub mod ast;

pub use ast::{BinOp, CmpOp, Collect, Expr, Kind, Passing, UnaryOp};
