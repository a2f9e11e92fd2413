//! A file of many classes: a jar, a jmod or a runtime image.

use std::io::{self, Read};
use std::path::Path;
use std::sync::{Arc, PoisonError, RwLock};

use rustc_hash::FxHashMap;

use super::entry::Entry;
use super::image::Image;
use super::zip::Zip;
use crate::base::frontend::cause;
use crate::jvm::class::Class;
use crate::jvm::reader::Malformed;

/// No file on the class path is read beyond this size.
const LARGEST_FILE: u64 = 2 << 30;

/// A class, or none of that name, or a sentence on why the file that should hold it cannot be read.
pub(in crate::jvm) type Found = Result<Option<Arc<Class>>, String>;

enum Format {
    Zip(Zip),
    Image(Image),
}

pub(in crate::jvm) struct Archive {
    /// Its path, for messages.
    name: String,
    format: Format,
    /// The classes that have been looked up, by entry.
    known: RwLock<FxHashMap<usize, Found>>,
}

impl Archive {
    /// Whether a file starts as one of the three formats does.
    pub fn is_archive(bytes: &[u8]) -> bool {
        Zip::is_zip(bytes) || Image::is_image(bytes)
    }

    pub fn new(path: &Path, bytes: Vec<u8>, max_class_size: u64) -> Result<Archive, Malformed> {
        let format = if Image::is_image(&bytes) {
            Format::Image(Image::new(bytes, max_class_size)?)
        } else {
            Format::Zip(Zip::new(bytes, max_class_size)?)
        };
        Ok(Archive::of(path, format))
    }

    pub(super) fn open_zip(path: &Path, max_class_size: u64) -> Result<Archive, String> {
        let bytes = read_file(path).map_err(|error| format!("{}: {}", path.display(), cause(&error)))?;
        Archive::new(path, bytes, max_class_size).map_err(|error| format!("{}: {}", path.display(), error.message))
    }

    pub(super) fn open_image(path: &Path) -> Result<Archive, String> {
        let image = Image::open(path).map_err(|error| format!("{}: {}", path.display(), error.message))?;
        Ok(Archive::of(path, Format::Image(image)))
    }

    fn of(path: &Path, format: Format) -> Archive {
        Archive { name: path.display().to_string(), format, known: RwLock::default() }
    }

    /// The files, in the order stored.
    pub fn entries(&self) -> Vec<Entry> {
        match &self.format {
            Format::Zip(zip) => zip.entries(),
            Format::Image(image) => image.entries(),
        }
    }

    /// The folders that may be the root of packages, each empty or ending in `/`.
    pub fn roots(&self) -> Vec<String> {
        match &self.format {
            Format::Zip(zip) => vec![zip.root().to_owned()],
            Format::Image(image) => image.modules().into_iter().map(|module| format!("{module}/")).collect(),
        }
    }

    /// If only some entries could be recovered: the one where that stopped, if known, and why.
    pub fn damage(&self) -> Option<&(Option<String>, Malformed)> {
        match &self.format {
            Format::Zip(zip) => zip.damage.as_ref(),
            Format::Image(_) => None,
        }
    }

    /// The contents of an entry. The offset of an error is in the archive.
    pub fn read(&self, index: usize) -> Result<Vec<u8>, Malformed> {
        match &self.format {
            Format::Zip(zip) => zip.read(index),
            Format::Image(image) => image.read(index),
        }
    }

    fn find(&self, entry: &str) -> Option<usize> {
        match &self.format {
            Format::Zip(zip) => zip.find(entry),
            Format::Image(image) => image.find(entry),
        }
    }

    pub(super) fn class(&self, entry: &str) -> Found {
        let Some(index) = self.find(entry) else { return Ok(None) };
        if let Some(known) = self.known.read().unwrap_or_else(PoisonError::into_inner).get(&index) {
            return known.clone();
        }
        let class = self.read(index).and_then(Class::parse).map(|class| Some(Arc::new(class)));
        let class = class.map_err(|error| format!("{}, entry {entry}: {}", self.name, error.message));
        self.known.write().unwrap_or_else(PoisonError::into_inner).insert(index, class.clone());
        class
    }

    /// The paths after `Class-Path:` in the manifest.
    pub(super) fn class_path(&self) -> Vec<String> {
        let manifest = self.find("META-INF/MANIFEST.MF").and_then(|index| self.read(index).ok()).unwrap_or_default();
        let manifest = String::from_utf8_lossy(&manifest).replace("\r\n", "\n").replace("\n ", "");
        let paths = manifest.lines().find_map(|line| line.strip_prefix("Class-Path:")).unwrap_or_default();
        paths.split_whitespace().map(|path| path.trim_start_matches("file:").replace("%20", " ")).collect()
    }
}

pub(super) fn read_file(path: &Path) -> io::Result<Vec<u8>> {
    let size = path.metadata()?.len();
    if size > LARGEST_FILE {
        return Err(io::Error::other(format!("it is larger than the limit of {LARGEST_FILE} bytes")));
    }
    let mut bytes = Vec::with_capacity(size as usize);
    std::fs::File::open(path)?.take(size).read_to_end(&mut bytes)?;
    Ok(bytes)
}
