//! Extended Python format strings.
#![no_main]

libfuzzer_sys::fuzz_target!(|source: &str| dtml_fuzz::check(dtml::Syntax::Epfs, source));
