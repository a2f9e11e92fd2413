//! What every format of archive lists.

/// A file in an archive.
pub(in crate::jvm) struct Entry {
    pub index: usize,
    pub name: String,
    pub size: u64,
}
