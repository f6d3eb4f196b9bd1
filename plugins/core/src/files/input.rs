//! Input files, held in memory so that a run never reads the disk.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;
use std::sync::{Arc, OnceLock};

use encoding_rs::Encoding;

use super::{ReaderVersion, text};
use crate::{Error, Result, quoted, refuse};

/// The first bytes of a saved run.
pub const SAVE_SIGNATURE: &[u8; 8] = b"\x89BIOTOPE";

const MEBIBYTE: u64 = 1 << 20;
const MAX_INPUT_BYTES: u64 = 512 * MEBIBYTE;
const MAX_SAVE_BYTES: u64 = 4096 * MEBIBYTE;

/// The name and content of a file that a user has given. Clones share the content.
#[derive(Debug, Clone)]
pub struct InputFile {
    name: String,
    bytes: Arc<Vec<u8>>,
    /// The text encoding, once it has been stated or detected.
    encoding: OnceLock<&'static Encoding>,
    reader_version: ReaderVersion,
    /// The path on disk that the content came from, or `None` if it came from memory.
    origin: Option<Arc<Path>>,
}

impl InputFile {
    /// Wraps content that is already in memory.
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        let (name, bytes) = (name.into(), Arc::new(bytes.into()));
        let reader_version = ReaderVersion::LATEST;
        Self { name, bytes, encoding: OnceLock::new(), reader_version, origin: None }
    }

    /// The path on disk that the content came from, or `None` if it came from memory, such as from
    /// a recipe that embeds it.
    pub fn origin(&self) -> Option<&Path> {
        self.origin.as_deref()
    }

    /// Gives this file the [origin](Self::origin) of the file that its content was extracted from.
    #[must_use]
    pub fn derived_from(self, source: &Self) -> Self {
        Self { origin: source.origin.clone(), ..self }
    }

    /// The reader version that applies to this file: the latest, unless it comes from stored work.
    /// Only a reader's migration looks at this.
    pub fn reader_version(&self) -> ReaderVersion {
        self.reader_version
    }

    /// Sets the reader version that applies to this file.
    #[must_use]
    pub fn with_reader_version(self, reader_version: ReaderVersion) -> Self {
        Self { reader_version, ..self }
    }

    /// The name of the file's text encoding, such as `UTF-8` or `GBK`.
    pub fn encoding(&self) -> &'static str {
        self.detected_encoding().name()
    }

    /// States the file's text encoding by a WHATWG label such as `gbk`, so that it is not guessed.
    /// A byte-order mark still takes precedence.
    pub fn with_encoding(self, label: &str) -> Result<Self> {
        match Encoding::for_label_no_replacement(label.as_bytes()) {
            Some(encoding) => Ok(Self { encoding: encoding.into(), ..self }),
            None => {
                refuse!("{} is no text encoding; one is named like utf-8 or gbk", quoted(label))
            }
        }
    }

    fn detected_encoding(&self) -> &'static Encoding {
        self.encoding.get_or_init(|| text::detect(&self.bytes))
    }

    /// Reads a file of up to 512 MiB, or a saved run of up to 4 GiB.
    pub fn read(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let cause = match read_within_limit(path) {
            Ok(bytes) => return Ok(Self { origin: Some(path.into()), ..Self::new(name, bytes) }),
            Err(error) if error.kind() == ErrorKind::NotFound => "there is no such file".to_owned(),
            Err(_) if path.is_dir() => "this is a folder; give a file".to_owned(),
            Err(error) => format!("cannot be read: {error}"),
        };
        Err(Error::input(cause).in_file(name))
    }

    /// The file's name or path, as the user gave it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The file's name without its folders.
    pub fn base_name(&self) -> &str {
        self.name.rsplit(['/', '\\']).next().unwrap_or(&self.name)
    }

    /// The file's content, undecoded.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Decodes the content as text with `\n` line ends. It may be in UTF-8, in UTF-16 with a
    /// byte-order mark, or in a legacy encoding such as Windows-1252 or GBK.
    pub fn text(&self) -> Result<String> {
        text::decode(&self.bytes, self.detected_encoding())
    }

    /// Decodes the first 64 KiB, for recognising the file's format. A binary file gives an empty text.
    pub fn opening(&self) -> String {
        let opening = &self.bytes[..self.bytes.len().min(1 << 16)];
        text::decode(opening, self.detected_encoding()).unwrap_or_default()
    }

    /// Whether the file's name ends in one of these extensions, in any letter case.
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
