//! Dates: the first line is parsed, and the rest is a format for it.
#![no_main]

use dtml_datetime::{DateTime, MAX_GROWTH, NoZones, Reading};

libfuzzer_sys::fuzz_target!(|input: &str| {
    let (text, format) = input.split_once('\n').unwrap_or((input, "%c"));
    for day_first in [false, true] {
        let reading = Reading { local_zone: "UTC", now: 1e12, day_first, zones: &NoZones };
        if let Ok(date) = DateTime::parse(text, reading) {
            assert!(!date.text().is_empty());
            assert!(date.strftime(format).len() <= format.len() * MAX_GROWTH);
            date.skunk_format(format, "eng");
            let _ = date.add_days(0.5, &NoZones);
        }
    }
});
