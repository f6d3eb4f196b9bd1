//! The last stage: the IR as a WebAssembly module.
//!
//! The module imports its memory as `model.memory`, the [`MathFunction`]s from `math` and the
//! [`HOST_FUNCTIONS`] from `host`, none of which reach anything outside that memory. Its registers
//! are globals, of which each instance has its own. A fault sets the register `fault`, and traps.

mod instructions;
mod operations;

use instructions::Emitter;
use wasm_encoder::{
    BranchHints, CodeSection, ConstExpr, EntityType, ExportKind, ExportSection, FunctionSection,
    GlobalSection, GlobalType, ImportSection, MemoryType, Module, TypeSection, ValType,
};

use crate::ir::{MathFunction, Operand, Program, Scalar};
use crate::layout::HOST_FUNCTIONS;
use crate::prelude::{PRELUDE, REGISTERS};

/// The number of pages of 64 KiB in the largest memory that 32-bit addresses reach.
const MAX_PAGES: u64 = 1 << 16;

/// The options of the code stage.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Target {
    /// Whether the memory is one that instances on several threads share.
    pub is_shared: bool,
    /// Whether to keep the checks that later ones imply. The code is then slower, and fails in the
    /// same steps, but at the place where the fault has arisen.
    pub keeps_all_checks: bool,
    /// For each class, the distance in bytes between the words of a member's record: see
    /// [`word_stride`](crate::layout::word_stride). It is 8 for a class that is not listed.
    pub word_strides: Vec<u32>,
}

impl Program {
    /// Encodes the program as a WebAssembly module.
    pub fn to_wasm(&self, target: &Target) -> Vec<u8> {
        let (mut types, mut imports) = (TypeSection::new(), ImportSection::new());
        types.ty().function([ValType::F64; 2], [ValType::F64]);
        for (name, _) in MathFunction::ALL {
            imports.import("math", name, EntityType::Function(0));
        }
        types.ty().function([ValType::I32; 3], []);
        for name in HOST_FUNCTIONS {
            imports.import("host", name, EntityType::Function(1));
        }
        let imported_functions = imports.len();
        let memory = MemoryType {
            minimum: 1,
            maximum: Some(MAX_PAGES),
            memory64: false,
            shared: target.is_shared,
            page_size_log2: None,
        };
        imports.import("model", "memory", memory);

        let mut emitted = self.reachable_from(&self.entries);
        emitted.retain(|&id| !self.functions[id].is_inlined);
        let mut indices = vec![0; self.functions.len()];
        for (index, &id) in (imported_functions..).zip(&emitted) {
            indices[id] = index;
        }

        let (mut declarations, mut code) = (FunctionSection::new(), CodeSection::new());
        let mut hints = BranchHints::new();
        for &id in &emitted {
            let function = &self.functions[id];
            let wide = |operand: Operand| match operand {
                Operand::Float(_) => ValType::F64,
                Operand::Var(var) if function.scalars[var.0 as usize] == Scalar::Float => {
                    ValType::F64
                }
                _ => ValType::I64,
            };
            let parameters = function.parameters.iter().map(|&var| wide(Operand::Var(var)));
            declarations.function(types.len());
            types.ty().function(parameters, function.results.iter().copied().map(wide));
            let (body, own_hints) = Emitter::emit(self, function, &indices, target);
            code.function(&body);
            hints.function_hints(indices[id], own_hints);
        }

        let (mut globals, mut exports) = (GlobalSection::new(), ExportSection::new());
        let registers = PRELUDE.record(REGISTERS).map(|index| &PRELUDE.records[index].fields);
        for _ in registers.into_iter().flatten() {
            let register = GlobalType { val_type: ValType::I64, mutable: true, shared: false };
            globals.global(register, &ConstExpr::i64_const(0));
        }
        for (number, &id) in self.entries.iter().enumerate() {
            exports.export(&number.to_string(), ExportKind::Func, indices[id]);
        }

        let mut module = Module::new();
        module.section(&types).section(&imports).section(&declarations).section(&globals);
        module.section(&exports).section(&hints).section(&code);
        module.finish()
    }
}
