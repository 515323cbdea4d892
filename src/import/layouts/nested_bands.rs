//! A profile in which some rows sum up the bands below or above them, without saying so.

use crate::import::cells::row::Row;
use crate::import::meaning::figures::Figures;
use crate::import::tables::block::Block;
use crate::import::tables::totals::is_total_label;

/// A sum of rounded figures may miss by this share.
const ROUNDING: f64 = 1e-4;
/// Risks, values and premiums do not all add up by chance.
const LEAST_COLUMNS: usize = 3;
/// A longer table lists single risks.
const MOST_ROWS: usize = 100;

/// The columns in which a row is the sum of the first few of some others, if there are enough such columns.
fn summed_columns(columns: &[Figures], row: usize, others: impl Iterator<Item = usize>) -> Option<Vec<usize>> {
    let mut sums = vec![0.0; columns.len()];
    let agreeing = others.map(|other| {
        sums.iter_mut().zip(columns).for_each(|(sum, column)| *sum += column.0[other]);
        Vec::from_iter((0..columns.len()).filter(|at| (sums[*at] - columns[*at].0[row]).abs() < ROUNDING * sums[*at]))
    });
    agreeing.skip(1).find(|agreeing| agreeing.len() >= LEAST_COLUMNS)
}

pub fn mend(block: &Block) -> Option<Vec<Block>> {
    let rows: Vec<&Row> = block.body.iter().take(MOST_ROWS + 1).collect();
    // Edges rise throughout, and those of 1, 2, 3 and 5 million add up by chance.
    let unless_rising = |figures: Figures| if figures.given().is_sorted() { figures.times(f64::NAN) } else { figures };
    let columns: Vec<Figures> =
        (0..block.header.cells.len()).map(|column| unless_rising(Figures::of(&rows, column))).collect();
    let is_labelled = |at: &usize| rows[*at].cells.iter().any(|cell| is_total_label(cell));
    let mut mended = None;
    // A last row is known for a total by its place.
    for at in (0..rows.len().saturating_sub(1)).filter(|at| rows.len() <= MOST_ROWS && !is_labelled(at)) {
        let below = summed_columns(&columns, at, at + 1..rows.len());
        let Some(summed) = below.or_else(|| summed_columns(&columns, at, (0..at).rev())) else { continue };
        let cells = &mut mended.get_or_insert_with(|| block.clone()).body[at].cells;
        cells.iter_mut().enumerate().filter(|(column, _)| !summed.contains(column)).for_each(|(_, cell)| cell.clear());
        cells[0] = "Subtotal".into();
    }
    Some(vec![mended?])
}
