//! Finding the system's fonts for the scripts that the bundled ones lack.

use std::collections::HashSet;
use std::sync::{Arc, mpsc};

use biotope_export::{SystemFont, has_glyph};
use egui::epaint::ClippedShape;
use egui::{FontData, Shape};

use crate::fonts::Fonts;
use crate::inbox::{Message, Sender};

pub(crate) struct SystemFonts {
    seen: HashSet<char>,
    wanted: mpsc::Sender<char>,
}

impl SystemFonts {
    pub fn beside(fonts: &Fonts, sender: &Sender) -> Self {
        let (wanted, letters) = mpsc::channel();
        let known = fonts.definitions.font_data.values().cloned().collect();
        sender.spawn("fonts", move |sender| find_fonts(&letters, known, &sender));
        Self { seen: HashSet::new(), wanted }
    }

    /// Has a font looked for, in the background, for each letter on screen that is new.
    pub fn cover(&mut self, shapes: &[ClippedShape]) {
        for clipped in shapes {
            if let Shape::Text(text) = &clipped.shape {
                let unusual = text.galley.text().chars().filter(|letter| !letter.is_ascii());
                for letter in unusual.filter(|&letter| self.seen.insert(letter)) {
                    // Without the thread, the letter stays a box.
                    let _ = self.wanted.send(letter);
                }
            }
        }
    }
}

fn find_fonts(letters: &mpsc::Receiver<char>, mut known: Vec<Arc<FontData>>, sender: &Sender) {
    for letter in letters {
        if known.iter().any(|font| has_glyph(&font.font, font.index, letter)) {
            continue;
        }
        if let Some(SystemFont { bytes, index, .. }) = SystemFont::with(letter) {
            let font = Arc::new(FontData { index, ..FontData::from_owned(bytes.to_vec()) });
            known.push(font.clone());
            sender.send(Message::Font(font));
        }
    }
}
