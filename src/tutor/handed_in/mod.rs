//! What a class hands in.
//!
//! - `files` lists and reads the files of a folder or a zip archive.
//! - `interpreters` divides those files into one interpreter for each student.

pub mod files;
pub mod interpreters;
