//! A file that a user has given.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;
use std::sync::Arc;

use super::{ReaderVersion, text};
use crate::{Result, refuse};

/// The first bytes of a saved run.
pub const SAVE_SIGNATURE: &[u8; 8] = b"\x89BIOTOPE";

const MEBIBYTE: u64 = 1 << 20;
const MAX_INPUT_BYTES: u64 = 512 * MEBIBYTE;
const MAX_SAVE_BYTES: u64 = 4096 * MEBIBYTE;

/// A file's name and content.
#[derive(Debug, Clone)]
pub struct InputFile {
    name: String,
    bytes: Arc<Vec<u8>>,
    reader_version: ReaderVersion,
}

impl InputFile {
    /// A file that is already in memory.
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        let (name, bytes) = (name.into(), Arc::new(bytes.into()));
        Self { name, bytes, reader_version: ReaderVersion::LATEST }
    }

    /// The rules by which it is to be read: the latest, unless it comes from earlier saved work.
    pub fn reader_version(&self) -> ReaderVersion {
        self.reader_version
    }

    /// The same file, to be read by other rules.
    #[must_use]
    pub fn with_reader_version(self, reader_version: ReaderVersion) -> Self {
        Self { reader_version, ..self }
    }

    /// Reads a file of up to 512 MiB, or a saved run of up to 4 GiB.
    pub fn read(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        match read_within_limit(path) {
            Ok(bytes) => Ok(Self::new(name, bytes)),
            Err(error) => match error.kind() {
                ErrorKind::NotFound => refuse!("{name}: there is no such file"),
                _ if path.is_dir() => refuse!("{name}: this is a folder; give a file"),
                _ => refuse!("{name}: cannot be read: {error}"),
            },
        }
    }

    /// The name as the user gave it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The name without its folders.
    pub fn base_name(&self) -> &str {
        self.name.rsplit(['/', '\\']).next().unwrap_or(&self.name)
    }

    /// The content.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The content as text with `\n` line ends, from UTF-8, UTF-16, UTF-32 or Windows-1252.
    pub fn text(&self) -> Result<String> {
        text::decode(&self.bytes)
    }

    /// The first 64 KiB as text, for telling the kind of file. Empty if it is not text.
    pub fn opening(&self) -> String {
        text::decode(&self.bytes[..self.bytes.len().min(1 << 16)]).unwrap_or_default()
    }

    /// Whether its name ends in one of these extensions, in any letter case.
    pub fn has_extension(&self, extensions: &[&str]) -> bool {
        let own = Path::new(&self.name).extension().unwrap_or_default();
        extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension))
    }
}

fn read_within_limit(path: &Path) -> io::Result<Vec<u8>> {
    let mut file = File::open(path)?;
    let mut bytes = Vec::new();
    file.by_ref().take(16).read_to_end(&mut bytes)?;
    let limit = if bytes.starts_with(SAVE_SIGNATURE) { MAX_SAVE_BYTES } else { MAX_INPUT_BYTES };
    // A pipe or a device has no size to check beforehand.
    let stated = file.metadata()?.len();
    if stated <= limit {
        bytes.try_reserve_exact(stated as usize)?;
        file.take(limit).read_to_end(&mut bytes)?;
    }
    if stated.max(bytes.len() as u64) > limit {
        return Err(io::Error::other(format!("it is larger than {} MiB", limit / MEBIBYTE)));
    }
    Ok(bytes)
}
