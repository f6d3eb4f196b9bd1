//! The interface's fonts: the bundled ones, and the fallbacks that are found when text needs them.

#[cfg_attr(target_family = "wasm", path = "served.rs")]
#[cfg_attr(not(target_family = "wasm"), path = "system.rs")]
mod finder;

use std::collections::HashSet;
use std::sync::Arc;

use egui::epaint::ClippedShape;
use egui::{Context, FontData, FontDefinitions, FontFamily, FontTweak, Shape};
use epaint_default_fonts::{EMOJI_ICON, HACK_REGULAR, NOTO_EMOJI_REGULAR, UBUNTU_LIGHT};
use finder::Finder;
#[cfg(target_family = "wasm")]
pub(crate) use finder::download_now;

use crate::inbox::Sender;
use crate::theme::BOLD;

/// The scale at which Noto Emoji matches the size of the text around it.
const EMOJI_SCALE: f32 = 0.81;

/// The scale at which egui's icon font matches the size of the text around it.
const ICON_SCALE: f32 = 0.9;

/// The font for code. The page downloads the whole of it only if the subset lacks a character.
const CODE_FONT: &[u8] =
    if cfg!(target_family = "wasm") { biotope_assets::fonts::CODE_SUBSET } else { HACK_REGULAR };

/// The fonts in use, and the search for more.
pub(crate) struct Fonts {
    /// The fonts that are tried, in order, for a character that the main font lacks.
    fallbacks: Vec<Arc<FontData>>,
    /// The non-ASCII characters that have been on screen.
    seen: HashSet<char>,
    finder: Finder,
}

impl Fonts {
    /// Creates the bundled set. Fonts that are found later arrive through `sender`.
    pub fn new(sender: &Sender) -> Self {
        // The page downloads these only when they are needed.
        let fallbacks = match cfg!(target_family = "wasm") {
            true => Vec::new(),
            false => vec![
                Arc::new(FontData::from_static(UBUNTU_LIGHT)),
                scaled(FontData::from_static(NOTO_EMOJI_REGULAR), EMOJI_SCALE),
                scaled(FontData::from_static(EMOJI_ICON), ICON_SCALE),
            ],
        };
        let mut known = fallbacks.clone();
        let main_fonts = [biotope_assets::fonts::REGULAR, CODE_FONT];
        known.extend(main_fonts.map(|bytes| Arc::new(FontData::from_static(bytes))));
        Self { fallbacks, seen: HashSet::new(), finder: Finder::new(known, sender) }
    }

    /// Gives the fonts to egui. They take effect in its next pass.
    pub fn install(&self, context: &Context) {
        const TEXT: &str = "regular";
        const CODE: &str = "code";
        let mut definitions = FontDefinitions::empty();
        let mut fallback_names = Vec::new();
        for (index, font) in self.fallbacks.iter().enumerate() {
            let name = format!("fallback-{index}");
            definitions.font_data.insert(name.clone(), font.clone());
            fallback_names.push(name);
        }
        let main_fonts = [
            (TEXT, FontFamily::Proportional, biotope_assets::fonts::REGULAR),
            (BOLD, FontFamily::Name(BOLD.into()), biotope_assets::fonts::SEMI_BOLD),
            (CODE, FontFamily::Monospace, CODE_FONT),
        ];
        for (name, family, bytes) in main_fonts {
            definitions.font_data.insert(name.to_owned(), Arc::new(FontData::from_static(bytes)));
            let mut names = [&[name.to_owned()], &fallback_names[..]].concat();
            // The text font and the code font each have characters that the other lacks.
            names.push(if name == CODE { TEXT } else { CODE }.to_owned());
            definitions.families.insert(family, names);
        }
        context.set_fonts(definitions);
        context.request_repaint();
    }

    /// Appends a font to the fallbacks of every family.
    pub fn add(&mut self, context: &Context, font: Arc<FontData>) {
        self.fallbacks.push(font);
        self.install(context);
    }

    /// Starts a background search for a font for each character in `shapes` that is new.
    pub fn cover(&mut self, shapes: &[ClippedShape]) {
        for clipped in shapes {
            if let Shape::Text(text) = &clipped.shape {
                let unusual = text.galley.text().chars().filter(|character| !character.is_ascii());
                for character in unusual.filter(|&character| self.seen.insert(character)) {
                    self.finder.find(character);
                }
            }
        }
    }
}

fn scaled(font: FontData, scale: f32) -> Arc<FontData> {
    Arc::new(font.tweak(FontTweak { scale, ..FontTweak::default() }))
}

/// Whether any of `fonts` has a glyph for `character`.
fn is_covered(fonts: &[Arc<FontData>], character: char) -> bool {
    fonts.iter().any(|font| biotope_export::has_glyph(&font.font, font.index, character))
}
