//! SkunkWeb's date formats.

use dtml_datetime::{DateTime, NoZones};

fn check(seconds: f64, rows: &[(&str, &str, &str)]) {
    let date = DateTime::from_seconds(seconds, "UTC", &NoZones).unwrap();
    for (format, language, expected) in rows {
        assert_eq!(date.skunk_format(format, language), *expected, "{format}");
    }
}

#[test]
fn tokens_and_their_case() {
    // Tuesday 2000-08-01 20:04:06
    check(
        965_160_246.0,
        &[
            ("yyyy YYYY yy Yy YY yyy", "eng", "2000 2000 00 00 0 00y"),
            ("mm Mm MM dd DD mmm", "eng", "08 08 8 01 1 08m"),
            ("hh hh24 HH24 hh12 Hh12 HH12", "eng", "20 20 20 08 08 8"),
            ("mi min MI MIN ss SS", "eng", "04 04 4 4 06 6"),
            ("month Month MONTH moNth MOnth", "eng", "august August AUGUST august august"),
            (
                "mon Mon MON day Day DAY dy Dy DY",
                "eng",
                "aug Aug AUG tuesday Tuesday TUESDAY tue Tue TUE",
            ),
            ("am Am AM aM pm PM", "deu", "pm Pm PM pm pm PM"),
            ("Summer minute hhhmi", "eng", "Su08er 04ute 20h04"),
            ("dd日 é m", "eng", "01日 é m"),
        ],
    );
    check(0.0, &[("hh12 HH am", "eng", "12 0 am")]);
    check(43_200.0, &[("hh12 am", "eng", "12 pm")]);
}

#[test]
fn languages() {
    // Saturday 2001-03-03
    check(
        983_577_600.0,
        &[
            ("Day Dy month MON", "esp", "Sábado Sab marzo MAR"),
            ("DAY", "spa", "SÁBADO"),
            ("day dy MONTH mon", "por", "sábado sab MARÇO mar"),
            ("Day Dy Month MON month", "deu", "Samstag Sa März MÄR märz"),
            ("Day", "fra", "Saturday"),
        ],
    );
    // Tuesday 2001-09-04, and the day after
    check(999_561_600.0, &[("day dy month mon", "por", "terça ter setembro set")]);
    check(999_648_000.0, &[("DAY dy month", "esp", "MIÉRCOLES mie septiembre")]);
}
