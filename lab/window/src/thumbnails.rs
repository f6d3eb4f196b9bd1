//! The pictures on the menu's cards. Each is loaded when its card is first on screen.

use std::collections::{HashMap, HashSet};

use biotope_engine::{Catalog, ThumbnailSource};
use biotope_export::{draw_thumbnails, thumbnail_file_name};
use egui::{ColorImage, Context, TextureHandle, TextureOptions, Theme};

use crate::inbox::{Message, Sender, Thumbnail};
use crate::lab::Lab;
use crate::task::Task;
use crate::theme;

/// The textures of the thumbnails that have arrived, and the requests for the others.
pub(crate) struct Thumbnails {
    lab: Lab,
    /// Keyed by file name. The value is `None` from the request until the picture arrives.
    textures: HashMap<String, Option<TextureHandle>>,
}

impl Thumbnails {
    pub fn new(lab: Lab) -> Self {
        Self { lab, textures: HashMap::new() }
    }

    /// Uploads a picture that has arrived.
    pub fn add(&mut self, context: &Context, Thumbnail { name, size, pixels }: Thumbnail) {
        let image = ColorImage::from_rgba_premultiplied(size, &pixels);
        let texture = context.load_texture(&name, image, TextureOptions::LINEAR);
        self.textures.insert(name, Some(texture));
    }

    /// Returns the scene's picture in the current theme. The first call starts to load it.
    pub fn get(&mut self, context: &Context, scene: &str) -> Option<&TextureHandle> {
        let name = thumbnail_file_name(scene, context.theme() == Theme::Dark);
        if !self.textures.contains_key(&name) {
            self.request(name.clone(), context.pixels_per_point());
        }
        self.textures.entry(name).or_default().as_ref()
    }

    fn request(&self, name: String, pixels_per_point: f32) {
        let sender = &self.lab.sender;
        match self.lab.catalog.thumbnail_source() {
            ThumbnailSource::Embedded(files) => {
                if let Some(&(_, jpeg)) = files.iter().find(|(own, _)| *own == name) {
                    sender.spawn("thumbnail", move |sender| decode(name, jpeg, &sender));
                }
            }
            #[cfg(target_family = "wasm")]
            ThumbnailSource::Served => {
                let (path, sender) = (format!("thumbnails/{name}"), sender.clone());
                crate::browser::fetch(&path, move |jpeg| decode(name, &jpeg, &sender));
            }
            // One task draws all of them, so only the first request starts it.
            _ if self.textures.is_empty() => Task::Thumbnails(pixels_per_point).start(&self.lab),
            _ => {}
        }
    }
}

/// Decodes a JPEG file and sends it to the menu. A damaged file leaves its card plain.
fn decode(name: String, jpeg: &[u8], sender: &Sender) {
    if let Ok(picture) = image::load_from_memory_with_format(jpeg, image::ImageFormat::Jpeg) {
        let size = [picture.width() as usize, picture.height() as usize];
        let pixels = picture.into_rgba8().into_raw().into();
        sender.send(Message::Thumbnail(Thumbnail { name, size, pixels }));
    }
}

/// Simulates each scene and sends its pictures, in the order in which the menu shows the scenes.
/// This is for catalogs that come with no pictures.
pub(crate) fn draw_all(catalog: &Catalog, pixels_per_point: f32, sender: &Sender) {
    const THEMES: [Theme; 2] = [Theme::Dark, Theme::Light];
    let lessons = catalog.lessons().iter().map(|lesson| &lesson.listing);
    let mut drawn = HashSet::new();
    let listings = catalog.featured().iter().chain(lessons).chain(catalog.listings());
    for listing in listings.filter(|listing| drawn.insert(listing.id())) {
        // A scene that fails keeps a plain card, and says why when it is opened.
        let palettes = THEMES.map(theme::palette);
        let pictures =
            draw_thumbnails(listing.scene().clone(), &palettes, pixels_per_point.min(2.0));
        for (theme, (size, pixels)) in THEMES.into_iter().zip(pictures.unwrap_or_default()) {
            let name = thumbnail_file_name(listing.id(), theme == Theme::Dark);
            if !sender.send(Message::Thumbnail(Thumbnail { name, size, pixels: pixels.into() })) {
                return;
            }
        }
    }
}
