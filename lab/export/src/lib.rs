//! Pictures, movies and tables of a run, made without a GPU.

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
pub use fonts::{SystemFont, has_glyph, is_font};
pub use monitored::export_file;
pub use movie::Movie;
pub use picture::{
    PictureFormat, PictureSize, draw_picture, draw_picture_for, write_picture,
    write_picture_with_recipe,
};
pub use raster::rasterize;
pub use thumbnail::{THUMBNAIL_ASPECT_RATIO, draw_thumbnails, thumbnail_file_name};

/// Inter Regular, in which labels are set. It is under the SIL Open Font License.
pub const FONT: &[u8] = biotope_assets::fonts::REGULAR;
