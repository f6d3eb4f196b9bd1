//! Writing a kernel's code: registers, masks and jumps.
//!
//! What has been worked out already is used again, and what is the same for all members goes into
//! the prologue.

use std::collections::HashMap;

use ruff_text_size::TextRange;

use crate::code::{Address, Check, Input, Kernel, Op, Origin, Reg, Routine};
use crate::limits::{MAX_CODE, MAX_REGISTERS};

#[derive(Default)]
pub(super) struct Builder {
    pub kernel: Kernel,
    pub routine: Routine,
    /// The source of the operations to come.
    pub span: TextRange,
    registers: Vec<Register>,
    inputs: HashMap<Input, Reg>,
    /// By operation, with 0 for the register that it writes.
    known: HashMap<Op, Known>,
    regions: Vec<Region>,
    /// For every region that there has been, whether code is still being added to it.
    is_open: Vec<bool>,
    /// It counts the operations so far.
    time: usize,
    loop_began: usize,
    routine_began: usize,
    /// The outermost region that some have left early, since this was last reset.
    pub outermost_exit: usize,
}

#[derive(Clone, Copy, Default)]
struct Register {
    is_uniform: bool,
    /// Whether it is written more than once while its value is in use.
    is_mutable: bool,
    written_at: usize,
    constant: Option<u32>,
}

#[derive(Clone, Copy)]
struct Known {
    result: Reg,
    time: usize,
    region: usize,
}

/// A stretch of code that counts for those in one mask.
struct Region {
    number: usize,
    mask: Reg,
    /// The operations that skip to its end.
    skips: Vec<usize>,
    is_branch: bool,
    /// As it was before.
    loop_began: usize,
}

/// What is put aside while another routine is written.
pub(super) struct Suspended(Routine, Vec<Region>, usize);

impl Builder {
    pub fn new() -> Self {
        let mut builder = Self { outermost_exit: usize::MAX, ..Self::default() };
        builder.kernel.prologue.mask = builder.constant(1);
        builder.begin_routine();
        builder
    }

    pub fn begin_routine(&mut self) -> Suspended {
        let (member, mask) = (self.fresh(), self.fresh());
        let routine =
            std::mem::replace(&mut self.routine, Routine { member, mask, ..Routine::default() });
        self.time += 1;
        let began = std::mem::replace(&mut self.routine_began, self.time);
        let suspended = Suspended(routine, std::mem::take(&mut self.regions), began);
        self.enter_with(mask);
        suspended
    }

    pub fn end_routine(&mut self, Suspended(routine, regions, began): Suspended) -> Routine {
        self.leave_to(0);
        (self.regions, self.routine_began) = (regions, began);
        std::mem::replace(&mut self.routine, routine)
    }

    pub fn finish(mut self) -> Kernel {
        self.leave_to(0);
        Kernel { registers: self.registers.len(), main: self.routine, ..self.kernel }
    }

    pub fn is_too_large(&self) -> bool {
        self.registers.len() > MAX_REGISTERS || self.time > MAX_CODE
    }

    /// The next register. Every one before it exists already.
    pub fn watermark(&self) -> Reg {
        self.registers.len().min(Reg::MAX.into()) as Reg
    }

    pub fn fresh(&mut self) -> Reg {
        let reg = self.watermark();
        self.registers.push(Register::default());
        reg
    }

    pub fn mutable(&mut self) -> Reg {
        let reg = self.fresh();
        self.registers[usize::from(reg)].is_mutable = true;
        reg
    }

    /// One that starts with this word.
    pub fn mutable_from(&mut self, word: u32) -> Reg {
        let (start, reg) = (self.constant(word), self.mutable());
        self.emit(Op::Copy(reg, start));
        reg
    }

    pub fn input(&mut self, input: Input) -> Reg {
        if let Some(&reg) = self.inputs.get(&input) {
            return reg;
        }
        let reg = self.fresh();
        let constant = if let Input::Constant([word, _]) = input { Some(word) } else { None };
        self.registers[usize::from(reg)] =
            Register { is_uniform: true, constant, ..Register::default() };
        self.inputs.insert(input, reg);
        self.kernel.inputs.push((reg, input));
        reg
    }

    pub fn constant(&mut self, word: u32) -> Reg {
        self.input(Input::Constant([word; 2]))
    }

    pub fn constant_in(&self, reg: Reg) -> Option<u32> {
        self.registers[usize::from(reg)].constant
    }

    pub fn is_uniform(&self, reg: Reg) -> bool {
        self.registers[usize::from(reg)].is_uniform
    }

    pub fn is_mutable(&self, reg: Reg) -> bool {
        self.registers[usize::from(reg)].is_mutable
    }

    pub fn table(&mut self, regs: Vec<Reg>) -> u16 {
        self.time += regs.len();
        self.kernel.tables.push(regs);
        self.kernel.tables.len() as u16 - 1
    }

    pub fn emit(&mut self, op: Op) {
        self.emit_complaining(op, "");
    }

    pub fn emit_complaining(&mut self, op: Op, complaint: &'static str) {
        self.time += 1;
        self.routine.code.push(op);
        self.routine.origins.push(Origin { span: self.span, complaint });
    }

    /// The result of an operation that must be done anew each time.
    pub fn anew(&mut self, op: impl FnOnce(Reg) -> Op) -> Reg {
        let out = self.fresh();
        self.emit(op(out));
        out
    }

    /// The result of one that reads its `operands` and a world that stands still.
    pub fn once(&mut self, operands: &[Reg], op: impl Fn(Reg) -> Op) -> Reg {
        self.recall(op(0), operands).unwrap_or_else(|| {
            let out = self.anew(&op);
            self.remember(op(0), out);
            out
        })
    }

    /// The result of one that reads nothing but its `operands`.
    pub fn pure(&mut self, operands: &[Reg], op: impl Fn(Reg) -> Op) -> Reg {
        if !operands.iter().all(|&reg| self.is_uniform(reg)) {
            return self.once(operands, op);
        }
        if let Some(known) = self.known.get(&op(0)) {
            return known.result;
        }
        let out = self.fresh();
        self.registers[usize::from(out)].is_uniform = true;
        self.kernel.prologue.code.push(op(out));
        self.kernel.prologue.origins.push(Origin { span: self.span, complaint: "" });
        self.remember(op(0), out);
        out
    }

    pub fn unary(&mut self, op: fn(Reg, Reg) -> Op, a: Reg) -> Reg {
        self.pure(&[a], |out| op(out, a))
    }

    pub fn binary(&mut self, op: fn(Reg, Reg, Reg) -> Op, a: Reg, b: Reg) -> Reg {
        self.pure(&[a, b], |out| op(out, a, b))
    }

    pub fn ternary(&mut self, op: fn(Reg, Reg, Reg, Reg) -> Op, [a, b, c]: [Reg; 3]) -> Reg {
        self.pure(&[a, b, c], |out| op(out, a, b, c))
    }

    /// A register whose word will not change, even if this one's does.
    pub fn frozen(&mut self, reg: Reg) -> Reg {
        if self.is_mutable(reg) { self.unary(Op::Copy, reg) } else { reg }
    }

    pub fn require(&mut self, check: Check, [a, b]: [Reg; 2], complaint: &'static str) {
        let is_certain = match (check, self.constant_in(a), self.constant_in(b)) {
            (Check::True, Some(word), _) => word != 0,
            (Check::NotZero, Some(word), _) => f32::from_bits(word) != 0.0,
            (Check::Finite, Some(_), Some(_)) => true,
            _ => false,
        };
        let key = Op::Require { check, a, b, mask: 0 };
        if !is_certain && self.recall(key, &[a, b]).is_none() {
            self.emit_complaining(Op::Require { check, a, b, mask: self.mask() }, complaint);
            self.remember(key, 0);
        }
    }

    /// Changes a mutable register for those in the mask.
    pub fn write(&mut self, to: Reg, op: impl FnOnce(Reg) -> Op) {
        self.emit(op(self.mask()));
        self.registers[usize::from(to)].written_at = self.time;
    }

    pub fn assign(&mut self, to: Reg, value: Reg) {
        self.write(to, |mask| Op::Assign { to, value, mask });
    }

    fn remember(&mut self, op: Op, result: Reg) {
        let region = self.regions.last().map_or(0, |region| region.number);
        self.known.insert(op, Known { result, time: self.time, region });
    }

    fn recall(&self, op: Op, operands: &[Reg]) -> Option<Reg> {
        let known = self.known.get(&op)?;
        // In a loop, a write that is further down has happened too.
        let is_unchanged = |&reg: &Reg| {
            let register = self.registers[usize::from(reg)];
            !register.is_mutable || known.time > register.written_at.max(self.loop_began)
        };
        let is_at_hand = self.is_open[known.region] && known.time > self.routine_began;
        (is_at_hand && operands.iter().all(is_unchanged)).then_some(known.result)
    }

    pub fn mask(&self) -> Reg {
        self.regions.last().map_or(self.routine.mask, |region| region.mask)
    }

    /// How many regions there are round the code to come.
    pub fn depth(&self) -> usize {
        self.regions.len()
    }

    /// Whether none of those is a branch or a loop.
    pub fn is_unconditional(&self) -> bool {
        self.loop_began == 0 && self.regions.iter().all(|region| !region.is_branch)
    }

    pub fn here(&self) -> Address {
        self.routine.code.len() as Address
    }

    /// Begins a region for those in `mask`.
    pub fn enter_with(&mut self, mask: Reg) {
        let (number, loop_began) = (self.is_open.len(), self.loop_began);
        self.regions.push(Region { number, mask, skips: Vec::new(), is_branch: false, loop_began });
        self.is_open.push(true);
    }

    /// Begins a region that can be left early, and returns its mask.
    pub fn enter_copy(&mut self) -> Reg {
        let outer = self.mask();
        let mask = self.anew(|out| Op::Copy(out, outer));
        self.enter_with(mask);
        mask
    }

    /// Begins a region for those whose `condition` is `wanted`, and returns its mask.
    pub fn enter_if(&mut self, condition: Reg, wanted: bool) -> Reg {
        let (mask, out) = (self.mask(), self.fresh());
        self.enter_with(out);
        self.regions.last_mut().into_iter().for_each(|region| region.is_branch = true);
        self.skip(Op::Branch { out, mask, condition, wanted, skip: 0 });
        out
    }

    /// Says that the code to come is run again and again, until this region ends.
    pub fn begin_rounds(&mut self) -> Address {
        self.time += 1;
        self.loop_began = self.time;
        self.here()
    }

    /// Emits a jump to the end of the innermost region.
    pub fn skip(&mut self, jump: Op) {
        let address = self.routine.code.len();
        self.regions.last_mut().into_iter().for_each(|region| region.skips.push(address));
        self.emit(jump);
    }

    /// Takes those in the mask out of the region at `depth`, and of all within it.
    pub fn exit(&mut self, depth: usize) {
        let mut masks = Vec::from_iter(self.regions[depth..].iter().map(|region| region.mask));
        masks.dedup();
        let leaving = self.mask();
        masks.into_iter().for_each(|mask| self.emit(Op::Leave { mask, leaving }));
        self.outermost_exit = self.outermost_exit.min(depth);
    }

    /// Ends a region that began at `start`, and takes its branch back if nothing has followed that.
    pub fn leave_or_abandon(&mut self, depth: usize, start: Address) {
        self.leave_to(depth);
        if self.here() == start + 1 {
            self.routine.code.pop();
            self.routine.origins.pop();
        }
    }

    /// Ends regions until there are `depth`.
    pub fn leave_to(&mut self, depth: usize) {
        let end = self.here();
        for region in self.regions.split_off(depth.min(self.regions.len())).into_iter().rev() {
            (self.is_open[region.number], self.loop_began) = (false, region.loop_began);
            for address in region.skips {
                if let Some(skip) = self.routine.code[address].target() {
                    *skip = end;
                }
            }
        }
    }
}
