//! Zip archives, read in memory and within the limits.

use std::io::{Cursor, Read};

use zip::ZipArchive;

use super::lines::refusal;
use crate::support::limit::{self, room_for};
use crate::support::{Limit, Result};

/// An archive may have many more entries than files that are read, such as folders and hidden files.
const MOST_ENTRIES: usize = 20 * limit::ARCHIVE_FILES;

pub fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06")
}

/// Whether a file is one that a system or an editor leaves beside a person's own.
pub fn is_litter(name: &str) -> bool {
    name.starts_with(['.', '~']) && name != "." && name != ".."
        || matches!(name, "__MACOSX" | "Thumbs.db" | "desktop.ini")
}

pub struct Zip<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    /// The bytes that have been unpacked so far.
    unpacked: usize,
}

impl<'a> Zip<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Zip<'a>> {
        // Each entry of the directory has this mark, and would take memory once the archive is open.
        if bytes
            .windows(4)
            .filter(|mark| mark == b"PK\x01\x02")
            .count()
            > MOST_ENTRIES
        {
            return Err(Limit::ArchiveFiles.into());
        }
        let archive = ZipArchive::new(Cursor::new(bytes)).map_err(|_| refusal("damaged"))?;
        Ok(Zip {
            archive,
            unpacked: 0,
        })
    }

    pub fn has(&self, name: &str) -> bool {
        self.archive.index_for_name(name).is_some()
    }

    /// Whether it is one document, such as a `.docx` file, and not a collection of files.
    pub fn is_package(&self) -> bool {
        self.has("[Content_Types].xml") || self.has("mimetype") || self.has("word/document.xml")
    }

    /// The name, the number and the stated size of each file, in the order of the names.
    pub fn files(&self) -> Vec<(String, usize, u64)> {
        let mut files = Vec::new();
        for index in 0..self.archive.len() {
            let Ok(entry) = self.archive.by_index_data(index) else {
                continue;
            };
            let name = entry
                .name()
                .map_or_else(|_| format!("file {index}"), String::from);
            if !entry.is_dir() && !name.split(['/', '\\']).any(is_litter) {
                files.push((name, index, entry.size()));
            }
        }
        files.sort();
        files
    }

    /// The stated size may be a lie, so the file is read only as far as the limit.
    pub fn bytes_of(&mut self, index: usize) -> Result<Vec<u8>> {
        if self
            .archive
            .by_index_data(index)
            .is_ok_and(|entry| entry.encrypted())
        {
            return Err(refusal("encrypted"));
        }
        let file = self
            .archive
            .by_index(index)
            .map_err(|_| refusal("damaged, or packed in an unusual way"))?;
        let size = file.size();
        if size > limit::FILE_BYTES as u64 {
            return Err(Limit::File.into());
        }
        self.unpacked += size as usize;
        if self.unpacked > limit::ARCHIVE_BYTES {
            return Err(Limit::ArchiveBytes.into());
        }
        room_for(2 * size as usize)?;
        let mut bytes = Vec::with_capacity(size as usize + 1);
        match file.take(size + 1).read_to_end(&mut bytes) {
            Ok(length) if length as u64 == size => Ok(bytes),
            _ => Err(refusal("damaged")),
        }
    }

    pub fn text_of(&mut self, name: &str) -> Result<String> {
        let index = self
            .archive
            .index_for_name(name)
            .ok_or_else(|| refusal("damaged"))?;
        String::from_utf8(self.bytes_of(index)?).map_err(|_| refusal("damaged"))
    }
}
