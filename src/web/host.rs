//! The browser as a host. Its files are those that were dropped on the page.

use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::Duration;

use wasm_bindgen::prelude::wasm_bindgen;

use crate::support::host::{Existing, FileKind, Host, MemoryHost, WriteContents};

#[wasm_bindgen(raw_module = "../../src/worker/host.ts")]
extern "C" {
    /// Milliseconds since 1970.
    fn now() -> f64;
    pub fn print(text: &str);
    fn progress(message: Option<&str>);
    fn download(name: &str, bytes: &[u8]);
    /// Names the file that is about to be read, so that the page can blame it for a trap.
    pub fn reading(name: &str);
}

#[derive(Default)]
pub struct BrowserHost(MemoryHost);

impl Host for BrowserHost {
    fn kind(&self, path: &Path) -> Option<FileKind> {
        self.0.kind(path)
    }

    fn open(&self, path: &Path) -> io::Result<Box<dyn Read>> {
        self.0.open(path)
    }

    /// A file is downloaded, and also kept, so that it can be replayed.
    fn write(&self, path: &Path, existing: Existing, contents: WriteContents) -> io::Result<()> {
        self.0.write(path, existing, contents)?;
        let mut bytes = Vec::new();
        self.0.open(path)?.read_to_end(&mut bytes)?;
        download(
            &path.file_name().unwrap_or_default().to_string_lossy(),
            &bytes,
        );
        Ok(())
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<OsString>> {
        self.0.list(folder)
    }

    fn canonical(&self, path: &Path) -> io::Result<PathBuf> {
        self.0.canonical(path)
    }

    fn now(&self) -> Duration {
        Duration::from_millis(now() as u64)
    }

    fn show_progress(&self, message: Option<&str>) {
        progress(message);
    }
}

/// The files that the page has handed over.
#[wasm_bindgen]
#[derive(Default)]
pub struct Files(Rc<BrowserHost>);

#[wasm_bindgen]
impl Files {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Files {
        Files::default()
    }

    pub fn add(&self, path: &str, bytes: &[u8]) {
        let contents: WriteContents = &mut |file: &mut dyn Write| file.write_all(bytes);
        // Writing to memory cannot fail.
        drop(self.0.0.write(Path::new(path), Existing::Replace, contents));
    }
}

impl Files {
    pub fn host(&self) -> Rc<dyn Host> {
        Rc::clone(&self.0) as _
    }
}
