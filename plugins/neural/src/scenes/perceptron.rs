//! The `perceptron` scene: a single neuron learns a line or a logical function, one point at a
//! time.

use biotope_engine::canvas::Align;
use biotope_engine::math::mean;
use biotope_engine::prelude::*;
use biotope_engine::{Column, Stream, Table};

use super::{BOARD, PLANE, Plot};
use crate::Perceptron;

const PLOT: Plot = Plot(Rect { min: Vec2::NEG_ONE, max: Vec2::ONE });

/// The input values that stand for false and true in the logical tasks.
const LEVELS: [f32; 2] = [-0.6, 0.6];

pub(crate) fn scene() -> Scene {
    Scene::new(
        "perceptron",
        "Perceptron",
        "One neuron, three weights, and a line that swings into place.",
    )
    .look_for(
        "The neuron is shown one point a step, and guesses its colour. Each wrong guess nudges \
             the weights, and with them the solid line, toward the dashed true one. Ringed points \
             are those that it still gets wrong.",
    )
    .try_this(
        "Change the slope while it learns. Then set the task to XOR, which no line can solve.",
    )
    .rule(&[
        "guess = the sign of Σ weight × input",
        "error = wanted − guess",
        "each weight += {learning_rate} × error × its input",
        "{examples_per_step} points are shown in each step",
    ])
    .keywords("machine learning ai neuron classifier linear")
    .credit("Frank Rosenblatt (1958), as taught in Daniel Shiffman's The Nature of Code.")
    .board(BOARD)
    .build(|app| _ = app.init_resource::<Examples>().save_component::<Perceptron>("perceptron"))
    .params(Lesson::default())
    .only_when("task", &["line"], &["slope", "intercept", "points"])
    .spawn(spawn)
    .tune(set_examples)
    .step(Stage::Decide, learn)
    .draw(draw_plane)
    .draw(draw_neuron)
    .metric("accuracy", "The share of the points that it gets right.", accuracy)
    .table(table)
    .show(&["accuracy"])
    .skips("1,000 steps", |_| 1_000)
    .preset("and", "Only the top right corner is true.", "task=and")
    .preset("or", "Only the bottom left corner is false.", "task=or")
    .preset("xor", "No line can do it, so it never settles.", "task=xor learning_rate=0.03")
    .label("and", "AND")
    .label("or", "OR")
    .label("xor", "XOR")
    .preset("hasty", "Large steps overshoot before they settle.", "learning_rate=0.5")
    .preset(
        "moving-line",
        "It keeps up with a line that turns.",
        "slope=sine:-2:2:1500 examples_per_step=5",
    )
    .thumbnail_at(150)
}

#[derive(Choice, Clone, Copy, PartialEq)]
enum Task {
    Line,
    #[choice(label = "AND")]
    And,
    #[choice(label = "OR")]
    Or,
    #[choice(label = "XOR")]
    Xor,
}

#[derive(Resource, Params, Clone)]
#[params(group = "Learning")]
struct Lesson {
    /// What there is to learn: a line, or a logical function of two inputs.
    #[param(default = Task::Line)]
    task: Task,
    /// How far a wrong guess moves the weights.
    #[param(default = 0.01, limits = 0.0..=100.0, slider = 0.0001..=1.0, log)]
    learning_rate: f32,
    /// How many points it is shown in a step.
    #[param(default = 1, limits = 0..=10_000, slider = 1..=100, log)]
    examples_per_step: u32,
    /// The true line's slope. The plane runs from -1 to 1 each way.
    #[param(default = 0.6, limits = -1000.0..=1000.0, slider = -3.0..=3.0)]
    slope: f32,
    /// The true line's height at x = 0.
    #[param(default = 0.2, limits = -1000.0..=1000.0, slider = -1.0..=1.0)]
    intercept: f32,
    /// How many points the line divides.
    #[param(default = 400, limits = 1..=20_000, slider = 10..=5_000, log)]
    points: u32,
}

impl Lesson {
    /// Returns a perceptron whose decision boundary is the true line.
    fn truth(&self) -> Perceptron {
        Perceptron { weights: [-self.slope, 1.0, -self.intercept] }
    }

    /// Returns the true class of `point`, 1 or -1.
    fn wanted(&self, point: Vec2) -> f32 {
        let (x, y) = (point.x > 0.0, point.y > 0.0);
        let is_true = match self.task {
            Task::Line => self.truth().sum(point) > 0.0,
            Task::And => x && y,
            Task::Or => x || y,
            Task::Xor => x != y,
        };
        if is_true { 1.0 } else { -1.0 }
    }
}

/// The training points with their true classes. They are derived from the seed and the parameters,
/// and so are not saved.
#[derive(Resource, Default)]
struct Examples(Vec<(Vec2, f32)>);

impl Examples {
    /// Returns the random sequence of examples that the coming step trains on.
    fn upcoming(&self, random: &Random) -> impl Iterator<Item = (Vec2, f32)> {
        let mut stream: Stream = random.stream("example", Id(0));
        std::iter::from_fn(move || self.0.get(stream.below(self.0.len())).copied())
    }
}

fn spawn(mut commands: Commands, random: Random) {
    let mut stream = random.stream("weights", Id(0));
    commands.spawn(Perceptron { weights: [(); 3].map(|()| stream.range(-1.0..1.0)) });
}

fn set_examples(mut examples: ResMut<Examples>, lesson: Res<Lesson>, random: Random) {
    let mut stream = random.fixed_stream("points", Id(0));
    let count = if lesson.task == Task::Line { lesson.points as usize } else { 4 };
    let points = (0..count).map(|number| match lesson.task {
        Task::Line => stream.point_in(PLOT.0.inflate(-0.03)),
        _ => vec2(LEVELS[number % 2], LEVELS[number / 2]),
    });
    examples.0.clear();
    examples.0.extend(points.map(|point| (point, lesson.wanted(point))));
}

fn learn(
    mut neuron: Single<&mut Perceptron>,
    examples: Res<Examples>,
    lesson: Res<Lesson>,
    random: Random,
) {
    for (point, wanted) in examples.upcoming(&random).take(lesson.examples_per_step as usize) {
        neuron.learn(point, wanted, lesson.learning_rate);
    }
}

fn accuracy(neuron: Single<&Perceptron>, examples: Res<Examples>) -> f64 {
    mean(examples.0.iter().map(|&(point, wanted)| f32::from(neuron.guess(point) == wanted)))
}

fn table(neuron: Single<&Perceptron>, examples: Res<Examples>) -> Table {
    let real =
        |cell: &dyn Fn(&(Vec2, f32)) -> f32| Column::Real(examples.0.iter().map(cell).collect());
    let columns = vec![
        ("id", Column::Whole((0..examples.0.len() as u64).collect())),
        ("x", real(&|(point, _)| point.x)),
        ("y", real(&|(point, _)| point.y)),
        ("wanted", real(&|(_, wanted)| *wanted)),
        ("guess", real(&|(point, _)| neuron.guess(*point))),
    ];
    Table::new(columns)
}

/// Returns the ends of the decision boundary in board coordinates, if it crosses the plot.
fn boundary(neuron: &Perceptron) -> Option<[Vec2; 2]> {
    let corners = [Vec2::NEG_ONE, vec2(1.0, -1.0), Vec2::ONE, vec2(-1.0, 1.0), Vec2::NEG_ONE];
    let mut crossings = corners.windows(2).filter_map(|side| {
        let [from, to] = [neuron.sum(side[0]), neuron.sum(side[1])];
        ((from > 0.0) != (to > 0.0))
            .then(|| PLOT.on_board(side[0].lerp(side[1], from / (from - to))))
    });
    Some([crossings.next()?, crossings.next()?])
}

fn draw_plane(
    InMut(canvas): InMut<Canvas>,
    neuron: Single<&Perceptron>,
    examples: Res<Examples>,
    lesson: Res<Lesson>,
) {
    let palette = canvas.palette();
    let steepness = vec2(neuron.weights[0], neuron.weights[1]).length().max(1e-9);
    PLOT.paint(canvas, 96, |point| {
        let distance = neuron.sum(point) / steepness;
        palette.background.mixed(palette.signed(distance), 0.2 * (distance.abs() * 30.0).min(1.0))
    });
    let radius = (70.0 / (examples.0.len() as f32).sqrt()).clamp(1.2, 16.0);
    for &(point, wanted) in &examples.0 {
        canvas.disc(PLOT.on_board(point), radius, palette.signed(wanted));
        if neuron.guess(point) != wanted {
            canvas.ring(PLOT.on_board(point), radius * 1.2 + 1.5, 1.0, palette.ink.faded(0.8));
        }
    }
    if let Some([from, to]) = boundary(&lesson.truth()).filter(|_| lesson.task == Task::Line) {
        let along = |share: u8| from.lerp(to, f32::from(share) / 59.0);
        (0..30)
            .for_each(|dash| canvas.line(along(2 * dash), along(2 * dash + 1), 1.5, palette.green));
    }
    if let Some([from, to]) = boundary(&neuron) {
        canvas.line(from, to, 2.5, palette.ink);
    }
    let under = vec2(PLANE.center().x, PLANE.min.y - 18.0);
    canvas.text(under, Align::Centre, 13.0, "x", palette.muted);
    canvas.text(
        vec2(PLANE.min.x - 14.0, PLANE.center().y),
        Align::Centre,
        13.0,
        "y",
        palette.muted,
    );
}

/// Draws the perceptron with its inputs, weights and output for the coming step's first example.
fn draw_neuron(
    InMut(canvas): InMut<Canvas>,
    neuron: Single<&Perceptron>,
    examples: Res<Examples>,
    random: Random,
) {
    let Some((point, wanted)) = examples.upcoming(&random).next() else {
        return;
    };
    let (palette, body, output) = (canvas.palette(), vec2(290.0, 255.0), vec2(430.0, 255.0));
    let largest = neuron.weights.iter().fold(1.0_f32, |most, weight| most.max(weight.abs()));
    let node =
        |canvas: &mut Canvas, at: Vec2, radius: f32, name: &str, value: String, rim: Colour| {
            canvas.disc(at, radius, palette.shade(0.15));
            canvas.ring(at, radius, 1.5, rim);
            canvas.text(at, Align::Centre, 15.0, value, palette.ink);
            canvas.text(at + Vec2::Y * (radius + 14.0), Align::Centre, 13.0, name, palette.muted);
        };
    let inputs = [("x", point.x, 375.0), ("y", point.y, 255.0), ("bias", 1.0, 135.0)];
    for ((name, value, height), weight) in inputs.into_iter().zip(neuron.weights) {
        let (at, colour) = (vec2(70.0, height), palette.signed(weight));
        canvas.band(at, body, 1.0 + 11.0 * weight.abs() / largest, colour);
        let aside = at.lerp(body, 0.45) + (body - at).normalize().perp() * 24.0;
        canvas.text(aside, Align::Centre, 15.0, format!("{weight:+.2}"), colour);
        node(canvas, at, 30.0, name, format!("{value:+.2}"), palette.muted);
    }
    let guess = neuron.guess(point);
    canvas.arrow(body, output - body - Vec2::X * 36.0, 2.0, palette.muted);
    node(canvas, body, 40.0, "sum", format!("{:+.2}", neuron.sum(point)), palette.ink);
    node(canvas, output, 30.0, "guess", format!("{guess:+}"), palette.signed(guess));
    let (verdict, ink) =
        if guess == wanted { ("right", palette.muted) } else { ("wrong", palette.red) };
    canvas.text(output - Vec2::Y * 46.0, Align::Centre, 13.0, verdict, ink);
    let radius = if examples.0.len() > 4 { 10.0 } else { 28.0 };
    canvas.ring(PLOT.on_board(point), radius, 1.5, palette.pink);
}
