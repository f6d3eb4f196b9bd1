//! The library: the models that are bundled with Biotope, as a topic of the catalogue.

use biotope_assets::models;
use biotope_engine::files::InputFile;
use biotope_engine::{DataFiles, Scene, Topic};
use biotope_model_compiler::{Synopsis, synopsis};

use crate::LANGUAGE;
use crate::scene::described;

/// The source of a small model, as a starting point for a new one.
pub const TEMPLATE: &str = models::TEMPLATE;

/// The source of an empty model, which runs as a placeholder until the user's source first
/// compiles.
pub const BLANK: &str = "from biotope import *\n\n\nclass Nobody(Agent, count=0):\n    pass\n";

/// The library's models, as (scene id, source, step shown in the thumbnail, search keywords).
const LIBRARY: [(&str, &str, u64, &str); 21] = [
    ("fireflies", models::FIREFLIES, 420, "kuramoto oscillators synchrony coupled clocks"),
    ("schelling", models::SCHELLING, 60, "segregation neighbourhood social science"),
    ("wolf-sheep", models::WOLF_SHEEP, 150, "predation grass population cycles ecology"),
    ("forest-fire", models::FOREST_FIRE, 170, "percolation threshold trees"),
    ("ising", models::ISING, 200, "magnet spins metropolis phase transition physics"),
    ("epidemic", models::EPIDEMIC, 260, "sir disease virus infection contagion"),
    ("gray-scott", models::GRAY_SCOTT, 2_400, "reaction diffusion turing patterns chemistry"),
    ("ants", models::ANTS, 450, "foraging pheromone trails colony stigmergy"),
    ("termites", models::TERMITES, 1_200, "wood chips piles stigmergy"),
    ("physarum", models::PHYSARUM, 150, "slime mould mold network transport"),
    ("particle-life", models::PARTICLE_LIFE, 300, "clusters attraction repulsion cells"),
    ("braitenberg", models::BRAITENBERG, 400, "vehicles robots sensors wheels light"),
    ("wealth", models::WEALTH, 60, "boltzmann money inequality gini economics"),
    ("virus-network", models::VIRUS_NETWORK, 80, "sir epidemic graph links small world hubs"),
    ("sandpile", models::SANDPILE, 300, "avalanches self-organised criticality physics"),
    ("el-farol", models::EL_FAROL, 60, "bar minority game prediction economics"),
    ("sugarscape", models::SUGARSCAPE, 120, "wealth inequality foraging data economics society"),
    ("evacuation", models::EVACUATION, 70, "crowd pedestrians floor plan exit door picture"),
    ("smart-rockets", models::SMART_ROCKETS, 3_090, "genetic algorithm evolution breed fitness"),
    ("flappy", models::FLAPPY, 1_500, "neuroevolution neural network brain game birds"),
    ("foragers", models::FORAGERS, 1_500, "neuroevolution neat brain ecosystem natural selection"),
];

/// Whether a file has the same contents as one of the library's data files.
pub(crate) fn is_bundled(file: &InputFile) -> bool {
    models::DATA.iter().any(|&(_, bytes)| bytes == file.bytes())
}

/// Returns the topic "Models", whose scenes are the library's models. Each is compiled when it is
/// first needed.
pub fn topic() -> Topic {
    let topic =
        Topic::new("models", "Models", "Each is a page of Python that you can change as it runs.");
    LIBRARY.into_iter().fold(topic, |topic, (id, source, step, keywords)| {
        let Synopsis { doc, preset_names, .. } =
            synopsis(source).unwrap_or_else(|mistake| panic!("{id}: {}", mistake.message));
        let description = described(id, &doc).keywords(keywords).description;
        let build = move || compile(id, source).thumbnail_at(step).keywords(keywords);
        topic.deferred_scene(description, preset_names, build)
    })
}

/// Compiles one of the library's models, with the data files that it names.
fn compile(id: &str, source: &str) -> Scene {
    let referenced = models::DATA.iter().filter(|(name, _)| source.contains(name));
    let data = DataFiles::of(referenced.map(|&(name, bytes)| InputFile::new(name, bytes)));
    LANGUAGE.scene_with_data(id, source, data).unwrap_or_else(|mistake| panic!("{id}: {mistake}"))
}
