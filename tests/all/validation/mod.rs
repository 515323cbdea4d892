//! The whole product on generated and on public data, as docs/validation.md describes.

mod accuracy;
mod real_curves;
mod real_data;
pub mod sweep;
