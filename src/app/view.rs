//! Where the user is in the window. None of it is saved with the study.

use super::commands::{Command, FigureRead, PatternUse, Purpose};
use super::place::{DataView, Page, Place};
use super::schooling::{Coach, Schooling};
use super::widgets::sheet::Cursor;
use crate::curves::CurveSet;
use crate::exhibits::curves::CurvesInView;
use crate::exhibits::views::{BookView, CurvesView, FrontierView, InView, MarketView, PricingView, TariffView};
use crate::frontier::{Frontier, Pick};
use crate::import::{self, Address, Slip, Source};
use crate::note::Setting;
use crate::pricing::{Approach, Layer, QuoteUnit};
use crate::records::TableKind;
use crate::study::{OpenPoint, Shared, Study, TableSlot};
use crate::tariff::ResidualKind;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Where the user is, and what is not yet part of the study.
#[derive(Default)]
pub struct View {
    pub started: bool,
    /// Others were dropped together with the file that came last.
    pub awaits_more_files: bool,
    pub page: Page,
    pub data: DataView,
    /// The year of the past profile in view.
    pub past_year: Option<i16>,
    pub sheet: SheetView,
    pub curves_view: CurvesView,
    pub curves: CurvesInView,
    /// A curve of the study that is being given another name.
    pub renaming: Option<Renaming>,
    pub pricing: PricingView,
    pub layer: usize,
    /// The large claim in view, by its rank.
    pub claim: usize,
    pub quotes: QuotesView,
    /// The question for the broker that the user is answering.
    pub answering: Option<OpenPoint>,
    /// Whether the settings for events, bases, PMLs and dates are shown though the account seems not to need them.
    pub shows_every_setting: bool,
    /// The layer that the renewal's figures are about, in place of the tower.
    pub renewal_layer: Option<usize>,
    /// Whether the Pricing page shows the working, and of which method if not of the selected one.
    pub working: bool,
    pub worked: Option<Approach>,
    /// The name that is typed for the next review.
    pub reviewer: String,
    pub book: BookPicks,
    pub learn: Schooling,
    pub coach: Option<Coach>,
    pub market: MarketView,
    pub market_file: Option<TableSlot>,
    pub cedant: usize,
    /// The cedant that the burning cost is drawn without.
    pub left_out: Option<String>,
    pub tariff: TariffPicks,
    pub frontier: FrontierPicks,
    /// Files that are being read, or wait for an answer. Until one is read, the study keeps what it had.
    pub pending: BTreeMap<TableSlot, Source>,
    /// The layers of a submission's structure, until they become the tower.
    pub structure: Option<Slip>,
    /// Sources as they now are on disk, where that differs.
    pub changed: BTreeMap<TableSlot, Source>,
    pub path: String,
    /// The setting that the button of a note has asked for, until it is found.
    pub sought_setting: Option<Setting>,
    /// The part of the page whose first control is to take the focus.
    pub next_focus: Option<Pane>,
}

impl View {
    /// Opens on the first page that has something to show. A page shows its results if it has files, and else its files.
    pub fn of(study: &Study) -> Self {
        let has = |kinds: &[TableKind]| kinds.iter().any(|kind| study.sources.contains_key(kind));
        let results = [
            (has(&[TableKind::Profile]), Place::Pricing(PricingView::Tower)),
            (has(&[TableKind::Claims]), Place::Curves(CurvesView::Fits)),
            (!study.market.files.is_empty(), Place::Market(MarketView::Calibration)),
            (has(&TableKind::BOOK) || study.frontier.lines.is_some(), Place::Frontier(FrontierView::Frontier)),
            (has(&TableKind::TARIFF), Place::Tariff(TariffView::Policies)),
            (has(&TableKind::ACCOUNT), Place::Data(DataView::Overview)),
        ];
        let mut view = Self { started: true, ..Self::default() };
        results.into_iter().rev().filter(|(has_files, _)| *has_files).for_each(|(_, place)| view.go(place));
        view
    }

    pub fn place(&self) -> Place {
        match self.page {
            Page::Data => Place::Data(self.data),
            Page::Pricing => Place::Pricing(self.pricing),
            Page::Curves => Place::Curves(self.curves_view),
            Page::Book => Place::Book(self.book.shown),
            Page::Market => Place::Market(self.market),
            Page::Frontier => Place::Frontier(self.frontier.shown),
            Page::Tariff => Place::Tariff(self.tariff.shown),
            Page::Learn => Place::Learn(self.learn.topic),
        }
    }

    pub fn go(&mut self, place: Place) {
        (self.started, self.page, self.working) = (true, place.page(), false);
        match place {
            Place::Data(view) => self.data = view,
            Place::Pricing(view) => self.pricing = view,
            Place::Curves(view) => self.curves_view = view,
            Place::Book(view) => self.book.shown = view,
            Place::Market(view) => self.market = view,
            Place::Frontier(view) => self.frontier.shown = view,
            Place::Tariff(view) => (self.tariff.shown, self.tariff.marked) = (view, None),
            Place::Learn(topic) => self.learn.topic = topic,
        }
    }

    /// Takes a file to read, and goes to where it is shown.
    pub fn receive(&mut self, mut slot: TableSlot, mut source: Source, study: &Study) {
        match &mut slot {
            TableSlot::Own(kind) if TableKind::BOOK.contains(kind) => {
                self.go(Place::Frontier(FrontierView::Files));
                self.frontier.file = Some(*kind);
            }
            TableSlot::Own(kind) if TableKind::TARIFF.contains(kind) => {
                self.go(Place::Tariff(TariffView::Files));
                self.tariff.file = Some(*kind);
            }
            TableSlot::Own(kind) => {
                self.go(Place::Data(DataView::Table(*kind)));
            }
            TableSlot::PastProfile(year) => {
                self.go(Place::Data(DataView::PastProfiles));
                self.past_year = Some(*year);
            }
            TableSlot::Market(_, id) => {
                let taken = self
                    .pending
                    .keys()
                    .filter_map(|slot| if let TableSlot::Market(_, id) = slot { Some(id) } else { None })
                    .chain(study.market.files.keys());
                if *id == TableSlot::NEW {
                    *id = 1 + taken.max().unwrap_or(&0);
                }
                self.go(Place::Market(MarketView::Files));
                self.market_file = Some(slot);
            }
        }
        // A later edition of a file keeps the corrections that were made to it.
        if let Some(earlier) = study.source(slot).filter(|earlier| earlier.name == source.name && source.path.is_some())
        {
            source.options.corrections.clone_from(&earlier.options.corrections);
        }
        self.sheet = SheetView::default();
        self.pending.insert(slot, source);
    }

    /// Goes to the quotes, and takes a slip or asks for the unit of its percentages.
    pub fn offer_slip(&mut self, slip: Slip, commands: &mut Vec<Command>) {
        self.pricing = PricingView::Quotes;
        if slip.lacks_unit() {
            self.quotes.slip = Some(slip);
        } else {
            commands.push(Command::TakeSlip(slip, QuoteUnit::RateOnLine));
        }
    }

    /// What the exhibits are asked about.
    pub fn in_view(&self) -> InView {
        InView {
            curves: self.curves.clone(),
            layer: self.layer,
            claim: self.claim,
            quote_unit: self.quotes.unit,
            another_layer: self.quotes.another,
            renewal_layer: self.renewal_layer,
            left_out: self.left_out.clone(),
            book: self.frontier.pick,
            pointed: self.frontier.pointed,
            line: self.frontier.line,
            coloured: self.frontier.coloured,
            factor: self.tariff.factor.clone(),
            marked: self.tariff.marked,
            residual: self.tariff.residual,
        }
    }

    pub fn shows_overview(&self) -> bool {
        self.page == Page::Data && self.data == DataView::Overview
    }

    /// The file that the Data page is about.
    pub fn data_slot(&self) -> Option<TableSlot> {
        match self.data {
            DataView::Overview => None,
            DataView::Table(kind) => Some(kind.into()),
            DataView::PastProfiles => self.past_year.map(TableSlot::PastProfile),
        }
    }

    pub fn pending_of_account(&self) -> impl Iterator<Item = TableKind> {
        TableKind::ACCOUNT.into_iter().filter(|kind| self.pending.contains_key(&(*kind).into()))
    }

    /// What a file is taken for when it is dropped or opened here.
    pub fn open_target(&self) -> Purpose {
        match self.page {
            Page::Market => Purpose::Market,
            Page::Tariff => Purpose::Tariff,
            _ => Purpose::Open,
        }
    }

    /// Goes to a page as it was left.
    pub fn turn_to(&mut self, page: Page) {
        (self.started, self.page) = (true, page);
    }

    /// Goes to a set of the library, or to its single curves.
    pub fn show_library(&mut self, set: Option<Arc<CurveSet>>) {
        self.go(Place::Curves(CurvesView::Library));
        self.curves.set = set;
        self.curves.member = 0;
    }

    /// What cells are taken for when they are pasted here.
    pub fn paste_target(&self) -> Purpose {
        match self.place() {
            Place::Data(_) if self.started => self.data_slot().map_or(Purpose::Open, Purpose::Table),
            Place::Market(_) => Purpose::Market,
            Place::Tariff(TariffView::Files) => Purpose::Table(self.tariff.file.unwrap_or(TableKind::Policies).into()),
            Place::Frontier(FrontierView::Files) => {
                Purpose::Table(self.frontier.file.unwrap_or(TableKind::Lines).into())
            }
            Place::Curves(CurvesView::Library) => Purpose::Curve,
            Place::Pricing(PricingView::Tower | PricingView::Quotes | PricingView::Quote | PricingView::Decision) => {
                Purpose::Slip
            }
            Place::Pricing(PricingView::Sliding) => Purpose::Triangle(PatternUse::Reporting),
            Place::Pricing(PricingView::Burning) => Purpose::Triangle(PatternUse::Development),
            _ => Purpose::Open,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Pane {
    Settings,
    Result,
}

/// It stays when another study is opened.
#[derive(Default)]
pub struct BookPicks {
    pub shown: BookView,
    pub search: String,
    /// The position of the house curve in view.
    pub segment: usize,
}

pub struct Renaming {
    pub old: String,
    pub typed: String,
}

#[derive(Default)]
pub struct QuotesView {
    /// The unit in which quotes are shown. By default it is that of the first quote.
    pub unit: Option<QuoteUnit>,
    /// A slip that waits for the unit of its percentages.
    pub slip: Option<Slip>,
    /// The layer that is priced on one severity through the tower.
    pub another: Option<Layer>,
}

#[derive(Default)]
pub struct SheetView {
    /// Whether the sheet is shown in place of what was read from it.
    pub is_shown: bool,
    /// The table that it was last shown for.
    pub slot: Option<TableSlot>,
    pub name: Option<String>,
    pub cursor: Cursor,
    pub to_trace: Option<FigureRead>,
    pub traced: Vec<Address>,
    /// The cells of the question that it was last shown for.
    pub in_question: Vec<import::Place>,
}

#[derive(Default)]
pub struct FrontierPicks {
    pub shown: FrontierView,
    pub file: Option<TableKind>,
    pub pick: Pick,
    /// The spot under the pointer, which is shown in place of the pick.
    pub pointed: Option<usize>,
    pub line: usize,
    /// The line by whose factor the books are coloured.
    pub coloured: Option<usize>,
    /// A spot is of one frontier only.
    pub picked_on: Option<Shared<Frontier>>,
}

#[derive(Default)]
pub struct TariffPicks {
    pub shown: TariffView,
    pub file: Option<TableKind>,
    /// The name of the factor in view.
    pub factor: String,
    /// A level of it that waits to be merged with the next that is chosen.
    pub marked: Option<usize>,
    pub residual: ResidualKind,
    /// The first factor of an interaction that is being added.
    pub crossed: Option<String>,
}
