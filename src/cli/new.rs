//! `new`.

use std::path::Path;

use biotope_engine::files::{OutputFile, Target};
use biotope_engine::{Catalog, Error, Result, Setup, Workers};
use biotope_experiments::shell_words;
use biotope_language::{LANGUAGE, TEMPLATE, Twin};

use super::terminal;

pub fn new(file: &Path, from: Option<&Path>, catalog: &Catalog) -> Result<()> {
    let text = match from {
        Some(target) => Target::open(target, catalog, &Workers::default())
            .and_then(|target| source_of(target.setup()))
            .map_err(|error| error.at("--from"))?,
        None => TEMPLATE.to_owned(),
    };
    if OutputFile::is_standard_output(file) {
        return terminal::print(text);
    }
    let file = if file.extension().is_none() {
        file.with_extension(LANGUAGE.extension)
    } else {
        file.to_owned()
    };
    if file.symlink_metadata().is_ok() {
        return Err(
            Error::input("this exists already; choose another name").in_file(file.display())
        );
    }
    OutputFile::check(&file)?;
    OutputFile::write_bytes(&file, text.as_bytes())?;
    let open = shell_words(["biotope", "open", &file.to_string_lossy()])?;
    terminal::print(format!("Wrote {}. To watch it as you edit it: {open}", file.display()))
}

fn source_of(setup: &Setup) -> Result<String> {
    let scene = match setup.scene().source() {
        Some(_) => setup.final_scene()?,
        None => Twin::of(setup)?.setup.scene().clone(),
    };
    Ok(scene.source().unwrap_or_default().to_owned())
}
