//! What the conformance cases cannot hold: far dates, and where Zope's bugs are not followed.

use dtml_datetime::{DateTime, Field, MAX_GROWTH, NoZones, Reading};

/// It is 2000-08-01 20:34:56 UTC, and already the 2nd where we are.
const READING: Reading =
    Reading { local_zone: "GMT+9", now: 965_162_096_000.0, day_first: false, zones: &NoZones };

fn date(text: &str) -> DateTime {
    DateTime::parse(text, READING).unwrap()
}

#[test]
fn reading() {
    let rows = [
        ("2001/02/03", "2001/02/03 00:00:00 GMT+9"),
        ("2001-02-03", "2001/02/03 00:00:00 GMT+0"),
        ("4:05 pm", "2000/08/02 16:05:00 GMT+9"),
        ("4:05 UTC", "2000/08/01 04:05:00 UTC"),
        ("GMT-1", "2000/08/01 19:34:56 GMT-1"),
        ("2001/02/03 04:05:06.5", "2001/02/03 04:05:06.500000 GMT+9"),
        ("25/12/01", "2001/12/25 00:00:00 GMT+9"),
        ("4:05pm Feb 3 2001", "2001/02/03 16:05:00 GMT+9"),
        ("2001-02-03T04:05:06+05:45", "2001/02/03 04:05:06 GMT+0545"),
        ("2001-02-03 04:05:06 +01:00", "2001/02/03 04:05:06 GMT+1"),
        ("Tue, 3 Jul 2001 04:05 PDT", "2001/07/03 04:05:00 GMT-7"),
        ("0850/05/03 GMT", "0850/05/03 00:00:00 GMT"),
        ("Feb 3", "SyntaxError: cannot read this as a date: 'Feb 3'"),
        ("2001-366", "DateError: there is no such day: '2001-366'"),
        ("99999999999/1/1", "DateError: there is no such day: '99999999999/1/1'"),
        ("260000/1/1", "DateTimeError: the date is out of range: '260000/1/1'"),
    ];
    for (text, expected) in rows {
        let result = DateTime::parse(text, READING);
        assert_eq!(result.map_or_else(|error| error.to_string(), |date| date.text()), expected);
    }
}

#[test]
fn accessors() {
    let rows = [
        ("2001/02/03 04:05 GMT-0330", "rfc822", "Sat, 03 Feb 2001 04:05:00 -0330"),
        ("2001/02/03 04:05 +0530", "ISO8601", "2001-02-03T04:05:00+05:30"),
        ("2001/02/03 04:05 GMT-0030", "ISO8601", "2001-02-03T04:05:00-00:30"),
        ("2001/02/03 04:05:59.9996", "PreciseTime", "04:05:59.999"),
        ("0850/02/03 UTC", "HTML4", "0850-02-03T00:00:00Z"),
    ];
    for (text, name, expected) in rows {
        assert_eq!(date(text).field(name), Some(Field::Text(expected.into())));
    }
    assert_eq!(date("2001").field("=%T"), None);
}

#[test]
fn strftime_is_in_the_zone_of_the_date() {
    let date = date("2001/02/03 23:05:06 GMT-0330");
    let rows = [("%d %R %z %Z", "03 23:05 -0330 GMT-0330"), ("%s", "981254106"), ("%é %", "%é %")];
    for (format, expected) in rows {
        assert_eq!(date.strftime(format), expected);
    }
    for format in ["%c", "%99c", "%99z", "%999999999Y"] {
        assert!(date.strftime(format).len() <= format.len() * MAX_GROWTH, "{format}");
    }
}

#[test]
fn numbers_out_of_range_are_errors() {
    for number in [f64::NAN, f64::INFINITY, f64::MAX, f64::MIN, 9e15, -9e15] {
        assert!(DateTime::from_seconds(number, "UTC", &NoZones).is_err());
        assert!(DateTime::from_millis(number, "UTC", &NoZones).is_err());
        assert!(date("2001").add_days(number, &NoZones).is_err());
    }
    let ends = [-8e15, 8e15].map(|ms| DateTime::from_millis(ms, "GMT+23", &NoZones).unwrap());
    assert_eq!(ends[1].days_since(&ends[0]).round(), 185_185_185.0);
}

fn random(seed: &mut u64) -> u64 {
    *seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
    *seed >> 11
}

#[test]
fn a_date_survives_as_a_float_and_as_text() {
    let mut seed = 1;
    for _ in 0..5000 {
        // From the year 100 to 9999.
        let ms = (random(&mut seed) % 312_000_000_000_000) as f64 - 59e12;
        let original = DateTime::from_millis(ms, "GMT-0330", &NoZones).unwrap();
        assert_eq!(original.millis(), ms);
        let from_float = DateTime::from_seconds(original.seconds(), "GMT-0330", &NoZones);
        assert_eq!(from_float.unwrap(), original);
        assert_eq!(date(&original.text()), original);
        assert_eq!(date(&original.strftime("%4Y-%m-%dT%T.%f%z")), original);
    }
}

#[test]
fn random_text_is_a_date_or_an_error() {
    let pieces: Vec<&str> =
        "2001~02~3~99999999999~-~-~/~:~.~,~ ~T~W~Z~+~Feb~pm~GMT~é~日~%~E".split('~').collect();
    let (mut seed, mut dates) = (1, 0);
    for _ in 0..50_000 {
        let mut piece = |_| pieces[(random(&mut seed) >> 20) as usize % pieces.len()];
        let text: String = (0..7).map(&mut piece).collect();
        dates += usize::from(DateTime::parse(&text, READING).is_ok());
        assert!(date("2001").strftime(&text).len() <= text.len() * MAX_GROWTH);
    }
    assert!(dates > 50, "only {dates} texts were dates");
}
