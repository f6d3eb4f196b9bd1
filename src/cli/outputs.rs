//! Checks and writes the output files of the `run` command.

use std::io::Write;
use std::path::Path;

use biotope_engine::files::{OutputFile, Writer};
use biotope_engine::{Error, FileRole, Look, Result, Run, Scene, refuse};
use biotope_export::{
    Film, Movie, PictureFormat, PictureSize, draw_picture_for, export_file, is_written_table,
    write_picture_with_recipe, write_table,
};

use super::args::{RunArgs, palette};
use super::{paths, terminal};

/// Default length of a movie's longer side, in pixels.
const MOVIE_SIDE: f32 = 640.0;

/// Refuses, before the first step, any output that could not be written or would destroy a file
/// that the run has read.
///
/// A saved run may be brought up to date in place, and so may a table that `--table` wrote.
pub fn check_paths(args: &RunArgs, run: &mut Run) -> Result<()> {
    let input = run.setup().input().filter(|_| args.table.is_some()).cloned();
    let is_own_table = input.is_some_and(|file| {
        let paths = file.origin().zip(args.table.as_deref());
        paths.is_some_and(|(input, output)| {
            OutputFile::destination(input) == OutputFile::destination(output)
        }) && run.table().is_ok_and(|table| is_written_table(file.bytes(), &table))
    });
    let updates = |flag: &str| match flag {
        "--save" => Some(FileRole::SavedRun),
        "--table" if is_own_table => Some(FileRole::Input),
        _ => None,
    };
    paths::check(run.setup(), updates, &args.outputs())
}

/// Refuses an output whose name or size does not suit its format.
pub fn check_formats(args: &RunArgs, scene: &Scene) -> Result<()> {
    if let Some(path) = &args.picture {
        paths::picture_format(path).map_err(|error| error.at("--picture"))?;
    }
    if let Some(path) = &args.movie {
        let is_gif =
            path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gif"));
        if !is_gif && !paths::is_bare_standard_output(path) {
            refuse!("--movie: {}: a movie's name must end in .gif", path.display());
        }
        let trial = args.size.map(|size| Movie::new(std::io::sink(), size));
        trial.transpose().map_err(|error| error.at("--size"))?;
    }
    if let Some(path) = &args.export {
        exporter(scene, path).map_err(|error| error.at("--export"))?;
    }
    Ok(())
}

/// Returns the scene's writer for the extension of `path`. Standard output gets the first format.
fn exporter(scene: &Scene, path: &Path) -> Result<Writer> {
    match scene.exporters().first() {
        Some(&first) if paths::is_bare_standard_output(path) => Ok(first),
        _ => scene.exporter(path),
    }
}

/// Starts recording the movie. `steps` is the maximum number of steps that the run will take.
pub fn start_film(args: &RunArgs, run: &Run, steps: u64, path: &Path) -> Result<Film<OutputFile>> {
    let size = args.size.unwrap_or_else(|| PictureSize::in_shape(shape(run), MOVIE_SIDE));
    let steps = args.until.is_empty().then_some(steps);
    let film = Film::new(OutputFile::create(path)?, run, steps, size, palette(args.theme))?;
    Ok(match args.movie_every {
        Some(steps) => film.every(steps),
        None => film,
    })
}

fn shape(run: &Run) -> biotope_engine::prelude::Vec2 {
    run.extent_for(&Look::of(run.setup())).area.size()
}

pub fn save(args: &RunArgs, run: &mut Run) -> Result<()> {
    args.save.iter().try_for_each(|path| OutputFile::write(path, |file| run.save(file)))
}

/// Writes the scene's own format and the table, and reports the first failure.
pub fn export_data(args: &RunArgs, run: &mut Run) -> Result<()> {
    let own = args.export.iter().try_for_each(|path| {
        let writer = exporter(run.scene(), path)?;
        export(path, run, |run, file| run.export(writer, file))
    });
    let table = (args.table.iter()).try_for_each(|path| {
        export(path, run, |run, file| write_table(&run.table_of(args.class.as_deref())?, file))
    });
    own.and(table)
}

/// Writes the picture, if one is wanted.
pub fn export_picture(args: &RunArgs, run: &mut Run) -> Result<()> {
    let Some(path) = &args.picture else {
        return Ok(());
    };
    export(path, run, |run, file| {
        let (look, format) = (Look::of(run.setup()), paths::picture_format(path)?);
        let size = args.size.unwrap_or_else(|| PictureSize::for_area(run.extent_for(&look).area));
        let canvas = draw_picture_for(format, run, size, palette(args.theme), &look)?;
        let is_carried = format == PictureFormat::Png && !args.no_recipe;
        let recipe = match is_carried.then(|| recipe_text(args, run, &look)).transpose() {
            Err(error @ (Error::Input(_) | Error::Failure(_))) => {
                terminal::remark("note", format!("{} carries no recipe: {error}", path.display()));
                None
            }
            outcome => outcome?,
        };
        write_picture_with_recipe(&canvas, format, recipe.as_deref(), run.interrupt(), file)
    })
}

/// Returns the recipe to embed in a picture. Fails if it needs an input that may be private, unless
/// `--with-input` was given.
fn recipe_text(args: &RunArgs, run: &Run, look: &Look) -> Result<String> {
    let recipe = run.recipe(look);
    if let Some(names) = recipe.private_files().filter(|_| !args.with_input) {
        refuse!("it would need {names}, which may be private; --with-input puts it in");
    }
    recipe.for_sharing(run.workers())?.to_recipe()
}

/// Writes one file, and tells the user if a signal cuts that short.
fn export(
    path: &Path,
    run: &mut Run,
    content: impl FnOnce(&mut Run, &mut dyn Write) -> Result<()>,
) -> Result<()> {
    let outcome = export_file(path, &run.interrupt().clone(), |file| content(run, file));
    if outcome == Err(Error::Interrupted) {
        terminal::remark(
            "note",
            format!("{} was not written, as it took too long", path.display()),
        );
    }
    outcome
}
