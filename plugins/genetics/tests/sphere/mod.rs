//! MAP-Elites on the sphere function, as pyribs's example has it.

use biotope_genetics::prelude::*;
use biotope_genetics::{add_gaussian_noise, vary_iso_line};

const GENES: usize = 100;

#[derive(Resource)]
pub struct Sphere {
    /// The deviation along the line to a mate. At 0, variation is Gaussian mutation.
    line_sigma: f32,
}

impl Species for Sphere {
    type Allele = f32;

    fn length(&self) -> usize {
        GENES
    }

    fn random(&self, _: usize, stream: &mut Stream) -> f32 {
        0.5 * stream.normal()
    }
}

impl Measured for Sphere {
    fn assess(&self, genes: &[f32], measures: &mut [f64], _: &mut Stream) -> f64 {
        let mut squares = 0.0;
        for (half, measure) in genes.chunks(GENES / 2).zip(measures) {
            let mut sum = 0.0;
            for &gene in half {
                squares += (gene - 2.048) * (gene - 2.048);
                sum += if gene.abs() > 5.12 { 5.12 / gene } else { gene };
            }
            *measure = sum.into();
        }
        100.0 * (1.0 - f64::from(squares) / (GENES as f64 * 7.168 * 7.168))
    }

    fn vary(&self, child: &mut Gene<Self>, mate: &[f32], _: &Breeding, stream: &mut Stream) {
        if self.line_sigma > 0.0 {
            vary_iso_line(&mut child.0, mate, 0.5, self.line_sigma, stream);
        } else {
            add_gaussian_noise(&mut child.0, 0.5, stream);
        }
    }
}

/// Runs `batches` batches of 540 genomes, and returns the archive.
pub fn explore(line_sigma: f32, batches: u32, workers: Workers) -> Archive<Sphere> {
    let (mut app, axis) = (App::new(), ArchiveAxis::new(-256.0..256.0, 100));
    app.insert_resource(Sphere { line_sigma })
        .insert_resource(Archive::<Sphere>::new([axis.clone(), axis]))
        .add_plugins(MapElitesPlugin::<Sphere>::default())
        .insert_resource(workers);
    app.world_mut().resource_mut::<Breeding>().population = 540;
    (0..batches).for_each(|_| app.world_mut().run_schedule(Step));
    app.world_mut().remove_resource().unwrap()
}
