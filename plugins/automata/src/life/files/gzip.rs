//! Reads and writes gzip-compressed patterns.

use std::io::{self, BufWriter, Read, Write};

use biotope_core::{Error, Result, refuse};
use flate2::Compression;
use flate2::bufread::MultiGzDecoder;
use flate2::write::GzEncoder;

const MAX_MEBIBYTES: u64 = 128;

pub(super) fn is_packed(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\x1f\x8b")
}

/// Decompresses `bytes`. A first pass only measures the size, so that a decompression bomb
/// allocates no memory.
pub(super) fn unpack(bytes: &[u8]) -> Result<Vec<u8>> {
    let damaged =
        |error: io::Error| Error::input(format!("the gzip data is damaged or cut short: {error}"));
    let content = || MultiGzDecoder::new(bytes).take((MAX_MEBIBYTES << 20) + 1);
    let size = io::copy(&mut content(), &mut io::sink()).map_err(damaged)?;
    if size > MAX_MEBIBYTES << 20 {
        refuse!("unpacked, it is larger than {MAX_MEBIBYTES} MiB");
    }
    let mut unpacked = Vec::with_capacity(size as usize);
    content().read_to_end(&mut unpacked).map_err(damaged)?;
    Ok(unpacked)
}

/// Compresses whatever `write` writes, and sends it to `out`.
pub(crate) fn pack(
    out: &mut dyn Write,
    write: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    let mut packer = BufWriter::new(GzEncoder::new(out, Compression::default()));
    write(&mut packer)?;
    packer.into_inner().map_err(Error::failure)?.finish().map(drop).map_err(Error::failure)
}
