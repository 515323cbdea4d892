//! The exhibits of the Market page.

mod calibration;
mod cedants;
mod curve;
mod influence;
mod trend;
mod withholding;

pub use calibration::{calibration, evidence};
pub use cedants::{cedants, cedants_table};
pub use curve::{classes, curve};
pub use influence::influence;
pub use withholding::without_cedants;

use super::{Exhibit, Format};
use crate::market::{Calibration, MarketFamily};
use crate::notation::{compact, significant};

/// An exhibit headed by the calibrated curve, with its notes.
fn headed(calibration: &Calibration) -> Exhibit {
    let fit = calibration.fit();
    let pool = &calibration.pool;
    let mut exhibit = Exhibit::default();
    let (parameters, family) = match calibration.settings.family {
        MarketFamily::SwissRe => (format!("c = {:.2}", calibration.best.c), "of Swiss Re's family"),
        MarketFamily::Mbbefd => {
            (format!("b = {}, g = {}", significant(fit.curve.b(), 3), significant(fit.curve.g(), 3)), "an MBBEFD")
        }
    };
    exhibit.figure("Market curve", parameters, family);
    exhibit.figure(
        "Loss ratio",
        Format::Percent.of(fit.loss_ratio),
        if calibration.settings.estimate_loss_ratio { "estimated" } else { "assumed" },
    );
    exhibit.figure("Error", Format::Percent.of(fit.rmse), "root mean square");
    exhibit.figure(
        "Cedants",
        pool.cedants.iter().copied().max(),
        format!("of {}", calibration.panel.market.cedants.len()),
    );
    exhibit.figure(
        "Claims a year",
        Format::Decimals(1).of(pool.yearly_claims[0]),
        format!("above {}", compact(pool.retentions[0])),
    );
    exhibit.note(&calibration.notes);
    exhibit
}
