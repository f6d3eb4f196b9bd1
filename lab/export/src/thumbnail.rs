//! The small pictures of scenes that the menu shows.

use std::num::NonZeroUsize;
use std::sync::Arc;

use biotope_engine::canvas::{Canvas, Palette, View};
use biotope_engine::prelude::vec2;
use biotope_engine::{Look, Playback, Result, Run, Scene, Setup, SimdLevel, Workers};

use crate::rasterize;

/// A thumbnail's width divided by its height.
pub const THUMBNAIL_ASPECT_RATIO: f32 = 1.7;

/// The width, in points, of the window that a thumbnail is drawn for. The menu shows it smaller.
const WIDTH: f32 = 440.0;

/// The name of the JPEG file that holds a scene's thumbnail for the dark or the light theme.
pub fn thumbnail_file_name(scene: &str, is_dark: bool) -> String {
    format!("{scene}-{}.jpg", if is_dark { "dark" } else { "light" })
}

/// Runs a scene to its thumbnail step on one thread, and draws it in each of `palettes`.
/// Returns each picture's size in pixels and its premultiplied RGBA bytes.
pub fn draw_thumbnails(
    scene: Arc<Scene>,
    palettes: &[Palette],
    pixels_per_point: f32,
) -> Result<Vec<([usize; 2], Vec<u8>)>> {
    let workers = Workers::new(NonZeroUsize::new(1), SimdLevel::best());
    let mut run = Run::new(Setup::new(scene.clone()), &workers)?;
    run.advance(scene.thumbnail_step())?;
    run.animate(Playback::Still)?;
    // A world of agents fills the picture, and is cropped a little so that they stay visible.
    let size = vec2(WIDTH, WIDTH / THUMBNAIL_ASPECT_RATIO);
    let extent = run.extent();
    let units_per_point = extent.area.size() / size;
    let scale = if scene.is_board() || scene.is_framed() {
        units_per_point.max_element()
    } else {
        units_per_point.min_element() * 0.9
    };
    let view = View::fitting(extent, size)
        .moved(extent.area.center(), scale)
        .with_pixels_per_point(pixels_per_point);
    let draw = |&palette: &Palette| {
        let mut canvas = Canvas::new(view, palette);
        let look = Look::of(run.setup());
        run.draw(&mut canvas, &look)?;
        rasterize(&canvas)
    };
    palettes.iter().map(draw).collect()
}
