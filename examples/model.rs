//! The least that runs a model in a game.

use bevy::prelude::*;
use biotope_models::prelude::*;

fn main() {
    App::new()
        .add_plugins((DefaultPlugins, GamePlugin, ModelsPlugin))
        .add_systems(Startup, |mut commands: Commands, assets: Res<AssetServer>| {
            commands.spawn(Model::new(assets.load("models/template.py")));
            commands.spawn((Camera2d, Transform::from_xyz(600.0, 350.0, 0.0)));
        })
        .add_observer(|born: On<Add, ModelAgent>, mut commands: Commands| {
            commands.entity(born.entity).insert(Sprite::from_color(Color::WHITE, vec2(12.0, 4.0)));
        })
        .run();
}
