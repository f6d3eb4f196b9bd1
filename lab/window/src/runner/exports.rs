//! Exports a run: as files, or as a command line that reproduces it.

use std::path::Path;

use biotope_engine::canvas::Canvas;
use biotope_engine::files::{Link, OutputFile};
use biotope_engine::{Error, Look, Result, Run, Setup, Workers};
use biotope_experiments::{command_line, shell_words};
use biotope_export::{PictureFormat, export_file, write_picture_with_recipe, write_table};
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::{PICTURE_SIDES, ViewRequest};
use crate::file_request::Export;
use crate::folders;
use crate::inbox::{Message, Sender};
use crate::notices::Notice;

/// The user's choices for an exported picture.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct PictureOptions {
    /// The minimum length of the longer side, in pixels.
    pub side: u32,
    /// Whether a PNG includes the recipe, when the recipe needs no private input.
    pub has_recipe: bool,
    /// Whether a PNG includes the recipe, when the recipe needs an input that may be private.
    pub has_private_input: bool,
}

impl Default for PictureOptions {
    fn default() -> Self {
        Self { side: PICTURE_SIDES[0], has_recipe: true, has_private_input: false }
    }
}

pub(super) fn write(
    run: &mut Run,
    view_request: Option<&ViewRequest>,
    product: Export,
    path: &Path,
    options: PictureOptions,
    sender: &Sender,
) -> Result<()> {
    let interrupt = run.interrupt().clone();
    match product {
        Export::Run => OutputFile::write(path, |file| run.save(file)),
        Export::Recipe => {
            let text = recipe(run, view_request).for_sharing(run.workers())?.to_recipe()?;
            OutputFile::write_bytes(path, text.as_bytes())
        }
        Export::Table => export_file(path, &interrupt, |file| write_table(&run.table()?, file)),
        Export::Own => {
            let writer = run.scene().exporter(path)?;
            export_file(path, &interrupt, |file| run.export(writer, file))
        }
        Export::Picture => {
            let format = PictureFormat::of(path)?;
            let canvas = high_resolution_picture(
                run,
                view_request.ok_or(Error::Interrupted)?,
                format,
                options.side,
            )?;
            let recipe = recipe(run, view_request);
            let is_private = recipe.private_files().is_some();
            let is_wanted = if is_private { options.has_private_input } else { options.has_recipe };
            let is_carried = is_wanted && format == PictureFormat::Png;
            let text = is_carried.then(|| recipe.for_sharing(run.workers())?.to_recipe());
            let text = match text.transpose() {
                Err(error @ (Error::Input(_) | Error::Failure(_))) => {
                    sender
                        .notify(Notice::warning(format!("The picture carries no recipe: {error}")));
                    None
                }
                outcome => outcome?,
            };
            export_file(path, &interrupt, |file| {
                write_picture_with_recipe(&canvas, format, text.as_deref(), &interrupt, file)
            })
        }
    }
}

/// Returns the set-up that reproduces what is on screen.
pub(super) fn recipe(run: &Run, view_request: Option<&ViewRequest>) -> Setup {
    let mut look = view_request
        .map_or_else(|| Look::of(run.setup()), |view_request| view_request.look.clone());
    look.view = view_request
        .filter(|view_request| !view_request.fit)
        .map(|view_request| view_request.view_of(run).0.fitted());
    run.recipe(&look)
}

/// Returns the message that copies a command line for `recipe`. If the set-up does not fit on a
/// command line, the command names a recipe file instead, or in a browser a link.
pub(super) fn command(recipe: &Setup, workers: &Workers) -> Result<Message> {
    // A command refers to files by path and does not include them, so only the drafts are removed.
    let recipe = &recipe.clone().without_drafts(workers)?;
    if let Some(line) = command_line(recipe) {
        return Ok(Message::Copied(line, "Copied the command".to_owned()));
    }
    if cfg!(target_family = "wasm") {
        let line = shell_words([
            "biotope",
            "run",
            &format!("#{}", Link::to(&recipe.for_sharing(workers)?)?),
        ])?;
        return Ok(Message::Copied(line, "Copied the command".to_owned()));
    }
    let text = recipe.to_recipe()?;
    let name = format!("{}-{:08x}.toml", recipe.scene().id(), xxh3_64(text.as_bytes()) >> 32);
    let path = folders::ensure_exists(folders::data("recipes")?)?.join(name);
    OutputFile::write_bytes(&path, text.as_bytes())?;
    let line = shell_words(["biotope", "run", &path.to_string_lossy()])?;
    Ok(Message::Copied(
        line,
        "Copied the command. It names a recipe on this computer, as not all fits on one line."
            .to_owned(),
    ))
}

/// Draws the current view with at least `side` pixels along its longer side.
fn high_resolution_picture(
    run: &mut Run,
    view_request: &ViewRequest,
    format: PictureFormat,
    side: u32,
) -> Result<Canvas> {
    let (view, _) = view_request.view_of(run);
    let scale = view.pixels_per_point().max(side as f32 / view.size().max_element());
    let mut canvas = Canvas::new(view.with_pixels_per_point(scale), view_request.palette)
        .for_vectors(format == PictureFormat::Svg);
    run.draw(&mut canvas, &view_request.look)?;
    Ok(canvas)
}
