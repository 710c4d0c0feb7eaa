//! Documents by URI, and files by path.

use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// The path in a `file:` URI, still escaped.
fn local_path(uri: &str) -> Option<&str> {
    let local = uri.strip_prefix("file://localhost").or(uri.strip_prefix("file://")).or(uri.strip_prefix("file:"));
    local.filter(|path| path.starts_with('/'))
}

pub fn is_file(uri: &str) -> bool {
    local_path(uri).is_some()
}

/// A document that is no file, such as `untitled:1`, gets a path that leads nowhere.
pub fn path_of(uri: &str) -> PathBuf {
    let Some(local) = local_path(uri) else {
        return Path::new("<unsaved>").join(uri.replace('/', "%2F"));
    };
    let bytes: Vec<u8> = percent_decode_str(local).collect();
    #[cfg(unix)]
    return <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes).into();
    #[cfg(not(unix))]
    String::from_utf8_lossy(&bytes).trim_start_matches('/').into()
}

pub fn uri_of(path: &Path) -> String {
    let separator = |byte: &u8| if char::from(*byte) == std::path::MAIN_SEPARATOR { b'/' } else { *byte };
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let bytes: Vec<u8> = absolute.as_os_str().as_encoded_bytes().iter().map(separator).collect();
    format!("file:///{}", percent_encode(&bytes, ESCAPED).to_string().trim_start_matches('/'))
}
