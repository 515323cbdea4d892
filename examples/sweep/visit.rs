//! Asks for every view and export of a study, saves and reopens it, and lists what went wrong.

use super::curves::other_views;
use firstloss::book::{Book, Exchange, Memory};
use firstloss::error::{Error, Result, guarded};
use firstloss::exhibits::views::{AnyView, InView};
use firstloss::exhibits::{Cedants, Exhibit, book};
use firstloss::export::{Dialect, save_brief, save_chart, save_report, save_table};
use firstloss::import::Source;
use firstloss::notation::BLANK;
use firstloss::pricing::{PricedTower, Range, Rating};
use firstloss::progress::Progress;
use firstloss::study::{Analysis, House, Immediate, Outcome, Shared, Study, Unavailable, steps};
use std::path::Path;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

/// A view or an export that takes longer is taken not to end. On one core, the slowest takes half a minute.
const PATIENCE: Duration = Duration::from_secs(120);
/// A view or an export that takes longer is worth a look, and is named on standard error.
const SLOW: Duration = Duration::from_secs(5);
/// Only this many rows of a long table are read.
const MOST_ROWS: usize = 500;

/// What came of one piece of work.
#[derive(Debug, Clone)]
pub enum Finding {
    Started(String),
    Shown(AnyView),
    /// The data does not allow a view or an export, and Firstloss says why.
    Refused(String),
    Fault(String),
}

pub fn faults(findings: &[Finding]) -> impl Iterator<Item = &String> {
    findings.iter().filter_map(|finding| if let Finding::Fault(fault) = finding { Some(fault) } else { None })
}

/// Asks for the price, every view and every export, and saves and reopens the study.
pub fn visit(study: Study, progress: &Progress) -> Vec<Finding> {
    watched(progress, move |runner, findings| {
        let visitor = Visitor { analysis: Analysis::new(&study, runner), findings };
        visitor.attempt("The visit", || visitor.everything());
    })
}

/// Asks for some views of several studies, which share the results that they have in common.
pub fn glance(studies: Vec<(String, Study)>, is_wanted: fn(&AnyView) -> bool) -> Vec<Finding> {
    watched(&Progress::default(), move |runner, findings| {
        for (name, study) in &studies {
            let visitor = Visitor { analysis: Analysis::new(study, runner), findings };
            for view in AnyView::all(study).into_iter().filter(is_wanted) {
                visitor.attempt(&format!("{view:?} with {name}"), || visitor.view(view, &InView::default()).map(drop));
            }
        }
    })
}

/// Runs work on a thread of its own, which is left behind if it does not end.
fn watched(progress: &Progress, work: impl FnOnce(&Immediate, &Sender<Finding>) + Send + 'static) -> Vec<Finding> {
    let (sender, receiver) = channel();
    let runner = Immediate::within(progress);
    std::thread::spawn(move || work(&runner, &sender));
    let mut findings = Vec::new();
    let mut current = String::new();
    loop {
        let asked = Instant::now();
        let heard = receiver.recv_timeout(PATIENCE);
        if asked.elapsed() > SLOW {
            eprintln!("{current} took {:.0} s.", asked.elapsed().as_secs_f64());
        }
        match heard {
            Ok(Finding::Started(work)) => current = work,
            Ok(Finding::Fault(fault)) => findings.push(Finding::Fault(format!("{current}: {fault}"))),
            Ok(finding) => findings.push(finding),
            Err(RecvTimeoutError::Disconnected) => return findings,
            Err(RecvTimeoutError::Timeout) => {
                progress.cancel();
                findings.push(Finding::Fault(format!("{current} does not end.")));
                return findings;
            }
        }
    }
}

struct Visitor<'a> {
    analysis: Analysis<'a>,
    findings: &'a Sender<Finding>,
}

impl Visitor<'_> {
    fn tell(&self, finding: Finding) {
        // Nobody listens once the visit has been given up.
        drop(self.findings.send(finding));
    }

    fn faults(&self, faults: impl IntoIterator<Item = String>) {
        faults.into_iter().for_each(|fault| self.tell(Finding::Fault(fault)));
    }

    fn attempt(&self, name: &str, work: impl FnOnce() -> Result<()>) {
        if self.analysis.check().is_err() {
            return;
        }
        self.tell(Finding::Started(name.into()));
        match guarded(name, work) {
            Ok(()) | Err(Error::Cancelled) => {}
            Err(error) => {
                let text = error.to_string();
                self.tell(if is_unfit(&text) { Finding::Fault(text) } else { Finding::Refused(text) });
            }
        }
    }

    fn everything(&self) -> Result<()> {
        let folder = tempfile::tempdir().map_err(|error| Error::Internal(error.to_string()))?;
        let study = self.analysis.study;
        self.attempt("The price", || self.price());
        for layer in 0..study.pricing.tower().covers.len() {
            let in_view = InView { layer, renewal_layer: layer.checked_sub(1), ..InView::default() };
            let is_due = |view: &AnyView| layer == 0 || matches!(view, AnyView::Pricing(_) | AnyView::Working(_));
            for view in AnyView::all(study).into_iter().filter(is_due) {
                self.attempt(&format!("{view:?} of layer {}", layer + 1), || {
                    self.view(view, &in_view)?
                        .map_or(Ok(()), |exhibit| export(&exhibit, chart_file(view), folder.path()))
                });
            }
        }
        for curves in other_views(study) {
            let in_view = InView { curves, ..InView::default() };
            for view in AnyView::all(study).into_iter().filter(|view| matches!(view, AnyView::Curves(_))) {
                self.attempt(&format!("{view:?} by {}", in_view.curves.grouping), || {
                    self.view(view, &in_view).map(drop)
                });
            }
        }
        for name in ["memo.pdf", "workbook.xlsx"] {
            self.attempt(name, || {
                let report = save_report(&self.analysis, "Sweep", Cedants::Named, &folder.path().join(name))?;
                self.faults(unfit_texts(&report.summary));
                Ok(())
            });
        }
        self.attempt("brief.pdf", || {
            let brief = save_brief(&self.analysis, "Sweep", &folder.path().join("brief.pdf"))?;
            self.faults(brief.questions.into_iter().chain([brief.summary]).filter(|text| is_unfit(text)));
            Ok(())
        });
        self.attempt("The copy to share", || {
            steps::copy_to_share(&self.analysis, false)?.save(&folder.path().join("shared"))
        });
        self.attempt("Reopening", || self.reopen(&folder.path().join("study.firstloss")));
        self.attempt("The book", || self.book(folder.path()));
        Ok(())
    }

    /// Every generated account has the data for a price.
    fn price(&self) -> Result<()> {
        match steps::priced_tower(&self.analysis).map_err(Error::from) {
            Ok(tower) => self.faults(faults_of_tower(&tower)),
            Err(Error::Cancelled) => {}
            Err(error) => self.faults([format!("There is no price. {error}")]),
        }
        Ok(())
    }

    /// A view that edits the study, or lacks its table, has no exhibit.
    fn view(&self, view: AnyView, in_view: &InView) -> Result<Option<Shared<Exhibit>>> {
        let exhibit = match view.exhibit(&self.analysis, in_view) {
            None | Some(Err(Unavailable::Needs(..))) => return Ok(None),
            Some(outcome) => outcome?,
        };
        self.tell(Finding::Shown(view));
        self.faults(unfit_texts(&exhibit));
        Ok(Some(exhibit))
    }

    /// The Book page, on a folder in which the study has been saved. The what-if takes its house away.
    fn book(&self, folder: &Path) -> Result<()> {
        let (house, progress) = (&self.analysis.study.house, &self.analysis.progress());
        let saved = Book::read(folder, &mut Memory::default(), progress)?;
        let repriced = Book::repriced(folder, &House::default(), progress)?;
        let exchange = Exchange::of(&saved, &house.terms.money);
        let mut exhibits = vec![
            book::treaties(&saved, &exchange, ""),
            Exhibit::clone(&book::prices(&saved, &exchange, "", None).exhibit),
            book::what_if(&saved, &repriced, &[exchange.clone(), exchange]),
        ];
        for segment in &house.segments {
            exhibits.push(book::house_curve(segment)?);
        }
        self.faults(exhibits.iter().flat_map(unfit_texts));
        exhibits.iter().try_for_each(|exhibit| export(exhibit, "chart.svg", folder))
    }

    fn reopen(&self, path: &Path) -> Result<()> {
        let study = self.analysis.study;
        let reopened = study.save(path).and_then(|()| Study::read(&Source::from_path(path)?));
        let reopened = reopened.map_err(|error| Error::Internal(error.to_string()))?;
        let premium = |tower: Outcome<PricedTower>| tower.map(|tower| tower.total(|price| price.premium.technical));
        let is_same = reopened.fingerprint() == study.fingerprint()
            && premium(steps::priced_tower(&self.analysis.beside("reopened", &reopened)))
                == premium(steps::priced_tower(&self.analysis));
        self.analysis.check()?;
        self.faults((!is_same).then(|| "The study differs from the one that was saved.".into()));
        Ok(())
    }
}

fn export(exhibit: &Exhibit, chart_file: &str, folder: &Path) -> Result<()> {
    for table in &exhibit.tables {
        save_table(table, Dialect::PLAIN, &folder.join("table.csv"), &Progress::default())?;
    }
    exhibit.charts.iter().try_for_each(|chart| save_chart(chart, "EUR", &folder.join(chart_file)))
}

/// Pixels take long, and are made of the same drawing.
fn chart_file(view: AnyView) -> &'static str {
    if view == AnyView::Pricing(Default::default()) { "chart.png" } else { "chart.svg" }
}

/// Whether a sentence tells of a fault in Firstloss, or has something else where a number should be.
pub fn is_unfit(text: &str) -> bool {
    let mut words = text.split(|letter: char| letter.is_whitespace() || "(),.:;%+-".contains(letter));
    text.contains("fault in Firstloss") || words.any(|word| word.starts_with("NaN") || word == "inf" || word == BLANK)
}

/// A blank is fit for a cell of its own, but not for a sentence.
pub fn unfit_texts(exhibit: &Exhibit) -> Vec<String> {
    let mut texts = vec![exhibit.summary.clone()];
    texts.extend(exhibit.notes.iter().map(|note| note.text.clone()));
    texts.extend(
        exhibit.figures.iter().flat_map(|figure| [figure.label.clone(), figure.text(""), figure.detail.clone()]),
    );
    texts.extend(exhibit.charts.iter().flat_map(|chart| &chart.series).map(|series| series.name.clone()));
    for table in &exhibit.tables {
        let row = |row: usize| (0..table.headers.len()).map(move |column| table.cell(row, column).to_string());
        texts.extend((0..table.rows.min(MOST_ROWS)).flat_map(row).chain([table.title.clone()]));
    }
    texts.retain(|text| text != BLANK && is_unfit(text));
    texts
}

pub fn faults_of_tower(tower: &PricedTower) -> Vec<String> {
    let mut faults = Vec::new();
    for layer in &tower.layers {
        for (approach, rating) in &layer.ratings {
            faults
                .extend(faults_of_rating(rating).map(|fault| format!("{approach} of {}: {fault}", layer.cover.layer)));
        }
    }
    faults
}

fn faults_of_rating(rating: &Rating) -> impl Iterator<Item = String> {
    let price = &rating.price;
    let has_no_variance = rating.model.treaty.layer.is_unlimited() && price.standard_deviation == f64::INFINITY;
    let figures = [
        ("expected loss", price.expected_loss, rating.range.map(|range| range.expected_loss)),
        ("expected loss by sampling", price.expected_loss, rating.sampling_interval),
        ("pure premium", price.pure_premium, rating.range.map(|range| range.pure_premium)),
        ("technical premium", price.premium.technical, rating.range.map(|range| range.technical)),
        ("standard deviation", if has_no_variance { 0.0 } else { price.standard_deviation }, None),
        ("tail value at risk", price.tail_value_at_risk, None),
        ("chance of a recovery", price.attachment, None),
        ("chance of exhaustion", price.exhaustion, None),
    ];
    figures.into_iter().filter_map(|(name, value, range)| {
        let holds = |range: Range| range.upper.is_finite() && range.contains(value);
        let is_sound = value.is_finite() && value >= 0.0 && range.is_none_or(holds);
        (!is_sound).then(|| format!("the {name} is {value}, in the range {range:?}."))
    })
}
