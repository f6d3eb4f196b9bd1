//! The command line inside another program, such as Python, so that both take the same arguments and give the same results.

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

/// Does what the `biotope` command does with these arguments, and returns its exit code. `program` is the command that
/// starts it again, for a cluster's jobs. Call this once in a process, as it takes over the signals.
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

/// What `biotope describe --json` prints.
pub fn describe(scene: &Scene) -> String {
    describe::scene_json(scene).to_string()
}

/// The arguments of `biotope open`, or of an experiment.
pub struct Request(Kind);

enum Kind {
    Open(Box<SetupArgs>),
    Experiment(Box<Experiment>),
}

impl Request {
    /// Reads the arguments that would follow `biotope`.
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

    /// The threads that the request asks for.
    pub fn workers(&self) -> Workers {
        self.setup().workers()
    }

    /// The request's target, with the set-up flags applied. A `given` one takes the place of the one that it names.
    pub fn open(
        &self,
        given: Option<Target>,
        catalog: &Catalog,
        workers: &Workers,
    ) -> Result<Target> {
        target::open(self.setup(), given, catalog, workers)
    }

    /// Does the experiment, and hands the results to `caller`.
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
