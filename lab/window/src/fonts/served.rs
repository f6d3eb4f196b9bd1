//! Downloads the fonts that few visitors need. `scripts/web` puts them in the page's `fonts` folder.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet, VecDeque};
use std::sync::Arc;

use egui::FontData;

use super::{EMOJI_SCALE, ICON_SCALE, is_covered, scaled};
use crate::browser::{self, host};
use crate::inbox::{Message, Sender};

/// A font's path in the page's folder, and the scale at which the interface draws it.
type ServedFont = (&'static str, f32);

/// The fonts that may have `character`, in order of preference.
fn candidates(character: char) -> &'static [ServedFont] {
    const CODE: ServedFont = ("fonts/Hack-Regular.ttf", 1.0);
    match character {
        ..'\u{2000}' | '\u{2200}'..'\u{2300}' => &[("fonts/Ubuntu-Light.ttf", 1.0), CODE],
        '\u{2e80}'..'\u{d7b0}' | '\u{f900}'..'\u{fb00}' | '\u{ff00}'..'\u{fff0}' => {
            &[("fonts/DroidSansFallbackFull.ttf", 1.0)]
        }
        _ => &[
            ("fonts/NotoEmoji-Regular.ttf", EMOJI_SCALE),
            ("fonts/emoji-icon-font.ttf", ICON_SCALE),
            CODE,
        ],
    }
}

/// Downloads a font that has `character`, for an exported picture. It blocks, which only a Web
/// Worker may do. Each font is requested at most once.
pub(crate) fn download_now(character: char) -> Option<Arc<[u8]>> {
    thread_local! {
        static DOWNLOADS: RefCell<HashMap<&'static str, Option<Arc<[u8]>>>> = RefCell::default();
    }
    DOWNLOADS.with_borrow_mut(|downloads| {
        candidates(character).iter().find_map(|&(path, _)| {
            let font =
                downloads.entry(path).or_insert_with(|| host::fetch_now(path).map(Arc::from));
            font.clone().filter(|font| biotope_export::has_glyph(font, 0, character))
        })
    })
}

/// Requests each served font for the interface at most once.
pub(super) struct Finder {
    bundled: Vec<Arc<FontData>>,
    /// The paths of the fonts that have been requested.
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
        if !is_covered(&self.bundled, character) {
            let mut fonts = VecDeque::from_iter(candidates(character).iter().copied());
            fonts.retain(|(path, _)| self.requested.insert(path));
            download_in_turn(fonts, self.sender.clone());
        }
    }
}

/// Downloads one font after another, since the order in which they arrive is their priority.
fn download_in_turn(mut fonts: VecDeque<ServedFont>, sender: Sender) {
    let Some((path, scale)) = fonts.pop_front() else {
        return;
    };
    browser::fetch(path, move |bytes| {
        // egui would panic on a failed download, or on the web page that some hosts send in its place.
        if biotope_export::is_font(&bytes) {
            sender.send(Message::Font(scaled(FontData::from_owned(bytes), scale)));
        }
        download_in_turn(fonts, sender);
    });
}
