//! Opens a command's target, and applies the set-up flags such as `--seed`, `--preset` and `--set`.

use biotope_engine::files::{InputFile, Target};
use biotope_engine::{Catalog, Result, Run, Setup, Workers, refuse};
use biotope_experiments::OwnPresets;

use super::args::SetupArgs;

/// Opens the target that `args` names, unless it is `given`.
pub fn open(
    args: &SetupArgs,
    given: Option<Target>,
    catalog: &Catalog,
    workers: &Workers,
) -> Result<Target> {
    let mut target = given.map_or_else(|| Target::open(&args.target, catalog, workers), Ok)?;
    let mut wanted = target.setup().clone();
    if let Target::Resumed(_) = target
        && args.input.is_some()
    {
        refuse!("--input: {} is a saved run, which already has its input", args.target.display());
    }
    apply(args, &mut wanted, catalog)?;
    if let Target::Resumed(run) = &mut target {
        steer(run, &wanted, args)?;
    }
    target.stage(|setup| *setup = wanted);
    Ok(target)
}

/// Applies the set-up flags in order of precedence, so that later sources override earlier ones.
fn apply(args: &SetupArgs, setup: &mut Setup, catalog: &Catalog) -> Result<()> {
    setup.seed = args.seed.unwrap_or(setup.seed);
    if let Some(name) = &args.preset {
        let applied = match OwnPresets::of_user() {
            Some(presets) => presets.apply(name, setup, catalog),
            None => setup.apply_preset(name).map(drop),
        };
        applied.map_err(|error| error.at("--preset"))?;
    }
    if let Some(path) = &args.input {
        let version = args.reader_version.unwrap_or_default();
        setup.set_input(InputFile::read(path)?.with_reader_version(version))?;
    } else if let Some(version) = args.reader_version {
        setup.set_reader_version(version)?;
    }
    setup.assign_all(args.set.iter().map(String::as_str)).map_err(|error| error.at("--set"))?;
    let commands = args.commands.iter().map(|text| text.parse()).collect::<Result<Vec<_>>>();
    commands
        .and_then(|commands| setup.schedule_all(commands, |_, error| error))
        .map_err(|error| error.at("--do"))?;
    if let Some(names) = &args.overlays {
        let names = names.iter().map(String::as_str);
        setup.show_overlays(names).map_err(|error| error.at("--overlays"))?;
    }
    setup.show_view(args.view.or(setup.view()));
    if let Some(orbit) = args.orbit {
        setup.show_orbit(orbit).map_err(|error| error.at("--orbit"))?;
    }
    Ok(())
}

/// Applies the `wanted` live parameters and script to a saved run, as commands. Rejects changes to
/// its seed or reader version, and commands for past steps.
fn steer(run: &mut Run, wanted: &Setup, args: &SetupArgs) -> Result<()> {
    let (name, seed, step) = (args.target.display(), run.setup().seed, run.steps());
    if wanted.seed != seed {
        refuse!("--seed: {name} is a saved run, whose seed stays {seed}");
    }
    if let Some(version) = run.setup().reader_version()
        && args.reader_version.is_some_and(|asked| asked != version)
    {
        refuse!("--reader-version: {name} is a saved run, whose reader version stays {version}");
    }
    if let Some(late) = wanted.script().first().filter(|first| first.step < step) {
        refuse!("--do: step {} is past; {name} stands at step {step}", late.step);
    }
    run.steer(wanted).map_err(|error| error.at(&name))?;
    run.schedule_all(wanted.script().iter().cloned()).map_err(|error| error.at("--do"))
}
