//! The `neat` controller: the body is fixed, and NEAT evolves its brain's weights and topology.

use biotope_engine::prelude::*;
use biotope_engine::{Result, Stream, refuse};
use biotope_genetics::Breeding;
use biotope_neural::{GraphNetwork, Neat, NeatSettings, Response, Synapse};
use serde::{Deserialize, Serialize};

use crate::brain::{Layout, TARGET_INPUT};
use crate::{Body, Brain};

/// The NEAT population. This resource exists only with the `neat` controller.
#[derive(Resource, Serialize, Deserialize)]
pub(super) struct Brains {
    neat: Neat,
    /// The body that all individuals share, without a brain.
    body: Body,
    /// The period of every brain's oscillator, in beats.
    period: u32,
}

/// Returns the NEAT settings. Those of the original paper suit networks of a dozen weights; with
/// hundreds, only a small fraction should mutate in each child.
fn settings(breeding: &Breeding) -> NeatSettings {
    let mut settings = NeatSettings::default();
    settings.population = breeding.population;
    settings.mutated_share = breeding.mutation_rate / 2.0;
    (settings.weight_step, settings.replacement) = (2.0, 0.02);
    (settings.recurrent, settings.add_link) = (true, 0.5);
    (settings.threshold, settings.survivors) = (20.0, 0.1);
    settings
}

impl Brains {
    /// Creates the initial population. If the body has a brain, the founders descend from it.
    /// Otherwise each muscle gets random weights from the oscillator and tilt inputs, both plain
    /// and multiplied by the target's direction.
    pub fn found(
        body: &Body,
        period: u32,
        breeding: &Breeding,
        stream: &mut Stream,
    ) -> Result<Self> {
        let (layout, settings) = (Layout::of(body), settings(breeding));
        let (neat, period) = match &body.brain {
            Some(brain) => (Neat::descended_from(&brain.network, &settings, stream), brain.period),
            None => {
                let links_to = |to| {
                    (0..TARGET_INPUT as u32).map(move |from| Synapse { from, to, weight: 0.0 })
                };
                let synapses =
                    (layout.senses() as u32..).take(layout.muscles).flat_map(links_to).collect();
                let biases = vec![0.0; layout.muscles];
                let plan = GraphNetwork::new(
                    layout.senses(),
                    layout.muscles,
                    Response::Clamp,
                    biases,
                    synapses,
                )?;
                (Neat::random(&plan, &settings, stream), period)
            }
        };
        Ok(Self { neat, body: body.with_brain(None), period })
    }

    pub fn next_generation(
        &self,
        fitness: &[f64],
        breeding: &Breeding,
        stream: &mut Stream,
    ) -> Self {
        let neat = self.neat.next_generation(fitness, &settings(breeding), stream);
        Self { neat, body: self.body.clone(), period: self.period }
    }

    /// Iterates over the individuals, each as the shared body with its own brain.
    pub fn bodies(&self) -> impl Iterator<Item = Body> {
        self.neat
            .networks()
            .map(|network| self.body.with_brain(Some(Brain::new(network, self.period))))
    }

    pub fn diversity(&self, breeding: &Breeding) -> f64 {
        self.neat.diversity(&settings(breeding))
    }

    pub fn check(&self, population: usize) -> Result<()> {
        if self.neat.networks().count() != population {
            refuse!("the saved brains are not for {population} creatures");
        }
        self.bodies().take(1).try_for_each(|body| body.check())
    }
}
