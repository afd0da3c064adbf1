//! A real Chromium: the one that `VALUEOF_BROWSER` names, or one on `PATH`.

use std::ffi::OsStr;
use std::io::Write;
use std::path::PathBuf;

use headless_chrome::{Browser, LaunchOptions};

fn program() -> Option<PathBuf> {
    let folders = std::env::var_os("PATH").unwrap_or_default();
    let names = ["chromium", "chromium-browser", "google-chrome"];
    let mut on_path =
        std::env::split_paths(&folders).flat_map(|folder| names.map(|name| folder.join(name)));
    std::env::var_os("VALUEOF_BROWSER")
        .map(PathBuf::from)
        .or_else(|| on_path.find(|path| path.is_file()))
}

/// Chromium's sandbox does not start for root.
fn is_root(own_file: &std::path::Path) -> bool {
    #[cfg(unix)]
    return std::os::unix::fs::MetadataExt::uid(&own_file.metadata().unwrap()) == 0;
    #[cfg(not(unix))]
    return !own_file.exists();
}

/// If there is none, the test is skipped, unless `VALUEOF_TEST_TOOLS` is set.
pub fn launch() -> Option<Browser> {
    let Some(path) = program() else {
        assert!(std::env::var_os("VALUEOF_TEST_TOOLS").is_none(), "Chromium is not installed");
        // The harness would swallow `eprintln!`.
        std::io::stderr().write_all(b"skipped: Chromium is not installed\n").unwrap();
        return None;
    };
    let folder = tempfile::tempdir().unwrap();
    let options = LaunchOptions {
        path: Some(path),
        sandbox: !is_root(folder.path()),
        window_size: Some((1280, 720)),
        idle_browser_timeout: std::time::Duration::from_secs(600),
        args: ["--disable-component-update", "--disable-quic"].map(OsStr::new).into(),
        ..LaunchOptions::default()
    };
    Some(Browser::new(options).unwrap())
}
