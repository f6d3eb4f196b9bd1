//! Exports pictures, movies and tables of a run, without a GPU.
//!
//! [`draw_picture`] and [`write_picture`] make a PNG or SVG, [`Film`] records an animated GIF, and
//! [`write_table`], [`MetricsWriter`] and [`AgentsWriter`] write CSV.

mod csv_files;
mod embedded;
mod film;
mod fonts;
mod monitored;
mod movie;
mod outline;
mod picture;
mod raster;
mod strokes;
mod svg;
mod thumbnail;
mod xml;

pub use csv_files::{
    AgentsWriter, MetricsWriter, append_table, as_text_cell, distinct_name, is_written_table,
    write_table,
};
pub use film::Film;
#[cfg(target_family = "wasm")]
pub use fonts::FONT_SOURCE;
pub use fonts::{SystemFont, has_glyph, is_font};
pub use monitored::export_file;
pub use movie::Movie;
pub use picture::{
    PictureFormat, PictureSize, draw_picture, draw_picture_for, write_picture,
    write_picture_with_recipe,
};
pub use raster::rasterize;
pub use thumbnail::{THUMBNAIL_ASPECT_RATIO, draw_thumbnails, thumbnail_file_name};

/// Inter Regular, the font of labels, which is under the SIL Open Font License.
pub const FONT: &[u8] = biotope_assets::fonts::REGULAR;
