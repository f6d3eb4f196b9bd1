//! Monkey tests: random commands, parameter changes, undos and timeline seeks, in every scene.

use biotope_engine::canvas::Palette;
use biotope_engine::params::{Driver, Spec, Value, Wave};
use biotope_engine::prelude::Vec2;
use biotope_engine::{
    Command, Error, Gesture, Id, Look, PanelRow, Playback, Result, Run, Setup, Stream, Timeline,
    Undo, Workers,
};
use biotope_export::draw_picture;

use crate::conformance::{affordable, defaults, extremes, start};

const MOVES: usize = 150;

/// The approximate number of agents in a run.
const SIZE: i64 = 300;

const TEXTS: [&str; 7] =
    ["", "bo$2bo$3o!", "B36/S23", "F=F+F-F", "to be\n\"or\" 不", "x = 3, y = 1\n999o", "[[(-1e9"];

struct Monkey {
    dice: Stream,
    run: Run,
    look: Look,
    undo: Undo,
    timeline: Timeline,
}

fn any<T>(dice: &mut Stream, all: impl IntoIterator<Item = T>) -> Option<T> {
    let mut all = Vec::from_iter(all);
    (!all.is_empty()).then(|| all.swap_remove(dice.below(all.len())))
}

/// A random value for a parameter: usually within its slider's range, and sometimes a hard limit.
fn any_value(dice: &mut Stream, setup: &Setup, spec: &Spec) -> Value {
    match spec.slider.as_ref().or(spec.limits.as_ref()) {
        Some(range) if dice.chance(0.85) => {
            let number = range.start() + (range.end() - range.start()) * dice.fine_unit().powi(2);
            if spec.accept(&number.into()).is_ok() { number } else { number.round() }.into()
        }
        None if dice.chance(0.2) => TEXTS[dice.below(TEXTS.len())].into(),
        _ => any(dice, extremes(setup, spec)).unwrap(),
    }
}

/// Scales `value` down, if necessary, so that the run stays small enough for a test.
fn affordable_value(setup: &Setup, name: &str, value: Value) -> Value {
    let (mut changed, index) = (setup.clone(), setup.scene().find_param(name).unwrap());
    match changed.set(name, value.clone()) {
        Ok(_) if name == "depth" => (value.as_number().unwrap() % 5.0).into(),
        Ok(_) => affordable(changed, SIZE).values()[index].clone(),
        Err(_) => value,
    }
}

impl Monkey {
    fn new(mut setup: Setup, seed: u64) -> Self {
        let (mut dice, scene) = (Stream::seeded(seed), setup.scene().clone());
        setup.seed = seed;
        if let Some(preset) = any(&mut dice, scene.presets()).filter(|_| seed % 2 == 1) {
            setup.apply_preset(&preset.name).unwrap();
        }
        let (run, look) = (start(&affordable(setup, SIZE)), Look::default());
        Self { dice, run, look, undo: Undo::default(), timeline: Timeline::default() }
    }

    /// A random position: usually inside the world, and sometimes far outside it.
    fn any_place(&mut self) -> Vec2 {
        let bounds = self.run.bounds();
        let margin = if self.dice.chance(0.1) { 2.0 * bounds.size().max_element() } else { 0.0 };
        self.dice.point_in(bounds.inflate(margin)).clamp_length_max(30_000.0)
    }

    fn any_command(&mut self) -> Option<Command> {
        let (at, from) = (self.any_place(), self.any_place());
        let handle = any(&mut self.dice, self.run.handles());
        let id = handle.map_or(Id(self.dice.below(40) as u64), |handle| handle.id);
        let (dice, setup) = (&mut self.dice, self.run.setup().clone());
        let scene = setup.scene();
        let spec = any(dice, scene.specs().iter().filter(|spec| spec.live));
        let mut value =
            |spec: &Spec| affordable_value(&setup, &spec.name, any_value(dice, &setup, spec));
        let values = spec.map(|spec| [value(spec), value(spec)]);
        Some(match dice.below(14) {
            0..4 => Command::set(&spec?.name, values?[0].clone()),
            4 => {
                let ([from, to], wave) = (values?, any(dice, Wave::ALL)?.0);
                let driver = Driver::new(wave, from.as_number()?, to.as_number()?, 9.0);
                Command::Drive {
                    name: spec?.name.to_string(),
                    driver: dice.chance(0.7).then_some(driver),
                }
            }
            5 | 6 => Command::tool(
                self.look.tool.as_deref()?,
                Gesture::press(handle.map_or(at, |handle| handle.position)),
            ),
            7 => Command::tool(self.look.tool.as_deref()?, Gesture::drag(from, at)),
            8 => Command::act(&any(dice, scene.actions())?.1.name),
            9 => Command::Move { id, to: at },
            10 => any(dice, [Command::Remove { id }, Command::Nudge { id }])?,
            11 => Command::Point { at: dice.chance(0.8).then_some(at) },
            12 => {
                let copied = self.run.copy().ok().flatten();
                Command::paste(copied.or(any(dice, TEXTS).map(String::from))?, Gesture::press(at))
            }
            _ => match any(dice, self.run.panel(&self.look).unwrap().rows)? {
                PanelRow::Dial(spec) => Command::adjust(&spec.name, any_value(dice, &setup, &spec)),
                _ => return None,
            },
        })
    }

    /// Performs one random action. Returns whether the run accepted a command.
    fn make_a_move(&mut self) -> Result<bool> {
        let (dice, run) = (&mut self.dice, &mut self.run);
        match dice.below(20) {
            0..4 => {
                self.undo.before_playing(run);
                for _ in 0..=dice.below(4) {
                    run.step()?;
                    self.timeline.record(run)?;
                }
            }
            4 => {
                if dice.chance(0.7) { self.undo.undo(run) } else { self.undo.redo(run) }?;
                self.timeline.branch(run);
            }
            5 if dice.chance(0.4) => {
                let step = dice.below(self.timeline.end() as usize + 1) as u64;
                self.timeline.go_to(run, step)?;
                self.undo = Undo::default();
            }
            6 | 7 => self.look.tool = any(dice, run.scene().tools()).map(|tool| tool.name.clone()),
            8 => self.look_around()?,
            _ => return self.any_command().map_or(Ok(false), |command| self.give(command)),
        }
        Ok(false)
    }

    fn give(&mut self, command: Command) -> Result<bool> {
        let before = self.run.digest()?;
        if let Err(refusal @ Error::Input(_)) = self.undo.apply(&mut self.run, command.clone()) {
            assert_eq!(
                self.run.digest()?,
                before,
                "{command:?} was refused ({refusal}), but acted"
            );
            return Ok(false);
        }
        self.timeline.branch(&mut self.run);
        Ok(true)
    }

    fn look_around(&mut self) -> Result<()> {
        let (place, run) = (self.any_place(), &mut self.run);
        let overlays = run.scene().overlays().filter(|_| self.dice.chance(0.5));
        self.look.overlays = overlays.map(|overlay| overlay.name.clone()).collect();
        (self.look.selected, self.look.pointer) = (run.pick(place, f32::MAX), Some(place));
        run.select(self.look.selected);
        run.animate(Playback::Still)?;
        run.table()?;
        draw_picture(run, "160x100".parse()?, Palette::DARK, &self.look).map(drop)
    }
}

/// `BIOTOPE_MONKEYS=N` tries N seeds on each scene.
#[test]
fn no_scene_crashes_and_what_is_left_replays_and_resumes() {
    let seeds = std::env::var("BIOTOPE_MONKEYS").map_or(2, |count| count.parse().unwrap());
    for (setup, seed) in
        (0..seeds).flat_map(|seed| defaults().into_iter().map(move |setup| (setup, seed)))
    {
        let name = format!("{} with seed {seed}", setup.scene().id());
        println!("{name}");
        let (mut monkey, mut taken) = (Monkey::new(setup, seed), 0);
        for _ in 0..MOVES {
            let outcome = monkey.make_a_move();
            taken += usize::from(outcome == Ok(true));
            let run = &mut monkey.run;
            let log_text =
                |run: &Run| String::from_iter(run.log().iter().map(|entry| format!("\n{entry}")));
            assert!(
                matches!(outcome, Ok(_) | Err(Error::Input(_))),
                "{name}: {outcome:?}{}",
                log_text(run)
            );
            let readings =
                run.metrics().unwrap_or_else(|error| panic!("{name}: {error}{}", log_text(run)));
            // A model's metric may be missing, as its fitness is before the first generation is
            // bred.
            let is_model = run.scene().source().is_some();
            let are_finite =
                readings.iter().all(|own| own.as_f64().is_finite() || is_model && own.is_missing());
            assert!(are_finite && run.is_finite(), "{name}: {readings:?}{}", log_text(run));
        }
        assert!(taken >= 5, "{name} took only {taken} commands");

        let (mut run, mut saved, workers) = (monkey.run, Vec::new(), Workers::default());
        run.save(&mut saved).unwrap();
        let resumed = Run::resume(&saved, &biotope::catalog(), &workers);
        let replayed = Run::replay(run.start().clone(), run.log(), run.steps(), &workers);
        for (how, twin) in [("resumed", resumed), ("replayed", replayed)] {
            assert_eq!(twin.and_then(|mut twin| twin.digest()), run.digest(), "{name}, {how}");
        }
    }
}
