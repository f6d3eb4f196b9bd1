//! Pieces of SVG that several of its parts write.

use std::io::{self, Write};

use biotope_engine::canvas::Colour;

/// libxml2, which librsvg reads with, refuses to hold more than 10 MB, and lets go of what it has
/// read only if it reaches the end of a 4,000-byte block between two elements. This sees that it does.
pub(crate) fn end_long_element(out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{:4096}", "")
}

pub(crate) fn ink(attribute: &str, Colour([red, green, blue, opacity]): Colour) -> String {
    let colour = format!(r##"{attribute}="#{red:02x}{green:02x}{blue:02x}""##);
    match opacity {
        255 => colour,
        _ => format!(r#"{colour} {attribute}-opacity="{:.3}""#, f32::from(opacity) / 255.0),
    }
}
