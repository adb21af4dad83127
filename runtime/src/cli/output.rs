//! Standard output.

use std::io::{self, ErrorKind, Write};

/// Standard output, which drops what a closed pipe refuses. A reader such as `head` has then seen
/// enough, but the work goes on, since the exit code depends on all of it.
pub struct Output;

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        unless_closed(io::stdout().write(bytes), bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        unless_closed(io::stdout().flush(), ())
    }
}

fn unless_closed<T>(outcome: io::Result<T>, when_closed: T) -> io::Result<T> {
    match outcome {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(when_closed),
        _ => outcome,
    }
}
