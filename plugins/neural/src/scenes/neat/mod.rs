//! The `neat` scene: NEAT evolves networks, one generation per step, until one solves the task.

mod cart;
mod picture;
mod task;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::io::Write;

use biotope_engine::files::{InputFile, Loaded, Reader, Sharing, Writer};
use biotope_engine::prelude::*;
use biotope_engine::{Column, Error, Halt, Result, Table, refuse};
use serde::{Deserialize, Serialize};
use task::{Evaluation, Task};

use crate::file::GRAPH_FORMAT;
use crate::{Activity, GraphNetwork, Neat, NeatSettings, Response};

/// Number of generations for which the species' sizes are kept.
const MAX_HISTORY: usize = 200;

/// Maximum number of hidden neurons plus synapses in an opened network. It is small because every
/// member of the first generation gets a copy.
const MAX_GIVEN_PARTS: usize = 2_000;

const READER: Reader = Reader {
    description: "a network that NEAT has evolved, as JSON",
    // Recognised by content only, since most JSON files hold something else.
    extensions: &[],
    recognises: |file| {
        file.opening().trim_start().starts_with('{') && file.opening().contains(GRAPH_FORMAT)
    },
    read,
    sharing: Sharing::WHOLE,
};

pub(crate) fn scene() -> Scene {
    Scene::new("neat", "Growing a network", "NEAT evolves the wiring as well as the weights.")
        .look_for(
            "Every network starts with no hidden neuron, and so cannot answer XOR. Mutations add neurons \
             and links, which at first do harm. Similar networks form a species, and compete only within \
             it, so a new idea has time to mature. Each band below is a species.",
        )
        .try_this("Pick One species, and it finds no answer. Then let it balance two poles.")
        .rule(&[
            "networks within {threshold} of each other are a species",
            "a species gets children by its mean fitness",
            "its best {survivors} breed",
            "a child gets a neuron with the chance {add_neuron}, and a link with {add_link}",
        ])
        .keywords("neuroevolution augmenting topologies xor pole balancing cart speciation genetic")
        .credit("Kenneth Stanley and Risto Miikkulainen (2002).")
        .build(|app| _ = app.save_resource::<Search>("search"))
        .params(Problem::default())
        .params(NeatSettings::default())
        .spawn(spawn_population)
        .audit(check_restored)
        .step(Stage::Breed, advance)
        .with(picture::picture)
        .counter("evaluations", "How many networks have been tried.", |search: Res<Search>| search.evaluations)
        .counter("solved", "1 once a network has solved the task, which ends the search.", |search: Res<Search>| u64::from(search.is_solved))
        .metric("best_fitness", "The champion's fitness.", |search: Res<Search>| search.best_fitness)
        .metric("mean_fitness", "The mean fitness of this generation.", |search: Res<Search>| {
            search.fitness.iter().sum::<f64>() / search.fitness.len() as f64
        })
        .counter("species", "How many species there are.", |search: Res<Search>| search.neat.species().len() as u64)
        .counter("hidden_neurons", "The champion's hidden neurons.", |search: Res<Search>| search.champion.hidden() as u64)
        .counter("links", "The champion's links.", |search: Res<Search>| search.champion.synapses().len() as u64)
        .plot_together(&["best_fitness", "mean_fitness"])
        .show(&["best_fitness", "mean_fitness"])
        .table(table)
        .reads(READER)
        .exports(&[Writer { subject: "champion", extension: "json", write }])
        .pace(4.0)
        .preset("double-pole", "Balance a long and a short pole on one cart, for over half an hour.", "task=double-pole")
        .preset("one-species", "With no shelter, new neurons die out before they are of use.", "threshold=1000")
        .preset("memory", "Links may also lead backwards.", "task=double-pole recurrent=true add_link=0.3")
        .thumbnail_at(40)
}

#[derive(Resource, Params, Clone)]
#[params(group = "Task")]
struct Problem {
    /// What the networks must do: answer exclusive or, or balance two poles on a cart.
    #[param(default = Task::Xor, restart)]
    task: Task,
}

/// The input file's network, from which the founders descend.
#[derive(Resource, Clone)]
struct SeedNetwork(GraphNetwork);

/// A generation that has been scored, and what the search has found so far.
#[derive(Resource, Serialize, Deserialize)]
struct Search {
    neat: Neat,
    /// The fitness of each network of the current generation.
    fitness: Vec<f64>,
    /// The number of networks evaluated in all generations.
    evaluations: u64,
    /// A network that has solved the task, or else the fittest so far.
    champion: GraphNetwork,
    best_fitness: f64,
    is_solved: bool,
    /// The id and the size of each species, in each of the latest generations.
    history: VecDeque<Vec<(u64, u32)>>,
}

impl Search {
    /// Evaluates a generation in parallel. The history, evaluation count and champion carry over
    /// from `earlier`, which is left unchanged if the workers are interrupted.
    fn new(neat: Neat, earlier: Option<&mut Self>, task: Task, workers: &Workers) -> Result<Self> {
        const CHUNK: usize = 16;
        let mut networks = Vec::from_iter(neat.networks());
        let mut results = vec![Evaluation::default(); networks.len()];
        let chunks = networks.chunks(CHUNK).zip(results.chunks_mut(CHUNK));
        workers.for_each(
            task.cost().saturating_mul(networks.len()),
            chunks,
            |(networks, results)| {
                let mut activity = Activity::default();
                let trials =
                    networks.iter().zip(results).take_while(|_| !workers.interrupt().is_raised());
                trials
                    .for_each(|(network, result)| *result = task.evaluate(network, &mut activity));
            },
        );
        if workers.interrupt().is_raised() {
            return Err(Error::Interrupted);
        }
        let merit = |place: usize| (results[place].is_solved, results[place].fitness);
        let best = (1..results.len())
            .fold(0, |best, own| if merit(own) > merit(best) { own } else { best });
        let mut search = Self {
            fitness: results.iter().map(|result| result.fitness).collect(),
            evaluations: results.len() as u64,
            champion: networks.swap_remove(best),
            best_fitness: results[best].fitness,
            is_solved: results[best].is_solved,
            history: VecDeque::new(),
            neat,
        };
        if let Some(earlier) = earlier {
            search.evaluations = search.evaluations.saturating_add(earlier.evaluations);
            search.history = std::mem::take(&mut earlier.history);
            if !search.is_solved && search.best_fitness <= earlier.best_fitness {
                (search.champion, search.best_fitness) =
                    (earlier.champion.clone(), earlier.best_fitness);
            }
        }
        search.history.drain(..search.history.len().saturating_sub(MAX_HISTORY - 1));
        let sizes = search.neat.species().iter().map(|own| (own.id(), own.size() as u32));
        search.history.push_back(sizes.collect());
        Ok(search)
    }
}

/// Returns whether `network` has the inputs, output and activation function that `task` needs.
fn fits(network: &GraphNetwork, task: Task) -> bool {
    (network.inputs(), network.outputs(), network.response())
        == (task.input_names().len(), 1, Response::SteepSigmoid)
}

/// Creates and evaluates the first generation.
fn spawn_population(
    mut commands: Commands,
    (problem, settings, given): (Res<Problem>, Res<NeatSettings>, Option<Res<SeedNetwork>>),
    workers: Res<Workers>,
    random: Random,
) -> Outcome {
    let (task, stream) = (problem.task, &mut random.stream("founders", Id(0)));
    let neat = match given.filter(|given| fits(&given.0, task)) {
        Some(given) => Neat::descended_from(&given.0, &settings, stream),
        None => Neat::new(task.input_names().len(), 1, &settings, stream)?,
    };
    commands.insert_resource(Search::new(neat, None, task, &workers)?);
    Ok(())
}

/// Rejects a saved run whose networks do not match its scores or its task.
fn check_restored(search: Option<Res<Search>>, problem: Res<Problem>) -> Outcome {
    let is_valid = |search: Res<Search>| {
        search.neat.networks().count() == search.fitness.len()
            && fits(&search.champion, problem.task)
    };
    if !search.is_some_and(is_valid) {
        Err(Error::input("the saved networks do not fit the task"))?;
    }
    Ok(())
}

/// Breeds and evaluates the next generation, unless the task is solved.
fn advance(
    mut search: ResMut<Search>,
    (problem, settings): (Res<Problem>, Res<NeatSettings>),
    workers: Res<Workers>,
    random: Random,
    mut halt: ResMut<Halt>,
) {
    if !search.is_solved {
        let neat = search.neat.next_generation(
            &search.fitness,
            &settings,
            &mut random.stream("breed", Id(0)),
        );
        let next = Search::new(neat, Some(&mut search), problem.task, &workers);
        halt.report(next.map(|next| *search = next));
    }
}

fn table(search: Res<Search>) -> Table {
    let networks = Vec::from_iter(search.neat.networks());
    let count = |of: fn(&GraphNetwork) -> usize| {
        Column::Whole(networks.iter().map(|own| of(own) as u64).collect())
    };
    let species =
        search.neat.species().iter().flat_map(|own| std::iter::repeat_n(own.id(), own.size()));
    Table::new(vec![
        ("species", Column::Whole(species.collect())),
        ("fitness", Column::Double(search.fitness.clone())),
        ("hidden_neurons", count(GraphNetwork::hidden)),
        ("links", count(|network| network.synapses().len())),
    ])
}

fn read(file: &InputFile) -> Result<Loaded> {
    let network = GraphNetwork::from_json(&file.text()?)?;
    if network.hidden() + network.synapses().len() > MAX_GIVEN_PARTS {
        refuse!(
            "a network to evolve may have {MAX_GIVEN_PARTS} hidden neurons and synapses in all"
        );
    }
    let tasks = [(Task::Xor, "xor"), (Task::DoublePole, "double-pole")];
    let Some((_, name)) = tasks.into_iter().find(|&(task, _)| fits(&network, task)) else {
        refuse!(
            "a network needs one output, the response steep-sigmoid, and 2 inputs for xor or 6 for double-pole"
        );
    };
    Ok(Loaded::resource(SeedNetwork(network)).setting("task", name))
}

fn write(world: &World, out: &mut dyn Write) -> Result<()> {
    world.resource::<Search>().champion.write_json(out)
}
