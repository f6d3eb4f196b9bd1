//! Tests of NEAT's distance, crossover, innovation numbers and breeding.

use super::genome::LinkGene;
use super::*;
use crate::Activity;

fn genome(genes: &[(u64, f32, bool)]) -> Genome {
    let gene = |&(innovation, weight, is_enabled): &(u64, f32, bool)| LinkGene {
        innovation,
        ends: [0, 2],
        weight,
        is_enabled,
    };
    Genome { hidden: Vec::new(), links: genes.iter().map(gene).collect() }
}

/// A population after generations in which structure is added often, and fitness is random.
fn grown(recurrent: bool) -> Neat {
    let settings = NeatSettings {
        population: 40,
        add_neuron: 0.3,
        add_link: 0.8,
        recurrent,
        ..NeatSettings::default()
    };
    let mut stream = Stream::seeded(1);
    let mut neat = Neat::new(3, 2, &settings, &mut stream).unwrap();
    for _ in 0..40 {
        let fitness = Vec::from_iter((0..40).map(|_| stream.fine_unit()));
        neat = neat.next_generation(&fitness, &settings, &mut stream);
        assert!(neat.is_valid() && neat.networks().count() == 40);
    }
    neat
}

#[test]
fn the_distance_counts_excess_disjoint_and_weights() {
    // The parents of the paper's figure 4: genes 6, 7 and 8 are disjoint, and 9 and 10 are excess.
    let of = |numbers: &[u64], weight| {
        genome(&Vec::from_iter(numbers.iter().map(|&own| (own, weight, true))))
    };
    let (one, other) = (of(&[1, 2, 3, 4, 5, 8], 1.0), of(&[1, 2, 3, 4, 5, 6, 7, 9, 10], 1.5));
    let settings = NeatSettings {
        excess_distance: 100.0,
        disjoint_distance: 10.0,
        weight_distance: 4.0,
        ..NeatSettings::default()
    };
    assert_eq!([one.distance(&other, &settings), other.distance(&one, &settings)], [232.0; 2]);
}

#[test]
fn a_child_has_the_fitter_parents_structure_and_mostly_keeps_a_gene_disabled() {
    let fitter = genome(&[(1, 1.0, true), (2, 1.0, true), (5, 7.0, true)]);
    let other = genome(&[(1, 3.0, true), (2, 3.0, false), (4, 9.0, true), (6, 9.0, true)]);
    let (mut stream, mut disabled) = (Stream::seeded(1), 0.0_f64);
    for _ in 0..10_000 {
        let [first, second, third] = fitter.crossed_with(&other, &mut stream).links[..] else {
            panic!()
        };
        assert!(
            first.is_enabled && [1.0, 2.0, 3.0].contains(&first.weight) && third == fitter.links[2]
        );
        disabled += f64::from(!second.is_enabled);
    }
    assert!((disabled - 7_500.0).abs() < 4.0 * 1_875.0_f64.sqrt(), "{disabled}");
}

#[test]
fn the_same_mutation_in_one_generation_gets_the_same_numbers() {
    let settings = NeatSettings { add_neuron: 1.0, add_link: 0.0, ..NeatSettings::default() };
    let mut stream = Stream::seeded(1);
    let next = Neat::new(1, 1, &settings, &mut stream).unwrap().next_generation(
        &[],
        &settings,
        &mut stream,
    );
    // There is one link to split, besides that of the bias.
    assert_eq!((next.counters.innovation, next.counters.node), (4, 4));
    assert!(next.genomes().filter(|genome| genome.hidden == [3]).count() > 140);
}

#[test]
fn links_lead_backwards_only_if_that_is_allowed() {
    for recurrent in [false, true] {
        let networks = Vec::from_iter(grown(recurrent).networks());
        assert!(networks.iter().any(|network| network.hidden() > 5));
        let mut synapses = networks.iter().flat_map(GraphNetwork::synapses);
        assert_eq!(synapses.any(|synapse| synapse.from >= synapse.to), recurrent);
    }
}

#[test]
fn an_evolved_network_survives_json_and_founds_a_population() {
    for network in grown(true).networks() {
        let mut json = Vec::new();
        network.write_json(&mut json).unwrap();
        let read = GraphNetwork::from_json(str::from_utf8(&json).unwrap()).unwrap();
        assert_eq!(read, network);
        let heirs = Neat::descended_from(&read, &NeatSettings::default(), &mut Stream::seeded(2));
        assert_eq!(heirs.networks().next(), Some(network));
    }
}

#[test]
fn any_fitness_gives_a_whole_generation() {
    let (neat, settings) = (grown(false), NeatSettings::default());
    for odd in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, f64::MIN, 0.0] {
        for fitness in [vec![odd; 40], vec![1.0, odd, -3.0]] {
            let next = neat.next_generation(&fitness, &settings, &mut Stream::seeded(1));
            let is_finite =
                |own: GraphNetwork| own.run(&[1.0; 3], &mut Activity::default())[0].is_finite();
            assert_eq!(next.networks().filter(|own| is_finite(own.clone())).count(), 150);
        }
    }
}
