//! A target with the set-up flags applied.

use biotope_engine::files::{InputFile, Target};
use biotope_engine::{Catalog, Command, Result, Run, Setup, Workers, refuse};

use super::args::SetupArgs;

pub fn open(args: &SetupArgs, catalog: &Catalog, workers: &Workers) -> Result<Target> {
    let mut target = Target::open(&args.target, catalog, workers)?;
    match &mut target {
        Target::Fresh(setup) => apply(args, setup)?,
        Target::Resumed(run) => steer(args, run)?,
    }
    Ok(target)
}

fn apply(args: &SetupArgs, setup: &mut Setup) -> Result<()> {
    setup.seed = args.seed.unwrap_or(setup.seed);
    if let Some(preset) = &args.preset {
        setup.apply_preset(preset).map_err(|error| error.at("--preset"))?;
    }
    if let Some(path) = &args.input {
        setup.set_input(InputFile::read(path)?)?;
    }
    let mut assignments: Vec<&String> = args.set.iter().collect();
    assignments.sort_by_key(|text| !setup.scene().is_shelf(text.split('=').next().unwrap_or("")));
    for assignment in assignments {
        setup.assign(assignment).map_err(|error| error.at("--set"))?;
    }
    Ok(())
}

/// A saved run takes changes to its live parameters as commands.
fn steer(args: &SetupArgs, run: &mut Run) -> Result<()> {
    let (name, now) = (args.target.display(), run.setup().clone());
    if args.input.is_some() {
        refuse!("--input: {name} is a saved run, which already has its input");
    }
    let mut wanted = now.clone();
    apply(args, &mut wanted)?;
    if wanted.seed != now.seed {
        refuse!("--seed: {name} is a saved run, whose seed stays {}", now.seed);
    }
    for (index, spec) in now.scene().specs().iter().enumerate() {
        let (value, driver) = (&wanted.values()[index], wanted.drivers()[index]);
        let mut apply = |command: Command| run.apply(command).map_err(|error| error.at(&name));
        let is_new = *value != now.values()[index];
        if is_new {
            apply(Command::set(spec.name, value.clone()))?;
        }
        if driver != now.drivers()[index].filter(|_| !is_new) {
            apply(Command::Drive { name: spec.name.to_owned(), driver })?;
        }
    }
    Ok(())
}
