//! Random bodies, and changes to single bodies, for searches that keep no genes.

use biotope_engine::Stream;
use biotope_genetics::Species;

use super::genes::{Allele, Gait, Kind};
use super::reshape::reshape;
use crate::Body;
use crate::scenes::starting_bodies::{Pick, Ranges};

/// The ways in which the muscles and the shape of one body vary.
pub(crate) struct Variation(Kind);

impl Variation {
    pub fn of(body: Body) -> Self {
        Self(Kind::new(body, false, Ranges::default(), Gait::default()))
    }

    /// The variation of a random ball.
    pub fn of_ball(nodes: u32, stream: &mut Stream) -> Self {
        Self::of(Pick { size: nodes, ..Pick::default() }.generate(&Ranges::default(), stream))
    }

    /// The variation of this body with a node or a muscle more or less.
    pub fn reshaped(&self, max_nodes: usize, stream: &mut Stream) -> Self {
        let (shape, genes) = reshape(self.0.body(), self.0.genome(), max_nodes, stream);
        let allele = |(kept, span): (Option<Allele>, f32)| {
            kept.unwrap_or_else(|| self.0.fresh(span, stream))
        };
        Self::of(shape.with_muscles(genes.into_iter().map(allele).map(|own| own.muscle)))
    }

    /// This shape with random muscles.
    pub fn random(&self, stream: &mut Stream) -> Body {
        self.with(&self.0.founder(1, stream))
    }

    /// This body, with about `count` of its muscles changed.
    pub fn mutated(&self, count: f32, stream: &mut Stream) -> Body {
        let mut alleles = self.0.genome().to_vec();
        self.0.vary(&mut alleles, count / self.0.length() as f32, stream);
        self.with(&alleles)
    }

    fn with(&self, alleles: &[Allele]) -> Body {
        self.0.body().with_muscles(alleles.iter().map(|allele| allele.muscle))
    }
}
