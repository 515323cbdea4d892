//! The market curve.

mod calibration;
mod options;
