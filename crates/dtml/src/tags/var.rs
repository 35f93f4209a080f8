//! `var`: inserts a value.

use crate::compile::{Compiler, IfMissing, Insertion};
use crate::syntax::Parsed;
use crate::syntax::attributes::Attributes;
use crate::syntax::tree::Tag;

pub fn compile<'s>(c: &mut Compiler<'s>, tag: &Tag<'s>) -> Parsed<()> {
    let attributes = Attributes::of(tag, "name expr html_quote raw")?;
    c.subject(attributes.subject("name")?, IfMissing::Raise)?;
    c.insert(match (attributes.has("html_quote"), attributes.has("raw")) {
        (true, _) => Insertion::Quoted,
        (_, true) => Insertion::Raw,
        _ => Insertion::Default,
    });
    Ok(())
}
