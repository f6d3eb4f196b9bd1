//! The scene `flocking-linear` written for krABMaga, as a speed comparison.
//!
//! Usage: `krabmaga-flock BIRDS.csv SIDE STEPS`. The program prints the seconds spent stepping, and
//! the flock's final polarisation.

use std::any::Any;
use std::error::Error;
use std::fmt::{self, Display};
use std::hash::{Hash, Hasher};
use std::time::Instant;

use krabmaga::engine::agent::Agent;
use krabmaga::engine::fields::field::Field;
use krabmaga::engine::fields::field_2d::{Field2D, Location2D, toroidal_transform};
use krabmaga::engine::location::Real2D;
use krabmaga::engine::schedule::Schedule;
use krabmaga::engine::state::State;

const RADIUS: f32 = 15.0;
const COHESION: f32 = 0.03;
const ALIGNMENT: f32 = 0.05;
const SEPARATION: f32 = 0.015;

#[derive(Clone, Copy)]
struct Bird {
    id: u32,
    place: Real2D,
    velocity: Real2D,
}

struct Sky {
    field: Field2D<Bird>,
    side: f32,
    start: Vec<Bird>,
}

impl Agent for Bird {
    fn step(&mut self, state: &mut dyn State) {
        let Sky { field, side, .. } = state.as_any().downcast_ref().expect("the state is a sky");
        let shortest =
            |way: f32| if way.abs() > side / 2.0 { way - side.copysign(way) } else { way };
        let (mut x, mut y, mut seen) = (0.0, 0.0, 0.0_f32);
        for other in field.get_neighbors_within_relax_distance(self.place, field.discretization) {
            let (dx, dy) =
                (shortest(other.place.x - self.place.x), shortest(other.place.y - self.place.y));
            let squared = dx * dx + dy * dy;
            if squared < RADIUS * RADIUS && other.id != self.id {
                let pull = if squared < 1.0 { COHESION - SEPARATION } else { COHESION };
                x += pull * dx + ALIGNMENT * other.velocity.x;
                y += pull * dy + ALIGNMENT * other.velocity.y;
                seen += 1.0;
            }
        }
        let (x, y) = (self.velocity.x + x / seen.max(1.0), self.velocity.y + y / seen.max(1.0));
        let speed = (x * x + y * y).sqrt();
        self.velocity = Real2D { x: x / speed, y: y / speed };
        self.place.x = toroidal_transform(self.place.x + self.velocity.x, *side);
        self.place.y = toroidal_transform(self.place.y + self.velocity.y, *side);
        field.set_object_location(*self, self.place);
    }
}

impl State for Sky {
    fn init(&mut self, schedule: &mut Schedule) {
        for &bird in &self.start {
            self.field.set_object_location(bird, bird.place);
            schedule.schedule_repeating(Box::new(bird), 0.0, 0);
        }
    }

    fn update(&mut self, _: u64) {
        self.field.lazy_update();
    }

    fn reset(&mut self) {}

    fn as_any(&self) -> &dyn Any {
        self
    }

    fn as_any_mut(&mut self) -> &mut dyn Any {
        self
    }

    fn as_state(&self) -> &dyn State {
        self
    }

    fn as_state_mut(&mut self) -> &mut dyn State {
        self
    }
}

impl Location2D<Real2D> for Bird {
    fn get_location(self) -> Real2D {
        self.place
    }

    fn set_location(&mut self, place: Real2D) {
        self.place = place;
    }
}

impl PartialEq for Bird {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl Eq for Bird {}

impl Hash for Bird {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.id.hash(hasher);
    }
}

impl Display for Bird {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "bird {}", self.id)
    }
}

fn read_bird(line: &str) -> Result<Bird, Box<dyn Error>> {
    match line.split(',').map(str::parse).collect::<Result<Vec<f32>, _>>()?[..] {
        [id, x, y, vx, vy, ..] => {
            Ok(Bird { id: id as u32, place: Real2D { x, y }, velocity: Real2D { x: vx, y: vy } })
        }
        _ => Err("a row must start with id,x,y,vx,vy".into()),
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let [_, file, side, steps] = &Vec::from_iter(std::env::args())[..] else {
        return Err("usage: krabmaga-flock BIRDS.csv SIDE STEPS".into());
    };
    let (side, steps): (f32, u32) = (side.parse()?, steps.parse()?);
    let start =
        std::fs::read_to_string(file)?.lines().skip(1).map(read_bird).collect::<Result<_, _>>()?;
    // Whole cells span the world, and none is narrower than the radius.
    let cell = (side / (side / RADIUS).floor()).next_up();
    // Despite its name, the `toroidal` flag must be false for searches to wrap across the edges.
    let mut sky = Sky { field: Field2D::new(side, side, cell, false), side, start };
    let mut schedule = Schedule::new();
    sky.init(&mut schedule);

    let began = Instant::now();
    (0..steps).for_each(|_| schedule.step(&mut sky));
    let seconds = began.elapsed().as_secs_f64();

    let agents = schedule.get_all_events();
    let birds = || agents.iter().filter_map(|agent| agent.downcast_ref::<Bird>());
    let sum = |part: fn(&Bird) -> f32| birds().map(|bird| f64::from(part(bird))).sum::<f64>();
    let order = sum(|bird| bird.velocity.x).hypot(sum(|bird| bird.velocity.y));
    println!("{seconds} {}", order / agents.len() as f64);
    Ok(())
}
