//! Generates and mutates whole bodies, for searches such as the zoo's that store bodies instead of
//! genomes.

use biotope_engine::Stream;
use biotope_genetics::Species;

use super::genes::{Allele, Gait, Kind};
use super::reshape::reshape;
use crate::Body;
use crate::scenes::starting_bodies::{Pick, Ranges};

/// The mutation operators for one body's muscles and shape.
pub(crate) struct Variation(Kind);

impl Variation {
    pub fn of(body: Body) -> Self {
        Self(Kind::new(body, false, Ranges::default(), Gait::default()))
    }

    /// Returns the operators for a random ball with `nodes` nodes.
    pub fn of_ball(nodes: u32, stream: &mut Stream) -> Self {
        Self::of(Pick { size: nodes, ..Pick::default() }.generate(&Ranges::default(), stream))
    }

    /// Returns the operators for this body after adding or removing a node or a muscle.
    pub fn reshaped(&self, max_nodes: usize, stream: &mut Stream) -> Self {
        let (shape, genes) = reshape(self.0.body(), self.0.genome(), max_nodes, stream);
        let allele = |(kept, span): (Option<Allele>, f32)| {
            kept.unwrap_or_else(|| self.0.fresh(span, stream))
        };
        Self::of(shape.with_muscles(genes.into_iter().map(allele).map(|own| own.muscle)))
    }

    /// Returns a body of this shape with random muscles.
    pub fn random(&self, stream: &mut Stream) -> Body {
        self.with(&self.0.founder(1, stream))
    }

    /// Returns this body with `count` of its muscles mutated, on average.
    pub fn mutated(&self, count: f32, stream: &mut Stream) -> Body {
        let mut alleles = self.0.genome().to_vec();
        self.0.vary(&mut alleles, count / self.0.length() as f32, stream);
        self.with(&alleles)
    }

    fn with(&self, alleles: &[Allele]) -> Body {
        self.0.body().with_muscles(alleles.iter().map(|allele| allele.muscle))
    }
}
