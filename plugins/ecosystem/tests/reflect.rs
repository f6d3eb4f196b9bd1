//! Tests that the plugins' public components and resources can be edited through reflection.

use std::path::Path;

use bevy_reflect::{GetPath, Reflect};
use biotope_ecosystem::prelude::*;

#[derive(Resource, Reflect)]
struct Moth;

impl Species for Moth {
    type Allele = f32;

    fn length(&self) -> usize {
        2
    }

    fn random(&self, _locus: usize, stream: &mut Stream) -> f32 {
        stream.unit()
    }
}

#[derive(Component, Reflect)]
struct Gull;

impl Flocks for Gull {
    fn weights(&self) -> Boid {
        Boid::default()
    }
}

fn game() -> App {
    let mut app = App::new();
    app.add_plugins((BiotopePlugins, GeneticsPlugin::<Moth>::default()))
        .register_type::<Gene<Moth>>()
        .register_type::<SpatialHash3d<Gull>>()
        .register_type::<Archive<Moth>>()
        .register_type::<Generation<Moth>>()
        .register_type::<BreedingOf<Moth>>()
        .register_type::<SightOf<Gull>>()
        .register_type::<SpatialHash<Gull>>();
    app
}

/// The public components and resources that the sources in a folder declare.
fn declared(folder: &Path) -> Vec<String> {
    let mut names = Vec::new();
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            names.extend(declared(&path));
            continue;
        }
        for item in std::fs::read_to_string(path).unwrap().split("\n\n") {
            let derives = item.split("\n#[derive(").nth(1).unwrap_or("").trim_start();
            let name =
                derives.split("\npub struct ").nth(1).or(derives.split("\npub enum ").nth(1));
            if derives.starts_with("Component") || derives.starts_with("Resource") {
                names.extend(
                    name.map(|rest| rest.chars().take_while(|c| c.is_alphanumeric()).collect()),
                );
            }
        }
    }
    names
}

#[test]
fn every_public_component_and_resource_is_reflected() {
    // These hold functions, or are internal.
    const PLUMBING: [&str; 6] =
        ["DebugViews", "Interpolates", "Tunables", "NextId", "Pass", "Registry"];
    let plugins = Path::new(&std::env::var("CARGO_MANIFEST_DIR").unwrap()).join("..");
    let crates = "core steering flocking automata fractals genetics neural creatures".split(' ');
    let mut names =
        Vec::from_iter(crates.flat_map(|name| declared(&plugins.join(name).join("src"))));
    assert!(names.len() > 60, "{names:?}");

    let app = game();
    let registry = app.world().resource::<AppTypeRegistry>().read();
    let reflected = registry
        .iter_with_data::<ReflectComponent>()
        .map(|(kind, _)| kind.type_info().type_path_table());
    for path in reflected.filter(|path| path.path().starts_with("biotope")) {
        names.retain(|name| Some(name.as_str()) != path.ident());
    }
    names.retain(|name| !PLUMBING.contains(&name.as_str()));
    assert_eq!(names, [""; 0]);
}

#[test]
fn what_an_editor_writes_takes_effect() {
    let mut app = game();
    let world = app.world_mut();
    let agent = world.spawn((Steering::new(3.0, 0.1), Velocity(vec2(3.0, 0.0)))).id();
    let registry = world.resource::<AppTypeRegistry>().clone();
    let registry = registry.read();
    let steering =
        registry.get_with_short_type_path("Steering").unwrap().data::<ReflectComponent>().unwrap();
    *steering.reflect_mut(world.entity_mut(agent)).unwrap().path_mut::<f32>("max_speed").unwrap() =
        1.5;
    world.run_schedule(Step);
    assert_eq!(world.get::<Position>(agent).unwrap().0, vec2(1.5, 0.0));
}
