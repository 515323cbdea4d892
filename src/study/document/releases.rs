//! All that Firstloss remembers of its earlier releases.
//!
//! `Default` means today everywhere else, and no method asks which release it serves. What the first release did is the
//! preset [`Study::of_first_release`]. Its commands start from that, and so does every setting that a file lacks.

use super::Study;
use super::settings::{PricingCurve, PricingSettings};
use crate::fitting::SizeModel;
use crate::import::{Heeds, ReadOptions};
use crate::pricing::{DefaultPrice, Trend, YoungYears};
use crate::records::{Role, TableKind};
use serde_json::{Map, Value, json};

/// A file that does not say how it is read was saved by the first release, which took stored values alone.
const FIRST_READING: Heeds = Heeds {
    formats: false,
    layouts: false,
    details: false,
    wording: false,
    totals: false,
    particulars: false,
    doubts: false,
};

/// Format 2 read a file in this way, unless it was marked as literal.
const SECOND_READING: Heeds = Heeds {
    formats: true,
    layouts: true,
    details: true,
    wording: true,
    totals: true,
    particulars: false,
    doubts: false,
};

/// Format 2 stored one `edition` for these settings: "1" where they are all false, and "2" where they are all true.
const OF_THE_EDITION: [Setting; 4] = [
    Setting { parent: "/curves", key: "own_stands_in" },
    Setting { parent: RULES, key: "credits_surprises" },
    Setting { parent: "/pricing", key: "asks_about_units" },
    Setting { parent: "/pricing", key: "prints_whole_range" },
];
/// Format 2 had none of these settings, and did as they do when they are false.
const OF_THE_ACCOUNT: [Setting; 6] = [
    Setting { parent: "/pricing/bases", key: "reads_headers" },
    Setting { parent: "/pricing/portfolio", key: "follows_history" },
    Setting { parent: "/pricing/portfolio", key: "stacks_layers" },
    Setting { parent: "/pricing/experience", key: "weighs_unknowns" },
    Setting { parent: "/pricing/experience", key: "allows_for_clusters" },
    Setting { parent: "/pricing/experience", key: "heeds_dates" },
];
/// Nor had it these, of the fits.
const OF_THE_FITS: [Setting; 2] =
    [Setting { parent: "/curves", key: "heeds_exclusions" }, Setting { parent: "/curves/size", key: "has_local_body" }];
const BASES: Setting = Setting { parent: "/pricing", key: "bases" };

const RULES: &str = "/pricing/rules";
const EDITION: Setting = Setting { parent: RULES, key: "edition" };

/// In format 2, this setting had no key of its own, and followed [`INFERS_THRESHOLD`].
const WARY_OF_FEW: Setting = Setting { parent: "/curves/sample", key: "is_wary_of_few" };
const INFERS_THRESHOLD: &str = "/pricing/experience/infer_threshold";
const LAST_YEAR: &str = "/renewal/last_year";

impl Study {
    /// An empty study on the methods of the first release. Every command but `price` starts from it.
    pub fn of_first_release() -> Self {
        let mut study = Self::default();
        study.curves.own_stands_in = false;
        study.curves.heeds_exclusions = false;
        study.curves.size.model = SizeModel::JointC;
        study.curves.size.has_local_body = false;
        study.curves.sample.is_wary_of_few = false;
        let pricing = &mut study.pricing;
        pricing.rules.default_price = DefaultPrice::Blend;
        pricing.rules.credits_surprises = false;
        pricing.experience.infer_threshold = false;
        pricing.experience.young_years = YoungYears::GrossUp;
        pricing.experience.policy_terms = false;
        pricing.experience.premium_trend = Trend::default();
        pricing.frequency.stop_at_risks = false;
        pricing.asks_about_units = false;
        pricing.prints_whole_range = false;
        pricing.proposal = None;
        pricing.portfolio.spread = false;
        pricing.heed_the_account(false);
        study.curves.pricing_curve = PricingCurve::Recommended;
        study
    }

    /// Whether it began before the methods of a new study. The settings that tell this have no control in the window.
    pub fn has_old_methods(&self) -> bool {
        let pricing = &self.pricing;
        !(self.curves.own_stands_in
            && pricing.rules.credits_surprises
            && pricing.asks_about_units
            && pricing.experience.weighs_unknowns)
    }

    /// Takes today's default for each setting of the preset. A premium trend that the user has chosen stays.
    pub fn adopt_new_methods(&mut self) {
        let Self { curves, pricing: today, .. } = Self::default();
        self.curves.own_stands_in = curves.own_stands_in;
        self.curves.heeds_exclusions = curves.heeds_exclusions;
        if self.curves.size.model == SizeModel::JointC && !self.curves.size.has_local_body {
            self.curves.size.model = curves.size.model;
        }
        self.curves.size.has_local_body = curves.size.has_local_body;
        self.curves.sample.is_wary_of_few = curves.sample.is_wary_of_few;
        let pricing = &mut self.pricing;
        pricing.rules.default_price = today.rules.default_price;
        pricing.rules.credits_surprises = today.rules.credits_surprises;
        pricing.experience.infer_threshold = today.experience.infer_threshold;
        pricing.experience.young_years = today.experience.young_years;
        pricing.experience.policy_terms = today.experience.policy_terms;
        if pricing.experience.premium_trend == Trend::default() {
            pricing.experience.premium_trend = today.experience.premium_trend;
        }
        pricing.frequency.stop_at_risks = today.frequency.stop_at_risks;
        pricing.asks_about_units = today.asks_about_units;
        pricing.prints_whole_range = today.prints_whole_range;
        pricing.portfolio.spread = today.portfolio.spread;
        pricing.heed_the_account(true);
        // A loss ratio that was moved from the usual one is the user's own.
        pricing.portfolio.follows_history = pricing.portfolio.loss_ratio == today.portfolio.loss_ratio;
        if self.curves.pricing_curve == PricingCurve::Recommended {
            self.curves.pricing_curve = curves.pricing_curve;
        }
        self.sources.iter_mut().for_each(|(kind, source)| read_particulars(*kind, &mut source.options));
    }
}

impl PricingSettings {
    /// Switches each of [`OF_THE_ACCOUNT`].
    fn heed_the_account(&mut self, is_on: bool) {
        self.bases.reads_headers = is_on;
        self.portfolio.follows_history = is_on;
        self.portfolio.stacks_layers = is_on;
        self.experience.weighs_unknowns = is_on;
        self.experience.allows_for_clusters = is_on;
        self.experience.heeds_dates = is_on;
    }
}

/// Lets a file that format 2 read show its particulars. Their roles were left empty only because it did not know them.
fn read_particulars(kind: TableKind, options: &mut ReadOptions) {
    if options.heeds == SECOND_READING && !kind.particulars().is_empty() {
        options.heeds = Heeds::default();
        let is_new = |role: &Role| kind.particulars().contains(role) || matches!(role, Role::Eml | Role::EmlShare);
        options.columns.retain(|role, headers| !is_new(role) || !headers.is_empty());
    }
}

/// Where a setting lies in a stored study. `parent` is a JSON pointer.
struct Setting {
    parent: &'static str,
    key: &'static str,
}

impl Setting {
    fn get<'a>(&self, study: &'a Value) -> Option<&'a Value> {
        study.pointer(self.parent)?.get(self.key)
    }

    fn set(&self, study: &mut Value, value: impl Into<Value>) {
        if let Some(Value::Object(parent)) = study.pointer_mut(self.parent) {
            parent.insert(self.key.into(), value.into());
        }
    }

    fn remove(&self, study: &mut Value) -> Option<Value> {
        study.pointer_mut(self.parent)?.as_object_mut()?.shift_remove(self.key)
    }
}

/// Rewrites a stored study of any format in today's settings. What is malformed is left for the reader to name.
pub(super) fn migrate(study: &mut Value) {
    let states_wariness = WARY_OF_FEW.get(study).is_some();
    fill_silence(study, &json!(Study::of_first_release()), &json!(Study::default()));
    if let Some(edition) = EDITION.remove(study) {
        OF_THE_EDITION.iter().for_each(|setting| setting.set(study, edition == "2"));
    }
    if !states_wariness {
        let infers = study.pointer(INFERS_THRESHOLD) == Some(&Value::Bool(true));
        WARY_OF_FEW.set(study, infers);
    }
    for options in read_options(study) {
        let heeds = if options.shift_remove("literal") == Some(false.into()) { SECOND_READING } else { FIRST_READING };
        fill_silence(options.entry("heeds").or_insert(json!(heeds)), &json!(SECOND_READING), &json!(Heeds::default()));
    }
    study.pointer_mut(LAST_YEAR).into_iter().for_each(migrate);
}

/// Gives each setting that `stored` lacks its value `then`, where that is not its value `today`.
fn fill_silence(stored: &mut Value, then: &Value, today: &Value) {
    let (Value::Object(stored), Value::Object(then)) = (stored, then) else { return };
    for (key, value) in then.iter().filter(|(key, value)| today[key] != **value) {
        fill_silence(stored.entry(key).or_insert_with(|| value.clone()), value, &today[key]);
    }
}

/// The options by which each file of a stored study is read. A file without any is given empty ones.
fn read_options(study: &mut Value) -> Vec<&mut Map<String, Value>> {
    fn members(group: Option<&mut Value>) -> impl Iterator<Item = &mut Value> {
        group.and_then(Value::as_object_mut).into_iter().flat_map(Map::values_mut)
    }
    let mut sources = Vec::new();
    for (key, group) in study.as_object_mut().into_iter().flatten() {
        match key.as_str() {
            "sources" | "past_profiles" => sources.extend(members(Some(group))),
            "market" => sources.extend(members(group.get_mut("files")).filter_map(|file| file.get_mut("source"))),
            _ => {}
        }
    }
    let sources = sources.into_iter().filter_map(Value::as_object_mut);
    sources.filter_map(|source| source.entry("options").or_insert(json!({})).as_object_mut()).collect()
}

/// The settings in the words of format 2, as far as those can say them. A fingerprint is taken of these, so that a
/// memo which an earlier release printed still matches its study.
pub(super) fn as_fingerprinted(study: &Study) -> Value {
    let mut stored = json!(study);
    let all_are = |value: bool| OF_THE_EDITION.iter().all(|setting| setting.get(&stored) == Some(&value.into()));
    if let Some(edition) = all_are(false).then_some("1").or(all_are(true).then_some("2")) {
        OF_THE_EDITION.iter().for_each(|setting| drop(setting.remove(&mut stored)));
        EDITION.set(&mut stored, edition);
    }
    for setting in OF_THE_ACCOUNT.iter().chain(&OF_THE_FITS) {
        if setting.get(&stored) == Some(&false.into()) {
            setting.remove(&mut stored);
        }
    }
    if BASES.get(&stored) == Some(&json!({})) {
        BASES.remove(&mut stored);
    }
    if WARY_OF_FEW.get(&stored) == stored.pointer(INFERS_THRESHOLD) {
        WARY_OF_FEW.remove(&mut stored);
    }
    for options in read_options(&mut stored) {
        if options["heeds"] == json!(FIRST_READING) {
            options.shift_remove("heeds");
        } else if options["heeds"] == json!(SECOND_READING) {
            options.shift_remove("heeds");
            options.insert("literal".into(), false.into());
        }
    }
    stored
}
