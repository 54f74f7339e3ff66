//! Git's globs, which match bytes. The `globset` crate's differ in braces, named classes, escapes and stray `**`.

/// A glob for a path. Matching takes at most the product of the two lengths.
pub struct Glob(Vec<Step<NameGlob>>);

struct NameGlob(Vec<Step<ByteSet>>);

enum Step<T> {
    One(T),
    /// Any number of bytes, or of names.
    Many,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Case {
    #[default]
    Exact,
    /// For ASCII letters.
    Ignored,
}

#[derive(Clone, Copy)]
struct ByteSet([u64; 4]);

impl Glob {
    /// `None` is for a malformed glob, which matches nothing.
    pub fn new(mut text: &[u8], case: Case) -> Option<Glob> {
        let (mut names, mut steps) = (Vec::new(), Vec::new());
        while let Some(&byte) = text.split_off_first() {
            match byte {
                b'/' => names.push(std::mem::take(&mut steps)),
                b'\\' if text.starts_with(b"/") => {}
                b'\\' => steps.push(Step::One(ByteSet::of(*text.split_off_first()?).in_case(case))),
                b'*' => steps.push(Step::Many),
                b'?' => steps.push(Step::One(ByteSet::ALL)),
                b'[' => steps.push(Step::One(class(&mut text, case)?.in_case(case))),
                _ if case == Case::Ignored => {
                    steps.push(Step::One(ByteSet::of(byte.to_ascii_lowercase()).in_case(case)))
                }
                _ => steps.push(Step::One(ByteSet::of(byte))),
            }
        }
        names.push(steps);
        let is_double_star = |steps: &[_]| steps.len() > 1 && steps.iter().all(|step| matches!(step, Step::Many));
        // At the end, `**` stands for at least one name.
        if names.last().is_some_and(|last| is_double_star(last)) {
            names.push(vec![Step::Many]);
        }
        let step = |steps: Vec<_>| if is_double_star(&steps) { Step::Many } else { Step::One(NameGlob(steps)) };
        Some(Glob(names.into_iter().map(step).collect()))
    }

    pub fn matches(&self, names: &[&[u8]]) -> bool {
        all_match(&self.0, names, |glob, name| all_match(&glob.0, name, |set, &byte| set.has(byte)))
    }
}

/// After a mismatch only the latest [`Step::Many`] takes more: whatever an earlier one could take, it can too.
#[inline]
fn all_match<S, T>(steps: &[Step<S>], items: &[T], accepts: impl Fn(&S, &T) -> bool) -> bool {
    // Most globs fail here, as `*.o` does.
    if let (Some(Step::One(step)), Some(item)) = (steps.last(), items.last())
        && !accepts(step, item)
    {
        return false;
    }
    let (mut step, mut item, mut retry) = (0, 0, None);
    while item < items.len() {
        match (steps.get(step), retry) {
            (Some(Step::Many), _) => (step, retry) = (step + 1, Some((step + 1, item + 1))),
            (Some(Step::One(one)), _) if accepts(one, &items[item]) => (step, item) = (step + 1, item + 1),
            (_, Some((after_many, next))) => (step, item, retry) = (after_many, next, Some((after_many, next + 1))),
            (_, None) => return false,
        }
    }
    steps[step..].iter().all(|step| matches!(step, Step::Many))
}

/// Takes what follows a `[` off `text`, up to its `]`.
fn class(text: &mut &[u8], case: Case) -> Option<ByteSet> {
    let is_negated = matches!(text.first(), Some(b'!' | b'^'));
    *text = &text[usize::from(is_negated)..];
    let (mut set, mut range_start) = (ByteSet::NONE, None);
    let add_all = |set: &mut ByteSet, has: &dyn Fn(&u8) -> bool| {
        for byte in (0..=u8::MAX).filter(has) {
            set.add(byte);
            set.add(if case == Case::Ignored { byte.to_ascii_lowercase() } else { byte });
        }
    };
    loop {
        match (*text.split_off_first()?, range_start.take()) {
            (b'-', Some(first)) if text.first() != Some(&b']') => {
                let last = match *text.split_off_first()? {
                    b'\\' => *text.split_off_first()?,
                    last => last,
                };
                add_all(&mut set, &|byte| (first..=last).contains(byte));
            }
            (b'[', _) if class_name(text).is_some() => {
                let name = class_name(text)?;
                *text = &text[name.len() + "::]".len()..];
                add_all(&mut set, &named_class(name)?);
            }
            (byte, _) => {
                let byte = if byte == b'\\' { *text.split_off_first()? } else { byte };
                set.add(byte);
                range_start = Some(byte);
            }
        }
        if let Some(rest) = text.strip_prefix(b"]") {
            *text = rest;
            return Some(if is_negated { ByteSet(set.0.map(|word| !word)) } else { set });
        }
    }
}

/// The name, if `text` starts with `:name:]`.
fn class_name(text: &[u8]) -> Option<&[u8]> {
    text[..memchr::memchr(b']', text)?].strip_prefix(b":")?.strip_suffix(b":")
}

fn named_class(name: &[u8]) -> Option<fn(&u8) -> bool> {
    Some(match name {
        b"alnum" => u8::is_ascii_alphanumeric,
        b"alpha" => u8::is_ascii_alphabetic,
        b"blank" => |byte| b" \t".contains(byte),
        b"cntrl" => u8::is_ascii_control,
        b"digit" => u8::is_ascii_digit,
        b"graph" => u8::is_ascii_graphic,
        b"lower" => u8::is_ascii_lowercase,
        b"print" => |byte| (b' '..=b'~').contains(byte),
        b"punct" => u8::is_ascii_punctuation,
        b"space" => |byte| b" \t\n\r".contains(byte),
        b"upper" => u8::is_ascii_uppercase,
        b"xdigit" => u8::is_ascii_hexdigit,
        _ => return None,
    })
}

impl ByteSet {
    const NONE: ByteSet = ByteSet([0; 4]);
    const ALL: ByteSet = ByteSet([u64::MAX; 4]);

    fn of(byte: u8) -> ByteSet {
        let mut set = ByteSet::NONE;
        set.add(byte);
        set
    }

    fn add(&mut self, byte: u8) {
        self.0[usize::from(byte / 64)] |= 1 << (byte % 64);
    }

    #[inline]
    fn has(&self, byte: u8) -> bool {
        self.0[usize::from(byte / 64)] >> (byte % 64) & 1 != 0
    }

    /// To ignore case, git lowers the name's letters and then looks them up.
    fn in_case(mut self, case: Case) -> ByteSet {
        const CAPITALS: u64 = ((1 << 26) - 1) << (b'A' % 64);
        if case == Case::Ignored {
            self.0[1] = self.0[1] & !CAPITALS | self.0[1] >> (b'a' - b'A') & CAPITALS;
        }
        self
    }
}
