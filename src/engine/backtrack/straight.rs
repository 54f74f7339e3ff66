//! Follows the preferred path through a program without recording any choice.
//!
//! If that path matches, it is the answer, as it is for most log patterns on most lines. If it fails and has passed no
//! open choice, there is no match. Otherwise the backtracker must decide.
//!
//! The program is regrouped into *stages*, each of which does the work of several instructions with no dispatch.
//! `(\d\d):(\d\d) (\w+)=` is two: six bytes tested by one vector comparison, five slots written at fixed offsets and a run,
//! and then one byte, one slot and the end.

use super::Bounds;
use super::class::{Class, Wide};
use super::program::{Inst, Pc, Program, Slot};
use super::run::scan_steps;
use crate::plan::{ByteSet, First};
use crate::scan::{LANES, Vector};
use crate::syntax::tree::Greed;

/// A larger program is mostly branches, which gain little.
const MOST_INSTS: usize = 400;

pub(super) enum Verdict {
    /// The match ends here.
    Matched(usize),
    Failed,
    Unsure,
}

/// Up to 32 bytes, each of which must lie in a range once some bits are or-ed in.
struct Window {
    blur: [u8; LANES],
    low: [u8; LANES],
    width: [u8; LANES],
    length: usize,
    /// The places where a wider character could match too.
    may_be_wide: u32,
}

enum Then {
    Go(u32),
    /// The first stage if its guard allows the next byte, or else the second.
    Choose([u32; 2], [First; 2]),
    Accept,
    Fail,
}

/// Its parts run in this order.
struct Stage {
    /// Slots to write, with their distance from the stage's start.
    saves: Vec<(Slot, u32)>,
    /// The group that closes last in it, or 0.
    closes: u32,
    window: Window,
    /// An instruction that only reads: an assertion, a class or a backreference.
    test: Option<Inst>,
    run: Option<u32>,
    then: Then,
}

pub(super) struct Straight {
    stages: Vec<Stage>,
}

impl Straight {
    /// `None` if the program has an instruction that needs the stack.
    pub fn new(program: &Program) -> Option<Straight> {
        if program.insts.len() > MOST_INSTS {
            return None;
        }
        let (mut starts, mut stages) = (vec![0], Vec::new());
        while let Some(&pc) = starts.get(stages.len()) {
            let mut number = |pc: Pc| {
                let known = starts.iter().position(|&start| start == pc);
                known.unwrap_or_else(|| {
                    starts.push(pc);
                    starts.len() - 1
                }) as u32
            };
            stages.push(Stage::new(program, pc, &mut number)?);
        }
        Some(Straight { stages })
    }

    /// `slots` must be unset. The work is taken from `fuel`.
    #[inline(always)]
    pub fn run<V: Vector>(
        &self,
        v: V,
        program: &Program,
        text: &[u8],
        bounds: &Bounds,
        slots: &mut [usize],
        fuel: &mut i64,
    ) -> Verdict {
        let subject = &text[..bounds.subject.end];
        let (mut stage, mut at, mut passed_choice) = (&self.stages[0], slots[0], false);
        loop {
            for &(slot, offset) in &stage.saves {
                slots[slot as usize] = at + offset as usize;
            }
            if stage.closes != 0 {
                slots[program.layout.lastindex()] = stage.closes as usize;
            }
            if stage.window.length != 0 {
                let (window, bytes) = (&stage.window, v.load_at(text, at));
                let wrong = v.outside(v.or(bytes, v.load(&window.blur)), v.load(&window.low), v.load(&window.width));
                at += window.length;
                if wrong != 0 || at > subject.len() {
                    passed_choice |= wrong & wrong.wrapping_neg() & window.may_be_wide & v.mask(bytes) != 0;
                    break;
                }
            }
            if let Some(test) = &stage.test {
                let Some(length) = program.test(test, subject, bounds, slots, at, fuel) else { break };
                at += length;
            }
            if let Some(run) = stage.run {
                let run = &program.tables.runs[run as usize];
                let (from, is_lazy) = (at, run.greed == Greed::Lazy);
                let taken = run.take(v, text, at, subject.len(), if is_lazy { run.min } else { run.max });
                *fuel -= run.steps::<V>(from, taken);
                let Ok(taken) = taken else { break };
                at = taken.end;
                if is_lazy {
                    let found = run.seek(v, text, at, subject.len(), run.max - run.min);
                    *fuel -= scan_steps::<V>(at, found.map_or_else(|reached| reached, |found| found.0));
                    let Ok(found) = found else { break };
                    (at, passed_choice) = (found.0, true);
                } else if run.may_give_back(taken) {
                    if !run.may_end_at(subject, at) {
                        let Some(end) = run.give_back(v, text, taken.floor, at) else { break };
                        at = end;
                    }
                    passed_choice = true;
                }
            }
            *fuel -= 2;
            stage = &self.stages[match &stage.then {
                Then::Accept if bounds.must_advance && at == bounds.search_start => break,
                Then::Accept => return Verdict::Matched(at),
                _ if *fuel < 0 => return Verdict::Unsure,
                Then::Go(next) => *next,
                Then::Choose(ways, guards) => {
                    let next = subject.get(at).copied();
                    if guards[0].allows(next) {
                        passed_choice |= guards[1].allows(next);
                        ways[0]
                    } else {
                        ways[1]
                    }
                }
                Then::Fail => break,
            } as usize];
        }
        *fuel -= 2;
        if passed_choice { Verdict::Unsure } else { Verdict::Failed }
    }
}

impl Stage {
    /// Takes as many instructions from `pc` on as fit. `number` gives the stage that starts at an instruction.
    fn new(program: &Program, mut pc: Pc, number: &mut impl FnMut(Pc) -> u32) -> Option<Stage> {
        let window = Window { blur: [0; _], low: [0; _], width: [0xFF; _], length: 0, may_be_wide: 0 };
        let mut stage = Stage { saves: Vec::new(), closes: 0, window, test: None, run: None, then: Then::Fail };
        stage.then = loop {
            let inst = &program.insts[pc as usize];
            pc = match *inst {
                Inst::Jump(to) => to,
                // The splits after it make the same choice.
                Inst::Dispatch { .. } => pc + 1,
                Inst::Split { first, second, guards } => {
                    break Then::Choose(
                        [first, second].map(number),
                        guards.map(|id| program.tables.guards[id as usize]),
                    );
                }
                Inst::Accept => break Then::Accept,
                Inst::Fail => break Then::Fail,
                _ if stage.take(program, inst)? => pc + 1,
                _ => break Then::Go(number(pc)),
            };
        };
        Some(stage)
    }

    /// Whether the instruction fits after those taken so far. `None` if it fits no stage.
    fn take(&mut self, program: &Program, inst: &Inst) -> Option<bool> {
        let (tables, offset) = (&program.tables, self.window.length as u32);
        let is_fixed = self.test.is_none() && self.run.is_none();
        let as_range = |class: &Class| Some((range_of(class.bytes)?, !matches!(class.wide, Wide::None)));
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
            _ if !ranges.is_empty() => is_fixed && self.window.extend(&ranges),
            Inst::Run(run) => *self.run.get_or_insert(run) == run,
            _ => is_fixed && self.test.replace(inst.clone()).is_none(),
        })
    }
}

impl Window {
    /// False if there is no room.
    fn extend(&mut self, ranges: &[([u8; 3], bool)]) -> bool {
        if self.length + ranges.len() > LANES {
            return false;
        }
        for &(range, may_be_wide) in ranges {
            [self.blur[self.length], self.low[self.length], self.width[self.length]] = range;
            self.may_be_wide |= u32::from(may_be_wide) << self.length;
            self.length += 1;
        }
        true
    }
}

/// The bits to or in, and the low end and width of the range, if that tells exactly the members of `set`.
fn range_of(set: ByteSet) -> Option<[u8; 3]> {
    [0, 0x20].into_iter().find_map(|blur| {
        let (low, high) = (set.iter().map(|byte| byte | blur).min()?, set.iter().map(|byte| byte | blur).max()?);
        let covered: ByteSet =
            (low..=high).filter(|byte| byte & blur == blur).flat_map(|byte| [byte, byte & !blur]).collect();
        (covered == set).then_some([blur, low, high - low])
    })
}
