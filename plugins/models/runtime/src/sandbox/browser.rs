//! The sandbox in a browser, whose own engine generates the machine code. It has one thread.

use std::borrow::Cow;
use std::cell::Cell;

use biotope_core::{Error, Result};
use biotope_model_compiler::layout::HOST_FUNCTIONS;
use biotope_model_compiler::{Entry, MathFunction, Program, Target};
use js_sys::{ArrayBuffer, Function, Object, RangeError, Reflect, Uint8Array, WebAssembly};
use wasm_bindgen::{JsCast, JsValue};

use super::Trap;
use crate::evolution::{Host, SharedCells};

thread_local! {
    /// The host's buffers, and the memory of the model whose code is running. They are taken out
    /// while in use, as a stack overflow would leave a `RefCell` borrowed.
    static HOST: Cell<Host> = Cell::default();
    static MEMORY: Cell<Option<Memory>> = Cell::default();
}

fn with_host(work: impl FnOnce(&mut Host, &mut Memory)) {
    let (mut host, mut memory) = (HOST.take(), MEMORY.take());
    work(&mut host, memory.as_mut().expect("only a model's code calls the host"));
    HOST.set(host);
    MEMORY.set(memory);
}

extern "C" fn think(brain: u32, inputs: u32, outputs: u32) {
    with_host(|host, memory| host.think(memory, [brain, inputs, outputs]));
}

extern "C" fn serve(service: u32, address: u32, count: u32) {
    with_host(|host, memory| host.serve(memory, [service, address, count]));
}

fn message(thrown: &JsValue) -> String {
    thrown.dyn_ref::<js_sys::Error>().map(|error| error.message().into()).unwrap_or_default()
}

fn failure(thrown: JsValue) -> Error {
    Error::failure(format_args!("the browser cannot run the model: {}", message(&thrown)))
}

/// A JavaScript object with these properties.
fn object<'a>(properties: impl IntoIterator<Item = (&'a str, JsValue)>) -> Result<Object> {
    let object = Object::new();
    for (name, value) in properties {
        Reflect::set(&object, &name.into(), &value).map_err(failure)?;
    }
    Ok(object)
}

/// A program's machine code. Clones share it.
#[derive(Clone)]
pub(crate) struct Code {
    module: WebAssembly::Module,
    entry_count: usize,
}

impl Code {
    pub fn new(program: &Program, target: &Target) -> Result<Self> {
        let bytes = Uint8Array::from(&program.to_wasm(target)[..]);
        Ok(Self {
            module: WebAssembly::Module::new(&bytes).map_err(failure)?,
            entry_count: program.entry_count(),
        })
    }
}

/// A memory apart from the page's own.
#[derive(Clone)]
pub(super) struct Memory(WebAssembly::Memory);

impl Memory {
    pub fn new(_: &Code, pages: u32) -> Result<Self> {
        let limits = object([("initial", pages.into()), ("maximum", (1_u32 << 16).into())])?;
        WebAssembly::Memory::new(&limits).map(Self).map_err(failure)
    }

    fn bytes(&self, address: usize, length: usize) -> Uint8Array {
        let buffer: ArrayBuffer = self.0.buffer().unchecked_into();
        Uint8Array::new_with_byte_offset_and_length(&buffer, address as u32, length as u32)
    }

    pub fn contents(&mut self) -> Cow<'_, [u8]> {
        Uint8Array::new(&self.0.buffer()).to_vec().into()
    }

    pub fn read(&mut self, address: usize, bytes: &mut [u8]) {
        self.bytes(address, bytes.len()).copy_to(bytes);
    }

    pub fn write(&mut self, address: usize, bytes: &[u8]) {
        self.bytes(address, bytes.len()).copy_from(bytes);
    }
}

impl SharedCells for Memory {
    fn read(&self, address: u32, count: usize) -> Cow<'_, [u32]> {
        let mut cells = vec![0; count];
        self.bytes(address as usize, 4 * count).copy_to(bytemuck::cast_slice_mut(&mut cells));
        cells.into()
    }

    fn write(&mut self, address: u32, cells: &[u32]) {
        Memory::write(self, address as usize, bytemuck::cast_slice(cells));
    }
}

pub(super) struct Instance {
    entries: Vec<Function>,
    memory: Memory,
}

impl Instance {
    pub fn new(code: &Code, memory: &Memory) -> Result<Self> {
        // A function pointer is an index in the page's own table. Importing the function from there
        // lets the model call it directly, with no JavaScript in between.
        let table: WebAssembly::Table = wasm_bindgen::function_table().unchecked_into();
        let mut math = Vec::new();
        for (name, function) in MathFunction::ALL {
            math.push((name, table.get(function as usize as u32).map_err(failure)?.into()));
        }
        let mut host = Vec::new();
        for (name, function) in
            HOST_FUNCTIONS.into_iter().zip([think as extern "C" fn(_, _, _), serve])
        {
            host.push((name, table.get(function as usize as u32).map_err(failure)?.into()));
        }
        let model = object([("memory", memory.0.clone().into())])?;
        let imports = object([
            ("math", object(math)?.into()),
            ("host", object(host)?.into()),
            ("model", model.into()),
        ])?;
        let exports =
            WebAssembly::Instance::new(&code.module, &imports).map_err(failure)?.exports();
        let entry =
            |index: usize| Reflect::get_u32(&exports, index as u32).map(JsCast::unchecked_into);
        let entries =
            (0..code.entry_count).map(entry).collect::<Result<_, _>>().map_err(failure)?;
        Ok(Self { entries, memory: memory.clone() })
    }

    pub fn call(&mut self, Entry(index): Entry, arguments: [f64; 4]) -> Result<f64, Trap> {
        let [a, b, c, d] = arguments.map(JsValue::from);
        MEMORY.set(Some(self.memory.clone()));
        let outcome = self.entries[index].call4(&JsValue::UNDEFINED, &a, &b, &c, &d);
        MEMORY.set(None);
        match outcome {
            Ok(result) => Ok(result.as_f64().unwrap_or(0.0)),
            Err(thrown) if thrown.is_instance_of::<RangeError>() => Err(Trap::StackOverflow),
            // Browsers do not say in one way which trap it was. The fault's register does.
            Err(thrown) if thrown.is_instance_of::<WebAssembly::RuntimeError>() => Err(Trap::Fault),
            Err(thrown) => Err(Trap::Other(message(&thrown))),
        }
    }
}
