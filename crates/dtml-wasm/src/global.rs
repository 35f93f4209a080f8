//! State that the whole instance shares.

#![allow(unsafe_code, reason = "without std there are no thread-local variables")]

use core::cell::RefCell;

pub struct Global<T>(RefCell<Option<T>>);

// SAFETY: without atomics, a WebAssembly instance has one thread.
#[cfg(not(target_feature = "atomics"))]
unsafe impl<T> Sync for Global<T> {}

impl<T: Default> Global<T> {
    pub const fn new() -> Self {
        Self(RefCell::new(None))
    }

    pub fn with<R>(&self, work: impl FnOnce(&mut T) -> R) -> R {
        work(self.0.borrow_mut().get_or_insert_default())
    }
}
