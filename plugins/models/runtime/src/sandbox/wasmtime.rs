//! The sandbox on a desktop, where Wasmtime generates the machine code.

use std::borrow::Cow;
use std::cell::UnsafeCell;
use std::sync::LazyLock;

use biotope_core::{Error, Result};
use biotope_model_compiler::{Entry, MathFunction, Program, Target};
use wasmtime::{
    Caller, Config, Engine, Extern, Func, MemoryType, Module, SharedMemory, Store, TypedFunc,
};

use super::Trap;
use crate::evolution::{Host, SharedCells};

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

    /// Asks for huge pages beyond the first few megabytes, which is as far as a small world
    /// reaches.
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
    /// Wasmtime has no safe access to a shared memory, and only with one can threads work on the
    /// same members without copying them.
    #[expect(unsafe_code)]
    fn bytes(&mut self, address: usize, length: usize) -> &mut [u8] {
        let cells = &self.0.data()[address..address + length];
        // SAFETY: The cells are in bounds and initialised, and a shared memory never moves. Only
        // the instances of the `Sandbox` that owns this `Memory` can reach them otherwise. Those
        // run only while the sandbox is borrowed, which the exclusive borrow of `self` rules out.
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

/// The memory as a function of the host sees it, while other threads may be running.
///
/// Copying a brain out through atomic loads would take about as long as running it does.
struct MemoryInCall<'a>(&'a [UnsafeCell<u8>]);

#[expect(unsafe_code)]
impl SharedCells for MemoryInCall<'_> {
    #[inline]
    fn read(&self, address: u32, count: usize) -> Cow<'_, [u32]> {
        let cells = &self.0[address as usize..][..4 * count];
        // SAFETY: The cells are in bounds and initialised, and a shared memory never moves. The
        // prelude passes only the calling thread's arena and its actor's last inputs, which no
        // other thread writes, and the heads and bodies of brains, which are never changed. A
        // model's own code has no addresses.
        let bytes = unsafe { std::slice::from_raw_parts(cells.as_ptr().cast::<u8>(), cells.len()) };
        Cow::Borrowed(bytemuck::cast_slice(bytes))
    }

    #[inline]
    fn write(&mut self, address: u32, values: &[u32]) {
        let cells = &self.0[address as usize..][..size_of_val(values)];
        // SAFETY: The cells are in bounds, and in the calling thread's arena, which no other thread
        // reads. The exclusive borrow of `self` rules out a slice from `read`.
        unsafe {
            UnsafeCell::raw_get(cells.as_ptr())
                .copy_from_nonoverlapping(values.as_ptr().cast(), cells.len())
        };
    }
}

/// A function of the host, for a module to import.
fn host_function(
    store: &mut Store<Host>,
    memory: &Memory,
    function: impl Fn(&mut Host, &mut MemoryInCall, [u32; 3]) + Send + Sync + 'static,
) -> Extern {
    let memory = memory.0.clone();
    let call = move |mut caller: Caller<Host>, a: u32, b: u32, c: u32| {
        function(caller.data_mut(), &mut MemoryInCall(memory.data()), [a, b, c])
    };
    Func::wrap(store, call).into()
}

pub(super) struct Instance {
    store: Store<Host>,
    entries: Vec<TypedFunc<(f64, f64, f64, f64), f64>>,
}

impl Instance {
    pub fn new(code: &Code, memory: &Memory) -> Result<Self> {
        let mut store = Store::new(code.module.engine(), Host::default());
        let import = |(_, function): (&str, extern "C" fn(f64, f64) -> f64)| {
            Extern::from(Func::wrap(&mut store, move |x: f64, y: f64| function(x, y)))
        };
        let mut imports = Vec::from(MathFunction::ALL.map(import));
        imports.push(host_function(&mut store, memory, |host, cells, at| host.think(cells, at)));
        imports.push(host_function(&mut store, memory, |host, cells, at| host.serve(cells, at)));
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
