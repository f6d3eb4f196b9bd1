//! Loading a model through the `AssetServer`, and saving edits to it.

use std::time::{Duration, Instant};

use bevy_asset::{AssetEvent, AssetServer};
use tempfile::TempDir;

use super::*;

/// A game that steps only when it is told to.
struct Studio {
    app: App,
    folder: TempDir,
    model: Entity,
}

#[derive(Resource, Default)]
struct Loads(usize);

fn count_loads(mut events: MessageReader<AssetEvent<ModelAsset>>, mut loads: ResMut<Loads>) {
    let is_new =
        |event: &&_| matches!(event, AssetEvent::Added { .. } | AssetEvent::Modified { .. });
    loads.0 += events.read().filter(is_new).count();
}

impl Studio {
    fn new(files: &[(&str, &[u8])]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        std::fs::create_dir(folder.path().join("models")).unwrap();
        files
            .iter()
            .for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
        let file_path = folder.path().display().to_string();
        let mut app = game_with(AssetPlugin {
            file_path,
            watch_for_changes_override: Some(false),
            ..AssetPlugin::default()
        });
        app.configure_sets(Update, GameSystems::Step.run_if(|| false))
            .init_resource::<Loads>()
            .add_systems(Update, count_loads);
        let asset = app.world().resource::<AssetServer>().load("models/pond.py");
        let model = app.world_mut().spawn(Model::new(asset)).id();
        let mut studio = Self { app, folder, model };
        studio.await_load();
        studio
    }

    fn of(source: &str) -> Self {
        Self::new(&[("models/pond.py", source.as_bytes())])
    }

    fn await_load(&mut self) {
        let (before, began) = (self.app.world().resource::<Loads>().0, Instant::now());
        while self.app.world().resource::<Loads>().0 == before {
            assert!(began.elapsed() < Duration::from_secs(120), "the model has not loaded");
            std::thread::sleep(Duration::from_millis(2));
            self.app.update();
        }
    }

    fn save(&mut self, source: &str) {
        std::fs::write(self.folder.path().join("models/pond.py"), source).unwrap();
        self.app.world().resource::<AssetServer>().reload("models/pond.py");
        self.await_load();
    }

    /// Takes a step, and returns the ages.
    fn step(&mut self) -> Vec<i64> {
        self.app.world_mut().run_schedule(Step);
        self.app.update();
        ages(&mut self.app, self.model)
    }

    fn mistake(&self) -> String {
        self.app
            .world()
            .get::<ModelMistake>(self.model)
            .map(|own| own.0.to_string())
            .unwrap_or_default()
    }
}

#[test]
fn an_edit_keeps_the_world_its_entities_and_its_sliders() {
    let mut studio = Studio::of(POND);
    running(&mut studio.app, studio.model).set_param("speed", 2).unwrap();
    studio.step();
    let before = Vec::from_iter(agents(&mut studio.app, studio.model).into_iter().map(|own| own.1));
    // The new class comes first, so the fish get another index.
    let edited = POND
        .replace("+= 1", "+= 10")
        .replace("class", "class Crab(Agent, count=1):\n    age: int\nclass");
    studio.save(&edited);
    assert_eq!(studio.step(), [111, 111, 111, 0]);
    assert_eq!(xs(&mut studio.app, studio.model)[..3], [14.0, 24.0, 34.0]);
    studio.save(&POND.replace("slider(1.0", "slider(5.0"));
    studio.step();
    assert_eq!(xs(&mut studio.app, studio.model), [19.0, 29.0, 39.0]);
    assert_eq!(
        Vec::from_iter(agents(&mut studio.app, studio.model).into_iter().map(|own| own.1)),
        before
    );
}

#[test]
fn after_a_mistake_the_last_good_version_runs() {
    let mut studio = Studio::of(POND);
    studio.step();
    let failing_setup = format!(
        "{POND}class Crab(Agent, count=1):\n    def setup(self):\n        print(1 // (self.id - 3))\n"
    );
    let drops_age_and_faults = POND.replace("age", "years").replace("+= 1", "//= self.id");
    let mistakes = [
        (POND.replace("age +=", "aeg +="), "line 10"),
        (failing_setup, "line 14"),
        (drops_age_and_faults, "line 10"),
        (String::new(), "line 1"),
    ];
    for (age, (source, line)) in (102..).zip(mistakes) {
        studio.save(&source);
        assert_eq!(studio.step(), [age; 3], "{source}");
        assert!(
            studio.mistake().starts_with(&format!("models/pond.py: {line},")),
            "{}",
            studio.mistake()
        );
    }
    studio.save(&POND.replace("+= 1", "+= 10"));
    assert_eq!((studio.step(), studio.mistake()), (vec![115; 3], String::new()));
}

#[test]
fn an_edit_that_faults_later_gives_way_too() {
    let mut studio = Studio::of(POND);
    studio.step();
    studio.save(&POND.replace("+= 1", "+= 10 // (2 - step_number)"));
    assert_eq!([(); 3].map(|()| studio.step()[0]), [111, 112, 113]);
    assert!(studio.mistake().contains("line 10"));
}

#[test]
fn a_file_that_starts_wrong_runs_once_it_is_mended() {
    let mut studio = Studio::of("from biotope import *\nclass Fish(Agent count=3):");
    assert!(studio.mistake().contains("line 2"));
    studio.save(POND);
    assert_eq!(studio.step(), [101; 3]);
    studio.save("nonsense");
    let asset = studio.app.world().get::<Model>(studio.model).unwrap().asset().clone();
    studio.model = studio.app.world_mut().spawn(Model::new(asset)).id();
    studio.app.update();
    assert_eq!(studio.step(), [101; 3]);
}

#[test]
fn files_as_people_save_them_are_read_from_the_models_folder() {
    let source = format!("\u{feff}{POND}# Größe\nAGES = read_table('ages.csv')\n")
        .replace("= 100\n", "= AGES[self.id].age\n")
        .replace('\n', "\r\n");
    let table: &[u8] = b"Name;Age\r\nJ\xfcrgen;7\r\nb;8\r\nc;9\r\n";
    let mut studio = Studio::new(&[
        ("models/pond.py", source.as_bytes()),
        ("models/ages.csv", table),
        ("secret.csv", table),
    ]);
    assert_eq!(studio.step(), [8, 9, 10]);
    for (name, words) in
        [("../secret.csv", "not inside the model's folder"), ("secret.csv", "cannot be read")]
    {
        studio.save(&source.replace("ages.csv", name));
        assert!(studio.mistake().contains(words), "{}", studio.mistake());
    }
}
