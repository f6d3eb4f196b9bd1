//! The fitness goal and the type of muscle controller, shared by the race and evolution scenes.

use biotope_engine::params::Tunable;
use biotope_engine::prelude::*;
use serde::{Deserialize, Serialize};

use crate::file::conditions::{Condition, KEYS};
use crate::{Body, Brain, Score};

pub(crate) const TARGET_TOOL: &str = "target";

/// The quantity that is used as a creature's fitness.
#[derive(Choice, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) enum Goal {
    Distance,
    Height,
    Chase,
}

impl Goal {
    /// Returns the fitness for a score. A creature that blew up gets NaN, which ranks last.
    pub fn measure(self, score: Score) -> f64 {
        match self {
            _ if score.blew_up => f64::NAN,
            Self::Distance => score.distance.into(),
            Self::Height => score.height.into(),
            Self::Chase => f64::from(score.catches) + f64::from(score.approach),
        }
    }

    /// Returns the mean fitness over several trials, which is NaN if the creature blew up in any.
    pub fn mean(self, scores: &[Score]) -> f64 {
        scores.iter().map(|&score| self.measure(score)).sum::<f64>() / scores.len() as f64
    }

    /// Formats a score as a short label for its creature.
    pub fn caption(self, score: Score) -> String {
        match self {
            Self::Chase => format!("{} caught", score.catches),
            _ => (self.measure(score) as i64).to_string(),
        }
    }
}

/// The mechanism that sets the muscles' rest lengths.
#[derive(Choice, Debug, Clone, Copy, PartialEq)]
pub(crate) enum Controller {
    Clock,
    Network,
    #[choice(label = "NEAT")]
    Neat,
}

/// The parameters that select the goal and the controller.
#[derive(Resource, Params, Debug, Clone, Copy, PartialEq)]
#[params(group = "Contest")]
pub(crate) struct Task {
    /// What counts: the distance gone to the right, the height of the best jump, or the targets caught.
    #[param(default = Goal::Distance)]
    pub goal: Goal,
    /// What sets the muscles: each its own clock, a network of fixed topology, or one that NEAT grows.
    #[param(default = Controller::Clock, restart)]
    pub controller: Controller,
}

impl Task {
    /// Returns this task as conditions for a creature's file, omitting those that `body` implies.
    pub fn conditions(&self, body: &Body) -> impl Iterator<Item = Condition> + use<> {
        let implied = Self::implied_by(body).specs();
        let stated = KEYS.into_iter().zip(self.specs()).zip(implied);
        stated
            .filter(|((_, own), implied)| own.default != implied.default)
            .map(|((key, own), _)| Condition { key, value: own.default.to_string() })
    }

    /// Returns the task for a file that specifies none: the default goal, and the simplest
    /// controller that can represent the body's brain.
    pub fn implied_by(body: &Body) -> Self {
        let controller = body.brain.as_ref().map_or(Controller::Clock, |brain| {
            let reflexive = Brain::of_reflexes(body, brain.reflexes(body).into_iter());
            if reflexive.as_ref() == Ok(brain) { Controller::Network } else { Controller::Neat }
        });
        Self { controller, ..Self::default() }
    }
}
