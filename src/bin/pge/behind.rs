//! Writing on a second thread, so that the system and gzip work while the next rows are encoded.

use std::{
    io::{self, Write},
    sync::mpsc::{Receiver, SyncSender, sync_channel},
    thread,
};

use pge::Result;

/// The bytes handed over at once, and the most chunks that wait.
const CHUNK: usize = 120 << 10;
const WAITING: usize = 8;

struct Chunks(SyncSender<Vec<u8>>);

impl Write for Chunks {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let chunk = &bytes[..bytes.len().min(2 * CHUNK)];
        self.0.send(chunk.to_vec()).map(|()| chunk.len()).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Passes all that `write` writes on to `out`, which is left to be flushed.
pub fn write_behind(
    out: &mut (dyn Write + Send),
    write: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    let (sender, receiver) = sync_channel::<Vec<u8>>(WAITING);
    let shared = thread::scope(|scope| {
        let Ok(helper) = thread::Builder::new().spawn_scoped(scope, || drain(receiver, out)) else {
            return Err(write);
        };
        let mut chunks = io::BufWriter::with_capacity(CHUNK, Chunks(sender));
        let written = write(&mut chunks).and_then(|()| Ok(chunks.flush()?));
        drop(chunks);
        let drained = helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        // If the helper failed, the broken pipe is only the consequence.
        Ok(drained.map_err(Into::into).and(written))
    });
    // No thread could be started.
    shared.unwrap_or_else(|write| write(out))
}

fn drain(chunks: Receiver<Vec<u8>>, out: &mut dyn Write) -> io::Result<()> {
    for chunk in chunks {
        out.write_all(&chunk)?;
    }
    Ok(())
}
