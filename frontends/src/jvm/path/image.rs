//! The runtime image of a JDK, `lib/modules`. An entry is named `module/package/Class.class`.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use flate2::read::ZlibDecoder;
use nom::multi::count;
use nom::number::Endianness::Native;
use nom::number::complete::{u8, u32, u64};

use super::entry::Entry;
use crate::jvm::options::DEFAULT_MAX_CLASS_SIZE;
use crate::jvm::reader::{Malformed, Reader};

const MAGIC: u32 = 0xcafe_dada;
const HEADER_SIZE: usize = 28;
const HASH_MULTIPLIER: u32 = 0x0100_0193;

// The attributes of a location.
const MODULE: usize = 1;
const FOLDER: usize = 2;
const BASE: usize = 3;
const EXTENSION: usize = 4;
const OFFSET: usize = 5;
const COMPRESSED_SIZE: usize = 6;
const SIZE: usize = 7;

pub(super) struct Image {
    /// The whole image or, if there is a `file`, only its index.
    bytes: Vec<u8>,
    file: Option<Mutex<File>>,
    slots: usize,
    locations: usize,
    strings: Range<usize>,
    max_class_size: u64,
}

impl Image {
    pub fn is_image(bytes: &[u8]) -> bool {
        bytes.starts_with(&MAGIC.to_ne_bytes())
    }

    pub fn new(bytes: Vec<u8>, max_class_size: u64) -> Result<Image, Malformed> {
        let image = Image { max_class_size, ..Image::from_header(bytes)? };
        if image.bytes.len() < image.strings.end {
            return Err(Malformed::new(image.bytes.len(), "the image ends in the middle of its index"));
        }
        Ok(image)
    }

    /// Reads only the index, and leaves the classes on disk.
    pub fn open(path: &Path) -> Result<Image, Malformed> {
        let unreadable = |error: io::Error| Malformed::new(0, error.to_string());
        let mut file = File::open(path).map_err(unreadable)?;
        let header = Image::from_header(read_at(&mut file, 0, HEADER_SIZE).map_err(unreadable)?)?;
        let bytes = read_at(&mut file, 0, header.strings.end).map_err(unreadable)?;
        Ok(Image { bytes, file: Some(Mutex::new(file)), ..header })
    }

    fn from_header(bytes: Vec<u8>) -> Result<Image, Malformed> {
        let header = Reader::within(&bytes, 0..bytes.len(), "the image").read("its header", count(u32(Native), 7))?;
        if header[0] != MAGIC || header[1] >> 16 != 1 {
            return Err(Malformed::new(0, "this is not a runtime image of a known version"));
        }
        let [slots, locations_size, strings_size] = [4, 5, 6].map(|field| header[field] as usize);
        let locations = HEADER_SIZE + 8 * slots;
        let strings = locations + locations_size..locations + locations_size + strings_size;
        Ok(Image { bytes, file: None, slots, locations, strings, max_class_size: DEFAULT_MAX_CLASS_SIZE })
    }

    /// An element of the table of redirects, or of the table of offsets that follows it.
    fn word(&self, index: usize) -> u32 {
        self.bytes[HEADER_SIZE + 4 * index..].first_chunk().copied().map_or(0, u32::from_ne_bytes)
    }

    fn string(&self, offset: u64) -> &str {
        let rest = self.bytes[self.strings.clone()].get(offset as usize..).unwrap_or_default();
        rest.split(|&byte| byte == 0).next().and_then(|bytes| std::str::from_utf8(bytes).ok()).unwrap_or_default()
    }

    fn location(&self, slot: usize) -> [u64; 8] {
        let mut attributes = [0; 8];
        let mut rest = self.bytes.get(self.locations + self.word(self.slots + slot) as usize..).unwrap_or_default();
        while let [head @ 8..=255, tail @ ..] = rest
            && let Some((value, tail)) = tail.split_at_checked(usize::from(head & 7) + 1)
        {
            if let Some(attribute) = attributes.get_mut(usize::from(head >> 3)) {
                *attribute = value.iter().fold(0, |number, &byte| number << 8 | u64::from(byte));
            }
            rest = tail;
        }
        attributes
    }

    fn name(&self, location: [u64; 8]) -> String {
        let [module, folder, base, extension] =
            [MODULE, FOLDER, BASE, EXTENSION].map(|part| self.string(location[part]));
        format!("{module}/{folder}{}{base}.{extension}", if folder.is_empty() { "" } else { "/" })
    }

    fn is_module(name: &str) -> bool {
        !matches!(name, "" | "modules" | "packages")
    }

    /// The names of the modules, with java.base first.
    pub fn modules(&self) -> Vec<&str> {
        let offsets: rustc_hash::FxHashSet<_> = (0..self.slots).map(|slot| self.location(slot)[MODULE]).collect();
        let mut names: Vec<_> =
            offsets.into_iter().map(|at| self.string(at)).filter(|name| Image::is_module(name)).collect();
        names.sort_by_key(|&name| (name != "java.base", name));
        names
    }

    pub fn entries(&self) -> Vec<Entry> {
        let mut all: Vec<_> = (0..self.slots).map(|slot| (slot, self.location(slot))).collect();
        all.retain(|(_, location)| Image::is_module(self.string(location[MODULE])));
        all.sort_by_key(|(_, location)| location[OFFSET]);
        all.into_iter()
            .map(|(index, location)| Entry { index, name: self.name(location), size: location[SIZE] })
            .collect()
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        let slot_from = |seed: u32| {
            let bytes = std::iter::once(b'/').chain(name.bytes());
            let hash = bytes.fold(seed, |hash, byte| hash.wrapping_mul(HASH_MULTIPLIER) ^ u32::from(byte));
            ((hash & 0x7fff_ffff) as usize).checked_rem(self.slots)
        };
        let slot = match self.word(slot_from(HASH_MULTIPLIER)?) as i32 {
            0 => return None,
            direct @ ..0 => (-1 - direct) as usize,
            seed => slot_from(seed as u32)?,
        };
        (slot < self.slots && self.name(self.location(slot)) == name).then_some(slot)
    }

    pub fn read(&self, slot: usize) -> Result<Vec<u8>, Malformed> {
        let location = self.location(slot);
        let start = self.strings.end.saturating_add(location[OFFSET] as usize);
        if location[SIZE] > self.max_class_size {
            return Err(Malformed::too_large(start, self.max_class_size));
        }
        let is_compressed = location[COMPRESSED_SIZE] != 0;
        let size = location[if is_compressed { COMPRESSED_SIZE } else { SIZE }] as usize;
        let stored = match &self.file {
            Some(file) => read_at(&mut file.lock().unwrap_or_else(PoisonError::into_inner), start, size).ok(),
            None => self.bytes.get(start..start.saturating_add(size)).map(<[u8]>::to_vec),
        };
        let stored = stored.ok_or_else(|| Malformed::new(start, "the image ends in the middle of this entry"))?;
        if is_compressed { self.expand(&stored).map_err(|message| Malformed::new(start, message)) } else { Ok(stored) }
    }

    /// Undoes `jlink --compress`.
    fn expand(&self, stored: &[u8]) -> Result<Vec<u8>, String> {
        let mut reader = Reader::within(stored, 0..stored.len(), "this entry");
        let header = (u32(Native), u64(Native), u64(Native), u32(Native), u32(Native), u8);
        let (_, _, _, compressor, _, _) = reader.read("its header", header).map_err(|error| error.message)?;
        let compressor = self.string(compressor.into());
        if compressor != "zip" {
            return Err(format!("it is compressed with `{compressor}`, and only `zip` can be read"));
        }
        let mut bytes = Vec::new();
        let expanded = ZlibDecoder::new(&stored[reader.offset()..]).take(self.max_class_size).read_to_end(&mut bytes);
        expanded.map(|_| bytes).map_err(|_| "the compressed data of this entry is corrupt".to_owned())
    }
}

fn read_at(file: &mut File, start: usize, size: usize) -> io::Result<Vec<u8>> {
    if size as u64 > DEFAULT_MAX_CLASS_SIZE {
        return Err(io::Error::other("it is corrupt"));
    }
    let mut bytes = vec![0; size];
    file.seek(SeekFrom::Start(start as u64))?;
    file.read_exact(&mut bytes).map(|()| bytes)
}
