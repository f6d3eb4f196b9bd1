//! What JavaScript does for us. `web/page.js` and `web/worker.js` each make a `biotopeHost`.

use wasm_bindgen::prelude::*;

// In both.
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
    /// In seconds.
    #[wasm_bindgen(js_name = fileAge)]
    pub fn file_age(path: &str) -> Option<f64>;
}

// In the page.
#[wasm_bindgen(js_namespace = biotopeHost)]
extern "C" {
    /// Takes the function that draws a frame.
    #[wasm_bindgen(js_name = onFrame)]
    pub fn on_frame(draw: JsValue);
    /// Has that called when the browser next paints.
    #[wasm_bindgen(js_name = requestFrame)]
    pub fn request_frame();
    /// The kind and the text of the oldest event that has not been taken.
    #[wasm_bindgen(js_name = nextEvent)]
    pub fn next_event() -> Option<Vec<String>>;
    /// Takes away the screen that shows the loading.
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
    /// Has screen readers say what happened to a control, such as that it gained the focus.
    pub fn announce(text: &str);
    /// Sets the latest notice, which screen readers say when it changes.
    #[wasm_bindgen(js_name = setNotice)]
    pub fn set_notice(text: &str);
    /// Moves the keyboard focus out of the canvas, in the direction of the last Tab.
    #[wasm_bindgen(js_name = leaveCanvas)]
    pub fn leave_canvas();
    /// Lists the buttons that need a user gesture, with six numbers for each. See [`crate::gesture`].
    #[wasm_bindgen(js_name = setGestureAreas)]
    pub fn set_gesture_areas(areas: &[f32]);
    #[wasm_bindgen(js_name = userAgent)]
    pub fn user_agent() -> String;
    /// Downloads a file from the page's folder, and calls `take` with its bytes if that succeeds.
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
    /// Notes, in the present entry of the history, which document is being edited.
    #[wasm_bindgen(js_name = rememberDocument)]
    pub fn remember_document(identity: &str);
    #[wasm_bindgen(js_name = rememberedDocument)]
    pub fn remembered_document() -> Option<String>;
    /// Says whether a text field has the keyboard, whether one is under the pointer, and where the
    /// caret is, in CSS pixels.
    #[wasm_bindgen(js_name = describeTyping)]
    pub fn describe_typing(is_typing: bool, is_over_text: bool, x: f32, y: f32);
    /// Whether the hidden field that holds the on-screen keyboard has the focus.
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
    /// `take` gets the bytes of each reply, and `fail` the reason if the worker dies.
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

// In a Web Worker.
#[wasm_bindgen(js_namespace = biotopeHost)]
extern "C" {
    /// `obey` gets the bytes of each order, and `work` is what is called back.
    pub fn serve(obey: JsValue, work: JsValue);
    pub fn reply(bytes: &[u8]);
    /// It takes the place of any call back that is still to come.
    #[wasm_bindgen(js_name = callBackIn)]
    pub fn call_back_in(milliseconds: Option<f64>);
    /// Whether the page has asked for the work under way to stop. Asking takes a millisecond.
    #[wasm_bindgen(js_name = isInterrupted)]
    pub fn is_interrupted() -> bool;
    /// Tells the page that this worker is done with.
    pub fn finish();
}
