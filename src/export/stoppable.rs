//! A writer that refuses its bytes once the work is cancelled, which is the only way to stop a library that is writing.

use crate::progress::Progress;
use std::io::{Error, Result, Seek, SeekFrom, Write};

pub struct Stoppable<'a, W> {
    pub writer: W,
    pub progress: &'a Progress,
}

impl<W: Write> Write for Stoppable<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> Result<usize> {
        self.progress.check().map_err(Error::other)?;
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> Result<()> {
        self.writer.flush()
    }
}

impl<W: Seek> Seek for Stoppable<'_, W> {
    fn seek(&mut self, position: SeekFrom) -> Result<u64> {
        self.writer.seek(position)
    }
}
