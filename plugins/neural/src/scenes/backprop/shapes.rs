//! Generates the bundled two-dimensional datasets: XOR, circles, moons and spirals.

use biotope_engine::math::direction_in_turns;
use biotope_engine::prelude::*;

use super::dataset::{DataChoice, Dataset};
use super::examples::Data;

/// The class names, which are those of their colours in the palette.
const CLASSES: [&str; 6] = ["blue", "orange", "green", "pink", "yellow", "red"];

/// The number of turns in each arm of the spirals.
const TURNS: f32 = 1.75;

/// Generates the chosen dataset. `Drawn` and `File` give one with no rows.
pub(super) fn data(choice: &DataChoice, random: &Random) -> Data {
    let (count, classes) = match choice.dataset {
        Dataset::Xor => (4, 2),
        Dataset::Moons => (choice.points, 2),
        Dataset::Circles | Dataset::Spirals => (choice.points, choice.classes),
        Dataset::Drawn | Dataset::File => (0, choice.classes),
    };
    let mut data = Data {
        names: ["x", "y"].map(String::from).into(),
        classes: CLASSES.iter().take(classes.into()).map(|&name| name.to_owned()).collect(),
        span: Some(1.15 + choice.noise),
        ..Data::default()
    };
    let mut stream = random.stream("points", Id(0));
    for number in 0..count {
        let mut class = (number % u32::from(classes)) as u8;
        let (along, share) =
            ((number as f32 + 0.5) / count as f32, f32::from(class) / f32::from(classes));
        let jitter = vec2(stream.normal(), stream.normal()) * choice.noise;
        let point = match choice.dataset {
            Dataset::Xor => {
                class = ((number ^ (number >> 1)) & 1) as u8;
                vec2((number % 2) as f32, (number / 2) as f32) * 1.2 - 0.6
            }
            Dataset::Moons => {
                let upper = direction_in_turns(along / 2.0) * 0.68 - vec2(0.34, 0.17);
                jitter + if class == 0 { upper } else { -upper }
            }
            Dataset::Circles => {
                jitter + direction_in_turns(along) * (share + 0.8 / f32::from(classes))
            }
            _ => {
                // The square root spaces the points evenly along the arm.
                let outward = (0.01 + 0.99 * along).sqrt();
                jitter + direction_in_turns(outward * TURNS + share) * outward
            }
        };
        data.values.extend(point.to_array().map(f64::from));
        data.rows.push((number, class));
    }
    data
}
