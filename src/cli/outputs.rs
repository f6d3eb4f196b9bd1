//! The files that `run` writes.

use std::path::Path;

use biotope_engine::files::{OutputFile, Writer};
use biotope_engine::{Look, Result, Run, Scene, Setup, refuse};
use biotope_export::{
    Film, Movie, PictureFormat, PictureSize, draw_picture_for, write_picture_with_recipe,
    write_table,
};

use super::args::{RunArgs, SetupArgs, palette};
use super::{paths, terminal};

/// In pixels.
const MOVIE_SIDE: f32 = 640.0;

/// Refuses, before any work is done, whatever could not be written or would destroy something.
pub fn check(setup: &SetupArgs, args: &RunArgs, start: &Setup, resumed: bool) -> Result<()> {
    // A saved run may be brought up to date in place, and so may a table of agents.
    let target = (&*setup.target, "the target", if resumed { "--save" } else { "" });
    let input = setup.input.as_deref().map(|path| (path, "--input", "--table"));
    paths::check(input.into_iter().chain([target]), &args.outputs())?;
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
        exporter(start.scene(), path).map_err(|error| error.at("--export"))?;
    }
    Ok(())
}

/// Standard output gets the scene's first format.
fn exporter(scene: &Scene, path: &Path) -> Result<Writer> {
    match scene.exporters().first() {
        Some(&first) if paths::is_bare_standard_output(path) => Ok(first),
        _ => scene.exporter(path),
    }
}

/// `steps` is the most that the run will take.
pub fn start_film(args: &RunArgs, run: &Run, steps: u64, path: &Path) -> Result<Film<OutputFile>> {
    let size = args.size.unwrap_or_else(|| PictureSize::in_shape(shape(run), MOVIE_SIDE));
    let steps = args.until.is_none().then_some(steps);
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

/// Writes every file that it can, the most precious first, and reports the first failure.
pub fn write(args: &RunArgs, run: &mut Run) -> Result<()> {
    let save = save(args, run);
    let export = args.export.iter().try_for_each(|path| {
        let writer = exporter(run.scene(), path)?;
        OutputFile::write(path, |file| run.export(writer, file))
    });
    let table = (args.table.iter())
        .try_for_each(|path| OutputFile::write(path, |file| write_table(&run.table()?, file)));
    let picture = args.picture.iter().try_for_each(|path| picture(args, run, path));
    save.and(export).and(table).and(picture)
}

fn picture(args: &RunArgs, run: &mut Run, path: &Path) -> Result<()> {
    let (look, format) = (Look::of(run.setup()), paths::picture_format(path)?);
    let size = args.size.unwrap_or_else(|| PictureSize::for_area(run.extent_for(&look).area));
    let canvas = draw_picture_for(format, run, size, palette(args.theme), &look)?;
    let is_carried = format == PictureFormat::Png && !args.no_recipe;
    let recipe =
        is_carried.then(|| run.recipe(&look).to_recipe()).transpose().unwrap_or_else(|error| {
            terminal::remark("note", format!("{} carries no recipe: {error}", path.display()));
            None
        });
    OutputFile::write(path, |file| {
        write_picture_with_recipe(&canvas, format, recipe.as_deref(), file)
    })
}
