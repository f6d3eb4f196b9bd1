//! Models in a plain `App`, used as a Bevy developer would. `tests/product` compares them with the
//! lab.

mod access;
mod entities;
mod reloading;

use bevy_app::{TaskPoolPlugin, Update};
use bevy_asset::{AssetPlugin, Assets};
use bevy_transform::components::Transform;
use biotope_models::prelude::*;

/// Three fish at x = 10, 20 and 30, which swim to the right.
const POND: &str = "from biotope import *
world = World(100, 100)
speed = slider(1.0, 0.0, 50.0)
class Fish(Agent, count=3):
    age: int
    def setup(self):
        self.position = Vec(10 * self.id + 10, 50)
        self.age = 100
    def step(self):
        self.age += 1
        self.velocity = Vec(speed, 0)
";

/// A game that takes one step in each frame.
fn game() -> App {
    game_with(AssetPlugin::default())
}

fn game_with(assets: AssetPlugin) -> App {
    let mut app = App::new();
    app.add_plugins((
        TaskPoolPlugin::default(),
        assets,
        GamePlugin::in_schedule(Update),
        ModelsPlugin,
    ));
    app
}

fn model_of(app: &mut App, source: &str) -> Model {
    let asset =
        ModelAsset::compile(&format!("{source}\n")).unwrap_or_else(|mistake| panic!("{mistake}"));
    Model::new(app.world_mut().resource_mut::<Assets<ModelAsset>>().add(asset))
}

/// Adds a model, and runs a frame.
fn add(app: &mut App, source: &str) -> Entity {
    let model = model_of(app, source);
    let entity = app.world_mut().spawn(model).id();
    app.update();
    entity
}

fn running(app: &mut App, model: Entity) -> Mut<'_, RunningModel> {
    app.world_mut().get_mut(model).expect("the model runs")
}

/// A model's agents in order of id, each with its entity and its transform.
fn agents(app: &mut App, model: Entity) -> Vec<(ModelMember, Entity, Transform)> {
    let mut query = app.world_mut().query::<(&ModelAgent, Entity, &Transform)>();
    let own = query.iter(app.world()).filter(|(agent, ..)| agent.model() == model);
    let mut all =
        Vec::from_iter(own.map(|(agent, entity, at)| (ModelMember::clone(agent), entity, *at)));
    all.sort_by_key(|own| own.0.id());
    all
}

fn xs(app: &mut App, model: Entity) -> Vec<f32> {
    agents(app, model).iter().map(|own| (own.2.translation.x * 1e3).round() / 1e3).collect()
}

fn ages(app: &mut App, model: Entity) -> Vec<i64> {
    agents(app, model).iter().map(|own| running(app, model).field(&own.0, "age").unwrap()).collect()
}
