//! Compiles a loose pattern to operations on streams.

use foldhash::HashMap;

use super::{BASE_COST, Formula, Op, Register, StreamProgram};
use crate::analysis::{Approximation, Condition, LoosePattern, Piece, Precision, Separator, SetId, Translator};
use crate::prefilter::Cycles;
use crate::syntax::tree::with_stack_for;

/// Counts of a set up to this are exact, and larger ones are loosened.
const MAX_RUN: u32 = 252;
/// Likewise for counts of anything longer, which is compiled once for each turn.
const MAX_TURNS: u32 = 8;
/// The turns that a loop is expected to need.
const USUAL_TURNS: Cycles = 3;

impl StreamProgram {
    /// A program for as much of the loose pattern's beginning as costs at most `budget`.
    pub fn new(loose: &LoosePattern, budget: Cycles) -> Option<StreamProgram> {
        with_stack_for(loose.depth, || {
            let items = loose.root().items();
            let whole = Compiler::program(loose, items, budget);
            let shorter = std::iter::successors(Some(items.len().min(48)), |&length| Some(length * 3 / 4));
            let shorter = shorter.take_while(|&length| length > usize::from(loose.is_start_anchored));
            let mut parts = shorter
                .filter(|&length| length < items.len())
                .filter_map(|length| Compiler::program(loose, &items[..length], budget));
            whole.or_else(|| parts.next().map(|part| StreamProgram { exact: false, ..part }))
        })
    }
}

struct Compiler<'a> {
    loose: &'a LoosePattern,
    /// The program, and above it the bodies of the loops being compiled.
    bodies: Vec<Vec<Op>>,
    /// Streams that depend on the text alone. Each is made once, outside any loop, and never overwritten.
    facts: HashMap<Formula, Register>,
    is_fact: Vec<bool>,
    free: Vec<Register>,
    precision: Precision,
    cost: Cycles,
    budget: Cycles,
}

impl Translator for Compiler<'_> {
    fn precision(&mut self) -> &mut Precision {
        &mut self.precision
    }
}

impl Compiler<'_> {
    fn program(loose: &LoosePattern, items: &[Piece], budget: Cycles) -> Option<StreamProgram> {
        let (facts, is_fact, free, precision) = Default::default();
        let mut compiler =
            Compiler { loose, bodies: vec![Vec::new()], facts, is_fact, free, precision, cost: BASE_COST, budget };
        let result = compiler.track(|compiler| {
            let everywhere = compiler.fact(Formula::Everywhere);
            items.iter().try_rfold(everywhere, |then, item| compiler.consume(item, then))
        });
        let result = result.transpose()?;
        let run_members = match items.iter().find(|item| !item.consumes_nothing()) {
            Some(Piece::Repeat { body, min: 1.., .. }) => body.as_set().map(|set| compiler.members(set)),
            _ => None,
        };
        let Compiler { mut bodies, is_fact, cost, .. } = compiler;
        let (ops, registers, exact) = (bodies.remove(0), is_fact.len(), result.is_exact());
        (cost <= budget).then(|| StreamProgram { ops, result: result.into_loose(), run_members, registers, exact })
    }

    fn fresh(&mut self, is_fact: bool) -> Register {
        self.is_fact.push(is_fact);
        (self.is_fact.len() - 1) as Register
    }

    fn fact(&mut self, formula: Formula) -> Register {
        if let Some(&register) = self.facts.get(&formula) {
            return register;
        }
        let register = self.fresh(true);
        self.facts.insert(formula, register);
        self.bodies[0].push(Op::Make(register, formula));
        self.cost += formula.cost();
        register
    }

    fn make(&mut self, formula: Formula) -> Register {
        let register = self.free.pop().unwrap_or_else(|| self.fresh(false));
        self.cost += formula.cost() * USUAL_TURNS.saturating_pow(self.bodies.len().min(8) as u32 - 1);
        self.bodies.last_mut().expect("the program is always there").push(Op::Make(register, formula));
        register
    }

    fn release(&mut self, register: Register) {
        if !self.is_fact[usize::from(register)] {
            self.free.push(register);
        }
    }

    /// Makes a stream from `used`, which is not needed afterwards.
    fn replace(&mut self, used: Register, formula: Formula) -> Register {
        let register = self.make(formula);
        self.release(used);
        register
    }

    /// Like [`Self::piece`], if `then` is not needed afterwards.
    fn consume(&mut self, piece: &Piece, then: Register) -> Option<Register> {
        let register = self.piece(piece, then)?;
        self.release(then);
        Some(register)
    }

    fn is_everywhere(&self, register: Register) -> bool {
        self.facts.get(&Formula::Everywhere) == Some(&register)
    }

    fn copy(&mut self, register: Register) -> Register {
        if self.is_fact[usize::from(register)] { register } else { self.make(Formula::And(register, register)) }
    }

    /// The positions from which `piece` leads to one in `then`, as a fact or in a register of its own.
    /// `None` once the budget is spent.
    fn piece(&mut self, piece: &Piece, then: Register) -> Option<Register> {
        // Pieces that emit nothing count too, which bounds the time spent here.
        self.cost += 1;
        if self.cost > self.budget {
            return None;
        }
        Some(match piece {
            Piece::Set(set) => self.exactly(*set, 1, then),
            Piece::Sequence(items) => match items.split_last() {
                Some((last, rest)) => {
                    let last = self.piece(last, then)?;
                    rest.iter().try_rfold(last, |then, item| self.consume(item, then))?
                }
                None => self.copy(then),
            },
            Piece::Alternation(branches) => {
                let first = self.piece(branches.first()?, then)?;
                branches[1..].iter().try_fold(first, |any, branch| {
                    let one = self.piece(branch, then)?;
                    let any = self.replace(any, Formula::Or(any, one));
                    self.release(one);
                    Some(any)
                })?
            }
            Piece::Repeat { body, min, max, .. } => match **body {
                Piece::Set(set) => self.run(set, *min, *max, then),
                _ => self.repeat(body, *min, *max, then)?,
            },
            _ => {
                let holds = self.assertion(piece)?;
                if self.is_everywhere(then) { holds } else { self.make(Formula::And(holds, then)) }
            }
        })
    }

    /// The stream of a set, without carriage returns that are half of a separator.
    fn members(&mut self, set: SetId) -> Register {
        let members = self.fact(Formula::Members(set));
        if self.loose.separator != Separator::LfOrCrLf || !self.loose.sets[set as usize].contains('\r'.into()) {
            return members;
        }
        let crlf = self.crlf();
        self.fact(Formula::AndNot(members, crlf))
    }

    /// The carriage returns that a line feed follows.
    fn crlf(&mut self) -> Register {
        let (members, then) = (self.fact(Formula::Byte(b'\r')), self.fact(Formula::Byte(b'\n')));
        self.fact(Formula::Step { members, then, by: 1 })
    }

    /// The positions at which `length` members stand in a row. `length` is from 1 to 63.
    fn row(&mut self, set: SetId, length: u8) -> Register {
        if length == 1 {
            return self.members(set);
        }
        let half = length.next_power_of_two() / 2;
        let members = self.row(set, half);
        // The two halves may overlap.
        self.fact(Formula::Step { members, then: members, by: length - half })
    }

    /// `count` is not 0.
    fn exactly(&mut self, set: SetId, count: u32, then: Register) -> Register {
        let by = count.min(63) as u8;
        let members = self.row(set, by);
        let stepped = if self.is_everywhere(then) { members } else { self.make(Formula::Step { members, then, by }) };
        if count <= 63 {
            return stepped;
        }
        let result = self.exactly(set, count - 63, stepped);
        self.release(stepped);
        result
    }

    fn run(&mut self, set: SetId, min: u32, max: Option<u32>, then: Register) -> Register {
        let optional = max.map(|max| max - min).filter(|&optional| optional <= MAX_RUN && min <= MAX_RUN);
        let needs_optional = !self.is_everywhere(then) && optional != Some(0);
        self.loosen_if(min > MAX_RUN || needs_optional && optional.is_none() && max.is_some());
        let mut min = min.min(MAX_RUN);
        let mut reached = None;
        if needs_optional && let Some(mut left) = optional {
            // Optional rows of 1, 2, 4, ... members add up to every count.
            let mut size = 1;
            while left > 0 {
                let by = size.min(left) as u8;
                let members = self.row(set, by);
                let either = self.make(Formula::OptionalStep { members, then: reached.unwrap_or(then), by });
                reached.replace(either).into_iter().for_each(|old| self.release(old));
                left -= size.min(left);
                size = (size * 2).min(32);
            }
        } else if needs_optional {
            let members = self.members(set);
            let some = self.make(Formula::Run { members, then });
            reached = Some(if min == 0 { self.replace(some, Formula::Or(some, then)) } else { some });
            min = min.saturating_sub(1);
        }
        if min == 0 {
            return reached.unwrap_or_else(|| self.copy(then));
        }
        let result = self.exactly(set, min, reached.unwrap_or(then));
        reached.into_iter().for_each(|old| self.release(old));
        result
    }

    fn repeat(&mut self, body: &Piece, min: u32, max: Option<u32>, then: Register) -> Option<Register> {
        let optional = max.map(|max| max - min).filter(|&optional| optional <= MAX_TURNS && min <= MAX_TURNS);
        self.loosen_if(min > MAX_TURNS || !self.is_everywhere(then) && optional.is_none() && max.is_some());
        let mut reached = match optional {
            None if !self.is_everywhere(then) => self.any_turns(body, then)?,
            _ => self.copy(then),
        };
        for _ in 0..optional.filter(|_| !self.is_everywhere(then)).unwrap_or(0) {
            let turned = self.consume(body, reached)?;
            reached = self.replace(turned, Formula::Or(turned, then));
        }
        (0..min.min(MAX_TURNS)).try_fold(reached, |then, _| self.consume(body, then))
    }

    fn any_turns(&mut self, body: &Piece, then: Register) -> Option<Register> {
        if body.is_one_char() {
            let members = self.starts_of(body)?;
            let some = self.make(Formula::Run { members, then });
            return Some(self.replace(some, Formula::Or(some, then)));
        }
        let (reached, newest) = (self.make(Formula::And(then, then)), self.make(Formula::And(then, then)));
        self.bodies.push(Vec::new());
        let found = match body {
            // A branch that is one set takes all its turns at once, or `(?:[^"\\]|\\.)*` would need one for each character.
            Piece::Alternation(branches) => {
                let at_once = |branch: &Piece| match branch {
                    Piece::Set(_) => Piece::greedy(branch.clone(), 1, None),
                    _ => branch.clone(),
                };
                (branches.len() as Cycles <= self.budget).then_some(())?;
                self.piece(&Piece::Alternation(branches.iter().map(at_once).collect()), newest)?
            }
            _ => self.piece(body, newest)?,
        };
        let body = self.bodies.pop()?;
        self.bodies.last_mut()?.push(Op::Grow { reached, newest, found, body });
        self.release(found);
        self.release(newest);
        Some(reached)
    }

    /// The positions at which a piece that consumes nothing holds, as a fact.
    fn assertion(&mut self, piece: &Piece) -> Option<Register> {
        Some(match piece {
            &Piece::SameAsEarlier { distance, length } => {
                let members = self.fact(Formula::SameAsEarlier(distance));
                (1..length).fold(members, |then, _| self.fact(Formula::Step { members, then, by: 1 }))
            }
            Piece::SubjectStart => self.subject_starts(),
            Piece::SubjectEnd => self.subject_ends(),
            Piece::FinalNewline => {
                let (members, then) = (self.fact(Formula::Byte(b'\n')), self.subject_ends());
                self.fact(Formula::Step { members, then, by: 1 })
            }
            Piece::Boundary { word, negated } => {
                let edges = self.track(|compiler| {
                    let after = compiler.members(*word);
                    let before = compiler.fact(Formula::Later(after, 1));
                    compiler.fact(Formula::Xor(before, after))
                });
                if *negated { self.complement(edges, true) } else { edges.into_loose() }
            }
            Piece::Ahead(condition) => self.lookaround(condition, 0)?,
            Piece::Behind { condition, width } => self.lookaround(condition, *width as u8)?,
            _ => unreachable!("the other pieces consume text"),
        })
    }

    /// The positions that meet `condition` from `width` characters back, as a fact.
    fn lookaround(&mut self, condition: &Condition, width: u8) -> Option<Register> {
        let matches = self.track(|compiler| {
            let starts = compiler.starts_of(condition.body())?;
            Some(if width == 0 { starts } else { compiler.fact(Formula::Later(starts, width)) })
        });
        let (matches, is_one_char) = (matches.transpose()?, condition.single_set().is_some());
        Some(if condition.is_negated() { self.complement(matches, is_one_char) } else { matches.into_loose() })
    }

    /// At least the positions that are not in a fact. One that depends on more than one character on each side is too
    /// large near an open window's end.
    fn complement(&mut self, fact: Approximation<Register>, is_one_char: bool) -> Register {
        let everywhere = self.fact(Formula::Everywhere);
        match fact {
            Approximation::Exact(fact) if is_one_char => self.fact(Formula::AndNot(everywhere, *fact)),
            Approximation::Exact(fact) => self.fact(Formula::Not(fact)),
            Approximation::Loose(_) => everywhere,
        }
    }

    /// The positions from which `body` matches, as a fact.
    fn starts_of(&mut self, body: &Piece) -> Option<Register> {
        // It runs before the loops around it, so it must not share their registers.
        let (loops, free) = (self.bodies.split_off(1), std::mem::take(&mut self.free));
        let everywhere = self.fact(Formula::Everywhere);
        let starts = self.piece(body, everywhere)?;
        self.is_fact[usize::from(starts)] = true;
        self.bodies.extend(loops);
        self.free = free;
        Some(starts)
    }

    /// The positions of the bytes that separate subjects.
    fn separators(&mut self) -> Option<Register> {
        let [one, other] = self.loose.separator.bytes()?.map(|byte| self.fact(Formula::Byte(byte)));
        Some(if one == other { one } else { self.fact(Formula::Or(one, other)) })
    }

    /// The position inside a CRLF may be among these. No attempt starts there, or gets there.
    fn subject_starts(&mut self) -> Register {
        let first = self.fact(Formula::WindowStart);
        let Some(separators) = self.separators() else { return first };
        let after = self.fact(Formula::Later(separators, 1));
        self.fact(Formula::Or(first, after))
    }

    /// Likewise.
    fn subject_ends(&mut self) -> Register {
        let last = self.fact(Formula::WindowEnd);
        let Some(separators) = self.separators() else { return last };
        let ends = self.fact(Formula::Or(last, separators));
        if self.loose.separator != Separator::LfOrCrLf {
            return ends;
        }
        let crlf = self.crlf();
        self.fact(Formula::Or(ends, crlf))
    }
}
