//! Whether an account is property or liability. This is the one place that decides it.

use super::{Records, Role};

/// The kind of business, which tells what kind of curve can rate it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Business {
    /// Each risk has a sum insured, and its curve is in shares of that.
    #[default]
    Property,
    /// Each policy has only a limit, and its curve is in money.
    Liability,
}

impl Records {
    /// A table is of liability if its rows have a policy limit, and nothing that gives a sum insured.
    pub fn business(&self) -> Business {
        let has_values = Role::SIZES.into_iter().any(|role| self.has(role));
        if self.has(Role::PolicyLimit) && !has_values { Business::Liability } else { Business::Property }
    }
}
