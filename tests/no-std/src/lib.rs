//! Fails to compile if `std` is anywhere among the core's dependencies, with every feature on:
//! `std` has a panic handler, and a program can have only one.
//!
//! Only a build of this crate alone for WebAssembly proves it. In a build of the workspace, other
//! crates switch on the `std` features of shared dependencies.

#![cfg(target_arch = "wasm32")]
#![no_std]

pub use dtml::Environment;

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    core::arch::wasm32::unreachable()
}
