//! Zone rules from chrono-tz's copy of the IANA database.

use chrono::{DateTime, Datelike, NaiveDate, NaiveDateTime, Offset, TimeZone};
use chrono_tz::{TZ_VARIANTS, Tz};

use crate::Zones;

/// The last year for which chrono-tz lists every change of the clocks.
const LAST_LISTED_YEAR: i32 = 2099;

/// Zone rules compiled into the program, from chrono-tz.
#[derive(Clone, Copy, Debug, Default)]
pub struct ChronoTz;

impl Zones for ChronoTz {
    fn offset(&self, zone: &str, utc_seconds: i64) -> Option<i32> {
        let rules: Tz = zone.parse().ok().or_else(|| {
            TZ_VARIANTS.iter().copied().find(|known| known.name().eq_ignore_ascii_case(zone))
        })?;
        let instant = listed_twin(DateTime::from_timestamp(utc_seconds, 0)?.naive_utc())?;
        Some(rules.offset_from_utc_datetime(&instant).fix().local_minus_utc())
    }
}

/// Summer time goes on after the list ends, so a later instant borrows a listed year that has the
/// same calendar. Any 28 years of one century hold all fourteen calendars.
fn listed_twin(instant: NaiveDateTime) -> Option<NaiveDateTime> {
    if instant.year() <= LAST_LISTED_YEAR {
        return Some(instant);
    }
    let calendar = |year| NaiveDate::from_yo_opt(year, 1).map(|d| (d.weekday(), d.leap_year()));
    let mut listed = (LAST_LISTED_YEAR - 27..=LAST_LISTED_YEAR).rev();
    instant.with_year(listed.find(|year| calendar(*year) == calendar(instant.year()))?)
}
