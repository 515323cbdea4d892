//! Weighs the rival readings of a table. Whatever is neither used nor known to be irrelevant raises a doubt.
//!
//! The evidence counts in this order: the user's answer, the workbook's words, arithmetic, and the trade's habit.

mod amounts;
mod band_means;
mod band_shares;
mod currencies;
mod events;
mod excess;
pub mod labels;
mod marked_rows;
mod natures;
mod premium_years;
mod rates;
mod repeats;
mod rivals;
mod running_totals;
pub mod scale;
mod times;

pub use marked_rows::label_columns;
pub use premium_years::{LAST_YEAR, PRICED_YEAR};

use super::one_table::Account;
use crate::import::doubts::{Doubts, Place};
use crate::import::tables::layout::Layout;
use crate::import::tables::remarks::Remarks;
use crate::import::{Address, Area};
use crate::records::{Records, TableKind};

/// A table's surroundings, and the doubts that it has raised.
pub struct Scales<'a> {
    pub layout: &'a Layout,
    pub sheet: Option<String>,
    pub remarks: &'a Remarks,
    pub doubts: &'a mut Doubts,
}

impl Scales<'_> {
    /// A column's cells, from its header down to the last of the first rows.
    fn place_of_column(&self, column: usize) -> Option<Place> {
        let rows = self.layout.header.iter().chain(&self.layout.body);
        let area = Area::around(rows.filter_map(|row| row.origins.get(column).copied().flatten()))?;
        Some(Place { sheet: self.sheet.clone(), area })
    }

    fn place_of_line(&self, account: &Account, line: u32) -> Place {
        let Area { first, last } = account.placement.area;
        let [first, last] = [first, last].map(|corner| Address { row: line - 1, ..corner });
        Place { sheet: self.sheet.clone(), area: Area { first, last } }
    }

    /// Weighs the rows, before those of one claim or one year are merged.
    pub(super) fn weigh_rows(&mut self, records: &mut Records, account: &mut Account) {
        self.weigh_marked_rows(records, account);
        self.weigh_stated_rates(records);
        match records.kind {
            TableKind::Claims => {
                self.weigh_events(records, account);
                self.weigh_repeats(records, account);
            }
            TableKind::Premiums => {
                self.weigh_repeated_years(records, account);
                self.weigh_start_of_year(records);
                self.weigh_later_years(records, account);
            }
            _ => {
                self.weigh_running_totals(records);
                self.weigh_rates(records);
            }
        }
        records.others.clear();
    }
}
