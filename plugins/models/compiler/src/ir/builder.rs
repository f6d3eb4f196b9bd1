//! Appends statements to one function, and folds constants as it does so.

use super::{Function, Label, Op, Operand, Scalar, Statement, Var, fold};

/// A placeholder for code that is emitted later (backpatching): the copies on an edge, once the
/// merged types are known, or a loop's fuel charge, once its cost is.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Hole(usize);

/// The IR of one function while it is being emitted.
#[derive(Default)]
pub(crate) struct Builder {
    scalars: Vec<Scalar>,
    /// The statements of the innermost open block.
    pub block: Vec<Statement>,
    holes: Vec<Vec<Statement>>,
    labels: u32,
    /// The variables that are known to be at most some small number.
    bounds: Vec<(Var, i64)>,
    /// The work of the statements so far, in units of about one machine instruction.
    pub cost: u64,
}

/// A builder's state, to which it can go back within one block.
pub(crate) struct Checkpoint {
    variables: usize,
    statements: usize,
    holes: usize,
    cost: u64,
}

impl Builder {
    pub fn variable(&mut self, scalar: Scalar) -> Var {
        self.scalars.push(scalar);
        Var(self.scalars.len() as u32 - 1)
    }

    pub fn variable_count(&self) -> usize {
        self.scalars.len()
    }

    /// Records that a variable is at most `bound`.
    pub fn set_bound(&mut self, operand: Operand, bound: i64) {
        if let Operand::Var(variable) = operand {
            self.bounds.push((variable, bound));
        }
    }

    /// The greatest value of an operand, if [`set_bound`](Self::set_bound) has given it.
    pub fn bound_of(&self, operand: Operand) -> Option<i64> {
        self.bounds.iter().find(|&&(own, _)| Operand::Var(own) == operand).map(|&(_, bound)| bound)
    }

    pub fn label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels)
    }

    pub fn scalar_of(&self, operand: Operand) -> Scalar {
        match operand {
            Operand::Int(_) => Scalar::Int,
            Operand::Float(_) => Scalar::Float,
            Operand::Var(Var(index)) => self.scalars[index as usize],
        }
    }

    pub fn push(&mut self, statement: Statement) {
        self.cost += match statement {
            Statement::Let(_, Op::Math(_), _) => 60,
            Statement::Let(_, Op::FloatDivide | Op::Sqrt | Op::Quotient | Op::Remainder, _) => 12,
            Statement::Call { .. } => 20,
            Statement::Note(..) => 0,
            _ => 1,
        };
        self.block.push(statement);
    }

    /// Appends the statement that `define` makes for a new variable, and returns that variable.
    pub fn define(&mut self, scalar: Scalar, define: impl FnOnce(Var) -> Statement) -> Operand {
        let variable = self.variable(scalar);
        self.push(define(variable));
        Operand::Var(variable)
    }

    /// The result of an operation, which is computed at run time unless it can be folded.
    pub fn op<const N: usize>(&mut self, op: Op, operands: [Operand; N]) -> Operand {
        if let Some(folded) = fold::fold(op, &operands) {
            return folded;
        }
        // Dividing by a power of two gives the same as the quicker multiplication by its
        // reciprocal.
        if let (Op::FloatDivide, &[dividend, Operand::Float(divisor)]) = (op, &operands[..])
            && divisor.is_normal()
            && divisor.to_bits() << 12 == 0
            && divisor.recip().is_normal()
        {
            return self.op(Op::FloatMultiply, [dividend, Operand::Float(divisor.recip())]);
        }
        let is_flag = |operand: Operand| self.scalar_of(operand) == Scalar::Flag;
        let scalar = match (op, &operands[..]) {
            (Op::NotEqual, &[flag, Operand::Int(0)])
            | (Op::And, &[flag, Operand::Int(1)] | &[Operand::Int(1), flag])
                if is_flag(flag) =>
            {
                return flag;
            }
            (Op::Or, &[flag, Operand::Int(1)] | &[Operand::Int(1), flag]) if is_flag(flag) => {
                return Operand::Int(1);
            }
            (Op::And | Op::Or | Op::Xor, &[a, b]) if is_flag(a) && is_flag(b) => Scalar::Flag,
            (Op::Select, &[first, ..]) if self.scalar_of(first) == Scalar::Float => Scalar::Float,
            _ => result_of(op),
        };
        self.define(scalar, |variable| Statement::Let(variable, op, operands.to_vec()))
    }

    /// Leaves a hole at this place.
    pub fn hole(&mut self) -> Hole {
        self.holes.push(Vec::new());
        let hole = Hole(self.holes.len() - 1);
        self.block.push(Statement::Hole(hole));
        hole
    }

    pub fn fill(&mut self, Hole(index): Hole, statements: Vec<Statement>) {
        self.holes[index].extend(statements);
    }

    pub fn checkpoint(&self) -> Checkpoint {
        let (variables, statements) = (self.scalars.len(), self.block.len());
        Checkpoint { variables, statements, holes: self.holes.len(), cost: self.cost }
    }

    pub fn restore(&mut self, checkpoint: &Checkpoint) {
        self.scalars.truncate(checkpoint.variables);
        self.bounds.retain(|&(Var(index), _)| (index as usize) < checkpoint.variables);
        self.block.truncate(checkpoint.statements);
        self.holes.truncate(checkpoint.holes);
        self.cost = checkpoint.cost;
    }

    /// The finished function, with its holes replaced by their content.
    pub fn finish(mut self, name: String, parameters: Vec<Var>, results: Vec<Operand>) -> Function {
        let block = std::mem::take(&mut self.block);
        let (body, cost) = (self.without_holes(block), self.cost);
        Function {
            name,
            scalars: self.scalars,
            parameters,
            body,
            results,
            cost,
            ..Function::default()
        }
    }

    fn without_holes(&mut self, block: Vec<Statement>) -> Vec<Statement> {
        let mut filled = Vec::with_capacity(block.len());
        for mut statement in block {
            match &mut statement {
                Statement::Hole(Hole(index)) => {
                    let content = std::mem::take(&mut self.holes[*index]);
                    filled.extend(self.without_holes(content));
                    continue;
                }
                Statement::If { then: body, .. }
                | Statement::Block(_, body)
                | Statement::Loop(_, body) => {
                    *body = self.without_holes(std::mem::take(body));
                }
                _ => {}
            }
            filled.push(statement);
        }
        filled
    }
}

fn result_of(op: Op) -> Scalar {
    use Op::*;
    match op {
        Equal | NotEqual | Less | LessOrEqual | LessUnsigned => Scalar::Flag,
        FloatEqual | FloatNotEqual | FloatLess | FloatLessOrEqual => Scalar::Flag,
        FloatAdd | FloatSubtract | FloatMultiply | FloatDivide | FloatNegate | FloatAbs | Sqrt
        | Floor | Ceil | RoundEven | ToFloat | Math(_) => Scalar::Float,
        _ => Scalar::Int,
    }
}
