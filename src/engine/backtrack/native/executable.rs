//! Memory from which code can run. It is never writable and executable at once.

#![allow(unsafe_code)]

use memmap2::{Mmap, MmapMut};

use super::state::State;

/// The code for x86-64 follows this convention on Windows too.
#[cfg(target_arch = "x86_64")]
type Function = unsafe extern "sysv64" fn(&mut State) -> usize;
#[cfg(not(target_arch = "x86_64"))]
type Function = unsafe extern "C" fn(&mut State) -> usize;

pub(super) struct Executable(Mmap);

impl Executable {
    /// `None` if the system has no memory, or allows none to be executed.
    pub fn new(code: &[u8]) -> Option<Executable> {
        let mut memory = MmapMut::map_anon(code.len()).ok()?;
        memory.copy_from_slice(code);
        let memory = memory.make_exec().ok()?;
        synchronize_caches(&memory);
        Some(Executable(memory))
    }

    /// Calls the function that begins at `offset`.
    ///
    /// # Safety
    ///
    /// One must begin there, and `state` must be what it expects.
    #[inline(always)]
    pub unsafe fn call(&self, offset: usize, state: &mut State) -> usize {
        // SAFETY: the memory is executable while `self` lives, and the caller answers for what is in it.
        unsafe { std::mem::transmute::<*const u8, Function>(self.0.as_ptr().add(offset))(state) }
    }
}

/// On AArch64, the cache of instructions does not see what has been written as data until it is told to.
#[cfg(all(target_arch = "aarch64", target_os = "linux"))]
fn synchronize_caches(code: &[u8]) {
    use std::arch::asm;
    // SAFETY: Linux lets a program run these instructions, every address is in `code`, and no data changes.
    unsafe {
        let cache_type: usize;
        asm!("mrs {}, ctr_el0", out(reg) cache_type);
        // Its two fields give the smallest lines of the two caches, as powers of two in words.
        let lines = || code.chunks(4 << (cache_type & 15).min(cache_type >> 16 & 15));
        lines().for_each(|line| asm!("dc cvau, {}", in(reg) line.as_ptr()));
        asm!("dsb ish");
        lines().for_each(|line| asm!("ic ivau, {}", in(reg) line.as_ptr()));
        asm!("dsb ish", "isb");
    }
}

#[cfg(all(target_arch = "aarch64", target_os = "macos"))]
fn synchronize_caches(code: &[u8]) {
    unsafe extern "C" {
        fn sys_icache_invalidate(start: *const u8, length: usize);
    }
    // SAFETY: the range is mapped, and the call changes no data.
    unsafe { sys_icache_invalidate(code.as_ptr(), code.len()) };
}

#[cfg(not(all(target_arch = "aarch64", any(target_os = "linux", target_os = "macos"))))]
fn synchronize_caches(_code: &[u8]) {}
