//! The values of a turn in lockstep: SIMD vectors, and conversions from and to scalars.

use super::variation::Variation;
use super::{GIVE_UP, Vectoriser};
use crate::ir::{Op, Operand, Scalar, Statement, Var};

/// The distance between the addresses of adjacent cells, in bytes.
const CELL_BYTES: i64 = 8;

impl Vectoriser {
    pub(super) fn variable(&mut self, scalar: Scalar) -> Var {
        self.scalars.push(scalar);
        Var(self.scalars.len() as u32 - 1)
    }

    pub(super) fn compute(&mut self, scalar: Scalar, op: Op, operands: &[Operand]) -> Operand {
        let result = self.variable(scalar);
        self.block.push(Statement::Let(result, op, operands.to_vec()));
        Operand::Var(result)
    }

    /// The vector that stands for a varying variable of the scalar turn.
    pub(super) fn vector_of(&mut self, variable: Var) -> Var {
        if let Some(&vector) = self.vectors.get(&variable) {
            return vector;
        }
        let vector = self.variable(Scalar::Vector);
        self.vectors.insert(variable, vector);
        vector
    }

    /// Assigns a vector to a varying variable of the scalar turn.
    pub(super) fn assign(&mut self, variable: Var, vector: Operand) {
        let target = self.vector_of(variable);
        self.block.push(Statement::Copy(vec![(target, vector)]));
    }

    /// Applies an operation lane by lane. A comparison gives a mask: all bits set where it holds.
    pub(super) fn lanewise<const N: usize>(&mut self, op: Op, operands: [Operand; N]) -> Operand {
        self.compute(Scalar::Vector, op, &operands)
    }

    pub(super) fn splat(&mut self, scalar: impl Into<Operand>) -> Operand {
        self.lanewise(Op::Splat, [scalar.into()])
    }

    /// The addresses of a cell and the next.
    fn consecutive(&mut self, first: Operand) -> Operand {
        let operands =
            [self.splat(first), self.lanewise(Op::Pair, [0, CELL_BYTES].map(Operand::Int))];
        self.lanewise(Op::Add, operands)
    }

    pub(super) fn is_flag(&self, operand: Operand) -> bool {
        matches!(operand, Operand::Var(Var(index)) if self.scalars[index as usize] == Scalar::Flag)
    }

    /// An operand of the scalar turn, as a number in each lane.
    pub(super) fn numbers(&mut self, operand: Operand) -> Operand {
        match (operand, self.variations.get(operand)) {
            (_, Variation::Varying) if self.is_flag(operand) => {
                let mask = self.mask(operand);
                self.lanewise(Op::ShiftRight, [mask, Operand::Int(63)])
            }
            (Operand::Var(variable), Variation::Varying) => Operand::Var(self.vector_of(variable)),
            (_, Variation::Consecutive) => self.consecutive(operand),
            _ => self.splat(operand),
        }
    }

    /// An int of the scalar turn, as a mask of the lanes in which it is not zero.
    pub(super) fn mask(&mut self, operand: Operand) -> Operand {
        match (operand, self.variations.get(operand)) {
            (Operand::Var(variable), Variation::Varying) if self.is_flag(operand) => {
                Operand::Var(self.vector_of(variable))
            }
            _ => {
                let operands = [self.numbers(operand), self.splat(0)];
                self.lanewise(Op::NotEqual, operands)
            }
        }
    }

    /// A condition that holds if an int of the scalar turn is not zero in some lane.
    pub(super) fn holds_in_any(&mut self, condition: Operand) -> Operand {
        match (condition, self.variations.get(condition)) {
            (Operand::Var(variable), Variation::Varying) => {
                let vector = Operand::Var(self.vector_of(variable));
                self.compute(Scalar::Flag, Op::AnyBit, &[vector])
            }
            _ => condition,
        }
    }

    pub(super) fn give_up_if(&mut self, condition: Operand) {
        let then = vec![Statement::Jump(GIVE_UP)];
        self.block.push(Statement::If { condition, is_rare: true, then });
    }

    /// Gives up if any bit of a vector is set.
    pub(super) fn require_zeros(&mut self, vector: Operand) {
        let has_bits = self.compute(Scalar::Flag, Op::AnyBit, &[vector]);
        self.give_up_if(has_bits);
    }

    /// Gives up if an int of the scalar turn is zero in any lane.
    pub(super) fn require_all(&mut self, condition: Operand) {
        if self.variations.get(condition) == Variation::Varying {
            let mask = self.mask(condition);
            let exceptions = self.lanewise(Op::Complement, [mask]);
            self.require_zeros(exceptions);
        } else {
            let fails = self.compute(Scalar::Flag, Op::Equal, &[condition, Operand::Int(0)]);
            self.give_up_if(fails);
        }
    }

    /// The first lane of an int. Gives up unless its lanes turn out to be as `wanted`: uniform, or
    /// consecutive.
    pub(super) fn assume(&mut self, operand: Operand, wanted: Variation) -> Operand {
        if self.variations.get(operand) == wanted {
            return operand;
        }
        let known = self.assumed.iter().find(|own| (own.0, own.1) == (operand, wanted));
        if let Some(&(.., first)) = known {
            return first;
        }
        let vector = self.numbers(operand);
        let first = self.compute(Scalar::Int, Op::FirstLane, &[vector]);
        let expected = match wanted {
            Variation::Consecutive => self.consecutive(first),
            _ => self.splat(first),
        };
        let differences = self.lanewise(Op::Xor, [vector, expected]);
        self.require_zeros(differences);
        self.assumed.push((operand, wanted, first));
        first
    }
}
