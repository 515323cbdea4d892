//! What the user asks of the application, as plain data that widgets and pages may both name.

use super::schooling::Coach;
use super::study_file::FileVersion;
use crate::curves::CurveSet;
use crate::exhibits::{Cedants, Chart, Control, Table};
use crate::export::Convention;
use crate::import::Slip;
use crate::note::Cure;
use crate::pricing::QuoteUnit;
use crate::records::TableKind;
use crate::study::{EXTENSION, SavedCurve, Shared, Study, TableSlot};
use std::path::PathBuf;
use std::sync::Arc;

pub enum Command {
    Choose(Purpose),
    UseFile(Purpose, PathBuf),
    Save,
    Depart(Departure),
    /// Make next year's study of this one.
    Renew,
    /// Ask for the chapters of a memo.
    ComposeMemo,
    /// Ask what a workbook may tell of the market, if the study has one.
    ComposeWorkbook,
    /// Show what a copy to share would keep.
    ComposeCopy,
    /// Compare every file with its original, wherever that lies.
    LookForChanges,
    /// Percentages without a unit get this one.
    TakeSlip(Slip, QuoteUnit),
    /// Keep the answers for a table's file, for the next file of its layout.
    RememberAnswers(TableKind),
    Undo,
    Redo,
    Paste,
    Copy(Table),
    CopyPicture(Picture),
    Theme(Option<bool>),
    Zoom(fn(&egui::Context)),
    /// `None` follows the system.
    Convention(Option<Convention>),
    TypePaths(bool),
    Help(HelpPage),
    Search,
    CopyBugReport,
    Resume,
    /// Replace the correlation matrix by the nearest valid one.
    MendCorrelation,
    Cure(Cure),
    /// Show the cell that it was read from.
    Trace(FigureRead),
    /// Look at a large claim, by its rank.
    PickClaim(usize),
    /// See the truth about an account of the season, by its position.
    ReviewAccount(usize),
    /// Take the value that a chart's control was dragged to.
    Drag(Control),
    /// Leave the claim of this row out of the curves, or take it back.
    ToggleClaim(usize),
    /// Fit a curve set to the claims, and keep it in the user's library.
    FitSet,
    /// Put a set into the user's library.
    Shelve(Arc<CurveSet>),
    /// Replace a set by the second, in the library and in the study. Without a second, remove it from the library.
    ChangeSet(Arc<CurveSet>, Option<Arc<CurveSet>>),
    Desk(DeskCommand),
}

/// What is asked of the book in view, or of its house.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum DeskCommand {
    OpenSample,
    LeaveSample,
    Refresh,
    /// Price every study under the draft of the house, and save nothing.
    Reprice,
    /// Put the curves that the book teaches into the draft of the house.
    Learn,
    SaveHouse,
    LendToMarket,
    LendToFrontier,
}

impl From<DeskCommand> for Command {
    fn from(command: DeskCommand) -> Self {
        Self::Desk(command)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Picture {
    pub chart: Shared<Chart>,
    pub currency: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Hash)]
pub enum HelpPage {
    Guide,
    Shortcuts,
    About,
}

/// A place in the table of a file's rows.
#[derive(Clone, Copy)]
pub struct FigureRead {
    pub row: usize,
    pub column: usize,
}

/// Something that would lose unsaved changes.
pub enum Departure {
    New,
    Renewal,
    Liability,
    Sample,
    /// The learner is led through a generated study.
    Coached(Box<Study>, Coach),
    /// The user goes on to next year's study.
    Renewed(Box<Study>),
    Open(Box<Study>, FileVersion),
    /// The user goes back to the unsaved work of a window that crashed, with the file that it came from.
    Recovered(Box<Study>, Option<FileVersion>),
    Quit,
}

/// Names one of a study's patterns.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum PatternUse {
    Development,
    Reporting,
    Payment,
}

/// What a file is wanted for.
#[derive(Debug, Clone, PartialEq)]
pub enum Purpose {
    /// A study or a table, whichever it holds.
    Open,
    Table(TableSlot),
    /// A file for the market, of whichever kind it holds.
    Market,
    /// Policies, or their claims.
    Tariff,
    Curve,
    Triangle(PatternUse),
    /// A broker's layers and quotes.
    Slip,
    LastYear,
    /// This is a folder.
    Book,
    House,
    SaveHouse,
    SaveStudy,
    Share {
        with_market: bool,
    },
    Brief,
    SaveCurve(SavedCurve),
    SaveSet(Arc<CurveSet>),
    Export(Table),
    /// A chart is saved as a picture, in a file with this ending.
    Picture(Picture, &'static str),
    Memo(Cedants),
    Workbook(Cedants),
}

impl Purpose {
    pub fn title(&self) -> String {
        match self {
            Self::Open => "Open a study or a data file".into(),
            Self::Table(TableSlot::Own(kind)) => format!("Load {}", kind.to_string().to_lowercase()),
            Self::Table(TableSlot::Market(kind, _)) => format!("Load market {}", kind.to_string().to_lowercase()),
            Self::Table(TableSlot::PastProfile(year)) => format!("Load the risk profile of {year}"),
            Self::Market => "Load a market file".into(),
            Self::Tariff => "Load policies or their claims".into(),
            Self::Curve => "Load a curve or a curve set".into(),
            Self::Triangle(_) => "Load a triangle".into(),
            Self::SaveStudy => "Save the study".into(),
            Self::Slip => "Load a slip".into(),
            Self::LastYear => "Load last year's study".into(),
            Self::Book => "Choose the folder of the book".into(),
            Self::House => "Use a house file".into(),
            Self::SaveHouse => "Save the house".into(),
            Self::Brief => "Export a brief".into(),
            Self::SaveCurve(_) => "Save the curve".into(),
            Self::SaveSet(_) => "Save the curve set".into(),
            Self::Export(_) => "Export the table".into(),
            Self::Picture(..) => "Save the chart".into(),
            Self::Share { .. } => "Save a copy to share".into(),
            Self::Memo(_) => "Export a pricing memo".into(),
            Self::Workbook(_) => "Export a workbook".into(),
        }
    }

    /// The ending of the file to write; `None` for a file to read.
    pub fn ending(&self) -> Option<&'static str> {
        match self {
            Self::SaveStudy | Self::Share { .. } => Some(EXTENSION),
            Self::SaveCurve(_) | Self::SaveSet(_) | Self::SaveHouse => Some("json"),
            Self::Export(_) => Some("csv"),
            Self::Brief | Self::Memo(_) => Some("pdf"),
            Self::Workbook(_) => Some("xlsx"),
            Self::Picture(_, ending) => Some(ending),
            _ => None,
        }
    }

    /// The name that the dialog offers for a file to write, without its ending.
    pub fn usual_name(&self, study_name: &str) -> String {
        let name = match self {
            Self::Share { .. } => format!("{study_name} to share"),
            Self::Workbook(_) => format!("{study_name} results"),
            Self::Memo(_) => format!("{study_name} memo"),
            Self::SaveCurve(saved) => saved.name.clone(),
            Self::SaveSet(set) => set.name.clone(),
            Self::SaveHouse => "house".into(),
            Self::Export(table) => table.title.clone(),
            Self::Picture(picture, _) => picture.chart.title.clone(),
            _ => study_name.into(),
        };
        name.replace(|letter: char| letter.is_control() || r#"\/:*?"<>|"#.contains(letter), "")
    }
}
