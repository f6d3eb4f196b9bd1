//! The bundled fonts, and the system's for every script that they lack.

use std::collections::HashSet;
use std::sync::{Arc, mpsc};

use biotope_export::{SystemFont, has_glyph};
use egui::epaint::ClippedShape;
use egui::{Context, FontData, FontDefinitions, FontFamily, Shape};

use crate::inbox::{Message, Sender};
use crate::theme::BOLD;

pub(crate) struct Fonts {
    definitions: FontDefinitions,
    seen: HashSet<char>,
    wanted: mpsc::Sender<char>,
}

impl Fonts {
    pub fn new(sender: &Sender) -> Self {
        let mut definitions = FontDefinitions::default();
        let fallbacks =
            definitions.families.get(&FontFamily::Proportional).cloned().unwrap_or_default();
        let bundled: [(&str, FontFamily, &'static [u8]); 2] = [
            ("regular", FontFamily::Proportional, biotope_assets::fonts::REGULAR),
            (BOLD, FontFamily::Name(BOLD.into()), biotope_assets::fonts::SEMI_BOLD),
        ];
        for (name, family, bytes) in bundled {
            definitions.font_data.insert(name.to_owned(), Arc::new(FontData::from_static(bytes)));
            definitions
                .families
                .insert(family, [vec![name.to_owned()], fallbacks.clone()].concat());
        }
        let (wanted, letters) = mpsc::channel();
        let known = definitions.font_data.values().cloned().collect();
        sender.spawn("fonts", move |sender| find_fonts(&letters, known, &sender));
        Self { definitions, seen: HashSet::new(), wanted }
    }

    pub fn install(&self, context: &Context) {
        context.set_fonts(self.definitions.clone());
        context.request_repaint();
    }

    /// Adds a font of last resort to every family.
    pub fn add(&mut self, context: &Context, font: Arc<FontData>) {
        let name = format!("system-{}", self.definitions.font_data.len());
        self.definitions.font_data.insert(name.clone(), font);
        self.definitions.families.values_mut().for_each(|family| family.push(name.clone()));
        self.install(context);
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
