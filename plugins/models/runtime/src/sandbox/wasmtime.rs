//! The sandbox on a desktop, where Wasmtime generates the machine code.

use std::borrow::Cow;
use std::sync::LazyLock;

use biotope_core::{Error, Result};
use biotope_model_compiler::{Entry, MathFunction, Program, Target};
use wasmtime::{Config, Engine, Extern, Func, MemoryType, Module, SharedMemory, Store, TypedFunc};

use super::Trap;

static ENGINE: LazyLock<Result<Engine>> = LazyLock::new(|| {
    let mut config = Config::new();
    config.wasm_threads(true).shared_memory(true).wasm_branch_hinting(true);
    // The deepest recursion that a model may have needs this much, and a thread has 2 MiB.
    config.max_wasm_stack(1 << 20);
    // A fault's place comes from its register, and not from the stack.
    config.wasm_backtrace_max_frames(None).generate_address_map(false);
    Engine::new(&config).map_err(failure)
});

fn failure(error: wasmtime::Error) -> Error {
    Error::failure(format_args!("the model's machine code cannot be run: {error:#}"))
}

/// A program's machine code. Clones share it.
#[derive(Clone)]
pub(crate) struct Code {
    module: Module,
    entry_count: usize,
}

impl Code {
    pub fn new(program: &Program, target: &Target) -> Result<Self> {
        let engine = ENGINE.as_ref().map_err(Error::clone)?;
        let module = Module::new(engine, program.to_wasm(target)).map_err(failure)?;
        Ok(Self { module, entry_count: program.entry_count() })
    }
}

/// A memory that the instances on all threads share.
pub(super) struct Memory(SharedMemory);

impl Memory {
    pub fn new(code: &Code, pages: u32) -> Result<Self> {
        let limits = MemoryType::shared(pages, 1 << 16);
        let memory = Self(SharedMemory::new(code.module.engine(), limits).map_err(failure)?);
        #[cfg(target_os = "linux")]
        memory.prefer_huge_pages();
        Ok(memory)
    }

    /// Asks for huge pages beyond the first few megabytes, which is as far as a small world reaches.
    ///
    /// The members of a large world touch memory in no order, and so miss the TLB. With huge pages,
    /// 240,000 households of `schelling` take a fifth less time.
    #[cfg(target_os = "linux")]
    #[expect(unsafe_code)]
    fn prefer_huge_pages(&self) {
        const SMALL_BYTES: usize = 8 << 20;
        let start = self.0.data().as_ptr().wrapping_add(SMALL_BYTES).cast_mut().cast();
        // SAFETY: This advice changes neither the content of any memory nor the right to access it.
        // If the kernel refuses it, the pages stay small.
        unsafe { libc::madvise(start, u32::MAX as usize - SMALL_BYTES, libc::MADV_HUGEPAGE) };
    }

    /// Some of the memory's bytes. Panics if they are beyond its end.
    ///
    /// Wasmtime has no safe access to a shared memory, and only with one can threads work on the same
    /// members without copying them.
    #[expect(unsafe_code)]
    fn bytes(&mut self, address: usize, length: usize) -> &mut [u8] {
        let cells = &self.0.data()[address..address + length];
        // SAFETY: The cells are in bounds and initialised, and a shared memory never moves. Only the
        // instances of the `Sandbox` that owns this `Memory` can reach them otherwise. Those run only
        // while the sandbox is borrowed, which the exclusive borrow of `self` rules out.
        unsafe {
            std::slice::from_raw_parts_mut(std::cell::UnsafeCell::raw_get(cells.as_ptr()), length)
        }
    }

    pub fn contents(&mut self) -> Cow<'_, [u8]> {
        Cow::Borrowed(self.bytes(0, self.0.data_size()))
    }

    pub fn read(&mut self, address: usize, bytes: &mut [u8]) {
        bytes.copy_from_slice(self.bytes(address, bytes.len()));
    }

    pub fn write(&mut self, address: usize, bytes: &[u8]) {
        self.bytes(address, bytes.len()).copy_from_slice(bytes);
    }
}

pub(super) struct Instance {
    store: Store<()>,
    entries: Vec<TypedFunc<(f64, f64, f64, f64), f64>>,
}

impl Instance {
    pub fn new(code: &Code, memory: &Memory) -> Result<Self> {
        let mut store = Store::new(code.module.engine(), ());
        let import = |(_, function): (&str, extern "C" fn(f64, f64) -> f64)| {
            Extern::from(Func::wrap(&mut store, move |x: f64, y: f64| function(x, y)))
        };
        let mut imports = Vec::from(MathFunction::ALL.map(import));
        imports.push(memory.0.clone().into());
        let instance =
            wasmtime::Instance::new(&mut store, &code.module, &imports).map_err(failure)?;
        let entry = |index: usize| instance.get_typed_func(&mut store, &index.to_string());
        let entries =
            (0..code.entry_count).map(entry).collect::<Result<_, _>>().map_err(failure)?;
        Ok(Self { store, entries })
    }

    pub fn call(&mut self, Entry(index): Entry, arguments: [f64; 4]) -> Result<f64, Trap> {
        self.entries[index].call(&mut self.store, arguments.into()).map_err(|error| {
            match error.downcast_ref() {
                Some(wasmtime::Trap::UnreachableCodeReached) => Trap::Fault,
                Some(wasmtime::Trap::StackOverflow) => Trap::StackOverflow,
                _ => Trap::Other(format!("{error:#}")),
            }
        })
    }
}
