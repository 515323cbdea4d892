//! Studies with one setting out of range, as a slip of the finger or another program could leave it.

use super::visit::{Finding, glance};
use firstloss::exhibits::views::AnyView;
use firstloss::study::Study;
use serde_json::{Value, json};

/// Each lies outside the range of many settings: a share typed in per cent, or a count with too many digits.
const STRAY_NUMBERS: [i64; 4] = [0, -1, 95, 1_000_000_000];

/// The JSON pointer of every number and list among the settings, and of every one that is not set.
pub fn places(study: &Study) -> Vec<String> {
    fn gather(value: &Value, place: String, places: &mut Vec<String>) {
        match value {
            Value::Object(keys) => keys.iter().for_each(|(key, value)| gather(value, format!("{place}/{key}"), places)),
            Value::Array(items) => {
                items.first().into_iter().for_each(|first| gather(first, format!("{place}/0"), places));
                places.push(place);
            }
            Value::Number(_) | Value::Null => places.push(place),
            Value::Bool(_) | Value::String(_) => {}
        }
    }
    let mut places = Vec::new();
    gather(&json!(study), String::new(), &mut places);
    places
}

/// The study with another value at a place, if its file would then open.
fn with_value(study: &Study, place: &str, value: Value) -> Option<Study> {
    let mut json = json!(study);
    *json.pointer_mut(place)? = value;
    let mut changed: Study = serde_json::from_value(json).ok()?;
    changed.slots_mut().zip(study.slots()).for_each(|((_, source), (_, old))| source.bytes = old.bytes.clone());
    changed.check_structure().is_ok().then_some(changed)
}

/// Tries each stray value at a place, on the views that could depend on it.
pub fn try_place(study: &Study, place: &str) -> Vec<Finding> {
    let values = STRAY_NUMBERS.into_iter().flat_map(|number| [json!(number), json!([number])]).chain([json!([])]);
    let changed = values.filter_map(|value| Some((format!("{place} = {value}"), with_value(study, place, value)?)));
    let is_wanted: fn(&AnyView) -> bool = match place.split('/').nth(1) {
        Some("market") => |view| matches!(view, AnyView::Market(_)),
        Some("frontier") => |view| matches!(view, AnyView::Frontier(_)),
        Some("tariff") => |view| matches!(view, AnyView::Tariff(_)),
        Some("sources") => |view| matches!(view, AnyView::Overview | AnyView::Table(_)),
        _ => |view| matches!(view, AnyView::Curves(_) | AnyView::Pricing(_) | AnyView::Working(None)),
    };
    glance(changed.collect(), is_wanted)
}
