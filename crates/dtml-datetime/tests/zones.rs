//! Named zones, with the rules of chrono-tz.

use dtml_datetime::{ChronoTz, DateTime, Reading, skunk_zone};

fn date(text: &str) -> DateTime {
    let reading = Reading { local_zone: "UTC", now: 0.0, day_first: false, zones: &ChronoTz };
    DateTime::parse(text, reading).unwrap()
}

#[test]
fn offsets_of_times_on_the_clock() {
    let rows = [
        ("2021/03/14 01:59 US/Eastern", "-0500"),
        ("2021/03/14 02:30 US/Eastern", "-0400"),
        ("2021/11/07 00:59 US/Eastern", "-0400"),
        ("2021/11/07 01:00 US/Eastern", "-0500"),
        ("2021/03/28 01:59 Europe/Berlin", "+0100"),
        ("2021/03/28 02:00 Europe/Berlin", "+0200"),
        ("2021/10/31 01:59 Europe/Berlin", "+0200"),
        ("2021/10/31 02:30 Europe/Berlin", "+0100"),
        ("2021/10/03 02:30 Australia/Lord_Howe", "+1100"),
        ("1850/07/01 US/Eastern", "-0456"),
        ("2050/07/01 US/Eastern", "-0400"),
        ("2400/03/12 01:59 US/Eastern", "-0500"),
        ("2400/03/12 03:00 US/Eastern", "-0400"),
    ];
    for (text, expected) in rows {
        assert_eq!(date(text).strftime("%z"), expected, "{text}");
    }
}

#[test]
fn names_are_respelled() {
    for name in ["US/Eastern", "America/Port-au-Prince", "Australia/NSW", "Etc/GMT+5", "EST5EDT"] {
        for written in [name.to_lowercase(), name.to_uppercase()] {
            assert_eq!(date("2001").to_zone(&written, &ChronoTz).unwrap().zone(), name);
        }
    }
}

#[test]
fn unknown_zones() {
    for name in ["Mars/Base", "", "GMT+24", "GMT+", "+1:60", "é", "<b>"] {
        let error = date("2001").to_zone(name, &ChronoTz).unwrap_err();
        assert_eq!(error.to_string(), format!("DateTimeError: unknown time zone: '{name}'"));
    }
}

#[test]
fn skunkweb_zones_follow_present_rules() {
    let rows = [
        ("ET Eastern US/Eastern us.ny us.fl cu Cuba cl py bo ve pr vi do", "-0400"),
        ("CT Central us.tx us.il co ec pa pe Peru", "-0500"),
        ("MT Mountain mx Mexico ni cr sv gt hn Costa_Rica", "-0600"),
        ("PT Pacific us.ca BajaNorte BajaSur us.az", "-0700"),
        ("ar uy br Brazil Brasil -0300", "-0300"),
        ("UTC GMT UCT Universal Greenwich 0000", "+0000"),
        ("pt Portugal", "+0100"),
        ("es Spain Europe/Paris", "+0200"),
        ("0530 +0530 +0530IST +05:30", "+0530"),
    ];
    for (names, expected) in rows {
        for name in names.split(' ') {
            let there = date("2024-07-01").to_zone(&skunk_zone(name), &ChronoTz).unwrap();
            assert_eq!(there.strftime("%z"), expected, "{name}");
        }
    }
}
