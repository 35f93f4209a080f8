//! Script (Python) files.
#![no_main]

libfuzzer_sys::fuzz_target!(|source: &str| dtml_fuzz::check(dtml::Syntax::Script, source));
