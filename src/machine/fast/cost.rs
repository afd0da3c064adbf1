//! What the rules would count for a piece of work: its steps, and under `threads` its ticks.

/// The steps are in the high half and the ticks in the low half, so that one subtraction counts both.
pub type Cost = u64;

pub const STEP: Cost = 1 << 32;
/// Handing a value on takes a tick. No run takes more ticks than steps.
pub const TICK: Cost = 1;

/// One descent takes at most this many steps, so that its cost fits the high half.
const MOST_STEPS: u64 = 1 << 30;

/// Fuel for `steps`, and for any number of ticks.
pub fn allowance(steps: u64) -> Cost {
    steps.min(MOST_STEPS) * STEP + (STEP - TICK)
}

/// The steps and the ticks of `cost`.
pub fn split(cost: Cost) -> (u64, u64) {
    (cost / STEP, cost % STEP)
}
