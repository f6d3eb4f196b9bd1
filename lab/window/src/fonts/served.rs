//! Downloads the fonts that few visitors need. `scripts/web` puts them in the page's `fonts` folder.

use std::collections::HashSet;
use std::sync::Arc;

use egui::FontData;

use super::{ICON_SCALE, is_covered, scaled};
use crate::browser;
use crate::inbox::{Message, Sender};

/// Requests each served font at most once.
pub(super) struct Finder {
    bundled: Vec<Arc<FontData>>,
    requested: HashSet<&'static str>,
    sender: Sender,
}

impl Finder {
    /// Creates a finder that looks only for characters that the `bundled` fonts lack.
    pub fn new(bundled: Vec<Arc<FontData>>, sender: &Sender) -> Self {
        Self { bundled, requested: HashSet::new(), sender: sender.clone() }
    }

    /// Downloads the fonts that may have `character`. Each arrives as a [`Message::Font`].
    pub fn find(&mut self, character: char) {
        if is_covered(&self.bundled, character) {
            return;
        }
        let is_east_asian = matches!(character, '\u{2e80}'..='\u{d7af}' | '\u{f900}'..='\u{faff}' | '\u{ff00}'..='\u{ffef}');
        let candidates: &[(&str, f32)] = match is_east_asian {
            true => &[("fonts/DroidSansFallbackFull.ttf", 1.0)],
            false => &[("fonts/Ubuntu-Light.ttf", 1.0), ("fonts/emoji-icon-font.ttf", ICON_SCALE)],
        };
        for &(path, scale) in candidates.iter().filter(|(path, _)| self.requested.insert(path)) {
            let sender = self.sender.clone();
            browser::fetch(path, move |bytes| {
                // Some hosts answer a missing file with a web page, on which egui would panic.
                if biotope_export::is_font(&bytes) {
                    sender.send(Message::Font(scaled(FontData::from_owned(bytes), scale)));
                }
            });
        }
    }
}
