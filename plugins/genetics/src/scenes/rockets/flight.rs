//! The rockets' flight physics, and the fitness that a flight earns.

use std::cell::RefCell;

use biotope_engine::math::limit;
use biotope_engine::prelude::*;
use biotope_neural::{Activity, Network};
use serde::{Deserialize, Serialize};

use super::course::Course;
use super::pilot::{Brain, Design, Pilot};
use super::{BOARD, PAD};
use crate::Gene;

const MAX_PRACTICE: usize = 20;

thread_local!(static ACTIVITY: RefCell<Activity> = RefCell::default());

#[derive(Resource, Params, Clone)]
#[params(group = "Rockets")]
pub(super) struct Rules {
    /// The hardest that a rocket can push.
    #[param(default = 0.1, limits = 0.0..=100.0, slider = 0.0..=0.5, unit = "units/step²")]
    pub max_force: f32,
    /// How many unseen flights to random targets count toward a reactive rocket's fitness. With
    /// none, it may learn only the one route.
    #[param(default = 4, limits = 0..=MAX_PRACTICE as u32, slider = 0..=10)]
    practice: u32,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Fate {
    Flying,
    Crashed,
    Arrived,
}

impl Fate {
    pub fn name(self) -> &'static str {
        ["flying", "crashed", "arrived"][self as usize]
    }
}

/// The state of one rocket's flight.
#[derive(Component, Clone, Copy, Serialize, Deserialize)]
#[require(Velocity, Practice)]
pub(super) struct Flight {
    pub fate: Fate,
    pub steps: u32,
    /// The rocket's closest approach to the target's centre, in world units.
    pub closest: f32,
    /// The rocket's latest acceleration, in world units per step².
    pub thrust: Vec2,
}

impl Default for Flight {
    fn default() -> Self {
        Self { fate: Fate::Flying, steps: 0, closest: f32::MAX, thrust: Vec2::ZERO }
    }
}

impl Flight {
    /// Returns (1 / (steps to finish × closest distance))², multiplied by 0.1 after a crash and by
    /// 2 after a hit. The distance counts as at least the target's radius, and at least 1.
    pub fn fitness(&self, lifespan: u32, target_radius: f32) -> f64 {
        let (steps, factor) = match self.fate {
            Fate::Flying => (lifespan, 1.0),
            Fate::Crashed => (lifespan, 0.1),
            Fate::Arrived => (self.steps.max(1), 2.0),
        };
        let cost = f64::from(steps) * f64::from(self.closest.max(target_radius).max(1.0));
        factor / (cost * cost)
    }
}

/// The environment of a flight: the course, the target and the thrust limit.
#[derive(Clone, Copy)]
pub(super) struct Environment<'a> {
    pub course: &'a Course,
    pub target: Vec2,
    pub max_force: f32,
}

impl<'a> Environment<'a> {
    pub fn new(course: &'a Course, rules: &Rules) -> Self {
        Self { course, target: course.target, max_force: rules.max_force }
    }

    #[inline(always)]
    fn step(
        self,
        pilot: Pilot,
        position: &mut Vec2,
        velocity: &mut Vec2,
        flight: &mut Flight,
        activity: &mut Activity,
    ) {
        let push = pilot.push(
            flight.steps as usize,
            (*position, *velocity),
            self.target,
            self.course,
            activity,
        );
        flight.thrust = push * self.max_force;
        flight.steps = flight.steps.saturating_add(1);
        *velocity += flight.thrust;
        let obstruction = self.course.obstruction(*position, *velocity);
        let end = *position + *velocity * obstruction.unwrap_or(1.0);
        flight.closest = flight.closest.min(Gesture::drag(*position, end).distance(self.target));
        *position = end;
        if flight.closest <= self.course.target_radius {
            // A rocket that is fast enough to pass through the target still stops on it.
            *position = self.target + limit(end - self.target, self.course.target_radius);
            flight.fate = Fate::Arrived;
        } else if obstruction.is_some() {
            flight.fate = Fate::Crashed;
        }
        if flight.fate != Fate::Flying {
            (*velocity, flight.thrust) = (Vec2::ZERO, Vec2::ZERO);
        }
    }

    /// Simulates a whole flight from the pad, and calls `visit` with each position reached.
    pub fn simulate(self, pilot: Pilot, lifespan: u32, mut visit: impl FnMut(Vec2)) -> Flight {
        let (mut position, mut velocity, mut flight) = (PAD, Vec2::ZERO, Flight::default());
        ACTIVITY.with_borrow_mut(|activity| {
            while flight.fate == Fate::Flying && flight.steps < lifespan {
                self.step(pilot, &mut position, &mut velocity, &mut flight, activity);
                visit(position);
            }
        });
        flight
    }
}

pub(super) fn fly(
    mut rockets: Query<(
        &mut Position,
        &mut Velocity,
        &mut Flight,
        &Gene<Design>,
        Option<&Network>,
    )>,
    course: Res<Course>,
    rules: Res<Rules>,
    workers: Res<Workers>,
) {
    const CHUNK: usize = 256;
    let environment = Environment::new(&course, &rules);
    for (mut positions, mut velocities, mut flights, genes, networks) in
        rockets.contiguous_iter_mut().into_iter().flatten()
    {
        let cost_per_rocket =
            (15 + 3 * course.walls.len()) * if networks.is_some() { 8 } else { 1 };
        let chunks = positions
            .chunks_mut(CHUNK)
            .zip(velocities.chunks_mut(CHUNK))
            .zip(flights.chunks_mut(CHUNK));
        workers.for_each(
            cost_per_rocket * genes.len(),
            (0..).step_by(CHUNK).zip(chunks),
            |(first, ((positions, velocities), flights))| {
                let rows = (first..).zip(positions).zip(velocities).zip(flights);
                ACTIVITY.with_borrow_mut(|activity| {
                    for (((row, position), velocity), flight) in
                        rows.filter(|(_, flight)| flight.fate == Fate::Flying)
                    {
                        let pilot =
                            Pilot { gene: &genes[row], network: networks.map(|all| &all[row]) };
                        environment.step(pilot, &mut position.0, &mut velocity.0, flight, activity);
                    }
                });
            },
        );
    }
}

/// The results of a reactive rocket's hidden flights to random targets. They are recomputed in each
/// generation's last step, so they are not saved.
#[derive(Component, Default)]
pub(super) struct Practice {
    flights: usize,
    /// The sum of the logarithms of the flights' fitness.
    sum_of_logs: f64,
}

impl Practice {
    /// Returns the geometric mean of the fitness of the visible flight, `seen`, and of the practice
    /// flights. With this mean, one lucky flight cannot outweigh the rest.
    pub fn blended_with(&self, seen: f64) -> f64 {
        match self.flights {
            0 => seen,
            flights => libm::exp((libm::log(seen) + self.sum_of_logs) / (flights + 1) as f64),
        }
    }
}

pub(super) fn practise(
    mut rockets: Query<(&Gene<Design>, &Network, &mut Practice)>,
    (design, rules, course): (Res<Design>, Res<Rules>, Res<Course>),
    (clock, random, workers): (Res<Clock>, Random, Res<Workers>),
) {
    if design.brain != Brain::Reactive || !design.is_last_step(&clock) {
        return;
    }
    let (area, mut stream) =
        (Rect::from_corners(Vec2::ZERO, BOARD).inflate(-30.0), random.stream("practice", Id(0)));
    let targets = [(); MAX_PRACTICE].map(|()| {
        let mut tries = std::iter::repeat_with(|| stream.point_in(area)).take(20);
        tries.find(|&place| course.has_room_at(place)).unwrap_or(course.target)
    });
    let targets = &targets[..rules.practice as usize];
    let nanoseconds =
        (rockets.count() * targets.len()).saturating_mul(design.lifespan as usize * 100);
    let rockets =
        Vec::from_iter(&mut rockets).into_iter().take_while(|_| !workers.interrupt().is_raised());
    workers.for_each(nanoseconds, rockets, |(gene, network, mut practice)| {
        let fitness = |&target: &Vec2| {
            let environment = Environment { target, ..Environment::new(&course, &rules) };
            let flight = environment.simulate(
                Pilot { gene, network: Some(network) },
                design.lifespan,
                |_| (),
            );
            libm::log(flight.fitness(design.lifespan, course.target_radius))
        };
        *practice =
            Practice { flights: targets.len(), sum_of_logs: targets.iter().map(fitness).sum() };
    });
}
