//! Checks files that are generated from the code and committed, and rewrites them on request.

use std::fs;

use crate::shell::project_root;

/// Whether `BIOTOPE_BLESS` asks for the generated files to be rewritten.
pub fn is_blessing() -> bool {
    std::env::var_os("BIOTOPE_BLESS").is_some()
}

/// Checks that the project's file at `path` has this content, after writing it when blessing.
/// `remedy` is the command that brings the file up to date.
pub fn assert_current(path: &str, content: &[u8], remedy: &str) {
    let file = project_root().join(path);
    if is_blessing() {
        fs::write(&file, content).unwrap();
    }
    let is_current = fs::read(file).is_ok_and(|found| found == content);
    assert!(is_current, "{path} is out of date: run `{remedy}`");
}
