//! Helpers that the parts of the SVG writer share.

use std::io::{self, Write};

use biotope_engine::canvas::Colour;

/// Writes padding after a long element, to work round a limit in libxml2, which librsvg uses.
///
/// libxml2 refuses to buffer more than 10 MB, and discards what it has parsed only if a 4,000-byte
/// block ends between two elements. The padding ensures that one does.
pub(crate) fn end_long_element(out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{:4096}", "")
}

/// Formats a `fill` or `stroke` attribute, with an opacity attribute if the colour is translucent.
pub(crate) fn paint_attributes(
    attribute: &str,
    Colour([red, green, blue, opacity]): Colour,
) -> String {
    let colour = format!(r##"{attribute}="#{red:02x}{green:02x}{blue:02x}""##);
    match opacity {
        255 => colour,
        _ => format!(r#"{colour} {attribute}-opacity="{:.3}""#, f32::from(opacity) / 255.0),
    }
}
