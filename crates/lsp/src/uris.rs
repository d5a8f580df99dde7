//! URIs to canonical paths and back. An editor knows a file only under the URI that it chose itself.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use horntype_program::canonical;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use rustc_hash::FxHashMap;

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');
/// Where texts that are no files seem to be. The folder does not exist.
const UNSAVED: &str = "/horntype-unsaved/texts";

#[derive(Default)]
pub struct Uris {
    /// Those of the editor's folders.
    pub folders: Vec<String>,
    /// Every file that has been open keeps its URI, so that its findings can be cleared.
    opened: FxHashMap<Arc<Path>, String>,
    paths: FxHashMap<String, Arc<Path>>,
}

impl Uris {
    pub fn open(&mut self, uri: &str) -> Arc<Path> {
        let path = path_of(uri);
        self.opened.insert(Arc::clone(&path), uri.to_owned());
        self.paths.insert(uri.to_owned(), Arc::clone(&path));
        path
    }

    pub fn path(&self, uri: &str) -> Arc<Path> {
        self.paths.get(uri).cloned().unwrap_or_else(|| path_of(uri))
    }

    pub fn folder_paths(&self) -> Vec<PathBuf> {
        self.folders.iter().filter_map(|uri| Some(canonical(&file_of(uri)?).to_path_buf())).collect()
    }

    pub fn uri(&self, path: &Path) -> String {
        // The editor may have reached its folder through a link.
        let below_folder = |uri: &String| {
            let rest = path.strip_prefix(canonical(&file_of(uri)?)).ok()?;
            Some(format!("{}/{}", uri.trim_end_matches('/'), encode(rest)))
        };
        let whole = || format!("file:///{}", encode(path).trim_start_matches('/'));
        self.opened.get(path).cloned().or_else(|| self.folders.iter().find_map(below_folder)).unwrap_or_else(whole)
    }
}

fn path_of(uri: &str) -> Arc<Path> {
    let unsaved = || Path::new(UNSAVED).join(percent_encode(uri.as_bytes(), NON_ALPHANUMERIC).to_string());
    canonical(&file_of(uri).unwrap_or_else(unsaved))
}

fn file_of(uri: &str) -> Option<PathBuf> {
    let rest = uri.strip_prefix("file:")?;
    let local = rest.strip_prefix("//localhost").or_else(|| rest.strip_prefix("//")).filter(|it| it.starts_with('/'));
    Some(from_bytes(percent_decode_str(local.unwrap_or(rest)).collect()))
}

#[cfg(unix)]
fn from_bytes(bytes: Vec<u8>) -> PathBuf {
    <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes).into()
}

/// A drive's letter has a slash before it.
#[cfg(not(unix))]
fn from_bytes(bytes: Vec<u8>) -> PathBuf {
    let start = usize::from(bytes.get(2) == Some(&b':'));
    String::from_utf8_lossy(&bytes[start..]).into_owned().into()
}

fn encode(path: &Path) -> String {
    if cfg!(unix) {
        return percent_encode(path.as_os_str().as_encoded_bytes(), ESCAPED).to_string();
    }
    let text = path.to_string_lossy().trim_start_matches(r"\\?\").replace('\\', "/");
    percent_encode(text.as_bytes(), ESCAPED).to_string()
}
