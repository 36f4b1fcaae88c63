//! The folder of one evaluation.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::{fs, io};

/// Removed when it is dropped, unless it is kept.
pub(super) struct Scratch {
    path: PathBuf,
    is_kept: bool,
}

impl Scratch {
    /// A new folder in `parent`, which other runs and other machines may share.
    pub(super) fn create(parent: &Path) -> io::Result<Self> {
        static MADE: AtomicU64 = AtomicU64::new(1);
        loop {
            let path =
                parent.join(format!("{}-{}", std::process::id(), MADE.fetch_add(1, Ordering::Relaxed)));
            match fs::create_dir(&path) {
                Ok(()) => return Ok(Self { path, is_kept: false }),
                Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists => {}
                Err(cause) if cause.kind() == io::ErrorKind::NotFound => fs::create_dir_all(parent)?,
                Err(cause) => return Err(cause),
            }
        }
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    /// The place for the file `name`, with the folders above it made.
    pub(super) fn room_for(&self, name: &Path) -> io::Result<PathBuf> {
        let path = self.path.join(name);
        path.parent().map_or(Ok(()), fs::create_dir_all).map(|()| path)
    }

    /// Copies the file or folder `name` from `folder`.
    pub(super) fn copy(&self, folder: &Path, name: &Path) -> io::Result<()> {
        let source = folder.join(name);
        if !source.is_dir() {
            return fs::copy(source, self.room_for(name)?).map(drop);
        }
        // Or the copy would copy itself.
        if self.path.canonicalize()?.starts_with(source.canonicalize()?) {
            return Err(io::Error::other(format!("`{}` holds the scratch folder", name.display())));
        }
        fs::create_dir_all(self.path.join(name))?;
        fs::read_dir(source)?.try_for_each(|entry| self.copy(folder, &name.join(entry?.file_name())))
    }

    pub(super) fn keep(mut self) -> PathBuf {
        self.is_kept = true;
        self.path.clone()
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        if !self.is_kept {
            _ = fs::remove_dir_all(&self.path);
        }
    }
}
