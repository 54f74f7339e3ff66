//! Regroups instructions into stages.
//!
//! `(\d\d):(\d\d) (\w+)=` is two: six bytes tested by one vector comparison, five slots written at fixed offsets and a run,
//! and then one byte, one slot and the end.

use crate::analysis::{ByteSet, First};
use crate::backtrack::class::Class;
use crate::backtrack::program::{Inst, Pc, Program, Slot};
use crate::backtrack::run::Run;
use crate::simd::{LANES, Vector};

/// Its parts run in this order.
pub(super) struct Stage {
    pub fixed: FixedBytes,
    /// Slots to write, with their distance from the stage's start.
    pub saves: Vec<(Slot, u32)>,
    /// The group that closes last in it, or 0.
    pub closes: u32,
    /// The pattern that ends in it, if there are several.
    pub pattern: Option<u32>,
    /// An instruction that only reads: an assertion, a class or a backreference.
    pub reading: Option<Inst>,
    pub run: Option<Run>,
    pub then: Then,
}

/// Up to 32 bytes, each of which must lie in a range once some bits are or-ed in.
#[derive(Clone)]
pub(super) struct FixedBytes {
    ignored: [u8; LANES],
    low: [u8; LANES],
    width: [u8; LANES],
    pub length: usize,
    /// The places where a wider character could match too.
    pub may_be_wide: u32,
}

#[repr(u8)]
pub(super) enum Then {
    Go(u32),
    /// The first stage if its guard allows the next byte, or else the second.
    Choose([u32; 2], [First; 2]),
    /// The stage for each next byte, and last for the subject's end.
    Dispatch(Box<[u16; 257]>),
    Accept,
}

impl Stage {
    /// Takes as many instructions from `pc` on as fit. `number` gives the stage that starts at an instruction.
    pub fn new(program: &Program, mut pc: Pc, number: &mut impl FnMut(Pc) -> u32) -> Option<Stage> {
        let tables = &program.tables;
        let fixed = FixedBytes { ignored: [0; _], low: [0; _], width: [0xFF; _], length: 0, may_be_wide: 0 };
        let mut stage =
            Stage { fixed, saves: Vec::new(), closes: 0, pattern: None, reading: None, run: None, then: Then::Accept };
        stage.then = loop {
            let inst = program.insts.get(pc as usize).unwrap_or(&Inst::Fail);
            pc = match *inst {
                Inst::Jump(to) => to,
                Inst::Dispatch { table, lowest, count } => {
                    let jumps = &tables.jumps[table as usize..][..count.into()];
                    let mut ways = [number(Pc::MAX) as u16; 257];
                    ways[lowest.into()..].iter_mut().zip(jumps).for_each(|(way, &to)| *way = number(to) as u16);
                    ways[256] = number(pc + 1) as u16;
                    break Then::Dispatch(Box::new(ways));
                }
                Inst::Split { first, second, guards } => {
                    break Then::Choose([first, second].map(number), guards.map(|id| tables.guards[id as usize]));
                }
                Inst::Accept => break Then::Accept,
                _ if !stage.take(program, inst)? => break Then::Go(number(pc)),
                Inst::Fail => break Then::Accept,
                _ => pc + 1,
            };
        };
        Some(stage)
    }

    /// Whether the instruction fits after those taken so far. `None` if it fits no stage.
    fn take(&mut self, program: &Program, inst: &Inst) -> Option<bool> {
        let (tables, offset) = (&program.tables, self.fixed.length as u32);
        let is_fixed = self.reading.is_none() && self.run.is_none();
        let as_range = |class: &Class| Some((range_of(class.bytes)?, class.has_wide_members()));
        let ranges: Vec<([u8; 3], bool)> = match *inst {
            Inst::Save(_) | Inst::Close { opened: None, .. } if !is_fixed => return Some(false),
            Inst::Save(slot) => {
                self.saves.push((slot, offset));
                return Some(true);
            }
            Inst::Close { group, opened: None } => {
                self.saves.push((2 * group + 1, offset));
                self.closes = group;
                return Some(true);
            }
            Inst::Pattern(index) => {
                self.pattern = Some(index);
                return Some(true);
            }
            // With all its bits set, no byte is 0.
            Inst::Fail => vec![([0xFF, 0, 0], false)],
            Inst::Literal { bytes, mask, length } => {
                let each = bytes.to_le_bytes().into_iter().zip(mask.to_le_bytes()).take(length.into());
                each.map(|(byte, mask)| ([!mask, byte | !mask, 0], false)).collect()
            }
            Inst::Class(class) => as_range(&tables.classes[class as usize]).into_iter().collect(),
            Inst::Run(run) => match &tables.runs[run as usize] {
                run if run.min == run.max && run.min <= LANES => {
                    as_range(&run.class).map_or(Vec::new(), |range| vec![range; run.min])
                }
                _ => Vec::new(),
            },
            Inst::Assert(_) | Inst::Boundary { .. } | Inst::Peek { .. } | Inst::Backreference { .. } => Vec::new(),
            _ => return None,
        };
        Some(match *inst {
            _ if !ranges.is_empty() => is_fixed && self.fixed.extend(&ranges),
            Inst::Run(run) => self.run.is_none() && self.run.replace(tables.runs[run as usize].clone()).is_none(),
            _ => is_fixed && self.reading.replace(inst.clone()).is_none(),
        })
    }
}

impl FixedBytes {
    /// False if there is no room.
    fn extend(&mut self, ranges: &[([u8; 3], bool)]) -> bool {
        if self.length + ranges.len() > LANES {
            return false;
        }
        for &(range, may_be_wide) in ranges {
            [self.ignored[self.length], self.low[self.length], self.width[self.length]] = range;
            self.may_be_wide |= u32::from(may_be_wide) << self.length;
            self.length += 1;
        }
        true
    }

    /// Whether all its bytes are in range from `at` on, where `text` has as many.
    #[inline(always)]
    pub fn is_at<V: Vector>(&self, v: V, text: &[u8], at: usize) -> bool {
        match self.length {
            0 => true,
            1 => (text[at] | self.ignored[0]).wrapping_sub(self.low[0]) <= self.width[0],
            _ => self.wrong(v, v.load_at(text, at)) == 0,
        }
    }

    /// A bit for each of `bytes` that is out of its range.
    #[inline(always)]
    pub fn wrong<V: Vector>(&self, v: V, bytes: V::Bytes) -> u32 {
        v.outside(v.or(bytes, v.load(&self.ignored)), v.load(&self.low), v.load(&self.width))
    }
}

/// The bits to or in, and the low end and width of the range, if that tells exactly the members of `set`.
fn range_of(set: ByteSet) -> Option<[u8; 3]> {
    [0, 0x20].into_iter().find_map(|ignored| {
        let (low, high) = (set.iter().map(|byte| byte | ignored).min()?, set.iter().map(|byte| byte | ignored).max()?);
        let covered: ByteSet =
            (low..=high).filter(|byte| byte & ignored == ignored).flat_map(|byte| [byte, byte & !ignored]).collect();
        (covered == set).then_some([ignored, low, high - low])
    })
}
