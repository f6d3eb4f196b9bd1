use proptest::prelude::*;

use super::*;
use crate::life::tests::seeded;

/// Reference implementation of one step, by direct convolution.
fn plain_step(
    cells: &[f32],
    [width, height]: [i64; 2],
    species: &Species,
    rings: &[f64],
) -> Vec<f64> {
    let reach = species.radius as i64;
    let weight = |x: i64, y: i64| {
        let distance = (x as f64).hypot(y as f64) / f64::from(species.radius);
        if distance >= 1.0 {
            return 0.0;
        }
        let (ring, r) = (distance * rings.len() as f64, distance * rings.len() as f64 % 1.0);
        rings[ring as usize]
            * match species.kernel {
                KernelShape::Polynomial => (4.0 * r * (1.0 - r)).powi(4),
                KernelShape::Gaussian => {
                    f64::from(r > 0.0) * (-((r - 0.5) / 0.15).powi(2) / 2.0).exp()
                }
                KernelShape::Exponential => (4.0 - 1.0 / (r * (1.0 - r))).exp(),
                _ if r > 0.75 => 0.0,
                _ if r >= 0.25 => 1.0,
                KernelShape::Step => 0.0,
                KernelShape::Staircase => 0.5,
            }
    };
    let offsets = || (-reach..=reach).flat_map(|y| (-reach..=reach).map(move |x| (x, y)));
    let total: f64 = offsets().map(|(x, y)| weight(x, y)).sum();
    let cell = |x: i64, y: i64| {
        f64::from(cells[(y.rem_euclid(height) * width + x.rem_euclid(width)) as usize])
    };
    let (m, s) = (f64::from(species.growth_centre), f64::from(species.growth_width));
    let next = |index: i64| {
        let (x, y) = (index % width, index / width);
        let u =
            offsets().map(|(dx, dy)| weight(dx, dy) * cell(x + dx, y + dy)).sum::<f64>() / total;
        let bump = match species.growth {
            GrowthShape::Polynomial => (1.0 - (u - m).powi(2) / (9.0 * s * s)).max(0.0).powi(4),
            GrowthShape::Gaussian => (-(u - m).powi(2) / (2.0 * s * s)).exp(),
            GrowthShape::Step => f64::from((u - m).abs() <= s),
        };
        (cell(x, y) + (2.0 * bump - 1.0) / f64::from(species.time_scale)).clamp(0.0, 1.0)
    };
    (0..width * height).map(next).collect()
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn a_step_matches_the_plain_sum(
        width in 1..42_usize,
        height in 1..42_usize,
        radius in 3.0..9.0_f32,
        kinds in (0..5_usize, 0..3_usize),
        levels in prop::collection::vec(0.0..1.0_f32, 42 * 42),
    ) {
        use {GrowthShape as G, KernelShape as K};
        let mut species = Species { radius, growth_centre: 0.47, growth_width: 0.04, ..Species::default() };
        species.kernel = [K::Polynomial, K::Exponential, K::Step, K::Staircase, K::Gaussian][kinds.0];
        species.growth = [G::Polynomial, G::Gaussian, G::Step][kinds.1];
        let mut field = Field::new(width, height).unwrap();
        // The second round changes the kernel of a field that has been run.
        for (text, rings) in [("1", &[1.0][..]), ("1/2, 1, 0.25", &[0.5, 1.0, 0.25])] {
            species.rings = text.to_owned();
            field.cells_mut().copy_from_slice(&levels[..width * height]);
            let expected = plain_step(field.cells(), [width as i64, height as i64], &species, rings);
            field.advance(&species, &Workers::default().always_sharing()).unwrap();
            for (found, expected) in field.cells().iter().zip(expected) {
                prop_assert!((f64::from(*found) - expected).abs() < 2e-5, "{found} for {expected}");
            }
        }
    }
}

#[test]
fn a_senseless_kernel_is_refused_and_the_cells_stay() {
    let mut field = Field::new(8, 8).unwrap();
    field.cells_mut().fill(0.5);
    for rings in ["0", "1/0", "-1", "1,,2", "one", "nan", &["1"; 17].join(",")] {
        let species = Species { rings: rings.to_owned(), ..Species::default() };
        assert!(field.advance(&species, &Workers::default()).is_err(), "{rings}");
    }
    assert_eq!(field.mass(), 32.0);
}

#[test]
fn channels_change_by_the_weighted_mean_of_their_kernels_growths() {
    let (width, height, area) = (23, 18, 23 * 18);
    let kernels = "c=0>0 h=0.5 m=0.48 s=0.05; c=1>0 h=1.5 r=0.6 b=1,1/2 m=0.5 s=0.04 gn=2\n\n c=0,1 r=1.2 kn=2";
    let base =
        Species { radius: 6.0, growth_centre: 0.52, growth_width: 0.03, ..Species::default() };
    let mut field = Field::new(width, height).unwrap();
    field.ensure_channels(3).unwrap();
    let mut stream = biotope_core::Stream::seeded(4);
    field.cells_mut().fill_with(|| 0.15 + 0.7 * stream.unit());
    let start = field.cells().to_vec();
    // No cell is near enough to 0 or 1 to be clipped, so a lone kernel's step tells its growth.
    let change = |channel: usize, species: Species, rings: &[f64]| {
        let cells = &start[channel * area..][..area];
        let next = plain_step(cells, [width as i64, height as i64], &species, rings);
        Vec::from_iter(next.iter().zip(cells).map(|(next, &now)| next - f64::from(now)))
    };
    let own =
        change(0, Species { growth_centre: 0.48, growth_width: 0.05, ..base.clone() }, &[1.0]);
    let other = Species {
        radius: 3.6,
        growth_centre: 0.5,
        growth_width: 0.04,
        growth: GrowthShape::Gaussian,
        ..base.clone()
    };
    let other = change(1, other, &[1.0, 0.5]);
    let across = change(
        0,
        Species { radius: 7.2, kernel: KernelShape::Exponential, ..base.clone() },
        &[1.0],
    );
    let species = Species { kernels: kernels.to_owned(), ..base };
    field.advance(&species, &Workers::default().always_sharing()).unwrap();
    for cell in 0..area {
        let expected = [0.25 * own[cell] + 0.75 * other[cell], across[cell], 0.0];
        for (channel, expected) in expected.into_iter().enumerate() {
            let index = channel * area + cell;
            assert!(
                (f64::from(field.cells()[index] - start[index]) - expected).abs() < 2e-5,
                "{channel}"
            );
        }
    }
}

#[test]
fn a_mistake_among_the_kernels_is_named_with_its_line() {
    for word in
        ["c=0>8", "c=1", "h=-1", "r=0", "s=0", "m=nan", "b=0", "kn=6", "arita=2", "q=1", "m"]
    {
        let species = Species { kernels: format!("h=1\nh=2 {word}"), ..Species::default() };
        let refusal = Field::new(8, 8).unwrap().advance(&species, &Workers::default()).unwrap_err();
        assert!(
            ["line 2", word].iter().all(|part| refusal.to_string().contains(part)),
            "{refusal}"
        );
    }
    let many = Species { kernels: "h=1;".repeat(65), ..Species::default() };
    assert!(many.all_kernels().is_err());
}
