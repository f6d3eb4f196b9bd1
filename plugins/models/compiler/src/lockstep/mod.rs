//! Speculative vectorisation: gives a turn to two adjacent cells at once, in SIMD lanes.
//!
//! The lanes run in lockstep, so they need no masks, and compute what the scalar turn would, bit
//! for bit. Where they would part at a branch, fault, or do something that has no SIMD form, the
//! attempt gives up. It has changed nothing by then, as it stores its cells' fields only at its
//! end, and the prelude gives those cells scalar turns instead.

mod lanes;
mod variation;

use std::collections::{BTreeMap, HashMap};

use variation::{Variation, Variations};

use crate::ir::{FieldWord, Function, Label, Op, Operand, Scalar, Statement, Var, Width, walk};
use crate::prelude::PRELUDE;
use crate::types::Who;

/// The most variables in a turn that is vectorised. A longer one would take long to compile twice.
const MAX_VARIABLES: usize = 1_500;

/// The labels of the bail-out and success exits, which no lowered function uses.
const GIVE_UP: Label = Label(u32::MAX);
const SUCCEED: Label = Label(u32::MAX - 1);

/// The lockstep form of a cell's turn in a simultaneous pass, unless every attempt would give up.
/// It takes the address of the first cell, and returns whether it has succeeded.
pub(crate) fn vectorise(turn: &Function) -> Option<Function> {
    if turn.scalars.len() > MAX_VARIABLES {
        return None;
    }
    let mut vectoriser = Vectoriser {
        variations: Variations::of(turn),
        scalars: turn.scalars.clone(),
        ..Vectoriser::default()
    };
    vectoriser.load_own_words(turn);
    vectoriser.statements(&turn.body)?;
    vectoriser.store_own_words(turn);
    let has_succeeded = vectoriser.variable(Scalar::Int);
    let report = |outcome: bool| Statement::Copy(vec![(has_succeeded, outcome.into())]);
    vectoriser.block.extend([report(true), Statement::Jump(SUCCEED)]);
    let attempt = Statement::Block(GIVE_UP, vectoriser.block);
    Some(Function {
        name: format!("{} in lockstep", turn.name),
        scalars: vectoriser.scalars,
        parameters: turn.parameters.clone(),
        body: vec![Statement::Block(SUCCEED, vec![attempt, report(false)])],
        results: vec![Operand::Var(has_succeeded)],
        is_inlined: true,
        ..Function::default()
    })
}

/// Rewrites a turn. Uniform and consecutive variables stay as they are, and varying ones get
/// vectors.
///
/// A method that returns `None` has emitted code whose end cannot be reached.
#[derive(Default)]
struct Vectoriser {
    variations: Variations,
    scalars: Vec<Scalar>,
    /// The vector that stands for each varying variable.
    vectors: HashMap<Var, Var>,
    /// Each word that the turn writes, by its offset, and the vector that holds it meanwhile.
    own_words: BTreeMap<u32, (FieldWord, Var)>,
    /// The operands of each varying flag that tells whether one float is less than another.
    comparisons: HashMap<Var, [Operand; 2]>,
    /// The ints whose lanes have been tested on the way here, each with its first lane.
    assumed: Vec<(Operand, Variation, Operand)>,
    /// The labels that some reachable code jumps to.
    reached: Vec<Label>,
    /// The statements of the innermost open block.
    block: Vec<Statement>,
}

impl Vectoriser {
    /// Loads the words that the turn may write.
    fn load_own_words(&mut self, turn: &Function) {
        walk(&turn.body, &mut |statement| match *statement {
            Statement::WriteField(word, _) if !self.own_words.contains_key(&word.offset) => {
                let word = FieldWord { member: Operand::Var(turn.parameters[0]), ..word };
                let vector = self.variable(Scalar::Vector);
                self.block.push(Statement::ReadField(vector, word));
                self.own_words.insert(word.offset, (word, vector));
            }
            _ => {}
        });
    }

    /// Stores those words, each in its shadow if it has one.
    fn store_own_words(&mut self, turn: &Function) {
        for &(word, vector) in self.own_words.values() {
            let shadow = turn.shadows.iter().find(|(field, _)| *field == word.offset);
            let offset = shadow.map_or(word.offset, |&(_, shadow)| shadow);
            self.block
                .push(Statement::WriteField(FieldWord { offset, ..word }, Operand::Var(vector)));
        }
    }

    fn statements(&mut self, body: &[Statement]) -> Option<()> {
        body.iter().try_for_each(|statement| self.statement(statement))
    }

    /// Collects what `emit` emits, and says whether its end can be reached.
    fn nested(&mut self, emit: impl FnOnce(&mut Self) -> Option<()>) -> (Vec<Statement>, bool) {
        let (outer, assumptions) = (std::mem::take(&mut self.block), self.assumed.len());
        let has_end = emit(self).is_some();
        self.assumed.truncate(assumptions);
        (std::mem::replace(&mut self.block, outer), has_end)
    }

    fn jump<T>(&mut self, label: Label) -> Option<T> {
        self.reached.push(label);
        self.block.push(Statement::Jump(label));
        None
    }

    fn is_varying(&self, variable: Var) -> bool {
        self.variations.get(Operand::Var(variable)) == Variation::Varying
    }

    fn statement(&mut self, statement: &Statement) -> Option<()> {
        match *statement {
            Statement::Let(to, op, ref operands) if self.is_varying(to) => {
                let vector = self.operation(to, op, operands)?;
                self.assign(to, vector);
            }
            Statement::Let(..) => self.block.push(statement.clone()),
            Statement::Copy(ref copies) => self.copy(copies),
            Statement::Load { to, width, address, offset } => {
                self.load(to, width, address, offset)?;
            }
            Statement::ReadField(to, word) => self.read_field(to, word)?,
            Statement::WriteField(word, value) => {
                let copy = (self.own_words[&word.offset].1, self.numbers(value));
                self.block.push(Statement::Copy(vec![copy]));
            }
            Statement::Require(condition, _) => self.require_all(condition),
            // x − x has no bit set for a finite x.
            Statement::RequireFinite(value, _) => {
                let vector = self.numbers(value);
                let differences = self.lanewise(Op::FloatSubtract, [vector, vector]);
                self.require_zeros(differences);
            }
            Statement::Charge(amount, _) => self.charge(amount),
            Statement::If { condition, is_rare, ref then } => self.branch(condition, is_rare, then),
            Statement::Block(label, ref body) => {
                let (body, has_end) = self.nested(|this| this.statements(body));
                self.block.push(Statement::Block(label, body));
                return (has_end || self.reached.contains(&label)).then_some(());
            }
            Statement::Loop(label, ref body) => {
                let (body, _) = self.nested(|this| this.statements(body));
                self.block.push(Statement::Loop(label, body));
                return None;
            }
            Statement::Jump(label) => return self.jump(label),
            Statement::Note(..) | Statement::Implied(_) => {}
            _ => return self.jump(GIVE_UP),
        }
        Some(())
    }

    fn copy(&mut self, copies: &[(Var, Operand)]) {
        let widen = |&(target, source): &(Var, Operand)| match self.is_varying(target) {
            true => (self.vector_of(target), self.numbers(source)),
            false => (target, source),
        };
        let copies = copies.iter().map(widen).collect();
        self.block.push(Statement::Copy(copies));
    }

    /// Takes a branch if all lanes do. Rare paths are left to the scalar turn, which keeps the
    /// common one short.
    fn branch(&mut self, condition: Operand, is_rare: bool, then: &[Statement]) {
        let is_taken = self.holds_in_any(condition);
        if is_rare {
            return self.give_up_if(is_taken);
        }
        let (then, _) = self.nested(|this| {
            if is_taken != condition {
                this.require_all(condition);
            }
            this.statements(then)
        });
        self.block.push(Statement::If { condition: is_taken, is_rare, then });
    }

    /// Loads from a table, or half of the cells' first word: their columns or their rows.
    fn load(&mut self, to: Var, width: Width, address: Operand, offset: u32) -> Option<()> {
        if !self.is_varying(to) {
            let address = self.assume(address, Variation::Uniform);
            self.block.push(Statement::Load { to, width, address, offset });
            return Some(());
        } else if width != Width::Unsigned32 || offset > 4 {
            return self.jump(GIVE_UP);
        }
        let (address, words) =
            (self.assume(address, Variation::Consecutive), self.variable(Scalar::Vector));
        self.block.push(Statement::Load { to: words, width: Width::Vector, address, offset: 0 });
        let halves = if offset == 0 {
            let low_half = self.splat(i64::from(u32::MAX));
            self.lanewise(Op::And, [Operand::Var(words), low_half])
        } else {
            self.lanewise(Op::ShiftRight, [Operand::Var(words), Operand::Int(32)])
        };
        self.assign(to, halves);
        Some(())
    }

    fn read_field(&mut self, to: Var, word: FieldWord) -> Option<()> {
        match (self.own_words.get(&word.offset), word.who) {
            (Some(&(_, vector)), Who::Own) => self.assign(to, Operand::Var(vector)),
            (Some(_), Who::Either) => return self.jump(GIVE_UP),
            _ if self.is_varying(to) => {
                let member = self.assume(word.member, Variation::Consecutive);
                let read = Statement::ReadField(self.vector_of(to), FieldWord { member, ..word });
                self.block.push(read);
            }
            _ => self.block.push(Statement::ReadField(to, word)),
        }
        Some(())
    }

    /// Takes from the fuel what each of the cells would.
    fn charge(&mut self, amount: Operand) {
        let amount = self.assume(amount, Variation::Uniform);
        let (register, before) = (PRELUDE.register("fuel"), self.variable(Scalar::Int));
        self.block.push(Statement::ReadRegister(before, register));
        let after = self.compute(Scalar::Int, Op::Subtract, &[Operand::Var(before), amount]);
        self.block.push(Statement::WriteRegister(register, after));
        let has_run_out = self.compute(Scalar::Flag, Op::Less, &[after, Operand::Int(0)]);
        self.give_up_if(has_run_out);
    }

    /// The vector for the varying variable `to`, which is the result of an operation.
    fn operation(&mut self, to: Var, op: Op, operands: &[Operand]) -> Option<Operand> {
        let (op, operands) = match (op, operands) {
            (Op::And | Op::Or | Op::Xor, &[a, b]) if self.is_flag(Operand::Var(to)) => {
                (op, vec![self.mask(a), self.mask(b)])
            }
            (Op::Equal, &[flag, Operand::Int(0)]) if self.is_flag(flag) => {
                (Op::Complement, vec![self.mask(flag)])
            }
            (Op::FloatLess, &[a, b]) => {
                self.comparisons.insert(to, [a, b]);
                (op, vec![self.numbers(a), self.numbers(b)])
            }
            (Op::Select, &[first, second, Operand::Var(test)])
                if let Some(&compared) = self.comparisons.get(&test)
                    && (compared == [first, second] || compared == [second, first]) =>
            {
                let op = if compared[0] == first { Op::Least } else { Op::Greatest };
                (op, vec![self.numbers(second), self.numbers(first)])
            }
            (Op::Select, &[first, second, condition]) => {
                (op, vec![self.numbers(first), self.numbers(second), self.mask(condition)])
            }
            (Op::ShiftLeft | Op::ShiftRight | Op::ShiftSigned, &[number, bits]) => {
                (op, vec![self.numbers(number), self.assume(bits, Variation::Uniform)])
            }
            // Flipping the sign bits turns an unsigned comparison into a signed one.
            (Op::LessUnsigned, _) => {
                let flip = |&operand: &Operand| {
                    let operands = [self.numbers(operand), self.splat(i64::MIN)];
                    self.lanewise(Op::Xor, operands)
                };
                (Op::Less, operands.iter().map(flip).collect())
            }
            (Op::AddNarrow | Op::Quotient | Op::Remainder | Op::Math(_), _)
            | (Op::ToFloat | Op::ToInt | Op::Bits, _) => return self.jump(GIVE_UP),
            _ => (op, operands.iter().map(|&operand| self.numbers(operand)).collect()),
        };
        Some(self.compute(Scalar::Vector, op, &operands))
    }
}
