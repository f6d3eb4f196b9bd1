//! The message that carries a run's status from its Web Worker to the page.

use std::mem::take;
use std::sync::Arc;
use std::time::Duration;

use biotope_engine::canvas::Canvas;
use biotope_engine::{Digest, Error, Id, Setup};
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;
use web_time::Instant;

use super::Mirror;
use crate::gpu::Instance;
use crate::runner::{Frame, Status};
use crate::wire::{self, PortableCanvas};

pub(super) type Picture = (Arc<Canvas>, Arc<Vec<Instance>>);

/// A serialisable copy of a [`Status`], whose fields of the same names it carries.
#[derive(Serialize, Deserialize)]
pub(crate) struct Update {
    /// The number of requests handled, not counting those that can wait.
    pub(super) handled: u64,
    /// The delay until the next job starts. The page then counts it as running until the next
    /// update.
    pub(super) busy_in: Option<Duration>,
    frame: Option<Frame>,
    /// The canvas and instances of each side of the frame, or `None` if the page has them already.
    pictures: Vec<Option<(PortableCanvas, ByteBuf)>>,
    /// The result of a pick. The array is needed because `Some(None)` would serialise like `None`.
    picked: Option<[Option<Id>; 1]>,
    digests: Vec<Digest>,
    crashed: bool,
    must_pause: bool,
    #[serde(with = "wire")]
    reverted: Vec<Option<Setup>>,
    mistake: Option<(usize, String, Error)>,
    fault: Option<Error>,
    goal: Option<u64>,
    halted: bool,
}

impl Update {
    /// Builds an update, taking the one-off values out of `status`. `posted` holds the last canvas
    /// that was sent for each side.
    pub(super) fn of(
        status: &mut Status,
        posted: &mut [Option<Arc<Canvas>>; 2],
        is_recorded: bool,
    ) -> Self {
        let frame = status.frame.take();
        status.is_frame_posted |= frame.is_some();
        let picture = |(side, posted): (&Frame, &mut Option<Arc<Canvas>>)| {
            let last = posted.replace(side.canvas.clone());
            last.is_none_or(|last| !Arc::ptr_eq(&last, &side.canvas)).then(|| {
                let instances: &[u8] = bytemuck::cast_slice(&side.instances);
                (PortableCanvas::new(&side.canvas, is_recorded), ByteBuf::from(instances))
            })
        };
        Self {
            handled: 0,
            busy_in: None,
            pictures: frame.iter().flat_map(Frame::sides).zip(posted).map(picture).collect(),
            frame,
            picked: status.picked.take().map(|id| [id]),
            digests: status.digests.clone(),
            crashed: status.crashed,
            must_pause: take(&mut status.must_pause),
            reverted: take(&mut status.reverted).into(),
            mistake: status.mistake.take(),
            fault: status.fault.take(),
            goal: status.goal,
            halted: status.halted,
        }
    }

    /// Applies the update to the page's status. Returns whether there is anything new to show.
    pub(super) fn apply(self, status: &mut Status, mirror: &mut Mirror) -> bool {
        let is_current = self.handled == mirror.sent;
        let is_news = self.frame.is_some()
            || self.picked.is_some()
            || self.mistake.is_some()
            || self.fault.is_some()
            || self.crashed
            || (is_current && self.digests != status.digests);
        (mirror.progress, status.is_starting) = (None, false);
        status.is_exporting &= !is_current;
        if !status.is_exporting {
            status.busy_since = self.busy_in.map(|wait| Instant::now() + wait);
        }
        // These fields are stale while requests are still in flight.
        if is_current {
            (status.digests, status.goal, status.halted) = (self.digests, self.goal, self.halted);
        }
        status.crashed |= self.crashed;
        status.must_pause |= self.must_pause;
        status.fault = self.fault.or(status.fault.take());
        status.picked = self.picked.map(|[id]| id).or(status.picked);
        status.mistake = self.mistake.or(status.mistake.take());
        for (own, newer) in status.reverted.iter_mut().zip(self.reverted) {
            *own = newer.or(own.take());
        }
        for (own, newer) in mirror.pictures.iter_mut().zip(self.pictures) {
            if let Some((canvas, bytes)) = newer {
                let instances =
                    bytes.chunks(size_of::<Instance>()).map(bytemuck::pod_read_unaligned);
                *own = Some((Arc::new(canvas.into_canvas()), Arc::new(instances.collect())));
            }
        }
        if let Some(mut frame) = self.frame {
            let mut side = Some(&mut frame);
            for picture in mirror.pictures.iter().flatten() {
                side = side.and_then(|side| {
                    (side.canvas, side.instances) = picture.clone();
                    side.twin.as_deref_mut()
                });
            }
            status.frame = Some(frame);
        }
        is_news
    }
}
