//! The primitives, from Rust's own libraries.

use crate::Property;
use alloc::{format, string::String};
use unicode_properties::{GeneralCategory, GeneralCategoryGroup, UnicodeGeneralCategory};

/// The shortest text that reads back as the finite, positive `x`, in the form `1.25e-7`.
pub fn shortest(x: f64) -> String {
    let text = format!("{x:e}");
    // Between two equally close candidates Rust picks the larger, Python and JavaScript the even one.
    let places = text.find('e').unwrap_or(0).saturating_sub(2);
    if places < 15 {
        return text;
    }
    let even = format!("{x:.places$e}");
    if even.parse() == Ok(x) { even } else { text }
}

/// Applies the function of JavaScript's `Math` called `name`, or `%`. Only that and `atan2` read
/// `y`.
pub fn math(name: &str, x: f64, y: f64) -> f64 {
    match name {
        "%" => x % y,
        "acos" => libm::acos(x),
        "acosh" => libm::acosh(x),
        "asin" => libm::asin(x),
        "asinh" => libm::asinh(x),
        "atan" => libm::atan(x),
        "atan2" => libm::atan2(x, y),
        "atanh" => libm::atanh(x),
        "cbrt" => libm::cbrt(x),
        "cos" => libm::cos(x),
        "cosh" => libm::cosh(x),
        "expm1" => libm::expm1(x),
        "log1p" => libm::log1p(x),
        "sin" => libm::sin(x),
        "sinh" => libm::sinh(x),
        "sqrt" => libm::sqrt(x),
        "tan" => libm::tan(x),
        "tanh" => libm::tanh(x),
        _ => f64::NAN,
    }
}

/// Unicode's full mapping to upper case.
pub fn upper(text: &str) -> String {
    text.to_uppercase()
}

/// Unicode's full mapping to lower case, with the rule for a final sigma.
pub fn lower(text: &str) -> String {
    text.to_lowercase()
}

/// Whether `c` is in the set.
pub fn has_property(c: char, property: Property) -> bool {
    use GeneralCategoryGroup::{Letter, Number, Other, Separator};
    match property {
        Property::Letter => c.general_category_group() == Letter,
        Property::Decimal => c.general_category() == GeneralCategory::DecimalNumber,
        Property::Number => c.general_category_group() == Number,
        Property::Upper => c.is_uppercase(),
        Property::Lower => c.is_lowercase(),
        Property::Title => c.general_category() == GeneralCategory::TitlecaseLetter,
        Property::Invisible => matches!(c.general_category_group(), Other | Separator),
        Property::NameStart => unicode_ident::is_xid_start(c),
        Property::NamePart => unicode_ident::is_xid_continue(c),
    }
}
