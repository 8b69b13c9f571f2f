//! Reading within the limits, and writing all or nothing.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use tempfile::NamedTempFile;
use uwdg::limits;

use super::{Refusal, Result};

/// The error, with its file in front.
pub fn about<E: std::fmt::Display>(path: &Path) -> impl Fn(E) -> Refusal {
    move |error| format!("{}: {error}", path.display()).into()
}

/// The bytes of a file, or of standard input for `-`. A pipe can be read only once, so its bytes are kept.
pub fn read(path: &Path) -> Result<Vec<u8>> {
    static PIPES: Mutex<BTreeMap<PathBuf, Vec<u8>>> = Mutex::new(BTreeMap::new());
    if path != "-" && fs::metadata(path).map_err(about(path))?.is_file() {
        return read_once(path);
    }
    let mut pipes = PIPES.lock().map_err(about(path))?;
    if !pipes.contains_key(path) {
        pipes.insert(path.into(), read_once(path)?);
    }
    Ok(pipes[path].clone())
}

fn read_once(path: &Path) -> Result<Vec<u8>> {
    let too_large =
        || io::Error::other(format!("the file is larger than the limit of {} MiB", limits::FILE_BYTES >> 20));
    let attempt = || {
        let source: Box<dyn Read> = match path == "-" {
            true => Box::new(io::stdin()),
            false if fs::metadata(path)?.len() > limits::FILE_BYTES => return Err(too_large()),
            false => Box::new(File::open(path)?),
        };
        let mut bytes = Vec::new();
        if source.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes)? as u64 > limits::FILE_BYTES {
            Err(too_large())
        } else {
            Ok(bytes)
        }
    };
    attempt().map_err(about(path))
}

/// A reader that has seen enough and left is no error.
fn send(mut stream: impl Write, bytes: &[u8]) -> io::Result<()> {
    match stream.write_all(bytes).and_then(|()| stream.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result,
    }
}

/// Writes to standard output.
pub fn print(text: &str) -> Result<()> {
    Destination::Standard.write(text)
}

/// A place for output, checked before the work starts.
pub enum Destination {
    Standard,
    /// A descriptor, a device or a pipe. It is added to, and never replaced.
    Stream(PathBuf),
    /// A file, which appears whole or not at all. Through a link it is the target.
    File(PathBuf),
}

/// More links in a row than this are a loop.
const MOST_LINKS: usize = 40;

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| *folder != "").unwrap_or(Path::new("."))
}

/// Whether a path, whose folder has no links in it, names an open descriptor.
fn is_descriptor(path: &Path) -> bool {
    let folder = folder_of(path);
    folder == "/dev/fd" || folder.starts_with("/proc") && folder.ends_with("fd")
}

/// Where a path leads, even if nothing is there yet. It stops at a descriptor.
fn resolved(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        path = fs::canonicalize(folder_of(&path))?.join(path.file_name().ok_or(ErrorKind::InvalidFilename)?);
        match fs::read_link(&path) {
            Ok(target) if !is_descriptor(&path) => path = folder_of(&path).join(target),
            _ => return Ok(path),
        }
    }
    Err(io::Error::other("its links form a loop"))
}

fn draft(path: &Path) -> io::Result<NamedTempFile> {
    tempfile::Builder::new().prefix(".uwdg-").make_in(folder_of(path), |path| File::create_new(path))
}

impl Destination {
    /// The place for a path, unless that is one of the command's inputs.
    pub fn new(path: &Path, inputs: &[&Path]) -> Result<Self> {
        if path == "-" {
            return Ok(Self::Standard);
        }
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(fs::Metadata::is_dir)
            || path.to_string_lossy().ends_with(std::path::is_separator)
        {
            return Err(about(path)("this is a folder; name a file in it"));
        }
        let cannot_write = |error: io::Error| {
            about(path)(format!(
                "cannot write in this folder: {}",
                if error.kind() == ErrorKind::Other { error.to_string() } else { error.kind().to_string() }
            ))
        };
        let target = resolved(path).map_err(cannot_write)?;
        let is_file = existing.as_ref().is_some_and(fs::Metadata::is_file);
        if is_file && inputs.iter().any(|input| fs::canonicalize(input).ok() == fs::canonicalize(path).ok()) {
            return Err(about(path)("this file is also an input; write to another"));
        }
        match existing {
            None if is_descriptor(&target) => Err(about(path)("this descriptor is not open")),
            _ if is_descriptor(&target) && target.ends_with("1") => Ok(Self::Standard),
            Some(_) if is_descriptor(&target) || !is_file => Ok(Self::Stream(target)),
            Some(found) if found.permissions().readonly() => Err(about(path)("this file is read-only")),
            _ => draft(&target).map(|_| Self::File(target)).map_err(cannot_write),
        }
    }

    /// Whether the two would replace one file.
    pub fn clashes_with(&self, other: &Self) -> bool {
        matches!((self, other), (Self::File(first), Self::File(second)) if first == second)
    }

    pub fn write(&self, text: &str) -> Result<()> {
        self.write_bytes(text.as_bytes())
    }

    pub fn write_bytes(&self, bytes: &[u8]) -> Result<()> {
        match self {
            Self::Standard => {
                Ok(send(io::stdout().lock(), bytes).map_err(|error| format!("cannot write the output: {error}"))?)
            }
            Self::Stream(path) => {
                File::options().append(true).open(path).and_then(|stream| send(stream, bytes)).map_err(about(path))
            }
            Self::File(path) => replace(path, bytes).map_err(about(path)),
        }
    }
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut draft = draft(path)?;
    draft.write_all(bytes)?;
    fs::metadata(path).ok().map(|found| draft.as_file().set_permissions(found.permissions())).transpose()?;
    draft.as_file().sync_all()?;
    draft.persist(path).map(drop).map_err(|failure| failure.error)
}
