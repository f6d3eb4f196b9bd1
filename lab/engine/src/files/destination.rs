//! Where the bytes for an output's path really go.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

/// As many as Linux follows.
const MAX_LINKS: usize = 40;

const STANDARD_OUTPUT: [&str; 3] = ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"];

/// The path itself, and then what each symbolic link on the way points to.
fn links(path: &Path) -> impl Iterator<Item = PathBuf> {
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), follow).take(MAX_LINKS)
}

/// One spelling of the file that a path leads to, whether or not that exists yet.
pub(super) fn resolve(path: &Path) -> PathBuf {
    let last = links(path).last().unwrap_or_default();
    let by_folder = || {
        let whole = std::path::absolute(&last).ok()?;
        Some(whole.parent()?.canonicalize().ok()?.join(whole.file_name()?))
    };
    last.canonicalize().ok().or_else(by_folder).unwrap_or(last)
}

pub(super) fn is_standard_output(path: &Path) -> bool {
    path.as_os_str() == "-"
        || links(path).any(|step| STANDARD_OUTPUT.iter().any(|name| step == Path::new(name)))
}

pub(super) fn is_stream(path: &Path) -> bool {
    is_standard_output(path)
        || ["/dev/stderr", "/dev/fd"].iter().any(|name| path.starts_with(name))
        || fs::metadata(path).is_ok_and(|file| !file.is_file() && !file.is_dir())
}

/// A copy of the handle, since opening it again by name fails for a socket.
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
