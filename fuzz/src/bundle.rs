//! One input of the fuzzer as several files, so that inclusion is fuzzed and no real file is read.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};

use rulecheck_frontends::Files;

const DIVIDER: &[u8] = b"\n//// ";
const MAX_PATH_DEPTH: usize = 8;

/// A first file, and then another after each line `//// NAME`.
pub struct Bundle<'a> {
    /// The file to start from.
    pub first: &'a [u8],
    /// The others, by name.
    pub named: BTreeMap<&'a str, &'a [u8]>,
}

impl<'a> Bundle<'a> {
    /// One file, whatever it holds.
    pub fn single(first: &'a [u8]) -> Self {
        Bundle { first, named: BTreeMap::new() }
    }

    /// Splits an input into its files.
    pub fn split(bytes: &'a [u8]) -> Self {
        let mut bundle = Bundle::single(bytes);
        while let Some(at) = bundle.first.windows(DIVIDER.len()).rposition(|window| window == DIVIDER) {
            let mut pieces = bundle.first[at + DIVIDER.len()..].splitn(2, |&byte| byte == b'\n');
            if let (Some(Ok(name)), Some(contents)) = (pieces.next().map(str::from_utf8), pieces.next()) {
                bundle.named.insert(name, contents);
            }
            bundle.first = &bundle.first[..at];
        }
        bundle
    }

    /// The files as texts by name, the first under the name `entry`.
    pub fn texts(&self, entry: &str) -> BTreeMap<String, String> {
        let files = self.named.iter().chain([(&entry, &self.first)]);
        files.map(|(&name, bytes)| (name.to_owned(), String::from_utf8_lossy(bytes).into_owned())).collect()
    }
}

impl Files for Bundle<'_> {
    /// Every folder holds every file, but only to some depth, as no disk has endless paths.
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let name = path.file_name().filter(|_| path.components().count() <= MAX_PATH_DEPTH);
        let found = name.and_then(|name| self.named.get(name.to_str()?));
        found.map(|bytes| bytes.to_vec()).ok_or_else(|| io::ErrorKind::NotFound.into())
    }

    fn list(&self, _: &Path) -> io::Result<Vec<PathBuf>> {
        Err(io::ErrorKind::NotFound.into())
    }
}
