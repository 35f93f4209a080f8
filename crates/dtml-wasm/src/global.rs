//! State that the whole instance shares.

#![allow(unsafe_code, reason = "without std there are no thread-local variables")]

use core::cell::{LazyCell, RefCell};

pub struct Global<T>(LazyCell<RefCell<T>>);

// SAFETY: without atomics, a WebAssembly instance has one thread.
#[cfg(not(target_feature = "atomics"))]
unsafe impl<T> Sync for Global<T> {}

impl<T: Default> Global<T> {
    pub const fn new() -> Self {
        Self(LazyCell::new(RefCell::default))
    }

    pub fn with<R>(&self, work: impl FnOnce(&mut T) -> R) -> R {
        work(&mut self.0.borrow_mut())
    }
}
