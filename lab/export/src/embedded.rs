//! Embeds a pixel field in an SVG as base64 PNG images.

use std::io::{self, Write};
use std::ops::Range;

use base64::prelude::{BASE64_STANDARD, Engine};
use biotope_engine::canvas::{PixelField, View};
use tiny_skia::{IntRect, Pixmap};

use crate::raster;
use crate::xml::end_long_element;

/// Maximum size of an embedded PNG, in bytes. As base64 it stays well within the 10 MB that XML
/// parsers allow for an attribute.
const MAX_PNG: usize = 5_000_000;

/// Uncompressed size, in bytes, above which an image is split into bands without first trying to
/// encode it whole.
const MAX_TRIED_WHOLE: usize = 16 * MAX_PNG;

/// Writes a field as one `<image>`, or as horizontal bands if a single PNG would be too large.
pub(crate) fn write(field: &PixelField, view: &View, out: &mut dyn Write) -> io::Result<()> {
    let Some(image) = raster::field_image(field) else {
        return Ok(());
    };
    let (place, height) = (raster::field_rect(field, view), image.height());
    let rendering = if field.is_smooth() { "auto" } else { "pixelated" };
    let mut write_rows = |rows: Range<u32>, png: &[u8]| {
        let extent =
            |rows: u32| (f64::from(place.height()) * f64::from(rows) / f64::from(height)) as f32;
        writeln!(
            out,
            r#"<image x="{}" y="{}" width="{}" height="{}" preserveAspectRatio="none" style="image-rendering:{rendering}" href="data:image/png;base64,{}"/>"#,
            place.min.x,
            place.min.y + extent(rows.start),
            place.width(),
            extent(rows.end - rows.start),
            BASE64_STANDARD.encode(png)
        )?;
        end_long_element(out)
    };
    if image.data().len() <= MAX_TRIED_WHOLE {
        let png = image.encode_png().map_err(io::Error::other)?;
        if png.len() <= MAX_PNG {
            return write_rows(0..height, &png);
        }
    }
    // The band height is chosen so that even incompressible noise fits.
    let band = (MAX_PNG as u32 / (4 * image.width() + 1)).max(1);
    // Viewers anti-alias each band's edge, which shows as a seam unless the bands overlap. Only
    // opaque images can overlap, since translucent pixels would be blended twice.
    let overlap = if image.pixels().iter().all(|pixel| pixel.is_opaque()) { band / 4 } else { 0 };
    for top in (0..height).step_by((band - overlap) as usize) {
        let rows = top..(top + band).min(height);
        write_rows(rows.clone(), &encode_rows(&image, rows.clone())?)?;
        if rows.end == height {
            break;
        }
    }
    Ok(())
}

fn encode_rows(image: &Pixmap, rows: Range<u32>) -> io::Result<Vec<u8>> {
    let area = IntRect::from_xywh(0, rows.start as i32, image.width(), rows.end - rows.start);
    let band = area.and_then(|area| image.clone_rect(area)).ok_or(io::ErrorKind::InvalidInput)?;
    band.encode_png().map_err(io::Error::other)
}
