//! A stream for which one can wait with a time limit.
//!
//! To poll the pipe would not do: a decoder in between may hold text while the pipe is empty, and Windows cannot poll
//! one. So from the first such wait on, a thread of its own reads the stream.

use std::io::{self, Cursor, ErrorKind, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::thread;
use std::time::Duration;

use super::peek::Stream;

/// The most that the thread reads at once. It is at most three such reads ahead.
const READ_SIZE: usize = 256 << 10;

pub struct Timed(State);

enum State {
    Direct(Stream),
    /// The thread ends after an error, and at the end of the stream.
    Threaded {
        reads: Receiver<io::Result<Vec<u8>>>,
        current: io::Result<Cursor<Vec<u8>>>,
    },
}

impl Timed {
    pub fn new(stream: Stream) -> Timed {
        Timed(State::Direct(stream))
    }

    /// Whether a read would have to wait for longer than `limit`. If the system refuses a thread, there is no telling,
    /// and the answer is no.
    pub fn stays_quiet(&mut self, limit: Duration) -> bool {
        self.start_thread();
        !self.receive(limit)
    }

    fn start_thread(&mut self) {
        if let State::Direct(_) = self.0 {
            let ((give, take), (sender, reads)) = (mpsc::channel(), mpsc::sync_channel(1));
            if thread::Builder::new().spawn(move || take.recv().map(|stream| read_all(stream, &sender))).is_ok()
                && let State::Direct(stream) =
                    std::mem::replace(&mut self.0, State::Threaded { reads, current: Ok(Cursor::default()) })
            {
                _ = give.send(stream);
            }
        }
    }

    /// Takes the thread's next read if the last is used up. Says no if none came within `limit`.
    fn receive(&mut self, limit: Duration) -> bool {
        if let State::Threaded { reads, current } = &mut self.0
            && current.as_ref().is_ok_and(|bytes| bytes.position() == bytes.get_ref().len() as u64)
        {
            match reads.recv_timeout(limit) {
                Ok(read) => *current = read.map(Cursor::new),
                Err(error) => return error == RecvTimeoutError::Disconnected,
            }
        }
        true
    }
}

fn read_all(mut stream: Stream, reads: &SyncSender<io::Result<Vec<u8>>>) {
    let mut room = vec![0; READ_SIZE];
    loop {
        match stream.read(&mut room) {
            Ok(count @ 1..) if reads.send(Ok(room[..count].to_vec())).is_ok() => {}
            Ok(_) => return,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return drop(reads.send(Err(error))),
        }
    }
}

impl Read for Timed {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        self.receive(Duration::MAX);
        match &mut self.0 {
            State::Direct(stream) => stream.read(room),
            State::Threaded { current: Ok(bytes), .. } => bytes.read(room),
            State::Threaded { current, .. } => std::mem::replace(current, Ok(Cursor::default())).map(|_| 0),
        }
    }
}
