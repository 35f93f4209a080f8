//! SkunkWeb's tags.
#![no_main]

libfuzzer_sys::fuzz_target!(|source: &str| dtml_fuzz::check(dtml::Syntax::Stml, source));
