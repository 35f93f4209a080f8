//! SkunkWeb's date formats (`Month DD, yyyy`) and its names for zones.

use alloc::string::String;

use crate::DateTime;
use crate::names::{ENGLISH, GERMAN, PORTUGUESE, SPANISH, WEEKDAYS, lookup, word};
use crate::strftime::push_number;

/// Each token, in the order in which they are tried, followed by its `strftime` directive.
const TOKENS: &str = "monthB yyyyY hh12I hh24H monb minM dayA yyy mmm ddd dya hhH miM ssS amp pmp";

/// The old names of zones in the Americas, each with the city whose rules it now follows.
const AMERICAN_ZONES: &str = "ET Eastern us.ny us.fl =New_York CT Central us.tx us.il =Chicago \
    MT Mountain =Denver PT Pacific us.ca =Los_Angeles us.az =Phoenix \
    mx Mexico =Mexico_City BajaSur =Mazatlan BajaNorte =Tijuana \
    ar Argentina =Buenos_Aires uy Uruguay =Montevideo bo Bolivia =La_Paz ve Venezuela =Caracas \
    pr PuertoRico =Puerto_Rico vi VirginIslands =St_Thomas do DominicanRepublic =Santo_Domingo \
    co Colombia =Bogota ec Ecuador =Guayaquil pa Panama =Panama pe Peru =Lima \
    ni Nicaragua =Managua cr CostaRica =Costa_Rica sv ElSalvador =El_Salvador \
    gt Guatemala =Guatemala hn Honduras =Tegucigalpa br Brazil Brasil =Sao_Paulo \
    cl Chile =Santiago py Paraguay =Asuncion cu =Havana";
const EUROPEAN_ZONES: &str = "pt =Lisbon es Spain España Espana =Madrid";

/// Turns one of SkunkWeb's zones (`ET`, `br`, `Costa Rica`, `0530`) into a name that [`DateTime`]
/// knows. Any other name comes back unchanged.
pub fn skunk_zone(name: &str) -> String {
    let unsigned = name.strip_prefix(['+', '-']).unwrap_or(name);
    if let Some(digits) = unsigned.get(..4)
        && digits.bytes().all(|byte| byte.is_ascii_digit())
    {
        // Whatever follows the digits is a comment, as in `-0500 (EST)`.
        return [if name.starts_with('-') { "-" } else { "+" }, digits].concat();
    }
    let mut key = String::new();
    for character in name.chars().take(32).filter(|character| !matches!(character, ' ' | '_')) {
        key.push(character);
    }
    match (lookup(AMERICAN_ZONES, &key), lookup(EUROPEAN_ZONES, &key)) {
        (Some(city), _) => ["America/", city].concat(),
        (_, Some(city)) => ["Europe/", city].concat(),
        _ => name.into(),
    }
}

impl DateTime {
    /// Formats the date in its own zone as SkunkWeb's date tag does. `language` is `eng`, `esp`
    /// (or `spa`), `por` or `deu`; any other gives English.
    pub fn skunk_format(&self, format: &str, language: &str) -> String {
        let mut out = String::new();
        let mut rest = format;
        while let Some(character) = rest.chars().next() {
            let found = TOKENS.split_ascii_whitespace().find_map(|entry| {
                let (directive, token) = entry.as_bytes().split_last()?;
                let written = rest.as_bytes().get(..token.len())?;
                written.eq_ignore_ascii_case(token).then_some((written, *directive))
            });
            match found {
                Some((written, directive)) => {
                    self.push_token(&mut out, written, directive, language)
                }
                None => out.push(character),
            }
            rest = &rest[found.map_or(character.len_utf8(), |(written, _)| written.len())..];
        }
        out
    }

    fn push_token(&self, out: &mut String, written: &[u8], directive: u8, language: &str) {
        let all_capitals = !written.iter().any(u8::is_ascii_lowercase);
        let capitalised = written.iter().rposition(u8::is_ascii_uppercase) == Some(0);
        let names = match language {
            "esp" | "spa" => SPANISH,
            "por" => PORTUGUESE,
            "deu" => GERMAN,
            _ => ENGLISH,
        };
        let name = match directive {
            b'B' | b'b' => word(names, self.number(b'm') as usize - 1),
            b'A' | b'a' => word(names, WEEKDAYS + self.number(b'u') as usize - 1),
            b'p' if self.number(b'H') < 12 => "am",
            b'p' => "pm",
            _ => {
                let width = if directive == b'Y' { 4 } else { 2 };
                let width = if all_capitals { 1 } else { width };
                return push_number(out, self.number(directive), width, '0');
            }
        };
        let length = match directive {
            b'a' if language == "deu" => 2,
            b'a' | b'b' => 3,
            _ => name.len(),
        };
        for (index, letter) in name.chars().take(length).enumerate() {
            let letter = match (directive, letter) {
                (b'a', 'á') => b'a',
                (b'a', 'é') => b'e',
                _ => letter as u8,
            };
            // All these letters are in Latin-1, where one bit tells the cases apart.
            let capital = all_capitals || (capitalised && index == 0);
            out.push(char::from(if capital { letter & !0x20 } else { letter | 0x20 }));
        }
    }
}
