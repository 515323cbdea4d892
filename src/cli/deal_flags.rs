//! The flags of `price` that say whose treaty it is, our line of it, and our house.

use super::file_flags::one_of;
use super::json::{Object, object};
use crate::error::Result;
use crate::import::Source;
use crate::notation::{parse, parse_share};
use crate::note::Notes;
use crate::pricing::{Decision, LayerDecision, Stake};
use crate::study::{Deal, House, Status, Study};
use clap::Args;
use std::path::{Path, PathBuf};

#[derive(Args)]
#[command(next_help_heading = "Deal")]
pub struct DealFlags {
    #[arg(long, value_name = "NAME")]
    cedant: Option<String>,
    /// The accounts of one segment share a house curve
    #[arg(long, value_name = "NAME")]
    segment: Option<String>,
    #[arg(long, default_value = "quoted", value_parser = one_of::<Status>())]
    status: Status,
    /// Our share of what is placed of each layer
    #[arg(long, value_name = "SHARE", value_parser = parse_share)]
    line: Option<f64>,
    /// The expected profit, as a share of the income, below which we walk away [default: the house's, or 0]
    #[arg(long, value_name = "SHARE", value_parser = parse)]
    least_margin: Option<f64>,
    /// Take the loadings, rates, indices, classes and house curves of this file, where no flag says otherwise
    #[arg(long, value_name = "FILE")]
    house: Option<PathBuf>,
}

pub fn read_house(path: Option<&Path>) -> Result<House> {
    path.map_or(Ok(House::default()), |path| House::read(&Source::from_path(path)?))
}

impl DealFlags {
    /// A new study of the deal, on the house's terms.
    pub fn study(&self, notes: &mut Notes) -> Result<Study> {
        let house = read_house(self.house.as_deref())?;
        let name = |flag: &Option<String>| flag.as_deref().unwrap_or_default().trim().into();
        let deal =
            Deal { cedant: name(&self.cedant), segment: name(&self.segment), status: self.status, ..Deal::default() };
        let mut study = Study { deal, ..Study::default() }.adopting(&house);
        let loadings = &mut study.pricing.rules.loadings;
        loadings.least_margin = self.least_margin.unwrap_or(loadings.least_margin);
        notes.extend(house.note_on_unknown_segment(&study.deal.segment));
        Ok(study)
    }

    pub fn write_line(&self, study: &mut Study) {
        study.pricing.tower_mut().covers.iter_mut().for_each(|cover| cover.line.written = self.line);
    }
}

pub fn stake(ours: Stake) -> Object {
    object! {
        "premium": ours.premium(), "expected_loss": ours.expected_loss, "profit": ours.profit(),
        "loss_ratio": ours.loss_ratio(), "combined_ratio": ours.combined_ratio(),
    }
}

/// The keys of our line: of the tower, and of each layer.
pub fn our_line(decision: &Decision) -> Object {
    let of_layer = |layer: &LayerDecision| {
        let mut keys = object!("line": layer.cover.line.share(), "limit": layer.our_limit());
        keys.extend(stake(layer.ours()).into_iter().chain(object!("walk_away_premium": layer.walk_away)));
        keys
    };
    let mut keys = stake(decision.ours());
    keys.insert("layers".into(), decision.layers.iter().map(of_layer).collect());
    keys
}
