//! Compares MAP-Elites with the results of pyribs on the sphere benchmark.

mod sphere;

use biotope_core::{SimdLevel, Workers};
use sphere::explore;

#[test]
fn threads_change_no_elite() {
    let [one, three] = [1, 3].map(|threads| {
        let workers = Workers::new(std::num::NonZeroUsize::new(threads), SimdLevel::best());
        let archive = explore(0.2, 30, workers.always_sharing());
        Vec::from_iter(archive.elites().iter().map(|elite| elite.gene.0.clone()))
    });
    assert!(one.len() > 100 && one == three);
}

/// The expected values are means of five runs of `benches/peers/ribs_sphere.py`.
#[test]
fn the_sphere_starts_to_fill_as_in_pyribs() {
    for (line_sigma, peers) in [(0.0, 0.239), (0.2, 0.375)] {
        let coverage = explore(line_sigma, 300, Workers::default()).coverage();
        assert!((coverage / peers - 1.0).abs() < 0.06, "{coverage} is not {peers}");
    }
}

#[test]
#[ignore = "long"]
fn the_sphere_is_covered_as_in_pyribs() {
    for (line_sigma, published) in [(0.0, 0.507), (0.2, 0.604)] {
        let coverage = explore(line_sigma, 10_000, Workers::default()).coverage();
        assert!((coverage - published).abs() < 0.02, "{coverage} is not {published}");
    }
}
