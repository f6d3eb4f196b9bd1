//! The double pole-balancing benchmark: a cart with two poles, by Wieland's (1991) equations.

/// Half of the track's length, in metres.
pub(super) const TRACK_HALF_LENGTH: f64 = 2.4;

/// The angle from upright beyond which a pole counts as fallen, in radians.
pub(super) const MAX_ANGLE: f64 = 36.0_f64.to_radians();

/// Each pole's length in metres, and its mass in kilograms.
pub(super) const POLES: [(f64, f64); 2] = [(1.0, 0.1), (0.1, 0.01)];

const CART_MASS: f64 = 1.0;
const GRAVITY: f64 = 9.8;
const HINGE_FRICTION: f64 = 2e-6;

/// The integration time step, in seconds. Each push lasts for two time steps.
const TIME_STEP: f64 = 0.01;

/// The cart's position and velocity, and then each pole's angle and angular velocity, in SI units.
#[derive(Debug, Clone, Copy)]
pub(super) struct Cart(pub [f64; 6]);

impl Cart {
    pub const START: Self = Self([0.0, 0.0, 1.0_f64.to_radians(), 0.0, 0.0, 0.0]);

    /// Returns whether the cart has left the track, a pole has fallen, or a position or angle is
    /// NaN.
    pub fn has_failed(&self) -> bool {
        !(self.0[0].abs() <= TRACK_HALF_LENGTH
            && self.0[2].abs() <= MAX_ANGLE
            && self.0[4].abs() <= MAX_ANGLE)
    }

    /// The state as a network's inputs, which are scaled to about ±1.
    pub fn senses(&self) -> [f32; 6] {
        let scales = [4.8, 2.0, 0.52, 2.0, 0.52, 2.0];
        std::array::from_fn(|part| (self.0[part] / scales[part]) as f32)
    }

    /// Pushes with `force` newtons for 0.02 s, by the fourth-order Runge–Kutta method.
    pub fn push(&mut self, force: f64) {
        for _ in 0..2 {
            let rates_after = |rates: [f64; 6], share: f64| {
                derivative(
                    std::array::from_fn(|part| self.0[part] + share * TIME_STEP * rates[part]),
                    force,
                )
            };
            let first = derivative(self.0, force);
            let second = rates_after(first, 0.5);
            let third = rates_after(second, 0.5);
            let fourth = rates_after(third, 1.0);
            for (part, value) in self.0.iter_mut().enumerate() {
                *value += TIME_STEP / 6.0
                    * (first[part] + 2.0 * (second[part] + third[part]) + fourth[part]);
            }
        }
    }
}

/// Returns the time derivative of `state`, under `force` newtons on the cart.
fn derivative(state: [f64; 6], force: f64) -> [f64; 6] {
    let (mut total_force, mut total_mass) = (force, CART_MASS);
    let poles = [0, 1].map(|pole| {
        let (half_length, mass) = (POLES[pole].0 / 2.0, POLES[pole].1);
        let ((sin, cos), angular_velocity) =
            (libm::sincos(state[2 + 2 * pole]), state[3 + 2 * pole]);
        let righting = HINGE_FRICTION * angular_velocity / (mass * half_length) - GRAVITY * sin;
        total_force += mass
            * (half_length * angular_velocity * angular_velocity * sin + 0.75 * cos * righting);
        total_mass += mass * (1.0 - 0.75 * cos * cos);
        (half_length, cos, righting)
    });
    let acceleration = total_force / total_mass;
    let [long, short] = poles
        .map(|(half_length, cos, righting)| -0.75 * (acceleration * cos + righting) / half_length);
    [state[1], acceleration, state[3], long, state[5], short]
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The momentum along the track and the total energy, with each pole as a uniform rod.
    fn momentum_and_energy(Cart(state): Cart) -> (f64, f64) {
        let (mut momentum, mut energy) = (CART_MASS * state[1], CART_MASS * state[1].powi(2) / 2.0);
        for ((length, mass), pole) in POLES.into_iter().zip(state[2..].chunks(2)) {
            let ((sin, cos), rim) = (pole[0].sin_cos(), pole[1] * length / 2.0);
            let velocity = [state[1] + rim * cos, -rim * sin];
            momentum += mass * velocity[0];
            energy += mass * (velocity[0].powi(2) + velocity[1].powi(2) + rim * rim / 3.0) / 2.0;
            energy += mass * GRAVITY * cos * length / 2.0;
        }
        (momentum, energy)
    }

    #[test]
    fn a_push_adds_its_impulse_and_its_work() {
        let (mut cart, before) = (Cart::START, momentum_and_energy(Cart::START));
        (0..20).for_each(|_| cart.push(3.0));
        let (momentum, energy) = momentum_and_energy(cart);
        assert!(cart.0[2] < -0.3 && (momentum - 3.0 * 0.4).abs() < 1e-5, "{cart:?}");
        // The hinges' friction takes about 0.1 mJ.
        assert!((energy - before.1 - 3.0 * cart.0[0]).abs() < 5e-4, "{energy}");
    }
}
