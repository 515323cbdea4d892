//! What the header of an amount says of whose money it is.

/// Beside "net", these words name something other than reinsurance that was taken off.
const NET_OF_OTHER_THINGS: [&str; 8] =
    ["deductible", "deductibles", "excess", "tax", "taxes", "commission", "salvage", "subrogation"];

const AT_100: [&str; 3] = ["100", "fgu", "whole"];

const THE_CEDANTS: [&str; 6] = ["gross", "our", "share", "cedant", "signed", "line"];

pub(super) fn has_word(header: &str, words: &[&str]) -> bool {
    header.to_lowercase().split(|letter: char| !letter.is_alphanumeric()).any(|word| words.contains(&word))
}

pub fn is_net_of_reinsurance(header: &str) -> bool {
    has_word(header, &["net", "gnpi", "ognpi", "egnpi", "retained"]) && !has_word(header, &NET_OF_OTHER_THINGS)
}

/// Whether a loss is at the cedant's share already, so that a column of shares beside it is not applied again.
pub fn is_the_cedants_share(header: &str) -> bool {
    (is_net_of_reinsurance(header) || has_word(header, &THE_CEDANTS)) && !has_word(header, &AT_100)
}
