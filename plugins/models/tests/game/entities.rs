//! Agents as entities: their lives, their transforms, and the game's edits to both.

use std::f32::consts::FRAC_PI_2;
use std::time::Duration;

use bevy_app::FixedUpdate;
use bevy_math::Quat;
use bevy_time::{Fixed, Time, TimePlugin, TimeUpdateStrategy};

use super::*;

#[derive(Resource)]
struct Paused;

#[derive(Resource, Default)]
struct Events(Vec<String>);

#[test]
fn observers_see_births_and_deaths() {
    let mut app = game();
    app.init_resource::<Events>()
        .add_observer(
            |born: On<Add, ModelAgent>,
             agents: Query<(&ModelAgent, &Transform)>,
             model: Single<&RunningModel>,
             mut events: ResMut<Events>| {
                let (agent, at) = agents.get(born.entity).unwrap();
                let position: Vec2 = model.field(agent, "position").unwrap();
                assert_eq!(position, at.translation.truncate());
                events.0.push(format!("+{} {}", agent.class(), agent.id()));
            },
        )
        .add_observer(
            |dead: On<Remove, ModelAgent>,
             agents: Query<&ModelAgent>,
             mut events: ResMut<Events>| {
                events.0.push(format!("-{}", agents.get(dead.entity).unwrap().id()));
            },
        );
    let lives = "        if self.id == step_number:\n            spawn(Egg)\n            self.die()\nclass Egg(Agent, count=0):\n    pass";
    let model = add(&mut app, &format!("{POND}{lives}"));
    app.update();
    assert_eq!(
        app.world().resource::<Events>().0,
        ["+Fish 0", "+Fish 1", "+Fish 2", "+Egg 3", "-0", "+Egg 4", "-1"]
    );
    app.world_mut().despawn(model);
    assert_eq!(agents(&mut app, model), []);
}

#[test]
fn several_models_run_at_once_each_in_its_place() {
    let mut app = game();
    let [slow, quick] = [(1.0, 0.0), (3.0, 1000.0)].map(|(speed, x)| {
        let model = model_of(&mut app, POND).with_param("speed", speed);
        app.world_mut()
            .spawn((model, Transform::from_xyz(x, 0.0, 0.0).with_scale(Vec3::splat(2.0))))
            .id()
    });
    (0..2).for_each(|_| app.update());
    assert_eq!(
        [slow, quick].map(|own| xs(&mut app, own)),
        [[24.0, 44.0, 64.0], [1032.0, 1052.0, 1072.0]]
    );
    let stranger = agents(&mut app, slow)[0].0.clone();
    assert!(matches!(
        running(&mut app, quick).field::<i64>(&stranger, "age"),
        Err(ModelError::NoSuchMember { .. })
    ));
}

#[test]
fn agents_face_their_way_on_either_plane() {
    let source = "from biotope import *
class Spoke(Agent, count=32):
    def step(self):
        self.heading = (self.id % 16) * pi / 8
        self.velocity = direction(self.heading) * (self.id // 16)";
    for plane in [Plane::Xy, Plane::Xz] {
        let mut app = game();
        app.insert_resource(plane);
        let model = add(&mut app, source);
        let first = agents(&mut app, model)[1].1;
        app.world_mut().get_mut::<Transform>(first).unwrap().translation +=
            Vec3::splat(5.0) - plane.place(Vec3::ZERO, Vec2::splat(5.0));
        app.update();
        for (agent, entity, at) in agents(&mut app, model) {
            let way = plane
                .place(Vec3::ZERO, Vec2::from_angle((agent.id() % 16) as f32 * FRAC_PI_2 / 4.0));
            let facing = if plane == Plane::Xz { at.forward() } else { at.right() };
            assert!(facing.distance(way) < 1e-5, "{plane:?} {agent:?}: {facing}");
            let height = Vec3::splat(if entity == first { 5.0 } else { 0.0 });
            assert_eq!(
                at.translation,
                plane.place(height, running(&mut app, model).field(&agent, "position").unwrap())
            );
        }
    }
}

#[test]
fn keep_rotation_is_obeyed() {
    let mut app = game();
    let model = add(&mut app, POND);
    let (entity, tilt) = (agents(&mut app, model)[0].1, Quat::from_rotation_z(1.0));
    app.world_mut()
        .entity_mut(entity)
        .insert(KeepRotation)
        .get_mut::<Transform>()
        .unwrap()
        .rotation = tilt;
    app.update();
    assert_eq!(agents(&mut app, model)[0].2.rotation, tilt);
}

#[test]
fn moving_an_entity_moves_its_agent_and_despawning_it_kills() {
    let mut app = game();
    let searching = "        self.age = len(self.near(Fish, 15))\n    friends: list['Fish']\ndef setup():\n    Fish[2].friends = list(Fish)";
    let model = add(&mut app, &format!("{POND}{searching}"));
    let [first, second, third] = agents(&mut app, model).try_into().unwrap();
    app.world_mut().get_mut::<Transform>(first.1).unwrap().translation.x = 40.0;
    app.world_mut().despawn(second.1);
    app.update();
    assert_eq!((xs(&mut app, model), ages(&mut app, model)), (vec![41.0, 32.0], vec![1, 1]));
    let friends: Vec<ModelMember> = running(&mut app, model).field(&third.0, "friends").unwrap();
    assert_eq!(friends, [first.0, third.0]);
}

#[test]
fn a_paused_model_stands_still_but_shows_what_the_game_does() {
    let mut app = game();
    app.configure_sets(Update, GameSystems::Step.run_if(not(resource_exists::<Paused>)));
    let model = add(&mut app, POND);
    app.insert_resource(Paused);
    let born = running(&mut app, model).spawn("Fish", vec2(70.0, 5.0)).unwrap();
    app.update();
    assert_eq!(
        (xs(&mut app, model), ages(&mut app, model)),
        (vec![11.0, 21.0, 31.0, 70.0], vec![101, 101, 101, 100])
    );
    assert_eq!(running(&mut app, model).entity_of(&born), Some(agents(&mut app, model)[3].1));
    app.world_mut().get_mut::<Transform>(model).unwrap().translation.x = 100.0;
    app.update();
    assert_eq!((xs(&mut app, model)[0], running(&mut app, model).steps()), (111.0, 1));
}

#[test]
fn agents_glide_between_fixed_steps_but_not_round_an_edge() {
    let mut app = App::new();
    app.add_plugins((
        ModelsPlugin,
        TaskPoolPlugin::default(),
        AssetPlugin::default(),
        TimePlugin,
        GamePlugin,
    ))
    .configure_sets(FixedUpdate, GameSystems::Step.run_if(not(resource_exists::<Paused>)))
    .insert_resource(Time::<Fixed>::from_duration(Duration::from_millis(40)))
    .insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_millis(20)));
    app.finish();
    let model = model_of(&mut app, POND).with_param("speed", 40);
    let model = app.world_mut().spawn(model).id();
    let next = |app: &mut App| (app.update(), xs(app, model)[2]).1;
    assert_eq!([(); 8].map(|()| next(&mut app)), [30.0, 30.0, 30.0, 50.0, 10.0, 10.0, 10.0, 30.0]);
    app.insert_resource(Paused);
    assert_eq!([(); 3].map(|()| next(&mut app)), [50.0; 3]);
}

#[test]
fn starting_afresh_replaces_the_entities() {
    let mut app = game();
    let model = add(&mut app, POND);
    let old = agents(&mut app, model)[0].1;
    running(&mut app, model).set_param("fish_count", 2).unwrap();
    app.world_mut().despawn(old);
    app.update();
    assert_eq!(xs(&mut app, model), [11.0, 21.0]);
    let again = model_of(&mut app, POND).with_param("fish_count", 1);
    app.world_mut().entity_mut(model).insert(again);
    app.update();
    assert_eq!(ages(&mut app, model), [101]);
}

#[test]
fn in_a_large_world_only_those_who_move_are_marked_as_changed() {
    let source = "from biotope import *
class Dot(Agent, count=30000):
    def setup(self):
        self.position = Vec(self.id % 1000, 5)
        self.velocity = Vec(0, self.id % 3)";
    let mut app = game();
    let model = add(&mut app, source);
    let mut changed = app.world_mut().query_filtered::<&ModelAgent, Changed<Transform>>();
    app.world_mut().clear_trackers();
    app.world_mut().run_schedule(Step);
    assert!(changed.iter(app.world()).all(|agent| agent.id() % 3 > 0));
    assert_eq!(changed.iter(app.world()).count(), 20_000);
    for (agent, _, at) in agents(&mut app, model) {
        assert_eq!(
            at.translation,
            Vec3::new((agent.id() % 1000) as f32, (5 + 2 * (agent.id() % 3)) as f32, 0.0)
        );
    }
}

#[test]
fn turning_a_model_turns_its_agents() {
    let mut app = game();
    let model = add(&mut app, POND);
    app.configure_sets(Update, GameSystems::Step.run_if(|| false));
    app.world_mut().get_mut::<Transform>(model).unwrap().rotate_z(FRAC_PI_2);
    app.update();
    let at = agents(&mut app, model)[0].2;
    assert!(
        at.translation.distance(Vec3::new(-50.0, 11.0, 0.0)) < 1e-4
            && at.right().distance(Vec3::Y) < 1e-5,
        "{at:?}"
    );
}
