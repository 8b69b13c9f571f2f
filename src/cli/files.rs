//! Reading within the limits, and writing all or nothing.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;
use uwdg::limits;

use super::{Refusal, Result};

/// The error, with its file in front.
pub fn about<E: std::fmt::Display>(path: &Path) -> impl Fn(E) -> Refusal {
    move |error| format!("{}: {error}", path.display()).into()
}

/// The bytes of a file, or of standard input for `-`.
pub fn read(path: &Path) -> Result<Vec<u8>> {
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

/// Writes to standard output. A reader that has seen enough and left is no error.
pub fn print(text: &str) -> Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(format!("cannot write the output: {error}").into()),
        _ => Ok(()),
    }
}

/// A place for a file, checked before the work starts. The file appears whole or not at all.
pub struct Destination(PathBuf);

impl Destination {
    pub fn new(path: &Path) -> Result<Self> {
        // Through a link, it is the target that gets replaced.
        let destination = Self(fs::canonicalize(path).unwrap_or_else(|_| path.into()));
        match fs::metadata(path) {
            _ if path == "-" => return Ok(Self(path.into())),
            Ok(found) if found.is_dir() => {
                return Err(about(path)("this is a folder; name a file in it"));
            }
            Ok(found) if found.permissions().readonly() => {
                return Err(about(path)("this file is read-only"));
            }
            Ok(found) if !found.is_file() => return Ok(Self(path.into())),
            _ => {}
        }
        destination.draft().map_err(|error| about(path)(format!("cannot write in this folder: {}", error.kind())))?;
        Ok(destination)
    }

    /// Whether writing here would replace that file.
    pub fn replaces(&self, path: &Path) -> bool {
        fs::canonicalize(path).is_ok_and(|path| path == self.0)
    }

    fn draft(&self) -> io::Result<NamedTempFile> {
        let folder = self.0.parent().filter(|folder| *folder != "").unwrap_or(Path::new("."));
        tempfile::Builder::new().prefix(".uwdg-").make_in(folder, |path| File::create_new(path))
    }

    pub fn write(&self, text: &str) -> Result<()> {
        if self.0 == Path::new("-") {
            return print(text);
        }
        let attempt = || {
            let existing = fs::metadata(&self.0).ok();
            // A device or a pipe cannot be replaced.
            if existing.as_ref().is_some_and(|found| !found.is_file()) {
                return fs::write(&self.0, text);
            }
            let mut draft = self.draft()?;
            draft.write_all(text.as_bytes())?;
            existing.map(|found| draft.as_file().set_permissions(found.permissions())).transpose()?;
            draft.as_file().sync_all()?;
            draft.persist(&self.0).map(drop).map_err(|failure| failure.error)
        };
        attempt().map_err(about(&self.0))
    }
}
