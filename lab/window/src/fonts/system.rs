//! Finds the system's fonts for the scripts that the bundled fonts lack.

use std::sync::{Arc, mpsc};

use biotope_export::SystemFont;
use egui::FontData;

use super::is_covered;
use crate::inbox::{Message, Sender};

/// A handle to the thread that searches the system's fonts.
pub(super) struct Finder {
    wanted: mpsc::Sender<char>,
}

impl Finder {
    /// Starts the thread. It looks only for characters that the `known` fonts lack.
    pub fn new(known: Vec<Arc<FontData>>, sender: &Sender) -> Self {
        let (wanted, characters) = mpsc::channel();
        sender.spawn("fonts", move |sender| search(&characters, known, &sender));
        Self { wanted }
    }

    /// Asks for a font that has `character`. If there is one, it arrives as a [`Message::Font`].
    pub fn find(&mut self, character: char) {
        // If the thread could not start, the character stays a box.
        let _ = self.wanted.send(character);
    }
}

fn search(characters: &mpsc::Receiver<char>, mut known: Vec<Arc<FontData>>, sender: &Sender) {
    for character in characters {
        if is_covered(&known, character) {
            continue;
        }
        if let Some(SystemFont { bytes, index, .. }) = SystemFont::with(character) {
            let font = Arc::new(FontData { index, ..FontData::from_owned(bytes.to_vec()) });
            known.push(font.clone());
            sender.send(Message::Font(font));
        }
    }
}
