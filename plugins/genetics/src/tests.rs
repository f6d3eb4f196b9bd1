//! Tests of the genetic algorithm in a plain Bevy app, with a test species.

use std::collections::HashSet;
use std::num::NonZeroUsize;
use std::sync::Mutex;

use biotope_core::SimdLevel;
use biotope_core::prelude::*;

use crate::*;

/// A species of eight digits with any fitness function. `N` distinguishes species in one app.
#[derive(Resource)]
struct Digits<const N: usize = 0>(Box<dyn Fn(&[u8], &mut Stream) -> f64 + Send + Sync>);

impl<const N: usize> Species for Digits<N> {
    type Allele = u8;

    fn length(&self) -> usize {
        8
    }

    fn random(&self, _: usize, stream: &mut Stream) -> u8 {
        stream.below(10) as u8
    }
}

impl<const N: usize> Judge for Digits<N> {
    fn fitness(&self, digits: &[u8], stream: &mut Stream) -> f64 {
        self.0(digits, stream)
    }
}

fn total(digits: &[u8], _: &mut Stream) -> f64 {
    digits.iter().map(|&digit| f64::from(digit)).sum()
}

fn app(
    breeding: Breeding,
    judge: impl Fn(&[u8], &mut Stream) -> f64 + Send + Sync + 'static,
) -> App {
    let mut app = App::new();
    app.insert_resource(breeding).insert_resource(Digits::<0>(Box::new(judge)));
    app.add_plugins(EvolutionPlugin::<Digits>::default());
    app
}

fn advance(app: &mut App, generations: u32) -> &Generation<Digits> {
    (0..generations).for_each(|_| app.world_mut().run_schedule(Step));
    app.world().resource()
}

fn genomes(app: &mut App) -> Vec<Vec<u8>> {
    let mut all = app.world_mut().query::<(&Id, &Gene<Digits>)>();
    all.iter(app.world()).sort::<&Id>().map(|(_, gene)| gene.0.clone()).collect()
}

#[test]
fn crossovers_cut_where_they_say() {
    let mut stream = Stream::seeded(1);
    let mut child = |crossover: Crossover, length: usize| {
        let mut child = vec![0; length];
        crossover.mix(&mut child, &vec![1; length], &mut stream);
        child
    };
    assert_eq!(child(Crossover::Half, 5), [0, 0, 1, 1, 1]);
    assert_eq!(child(Crossover::None, 3), [0, 0, 0]);
    let cut: HashSet<Vec<u32>> = (0..100).map(|_| child(Crossover::Point, 4)).collect();
    assert_eq!(cut, [vec![0, 1, 1, 1], vec![0, 0, 1, 1], vec![0, 0, 0, 1]].into());
    let mixed: Vec<Vec<u32>> = (0..4_000).map(|_| child(Crossover::Uniform, 130)).collect();
    for locus in 0..66 {
        let both = mixed.iter().filter(|child| child[locus] + child[locus + 64] == 2).count();
        assert!((880..1_120).contains(&both), "{locus}: {both}");
    }
    for crossover in [Crossover::Point, Crossover::Half, Crossover::Uniform] {
        assert_eq!((child(crossover, 0).len(), child(crossover, 1).len()), (0, 1));
    }
}

#[test]
fn the_mutation_rate_is_for_each_gene() {
    let (species, mut stream) = (Digits::<0>(Box::new(total)), Stream::seeded(1));
    for (rate, expected) in [(0.0, 0..=0), (0.01, 880..=1_120), (1.0, 100_000..=100_000)] {
        let mut gene = Gene(vec![99; 100_000]);
        gene.mutate(&species, rate, &mut stream);
        assert!(expected.contains(&gene.0.iter().filter(|&&digit| digit != 99).count()), "{rate}");
    }
}

#[test]
fn the_figures_are_those_of_the_population() {
    let mut app = app(Breeding { elites: 4, ..Breeding::default() }, total);
    app.world_mut().spawn_batch(
        [[1, 0], [1, 2], [1, 4], [4, 3]].map(|pair| (Gene::<Digits>(pair.into()), Fitness(0.0))),
    );
    let now = advance(&mut app, 1);
    assert_eq!((now.number, now.best, now.mean, now.spread), (1, 7.0, 4.0, 5_f64.sqrt()));
    // The elites stand best first, so the pairs are 43 with 12, and 14 with 10.
    assert_eq!(now.diversity, 0.75);
    assert_eq!(now.champion.as_ref().unwrap().gene.0, [4, 3]);
    assert_eq!(now.record.as_ref().unwrap().generation, 0);
}

#[test]
fn with_an_elite_the_best_never_gets_worse() {
    let falls = |elites| {
        let mut app = app(
            Breeding { elites, population: 20, mutation_rate: 0.5, ..Breeding::default() },
            total,
        );
        let bests: Vec<f64> = (0..100).map(|_| advance(&mut app, 1).best).collect();
        !bests.is_sorted()
    };
    assert!(falls(0) && !falls(1));
}

#[test]
fn odd_fitness_and_tiny_populations_all_work() {
    let judges: [fn(&[u8], &mut Stream) -> f64; 5] = [
        |_, _| 0.0,
        |_, _| 7.0,
        |_, _| f64::NAN,
        |digits, stream| total(digits, stream) - 1_000.0,
        |digits, _| {
            [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, f64::MAX, f64::MIN]
                [usize::from(digits[0] % 5)]
        },
    ];
    for selection in
        [Selection::Roulette, Selection::Rank, Selection::Tournament, Selection::Truncation]
    {
        for (number, judge) in judges.into_iter().enumerate() {
            for population in [1, 2, 100] {
                let mut app = app(
                    Breeding {
                        selection,
                        population,
                        elites: population % 3,
                        ..Breeding::default()
                    },
                    judge,
                );
                let now = advance(&mut app, 40);
                assert!(
                    [now.best, now.mean, now.spread, now.diversity]
                        .iter()
                        .all(|figure| figure.is_finite())
                );
                if population == 100 && number >= 3 {
                    assert!(
                        now.mean > [-940.0, 1e99][number - 3],
                        "{selection:?} {number}: {}",
                        now.mean
                    );
                }
                assert_eq!((now.number, genomes(&mut app).len()), (40, population as usize));
            }
        }
    }
}

#[test]
#[cfg(feature = "scenes")]
fn infinite_and_nan_fitness_survive_saving() {
    use biotope_engine::{Catalog, Run, Scene, Setup, Topic};

    let scene = Scene::new("odd", "", "")
        .build(|app| {
            _ = app.insert_resource(Digits::<0>(Box::new(|digits, _| {
                1.0 / f64::from(digits[0] % 2) * f64::from(digits[1] % 2)
            })))
        })
        .with(judged::<Digits>(Breeding::default()));
    let catalog = Catalog::new([Topic::new("", "", "").scene(scene)]);
    let mut run = Run::new(Setup::new(catalog.scene("odd").unwrap()), &Workers::default()).unwrap();
    let mut saved = Vec::new();
    run.save(&mut saved).unwrap();
    let resumed = Run::resume(&saved, &catalog, &Workers::default()).unwrap();
    let [straight, resumed] =
        [run, resumed].map(|mut run| run.advance(3).and_then(|()| run.digest()).unwrap());
    assert_eq!(straight, resumed);
}

#[test]
fn judging_is_threaded_and_threads_change_nothing() {
    static THREADS: Mutex<Vec<std::thread::ThreadId>> = Mutex::new(Vec::new());
    let on = |threads| {
        let mut app = app(Breeding { population: 60, ..Breeding::default() }, |digits, stream| {
            THREADS.lock().unwrap().push(std::thread::current().id());
            std::thread::sleep(std::time::Duration::from_micros(100));
            total(digits, stream) * stream.fine_unit()
        });
        app.insert_resource(Workers::new(NonZeroUsize::new(threads), SimdLevel::best()));
        let mean = advance(&mut app, 10).mean;
        (genomes(&mut app), mean, THREADS.lock().unwrap().drain(..).collect::<HashSet<_>>().len())
    };
    let (one, four) = (on(1), on(4));
    assert_eq!((&one.0, one.1), (&four.0, four.1));
    assert!(one.2 == 1 && four.2 > 2, "{} and {} threads", one.2, four.2);
}

#[test]
fn an_interrupted_generation_leaves_no_trace() {
    let [mut straight, mut stopped] = [(); 2].map(|()| app(Breeding::default(), total));
    advance(&mut stopped, 3);
    let interrupt = stopped.world().resource::<Workers>().interrupt().clone();
    interrupt.raise();
    assert_eq!(advance(&mut stopped, 1).number, 3);
    assert!(stopped.world().resource::<Halt>().reason().is_some());
    interrupt.clear();
    advance(&mut stopped, 2);
    advance(&mut straight, 5);
    assert_eq!(genomes(&mut stopped), genomes(&mut straight));
}

#[test]
fn two_species_evolve_in_one_app() {
    let mut app =
        app(Breeding { selection: Selection::Rank, elites: 1, ..Breeding::default() }, total);
    app.insert_resource(Digits::<1>(Box::new(|digits, stream| -total(digits, stream))));
    app.add_plugins(EvolutionPlugin::<Digits<1>>::default());
    assert_eq!(advance(&mut app, 60).best, 72.0);
    assert_eq!(app.world().resource::<Generation<Digits<1>>>().best, 0.0);
}
