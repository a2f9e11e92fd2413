//! Jars and jmods. The zip crate reads the directory. Entries are inflated here, so that threads share the bytes and
//! so that those of an archive that has lost its directory can still be read.

use std::cell::RefCell;
use std::io::Cursor;

use flate2::{Crc, Decompress, FlushDecompress, Status};
use nom::bytes::complete::take;
use nom::number::complete::{le_u16, le_u32};
use rustc_hash::FxHashMap;
use zip::result::ZipResult;
use zip::{CompressionMethod, ZipArchive};

use super::entry::Entry;
use crate::jvm::reader::{Malformed, Reader};

const JMOD: &[u8] = b"JM\x01\x00";
const LOCAL_HEADER: &[u8] = b"PK\x03\x04";
const STORED: u16 = 0;
const DEFLATED: u16 = 8;
const ENCRYPTED: u16 = 1;
/// The sizes and checksum come after the data, and not in the header.
const HAS_TRAILER: u16 = 1 << 3;

pub(super) struct Zip {
    bytes: Vec<u8>,
    files: Vec<File>,
    by_name: FxHashMap<String, usize>,
    max_class_size: u64,
    pub damage: Option<(Option<String>, Malformed)>,
}

struct File {
    name: String,
    header: usize,
    is_stored: bool,
    size: u64,
    checksum: Option<u32>,
}

struct Header<'a> {
    flags: u16,
    method: u16,
    checksum: u32,
    stored_size: u32,
    size: u32,
    name: &'a [u8],
    data: usize,
}

impl Zip {
    pub fn is_zip(bytes: &[u8]) -> bool {
        bytes.starts_with(b"PK") || bytes.starts_with(JMOD)
    }

    pub fn new(bytes: Vec<u8>, max_class_size: u64) -> Result<Zip, Malformed> {
        let start = if bytes.starts_with(JMOD) { JMOD.len() } else { 0 };
        let (files, damage) = match directory(&bytes, start) {
            Ok(files) => (files, None),
            Err(_) if bytes[start..].starts_with(LOCAL_HEADER) => {
                let (files, damage) = salvage(&bytes, start, max_class_size);
                (files, Some(damage))
            }
            Err(_) => return Err(Malformed::new(start, "this is not a jar: it has no zip entries and no directory")),
        };
        let by_name = files.iter().enumerate().map(|(index, file)| (file.name.clone(), index)).collect();
        Ok(Zip { bytes, files, by_name, max_class_size, damage })
    }

    pub fn root(&self) -> &'static str {
        if self.bytes.starts_with(JMOD) { "classes/" } else { "" }
    }

    pub fn entries(&self) -> Vec<Entry> {
        self.files
            .iter()
            .enumerate()
            .map(|(index, file)| Entry { index, name: file.name.clone(), size: file.size })
            .collect()
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.by_name.get(name).copied()
    }

    pub fn read(&self, index: usize) -> Result<Vec<u8>, Malformed> {
        let file = &self.files[index];
        let header = header(&self.bytes, file.header)?;
        let (data, refuse) = (&self.bytes[header.data..], |message: &str| Malformed::new(header.data, message));
        if header.flags & ENCRYPTED != 0 {
            return Err(refuse("this entry is encrypted"));
        }
        if file.size > self.max_class_size {
            return Err(Malformed::too_large(header.data, self.max_class_size));
        }
        let bytes = match header.method {
            _ if file.is_stored => data.get(..file.size as usize).ok_or_else(|| refuse(CUT_SHORT))?.to_vec(),
            DEFLATED => inflate(&self.bytes, header.data, file.size, self.max_class_size)?.0,
            other => return Err(refuse(&format!("this entry uses compression method {other}, which no jar may"))),
        };
        let mut checksum = Crc::new();
        checksum.update(&bytes);
        if file.checksum.is_some_and(|recorded| recorded != checksum.sum()) {
            return Err(refuse("this entry is corrupt: it does not match its checksum"));
        }
        Ok(bytes)
    }
}

const CUT_SHORT: &str = "the archive ends in the middle of this entry";

fn directory(bytes: &[u8], start: usize) -> ZipResult<Vec<File>> {
    let archive = ZipArchive::new(Cursor::new(&bytes[start..]))?;
    // A jar that was cut short can end in the directory of another that is stored inside it.
    if archive.offset() > 0 && bytes[start..].starts_with(LOCAL_HEADER) {
        return Err(zip::result::ZipError::FileNotFound);
    }
    let file = |index| {
        let entry = archive.by_index_data(index)?;
        Ok(File {
            name: String::from_utf8_lossy(entry.name_raw()).into_owned(),
            header: start.saturating_add(entry.header_start() as usize),
            is_stored: entry.compression() == CompressionMethod::Stored,
            size: entry.size(),
            checksum: Some(entry.crc32()),
        })
    };
    (0..archive.len()).map(file).collect()
}

fn header(bytes: &[u8], at: usize) -> Result<Header<'_>, Malformed> {
    const WHAT: &str = "the header of an entry";
    let mut reader = Reader::within(bytes, at..bytes.len(), "the archive");
    let fields = (take(4u8), le_u16, le_u16, le_u16, le_u32, le_u32, le_u32, le_u32, le_u16, le_u16);
    let (signature, _, flags, method, _, checksum, stored_size, size, name, extra) = reader.read(WHAT, fields)?;
    if signature != LOCAL_HEADER {
        return Err(Malformed::new(at, "the header of this entry is corrupt"));
    }
    let (name, _) = reader.read(WHAT, (take(name), take(extra)))?;
    Ok(Header { flags, method, checksum, stored_size, size, name, data: reader.offset() })
}

/// The deflated data at `start`, and the offset of its end.
fn inflate(bytes: &[u8], start: usize, expected_size: u64, limit: u64) -> Result<(Vec<u8>, usize), Malformed> {
    thread_local!(static INFLATER: RefCell<Decompress> = RefCell::new(Decompress::new(false)));
    // The inflater's fast loop needs some room to spare.
    const SPARE: usize = 512;
    INFLATER.with_borrow_mut(|inflater| {
        inflater.reset(false);
        let mut output = Vec::with_capacity(expected_size.min(1 << 20) as usize + SPARE);
        loop {
            let status = inflater.decompress_vec(
                &bytes[start + inflater.total_in() as usize..],
                &mut output,
                FlushDecompress::None,
            );
            let end = start + inflater.total_in() as usize;
            match status {
                Ok(_) if output.len() as u64 > limit => return Err(Malformed::too_large(start, limit)),
                Ok(Status::StreamEnd) => return Ok((output, end)),
                Err(_) => return Err(Malformed::new(end, "the compressed data of this entry is corrupt")),
                Ok(_) if output.len() < output.capacity() => return Err(Malformed::new(end, CUT_SHORT)),
                Ok(_) => output.reserve(output.len()),
            }
        }
    })
}

/// Walks from one entry to the next for as long as it can.
fn salvage(bytes: &[u8], mut at: usize, max_class_size: u64) -> (Vec<File>, (Option<String>, Malformed)) {
    const LONGEST_TRAILER: usize = 24;
    let mut files = Vec::new();
    loop {
        let header = match header(bytes, at) {
            Ok(header) => header,
            Err(error) => return (files, (None, error)),
        };
        let name = String::from_utf8_lossy(header.name).into_owned();
        let (size, checksum, end) = if header.flags & HAS_TRAILER == 0 || header.method == STORED {
            (header.size.into(), Some(header.checksum), header.data.saturating_add(header.stored_size as usize))
        } else {
            match inflate(bytes, header.data, 0, max_class_size) {
                Ok((contents, end)) => (contents.len() as u64, None, end),
                Err(error) => return (files, (Some(name), error)),
            }
        };
        let Some(rest) = bytes.get(end..) else { return (files, (Some(name), Malformed::new(bytes.len(), CUT_SHORT))) };
        files.push(File { name, header: at, is_stored: header.method == STORED, size, checksum });
        match rest.windows(LOCAL_HEADER.len()).take(LONGEST_TRAILER + 1).position(|next| next == LOCAL_HEADER) {
            Some(gap) => at = end + gap,
            None => return (files, (None, Malformed::new(end, "the directory of the archive is missing or corrupt"))),
        }
    }
}
