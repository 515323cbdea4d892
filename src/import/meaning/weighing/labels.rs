//! Which values of a column of labels mark rows that the treaty does not cover.

use crate::import::doubts::{Doubt, Doubts, Standing};
use crate::import::tables::heading::senses_of;
use crate::import::tables::remarks::{Remarks, has_name};
use crate::notation::listed;
use crate::vocabulary::Sense;

/// A column with more values than this describes its rows, and does not sort them.
pub const MOST_VALUES: usize = 6;
/// The doubts about the lines of business share this key, so that one answer serves all tables.
pub const CLASSES: &str = "classes";

/// One way to read a column: the values whose rows are left out.
#[derive(PartialEq)]
struct Cut {
    name: String,
    values: Vec<usize>,
}

/// The values of one column, with what is known of them.
pub struct Sorting<'a> {
    /// An empty cell is the empty value.
    pub values: Vec<&'a str>,
    /// A value that says one of these is left out, unless the user says otherwise.
    pub alarms: &'a [Sense],
    /// Whether nothing shows what the column is about.
    pub is_unexplained: bool,
}

impl Sorting<'_> {
    fn is_alarming(&self, value: &str) -> bool {
        let senses = senses_of(value);
        let is_denied = senses.has(Sense::PropertyClass) || senses.has_any(&[Sense::Restricting, Sense::Excluding]);
        self.alarms.iter().any(|alarm| senses.has(*alarm) && (*alarm == Sense::Dropped || !is_denied))
    }

    fn without(&self, values: Vec<usize>) -> Cut {
        Cut { name: format!("Without {}", listed(values.iter().map(|value| self.name(*value)))), values }
    }

    fn name(&self, value: usize) -> String {
        if self.values[value].is_empty() { "the unmarked rows".into() } else { format!("\"{}\"", self.values[value]) }
    }

    /// The positions of the values whose rows are left out. `doubt` is raised if there is anything to doubt.
    pub fn settle(&self, mut doubt: Doubt, remarks: &Remarks, doubts: &mut Doubts) -> Vec<usize> {
        let all = || 0..self.values.len();
        let alarming: Vec<usize> = all().filter(|value| self.is_alarming(self.values[*value])).collect();
        // "Fire only" names the class, and no cause of loss.
        let is_restricted = |value: &str| {
            remarks.restricts(value) && (self.alarms.len() > 1 || !senses_of(value).has(Sense::PropertyClass))
        };
        let mentioned: Vec<usize> =
            all().filter(|value| self.values.len() <= 500 && is_restricted(self.values[*value])).collect();
        let is_all_alarming = alarming.len() == self.values.len();
        doubt.standing = Standing::settled_if(
            (alarming.is_empty() || is_all_alarming) && mentioned.is_empty() && !self.is_unexplained,
        );
        let mut of_alarms = self.without(alarming.clone());
        if doubt.key == CLASSES {
            of_alarms.name = "Only the property classes".into();
        }
        let every = Cut { name: "All of them".into(), values: Vec::new() };
        let mut cuts = if alarming.is_empty() || is_all_alarming { vec![every] } else { vec![of_alarms, every] };
        let singled = all().filter(|value| {
            self.values.len() <= MOST_VALUES
                || mentioned.contains(value)
                || alarming.contains(value)
                || self.values[*value].is_empty()
        });
        let others = |value: usize| all().filter(|other| *other != value).collect();
        let each = singled.take(2 * MOST_VALUES).flat_map(|value| {
            [self.without(vec![value]), Cut { name: format!("Only {}", self.name(value)), values: others(value) }]
        });
        let unnamed = all()
            .filter(|value| {
                self.values.len() <= 500 && !remarks.all().any(|sentence| has_name(sentence, self.values[*value]))
            })
            .collect();
        let unknown = all().filter(|value| !senses_of(self.values[*value]).has(Sense::PropertyClass)).collect();
        let beside_alarms = all()
            .take(2 * MOST_VALUES)
            .filter(|value| !alarming.is_empty() && !alarming.contains(value))
            .map(|value| all().filter(|other| *other == value || alarming.contains(other)).collect());
        let groups = [mentioned.clone(), unnamed, unknown]
            .into_iter()
            .chain(beside_alarms)
            .filter(|group: &Vec<usize>| group.len() > 1 && group.len() <= 2 * MOST_VALUES);
        // Many treaties cover further lines, so these stay in until the workbook or the user says otherwise.
        // So does "Miscellaneous", which is as often the rest of any list as it is a line of business.
        let is_the_rest = |value: &usize| senses_of(self.values[*value]).has(Sense::ManyInsureds);
        if (doubt.key == CLASSES || alarming.iter().all(is_the_rest)) && mentioned.is_empty() {
            cuts.reverse();
        }
        for cut in each.chain(groups.map(|group| self.without(group))) {
            // An answer that was given for another table holds here, though this one has another name for it.
            let is_answer = |cut: &Cut| doubts.was_answered(&doubt.key, &cut.name);
            match cuts.iter_mut().find(|known| known.values == cut.values) {
                Some(known) if is_answer(&cut) && !is_answer(known) => *known = cut,
                None if cut.values.len() < self.values.len() => cuts.push(cut),
                _ => {}
            }
        }
        let taken = doubts.settle(doubt, cuts.iter().map(|cut| cut.name.clone()));
        cuts.swap_remove(taken).values
    }
}

/// Whether so many values are lines of business that their column sorts by them, whatever its header says.
pub fn are_lines_of_business(values: &[&str]) -> bool {
    let count = |sense: Sense| values.iter().filter(|value| senses_of(value).has(sense)).count();
    count(Sense::PropertyClass) > 0 && 3 * count(Sense::OtherLine) >= values.len()
}
