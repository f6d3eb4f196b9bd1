//! Reading what a pass has logged for the host: printed text, marks of the pen, and samples.

use std::ops::Range;
use std::sync::Arc;

use biotope_core::{Result, Workers};
use biotope_model_compiler::Pass;
use biotope_model_compiler::layout::OUTPUT_TAGS;

use super::Machine;
use crate::state::MAX_MARKS;
use crate::{Inputs, Mark};

const PIECE_OF_TEXT: u32 = OUTPUT_TAGS[0];
const MARK: u32 = OUTPUT_TAGS[1];
const SAMPLE: u32 = OUTPUT_TAGS[2];

/// The bytes of a line from which on its pieces are left out, as the console would cut it anyway.
const MAX_LINE_BYTES: usize = 4_000;

/// The largest coordinate of a mark, in world units.
const MAX_COORDINATE: f64 = 1e9;

impl Machine {
    /// Calls `visit` with the tag and the further words of each entry in some parts of a log.
    fn read_log(&mut self, log: &[Range<usize>], mut visit: impl FnMut(&mut Self, u32, &[u64])) {
        for part in log {
            let mut words = vec![0_u64; part.len() / 8];
            self.sandbox.read(part.start, &mut words);
            let mut rest = &words[..];
            while let Some(&head) = rest.first() {
                let (entry, later) = rest.split_at(head as u32 as usize / 8);
                visit(self, (head >> 32) as u32, &entry[1..]);
                rest = later;
            }
        }
    }

    /// Takes the printed lines and the marks from a log.
    pub(super) fn take_output(&mut self, log: &[Range<usize>]) {
        let mut line = String::new();
        self.read_log(log, |machine, tag, words| match (tag, words) {
            (PIECE_OF_TEXT, &[format, word]) => {
                match machine.executable.model().program.show(format as usize, word) {
                    Some(piece) if line.len() < MAX_LINE_BYTES => line += &piece,
                    Some(_) => {}
                    None => machine.printed.print(&std::mem::take(&mut line)),
                }
            }
            (MARK, &[colour, x, y, end_x, end_y]) => {
                let narrow =
                    |bits| f64::from_bits(bits).clamp(-MAX_COORDINATE, MAX_COORDINATE) as f32;
                let marks = Arc::make_mut(&mut machine.marks);
                if marks.len() == MAX_MARKS {
                    marks.pop_front();
                }
                marks.push_back(Mark {
                    ends: [[x, y], [end_x, end_y]].map(|end| end.map(narrow)),
                    colour: (colour as u32).to_le_bytes(),
                });
            }
            _ => {}
        });
    }

    /// Runs the function of a chart. A histogram's numbers are the first of each pair.
    pub fn sample(
        &mut self,
        pass: &Pass,
        inputs: &Inputs,
        workers: &Workers,
    ) -> Result<Vec<[f64; 2]>> {
        self.write_inputs(inputs);
        (self.step, self.lacks_value) = (Some(inputs.step), false);
        let (work, mut samples) = (self.work, Vec::new());
        let log = match self.take_turns(pass, 1, workers) {
            Err(_) if self.lacks_value => Vec::new(),
            outcome => outcome?,
        };
        self.work = work;
        self.read_log(&log, |_, tag, words| {
            if let (SAMPLE, &[x, y]) = (tag, words) {
                samples.push([x, y].map(f64::from_bits));
            }
        });
        Ok(samples)
    }
}
