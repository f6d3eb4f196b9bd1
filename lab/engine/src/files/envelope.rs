//! The container format of a saved run (a `.biotope` file).
//!
//! A 32-byte header holds an 8-byte signature and three little-endian `u64`s: the format version,
//! the body's length in bytes, and the body's XXH3 checksum. The checksum is seeded with the
//! version, so it covers that too. The body is MessagePack with named fields, and its content is
//! defined in `run/saving.rs`.

use std::io::{self, Write};

use biotope_core::internal::SAVE_SIGNATURE as SIGNATURE;
use serde::Serialize;
use serde::de::DeserializeOwned;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::{Error, Result, refuse};

/// The format version that this release writes, and the newest that it reads.
const VERSION: u64 = 1;

/// Whether `bytes` starts with the signature of a saved run.
pub(crate) fn is_saved_run(bytes: &[u8]) -> bool {
    bytes.starts_with(SIGNATURE)
}

/// Serialises `body` and writes it to `out`, preceded by the header.
pub(crate) fn seal(body: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    let body = rmp_serde::to_vec_named(body).map_err(io::Error::other)?;
    out.write_all(SIGNATURE)?;
    for field in [VERSION, body.len() as u64, xxh3_64_with_seed(&body, VERSION)] {
        out.write_all(&field.to_le_bytes())?;
    }
    out.write_all(&body)
}

/// Verifies the signature, length and checksum, and returns the format version and the undecoded
/// body.
pub(crate) fn body(bytes: &[u8]) -> Result<(u64, &[u8])> {
    // Compare only the bytes present, so that a file cut within its signature counts as truncated.
    let shared = bytes.len().min(SIGNATURE.len());
    if bytes[..shared] != SIGNATURE[..shared] {
        refuse!("this is not a saved run, or its first bytes are damaged");
    }
    let Some((header, body)) = bytes.split_at_checked(32) else {
        refuse!("the saved run is cut short: it has only {} bytes", bytes.len());
    };
    let [version, length, checksum] =
        [1, 2, 3].map(|n| u64::from_le_bytes(header.as_chunks().0[n]));
    if (body.len() as u64) < length {
        refuse!("the saved run is cut short: it has {} of {length} bytes of content", body.len());
    }
    if body.len() as u64 != length || xxh3_64_with_seed(body, version) != checksum {
        refuse!("the saved run is damaged: its checksum does not match its content");
    }
    Ok((version, body))
}

/// Verifies a saved run and deserialises its body. A newer format version is an error.
pub(crate) fn open<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    let (version, body) = body(bytes)?;
    if version > VERSION {
        refuse!(
            "the saved run has format version {version}, and this Biotope reads up to \
             {VERSION}; open it with a newer release"
        );
    }
    rmp_serde::from_slice(body)
        .map_err(|error| Error::input(format!("the saved run cannot be read: {error}")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_later_version_asks_for_a_newer_release() {
        let body = [0xc0];
        let fields = [7, 1, xxh3_64_with_seed(&body, 7)].map(u64::to_le_bytes);
        let file = [SIGNATURE, fields.as_flattened(), &body].concat();
        assert!(open::<()>(&file).unwrap_err().to_string().contains("format version 7"));
    }
}
