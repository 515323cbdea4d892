//! How the user's spreadsheet writes numbers and lists.

use crate::choice::choice;
use crate::import::DecimalMark;

choice! {
    pub enum Convention {
        English = "point-comma", "1234.5, with commas between cells";
        Continental = "comma-semicolon", "1234,5; with semicolons between cells";
        Swiss = "point-semicolon", "1234.5; with semicolons between cells";
    }
}

/// The languages that write a decimal comma, after Unicode's CLDR.
const WITH_COMMA: &str = "af az be bg bs ca cs da de el es et eu fi fo fr gl hr hu hy id is it ka kk ky lb lt lv mk \
                          nb nl nn no pl pt ro ru sk sl sq sr sv tr uk uz vi";
/// The countries in which Spanish has a point.
const SPANISH_WITH_POINT: [&str; 10] = ["do", "gt", "hn", "mx", "ni", "pa", "pe", "pr", "sv", "us"];

impl Convention {
    pub fn of_system() -> Self {
        regional_settings().unwrap_or_else(|| Self::of_locale(&sys_locale::get_locale().unwrap_or_default()))
    }

    /// From a name such as `de-CH` or `fr_FR.UTF-8`.
    pub fn of_locale(name: &str) -> Self {
        let name = name.to_lowercase();
        let mut parts = name.split(['-', '_', '.', '@']);
        match (parts.next().unwrap_or_default(), parts.next().unwrap_or_default()) {
            ("de" | "it", "ch" | "li") => Self::Swiss,
            ("es", country) if SPANISH_WITH_POINT.contains(&country) => Self::English,
            ("en", "za" | "dk") => Self::Continental,
            (language, _) if WITH_COMMA.split(' ').any(|known| known == language) => Self::Continental,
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
