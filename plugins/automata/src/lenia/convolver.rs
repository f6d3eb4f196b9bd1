//! Circular convolution in two dimensions, by the fast Fourier transform.
//!
//! A convolution has three passes: a real FFT of the rows; an FFT of the columns, a multiplication
//! by the kernel's spectrum and an inverse FFT; and an inverse FFT of the rows. Each pass
//! transforms four lines at once, one in each SIMD lane.

use std::array::from_fn;
use std::sync::Arc;

use biotope_core::Workers;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};
use rustfft::num_complex::Complex;
use rustfft::{Fft, FftPlanner};

use super::lanes::{LANES, Lanes, transposed};

/// The number of parallel tasks into which a pass is divided.
const BANDS: usize = 8;

/// A 4 × 4 block of the spectrum, which is the unit of transposition.
type Square = [Complex<Lanes>; LANES];

/// A kernel's real spectrum, scaled to normalise the inverse FFT, and laid out like `by_columns`.
pub(super) struct Gains(Vec<[Lanes; LANES]>);

/// The work done in a pass along the columns.
#[derive(Clone, Copy)]
enum Pass<'a> {
    /// The forward transform only.
    Forward,
    /// The forward transform, multiplication by the gains, and the inverse transform.
    RoundTrip(&'a Gains),
    /// Multiplication of the held spectrum by the gains, and the inverse transform.
    FromHeld(&'a Gains),
}

/// The FFT plans and buffers for fields of one size.
pub(super) struct Convolver {
    width: usize,
    height: usize,
    /// The number of groups of rows, and of groups of the frequencies along a row.
    groups: [usize; 2],
    row_forward: Arc<dyn RealToComplex<Lanes>>,
    row_inverse: Arc<dyn ComplexToReal<Lanes>>,
    column_plans: [Arc<dyn Fft<Lanes>>; 2],
    /// The spectrum by group of rows, with a row in each lane.
    by_rows: Vec<Square>,
    /// The spectrum by group of horizontal frequencies, with a frequency in each lane.
    by_columns: Vec<Square>,
    /// The spectrum that was last [held](Self::hold), laid out like `by_columns`.
    held: Vec<Square>,
    workspaces: Vec<Workspace>,
}

/// Scratch buffers for one parallel task.
#[derive(Clone)]
struct Workspace {
    line: Vec<Lanes>,
    row: Vec<f32>,
    scratch: Vec<Complex<Lanes>>,
}

impl Convolver {
    pub fn new([width, height]: [usize; 2]) -> Self {
        let (mut real, mut complex) = (RealFftPlanner::new(), FftPlanner::new());
        let (row_forward, row_inverse) =
            (real.plan_fft_forward(width), real.plan_fft_inverse(width));
        let column_plans = [complex.plan_fft_forward(height), complex.plan_fft_inverse(height)];
        let for_rows = row_forward.get_scratch_len().max(row_inverse.get_scratch_len());
        let scratch = column_plans
            .iter()
            .map(|plan| plan.get_inplace_scratch_len())
            .fold(for_rows, usize::max);
        let workspace = Workspace {
            line: vec![Lanes::default(); width],
            row: vec![0.0; width],
            scratch: vec![Complex::default(); scratch],
        };
        let groups = [height, width / 2 + 1].map(|lines| lines.div_ceil(LANES));
        let squares = groups[0] * groups[1];
        Self {
            width,
            height,
            groups,
            row_forward,
            row_inverse,
            column_plans,
            by_rows: vec![Square::default(); squares],
            by_columns: vec![Square::default(); squares],
            held: Vec::new(),
            workspaces: vec![workspace; BANDS],
        }
    }

    /// Computes a kernel's spectrum. `kernel` has the field's size, with its centre at index 0. It
    /// must be symmetric about its centre, so that its spectrum is real.
    pub fn gains(&mut self, kernel: &[f32], workers: &Workers) -> Gains {
        self.transform_rows(kernel, workers);
        self.transform_columns(Pass::Forward, workers);
        let scale = Lanes::splat(1.0 / kernel.len() as f32);
        Gains(self.by_columns.iter().map(|square| square.map(|value| value.re * scale)).collect())
    }

    /// Calls `update` with each row of `cells` and the same row of their convolution.
    pub fn apply(
        &mut self,
        gains: &Gains,
        cells: &mut [f32],
        workers: &Workers,
        update: impl Fn(&mut [f32], &[f32]) + Sync,
    ) {
        workers.keep_awake(self.nanoseconds(), || {
            self.transform_rows(cells, workers);
            self.transform_columns(Pass::RoundTrip(gains), workers);
            self.restore_rows(cells, workers, &update);
        });
    }

    /// Computes and keeps the spectrum of `cells`, so that several kernels can share it.
    pub fn hold(&mut self, cells: &[f32], workers: &Workers) {
        self.transform_rows(cells, workers);
        self.transform_columns(Pass::Forward, workers);
        self.held.resize(self.by_columns.len(), Square::default());
        std::mem::swap(&mut self.held, &mut self.by_columns);
    }

    /// Calls `update` with each row of `values` and the same row of the held cells' convolution.
    pub fn apply_to_held(
        &mut self,
        gains: &Gains,
        values: &mut [f32],
        workers: &Workers,
        update: impl Fn(&mut [f32], &[f32]) + Sync,
    ) {
        self.transform_columns(Pass::FromHeld(gains), workers);
        self.restore_rows(values, workers, &update);
    }

    /// The estimated time for one convolution, in nanoseconds.
    pub fn nanoseconds(&self) -> usize {
        self.width * self.height * 4
    }

    fn transform_rows(&mut self, cells: &[f32], workers: &Workers) {
        let (width, [down, across], cost) = (self.width, self.groups, self.nanoseconds());
        let (band, plan) = (down.div_ceil(BANDS), &self.row_forward);
        let bands = cells.chunks(band * LANES * width).zip(self.by_rows.chunks_mut(band * across));
        workers.for_each_near(
            cost,
            bands.zip(&mut self.workspaces),
            |((cells, spectra), workspace)| {
                for (cells, spectrum) in cells.chunks(LANES * width).zip(spectra.chunks_mut(across))
                {
                    // A short last group repeats its first row.
                    let rows: [&[f32]; LANES] =
                        from_fn(|lane| &cells.chunks(width).nth(lane).unwrap_or(cells)[..width]);
                    for (x, value) in workspace.line[..width].iter_mut().enumerate() {
                        *value = Lanes(from_fn(|lane| rows[lane][x]));
                    }
                    let spectrum = &mut spectrum.as_flattened_mut()[..width / 2 + 1];
                    plan.process_with_scratch(
                        &mut workspace.line,
                        spectrum,
                        &mut workspace.scratch,
                    )
                    .expect("the buffers were sized for the plan");
                }
            },
        );
    }

    fn transform_columns(&mut self, pass: Pass<'_>, workers: &Workers) {
        let (height, [down, across], cost) = (self.height, self.groups, self.nanoseconds());
        let (band, by_rows, held) = (across.div_ceil(BANDS), &self.by_rows, &self.held);
        let [forward, inverse] = &self.column_plans;
        let bands = self.by_columns.chunks_mut(band * down).zip(&mut self.workspaces).enumerate();
        workers.for_each_near(cost, bands, |(number, (columns, workspace))| {
            for (group, column) in (number * band..).zip(columns.chunks_mut(down)) {
                if let Pass::FromHeld(_) = pass {
                    column.copy_from_slice(&held[group * down..][..down]);
                } else {
                    for (square, row) in column.iter_mut().zip(by_rows.chunks(across)) {
                        *square = transposed(&row[group]);
                    }
                    forward.process_with_scratch(
                        &mut column.as_flattened_mut()[..height],
                        &mut workspace.scratch,
                    );
                }
                if let Pass::RoundTrip(Gains(gains)) | Pass::FromHeld(Gains(gains)) = pass {
                    let column = &mut column.as_flattened_mut()[..height];
                    for (value, &gain) in
                        column.iter_mut().zip(gains[group * down..].as_flattened())
                    {
                        *value = value.scale(gain);
                    }
                    inverse.process_with_scratch(column, &mut workspace.scratch);
                }
            }
        });
    }

    fn restore_rows(
        &mut self,
        cells: &mut [f32],
        workers: &Workers,
        update: &(impl Fn(&mut [f32], &[f32]) + Sync),
    ) {
        let (width, [down, across], cost) = (self.width, self.groups, self.nanoseconds());
        let (band, plan, by_columns) = (down.div_ceil(BANDS), &self.row_inverse, &self.by_columns);
        let bands =
            cells.chunks_mut(band * LANES * width).zip(self.by_rows.chunks_mut(band * across));
        workers.for_each_near(
            cost,
            bands.zip(&mut self.workspaces).enumerate(),
            |(number, ((cells, spare), workspace))| {
                for (group, cells) in (number * band..).zip(cells.chunks_mut(LANES * width)) {
                    for (square, column) in spare.iter_mut().zip(by_columns.chunks(down)) {
                        *square = transposed(&column[group]);
                    }
                    let spectrum = &mut spare.as_flattened_mut()[..width / 2 + 1];
                    // The DC and Nyquist terms are real except for rounding, and `realfft` requires
                    // them to be exactly real.
                    spectrum[0].im = Lanes::default();
                    if width.is_multiple_of(2) {
                        spectrum[width / 2].im = Lanes::default();
                    }
                    plan.process_with_scratch(
                        spectrum,
                        &mut workspace.line,
                        &mut workspace.scratch,
                    )
                    .expect("the buffers were sized for the plan");
                    for (lane, cells) in (0..LANES).zip(cells.chunks_mut(width)) {
                        workspace
                            .row
                            .iter_mut()
                            .zip(&workspace.line)
                            .for_each(|(sum, sums)| *sum = sums.0[lane]);
                        update(cells, &workspace.row);
                    }
                }
            },
        );
    }
}
