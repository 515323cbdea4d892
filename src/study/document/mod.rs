//! The user's document: its files and settings, undo, and how it is stored. It works nothing out.

mod adoption;
mod check;
mod curve_set;
mod deal;
mod file;
mod format;
mod frontier_settings;
mod history;
mod house;
mod identity;
mod library;
mod places;
mod releases;
mod renewal;
mod reply;
mod sample;
mod saved_curve;
mod settings;
mod slot;
mod study;
mod tariff_settings;

pub use curve_set::is_curve_set;
pub use deal::{Deal, Review, Status, plain_name, segment_label};
pub use file::{EXTENSION, is_study};
pub use format::sha256;
pub use frontier_settings::FrontierSettings;
pub use history::History;
pub use house::{ClassTerms, Fold, Forecasts, House, HouseTerms, LayerScore, Segment, is_house};
pub use places::Place;
pub use saved_curve::SavedCurve;
pub use settings::{Chapter, CurveSettings, MarketFile, MarketSettings, OpenPoint, PricingCurve, PricingSettings};
pub use slot::TableSlot;
pub use study::{RenewalSettings, Study};
pub use tariff_settings::{TariffModel, TariffSettings};

pub use reply::Reply;
