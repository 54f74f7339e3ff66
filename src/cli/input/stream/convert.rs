//! A reader that rewrites what another one gives.

use std::io::{self, ErrorKind, Read};

const CHUNK: usize = 64 << 10;

/// Appends the conversion of its first argument to its last, and says how many bytes that used.
///
/// It may leave an unfinished sequence for the next call, unless the second argument says that the input has ended.
pub type Conversion = Box<dyn FnMut(&[u8], bool, &mut Vec<u8>) -> usize + Send>;

pub struct Converting<R> {
    input: R,
    conversion: Conversion,
    /// Starts with `left_over` bytes that the last call of the conversion did not use.
    unconverted: Vec<u8>,
    left_over: usize,
    converted: Vec<u8>,
    given: usize,
    ending: Option<io::Result<()>>,
}

impl<R: Read> Converting<R> {
    pub fn new(input: R, conversion: Conversion) -> Converting<R> {
        let (unconverted, converted) = Default::default();
        Converting { input, conversion, unconverted, left_over: 0, converted, given: 0, ending: None }
    }

    fn convert_more(&mut self) {
        self.unconverted.resize(self.left_over + CHUNK, 0);
        let mut length = self.left_over;
        match self.input.read(&mut self.unconverted[length..]) {
            Ok(0) => self.ending = Some(Ok(())),
            Ok(count) => length += count,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => self.ending = Some(Err(error)),
        }
        self.converted.clear();
        let used = (self.conversion)(&self.unconverted[..length], self.ending.is_some(), &mut self.converted);
        self.unconverted.copy_within(used..length, 0);
        (self.left_over, self.given) = (length - used, 0);
    }
}

impl<R: Read> Read for Converting<R> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        while self.given == self.converted.len() {
            match &mut self.ending {
                Some(ending) => return std::mem::replace(ending, Ok(())).map(|()| 0),
                None => self.convert_more(),
            }
        }
        let count = (&self.converted[self.given..]).read(room)?;
        self.given += count;
        Ok(count)
    }
}
