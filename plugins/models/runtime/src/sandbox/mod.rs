//! A model's WebAssembly memory, and the instances of its module that work on it.
//!
//! Each thread calls an instance of its own, which has its own registers. Calls take `&self`, and
//! the host's own reads and writes take `&mut self`, so during a call the host touches the memory
//! only in the [functions that the model calls](crate::evolution).

#[cfg_attr(target_family = "wasm", path = "browser.rs")]
mod wasmtime;

use std::borrow::Cow;
use std::sync::{Mutex, PoisonError};

use biotope_core::Result;
use biotope_model_compiler::Entry;

pub(crate) use self::wasmtime::Code;
use self::wasmtime::{Instance, Memory};

/// Why a call did not return.
pub(crate) enum Trap {
    /// The model's code has faulted, and has left the fault's code in its register.
    Fault,
    StackOverflow,
    /// Anything else, which is a defect of the compiler.
    Other(String),
}

/// A model's memory, with a pool of instances of its module.
pub(crate) struct Sandbox {
    code: Code,
    memory: Memory,
    /// The entry point that prepares a new instance.
    start: Entry,
    /// The instances that no thread is using, and how many there are in all.
    idle: Mutex<(Vec<Thread>, usize)>,
}

/// An instance, while one thread has the use of it.
pub(crate) struct Thread {
    instance: Instance,
    /// The index of this instance among the sandbox's instances.
    pub number: usize,
}

impl Thread {
    /// Calls an entry point. Its arguments and its result are whole numbers.
    pub fn call(&mut self, entry: Entry, arguments: &[usize]) -> Result<usize, Trap> {
        let floats =
            std::array::from_fn(|index| arguments.get(index).map_or(0.0, |&own| own as f64));
        self.instance.call(entry, floats).map(|result| result as usize)
    }
}

impl Sandbox {
    pub fn new(code: &Code, bytes: usize, start: Entry) -> Result<Self> {
        let memory = Memory::new(code, bytes.div_ceil(1 << 16) as u32)?;
        Ok(Self { code: code.clone(), memory, start, idle: Mutex::default() })
    }

    /// Lends `work` an idle instance, or a new one.
    pub fn with_thread<T>(&self, work: impl FnOnce(&mut Thread) -> Result<T>) -> Result<T> {
        let lock = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let found = {
            let (idle, count) = &mut *lock();
            idle.pop().ok_or_else(|| std::mem::replace(count, *count + 1))
        };
        let mut thread = match found {
            Ok(thread) => thread,
            Err(number) => {
                let mut thread =
                    Thread { instance: Instance::new(&self.code, &self.memory)?, number };
                let no_memory =
                    |_| biotope_core::Error::input("the model needs more memory than it may have");
                thread.call(self.start, &[]).map_err(no_memory)?;
                thread
            }
        };
        let outcome = work(&mut thread);
        lock().0.push(thread);
        outcome
    }

    /// All instances, in no particular order.
    pub fn threads(&mut self) -> &mut [Thread] {
        &mut self.idle.get_mut().unwrap_or_else(PoisonError::into_inner).0
    }

    /// Fills `values` from the memory at an address.
    pub fn read<T: bytemuck::Pod>(&mut self, address: usize, values: &mut [T]) {
        self.memory.read(address, bytemuck::cast_slice_mut(values));
    }

    /// The whole memory, for following the addresses in it.
    pub fn contents(&mut self) -> Cow<'_, [u8]> {
        self.memory.contents()
    }

    pub fn write_word(&mut self, address: u32, word: u64) {
        self.write(address as usize, &[word]);
    }

    pub fn read_word(&mut self, address: u32) -> u64 {
        let mut word = [0];
        self.read(address as usize, &mut word);
        word[0]
    }

    /// Copies `values` to the memory at an address.
    pub fn write<T: bytemuck::Pod>(&mut self, address: usize, values: &[T]) {
        self.memory.write(address, bytemuck::cast_slice(values));
    }
}
