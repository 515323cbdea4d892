//! Where in a study a file belongs.

use super::{MarketFile, Study};
use crate::choice::Choice;
use crate::import::Source;
use crate::records::TableKind;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum TableSlot {
    /// One of the account's own tables.
    Own(TableKind),
    /// The account's risk profile in an earlier year.
    PastProfile(i16),
    /// One of the market's files, by its number.
    Market(TableKind, u32),
}

impl From<TableKind> for TableSlot {
    fn from(kind: TableKind) -> Self {
        Self::Own(kind)
    }
}

impl std::fmt::Display for TableSlot {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Own(kind) => write!(f, "{kind}"),
            Self::PastProfile(year) => write!(f, "Risk profile of {year}"),
            Self::Market(kind, _) => write!(f, "Market: {kind}"),
        }
    }
}

impl TableSlot {
    /// The number of a market file that has none yet.
    pub const NEW: u32 = 0;

    pub fn kind(self) -> TableKind {
        match self {
            Self::Own(kind) | Self::Market(kind, _) => kind,
            Self::PastProfile(_) => TableKind::Profile,
        }
    }

    /// The name of the table's content in the study file.
    pub(super) fn entry(self) -> String {
        match self {
            Self::Own(kind) => format!("sources/{}", kind.key()),
            Self::Market(_, id) => format!("market/{id}"),
            Self::PastProfile(year) => format!("past-profiles/{year}"),
        }
    }
}

impl Study {
    pub fn slots(&self) -> impl Iterator<Item = (TableSlot, &Source)> {
        let market = self.market.files.iter().map(|(id, file)| (TableSlot::Market(file.kind, *id), &file.source));
        let past = self.past_profiles.iter().map(|(year, source)| (TableSlot::PastProfile(*year), source));
        self.sources.iter().map(|(kind, source)| (TableSlot::Own(*kind), source)).chain(past).chain(market)
    }

    pub fn slots_mut(&mut self) -> impl Iterator<Item = (TableSlot, &mut Source)> {
        let market =
            self.market.files.iter_mut().map(|(id, file)| (TableSlot::Market(file.kind, *id), &mut file.source));
        let past = self.past_profiles.iter_mut().map(|(year, source)| (TableSlot::PastProfile(*year), source));
        self.sources.iter_mut().map(|(kind, source)| (TableSlot::Own(*kind), source)).chain(past).chain(market)
    }

    /// A file with the options that follow from its place. Only the account's main tables have questions to answer.
    pub fn as_read(&self, slot: TableSlot, source: &Source) -> Source {
        let is_main = matches!(slot, TableSlot::Own(kind) if TableKind::ACCOUNT[..3].contains(&kind));
        let mut source = source.clone();
        source.options.is_of_market = matches!(slot, TableSlot::Market(..));
        source.options.may_guess = is_main && source.options.heeds.doubts && !self.has_old_methods();
        source
    }

    pub fn source(&self, slot: TableSlot) -> Option<&Source> {
        match slot {
            TableSlot::Own(kind) => self.sources.get(&kind),
            TableSlot::PastProfile(year) => self.past_profiles.get(&year),
            TableSlot::Market(_, id) => self.market.files.get(&id).map(|file| &file.source),
        }
    }

    /// Claims that were excluded by their lines are forgotten with the file that had those lines.
    pub fn put_source(&mut self, slot: TableSlot, source: Source) {
        if slot == TableSlot::Own(TableKind::Claims) && self.source(slot).is_none_or(|old| old.bytes != source.bytes) {
            self.pricing.experience.excluded_lines.clear();
        }
        self.forget_edits(slot);
        match slot {
            TableSlot::Own(kind) => {
                self.make_way_for(kind, &source);
                self.sources.insert(kind, source);
            }
            TableSlot::PastProfile(year) => drop(self.past_profiles.insert(year, source)),
            TableSlot::Market(kind, id) => {
                self.make_way_in_the_market(&source);
                let cedant = self.market.files.remove(&id).map(|file| file.cedant).unwrap_or_default();
                self.market.files.insert(id, MarketFile { kind, cedant, source });
            }
        }
    }

    /// A table that was edited in place goes with its file.
    fn forget_edits(&mut self, slot: TableSlot) {
        self.frontier.lines.take_if(|_| slot == TableKind::Lines.into());
        self.frontier.correlation.take_if(|_| slot == TableKind::Correlation.into());
    }

    pub fn remove_source(&mut self, slot: TableSlot) {
        self.forget_edits(slot);
        match slot {
            TableSlot::Own(kind) => drop(self.sources.remove(&kind)),
            TableSlot::PastProfile(year) => drop(self.past_profiles.remove(&year)),
            TableSlot::Market(_, id) => drop(self.market.files.remove(&id)),
        }
    }
}
