//! A line of text as glyphs: in Inter as far as that has its letters, and else in the system's fonts.
//!
//! Each run is shaped by itself, so a name in Arabic or Hebrew reads from the right within a line that reads from the left.

use crate::fonts::{Face, INTER};
use harfrust::{ShapeOptions, ShaperData, ShaperInstance, UnicodeBuffer};
use skrifa::instance::Size;
use skrifa::{FontRef, MetadataProvider};
use std::ops::Range;

/// Its lengths are shares of the type's size.
pub struct Glyph {
    pub id: u32,
    pub advance: f32,
    /// To the right, and upwards.
    pub offset: [f32; 2],
    /// The bytes of the run's text that it stands for.
    pub letters: Range<usize>,
}

/// A stretch of text in one font.
pub struct Run<'a> {
    pub text: &'a str,
    pub face: Face,
}

/// A space belongs to the run before it, so that the words of a name stay together.
pub fn runs(text: &str) -> Vec<Run<'_>> {
    let inter = Face::inter();
    let own_letters = FontRef::new(INTER).ok().map(|font| font.charmap());
    let mut stretches: Vec<(Range<usize>, Face)> = Vec::new();
    for (start, letter) in text.char_indices() {
        let is_own = own_letters.as_ref().is_some_and(|letters| letters.map(letter).is_some());
        let face = if is_own { None } else { Face::of_system(letter) }.unwrap_or_else(|| inter.clone());
        let end = start + letter.len_utf8();
        match stretches.last_mut() {
            Some((range, last)) if last.name == face.name => range.end = end,
            Some((range, _)) if letter == ' ' && text[end..].starts_with(|next: char| !next.is_ascii()) => {
                range.end = end
            }
            _ => stretches.push((start..end, face)),
        }
    }
    stretches.into_iter().map(|(range, face)| Run { text: &text[range], face }).collect()
}

/// As a share of the type's size. Layout asks this very often, so Inter is measured without its kerning.
pub fn width(text: &str, weight: f32) -> f32 {
    let Ok(font) = FontRef::new(INTER) else { return 0.0 };
    let location = font.axes().location([("wght", weight)]);
    let letters = font.charmap();
    let metrics = font.glyph_metrics(Size::new(1000.0), &location);
    let in_inter: Option<f32> = text.chars().map(|letter| metrics.advance_width(letters.map(letter)?)).sum();
    let shaped = || runs(text).iter().flat_map(|run| run.glyphs(weight)).map(|glyph| glyph.advance).sum();
    in_inter.map_or_else(shaped, |thousandths| thousandths / 1000.0)
}

impl Run<'_> {
    /// From left to right. A font that cannot be read has none.
    pub fn glyphs(&self, weight: f32) -> Vec<Glyph> {
        let Ok(font) = harfrust::FontRef::from_index(self.face.bytes(), self.face.index) else { return Vec::new() };
        let data = ShaperData::new(&font);
        let instance = ShaperInstance::from_variations(&font, [("wght", weight)]);
        let shaper = data.shaper(&font).instance(Some(&instance)).build();
        let mut buffer = UnicodeBuffer::new();
        buffer.push_str(self.text);
        buffer.guess_segment_properties();
        let shaped = shaper.shape(buffer, ShapeOptions::new());
        let share = |units: i32| units as f32 / shaper.units_per_em() as f32;
        let starts: Vec<usize> = shaped.glyph_infos().iter().map(|info| info.cluster as usize).collect();
        let end_of =
            |start: usize| starts.iter().copied().filter(|next| *next > start).min().unwrap_or(self.text.len());
        let glyph = |(info, position): (&harfrust::GlyphInfo, &harfrust::GlyphPosition)| Glyph {
            id: info.glyph_id,
            advance: share(position.x_advance),
            offset: [share(position.x_offset), share(position.y_offset)],
            letters: info.cluster as usize..end_of(info.cluster as usize),
        };
        shaped.glyph_infos().iter().zip(shaped.glyph_positions()).map(glyph).collect()
    }
}
