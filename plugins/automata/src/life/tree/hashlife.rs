//! Gosper's HashLife algorithm.
//!
//! The *future* of a node (Gosper's "result") is its central square, half as wide, some generations
//! later. Influence travels one cell per generation, so the node determines its future for up to a
//! quarter of its side in generations. A future is computed recursively from the futures of smaller
//! nodes, and memoised in the node. Squares of 32 × 32 are the base case.

use std::array::from_fn;

use biotope_core::SimdLevel;
use fearless_simd::dispatch;

use super::{LEAF_LEVEL, Leaf, MAX_ROOT_LEVEL, Node, Quad, Tree, UNKNOWN};
use crate::life::kernel::{Kernel, Scratch, Sums, Surroundings, conway};
use crate::life::marks::{self, HISTORY_PLANES, SUPER_PLANES};
use crate::life::planes::{MAX_PLANES, Plane};
use crate::life::store::{Budget, REPORT_EVERY, Stop};

/// A bit plane of a 32 × 32 square, made of four leaves.
type Patch = Plane<u32, 32>;

/// The estimated time to compute one future, excluding those of its parts, in nanoseconds.
const COST: u64 = 400;

/// The working state of one HashLife step.
pub(crate) struct Leap<'a> {
    tree: &'a mut Tree,
    kernel: &'a Kernel,
    budget: Budget<'a>,
    simd: SimdLevel,
    /// The remaining work allowed, in estimated nanoseconds.
    credit: &'a mut u64,
    /// The number of futures computed so far.
    evaluated: u64,
    /// The nodes in use further up the recursion, which garbage collection must keep.
    gc_roots: Vec<Node>,
    patches: [Vec<Patch>; 2],
    scratch: Scratch<u32>,
}

impl<'a> Leap<'a> {
    pub fn new(
        tree: &'a mut Tree,
        kernel: &'a Kernel,
        budget: Budget<'a>,
        simd: SimdLevel,
        credit: &'a mut u64,
    ) -> Self {
        let blank = vec![Patch::default(); tree.planes];
        Self {
            tree,
            kernel,
            budget,
            simd,
            credit,
            evaluated: 0,
            gc_roots: Vec::new(),
            patches: [blank.clone(), blank],
            scratch: Scratch::new(),
        }
    }

    /// Advances the tree by `generations`, up to 2⁶⁰. On failure, no cell changes.
    pub fn run_step(mut self, generations: u64) -> Result<(), Stop> {
        let tree = &mut *self.tree;
        // The second future of each branch is only valid for one step size.
        if std::mem::replace(&mut tree.step_size, generations) != generations {
            tree.branches[1..].iter_mut().for_each(|branch| branch.futures[1] = UNKNOWN);
        }
        let start = (tree.root, tree.level);
        // Only the root's centre is kept, so pad the root until the pattern cannot grow out of it.
        let wanted = (tree.level + 2).max(generations.next_power_of_two().ilog2() + 3);
        while tree.level < wanted {
            tree.expand_root();
        }
        let (root, level) = (tree.root, tree.level);
        (tree.root, tree.level) = start;
        let future = self.future(root, level, generations)?;
        self.tree.set_root(future, level - 1);
        if self.tree.level > MAX_ROOT_LEVEL {
            (self.tree.root, self.tree.level) = start;
            return Err(Stop::OutOfReach);
        }
        Ok(())
    }

    /// The centre of the branch `node` after `generations`. The result is memoised.
    #[inline(always)]
    fn future(&mut self, node: Node, level: u32, generations: u64) -> Result<Node, Stop> {
        let kind = usize::from(generations != 1 << (level - 2));
        match self.tree.branches[node as usize].futures[kind] {
            UNKNOWN => {
                let future = self.evaluate(node, level, generations)?;
                self.tree.branches[node as usize].futures[kind] = future;
                Ok(future)
            }
            known => Ok(known),
        }
    }

    fn evaluate(&mut self, node: Node, level: u32, generations: u64) -> Result<Node, Stop> {
        let height = self.gc_roots.len();
        self.gc_roots.push(node);
        self.check()?;
        let children = self.tree.children(node);
        let future = match level - LEAF_LEVEL {
            1 => self.simulate(children, generations),
            _ => self.combine(children, level, generations)?,
        };
        self.gc_roots.truncate(height);
        Ok(future)
    }

    /// The recursive case. Nine overlapping subsquares advance through the first part of the
    /// interval, and four squares assembled from their futures advance through the rest.
    #[inline(always)]
    fn combine(&mut self, children: Quad, level: u32, generations: u64) -> Result<Node, Stop> {
        let half = 1 << (level - 3);
        let first = if generations > half { half } else { 0 };
        let sixteen = grandchildren_of(children.map(|child| self.tree.children(child)));
        let quads: [Quad; 9] = from_fn(|number| quad_at(&sixteen, number / 3, number % 3));
        let nine = if first > 0 {
            let [north, west, centre, east, south] =
                self.tree.branches_of([quads[1], quads[3], quads[4], quads[5], quads[7]]);
            let [a, b, c, d] = children;
            self.futures([a, north, b, west, centre, east, c, south, d], level - 1, first)?
        } else if level - 1 > LEAF_LEVEL + 1 {
            self.tree.branches_of(quads.map(|quad| self.tree.inner_corners(quad)))
        } else {
            quads.map(|quad| self.tree.middle(quad, level - 1))
        };
        let nine: [[Node; 3]; 3] = bytemuck::cast(nine);
        let squares =
            self.tree.branches_of(from_fn(|corner| quad_at(&nine, corner / 2, corner % 2)));
        let four = self.futures(squares, level - 1, generations - first)?;
        Ok(self.tree.branch(four))
    }

    /// Computes the futures of several squares. The squares and their futures become GC roots,
    /// since a collection may discard the memoised link between them.
    #[inline(always)]
    fn futures<const N: usize>(
        &mut self,
        mut squares: [Node; N],
        level: u32,
        generations: u64,
    ) -> Result<[Node; N], Stop> {
        self.gc_roots.extend(squares);
        for square in &mut squares {
            *square = self.future(*square, level, generations)?;
            self.gc_roots.push(*square);
        }
        Ok(squares)
    }

    /// The base case, which simulates four leaves directly. Each generation invalidates one more
    /// ring of cells at the edge, so the centre stays exact for 8 generations.
    fn simulate(&mut self, leaves: Quad, generations: u64) -> Node {
        let has_many_states =
            |&leaf: &Node| !self.kernel.has_marks() || is_beyond_history(self.tree.planes_of(leaf));
        if let Some(memo) = self.kernel.memo.as_ref().filter(|_| leaves.iter().any(has_many_states))
        {
            let (future, cost) = self.tree.fine_future(memo, leaves, generations);
            *self.credit = self.credit.saturating_sub(cost);
            return future;
        }
        let (tree, kernel, patches, scratch) =
            (&*self.tree, self.kernel, &mut self.patches, &mut self.scratch);
        let mut middle = [[0; 16]; MAX_PLANES];
        dispatch!(self.simd.level(), _ => {
            if kernel.is_conway() {
                let (mut sums, mut patch) = (Sums::default(), tree.joined(leaves, 0));
                for _ in 0..generations {
                    let now = patch;
                    conway(isolated(&now), &mut sums, &mut patch);
                }
                middle[0] = middle_of(&patch);
            } else {
                for (plane, patch) in patches[0].iter_mut().enumerate() {
                    *patch = tree.joined(leaves, plane);
                }
                if kernel.has_marks() {
                    simulate_history(kernel, generations, patches, scratch);
                } else {
                    let [now, next] = patches;
                    for _ in 0..generations {
                        kernel.step(0, isolated(&now[0]), now, next, scratch);
                        std::mem::swap(now, next);
                    }
                }
                for (middle, patch) in middle.iter_mut().zip(&patches[0]) {
                    *middle = middle_of(patch);
                }
            }
        });
        *self.credit = self.credit.saturating_sub(generations * kernel.cost() / 4);
        self.tree.leaf(&middle)
    }

    /// Charges for one future, polls the interrupt, reports progress, and collects garbage if
    /// needed.
    #[inline(always)]
    fn check(&mut self) -> Result<(), Stop> {
        *self.credit = self.credit.checked_sub(COST).ok_or(Stop::OutOfCredit)?;
        // Poll rarely, because in a browser each poll reads the clock.
        if self.evaluated.is_multiple_of(256) && self.budget.interrupt.is_raised() {
            return Err(Stop::Interrupted);
        }
        self.evaluated += 1;
        // HashLife has no intermediate generation to report, so it reports its work. The long
        // interval keeps short trials from replacing the tiles' report.
        if self.evaluated.is_multiple_of((4 * REPORT_EVERY / COST).next_power_of_two()) {
            let (generations, millions) = (self.tree.step_size, self.evaluated / 1_000_000);
            let doing = format_args!(
                "HashLife has worked out {millions} million squares of a leap of {generations} generations"
            );
            self.budget.report(doing, self.tree.bytes() as u128);
        }
        if self.tree.bytes() > self.budget.bytes {
            self.tree.make_room(&self.gc_roots, self.budget.bytes)?;
        }
        Ok(())
    }
}

/// Arranges the children of four nodes as a 4 × 4 grid, indexed by row and column.
#[inline(always)]
pub(super) fn grandchildren_of(quads: [Quad; 4]) -> [[Node; 4]; 4] {
    let [[a, b, e, f], [c, d, g, h], [i, j, m, n], [k, l, o, p]] = quads;
    [[a, b, c, d], [e, f, g, h], [i, j, k, l], [m, n, o, p]]
}

/// Whether a leaf of a Super rule has a state above 6.
fn is_beyond_history(planes: &[Leaf]) -> bool {
    let cells =
        |row: usize| marks::beyond_history(SUPER_PLANES, |plane| u32::from(planes[plane][row]));
    (0..16).fold(0, |any, row| any | cells(row)) != 0
}

#[inline(always)]
fn simulate_history(
    kernel: &Kernel,
    generations: u64,
    [now, next]: &mut [Vec<Patch>; 2],
    scratch: &mut Scratch<u32>,
) {
    let (mut living, mut walls, mut any_walls) = (Patch::default(), Patch::default(), 0);
    for (row, cells) in walls.0.iter_mut().enumerate() {
        *cells = marks::walls(|plane| now[plane].0[row]);
        any_walls |= *cells;
    }
    for _ in 0..generations {
        for (row, cells) in living.0.iter_mut().enumerate() {
            *cells = marks::living(HISTORY_PLANES, |plane| now[plane].0[row]);
        }
        kernel.step_history(
            isolated(&living),
            (any_walls != 0).then(|| isolated(&walls)),
            now,
            next,
            scratch,
        );
        std::mem::swap(now, next);
    }
}

/// The 2 × 2 group of `nodes` whose top left member is at `row` and `column`.
#[inline(always)]
pub(super) fn quad_at<const N: usize>(nodes: &[[Node; N]; N], row: usize, column: usize) -> Quad {
    [nodes[row][column], nodes[row][column + 1], nodes[row + 1][column], nodes[row + 1][column + 1]]
}

/// The surroundings of a patch with only dead cells outside it.
#[inline(always)]
fn isolated(patch: &Patch) -> Surroundings<u32, impl Fn(usize) -> [u32; 3]> {
    let row = |row: usize| [patch.0[row] << 1, patch.0[row], patch.0[row] >> 1];
    Surroundings { above: [0; 3], row, below: [0; 3] }
}

#[inline(always)]
pub(super) fn middle_of(patch: &Patch) -> Leaf {
    let mut middle = [0; 16];
    for (cells, row) in middle.iter_mut().zip(&patch.0[8..24]) {
        *cells = (row >> 8) as u16;
    }
    middle
}

impl Tree {
    /// Assembles one plane of four leaves into a patch.
    #[inline(always)]
    pub(super) fn joined(&self, leaves: Quad, plane: usize) -> Patch {
        let mut patch = Patch::default();
        for half in 0..2 {
            let (west, east) = (
                self.planes_of(leaves[2 * half])[plane],
                self.planes_of(leaves[2 * half + 1])[plane],
            );
            for row in 0..16 {
                patch.0[16 * half + row] = u32::from(west[row]) | u32::from(east[row]) << 16;
            }
        }
        patch
    }
}
