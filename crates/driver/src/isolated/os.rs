//! What a child process needs from the operating system.
//!
//! Parent and child talk over a socket that is the child's standard input. Nothing that a driver
//! prints can reach it.

pub(super) use system::*;

#[cfg(unix)]
#[allow(unsafe_code, reason = "calls C")]
mod system {
    use std::io;
    use std::os::fd::{AsFd, OwnedFd};
    pub use std::os::unix::net::UnixStream as Socket;
    use std::process::Stdio;

    /// The parent's end, and the child's.
    pub fn connect() -> io::Result<(Socket, Stdio)> {
        let (parent, child) = Socket::pair()?;
        Ok((parent, OwnedFd::from(child).into()))
    }

    /// The child's end. It also turns off core files, since crashes are expected.
    pub fn become_child() -> io::Result<Socket> {
        let socket = Socket::from(io::stdin().as_fd().try_clone_to_owned()?);
        socket.local_addr()?;
        // SAFETY: it reads one `rlimit`.
        unsafe { libc::setrlimit(libc::RLIMIT_CORE, &libc::rlimit { rlim_cur: 0, rlim_max: 0 }) };
        Ok(socket)
    }

    /// Exits without the driver's exit handlers, which may wait for a call that hangs.
    pub fn exit_at_once() -> ! {
        // SAFETY: it has no preconditions.
        unsafe { libc::_exit(0) }
    }
}

#[cfg(not(unix))]
mod system {
    use std::io;
    pub use std::net::TcpStream as Socket;
    use std::process::Stdio;

    pub fn connect() -> io::Result<(Socket, Stdio)> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn become_child() -> io::Result<Socket> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn exit_at_once() -> ! {
        std::process::abort()
    }
}
