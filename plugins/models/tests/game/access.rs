//! Reading and changing a running model.

use biotope_models::NameKind;

use super::*;

const FARM: &str = "from enum import Enum
from biotope import *
world = World(100, 50, wrap=False)
gain = slider(1, 0, 9)
score = 0
route: list[Vec] = []
class Mood(Enum):
    CALM = 1
    ANGRY = 2
class Goat(Agent, count=2):
    energy: float
    mood: Mood
    word: str = 'baa'
    fed_at: int | None = None
    mate: 'Goat | None'
    memory: list[list[int]]
    seen: dict[int, bool]
    gap: float
    def setup(self):
        self.seen = {self.id: True}
        self.memory = [[self.id], [7, 8]]
    def step(self):
        self.energy += gain / (1 if score >= 0 else 0)
        self.gap = pointer.position.x if pointer.is_present else -1
class Patch(Cell, columns=10, rows=5):
    grass: int
@button
def reward():
    global score
    score += 10
    route.append(Vec(1, 2))
@button
def fail():
    global score
    score += 1
    score //= 0 * gain
@button
def finish():
    stop()
@tool
def sow(position):
    Patch.at(position).grass += 1
@metric
def total():
    return sum(goat.energy for goat in Goat) + sum(place.x for place in route)";

fn farm() -> (App, Entity, [ModelMember; 2]) {
    let mut app = game();
    let model = add(&mut app, FARM);
    let goats = std::array::from_fn(|index| agents(&mut app, model)[index].0.clone());
    (app, model, goats)
}

#[test]
fn what_the_game_writes_the_model_reads() {
    let (mut app, entity, [first, second]) = farm();
    let mut model = running(&mut app, entity);
    model.set_field(&first, "energy", 10).unwrap();
    model.set_param("gain", 3).unwrap();
    model.set_variable("route", vec![vec2(100.0, 0.0), vec2(200.0, 0.0)]).unwrap();
    model.set_field(&first, "memory", vec![vec![1, 2, 3]]).unwrap();
    model.set_field(&first, "mood", "ANGRY").unwrap();
    model.set_field(&first, "fed_at", Some(4)).unwrap();
    model.set_field(&first, "mate", Some(second.clone())).unwrap();
    app.update();
    let model = running(&mut app, entity);
    assert_eq!(model.metric("total"), Ok(Some(13.0 + 4.0 + 300.0)));
    let both = [&first, &second];
    assert_eq!(
        both.map(|own| model.field::<Vec<Vec<u32>>>(own, "memory").unwrap()),
        [vec![vec![1, 2, 3]], vec![vec![1], vec![7, 8]]]
    );
    assert_eq!(both.map(|own| model.field::<String>(own, "mood").unwrap()), ["ANGRY", "CALM"]);
    assert_eq!(both.map(|own| model.field::<Option<i64>>(own, "fed_at").unwrap()), [Some(4), None]);
    assert_eq!(
        both.map(|own| model.field::<Option<ModelMember>>(own, "mate").unwrap()),
        [Some(second.clone()), None]
    );
    assert_eq!(model.field(&second, "seen"), Ok(vec![(1, true)]));
}

#[test]
fn buttons_tools_and_cells() {
    let (mut app, entity, _) = farm();
    let mut model = running(&mut app, entity);
    model.press("reward").and(model.use_tool("sow", vec2(35.0, 49.0))).unwrap();
    let [sown, beyond] =
        [vec2(31.0, 41.0), vec2(-5.0, 1e9)].map(|at| model.cell_at("Patch", at).unwrap());
    model.set_field(&beyond, "grass", 5).and(model.use_tool("sow", vec2(0.0, 45.0))).unwrap();
    assert_eq!(
        [&sown, &beyond].map(|cell| (cell.id(), model.field(cell, "grass").unwrap())),
        [(43, 1), (40, 6)]
    );
    assert_eq!(model.variable("score"), Ok(10));
    model.press("finish").unwrap();
    app.update();
    assert!(running(&mut app, entity).is_stopped() && running(&mut app, entity).steps() == 1);
}

#[test]
fn the_pointer_is_the_models_own_or_the_games() {
    let (mut app, entity, [goat, _]) = farm();
    app.world_mut().get_mut::<Transform>(entity).unwrap().translation.x = 100.0;
    let seen =
        |app: &mut App| (app.update(), running(app, entity).field::<f32>(&goat, "gap").unwrap()).1;
    assert_eq!(seen(&mut app), -1.0);
    assert_eq!(seen(app.insert_resource(UserPointer(vec2(130.0, 0.0)))), 30.0);
    running(&mut app, entity).set_pointer(Some(vec2(7.0, 0.0)));
    assert_eq!(seen(&mut app), 7.0);
}

#[test]
fn a_wrong_name_says_its_kind_and_suggests_another() {
    let (mut app, entity, [goat, _]) = farm();
    let mut model = running(&mut app, entity);
    for (outcome, wanted, guess) in [
        (model.field::<f32>(&goat, "enrgy").map(drop), NameKind::Field, Some("energy")),
        (model.set_variable("Score", 1), NameKind::Variable, Some("score")),
        (model.set_param("gian", 1), NameKind::Parameter, Some("gain")),
        (model.metric("totl").map(drop), NameKind::Metric, Some("total")),
        (model.press("sow"), NameKind::Button, None),
        (model.use_tool("reward", Vec2::ZERO), NameKind::Tool, None),
        (model.spawn("Patch", Vec2::ZERO).map(drop), NameKind::AgentClass, None),
        (model.cell_at("Goat", Vec2::ZERO).map(drop), NameKind::Grid, None),
    ] {
        let Err(ModelError::UnknownName { kind, suggestion, .. }) = outcome else {
            panic!("{outcome:?}")
        };
        assert_eq!((kind, suggestion.as_deref()), (wanted, guess));
    }
}

#[test]
fn a_refused_request_changes_nothing() {
    let (mut app, entity, [goat, _]) = farm();
    let (mut other_app, other, _) = farm();
    for mut model in [running(&mut app, entity), running(&mut other_app, other)] {
        model
            .set_field(&goat, "energy", 2.5)
            .and(model.spawn("Goat", Vec2::ONE))
            .and(model.press("reward"))
            .unwrap();
    }
    let mut model = running(&mut app, entity);
    for outcome in [
        model.field::<i64>(&goat, "energy").map(drop),
        model.field::<i64>(&goat, "fed_at").map(drop),
        model.set_field(&goat, "energy", f32::NAN),
        model.set_field(&goat, "mood", "baa"),
        model.set_field(&goat, "word", "moo"),
        model.set_field(&goat, "seen", vec![(1, true)]),
        model.set_variable("score", 0.5),
        model.set_variable("score", u64::MAX),
        model.set_variable("route", vec![1.0]),
    ] {
        assert!(matches!(outcome, Err(ModelError::WrongType { .. })), "{outcome:?}");
    }
    assert!(matches!(model.set_param("gain", 10), Err(ModelError::InvalidValue(_))));
    assert!(matches!(model.spawn("Goat", Vec2::NAN), Err(ModelError::InvalidValue(_))));
    assert!(
        matches!(model.press("fail"), Err(ModelError::Fault(error)) if error.location().unwrap().line == 36)
    );
    assert_eq!(model.digest(), running(&mut other_app, other).digest());
}

#[test]
fn a_model_that_faults_waits_until_the_cause_is_gone() {
    let (mut app, entity, [goat, _]) = farm();
    running(&mut app, entity).set_variable("score", -1).unwrap();
    (0..3).for_each(|_| app.update());
    assert_eq!(app.world().get::<ModelMistake>(entity).unwrap().0.location().unwrap().line, 23);
    running(&mut app, entity).set_variable("score", 0).unwrap();
    (0..2).for_each(|_| app.update());
    assert_eq!(running(&mut app, entity).field(&goat, "energy"), Ok(3.0));
    assert_eq!(app.world().get::<ModelMistake>(entity), None);
}

#[test]
fn a_wrong_parameter_keeps_a_model_from_starting() {
    let mut app = game();
    let model = model_of(&mut app, POND).with_param("sped", 2);
    let entity = app.world_mut().spawn(model).id();
    app.update();
    assert!(
        app.world()
            .get::<ModelMistake>(entity)
            .unwrap()
            .0
            .to_string()
            .contains("did you mean 'speed'")
    );
    assert!(app.world().get::<RunningModel>(entity).is_none());
}
