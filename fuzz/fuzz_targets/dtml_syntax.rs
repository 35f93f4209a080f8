//! DTML's tags and entities, and the HTML contexts around them.
#![no_main]

libfuzzer_sys::fuzz_target!(|source: &str| dtml_fuzz::check(dtml::Syntax::Html, source));
