//! What every page is made of.

pub mod chart;
pub mod exhibit;
pub mod form;
pub mod glossary;
pub mod table;
pub mod threshold;
