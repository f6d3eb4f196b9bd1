//! The behaviour descriptors that can serve as the axes of the zoo's MAP-Elites grid.

use biotope_engine::prelude::*;
use biotope_genetics::ArchiveAxis;

use crate::posture::Posture;
use crate::{Body, Muscle};

/// A behaviour descriptor: a property of an animal's body or gait.
#[derive(Choice, Debug, Clone, Copy, PartialEq)]
pub(super) enum Measure {
    Size,
    Airtime,
    Nodes,
    Tallness,
    Period,
}

impl Measure {
    /// Returns the label for this measure's axis.
    pub fn title(self) -> &'static str {
        match self {
            Self::Size => "size",
            Self::Airtime => "share of the time in the air",
            Self::Nodes => "nodes",
            Self::Tallness => "height, as a share of height and width",
            Self::Period => "period, in beats",
        }
    }

    /// The measure's axis, which has at most `cells` cells.
    pub fn axis(self, cells: u32, max_nodes: u32) -> ArchiveAxis {
        match self {
            Self::Size => ArchiveAxis::new(40.0..160.0, cells),
            Self::Airtime => ArchiveAxis::new(0.0..0.48, cells),
            Self::Nodes => {
                ArchiveAxis::new(2.0..f64::from(max_nodes + 1), cells.min(max_nodes - 1))
            }
            Self::Tallness => ArchiveAxis::new(0.0..0.64, cells),
            Self::Period => ArchiveAxis::new(20.0..100.0, cells),
        }
    }

    /// Evaluates this measure for a body and its posture in a trial.
    pub fn of(self, body: &Body, Posture { airtime, extent, .. }: &Posture) -> f64 {
        f64::from(match self {
            Self::Size => extent.length(),
            Self::Airtime => *airtime,
            Self::Nodes => body.nodes.len() as f32,
            Self::Tallness => extent.y / extent.element_sum().max(1.0),
            Self::Period => body.muscles().next().map_or(0, Muscle::period) as f32,
        })
    }
}
