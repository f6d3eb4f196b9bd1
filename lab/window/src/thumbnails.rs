//! The pictures in the menu, which the scenes draw themselves.

use std::collections::HashMap;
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
    textures: HashMap<(&'static str, Theme), TextureHandle>,
    ordered: bool,
}

impl Thumbnails {
    /// Has them drawn in the background, the first time that it is called.
    pub fn order(&mut self, catalog: &Catalog, pixels_per_point: f32, sender: &Sender) {
        if std::mem::replace(&mut self.ordered, true) {
            return;
        }
        let scenes: Vec<Arc<Scene>> = catalog.scenes().cloned().collect();
        sender.spawn("thumbnails", move |sender| {
            // A scene that fails keeps a plain card, and says why when it is opened.
            for thumbnail in scenes
                .into_iter()
                .flat_map(|scene| draw(scene, pixels_per_point).unwrap_or_default())
            {
                if !sender.send(Message::Thumbnail(thumbnail)) {
                    return;
                }
            }
        });
    }

    pub fn add(&mut self, context: &Context, Thumbnail { scene, theme, image }: Thumbnail) {
        self.textures
            .insert((scene, theme), context.load_texture(scene, image, TextureOptions::LINEAR));
    }

    pub fn get(&self, scene: &'static str, theme: Theme) -> Option<&TextureHandle> {
        self.textures.get(&(scene, theme))
    }
}

fn draw(scene: Arc<Scene>, pixels_per_point: f32) -> Result<Vec<Thumbnail>> {
    let workers = Workers::new(NonZeroUsize::new(1), SimdLevel::best());
    let mut run = Run::new(Setup::new(scene.clone()), &workers)?;
    run.advance(scene.thumbnail_step)?;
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
        Ok(Thumbnail {
            scene: scene.id,
            theme,
            image: ColorImage::from_rgba_premultiplied(size, &bytes),
        })
    };
    [Theme::Dark, Theme::Light].into_iter().map(in_theme).collect()
}
