//! The complete matcher: it alone can answer every question, and the prefilters only tell it where to try.
//!
//! A plan is compiled to a `Program` of instructions, which run with a stack of choices on the heap. `(a|ab)c` is:
//!
//! ```text
//! 0 Save 2       3 Jump 5        6 Literal "c"
//! 1 Split 2, 4   4 Literal "ab"  7 Accept
//! 2 Literal "a"  5 Close 1
//! ```
//!
//! On `abc`, `Split` pushes "retry at 4" and goes on. `a` matches and `Close` sets the group, pushing its old value.
//! `c` fails, so the stack is popped: the group is restored, and `ab` is tried, then `c` again.
//!
//! The first program is built for speed, and `native` turns it into machine code once it has run for a while.
//! A second one remembers where it has been (`memo`), and so takes linear time. `budget` counts the steps of both.
//! For a stream, both are compiled so that an attempt is suspended where it would look at the end of the text (`open_end`).

mod attempt;
mod backtracker;
mod budget;
mod calls;
mod class;
mod compile;
mod machine;
mod memo;
mod memory;
mod native;
mod open_end;
mod program;
mod reading;
mod run;
mod stack;

pub(crate) use attempt::{Attempt, Bounds, Input, Outcome};
pub(crate) use backtracker::{Backtracker, Programs};
pub use budget::GaveUp;
pub(crate) use budget::{Allowance, Compiling, Limits, Memoizing, StepLimit};
pub(crate) use compile::Style;
pub(crate) use native::has_native_code;
pub(crate) use program::{Layout, UNSET};
