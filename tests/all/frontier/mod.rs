//! The efficient frontier.

mod limits;
pub mod search;
