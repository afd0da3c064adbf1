//! Seeded random choices. The same seed gives the same choices on every machine.

use fastrand::Rng;

/// Whatever has a source of random numbers can make these choices.
pub trait RandomChoices {
    fn rng(&mut self) -> &mut Rng;

    /// A number from 0 up to, but not including, `bound`. It is 0 if `bound` is.
    fn below(&mut self, bound: usize) -> usize {
        // A `usize` would be drawn differently on a machine of another width.
        self.rng().u32(..bound.max(1) as u32) as usize
    }

    /// Whether something happens that does so `percent` times in a hundred.
    fn chance(&mut self, percent: usize) -> bool {
        self.below(100) < percent
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> Option<T> {
        choices.get(self.below(choices.len())).cloned()
    }

    /// Picks one of `choices`, and then keeps it `percent` times in a hundred.
    fn sometimes_pick<T: Clone>(&mut self, percent: usize, choices: &[T]) -> Option<T> {
        let choice = self.pick(choices)?;
        self.chance(percent).then_some(choice)
    }

    /// One of `choices`, each as often as the weight before it says.
    fn weighted<T: Copy>(&mut self, choices: &[(usize, T)]) -> T {
        let total = choices.iter().map(|(weight, _)| weight).sum();
        let mut left = self.below(total);
        for &(weight, choice) in choices {
            if left < weight {
                return choice;
            }
            left -= weight;
        }
        // Every weight is 0.
        let (_, first) = choices[0];
        first
    }
}

impl RandomChoices for Rng {
    fn rng(&mut self) -> &mut Rng {
        self
    }
}
