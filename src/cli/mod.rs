//! The command line: parses the arguments, dispatches each subcommand, and maps errors to exit
//! codes.

mod args;
#[cfg(all(windows, feature = "window"))]
mod console;
mod describe;
pub mod embedding;
mod experiments;
mod new;
mod outputs;
mod paths;
mod progress;
mod run;
mod stopping;
mod summary;
mod target;
mod terminal;

use std::process::ExitCode;
use std::sync::Arc;

use args::{Action, Cli};
use biotope_engine::files::Target;
use biotope_engine::{Catalog, Error, Result, Workers};
use clap::builder::PossibleValuesParser;
use clap::{CommandFactory, Parser};
use clap_complete::Shell;
use experiments::{Given, Terminal};

/// Runs the command in the process's arguments, with the scenes of `catalog`. With no arguments, it
/// opens the window.
pub fn launch(catalog: Catalog) -> ExitCode {
    let catalog = catalog.with_language(biotope_language::LANGUAGE);
    ExitCode::from(exit_code(perform(Cli::parse().action, catalog, Terminal::default())))
}

/// Prints any error, and returns the exit code: 2 for bad input, 1 for another failure, and 128
/// plus the signal's number for an interruption.
fn exit_code(outcome: Result<()>) -> u8 {
    match outcome {
        Ok(()) => 0,
        Err(Error::Interrupted) => stopping::exit_code(),
        Err(error) => {
            terminal::remark("error", &error);
            if matches!(error, Error::Input(_)) { 2 } else { 1 }
        }
    }
}

fn perform(action: Option<Action>, catalog: Catalog, caller: Terminal) -> Result<()> {
    match action {
        None => open_window(catalog, None, Workers::default()),
        Some(Action::Open { setup, steps }) => {
            let workers = setup.workers();
            let mut target = target::open(&setup, None, &catalog, &workers)?;
            if steps.is_some() {
                target.stage(|setup| {
                    setup.steps = steps;
                });
            }
            open_window(catalog, Some(target), workers)
        }
        Some(Action::List { json }) => terminal::print(describe::list(&catalog, json)),
        Some(Action::Describe { scene, json }) => {
            let target = Target::open(&scene, &catalog, &Workers::default())?;
            terminal::print(describe::scene(target.setup().scene(), json))
        }
        Some(Action::New { file, from }) => new::new(&file, from.as_deref(), &catalog),
        Some(Action::Run { setup, run }) => run::run(&setup, &run, &catalog),
        Some(Action::Experiment(experiment)) => {
            let workers = experiment.setup().workers();
            experiment.perform(&catalog, &workers, Given::default(), Arc::new(caller))
        }
        Some(Action::Completions { shell }) => terminal::print(completions(shell, &catalog)),
    }
}

#[cfg(feature = "window")]
fn open_window(catalog: Catalog, target: Option<Target>, workers: Workers) -> Result<()> {
    #[cfg(windows)]
    console::close_if_alone();
    biotope_window::open(catalog, target, workers)
}

#[cfg(not(feature = "window"))]
fn open_window(_: Catalog, _: Option<Target>, _: Workers) -> Result<()> {
    Err(Error::Failure("this build has no window; use `biotope run`".to_owned()))
}

/// Generates a shell completion script that also offers the catalog's scene ids.
fn completions(shell: Shell, catalog: &Catalog) -> String {
    let scenes = PossibleValuesParser::new(catalog.listings().map(|scene| scene.id().to_owned()));
    let offer_scenes = |argument: clap::Arg| match argument.get_id().as_str() {
        "target" | "scene" | "from" => argument.value_parser(scenes.clone()),
        _ => argument,
    };
    let mut command = Cli::command().mut_subcommands(|action| action.mut_args(offer_scenes));
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "biotope", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}
