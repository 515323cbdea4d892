//! The rows of a schedule that belong together: the sites of one policy, and the policy layers on one site.
//!
//! A policy has one rate on the ground-up loss of all its sites. So a site of value v, of which the policy covers the share
//! A of the loss, takes a part of the premium in proportion to v·A.

use foldhash::HashMap;

use super::curve_model::CurveModel;
use super::rows::Row;
use super::site::Participation;
use crate::error::Result;
use crate::records::{Business, Records, Role};

/// No tower has more layers. More rows than this under one name are different risks.
const MOST_LAYERS: usize = 50;

fn has_terms(profile: &Records) -> bool {
    [Role::Deductible, Role::PolicyLimit, Role::Share].into_iter().any(|role| profile.has(role))
}

/// Whether the parts of a policy's premium depend on the curve, as they do where its sites have terms.
pub fn needs_a_curve(profile: &Records) -> bool {
    profile.has(Role::PolicyPremium) && has_terms(profile) && profile.business() == Business::Property
}

/// Whether some rows may be layers on one site.
pub(super) fn may_have_stacks(profile: &Records) -> bool {
    let is_schedule = profile.has(Role::Location) && profile.has(Role::SumInsured) && !profile.has(Role::Risks);
    is_schedule && profile.has(Role::Deductible)
}

/// The rows' premiums are shared out by value alone, and this allows for each site's terms.
pub(super) fn weigh_sites(rows: &mut [Row], profile: &Records, common: &CurveModel) -> Result<()> {
    let mut policies: HashMap<u32, Vec<usize>> = HashMap::default();
    for (position, row) in rows.iter().enumerate().filter(|(_, row)| profile.filled(Role::PolicyPremium, row.band.row))
    {
        profile
            .code(Role::Policy, row.band.row)
            .into_iter()
            .for_each(|code| policies.entry(code).or_default().push(position));
    }
    for sites in policies.values() {
        let covered = sites.iter().map(|site| covered_share(&rows[*site], common)).collect::<Result<Vec<f64>>>()?;
        let values = || sites.iter().map(|site| rows[*site].mean);
        let mean = values().zip(&covered).map(|(value, share)| value * share).sum::<f64>() / values().sum::<f64>();
        for (site, share) in sites.iter().zip(covered).filter(|_| mean > 0.0) {
            rows[*site].expected_loss *= share / mean;
            rows[*site].premium = rows[*site].premium.map(|premium| premium * share / mean);
        }
    }
    Ok(())
}

/// The A of the formula.
fn covered_share(row: &Row, common: &CurveModel) -> Result<f64> {
    let value = row.mean * row.sizes.rated;
    let curve = row.own_curve.as_ref().unwrap_or(common).at(row.class, value)?;
    let Participation { layer, share } = row.policy();
    Ok(share * (curve.retained_share(layer.exhaustion() / value) - curve.retained_share(layer.retention / value)))
}

/// Joins the layers on each site into its first row. Rows whose layers overlap are of different perils, and stay apart.
pub(super) fn stack_layers<'a>(rows: Vec<Row<'a>>, profile: &Records) -> Vec<Row<'a>> {
    let mut sites: HashMap<(u32, u64), Vec<usize>> = HashMap::default();
    for (position, row) in rows.iter().enumerate() {
        let location = profile.code(Role::Location, row.band.row);
        location.into_iter().for_each(|code| sites.entry((code, row.mean.to_bits())).or_default().push(position));
    }
    let policies = |site: &[usize]| site.iter().map(|position| rows[*position].policy()).collect::<Vec<_>>();
    sites.retain(|_, site| (2..=MOST_LAYERS).contains(&site.len()) && Participation::are_stacked(&policies(site)));
    let mut rows: Vec<Option<Row>> = rows.into_iter().map(Some).collect();
    for site in sites.values() {
        rows[site[0]] = site.iter().filter_map(|position| rows[*position].take()).reduce(with_layer);
    }
    rows.into_iter().flatten().collect()
}

fn with_layer<'a>(mut site: Row<'a>, layer: Row) -> Row<'a> {
    site.stacked.push(layer.policy());
    site.expected_loss += layer.expected_loss;
    site.premium = site.premium.zip(layer.premium).map(|(own, other)| own + other);
    site.facultative = site.facultative.or(layer.facultative);
    site.sizes.rated = site.sizes.rated.max(layer.sizes.rated);
    site
}
