//! Solves a knapsack problem with the genetic algorithm and a custom genome, without a window.
//!
//! Each gene says whether to pack one of forty items. The aim is the highest total value within a
//! weight limit.

use biotope_genetics::prelude::*;

/// The weight and the value of each item.
#[derive(Resource)]
struct Knapsack(Vec<(f64, f64)>);

impl Species for Knapsack {
    type Allele = bool;

    fn length(&self) -> usize {
        self.0.len()
    }

    fn random(&self, _locus: usize, stream: &mut Stream) -> bool {
        stream.chance(0.3)
    }
}

impl Judge for Knapsack {
    fn fitness(&self, packed: &[bool], _: &mut Stream) -> f64 {
        let items = self.0.iter().zip(packed).filter(|(_, is_packed)| **is_packed);
        let (weight, value) =
            items.fold((0.0, 0.0), |sum, (own, _)| (sum.0 + own.0, sum.1 + own.1));
        if weight <= 100.0 { value } else { 0.0 }
    }
}

fn main() {
    let items = (1..=40).map(|n| (f64::from(n * 7 % 19 + 1), f64::from(n * 11 % 23 + 1)));
    let mut app = App::new();
    app.insert_resource(Knapsack(items.collect()))
        .add_plugins(EvolutionPlugin::<Knapsack>::default());
    for _ in 0..10 {
        (0..30).for_each(|_| app.world_mut().run_schedule(Step));
        let now = app.world().resource::<Generation<Knapsack>>();
        println!("generation {}: best {}, mean {:.0}", now.number, now.best, now.mean);
    }
}
