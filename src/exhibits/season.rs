//! The end of a season: what the player earned and why, and the truth about each account.

use super::curves::curve_chart;
use super::waterfall::{of_profit, waterfall};
use super::{Axis, Cell, Chart, ColourRole, Exhibit, Format, Mark, OnClick, Table};
use crate::choice::Choice;
use crate::generated::MIDDLE_VALUE;
use crate::notation::{compact, counted, rough_percent, signed_percent};
use crate::pricing::Approach;
use crate::season::{Bidder, Quotes, Score, Season, Submission, winner};

/// A curve ends where its claims are rarer than this in a year, or its plunge would squash the rest.
const RAREST: f64 = 2e-3;

pub fn results(season: &Season, quotes: &Quotes) -> Exhibit {
    let score = Score::of(Bidder::You, &season.submissions, quotes);
    let mut exhibit = Exhibit::default();
    exhibit.figure(
        "Your result",
        Format::Estimate.of(score.result()),
        format!("on {} won", counted(score.won, "account")),
    );
    exhibit.figure("Skill", Format::Estimate.of(score.skill()), "wins above their true cost");
    exhibit.figure("Winner's curse", Format::Estimate.of(score.curse), "wins below their true cost");
    exhibit.figure("Luck", Format::Estimate.of(score.luck()), "this year against an average one");
    let careful: Quotes = season.submissions.iter().map(|submission| Some(submission.careful_price)).collect();
    let careful = Score::of(Bidder::You, &season.submissions, &careful);
    exhibit.summary = format!("{} {}", verdict(&score), standing(season, quotes, &score, &careful));
    exhibit.note(selection(season, quotes));
    let changes = [("Winner's curse", score.curse), ("Luck", score.luck())];
    let steps = waterfall("From skill to your result", ("Skill", score.skill()), changes, "Result");
    exhibit.charts.extend((score.won > 0).then(|| of_profit(steps)));
    exhibit.charts.push(quotes_chart(season, quotes));
    exhibit.tables = vec![accounts_table(season, quotes), league_table(season, quotes, &careful)];
    exhibit
}

fn verdict(score: &Score) -> String {
    match score.won {
        0 => "You won no account, and so neither gained nor lost.".into(),
        _ => format!(
            "You took {} for layers that truly cost {} a year. This year they paid {}.",
            compact(score.premium),
            compact(score.true_cost),
            compact(score.losses)
        ),
    }
}

/// Shows the winner's curse at work, where some quotes were won and some were lost.
fn selection(season: &Season, quotes: &Quotes) -> Option<String> {
    let over_truth = |is_won: bool| {
        let played = season
            .submissions
            .iter()
            .zip(quotes)
            .filter(|(own, yours)| (winner(own, **yours) == Bidder::You) == is_won);
        let quoted = played.filter_map(|(own, yours)| Some([(*yours)?, own.true_cost()]));
        let [premium, cost] = quoted.fold([0.0; 2], |sums, own| [sums[0] + own[0], sums[1] + own[1]]);
        (cost > 0.0).then(|| rough_percent(premium / cost))
    };
    Some(format!(
        "Your quotes came to {} of the true cost where you lost, and to {} where you won. The cheapest quote wins, so \
         you tend to win just where you have erred on the low side. That is the winner's curse.",
        over_truth(false)?,
        over_truth(true)?
    ))
}

fn standing(season: &Season, quotes: &Quotes, score: &Score, careful: &Score) -> String {
    let profit = |bidder: &Bidder| Score::of(*bidder, &season.submissions, quotes).expected_profit();
    let beaten = Bidder::ALL.iter().filter(|bidder| profit(bidder) < score.expected_profit()).count();
    format!(
        "Without luck you made {}, which beats {beaten} of the 3 rivals. Quoting Firstloss's technical premium, with each \
         trap allowed for, would have made {} without luck.",
        compact(score.expected_profit()),
        compact(careful.expected_profit())
    )
}

fn quotes_chart(season: &Season, quotes: &Quotes) -> Chart {
    let accounts = Axis::named("Account", 1..=season.submissions.len());
    let mut chart =
        Chart::new("Each quote over the true cost", accounts, Axis::log("Times the true cost", Format::Number));
    chart.add("", ColourRole::Faint, Mark::Horizontal(1.0));
    for bidder in Bidder::ALL.iter().rev() {
        let played = season.submissions.iter().zip(quotes).zip((0..).map(f64::from));
        let point = |((submission, yours), at): ((&Submission, &Option<f64>), f64)| {
            Some([at, bidder.quote(submission, *yours)? / submission.true_cost()])
        };
        let (name, colour) = match bidder {
            Bidder::You => ("You", ColourRole::Data),
            Bidder::BurningCost => ("Burning cost", ColourRole::Approach(Approach::BurningCost)),
            Bidder::Exposure => ("Exposure", ColourRole::Approach(Approach::Exposure)),
            Bidder::Both => ("Both", ColourRole::Approach(Approach::Blend)),
        };
        let points: Vec<_> = played.filter_map(point).collect();
        let rings = points.iter().filter(|_| *bidder == Bidder::You);
        rings.for_each(|point| chart.add("", colour, Mark::Ring(*point)));
        chart.add(name, colour, Mark::Points(points));
    }
    chart
}

fn accounts_table(season: &Season, quotes: &Quotes) -> Table {
    let row = |((submission, yours), number): ((&Submission, &Option<f64>), usize)| {
        let winner = winner(submission, *yours);
        [
            format!("{number}. {}", submission.cedant).into(),
            submission.layer.to_string().into(),
            Format::Rounded.of(*yours),
            Format::Rounded.of(submission.rivals.into_iter().reduce(f64::min)),
            Format::Rounded.of(submission.true_cost()),
            Format::Rounded.of(submission.losses),
            winner.label().into(),
            submission.trap.map(Choice::label).into(),
        ]
    };
    let headers = ["Account", "Layer", "Your quote", "Best rival", "True cost", "Losses", "Won by", "Trap"];
    let mut table = Table::new("Accounts", headers, season.submissions.iter().zip(quotes).zip(1..).map(row));
    table.on_click = Some(OnClick::Review);
    table
}

fn league_table(season: &Season, quotes: &Quotes, careful: &Score) -> Table {
    let row = |name: &str, score: &Score| {
        let amounts =
            [score.premium, score.skill(), score.curse, score.expected_profit(), score.luck(), score.result()];
        [Cell::from(name), score.won.into()]
            .into_iter()
            .chain(amounts.map(|amount| Format::Rounded.of(amount)))
            .collect()
    };
    let bidders =
        Bidder::ALL.iter().map(|bidder| row(bidder.label(), &Score::of(*bidder, &season.submissions, quotes)));
    let rows: Vec<Vec<Cell>> = bidders.chain([row("Firstloss, in your place", careful)]).collect();
    Table::new(
        "League",
        ["Bidder", "Won", "Premium", "Skill", "Winner's curse", "Without luck", "Luck", "Result"],
        rows,
    )
}

/// One account, with its true curve beside those that the methods saw.
pub fn truth(submission: &Submission, yours: Option<f64>) -> Exhibit {
    let cost = submission.true_cost();
    let over_cost = |price: f64| {
        if cost > 0.0 { format!("{} on the truth", signed_percent(price / cost - 1.0)) } else { String::new() }
    };
    let mut exhibit = Exhibit::default();
    exhibit.figure(format!("True cost, {}", submission.layer), Format::Estimate.of(cost), "in an average year");
    let quoted = yours.map_or("Declined".into(), |quote| Format::Estimate.of(quote));
    exhibit.figure("Your quote", quoted, yours.map(over_cost).unwrap_or_default());
    exhibit.figure(
        "Firstloss's price",
        Format::Estimate.of(submission.careful_price),
        over_cost(submission.careful_price),
    );
    exhibit.figure("Losses", Format::Estimate.of(submission.losses), "in this year");
    let trap = submission.trap.map_or("This account hid no trap.".into(), |trap| {
        format!("Its trap was: {}. {}", trap.label().to_lowercase(), trap.lesson())
    });
    exhibit.summary = format!("{} {} {trap}", award(submission, yours), hindsight(submission, yours));
    exhibit.note([format!("The cover note said: {}", submission.cover_note)]);
    exhibit.charts = vec![exposure_curve_chart(submission), claims_chart(submission)];
    exhibit
}

fn hindsight(submission: &Submission, yours: Option<f64>) -> String {
    let winner = winner(submission, yours);
    let margin = winner.quote(submission, yours).unwrap_or_default() - submission.true_cost();
    let amount = compact(margin.abs());
    match (winner == Bidder::You, margin >= 0.0) {
        (true, true) => format!("It was worth winning, by {amount} a year."),
        (true, false) => format!("It was not worth winning: it falls {amount} short of its true cost."),
        (false, true) => format!("The winner makes {amount} a year on it."),
        (false, false) => format!("You were well out of it: the winner falls {amount} short of its true cost."),
    }
}

fn exposure_curve_chart(submission: &Submission) -> Chart {
    let (chart, positions) = curve_chart(&format!("The true curve of a risk of {}", compact(MIDDLE_VALUE)), false);
    let mut chart = Chart { is_labelled: false, ..chart };
    if let Ok(assumed) = submission.study.curves.own.build() {
        let colour = ColourRole::Approach(Approach::Exposure);
        chart.trace(submission.study.curves.own.to_string(), colour, &positions, |rate| assumed.retained_share(rate));
    }
    chart.with("Truth", ColourRole::Data, Mark::Line(submission.true_curve.clone()))
}

/// Who won an account, and at what price. It tells nothing of the truth.
pub fn award(submission: &Submission, yours: Option<f64>) -> String {
    let [burning_cost, exposure, both] = submission.rivals.map(compact);
    let rivals =
        format!("The rivals quoted {burning_cost} by burning cost, {exposure} by exposure and {both} by both.");
    match (winner(submission, yours), yours.map(compact)) {
        (Bidder::You, Some(quote)) => format!("You won it at {quote}. {rivals}"),
        (_, Some(quote)) => format!("You lost it at {quote}. {rivals}"),
        (_, None) => format!("You declined it. {rivals}"),
    }
}

fn claims_chart(Submission { truth, curves, layer, .. }: &Submission) -> Chart {
    let mut chart = Chart::new(
        "The account's claims, and what each saw",
        Axis::log("Amount of a claim", Format::Amount),
        Axis::log("Claims a year above it", Format::Number),
    );
    let lines = [
        ("Exposure rival", ColourRole::Approach(Approach::Exposure), &curves.exposure),
        ("Burning-cost rival", ColourRole::Approach(Approach::BurningCost), &curves.burning_cost),
        ("Firstloss", ColourRole::Approach(Approach::Updated), &curves.updated),
        ("Truth", ColourRole::Data, &truth.claims_above()),
    ];
    for (name, colour, points) in lines {
        chart.add(name, colour, Mark::Line(points.iter().copied().filter(|[_, claims]| *claims > RAREST).collect()));
    }
    chart.with("The layer", ColourRole::Faint, Mark::Vertical(layer.retention)).with(
        "",
        ColourRole::Faint,
        Mark::Vertical(layer.exhaustion()),
    )
}
