//! Curves by class.

use super::{curve_chart, shares, with_retentions};
use crate::curves::{CurveSpec, ExposureCurve, Family};
use crate::exhibits::{Cell, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::fitting::{Fit, Sample};
use crate::notation::counted;
use crate::note::Notes;
use crate::study::steps::{self, ClassFit};
use crate::study::{Analysis, Outcome, Shared, Step};

/// More classes than this cannot be told apart in a chart; the table has them all.
const MOST_DRAWN: usize = 8;

#[derive(PartialEq)]
struct Inputs {
    classes: Shared<Vec<ClassFit>>,
    family: Family,
    logarithmic: bool,
    show_bands: bool,
}

pub fn classes(analysis: &Analysis) -> Outcome<Exhibit> {
    let settings = &analysis.study.curves;
    let inputs = || {
        Ok(Inputs {
            classes: steps::class_fits(analysis, settings.examined, settings.fit)?,
            family: settings.examined,
            logarithmic: settings.logarithmic,
            show_bands: settings.show_bands,
        })
    };
    worded(analysis, Step::quick("Drawing the classes"), inputs, |inputs| Ok(by_class(inputs)))
}

fn by_class(Inputs { classes, family, logarithmic, show_bands }: &Inputs) -> Exhibit {
    let mut exhibit = Exhibit::default();
    let mut rows = Vec::new();
    let (mut observed, positions) = curve_chart("Empirical curves", *logarithmic);
    let (mut fitted, _) = curve_chart(&format!("{family} fits"), *logarithmic);
    for (position, ClassFit { name, sample: class, fit }) in classes.iter().enumerate() {
        exhibit.note(
            match fit {
                Ok(fit) => fit.notes.clone(),
                Err(error) => Notes::from_iter([error]),
            }
            .iter()
            .map(|note| note.about(name)),
        );
        let fit = fit.as_ref().ok();
        rows.push(class_row(name, class, fit));
        if position < 4 {
            exhibit.figure(
                name,
                Format::Percent.of(1.0 - class.empirical.retained_share(0.1)),
                format!("above 10%; {}", counted(class.claims(), "claim")),
            );
        }
        if position >= MOST_DRAWN {
            continue;
        }
        observed.trace(name, ColourRole::Nth(position), &positions, |d| class.empirical.retained_share(d));
        if let Some(fit) = fit {
            fitted.add(
                name,
                ColourRole::Nth(position),
                Mark::Band(
                    positions
                        .iter()
                        .step_by(2)
                        .filter(|_| *show_bands)
                        .filter_map(|d| fit.band(*d).map(|band| [*d, band.lower, band.upper]))
                        .collect(),
                ),
            );
            fitted.trace(name, ColourRole::Nth(position), &positions, |d| fit.estimate.curve.retained_share(d));
        }
    }
    exhibit.summary = "A class with a lower curve puts more of its loss into high layers. Where the bands \
                               overlap, the claims do not show a difference."
        .into();
    exhibit.charts = vec![observed, fitted];
    exhibit.tables.push(Table::new("Classes", with_retentions(&["Class", "Claims", "Fit above the threshold"]), rows));
    exhibit
}

fn class_row(name: &str, class: &Sample, fit: Option<&Fit>) -> Vec<Cell> {
    let spec = fit.map(|fit| {
        CurveSpec::Parametric { family: fit.estimate.family, parameters: fit.estimate.parameters() }.to_string()
    });
    [
        &[name.into(), class.claims().into(), spec.into()][..],
        &shares(fit.map_or(&*class.empirical, |fit| &*fit.estimate.curve)),
    ]
    .concat()
}
