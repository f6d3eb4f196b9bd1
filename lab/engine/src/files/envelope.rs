//! The outside of a saved run: a signature, the format version, a length and a checksum.

use std::io::{self, Write};

use biotope_core::internal::SAVE_SIGNATURE as SIGNATURE;
use serde::Serialize;
use serde::de::DeserializeOwned;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::{Error, Result, refuse};

const VERSION: u64 = 1;

pub(crate) fn is_saved_run(bytes: &[u8]) -> bool {
    bytes.starts_with(SIGNATURE)
}

pub(crate) fn seal(body: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    let body = rmp_serde::to_vec_named(body).map_err(io::Error::other)?;
    out.write_all(SIGNATURE)?;
    for field in [VERSION, body.len() as u64, xxh3_64_with_seed(&body, VERSION)] {
        out.write_all(&field.to_le_bytes())?;
    }
    out.write_all(&body)
}

/// The format version and the body, if the file is whole.
pub(crate) fn body(bytes: &[u8]) -> Result<(u64, &[u8])> {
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

pub(crate) fn open<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    let (version, body) = body(bytes)?;
    if version > VERSION {
        refuse!(
            "the saved run has format version {version}, and this Biotope reads up to \
             {VERSION}; open it with a newer release"
        );
    }
    rmp_serde::from_slice(body)
        .map_err(|error| Error::Input(format!("the saved run cannot be read: {error}")))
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
