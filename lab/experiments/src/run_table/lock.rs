//! Exclusive write access to a table's file, which other processes may still read.

use std::fs::{File, OpenOptions};
use std::io;
use std::path::Path;

/// A file that no other writer can open, until this is dropped.
pub(crate) struct LockedFile(pub File);

#[cfg(not(windows))]
impl Drop for LockedFile {
    fn drop(&mut self) {
        // Closing is not enough: a child process that another thread is spawning shares the lock.
        _ = self.0.unlock();
    }
}

fn options() -> OpenOptions {
    OpenOptions::new().read(true).write(true).create(true).truncate(false).clone()
}

/// Opens or creates the file and locks it. Returns `None` if another writer holds the lock.
#[cfg(not(windows))]
pub(crate) fn open_exclusively(path: &Path) -> io::Result<Option<LockedFile>> {
    let file = options().open(path)?;
    // Some network file systems do not support locks, so other errors are ignored.
    let is_taken = matches!(file.try_lock(), Err(std::fs::TryLockError::WouldBlock));
    Ok((!is_taken).then(|| LockedFile(file)))
}

/// Opens or creates the file. Returns `None` if another writer has it open.
///
/// A lock on Windows would also exclude readers, such as a merge or an export, so this uses a share
/// mode that allows only reading.
#[cfg(windows)]
pub(crate) fn open_exclusively(path: &Path) -> io::Result<Option<LockedFile>> {
    use std::os::windows::fs::OpenOptionsExt;

    const FILE_SHARE_READ: u32 = 1;
    const ERROR_SHARING_VIOLATION: i32 = 32;
    match options().share_mode(FILE_SHARE_READ).open(path) {
        Err(error) if error.raw_os_error() == Some(ERROR_SHARING_VIOLATION) => Ok(None),
        opened => opened.map(|file| Some(LockedFile(file))),
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_lock_ends_with_its_owner_though_the_descriptor_was_copied() {
        let folder = tempfile::tempdir().unwrap();
        let open = || open_exclusively(&folder.path().join("t")).unwrap();
        let first = open().unwrap();
        let _inherited = first.0.try_clone().unwrap();
        assert!(open().is_none());
        drop(first);
        assert!(open().is_some());
    }
}
