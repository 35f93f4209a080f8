//! Zope's template language.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

pub mod builtins;
pub mod compile;
pub mod error;
pub mod escape;
pub mod format;
pub mod host;
pub mod ops;
pub mod report;
pub mod syntax;
pub mod tags;
pub mod value;
pub mod vm;
