// The part of wasm-bindgen's output that the page uses, for the type checker.

export function initSync(options: { module: WebAssembly.Module }): unknown;

export default function init(options: { module_or_path: WebAssembly.Module }): Promise<unknown>;
