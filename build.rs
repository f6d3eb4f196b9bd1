//! Lists the files of the `thumbnails` folder as a Rust expression that embeds them.

use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=thumbnails");
    let mut names = Vec::new();
    for entry in fs::read_dir("thumbnails")? {
        names.push(entry?.file_name().to_string_lossy().into_owned());
    }
    names.retain(|name| name.ends_with(".jpg"));
    names.sort();
    let entries = String::from_iter(names.iter().map(|name| {
        let path = format!(r#"concat!(env!("CARGO_MANIFEST_DIR"), "/thumbnails/", {name:?})"#);
        format!("({name:?}, include_bytes!({path})),")
    }));
    let folder = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    fs::write(folder.join("thumbnails.rs"), format!("&[{entries}]"))
}
