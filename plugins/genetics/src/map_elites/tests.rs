use super::*;

#[derive(Resource)]
struct Digits;

impl Species for Digits {
    type Allele = u8;

    fn length(&self) -> usize {
        1
    }

    fn random(&self, _: usize, stream: &mut Stream) -> u8 {
        stream.below(10) as u8
    }
}

#[test]
fn a_cell_keeps_its_fittest_and_outliers_go_to_the_edge() {
    let mut archive =
        Archive::<Digits>::new([ArchiveAxis::new(0.0..10.0, 5), ArchiveAxis::new(-1.0..1.0, 2)]);
    let offers = [
        (3.0, [4.5, 0.5], true),
        (3.0, [5.9, 0.0], false),
        (4.0, [4.0, 9.0], true),
        (-7.0, [6.0, 0.0], true),
        (1.0, [-50.0, -50.0], true),
        (f64::NAN, [9.0, 0.0], false),
        (9.0, [f64::NAN, 0.0], false),
    ];
    for (digit, (fitness, measures, is_kept)) in (0..).zip(offers) {
        assert_eq!(archive.offer(&[digit], fitness, &measures), is_kept, "{digit}");
    }
    let digit_at = |measures: [f64; 2]| archive.get(&measures).map(|elite| elite.gene.0[0]);
    assert_eq!([[5.0, 0.9], [0.0, -1.0], [5.0, -0.1]].map(digit_at), [Some(2), Some(4), None]);
    assert_eq!(
        (archive.coverage(), archive.total_fitness(), archive.evaluations()),
        (0.3, -2.0, 7)
    );
    assert_eq!(archive.best().unwrap().gene.0, [2]);
}
