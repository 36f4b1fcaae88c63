//! Ties the life of a simulator, and of all that it starts, to ours.

use std::io;
use std::process::{Child, Command};

#[cfg(unix)]
use rustix::process::{Pid, Signal, kill_process_group};

/// A process group of the simulator's own, which the terminal's Ctrl-C does not reach. Dropping it
/// kills every member.
///
/// Its leader is a guard that waits on a pipe from us, and kills the group when the pipe closes.
/// The system closes it however we end, so this holds after `kill -9` too. While the guard is
/// unreaped, the group's number cannot pass to a stranger.
#[cfg(unix)]
pub(super) struct Group {
    guard: Child,
}

#[cfg(unix)]
impl Group {
    pub(super) fn spawn(command: &mut Command) -> io::Result<(Self, Child)> {
        use std::os::unix::process::CommandExt;
        use std::process::Stdio;

        let guard = Command::new("/bin/sh")
            .args(["-c", "trap '' HUP INT TERM; read -r line; kill -s KILL 0"])
            .env_clear()
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .process_group(0)
            .spawn()
            .map_err(|cause| {
                io::Error::other(format!("`/bin/sh`, which must watch over it, fails: {cause}"))
            })?;
        let group = Self { guard };
        let child = command.process_group(group.guard.id().cast_signed()).spawn()?;
        Ok((group, child))
    }

    /// Sends every member SIGTERM, which the guard ignores. False if there is no way to ask.
    pub(super) fn ask_to_end(&self) -> bool {
        kill_process_group(Pid::from_child(&self.guard), Signal::TERM).is_ok()
    }
}

#[cfg(unix)]
impl Drop for Group {
    fn drop(&mut self) {
        let _ = kill_process_group(Pid::from_child(&self.guard), Signal::KILL);
        let _ = self.guard.wait();
    }
}

/// Without process groups only the simulator itself is killed; if we die, it sees its input close.
#[cfg(not(unix))]
pub(super) struct Group;

#[cfg(not(unix))]
impl Group {
    pub(super) fn spawn(command: &mut Command) -> io::Result<(Self, Child)> {
        #[cfg(windows)]
        {
            /// Keeps the console's Ctrl-C away from it.
            const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;
            std::os::windows::process::CommandExt::creation_flags(command, CREATE_NEW_PROCESS_GROUP);
        }
        Ok((Self, command.spawn()?))
    }

    pub(super) fn ask_to_end(&self) -> bool {
        false
    }
}
