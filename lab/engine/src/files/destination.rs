//! Classifies and resolves output paths for [`OutputFile`](super::OutputFile): follows symbolic
//! links, and recognises standard output, pipes and devices.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

/// Maximum length of a chain of symbolic links, which guards against loops. Linux has the same
/// limit.
const MAX_LINKS: usize = 40;

/// Unix paths that refer to standard output.
const STANDARD_OUTPUT: [&str; 3] = ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"];

/// Yields `path`, and then the target of each symbolic link in the chain that starts there.
fn links(path: &Path) -> impl Iterator<Item = PathBuf> {
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), follow).take(MAX_LINKS)
}

/// The canonical path of the file that `path` leads to. Unlike [`Path::canonicalize`], this also
/// works for a file that does not exist yet, by canonicalising its folder.
pub(super) fn resolve(path: &Path) -> PathBuf {
    let last = links(path).last().unwrap_or_default();
    let by_folder = || {
        let absolute = std::path::absolute(&last).ok()?;
        Some(absolute.parent()?.canonicalize().ok()?.join(absolute.file_name()?))
    };
    last.canonicalize().ok().or_else(by_folder).unwrap_or(last)
}

/// Whether `path` is `-`, or names standard output directly or through symbolic links.
pub(super) fn is_standard_output(path: &Path) -> bool {
    path.as_os_str() == "-"
        || links(path).any(|step| STANDARD_OUTPUT.iter().any(|name| step == Path::new(name)))
}

/// Whether `path` must be written directly, and not replaced by a rename: a standard stream, an
/// open file descriptor, a pipe, a socket or a device.
pub(super) fn is_stream(path: &Path) -> bool {
    is_standard_output(path)
        || ["/dev/stderr", "/dev/fd"].iter().any(|name| path.starts_with(name))
        || fs::metadata(path).is_ok_and(|file| !file.is_file() && !file.is_dir())
}

/// Duplicates the handle of standard output. Reopening it by name would fail if it is a socket.
pub(super) fn standard_output() -> io::Result<File> {
    #[cfg(unix)]
    return std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned().map(File::from);
    #[cfg(windows)]
    return std::os::windows::io::AsHandle::as_handle(&io::stdout())
        .try_clone_to_owned()
        .map(File::from);
    #[cfg(not(any(unix, windows)))]
    Err(io::ErrorKind::Unsupported.into())
}
