//! Compatibility with work saved under reader versions 1 and 2, which read only species with one
//! channel and one kernel.

use biotope_engine::files::{InputFile, ReaderVersion};
use biotope_engine::{Result, refuse};

/// Refuses a species that the work's version could not run, so that the work still starts from the
/// first species that it could. `is_plain` means one channel and one kernel.
pub(super) fn check_species(file: &InputFile, is_plain: bool) -> Result<()> {
    if !is_plain && file.reader_version() < ReaderVersion::V3 {
        refuse!("this reader version runs only one channel and one kernel");
    }
    Ok(())
}
