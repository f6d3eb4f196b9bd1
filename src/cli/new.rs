//! The `new` command, which writes a model file to start from.

use std::path::Path;
use std::sync::Arc;

use biotope_engine::files::{OutputFile, Target};
use biotope_engine::{Catalog, Error, Result, Scene, Setup, Workers};
use biotope_experiments::shell_words;
use biotope_language::{LANGUAGE, TEMPLATE, Twin};

use super::terminal;

pub fn new(file: &Path, from: Option<&Path>, catalog: &Catalog) -> Result<()> {
    let model = match from {
        Some(target) => Target::open(target, catalog, &Workers::default())
            .and_then(|target| model_of(target.setup()))
            .map_err(|error| error.at("--from"))?,
        None => LANGUAGE.scene("model", TEMPLATE)?.into(),
    };
    let text = model.source().unwrap_or_default();
    if OutputFile::is_standard_output(file) {
        return terminal::print(text.to_owned());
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
    let data = model.data().map(|data| data.write_beside(&file, model.data_names()));
    for path in data.transpose()?.into_iter().flatten() {
        terminal::print(format!("Wrote {}, which the model reads.", path.display()))?;
    }
    let open = shell_words(["biotope", "open", &file.to_string_lossy()])?;
    terminal::print(format!("Wrote {}. To watch it as you edit it: {open}", file.display()))
}

/// Returns a set-up's model after its last edit, or the model twin of a built-in scene.
fn model_of(setup: &Setup) -> Result<Arc<Scene>> {
    match setup.scene().source() {
        Some(_) => setup.final_scene(),
        None => Ok(Twin::of(setup)?.setup.scene().clone()),
    }
}
