//! Writes an export file with progress reports and cancellation.

use std::io::{self, Write};
use std::path::Path;

use biotope_engine::files::OutputFile;
use biotope_engine::{Error, Interrupt, Result};

/// Number of bytes written between checks of the interrupt.
const CHECK_EVERY: u64 = 1 << 18;

/// Writes the file at `path` by calling `content`, and reports progress to `interrupt`. If the
/// interrupt cancels it, the result is [`Error::Interrupted`] and any existing file is unchanged.
pub fn export_file(
    path: &Path,
    interrupt: &Interrupt,
    content: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    interrupt.report_progress(Some(format!("preparing {}", path.display())));
    let outcome = OutputFile::write(path, |file| {
        content(&mut Monitored { file, path, interrupt, bytes: 0, next_check: CHECK_EVERY })
    });
    interrupt.report_progress(None);
    outcome.map_err(|error| if interrupt.is_raised() { Error::Interrupted } else { error })
}

/// A writer that periodically reports its progress, and fails if the interrupt is raised.
struct Monitored<'a> {
    file: &'a mut OutputFile,
    path: &'a Path,
    interrupt: &'a Interrupt,
    bytes: u64,
    next_check: u64,
}

impl Write for Monitored<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.bytes >= self.next_check {
            if self.interrupt.is_raised() {
                // Not `ErrorKind::Interrupted`, which makes writers retry.
                return Err(io::Error::other("the export was cancelled"));
            }
            let progress =
                format!("{} MB of {} are written", self.bytes / 1_000_000, self.path.display());
            self.interrupt.report_progress(Some(progress));
            self.next_check = self.bytes + CHECK_EVERY;
        }
        self.file.write(bytes).inspect(|&count| self.bytes += count as u64)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
