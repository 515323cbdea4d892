//! One band of a cedant's profile.

/// A band of a profile, in the market's currency and for the cedant's share.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ProfileBand {
    pub premium: f64,
    pub mean: f64,
    pub lower: Option<f64>,
    pub upper: Option<f64>,
    /// EML over sum insured, where the file gives it.
    pub eml_share: Option<f64>,
}
