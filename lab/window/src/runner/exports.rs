//! What is made of a run for others: files, and the command that reproduces it.

use std::path::Path;

use biotope_engine::canvas::Canvas;
use biotope_engine::files::{Link, OutputFile};
use biotope_engine::{Error, Look, Result, Run, Setup};
use biotope_experiments::{command_line, shell_words};
use biotope_export::{PictureFormat, write_picture_with_recipe, write_table};
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::{PICTURE_SIDES, ViewRequest};
use crate::file_request::Export;
use crate::folders;
use crate::inbox::{Message, Sender};
use crate::notices::Notice;

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct PictureOptions {
    /// The least pixels along the longer side.
    pub side: u32,
    pub has_recipe: bool,
}

impl Default for PictureOptions {
    fn default() -> Self {
        Self { side: PICTURE_SIDES[0], has_recipe: true }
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
    run.interrupt().clear();
    match product {
        Export::Run => OutputFile::write(path, |file| run.save(file)),
        Export::Recipe => {
            OutputFile::write_bytes(path, recipe(run, view_request).to_recipe()?.as_bytes())
        }
        Export::Table => OutputFile::write(path, |file| write_table(&run.table()?, file)),
        Export::Own => {
            let writer = run.scene().exporter(path)?;
            OutputFile::write(path, |file| run.export(writer, file))
        }
        Export::Picture => {
            let format = PictureFormat::of(path)?;
            let canvas =
                sharp_picture(run, view_request.ok_or(Error::Interrupted)?, format, options.side)?;
            let is_carried = options.has_recipe && format == PictureFormat::Png;
            let complain = |error: &Error| {
                sender.notify(Notice::warning(format!("The picture carries no recipe: {error}")))
            };
            let text = is_carried
                .then(|| recipe(run, view_request).to_recipe().inspect_err(complain).ok())
                .flatten();
            OutputFile::write(path, |file| {
                write_picture_with_recipe(&canvas, format, text.as_deref(), file)
            })
        }
    }
}

/// The set-up that gives what is on screen.
pub(super) fn recipe(run: &Run, view_request: Option<&ViewRequest>) -> Setup {
    let mut look = view_request
        .map_or_else(|| Look::of(run.setup()), |view_request| view_request.look.clone());
    look.view = view_request
        .filter(|view_request| !view_request.fit)
        .map(|view_request| view_request.view_of(run).0.fitted());
    run.recipe(&look)
}

/// What does not fit on a command line goes in a recipe that the command names, or in a browser
/// in a link.
pub(super) fn command(recipe: &Setup) -> Result<Message> {
    if let Some(line) = command_line(recipe) {
        return Ok(Message::Copied(line, "Copied the command".to_owned()));
    }
    if cfg!(target_family = "wasm") {
        let line = shell_words(["biotope", "run", &format!("#{}", Link::to(recipe)?)])?;
        return Ok(Message::Copied(line, "Copied the command".to_owned()));
    }
    let text = recipe.to_recipe()?;
    let name = format!("{}-{:08x}.toml", recipe.scene().id(), xxh3_64(text.as_bytes()) >> 32);
    let path = folders::made(folders::data("recipes")?)?.join(name);
    OutputFile::write_bytes(&path, text.as_bytes())?;
    let line = shell_words(["biotope", "run", &path.to_string_lossy()])?;
    Ok(Message::Copied(
        line,
        "Copied the command. It names a recipe on this computer, as not all fits on one line."
            .to_owned(),
    ))
}

/// What is on screen, at a resolution fit to share.
fn sharp_picture(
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
