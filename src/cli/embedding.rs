//! Embeds the command line in another program, such as the Python package, so that both accept the
//! same arguments and give the same results.

use std::ffi::OsString;
use std::sync::Arc;

use biotope_engine::files::Target;
use biotope_engine::{Catalog, Error, Result, Scene, Workers, refuse};
use clap::Parser;

use super::args::{Action, Cli, SetupArgs};
pub use super::experiments::{Caller, Given};
use super::experiments::{Experiment, Terminal};
use super::{describe, target};

fn parse(arguments: Vec<OsString>) -> Result<Cli, clap::Error> {
    Cli::try_parse_from(std::iter::once("biotope".into()).chain(arguments))
}

/// Runs the `biotope` command with `arguments`, and returns its exit code.
///
/// `program` is the command with which a cluster's jobs start it again. Call this once per process,
/// because it installs signal handlers.
pub fn run_command(arguments: Vec<OsString>, program: Vec<String>, catalog: Catalog) -> u8 {
    match parse(arguments) {
        Ok(cli) => {
            super::exit_code(super::perform(cli.action, catalog, Terminal::started_by(program)))
        }
        Err(error) => {
            let _ = error.print();
            error.exit_code() as u8
        }
    }
}

/// Returns the description of a scene that `biotope describe --json` prints, as compact JSON.
pub fn describe(scene: &Scene) -> String {
    describe::scene_json(scene).to_string()
}

/// The parsed arguments of `biotope open` or of an experiment.
pub struct Request(Kind);

enum Kind {
    Open(Box<SetupArgs>),
    Experiment(Box<Experiment>),
}

impl Request {
    /// Parses the arguments that would follow `biotope`.
    pub fn parse(arguments: Vec<OsString>) -> Result<Self> {
        let refusal = |error: clap::Error| {
            let text = error.to_string();
            let cause = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
            Error::input(Vec::from_iter(cause.split_whitespace()).join(" "))
        };
        match parse(arguments).map_err(refusal)?.action {
            Some(Action::Open { setup, .. }) => Ok(Self(Kind::Open(Box::new(setup)))),
            Some(Action::Experiment(experiment)) => Ok(Self(Kind::Experiment(experiment))),
            _ => refuse!("only open and the experiments can be embedded"),
        }
    }

    fn setup(&self) -> &SetupArgs {
        match &self.0 {
            Kind::Open(setup) => setup,
            Kind::Experiment(experiment) => experiment.setup(),
        }
    }

    /// Creates the workers that the request's `--threads` and `--simd` ask for.
    pub fn workers(&self) -> Workers {
        self.setup().workers()
    }

    /// Opens the request's target, and applies the set-up flags. A `given` target replaces the one
    /// that the arguments name.
    pub fn open(
        &self,
        given: Option<Target>,
        catalog: &Catalog,
        workers: &Workers,
    ) -> Result<Target> {
        target::open(self.setup(), given, catalog, workers)
    }

    /// Performs the experiment, and passes the results to `caller`.
    pub fn perform(
        &self,
        catalog: &Catalog,
        workers: &Workers,
        given: Given,
        caller: Arc<dyn Caller>,
    ) -> Result<()> {
        match &self.0 {
            Kind::Open(_) => refuse!("open is no experiment"),
            Kind::Experiment(experiment) => experiment.perform(catalog, workers, given, caller),
        }
    }
}
