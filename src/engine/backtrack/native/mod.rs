//! Runs the backtracker's fast program as machine code, on x86-64 with AVX2 and on AArch64.
//!
//! Each instruction becomes a few of the processor's, and gives the same answers as in `machine`, which stands in wherever
//! there is no native code. A choice is a frame on a stack of words. Its last word is the address of the code that takes the
//! other way, so to fail is to jump there. `(ab|a)c` becomes:
//!
//! ```text
//!          slot 2 = at                        retry:  pop at; take two steps from the budget
//!          unless "a" is next: goto failed            goto end
//!          if "b" is next: push at, retry
//!                          skip it
//! end:     slot 3 = at
//!          unless "c" is next: goto the address on top of the stack
//!          return Accept                      failed: return Fail
//! ```
//!
//! The code calls nothing. For what is rare, such as a character beyond ASCII, it returns with a `Request`, and `runner`
//! answers that in Rust and enters the code again.
//!
//! | part | its job |
//! |---|---|
//! | `translate` | turns a program into operations that are the same for every processor |
//! | `encode` | turns those into bytes |
//! | `executable` | puts the bytes where they can run |
//! | `runner` | owns a thread's stack and slots, and makes attempts |

mod encode;
mod executable;
mod runner;
mod state;
mod translate;

pub(crate) use encode::has_native_code;
pub(super) use runner::{Returned, Runner};
pub(super) use translate::NativeProgram;
