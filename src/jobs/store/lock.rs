//! Keeps a second process out of a folder, or says that it cannot.
//!
//! A network file system may have no locks, or locks that hold on one node only. So the holder also signs the
//! file with its host and its process id, until it lets go.

use std::fs::{self, File, TryLockError};
use std::io::{Read, Seek, Write};
use std::path::Path;

use crate::text::error::{Error, Result};
use crate::text::spell::printable;

pub(super) const FILE: &str = ".lock";

pub(super) struct Lock {
    file: File,
    /// Why another process may be at work all the same.
    pub(super) doubt: Option<String>,
}

impl Lock {
    pub(super) fn take(folder: &Path) -> Result<Self> {
        let opened =
            File::options().read(true).write(true).create(true).truncate(false).open(folder.join(FILE));
        let mut file = opened.map_err(|cause| Error::io("write in", folder, &cause))?;
        let locked = file.try_lock();
        if let Err(TryLockError::WouldBlock) = locked {
            return Err(busy(folder));
        }
        let (mut signature, host) = (String::new(), host());
        _ = Read::by_ref(&mut file).take(300).read_to_string(&mut signature);
        let doubt = doubt(folder, locked.is_ok(), &signature, &host)?;
        // Even a folder on a full disk can be read, and its work is refused where it is written.
        let own = format!("{host} {}", std::process::id());
        _ = file
            .rewind()
            .and_then(|()| file.write_all(own.as_bytes()))
            .and_then(|()| file.set_len(own.len() as u64));
        Ok(Self { file, doubt })
    }
}

/// A process that another thread is just starting has a copy of the file, so closing ours may not free it.
impl Drop for Lock {
    fn drop(&mut self) {
        _ = self.file.set_len(0);
        _ = self.file.unlock();
    }
}

/// `signature` is that of a holder who has not let go, or was killed.
fn doubt(folder: &Path, is_locked: bool, signature: &str, own_host: &str) -> Result<Option<String>> {
    let name = folder.display();
    Ok(match signature.trim().rsplit_once(' ') {
        Some((host, process)) if host != own_host => Some(format!(
            "process {} on `{}` was killed in `{name}`, or is still working there: a lock may not reach from \
             one machine to another, so stop this one if it is",
            printable(process, 20),
            printable(host, 100)
        )),
        _ if is_locked => None,
        Some((_, process)) if process.parse().is_ok_and(is_alive) => return Err(busy(folder)),
        _ => Some(
            "the folder's file system has no locks: let no other machine work in it meanwhile".to_owned(),
        ),
    })
}

fn busy(folder: &Path) -> Error {
    Error::new(format!("another process is working in `{}`", folder.display())).help("wait for it to finish")
}

fn host() -> String {
    let named = ["HOSTNAME", "COMPUTERNAME"].into_iter().find_map(|name| std::env::var(name).ok());
    // A job inherits the `HOSTNAME` of the machine that submitted it.
    fs::read_to_string("/proc/sys/kernel/hostname")
        .ok()
        .or(named)
        .unwrap_or("unknown".to_owned())
        .trim()
        .to_owned()
}

#[cfg(unix)]
fn is_alive(process: i32) -> bool {
    let process = rustix::process::Pid::from_raw(process.max(0));
    process.is_some_and(|process| rustix::process::test_kill_process(process) != Err(rustix::io::Errno::SRCH))
}

#[cfg(not(unix))]
fn is_alive(_: i32) -> bool {
    false
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn where_locks_fail_the_signature_refuses_or_warns() {
        let said = |is_locked, signature: &str| {
            doubt(Path::new("f"), is_locked, signature, "here").map(Option::unwrap_or_default)
        };
        let (alive, dead) = (format!("here {}", std::process::id()), format!("here {}", i32::MAX));
        assert_eq!([said(true, "").unwrap(), said(true, &alive).unwrap()], ["", ""]);
        assert!(said(false, &alive).is_err());
        assert!(said(false, &dead).unwrap().contains("has no locks"));
        assert!(said(true, "node7 12").unwrap().contains("process 12 on `node7`"));
    }
}
