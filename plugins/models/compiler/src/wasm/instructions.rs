//! Encodes an IR function as WebAssembly instructions. Each variable becomes a local.

use std::collections::HashMap;

use wasm_encoder::{BlockType, BranchHint, InstructionSink, MemArg, ValType};

use super::{Target, operations};
use crate::ir::{
    BlockOp, FaultCode, FieldWord, Function, FunctionId, Label, MathFunction, Op, Operand, Program,
    Scalar, Statement, Var, Width, walk,
};
use crate::prelude::PRELUDE;
use crate::types::{ClassId, Who};

pub(super) struct Emitter<'a> {
    program: &'a Program,
    target: &'a Target,
    /// The WebAssembly index of each function that is not inlined.
    indices: &'a [u32],
    /// The function whose statements are being emitted, which may be an inlined one.
    function: &'a Function,
    /// The index of the local for that function's first variable.
    first_local: u32,
    /// The types of all locals, starting with the parameters.
    locals: Vec<ValType>,
    /// The open constructs, outermost first, each with its label if it has one.
    labels: Vec<Option<Label>>,
    bytes: Vec<u8>,
    /// The offset in `bytes` of each `if` that nearly always goes one way, and whether it is taken.
    hints: Vec<(usize, bool)>,
    /// For each local that holds the negation of a flag, that flag.
    negations: HashMap<u32, Operand>,
    /// The local that holds each shadowed word of the acting member during its turn, by its offset.
    own_words: Vec<(u32, u32)>,
    /// The first local of each inlined function whose prologue has been emitted.
    prepared: HashMap<FunctionId, u32>,
}

impl<'a> Emitter<'a> {
    /// Encodes a function whose parameters are its first variables, and lists its branch hints.
    pub fn emit(
        program: &'a Program,
        function: &'a Function,
        indices: &'a [u32],
        target: &'a Target,
    ) -> (wasm_encoder::Function, Vec<BranchHint>) {
        let mut emitter = Self {
            program,
            indices,
            function,
            first_local: 0,
            locals: function.scalars.iter().copied().map(local_type).collect(),
            labels: Vec::new(),
            bytes: Vec::new(),
            target,
            hints: Vec::new(),
            negations: HashMap::new(),
            own_words: Vec::new(),
            prepared: HashMap::new(),
        };
        walk(&function.body, &mut |statement| emitter.prologue_of(statement));
        emitter.block(&function.body);
        function.results.iter().for_each(|&result| emitter.push(result));
        emitter.code().end();

        let locals = emitter.locals.split_off(function.parameters.len());
        let mut encoded = wasm_encoder::Function::new_with_locals_types(locals);
        let start = encoded.byte_len();
        encoded.raw(emitter.bytes);
        let hint = |(at, is_taken): (usize, bool)| BranchHint {
            branch_func_offset: (start + at) as u32,
            branch_hint_value: is_taken.into(),
        };
        (encoded, emitter.hints.into_iter().map(hint).collect())
    }

    fn code(&mut self) -> InstructionSink<'_> {
        InstructionSink::new(&mut self.bytes)
    }

    fn scalar(&self, operand: Operand) -> Scalar {
        match operand {
            Operand::Int(_) => Scalar::Int,
            Operand::Float(_) => Scalar::Float,
            Operand::Var(Var(index)) => self.function.scalars[index as usize],
        }
    }

    /// Pushes an operand as it is held: a flag has 32 bits.
    fn push_as_held(&mut self, operand: Operand) {
        let first_local = self.first_local;
        match operand {
            Operand::Int(whole) => self.code().i64_const(whole),
            Operand::Float(real) => self.code().f64_const(real.into()),
            Operand::Var(Var(index)) => self.code().local_get(first_local + index),
        };
    }

    /// Pushes an operand with 64 bits.
    fn push(&mut self, operand: Operand) {
        self.push_as_held(operand);
        if self.scalar(operand) == Scalar::Flag {
            self.code().i64_extend_i32_u();
        }
    }

    /// Pushes the low 32 bits of an int, as an address or a size.
    fn push_narrow(&mut self, operand: Operand) {
        self.push_as_held(operand);
        if self.scalar(operand) != Scalar::Flag {
            self.code().i32_wrap_i64();
        }
    }

    /// Pushes whether an int is not zero.
    fn push_condition(&mut self, operand: Operand) {
        self.push_as_held(operand);
        if self.scalar(operand) != Scalar::Flag {
            self.code().i64_const(0).i64_ne();
        }
    }

    fn set(&mut self, Var(index): Var) {
        let local = self.first_local + index;
        self.code().local_set(local);
    }

    fn new_local(&mut self, kind: ValType) -> u32 {
        self.locals.push(kind);
        self.locals.len() as u32 - 1
    }

    fn block(&mut self, body: &'a [Statement]) {
        body.iter().for_each(|statement| self.statement(statement));
    }

    /// Emits the body of a construct that has just been opened.
    fn nested(&mut self, label: Option<Label>, body: &'a [Statement]) {
        self.labels.push(label);
        self.block(body);
        self.labels.pop();
    }

    /// Opens the code that runs if the condition on the stack is `wanted`. A negated condition uses
    /// the `else` arm, as Cranelift does not fuse the negation of a float comparison with its
    /// branch.
    fn open_if(&mut self, wanted: bool, is_rare: bool) {
        self.hints.extend(is_rare.then_some((self.bytes.len(), !wanted)));
        self.code().if_(BlockType::Empty);
        if !wanted {
            self.code().else_();
        }
    }

    /// Opens the code that runs if the truth of `condition` is `wanted`.
    fn open_branch(&mut self, condition: Operand, wanted: bool, is_rare: bool) {
        if let Operand::Var(Var(index)) = condition
            && let Some(&flag) = self.negations.get(&(self.first_local + index))
        {
            return self.open_branch(flag, !wanted, is_rare);
        }
        self.push_condition(condition);
        self.open_if(wanted, is_rare);
    }

    fn fault(&mut self, code: FaultCode) {
        self.code().i64_const(code.into()).global_set(PRELUDE.register("fault")).unreachable();
    }

    /// Faults if the condition on the stack holds.
    fn fault_if(&mut self, code: FaultCode) {
        self.open_if(true, true);
        self.fault(code);
        self.code().end();
    }

    fn statement(&mut self, statement: &'a Statement) {
        match *statement {
            Statement::Let(to, op, ref operands) => {
                if let (Op::Equal, &[flag, Operand::Int(0)]) = (op, &operands[..])
                    && self.scalar(flag) == Scalar::Flag
                {
                    self.negations.insert(self.first_local + to.0, flag);
                }
                self.operation(op, operands, self.scalar(Operand::Var(to)));
                self.set(to);
            }
            Statement::Copy(ref copies) => {
                copies.iter().for_each(|&(_, source)| self.push(source));
                copies.iter().rev().for_each(|&(target, _)| self.set(target));
            }
            Statement::Load { to, width, address, offset } => {
                self.push_narrow(address);
                self.load(width, offset);
                self.set(to);
            }
            Statement::Store { width, address, offset, value } => {
                self.push_narrow(address);
                self.store(width, offset, value);
            }
            Statement::ReadField(to, field) => {
                self.push_field(field, self.width_of(Operand::Var(to)));
                self.set(to);
            }
            Statement::WriteField(field, value) => match self.own_word(field) {
                Some(local) => {
                    self.push(value);
                    self.code().local_set(local);
                }
                None => {
                    self.push_narrow(field.member);
                    self.store(
                        self.width_of(value),
                        self.distance_in(field.class, field.offset),
                        value,
                    );
                }
            },
            Statement::ReadRegister(to, register) => {
                self.code().global_get(register);
                self.set(to);
            }
            Statement::WriteRegister(register, value) => {
                self.push(value);
                self.code().global_set(register);
            }
            Statement::GrowMemory(to, pages) => {
                self.push_narrow(pages);
                self.code().memory_grow(0).i64_extend_i32_s();
                self.set(to);
            }
            Statement::Memory(op, ref operands) => self.block_op(op, operands),
            Statement::Call { function, ref arguments, ref results } => {
                arguments.iter().for_each(|&argument| self.push(argument));
                self.call(function);
                results.iter().rev().for_each(|&result| self.set(result));
            }
            Statement::Require(condition, code) => {
                self.open_branch(condition, false, true);
                self.fault(code);
                self.code().end();
            }
            // x − x is 0 for a finite x, and otherwise NaN. This test needs no constant but 0.
            Statement::RequireFinite(value, code) => {
                self.push(value);
                self.push(value);
                self.code().f64_sub().f64_const(0.0.into()).f64_ge();
                self.open_if(false, true);
                self.fault(code);
                self.code().end();
            }
            Statement::Implied(ref check) if self.target.keeps_all_checks => self.statement(check),
            Statement::Charge(amount, code) => {
                let fuel = PRELUDE.register("fuel");
                self.code().global_get(fuel);
                self.push(amount);
                self.code().i64_sub().global_set(fuel).global_get(fuel).i64_const(0).i64_lt_s();
                self.fault_if(code);
            }
            Statement::If { condition, is_rare, ref then } => {
                self.open_branch(condition, true, is_rare);
                self.nested(None, then);
                self.code().end();
            }
            Statement::Block(label, ref body) => {
                self.code().block(BlockType::Empty);
                self.nested(Some(label), body);
                self.code().end();
            }
            Statement::Loop(label, ref body) => {
                self.code().loop_(BlockType::Empty);
                self.nested(Some(label), body);
                self.code().end().unreachable();
            }
            Statement::Jump(label) => {
                let depth = self.labels.iter().rev().position(|&open| open == Some(label));
                self.code().br(depth.expect("a jump is within its block") as u32);
            }
            Statement::Fault(code) => self.fault(code),
            Statement::Implied(_) | Statement::Note(..) | Statement::Hole(_) => {}
        }
    }

    /// Emits the prologue of the function that a statement calls, if it has one.
    fn prologue_of(&mut self, statement: &Statement) {
        if let Statement::Call { function: id, .. } = *statement
            && !self.program.functions[id].prologue.is_empty()
        {
            self.inlining(id, |this, callee| {
                this.prepared.insert(id, this.first_local);
                this.block(&callee.prologue);
            });
        }
    }

    /// Emits code of another function, whose variables become locals of this one.
    fn inlining(&mut self, id: FunctionId, emit: impl FnOnce(&mut Self, &'a Function)) {
        let (caller, callee) = ((self.function, self.first_local), &self.program.functions[id]);
        self.function = callee;
        self.first_local = self.prepared.get(&id).copied().unwrap_or_else(|| {
            self.locals.extend(callee.scalars.iter().copied().map(local_type));
            (self.locals.len() - callee.scalars.len()) as u32
        });
        emit(self, callee);
        (self.function, self.first_local) = caller;
    }

    /// Calls a function whose arguments are on the stack, or emits its body in place.
    fn call(&mut self, id: FunctionId) {
        if !self.program.functions[id].is_inlined {
            let index = self.indices[id];
            self.code().call(index);
            return;
        }
        self.inlining(id, |this, callee| {
            callee.parameters.iter().rev().for_each(|&parameter| this.set(parameter));
            this.turn_or_body(callee);
            callee.results.iter().for_each(|&result| this.push(result));
        });
    }

    /// Emits an inlined body. A turn keeps the shadowed words of its member in locals, and stores
    /// them in their shadows at its end, so that all others read the words as they were.
    fn turn_or_body(&mut self, function: &'a Function) {
        let mut written = HashMap::new();
        walk(&function.body, &mut |statement| {
            if let Statement::WriteField(field, value) = *statement {
                written.insert(field.offset, (field.class, self.width_of(value)));
            }
        });
        let member = || Operand::Var(function.parameters[0]);
        for &(offset, _) in &function.shadows {
            let (class, width) = written[&offset];
            let local =
                self.new_local(if width == Width::Float { ValType::F64 } else { ValType::I64 });
            self.push_narrow(member());
            self.load(width, self.distance_in(class, offset));
            self.code().local_set(local);
            self.own_words.push((offset, local));
        }
        self.block(&function.body);
        for (&(offset, shadow), (_, local)) in
            function.shadows.iter().zip(std::mem::take(&mut self.own_words))
        {
            let (class, width) = written[&offset];
            let place = at(self.distance_in(class, shadow));
            self.push_narrow(member());
            match width {
                Width::Float => self.code().local_get(local).f64_store(place),
                _ => self.code().local_get(local).i64_store(place),
            };
        }
    }

    /// The distance in bytes from a member's address to the word at this offset in its record.
    fn distance_in(&self, class: ClassId, offset: u32) -> u32 {
        self.target.word_strides.get(class).map_or(offset, |stride| offset / 8 * stride)
    }

    fn width_of(&self, operand: Operand) -> Width {
        match self.scalar(operand) {
            Scalar::Int | Scalar::Flag => Width::Int,
            Scalar::Float => Width::Float,
            Scalar::Vector => Width::Vector,
        }
    }

    fn load(&mut self, width: Width, offset: u32) {
        match width {
            Width::Unsigned32 => self.code().i64_load32_u(at(offset)),
            Width::Int => self.code().i64_load(at(offset)),
            Width::Float => self.code().f64_load(at(offset)),
            Width::Vector => self.code().v128_load(at(offset)),
        };
    }

    fn store(&mut self, width: Width, offset: u32, value: Operand) {
        self.push(value);
        match width {
            Width::Unsigned32 => self.code().i64_store32(at(offset)),
            Width::Int => self.code().i64_store(at(offset)),
            Width::Float => self.code().f64_store(at(offset)),
            Width::Vector => self.code().v128_store(at(offset)),
        };
    }

    /// The local that holds a field's word, if the member may be the acting one and the word is
    /// shadowed.
    fn own_word(&self, field: FieldWord) -> Option<u32> {
        let own = self.own_words.iter().find(|(offset, _)| *offset == field.offset);
        own.filter(|_| field.who != Who::Other).map(|&(_, local)| local)
    }

    fn push_field(&mut self, field: FieldWord, width: Width) {
        let local = self.own_word(field);
        if let Some(local) = local {
            self.code().local_get(local);
        }
        if local.is_none() || field.who == Who::Either {
            self.push_narrow(field.member);
            self.load(width, self.distance_in(field.class, field.offset));
        }
        if local.is_some() && field.who == Who::Either {
            self.push(field.member);
            self.push(Operand::Var(self.function.parameters[0]));
            self.code().i64_eq().select();
        }
    }

    fn block_op(&mut self, op: BlockOp, operands: &[Operand]) {
        match (op, operands) {
            (BlockOp::Clear, &[target, size]) => {
                self.push_narrow(target);
                self.code().i32_const(0);
                self.push_narrow(size);
                self.code().memory_fill(0);
            }
            (BlockOp::RankTwelve, &[keys, end, twelve, ranks]) => {
                self.rank_twelve(keys, end, twelve, ranks)
            }
            (BlockOp::Host(index), _) => {
                operands.iter().for_each(|&operand| self.push_narrow(operand));
                self.code().call(MathFunction::ALL.len() as u32 + index);
            }
            _ => {
                operands.iter().for_each(|&operand| self.push_narrow(operand));
                self.code().memory_copy(0, 0);
            }
        }
    }

    /// Compares each key with twelve others at once. A comparison that holds gives −1 in its lane.
    fn rank_twelve(&mut self, keys: Operand, end: Operand, twelve: Operand, ranks: Operand) {
        let vectors = [0, 16, 32].map(|offset| {
            (at(offset), self.new_local(ValType::V128), self.new_local(ValType::V128))
        });
        let (address, key) = (self.new_local(ValType::I32), self.new_local(ValType::V128));
        for (place, ranked, counts) in vectors {
            self.push_narrow(twelve);
            self.code().v128_load(place).local_set(ranked).v128_const(0).local_set(counts);
        }
        self.push_narrow(keys);
        self.code().local_set(address).loop_(BlockType::Empty);
        self.code().local_get(address).v128_load32_splat(at(0)).local_set(key);
        for (_, ranked, counts) in vectors {
            self.code().local_get(counts).local_get(ranked).local_get(key).i32x4_gt_s();
            self.code().i32x4_sub().local_set(counts);
        }
        self.code().local_get(address).i32_const(4).i32_add().local_tee(address);
        self.push_narrow(end);
        self.code().i32_lt_u().br_if(0).end();
        for (place, _, counts) in vectors {
            self.push_narrow(ranks);
            self.code().local_get(counts).v128_store(place);
        }
    }

    fn vector_operation(&mut self, op: Op, operands: &[Operand]) {
        if let (Op::Pair, &[Operand::Int(low), Operand::Int(high)]) = (op, operands) {
            self.code().v128_const(i128::from(high) << 64 | i128::from(low.cast_unsigned()));
            return;
        }
        operands.iter().for_each(|&operand| self.push(operand));
        match (op, self.scalar(operands[0])) {
            (Op::Splat, Scalar::Float) => _ = self.code().f64x2_splat(),
            (Op::Splat, _) => _ = self.code().i64x2_splat(),
            _ => operations::lanewise(&mut self.code(), op),
        }
    }

    fn operation(&mut self, op: Op, operands: &[Operand], result: Scalar) {
        if result == Scalar::Vector {
            return self.vector_operation(op, operands);
        }
        let is_narrow = result == Scalar::Flag && matches!(op, Op::And | Op::Or | Op::Xor);
        match (op, operands) {
            (Op::Equal, &[flag, Operand::Int(0)]) if self.scalar(flag) == Scalar::Flag => {
                self.push_as_held(flag);
                self.code().i32_eqz();
                return;
            }
            (Op::Select, &[first, second, condition]) => {
                self.push(first);
                self.push(second);
                self.push_condition(condition);
            }
            (Op::AddNarrow, _) => operands.iter().for_each(|&operand| self.push_narrow(operand)),
            // Cranelift reads a constant from memory only if it is the second operand.
            (Op::FloatAdd | Op::FloatMultiply, &[constant @ Operand::Float(_), other]) => {
                self.push(other);
                self.push(constant);
            }
            _ if is_narrow => operands.iter().for_each(|&flag| self.push_as_held(flag)),
            _ => operands.iter().for_each(|&operand| self.push(operand)),
        }
        operations::scalar(&mut self.code(), op, is_narrow);
    }
}

fn local_type(scalar: Scalar) -> ValType {
    match scalar {
        Scalar::Int => ValType::I64,
        Scalar::Float => ValType::F64,
        Scalar::Flag => ValType::I32,
        Scalar::Vector => ValType::V128,
    }
}

fn at(offset: u32) -> MemArg {
    MemArg { offset: offset.into(), align: 0, memory_index: 0 }
}
