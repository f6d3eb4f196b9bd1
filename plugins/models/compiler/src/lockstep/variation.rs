//! Uniformity analysis: how each variable of a turn differs between adjacent cells.

use crate::ir::{Function, Op, Operand, Statement, Var};

/// How a value differs from one lane to the next.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Variation {
    /// All lanes have the same value.
    Uniform,
    /// The lanes have the addresses of adjacent cells. The variable holds the first.
    Consecutive,
    /// Each lane has a value of its own.
    Varying,
}

/// The [`Variation`] of each variable, or `None` for one that is never assigned.
#[derive(Default)]
pub(super) struct Variations(Vec<Option<Variation>>);

impl Variations {
    /// Analyses a turn, whose parameter is the first of two adjacent cells. As all lanes take the
    /// same path, only the flow of data counts. Loops are iterated to a fixed point.
    pub fn of(turn: &Function) -> Self {
        let mut variations = Self(vec![None; turn.scalars.len()]);
        variations.include(turn.parameters[0], Variation::Consecutive);
        loop {
            let before = variations.0.clone();
            turn.body.iter().for_each(|statement| variations.visit(statement));
            if variations.0 == before {
                return variations;
            }
        }
    }

    pub fn get(&self, operand: Operand) -> Variation {
        match operand {
            Operand::Var(Var(index)) => self.0[index as usize].unwrap_or(Variation::Uniform),
            _ => Variation::Uniform,
        }
    }

    fn include(&mut self, Var(index): Var, variation: Variation) {
        let known = &mut self.0[index as usize];
        let is_alike = known.is_none_or(|own| own == variation);
        *known = Some(if is_alike { variation } else { Variation::Varying });
    }

    fn visit(&mut self, statement: &Statement) {
        use Variation::{Consecutive, Uniform, Varying};
        match *statement {
            Statement::Let(to, op, ref operands) => {
                let inputs = Vec::from_iter(operands.iter().map(|&operand| self.get(operand)));
                let variation = match (op, &inputs[..]) {
                    _ if inputs.iter().all(|&own| own == Uniform) => Uniform,
                    (Op::Add | Op::AddNarrow, [Consecutive, Uniform] | [Uniform, Consecutive]) => {
                        Consecutive
                    }
                    _ => Varying,
                };
                self.include(to, variation);
            }
            Statement::Copy(ref copies) => {
                copies.iter().for_each(|&(target, source)| self.include(target, self.get(source)));
            }
            // The lanes must agree on any address other than that of their cells.
            Statement::Load { to, address, .. } => {
                self.include(to, if self.get(address) == Consecutive { Varying } else { Uniform });
            }
            Statement::ReadField(to, word) => {
                self.include(to, if self.get(word.member) == Uniform { Uniform } else { Varying });
            }
            // An attempt gives up where it would take a rare path.
            Statement::If { is_rare: true, .. } => {}
            _ => statement.inner().iter().for_each(|inner| self.visit(inner)),
        }
    }
}
