//! The hooks of `K-IO`. An operation that the system refuses gives an `IOError` term.

use std::ffi::OsStr;
use std::fs::{self, File, OpenOptions};
use std::io::{self, Seek, SeekFrom, Write};
use std::os::fd::AsRawFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::Command;
use std::time::UNIX_EPOCH;

use super::argument::{byte, bytes, natural, signed, text};
use super::{Call, Host, Outcome, reflection};
use crate::term::{SortId, Term};

hooks! { call;
    "stdin"() => Term::int(0),
    "stdout"() => Term::int(1),
    "stderr"() => Term::int(2),
    "open"(name, mode) => open(call, path(name)?, &text(mode)?)?,
    "openToUpdate"(name) => open(call, path(name)?, "r+")?,
    "mkstemp"(template) => temporary(call, &text(template)?)?,
    "close"(file) => {
        let file = signed(file)?;
        perform(call, |host| match host.files.remove(&file) {
            None if !(0..=2).contains(&file) => Err(io::Error::from_raw_os_error(libc::EBADF)),
            _ => host.flush(),
        })?
    },
    "remove"(name) => {
        let name = path(name)?;
        perform(call, |_| fs::remove_file(name))?
    },
    "getc"(file) => {
        let file = signed(file)?;
        let read = attempt(call, |host| host.read(file, 1).map(Term::string))?;
        match read.as_blob() {
            Some([code]) => Term::int((*code).into()),
            Some(_) => call.construct("#EOF", [])?,
            None => read,
        }
    },
    "read"(file, length) => {
        let (file, length) = (signed(file)?, natural(length)?);
        attempt(call, |host| host.read(file, length).map(Term::string))?
    },
    "putc"(file, code) => write(call, signed(file)?, &[byte(code)?])?,
    "write"(file, string) => write(call, signed(file)?, bytes(string)?)?,
    "tell"(file) => {
        let file = signed(file)?;
        attempt(call, |host| Ok(Term::int(host.file(file)?.stream_position()? as i64)))?
    },
    "seek"(file, index) => seek(call, signed(file)?, SeekFrom::Start(signed(index)? as u64))?,
    "seekEnd"(file, index) => seek(call, signed(file)?, SeekFrom::End(signed(index)?))?,
    "lock"(file, length) => lock(call, signed(file)?, libc::F_LOCK, signed(length)?)?,
    "unlock"(file, length) => lock(call, signed(file)?, libc::F_ULOCK, signed(length)?)?,
    "accept" | "shutdownWrite"(_file) =>
        perform(call, |_| Err(io::Error::from_raw_os_error(libc::ENOTSOCK)))?,
    "time"() => Term::int(UNIX_EPOCH.elapsed().map_or(0, |time| time.as_secs() as i64)),
    "system"(command) => system(call, bytes(command)?)?,
    "logString"(line) => log(call, bytes(line)?),
    "traceTerm"(term) => {
        let place = if term.is_computation() { SortId::K } else { SortId::KITEM };
        log(call, reflection::kore(call.signature, term, place).as_bytes())
    },
    "log"(name, contents) => {
        let (name, contents) = (path(name)?, bytes(contents)?);
        perform(call, |_| File::options().append(true).create(true).open(name)?.write_all(contents))?
    },
}

fn path(name: &Term) -> Outcome<&Path> {
    Ok(Path::new(OsStr::from_bytes(bytes(name)?)))
}

fn attempt(call: &mut Call<'_>, action: impl FnOnce(&mut Host) -> io::Result<Term>) -> Outcome {
    if !call.host.io {
        return Err("input and output are off".into());
    }
    let error = match action(call.host) {
        Ok(result) => return Ok(result),
        Err(error) => error.raw_os_error().unwrap_or(libc::EINVAL),
    };
    let term = match error_name(error) {
        Some(name) => call.construct(name, [])?,
        None => call.construct("#unknownIOError", [Term::int(error.into())])?,
    };
    Ok(term.at_sort(call.sort()))
}

fn perform(call: &mut Call<'_>, action: impl FnOnce(&mut Host) -> io::Result<()>) -> Outcome {
    attempt(call, |host| action(host).map(|()| Term::EMPTY_K))
}

fn write(call: &mut Call<'_>, file: i64, contents: &[u8]) -> Outcome {
    perform(call, |host| host.write(file, contents))
}

/// A definition can be debugged in a search too, and a lost line must not change its course.
fn log(call: &mut Call<'_>, line: &[u8]) -> Term {
    call.host.write(2, &[line, b"\n"].concat()).ok();
    Term::EMPTY_K
}

fn seek(call: &mut Call<'_>, file: i64, to: SeekFrom) -> Outcome {
    perform(call, |host| host.file(file)?.seek(to).map(drop))
}

fn lock(call: &mut Call<'_>, file: i64, command: i32, length: i64) -> Outcome {
    perform(call, |host| {
        // SAFETY: `lockf` takes only integers, and the descriptor is that of an open file.
        let status = unsafe { libc::lockf(host.file(file)?.as_raw_fd(), command, length as _) };
        if status == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
    })
}

/// Descriptors are numbered here, so that they do not depend on what else karst has open.
fn register(host: &mut Host, file: File) -> Term {
    let descriptor = (3..).find(|free| !host.files.contains_key(free)).unwrap_or(3);
    host.files.insert(descriptor, file);
    Term::int(descriptor)
}

fn open(call: &mut Call<'_>, name: &Path, mode: &str) -> Outcome {
    let (mut options, update) = (OpenOptions::new(), mode.contains('+'));
    match mode.chars().next() {
        Some('r') => options.read(true).write(update),
        Some('w') => options.read(update).write(true).create(true).truncate(true),
        Some('a') => options.read(update).append(true).create(true),
        _ => return perform(call, |_| Err(io::ErrorKind::InvalidInput.into())),
    };
    options.create_new(mode.contains('x') && !mode.starts_with('r'));
    attempt(call, |host| Ok(register(host, options.open(name)?)))
}

fn temporary(call: &mut Call<'_>, template: &str) -> Outcome {
    let head = call.symbol("#tempFile")?;
    attempt(call, |host| {
        let stem = template.strip_suffix("XXXXXX").ok_or(io::ErrorKind::InvalidInput)?;
        let (folder, prefix) = stem.split_at(stem.rfind('/').map_or(0, |slash| slash + 1));
        let (file, kept) = tempfile::Builder::new().prefix(prefix).tempfile_in(folder)?.keep()?;
        let name = [folder.as_bytes(), kept.file_name().unwrap_or_default().as_bytes()].concat();
        Ok(Term::apply(head, [Term::string(name), register(host, file)]))
    })
}

fn system(call: &mut Call<'_>, command: &[u8]) -> Outcome {
    if !call.host.allow_processes {
        return Err("starting a process is not allowed: pass --allow-processes".into());
    }
    let head = call.symbol("#systemResult")?;
    attempt(call, |_| {
        let output = Command::new("sh").arg("-c").arg(OsStr::from_bytes(command)).output()?;
        let code = output.status.code().or(output.status.signal().map(|signal| 128 + signal));
        let code = Term::int(code.unwrap_or(-1).into());
        Ok(Term::apply(head, [code, Term::string(output.stdout), Term::string(output.stderr)]))
    })
}

fn error_name(code: i32) -> Option<&'static str> {
    macro_rules! table {
        ($($name:ident)*) => { [$((libc::$name, concat!("#", stringify!($name)))),*] };
    }
    let names = table! {
        E2BIG EACCES EADDRINUSE EADDRNOTAVAIL EAFNOSUPPORT EAGAIN EALREADY EBADF EBUSY ECHILD
        ECONNABORTED ECONNREFUSED ECONNRESET EDEADLK EDESTADDRREQ EDOM EEXIST EFAULT EFBIG EHOSTDOWN
        EHOSTUNREACH EINPROGRESS EINTR EINVAL EIO EISCONN EISDIR ELOOP EMFILE EMLINK EMSGSIZE
        ENAMETOOLONG ENETDOWN ENETRESET ENETUNREACH ENFILE ENOBUFS ENODEV ENOENT ENOEXEC ENOLCK
        ENOMEM ENOPROTOOPT ENOSPC ENOSYS ENOTCONN ENOTDIR ENOTEMPTY ENOTSOCK ENOTTY ENXIO EOPNOTSUPP
        EOVERFLOW EPERM EPFNOSUPPORT EPIPE EPROTONOSUPPORT EPROTOTYPE ERANGE EROFS ESHUTDOWN
        ESOCKTNOSUPPORT ESPIPE ESRCH ETIMEDOUT ETOOMANYREFS EWOULDBLOCK EXDEV
    };
    names.iter().find(|(known, _)| *known == code).map(|(_, name)| *name)
}
