//! One way to write numbers, in tables and on axes.

use crate::support::*;
use firstloss::exhibits::ticks::ticks;
use firstloss::exhibits::{Axis, Cell, Chart, ColourRole, Format, Mark, Table};
use firstloss::notation::{p_in_words, parse};
use proptest::prelude::*;

fn column(cells: impl IntoIterator<Item = Cell>) -> Vec<String> {
    Table::new("", ["x"], cells.into_iter().map(|cell| [cell])).texts(usize::MAX).concat()
}

#[test]
fn the_numbers_of_a_column_share_their_decimals() {
    assert_eq!(column([Format::Amount.of(6438.0), Format::Decimals(3).of(3.564)]), ["6,438.000", "3.564"]);
    assert_eq!(column([6438.2, 3.564].map(|value| Format::Number.of(value))), ["6,438.2", "3.6"]);
    assert_eq!(column([2.0491, 0.08072].map(|value| Format::Number.of(value))), ["2.049", "0.081"]);
    assert_eq!(column([6438.2, 3.564, 0.2, 0.0].map(|value| Format::Amount.of(value))), ["6,438", "4", "<1", "0"]);
    assert_eq!(column([1.0, 12.0].map(|value| Format::Number.of(value))), ["1", "12"]);
    assert_eq!(Format::Number.text(1.0), "1");
}

#[test]
fn a_capital_and_a_p_value_claim_no_more_digits_than_they_have() {
    assert_eq!(Format::Rounded.text(90_853_784.0), "90,850,000");
    assert_eq!([p_in_words(3e-9), p_in_words(0.4251)], ["p < 0.001", "p = 0.425"]);
}

#[test]
fn an_axis_of_shares_ends_at_100_per_cent_unless_its_data_go_on() {
    let highest_tick = |top: f64| {
        let [x, y] = ["x", "y"].map(|title| Axis::new(title, Format::Percent));
        let chart = Chart::new("", x, y).with("", ColourRole::Data, Mark::Line(vec![[0.0, 0.0], [1.0, top]]));
        *ticks(&chart.y, (0.0, 1.45), 8.0).last().unwrap()
    };
    near(highest_tick(1.0), 1.0, 1e-9);
    near(highest_tick(1.33), 1.4, 1e-9);
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_column_shows_each_number_to_its_last_decimal(powers in prop::collection::vec(-3.0..9.0_f64, 1..12)) {
        let values: Vec<f64> = powers.iter().map(|power| 10_f64.powf(*power)).collect();
        let texts = column(values.iter().map(|value| Format::Number.of(*value)));
        let decimals = |text: &String| text.split_once('.').map_or(0, |(_, fraction)| fraction.len());
        for (text, value) in texts.iter().zip(values) {
            prop_assert_eq!(decimals(text), decimals(&texts[0]));
            let step = 0.1_f64.powi(decimals(text) as i32);
            prop_assert!((parse(text.trim_start_matches('<')).unwrap() - value).abs() <= step, "{} for {}", text, value);
        }
    }
}
