//! Reusable scene parts that add the genetic algorithm, with its parameters and metrics.

use biotope_engine::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::plugin::spawn_founders;
use crate::{
    Breeder, Breeding, EvolutionPlugin, Fitness, Gene, Generation, GeneticsPlugin, Judge, Species,
};

/// Returns a part for [`Scene::with`] that adds the [`Breeding`] parameters with these defaults,
/// the founders, the saving of genomes, and the metrics of their [`Generation`]. The scene must
/// call the [`Breeder`] itself.
pub fn evolving<S>(defaults: Breeding) -> impl FnOnce(Scene) -> Scene
where
    S: Species<Allele: Serialize + DeserializeOwned>,
{
    move |scene| {
        scene
            .build(|app| {
                app.require_plugin(GeneticsPlugin::<S>::default())
                    .save_component::<Gene<S>>("gene")
                    .save_component::<Fitness>("fitness")
                    .save_resource::<Generation<S>>("generation");
            })
            .params(defaults)
            .only_when("selection", &["roulette", "rejection"], &["scaling"])
            .only_when("crossover", &["point", "half", "uniform"], &["parents"])
            .only_when("scaling", &["exponential"], &["doublings"])
            .only_when("selection", &["tournament"], &["tournament_size"])
            .only_when("selection", &["truncation"], &["survivors"])
            .spawn(spawn_founders::<S>)
            .counter(
                "generation",
                "How often the population has bred.",
                |now: Res<Generation<S>>| now.number,
            )
            .metric(
                "best_fitness",
                "The highest fitness in the last generation that was judged.",
                |now: Res<Generation<S>>| now.best,
            )
            .metric("mean_fitness", "That generation's mean fitness.", |now: Res<Generation<S>>| {
                now.mean
            })
            .metric(
                "fitness_spread",
                "The standard deviation of its fitness.",
                |now: Res<Generation<S>>| now.spread,
            )
            .metric(
                "diversity",
                "How much two of its genomes differ on average, from 0 to 1.",
                |now: Res<Generation<S>>| now.diversity,
            )
            .plot_together(&["best_fitness", "mean_fitness", "fitness_spread"])
            .show(&["best_fitness", "mean_fitness", "fitness_spread"])
    }
}

/// Like [`evolving`], but each step also breeds one generation and evaluates it with [`Judge`].
pub fn judged<S>(defaults: Breeding) -> impl FnOnce(Scene) -> Scene
where
    S: Judge<Allele: Serialize + DeserializeOwned>,
{
    move |scene| {
        scene
            .with(evolving::<S>(defaults))
            .build(|app| _ = app.add_plugins(EvolutionPlugin::<S>::default()))
            .spawn(|mut breeder: Breeder<S>| breeder.judge())
            .skips("10 generations", |_| 10)
    }
}
