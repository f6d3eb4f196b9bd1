//! Bindings to the JavaScript host object, `biotopeHost`, which `web/page.js` defines for the page
//! and `web/worker.js` for a Web Worker.

use wasm_bindgen::prelude::*;

// Available in both the page and a Web Worker.
#[wasm_bindgen(js_namespace = biotopeHost)]
extern "C" {
    #[wasm_bindgen(js_name = isWorker)]
    pub fn is_worker() -> bool;
    pub fn panicked(message: &str);
    #[wasm_bindgen(js_name = readFile)]
    pub fn read_file(path: &str) -> Option<Vec<u8>>;
    #[wasm_bindgen(js_name = writeFile)]
    pub fn write_file(path: &str, bytes: &[u8]);
    #[wasm_bindgen(js_name = appendFile)]
    pub fn append_file(path: &str, bytes: &[u8]);
    #[wasm_bindgen(js_name = removeFile)]
    pub fn remove_file(path: &str);
    #[wasm_bindgen(js_name = storedPaths)]
    pub fn stored_paths() -> Vec<String>;
    /// The age of a stored file, in seconds.
    #[wasm_bindgen(js_name = fileAge)]
    pub fn file_age(path: &str) -> Option<f64>;
}

// Available only in the page.
#[wasm_bindgen(js_namespace = biotopeHost)]
extern "C" {
    /// Registers the function that makes the app draw a frame.
    #[wasm_bindgen(js_name = onFrame)]
    pub fn on_frame(draw: JsValue);
    /// Schedules the function given to `on_frame` for the browser's next paint.
    #[wasm_bindgen(js_name = requestFrame)]
    pub fn request_frame();
    /// Removes the oldest queued page event, and returns its kind and its text.
    #[wasm_bindgen(js_name = nextEvent)]
    pub fn next_event() -> Option<Vec<String>>;
    /// Removes the loading screen.
    pub fn ready();
    /// Sets the page's title, and the attributes of its body.
    pub fn describe(
        title: &str,
        scene: Option<String>,
        step: Option<String>,
        digest: Option<String>,
    );
    /// Sets the text that describes the screen to screen readers, or the menu's text for `None`.
    #[wasm_bindgen(js_name = setDescription)]
    pub fn set_description(text: Option<String>);
    /// Announces an event of a control to screen readers, such as that it gained the focus.
    pub fn announce(text: &str);
    /// Sets the latest notice, which screen readers say when it changes.
    #[wasm_bindgen(js_name = setNotice)]
    pub fn set_notice(text: &str);
    /// Moves the keyboard focus out of the canvas, in the direction of the last Tab.
    #[wasm_bindgen(js_name = leaveCanvas)]
    pub fn leave_canvas();
    /// Lists the buttons that need a user gesture, with six numbers for each. See
    /// [`crate::gesture`].
    #[wasm_bindgen(js_name = setGestureAreas)]
    pub fn set_gesture_areas(areas: &[f32]);
    #[wasm_bindgen(js_name = userAgent)]
    pub fn user_agent() -> String;
    /// Downloads a file from the page's folder, and calls `take` with its bytes, or with none if that fails.
    pub fn fetch(path: &str, take: JsValue);
    #[wasm_bindgen(js_name = setEmbedded)]
    pub fn set_embedded(is_embedded: bool);
    #[wasm_bindgen(js_name = isProbed)]
    pub fn is_probed() -> bool;
    pub fn probe(report: &str);
    /// The page's address, without its query or fragment.
    pub fn site() -> String;
    #[wasm_bindgen(js_name = pushAddress)]
    pub fn push_address(fragment: &str);
    #[wasm_bindgen(js_name = replaceAddress)]
    pub fn replace_address(fragment: &str);
    /// Records, in the current history entry, which document is being edited.
    #[wasm_bindgen(js_name = rememberDocument)]
    pub fn remember_document(identity: &str);
    #[wasm_bindgen(js_name = rememberedDocument)]
    pub fn remembered_document() -> Option<String>;
    /// Tells the page whether a text field has the focus, whether one is under the pointer, and
    /// where the caret is, in CSS pixels.
    #[wasm_bindgen(js_name = describeTyping)]
    pub fn describe_typing(is_typing: bool, is_over_text: bool, x: f32, y: f32);
    /// Whether the hidden field that keeps the on-screen keyboard open has the focus.
    #[wasm_bindgen(js_name = hasKeyboard)]
    pub fn has_keyboard() -> bool;
    #[wasm_bindgen(js_name = openTab)]
    pub fn open_tab(fragment: &str);
    pub fn copy(text: &str, news: &str);
    /// Asks for the clipboard's text, which arrives as an event.
    #[wasm_bindgen(js_name = readClipboard)]
    pub fn read_clipboard();
    #[wasm_bindgen(js_name = pickFile)]
    pub fn pick_file();
    /// Starts a Web Worker. `take` is called with the bytes of each reply, and `fail` with the
    /// reason if the worker dies.
    #[wasm_bindgen(js_name = startWorker)]
    pub fn start_worker(take: JsValue, fail: JsValue) -> WebWorker;
}

#[wasm_bindgen]
extern "C" {
    pub type WebWorker;
    #[wasm_bindgen(method)]
    pub fn order(this: &WebWorker, bytes: &[u8]);
    #[wasm_bindgen(method)]
    pub fn lend(this: &WebWorker, path: &str);
    #[wasm_bindgen(method, js_name = lendPicked)]
    pub fn lend_picked(this: &WebWorker);
    #[wasm_bindgen(method)]
    pub fn interrupt(this: &WebWorker);
    #[wasm_bindgen(method, js_name = terminateIn)]
    pub fn terminate_in(this: &WebWorker, milliseconds: f64);
}

// Available only in a Web Worker.
#[wasm_bindgen(js_namespace = biotopeHost)]
extern "C" {
    /// Registers the worker's callbacks: `obey` is called with the bytes of each order, and `work`
    /// as scheduled by `call_back_in`.
    pub fn serve(obey: JsValue, work: JsValue);
    pub fn reply(bytes: &[u8]);
    /// Downloads a file from the page's folder, and blocks until it has arrived.
    #[wasm_bindgen(js_name = fetchNow)]
    pub fn fetch_now(path: &str) -> Option<Vec<u8>>;
    /// Schedules a call of the `work` callback, replacing any pending one. `None` only cancels.
    #[wasm_bindgen(js_name = callBackIn)]
    pub fn call_back_in(milliseconds: Option<f64>);
    /// Whether the page has interrupted the current work. The check takes about a millisecond.
    #[wasm_bindgen(js_name = isInterrupted)]
    pub fn is_interrupted() -> bool;
    /// Tells the page that this worker has finished and can be terminated.
    pub fn finish();
}
