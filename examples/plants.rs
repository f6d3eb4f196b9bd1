//! Three L-system plants that sway. Whenever an `LSystem` changes, its `Drawing` is updated.

use bevy::prelude::*;
use biotope_fractals::prelude::*;

fn main() {
    App::new()
        .add_plugins((DefaultPlugins, GamePlugin, FractalsPlugin))
        .add_systems(Startup, plant)
        .add_systems(Update, (sway, draw))
        .run();
}

fn plant(mut commands: Commands) {
    commands.spawn(Camera2d);
    let plants = [
        (-420.0, 17.0, LSystem::new("F", "F=FF+[+F-F-F]-[-F+F+F]", 24.0, 3)),
        (-20.0, 7.0, LSystem::new("X", "X=F+[[X]-X]-F[-FX]+X; F=FF", 24.0, 5)),
        (420.0, 8.0, LSystem::new("X", "X=F[+X][-X]FX; F=FF", 24.0, 5)),
    ];
    for (x, scale, system) in plants {
        commands
            .spawn((system, Transform::from_xyz(x, -330.0, 0.0).with_scale(Vec3::splat(scale))));
    }
}

fn sway(mut plants: Query<&mut LSystem>, time: Res<Time>) {
    for mut plant in &mut plants {
        plant.angle = 24.0 + 3.0 * time.elapsed_secs_f64().sin();
    }
}

fn draw(plants: Query<(&Drawing, &Transform)>, mut gizmos: Gizmos) {
    for (drawing, transform) in &plants {
        for path in drawing.paths() {
            let points = path.iter().map(|point| transform.transform_point(point.extend(0.0)));
            gizmos.linestrip(points, Color::srgb(0.4, 0.85, 0.5));
        }
    }
}
