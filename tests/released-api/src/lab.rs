//! A scene of one's own, with runs, files and sweeps round it.

use biotope_engine::canvas::Palette;
use biotope_engine::files::{AGENTS, InputFile, Loaded, Reader, Target, TextTable};
use biotope_engine::prelude::*;
use biotope_engine::{Catalog, Command, Error, Look, Run, Setup, refuse};
use biotope_experiments::{Ledger, Plan, Share, Sweep};
use biotope_export::{PictureFormat, draw_picture, write_picture};
use serde::{Deserialize, Serialize};

#[derive(Resource, Params, Clone)]
struct Rules {
    /// What each tank gains in a step.
    #[param(default = 1.0, limits = 0.0..=10.0)]
    inflow: f64,
    /// What it is called.
    #[param(default = "tank".to_owned())]
    name: String,
}

#[derive(Component, Serialize, Deserialize)]
struct Tank(f64);

#[derive(Resource, Clone)]
struct Unused;

const INFLOW: Reader = Reader {
    description: "an inflow",
    extensions: &["flow"],
    recognises: |file| file.opening().starts_with("inflow"),
    read: |file| {
        let (text, mut inflow) = (file.text()?, 0.0);
        let Some(table) = TextTable::detect(&text) else { refuse!("there is no table") };
        table.for_each_row(|row| {
            row.number(0, "a number", |_| true).map(|number| inflow = number)
        })?;
        Ok(Loaded::resource(Unused).setting("inflow", inflow))
    },
};

fn catalog() -> Catalog {
    let scene = Scene::new("tanks", "Tanks", "They fill.")
        .params(Rules::default())
        .checks("name", |name| Ok(name.to_lowercase()))
        .params(Population::of(3))
        .params(Arena::open(100.0, 100.0))
        .reads(AGENTS)
        .reads(INFLOW)
        .build(|app| _ = app.save_component::<Tank>("tank"))
        .spawn(|mut commands: Commands, mut starts: Starts| {
            for (id, position, _) in starts.scattered() {
                commands.spawn((id, position, Tank(0.0)));
            }
        })
        .step(Stage::Move, |mut tanks: Query<&mut Tank>, rules: Res<Rules>| {
            tanks.iter_mut().for_each(|mut tank| tank.0 += rules.inflow);
        })
        .draw(|InMut(canvas): InMut<Canvas>, tanks: Query<(&Position, &Tank)>| {
            tanks
                .iter()
                .for_each(|(at, tank)| canvas.disc(at.0, tank.0 as f32, Colour::hex(0x12_34_56)));
        })
        .metric("water", "All of it.", |tanks: Query<&Tank>| {
            tanks.iter().map(|tank| tank.0).sum::<f64>()
        });
    Catalog::new([Topic::new("mine", "Mine", "").scene(scene), biotope_fractals::topic()])
}

fn setup(scene: &str) -> Setup {
    Setup::new(catalog().scene(scene).unwrap())
}

#[test]
fn a_run_is_steered_saved_resumed_and_drawn() {
    let (mut start, workers) = (setup("tanks"), Workers::default());
    start
        .set_input(InputFile::new("two.csv", "x,y\n10,10\n50,50\n"))
        .unwrap()
        .assign("name=VAT")
        .unwrap();
    assert!(start.to_recipe().unwrap().contains("name = \"vat\""));
    let mut run = Run::new(start, &workers).unwrap();
    run.advance(2).and_then(|()| run.apply(Command::set("inflow", 5))).unwrap();
    let mut saved = Vec::new();
    run.save(&mut saved).unwrap();
    let mut resumed = Run::resume(&saved, &catalog(), &workers).unwrap();
    resumed.advance(3).unwrap();
    assert_eq!(resumed.metric("water"), Ok(2.0 * (2.0 + 15.0)));

    let (look, mut svg) = (Look::of(resumed.setup()), Vec::new());
    let canvas =
        draw_picture(&mut resumed, "64x64".parse().unwrap(), Palette::DARK, &look).unwrap();
    write_picture(&canvas, PictureFormat::Svg, &mut svg).unwrap();
    assert_eq!(String::from_utf8(svg).unwrap().matches("#123456").count(), 2);
}

#[test]
fn a_reader_of_ones_own_feeds_a_sweep() {
    let mut start = setup("tanks");
    start.set_input(InputFile::new("a.flow", "inflow,hour\n4,1\n")).unwrap();
    let mut plan = Plan::default();
    (plan.vary, plan.steps) = (vec!["count=1,2".to_owned()], 10);
    let sweep = Sweep::new(Target::Fresh(start), &plan).unwrap();
    let mut water = Vec::new();
    let mut ledger = Ledger::streaming(&sweep, Share::WHOLE, std::io::sink()).unwrap();
    ledger.fill(&Workers::default(), |row| water.push(row.readings[0].to_string())).unwrap();
    assert_eq!(water, ["40", "80"]);
}

#[test]
fn mistakes_are_input_errors_that_name_their_place() {
    let rules = "F=FF\nX=F[+X";
    let error = setup("l-system").set("rules", rules).err().unwrap();
    assert_eq!(
        error,
        Error::Input("rules: line 2, character 4: this bracket '[' is never closed".to_owned())
    );
    assert_eq!(error.letter_in(rules), Some(8));
    assert_eq!(
        Error::Input("no".to_owned()).at_letter("a\nb", 2).to_string(),
        "line 2, character 1: no"
    );

    let refusal = setup("tanks").set_input(InputFile::new("a.csv", "x,y\n1,z\n")).err();
    assert!(
        matches!(refusal, Some(Error::Input(message)) if message.starts_with("a.csv: line 2: "))
    );
}
