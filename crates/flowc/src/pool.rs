//! An allocator for the small blocks of the main thread: strings, lists and maps of a few items.
//!
//! A block comes off a list of freed blocks of its size, or else off the end of one static region, whose pages
//! cost nothing until they are touched. All else goes to the system. A general allocator does not serve: the
//! system's took a fifth of the time of string-heavy programs, and mimalloc's start a third of a small job's.
//!
//! Blocks never change size class, and one that another thread frees is not used again. The size of the region
//! bounds what both can waste.
#![expect(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::mem::MaybeUninit;
use std::ops::Range;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicBool, Ordering};

/// Every block's size is a multiple of this, and so is its address.
const GRAIN: usize = 16;
const LARGEST_BLOCK: usize = 384;
const REGION_SIZE: usize = 64 << 20;
/// A job that stays within this much of the region takes its pages as it touches them.
const SMALL_JOB: usize = 512 << 10;
/// The rest is mapped this much at a time.
const BATCH: usize = 128 << 10;
/// A new block of such a size is usually filled at once, and so is mapped whole.
const MAPPED_WHOLE: Range<usize> = SMALL_JOB..64 << 20;

static mut REGION: [MaybeUninit<Grain>; REGION_SIZE / GRAIN] = [MaybeUninit::uninit(); _];

#[derive(Clone, Copy)]
#[repr(C, align(16))]
struct Grain([u8; GRAIN]);

/// The invariant: at most one thread is ever open or has bytes `ready`, and each block of the region is either
/// unused, in one caller's hands, or on one list, where its first word points to the next.
struct Stock {
    is_open: Cell<bool>,
    /// Where the bytes that were never handed out start, and how far they may be taken without more ado.
    unused: Cell<usize>,
    ready: Cell<usize>,
    freed: [Cell<*mut u8>; LARGEST_BLOCK / GRAIN + 1],
}

thread_local! {
    static STOCK: Stock = const {
        Stock {
            is_open: Cell::new(false),
            unused: Cell::new(0),
            ready: Cell::new(0),
            freed: [const { Cell::new(null_mut()) }; _],
        }
    };
}

pub struct Pool;

impl Pool {
    /// Gives the region to this thread, unless one has had it.
    pub fn open() {
        static CLAIMED: AtomicBool = AtomicBool::new(false);
        if !CLAIMED.swap(true, Ordering::Relaxed) {
            STOCK.with(|stock| {
                stock.is_open.set(true);
                stock.ready.set(SMALL_JOB);
            });
        }
    }
}

#[inline(always)]
fn start() -> *mut u8 {
    (&raw mut REGION).cast()
}

#[inline(always)]
fn is_pooled(block: *mut u8) -> bool {
    block.addr().wrapping_sub(start().addr()) < REGION_SIZE
}

#[inline(always)]
fn grains(layout: Layout) -> usize {
    layout.size().wrapping_add(GRAIN - 1) / GRAIN
}

/// Maps pages with one call, which takes a fifth less time than a fault for each.
///
/// Huge pages would be faster still on real hardware, but take three times as long in a virtual machine that hands
/// idle memory back to its host.
fn populate(first: *mut u8, size: usize) {
    #[cfg(target_os = "linux")]
    // SAFETY: neither call touches any contents, and the advice may be refused.
    unsafe {
        let before = first.addr() % libc::sysconf(libc::_SC_PAGESIZE) as usize;
        libc::madvise(first.wrapping_sub(before).cast(), before + size, libc::MADV_POPULATE_WRITE);
    }
    #[cfg(not(target_os = "linux"))]
    let _ = (first, size);
}

impl Stock {
    #[inline(always)]
    fn take(&self, layout: Layout) -> Option<*mut u8> {
        if layout.size() > LARGEST_BLOCK || layout.align() > GRAIN {
            return None;
        }
        let grains = grains(layout);
        let list = &self.freed[grains];
        let block = list.get();
        if block.is_null() {
            let end = Some(self.unused.get() + grains * GRAIN).filter(|end| *end <= self.ready.get())?;
            return Some(start().wrapping_add(self.unused.replace(end)));
        }
        // SAFETY: by the invariant, a block on a list holds the pointer to the next.
        list.set(unsafe { block.cast::<*mut u8>().read() });
        Some(block)
    }

    /// Makes more of the region ready, if what was has run out.
    fn restock(&self) {
        let ready = self.ready.get();
        if self.is_open.get() && ready - self.unused.get() < LARGEST_BLOCK && ready + BATCH <= REGION_SIZE {
            populate(start().wrapping_add(ready), BATCH);
            self.ready.set(ready + BATCH);
        }
    }
}

// SAFETY: the invariant of `Stock` keeps live blocks apart, each is as large and as aligned as was asked, and
// a block's address tells whether it is the pool's or the system's.
unsafe impl GlobalAlloc for Pool {
    #[inline(always)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        #[inline(never)]
        unsafe fn elsewhere(layout: Layout) -> *mut u8 {
            STOCK.with(Stock::restock);
            // SAFETY: the caller's promises are those that the system needs.
            let block = unsafe { System.alloc(layout) };
            if MAPPED_WHOLE.contains(&layout.size()) && !block.is_null() {
                populate(block, layout.size());
            }
            block
        }
        // SAFETY: the same promises.
        STOCK.with(|stock| stock.take(layout)).unwrap_or_else(|| unsafe { elsewhere(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as for `alloc`.
        unsafe { System.alloc_zeroed(layout) }
    }

    #[inline(always)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        if !is_pooled(block) {
            // SAFETY: the system gave this block out, with this layout.
            return unsafe { System.dealloc(block, layout) };
        }
        STOCK.with(|stock| {
            if let Some(list) = stock.freed.get(grains(layout)).filter(|_| stock.is_open.get()) {
                // SAFETY: the caller gives the block up, and it is at least one aligned grain.
                unsafe { block.cast::<*mut u8>().write(list.replace(block)) };
            }
        });
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller promises that `size` makes a valid layout, and that the block is live with `layout`.
        unsafe {
            if !is_pooled(block) {
                return System.realloc(block, layout, size);
            }
            let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
            if !moved.is_null() {
                moved.copy_from_nonoverlapping(block, layout.size().min(size));
                self.dealloc(block, layout);
            }
            moved
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_keep_their_contents_through_reuse_growth_and_other_threads() {
        Pool::open();
        let mut chance = fastrand::Rng::with_seed(1);
        let mut blocks: Vec<Vec<u8>> = (0..=u8::MAX).map(|mark| vec![mark; 9]).collect();
        assert!(is_pooled(blocks[1].as_mut_ptr()));
        for _ in 0..20_000 {
            let mark = chance.u8(..);
            let block = &mut blocks[usize::from(mark)];
            assert!(block.iter().all(|byte| *byte == mark));
            block.resize(chance.usize(..2 * LARGEST_BLOCK), mark);
            block.shrink_to_fit();
            if chance.bool() {
                *block = block.clone();
            }
        }
        let is_whole =
            move || (0..=u8::MAX).zip(blocks).all(|(mark, block)| block.iter().all(|byte| *byte == mark));
        assert!(std::thread::spawn(is_whole).join().unwrap());
    }
}
