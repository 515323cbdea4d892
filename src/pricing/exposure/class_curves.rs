//! The curve that suits a class by its name, after Swiss Re's guidance (Guggisberg, Exposure Rating, 2004).

/// The beginnings of the words for each kind of risk, and its Swiss Re c. The first kind that a name matches holds.
const GUIDANCE: [(&str, f64); 4] = [
    ("industr manufactur", 4.0),
    ("small sme shop farm agri artisan simple", 2.0),
    ("commerc gewerb office retail", 3.0),
    ("personal residential home house dwelling domestic privat habitation particulier wohn", 1.5),
];

/// The c of Swiss Re's curve for a class, or `None` where its name does not tell.
pub fn proposed_c(class: &str) -> Option<f64> {
    let class = class.to_lowercase();
    let words: Vec<&str> = class.split(|letter: char| !letter.is_alphabetic()).collect();
    let is_named = |stems: &str| stems.split(' ').any(|stem| words.iter().any(|word| word.starts_with(stem)));
    GUIDANCE.into_iter().find(|(stems, _)| is_named(stems)).map(|(_, c)| c).filter(|_| !words.contains(&"non"))
}
