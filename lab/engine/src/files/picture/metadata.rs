//! Removes from a picture whatever is not its pixels: Exif data with its place, time and thumbnail,
//! comments, embedded recipes, and the video that some phones append.

use image::{ImageDecoder, ImageFormat};
use img_parts::jpeg::{Jpeg, markers};
use img_parts::{Bytes, ImageEXIF};

use crate::Result;
use crate::files::InputFile;
use biotope_core::files::picture::{damaged, decode, decoder, encode_png, format};

/// A file that decodes to the same pixels as `file`, and holds nothing else.
///
/// A JPEG keeps its compressed data, since encoding it again would change its pixels. Any other
/// picture becomes a new PNG.
pub(super) fn strip(file: &InputFile) -> Result<InputFile> {
    if format(file) != Some(ImageFormat::Jpeg) {
        return encode_png(&decode(file)?, file);
    }
    let orientation = decoder(file)?.orientation().map_or(1, |own| own.to_exif());
    let mut jpeg = Jpeg::from_bytes(Bytes::copy_from_slice(file.bytes())).map_err(damaged)?;
    // APP14 names the colour space, which decoding needs.
    jpeg.segments_mut().retain(|segment| {
        !matches!(segment.marker(), markers::APP0..=markers::APP13 | markers::APP15 | markers::COM)
    });
    if orientation != 1 {
        // A big-endian TIFF header, and one directory with only the orientation tag, 0x0112.
        let exif =
            [b"MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0", &[orientation][..], &[0; 6]];
        jpeg.set_exif(Some(exif.concat().into()));
    }
    let mut bytes = jpeg.encoder().bytes().to_vec();
    let find = |marker: u8, from: usize| {
        bytes[from..].windows(2).position(|pair| pair == [0xff, marker]).map(|offset| from + offset)
    };
    if let Some(end) = find(markers::SOS, 0).and_then(|scan| find(markers::EOI, scan)) {
        bytes.truncate(end + 2);
    }
    Ok(InputFile::new(file.base_name(), bytes))
}
