//! Zope's template language.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

pub mod escape;
mod syntax;
