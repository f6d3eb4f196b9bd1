//! Round-trip tests of the types that are sent to and from Web Workers.

use biotope_engine::canvas::{Palette, PixelField, View};
use biotope_engine::files::{AGENTS, InputFile};
use biotope_engine::prelude::*;
use biotope_engine::{Look, Panel, Reading, Run};

use super::*;

#[derive(Choice, Clone, Copy, PartialEq)]
enum Side {
    Left,
    Right,
}

#[derive(Resource, Params, Clone)]
struct Knobs {
    /// A number.
    #[param(default = 2.0, limits = 1.0..=90.0, slider = 1.0..=9.0, log, unit = "units")]
    pull: f32,
    /// A word.
    #[param(default = Side::Right, restart)]
    side: Side,
    /// A text.
    #[param(default = String::new(), editor)]
    words: String,
}

fn sent<T: Serialize + DeserializeOwned>(data: &T) -> T {
    rmp_serde::from_slice(&rmp_serde::to_vec(data).unwrap()).unwrap()
}

fn arrived<T: Portable>(value: &T) -> T {
    T::unpack(sent(&value.pack())).unwrap()
}

#[test]
fn a_panel_a_look_and_readings_arrive_whole() {
    let mut panel = Panel::default();
    panel.heading("A");
    panel.note("b");
    panel.warning("c");
    panel.param("pull", Some(1.0..=3.0));
    panel.dials(&Knobs::default());
    (panel.tool, panel.sliders) = (Some("draw".into()), vec![("pull".into(), 2.0..=4.0)]);
    assert_eq!(sent(&panel), panel);

    let mut look = Look::default();
    (look.overlays, look.tool, look.selected) =
        (vec!["grid".into()], Some("draw".into()), Some(Id(u64::MAX)));
    (look.pointer, look.view) = (Some(Vec2::ONE), Some("4,0,1,1".parse().unwrap()));
    look.orbit = "30,-10".parse().ok();
    assert_eq!(sent(&look), look);

    let readings = vec![Reading::Count(u128::MAX - 1), Reading::Real(3.0), Reading::Count(3)];
    assert_eq!(arrived(&readings), readings);
}

#[test]
fn a_canvas_arrives_whole() {
    let mut canvas = Canvas::new(View::new(Vec2::X, 0.5, vec2(80.0, 60.0)), Palette::LIGHT);
    let mut field = PixelField::new(Rect::new(0.0, 0.0, 3.0, 2.0), 3, 2).smoothed(true);
    field.pixels_mut()[4] = Colour([1, 2, 3, 4]);
    canvas.field(field);
    canvas.dart(Vec2::ONE, Vec2::Y, 9.0, Colour::hex(0x12_34_56));
    canvas.label(Vec2::ZERO, "here", Colour::hex(7));
    let copy = sent(&PortableCanvas::new(&canvas, true)).into_canvas();
    assert_eq!(format!("{copy:?}"), format!("{canvas:?}"));
}

#[test]
fn a_set_up_with_an_input_and_a_script_gives_the_same_run() {
    let spawn =
        |mut commands: Commands, mut starts: Starts| commands.spawn_batch(starts.scattered());
    let scene = Scene::new("toy", "", "").params(Knobs::default()).params(Population::default());
    let catalog = Catalog::new([Topic::new("", "", "").scene(scene.reads(AGENTS).spawn(spawn))]);
    expect_setups(&catalog, true);
    let mut setup = Setup::new(catalog.scene("toy").unwrap());
    setup.set_input(InputFile::new("a.csv", "x,y\n1,2\n30,40\n")).unwrap().seed = u64::MAX;
    setup.assign("pull=sine:1:2:60").unwrap().schedule("3 set words=hi".parse().unwrap()).unwrap();

    let copy = arrived(&setup);
    assert_eq!(copy.to_recipe(), setup.to_recipe());
    let digest = |setup| Run::new(setup, &Workers::default()).unwrap().digest().unwrap();
    assert_eq!(digest(copy), digest(setup));
}
