//! Tests of the game inspector's sliders and debug diagrams, run without a window.

use biotope_core::DebugViews;
use biotope_core::canvas::{Form, Palette, View};
use biotope_core::params::Tunables;
use biotope_ecosystem::prelude::*;
use egui::{Context, Event, Modifiers, PointerButton, Pos2, RawInput, Shape};

use crate::games::{Bits, step};

struct Panel {
    app: App,
    context: Context,
}

impl Panel {
    fn of(app: App) -> Self {
        let context = Context::default();
        context.all_styles_mut(|style| style.animation_time = 0.0);
        Self { app, context }
    }

    /// Runs one egui frame, and returns each text on the panel with the position of its centre.
    fn frame(&mut self, events: Vec<Event>) -> Vec<(String, Pos2)> {
        let screen = egui::Rect::from_min_size(Pos2::ZERO, egui::vec2(300.0, 3000.0));
        let input = RawInput { events, screen_rect: Some(screen), ..RawInput::default() };
        let mut output =
            self.context.run_ui(input, |ui| biotope_inspector::sliders(ui, self.app.world_mut()));
        output.textures_delta.clear();
        let texts = output.shapes.into_iter().filter_map(|clipped| match clipped.shape {
            Shape::Text(text) => {
                Some((text.galley.text().to_owned(), text.visual_bounding_rect().center()))
            }
            _ => None,
        });
        texts.collect()
    }

    fn texts(&mut self) -> Vec<String> {
        self.frame(Vec::new()).into_iter().map(|(text, _)| text).collect()
    }

    fn drag(&mut self, label: &str, right: f32) {
        let texts = self.frame(Vec::new());
        let from =
            texts.iter().rfind(|(text, _)| text == label).unwrap_or_else(|| panic!("{texts:?}")).1;
        let to = from + egui::vec2(right, 0.0);
        let button = |pos, pressed| Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        };
        for event in [
            Event::PointerMoved(from),
            button(from, true),
            Event::PointerMoved(to),
            button(to, false),
            Event::PointerGone,
        ] {
            self.frame(vec![event]);
        }
    }
}

#[test]
fn only_the_topics_that_are_present_have_sliders() {
    let mut app = App::new();
    app.add_plugins(SteeringPlugin);
    let mut panel = Panel::of(app);
    assert_eq!(panel.texts(), ["There is nothing to tune yet."]);
    panel.app.add_plugins(NeuralPlugin).world_mut().spawn_batch([Seek::new(1.0); 3]);
    let texts = panel.texts();
    assert_eq!((&*texts[0], &**texts.last().unwrap()), ("Seek (3)", "Neurons"));
    assert!(texts.contains(&"Max speed".to_owned()) && !texts.contains(&"Cohesion".to_owned()));
}

#[test]
fn a_slider_moves_one_field_of_one_kind_of_agent() {
    let mut app = App::new();
    app.add_plugins(FlockingPlugin);
    let world = app.world_mut();
    let birds = [("Swift", 1.0), ("Swift", 2.0), ("Crow", 3.0)].map(|(name, separation)| {
        world.spawn((Name::new(name), Boid::new(separation, 1.0, 1.0))).id()
    });
    // A component that has no sliders does not make it another kind.
    world.entity_mut(birds[1]).insert(KeepRotation);
    let mut panel = Panel::of(app);
    let first = panel.texts().remove(0);
    assert_eq!(first, "Swift (2)");
    panel.drag("Cohesion", 500.0);
    let found = birds.map(|bird| *panel.app.world().get::<Boid>(bird).unwrap());
    assert_eq!(
        found,
        [(1.0, 4.0), (2.0, 4.0), (3.0, 1.0)]
            .map(|(separation, cohesion)| Boid::new(separation, 1.0, cohesion))
    );
}

#[test]
fn a_species_with_its_own_breeding_has_its_own_rates() {
    let mut app = App::new();
    app.add_plugins(GeneticsPlugin::<Bits<8>>::default())
        .insert_resource(BreedingOf::<Bits<8>>::new(Breeding::default()));
    let mut panel = Panel::of(app);
    panel.drag("Evolution of Bits<8>", 0.0);
    panel.drag("Mutation rate", 500.0);
    let world = panel.app.world();
    assert_eq!(world.resource::<BreedingOf<Bits<8>>>().breeding.mutation_rate, 0.2);
    assert_eq!(world.resource::<Breeding>().mutation_rate, 0.01);
}

#[test]
fn a_value_beyond_its_limits_is_refused_and_changes_nothing() {
    let mut app = App::new();
    app.add_plugins(SteeringPlugin);
    let world = app.world_mut();
    let agent = world.spawn(Steering::new(2.0, 0.1)).id();
    let tuner = *world.resource::<Tunables>().iter().next().unwrap();
    for (name, value) in [("max_speed", -1.0), ("max_speed", f64::NAN), ("speed", 1.0)] {
        assert!(
            tuner
                .set(world, &[agent], name, &value.into())
                .unwrap_err()
                .to_string()
                .contains("max_speed")
        );
    }
    assert_eq!(world.get(agent), Some(&Steering::new(2.0, 0.1)));
}

#[test]
fn the_diagrams_show_the_forces_that_act_and_the_sight_that_is_set() {
    let mut app = App::new();
    app.insert_resource(Arena::wrapping(400.0, 2000.0));
    app.add_plugins(FlockingPlugin).world_mut().resource_mut::<Sight>().radius = 70.0;
    let rules =
        (Steering::new(2.0, 0.5), Boid::new(3.0, 0.0, 1.0), Seek::point(2.0, vec2(100.0, 900.0)));
    let boid = app.world_mut().spawn((rules, Position(vec2(100.0, 100.0)))).id();
    app.world_mut().spawn((Boid::default(), Position(vec2(110.0, 100.0))));
    step(&mut app, 1);
    app.world_mut().entity_mut(boid).insert((Position(vec2(100.0, 100.0)), Velocity(Vec2::ZERO)));

    let (world, views) = (app.world(), app.world().resource::<DebugViews>());
    let mut inspection = Inspection::new(boid, Id(0), Vec2::ZERO);
    views.forces.iter().for_each(|list| list(world, &mut inspection));
    let expected = [
        ("seek", vec2(0.0, 1.0)),
        ("separation", vec2(-1.5, 0.0)),
        ("alignment", Vec2::ZERO),
        ("cohesion", vec2(0.5, 0.0)),
    ];
    assert_eq!(inspection.forces.len(), expected.len());
    for (force, (name, vector)) in inspection.forces.iter().zip(expected) {
        assert!(force.name == name && force.vector.abs_diff_eq(vector, 1e-5), "{force:?}");
    }

    let mut canvas =
        Canvas::new(View::new(vec2(100.0, 100.0), 1.0, vec2(400.0, 400.0)), Palette::DARK);
    views.senses.iter().for_each(|draw| draw(world, boid, &mut canvas));
    let radii = canvas.shapes().iter().map(|shape| match shape.form {
        Form::Sector { radius, .. } => radius,
        _ => f32::NAN,
    });
    assert_eq!(Vec::from_iter(radii), [70.0, 25.0]);
    views.spatial_hashes.iter().for_each(|draw| draw(world, &mut canvas));
    assert!(canvas.shapes().len() >= 2 + 4, "a grid has at least four lines");
}

#[test]
fn a_models_sliders_are_under_the_name_of_its_file() {
    let (app, model) = crate::models_in_games::game_of("wolf-sheep", |own| own);
    let mut panel = Panel::of(app);
    assert_eq!(panel.texts()[0], "wolf-sheep.py (1)");
    panel.drag("Regrowth", 120.0);
    let model = panel.app.world().get::<biotope_models::RunningModel>(model).unwrap();
    assert!(model.param("regrowth").unwrap().as_number().unwrap() > 20.0);
}
