//! Years of the Buddhist era, as Thailand counts them, of the Japanese emperors' eras, and of Taiwan's.

use crate::import::cells::dates;
use crate::import::tables::block::Block;
use crate::vocabulary::words;
use std::ops::Range;

/// The Buddhist years from 1997 to 2056, and by how much they are ahead.
const BUDDHIST: Range<i16> = 2540..2600;
const BUDDHIST_LEAD: i16 = 543;
/// Taiwan's years follow this one.
const MINGUO: i16 = 1911;
/// Heisei, Reiwa and Minguo, each with the year before its first.
const ERAS: [(&str, i16); 3] = [("平成", 1988), ("令和", 2018), ("民國", MINGUO)];

fn from_buddhist(cell: &str) -> Option<String> {
    let year = words(cell).into_iter().filter_map(|word| word.parse().ok()).find(|year| BUDDHIST.contains(year))?;
    let common = cell.replacen(&year.to_string(), &(year - BUDDHIST_LEAD).to_string(), 1);
    dates::year(&common).map(|_| common)
}

/// The first year of an era is written as "元", its origin.
fn from_era(cell: &str) -> Option<String> {
    let (rest, before) = ERAS.iter().find_map(|(era, before)| Some((cell.strip_prefix(era)?, before)))?;
    let (year, rest) = rest.split_once('年')?;
    let year = before + if year == "元" { 1 } else { year.trim().parse::<u8>().ok()?.into() };
    Some(match &words(rest)[..] {
        [month, _, day, _] => format!("{year}-{month:0>2}-{day:0>2}"),
        _ => format!("{year} {rest}").trim().into(),
    })
}

/// A day such as 107/09/13 opens with a year of three digits.
fn from_minguo(cell: &str) -> Option<String> {
    let (year, rest) = cell.split_at_checked(3).filter(|(_, rest)| rest.starts_with(['/', '.', '-']))?;
    let year = year.parse().ok().filter(|year: &i16| (100..150).contains(year))?;
    Some(format!("{}{rest}", MINGUO + year)).filter(|day| words(day).len() == 3 && dates::is_date(day))
}

pub fn mend(block: &Block) -> Option<Vec<Block>> {
    let common = |cell: &str| from_era(cell).or_else(|| from_buddhist(cell)).or_else(|| from_minguo(cell));
    let is_of_years = |column: &usize| block.body.len() > 3 && block.mostly(*column, |cell| common(cell).is_some());
    let columns: Vec<usize> = (0..block.header.cells.len()).filter(is_of_years).collect();
    columns.first()?;
    let mut block = block.clone();
    for row in &mut block.body {
        for column in &columns {
            if let Some(text) = common(row.cell(*column)) {
                row.cells[*column] = text;
            }
        }
    }
    Some(vec![block])
}
