//! Output for a Windows console, which takes only whole characters.

/// Turns bytes into text, however they are cut.
#[derive(Default)]
pub struct Console {
    /// The start of a character that the last bytes left unfinished.
    unfinished: Vec<u8>,
}

impl Console {
    /// What can be shown once these `pieces` have come. A byte that is not UTF-8 becomes U+FFFD.
    pub fn text(&mut self, pieces: [&[u8]; 2]) -> String {
        let mut bytes = [&self.unfinished[..], pieces[0], pieces[1]].concat();
        let end = bytes.utf8_chunks().last().map_or(&[][..], |chunk| chunk.invalid());
        let is_unfinished = std::str::from_utf8(end).is_err_and(|error| error.error_len().is_none());
        self.unfinished = bytes.split_off(bytes.len() - if is_unfinished { end.len() } else { 0 });
        String::from_utf8_lossy(&bytes).into_owned()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_character_is_shown_whole_wherever_it_is_cut() {
        let bytes = ["é€🙂".as_bytes(), b"\xe9 \xff\n"].concat();
        for cut in 0..bytes.len() {
            let mut console = Console::default();
            let text = console.text([b"", &bytes[..cut]]) + &console.text([&bytes[cut..], b""]);
            assert_eq!(text, "é€🙂\u{fffd} \u{fffd}\n");
        }
    }
}
