//! The pictures in the menu, which the scenes draw themselves.

use std::collections::{HashMap, HashSet};
use std::num::NonZeroUsize;
use std::sync::Arc;

use biotope_engine::canvas::{Canvas, View};
use biotope_engine::prelude::vec2;
use biotope_engine::{Catalog, Look, Playback, Result, Run, Scene, Setup, SimdLevel, Workers};
use egui::{ColorImage, Context, TextureHandle, TextureOptions, Theme};

use crate::inbox::{Message, Sender, Thumbnail};
use crate::theme;

/// Width over height.
pub(crate) const SHAPE: f32 = 1.7;

/// Drawn as if the window were this many points wide, and then shown smaller.
const WIDTH: f32 = 440.0;

#[derive(Default)]
pub(crate) struct Thumbnails {
    /// By scene: light, and dark.
    textures: HashMap<String, [Option<TextureHandle>; 2]>,
    pub are_ordered: bool,
}

impl Thumbnails {
    pub fn add(
        &mut self,
        context: &Context,
        Thumbnail { scene, is_dark, size, pixels }: Thumbnail,
    ) {
        let image = ColorImage::from_rgba_premultiplied(size, &pixels);
        let texture = context.load_texture(&scene, image, TextureOptions::LINEAR);
        self.textures.entry(scene).or_default()[usize::from(is_dark)] = Some(texture);
    }

    pub fn get(&self, scene: &str, theme: Theme) -> Option<&TextureHandle> {
        self.textures.get(scene)?[usize::from(theme == Theme::Dark)].as_ref()
    }
}

/// Draws and sends them, in the order in which the menu first shows them.
pub(crate) fn draw_all(catalog: &Catalog, pixels_per_point: f32, sender: &Sender) {
    let lessons = catalog.lessons().iter().map(|lesson| &lesson.scene);
    let mut drawn = HashSet::new();
    let scenes = catalog.featured().iter().chain(lessons).chain(catalog.scenes());
    for scene in scenes.filter(|scene| drawn.insert(scene.id())) {
        // A scene that fails keeps a plain card, and says why when it is opened.
        for thumbnail in draw(scene.clone(), pixels_per_point).unwrap_or_default() {
            if !sender.send(Message::Thumbnail(thumbnail)) {
                return;
            }
        }
    }
}

fn draw(scene: Arc<Scene>, pixels_per_point: f32) -> Result<Vec<Thumbnail>> {
    let workers = Workers::new(NonZeroUsize::new(1), SimdLevel::best());
    let mut run = Run::new(Setup::new(scene.clone()), &workers)?;
    run.advance(scene.thumbnail_step())?;
    run.animate(Playback::Still)?;
    // A world fills the card, and is cropped a little so that agents stay large enough to see.
    let size = vec2(WIDTH, WIDTH / SHAPE);
    let extent = run.extent();
    let points = extent.area.size() / size;
    let point = if scene.is_board() || scene.is_framed() {
        points.max_element()
    } else {
        points.min_element() * 0.9
    };
    let view = View::fitting(extent, size)
        .moved(extent.area.center(), point)
        .with_pixels_per_point(pixels_per_point.min(2.0));
    let in_theme = |theme: Theme| {
        let mut canvas = Canvas::new(view, theme::palette(theme));
        let look = Look::of(run.setup());
        run.draw(&mut canvas, &look)?;
        let (size, bytes) = biotope_export::rasterize(&canvas)?;
        let (scene, is_dark) = (scene.id().to_owned(), theme == Theme::Dark);
        Ok(Thumbnail { scene, is_dark, size, pixels: bytes.into() })
    };
    [Theme::Dark, Theme::Light].into_iter().map(in_theme).collect()
}
