//! The links and files that the system sends to an installed web app.

use std::{
    cell::{Cell, RefCell},
    io::{self, ErrorKind},
    path::PathBuf,
    sync::Arc,
};

use js_sys::{Array, Function, Uint8Array};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::spawn_local;

use super::{Page, address::Cause, callback, property, tab::is_reload};
use crate::{
    Activation, ActivationKind, Target,
    port::{Answer, PlatformEvent, describe, window},
};

#[wasm_bindgen]
extern "C" {
    type LaunchQueue;
    #[wasm_bindgen(method, js_name = setConsumer)]
    fn set_consumer(this: &LaunchQueue, consumer: &Function);

    #[derive(Clone)]
    type FileHandle;
    #[wasm_bindgen(method, getter)]
    fn name(this: &FileHandle) -> String;
    #[wasm_bindgen(method, catch, js_name = getFile)]
    async fn file(this: &FileHandle) -> Result<JsValue, JsValue>;

    type Blob;
    #[wasm_bindgen(method, catch, js_name = arrayBuffer)]
    async fn array_buffer(this: &Blob) -> Result<JsValue, JsValue>;
}

thread_local! {
    /// The received files, each with the path that was made up for it.
    static FILES: RefCell<Vec<(PathBuf, FileHandle)>> = const { RefCell::new(Vec::new()) };
}

/// Listens to the launch queue, which also repeats the launch that loaded the page at `address`.
pub(super) fn listen(page: &Arc<Page>, address: String) {
    let queue = property(&window(), "launchQueue");
    if queue.is_undefined() {
        return;
    }
    let (page, first_address) = (Arc::clone(page), Cell::new(Some(address)));
    queue.unchecked_into::<LaunchQueue>().set_consumer(&callback(Box::new(move |launch| {
        let url = property(&launch, "targetURL").as_string().unwrap_or_default();
        let files = property(&launch, "files").dyn_into::<Array>().unwrap_or_default();
        let files = Vec::from_iter(files.iter().map(JsCast::unchecked_into::<FileHandle>));
        let names = String::from_iter(files.iter().map(FileHandle::name));
        let (first, is_repeat) =
            (first_address.take(), page.tab.repeats_launch(&[&*url, &names].concat()));
        // Some versions of Chromium send the last launch again after a reload.
        if first.is_some() && is_repeat && is_reload() {
            return;
        }
        let is_first = first.is_some_and(|first| first == url);
        let files = Vec::from_iter(files.into_iter().map(keep).map(Target::File));
        let activation = match page.addresses.cause(&url, &page.manifest) {
            _ if !files.is_empty() => Activation::new(ActivationKind::Open(files)),
            _ if is_first => return,
            Cause::Activation(activation) => *activation,
            Cause::Home | Cause::Notification => Activation::new(ActivationKind::Launch),
        };
        page.mailbox.send(PlatformEvent::Deliver(activation.into()));
    })));
}

/// Stores a file's handle, and returns a made-up path. A page learns only a file's name, so a
/// random folder keeps two files of the same name apart.
fn keep(file: FileHandle) -> PathBuf {
    let path = PathBuf::from(format!("/{}/{}", crate::port::random_id(), file.name()));
    FILES.with_borrow_mut(|files| files.push((path.clone(), file)));
    path
}

pub(super) fn read_file(path: PathBuf, answer: Answer<io::Result<Vec<u8>>>) {
    spawn_local(async move {
        let found = FILES.with_borrow(|files| files.iter().find(|it| it.0 == path).cloned());
        let Some((_, file)) = found else {
            let cause = "a page can read only the files that it was given since it loaded";
            return answer.give(Err(io::Error::new(ErrorKind::NotFound, cause)));
        };
        let read = async { file.file().await?.unchecked_into::<Blob>().array_buffer().await };
        let bytes = read.await.map(|buffer| Uint8Array::new(&buffer).to_vec());
        answer.give(bytes.map_err(|error| io::Error::other(describe(&error))));
    });
}
