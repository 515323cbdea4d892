//! How the user's spreadsheet writes numbers and lists.

use crate::choice::choice;
use crate::import::DecimalMark;
use icu_decimal::{DecimalFormatter, input::Decimal};
use icu_locale_core::Locale;

choice! {
    pub enum Convention {
        English = "point-comma", "1234.5, with commas between cells";
        Continental = "comma-semicolon", "1234,5; with semicolons between cells";
        Swiss = "point-semicolon", "1234.5; with semicolons between cells";
    }
}

impl Convention {
    pub fn of_system() -> Self {
        regional_settings().unwrap_or_else(|| Self::of_locale(&sys_locale::get_locale().unwrap_or_default()))
    }

    /// From a name such as `de-CH` or `fr_FR.UTF-8`, by how Unicode's CLDR writes a number there. Where thousands are
    /// set off by an apostrophe, spreadsheets keep the semicolon beside a decimal point.
    pub fn of_locale(name: &str) -> Self {
        let number = written_in(name).unwrap_or_default();
        let mut marks = number.chars().filter(|letter| !letter.is_numeric()).rev();
        match [marks.next(), marks.next()] {
            [Some(','), _] => Self::Continental,
            [_, Some('\'' | '’')] => Self::Swiss,
            _ => Self::English,
        }
    }

    pub fn decimal_mark(self) -> DecimalMark {
        match self {
            Self::English | Self::Swiss => DecimalMark::Point,
            Self::Continental => DecimalMark::Comma,
        }
    }

    pub fn separator(self) -> u8 {
        match self {
            Self::English => b',',
            Self::Continental | Self::Swiss => b';',
        }
    }
}

/// 1234567.5 as a locale writes it, if its name can be read.
fn written_in(name: &str) -> Option<String> {
    let locale: Locale = name.split(['.', '@']).next()?.replace('_', "-").parse().ok()?;
    let formatter = DecimalFormatter::try_new(locale.into(), Default::default()).ok()?;
    Some(formatter.format(&"1234567.5".parse::<Decimal>().ok()?).to_string())
}

/// Excel follows these two settings, whatever the language of Windows.
#[cfg(windows)]
fn regional_settings() -> Option<Convention> {
    let settings = windows_registry::CURRENT_USER.open(r"Control Panel\International").ok()?;
    Some(match (settings.get_string("sDecimal").ok()?.as_str(), settings.get_string("sList").ok()?.as_str()) {
        (",", _) => Convention::Continental,
        (_, ";") => Convention::Swiss,
        _ => Convention::English,
    })
}

/// Numbers may have a locale of their own.
#[cfg(not(windows))]
fn regional_settings() -> Option<Convention> {
    let mut names = ["LC_ALL", "LC_NUMERIC", "LANG"].into_iter().filter_map(|variable| std::env::var(variable).ok());
    names.find(|name| !name.is_empty()).map(|name| Convention::of_locale(&name))
}
