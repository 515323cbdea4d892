//! The integral of a falling function, by Simpson's rule with Richardson's correction, in a bounded number of steps.
//!
//! Each round halves the panels whose error counts beside the whole. Simpson's rule looks at both ends of a panel, so
//! it cannot miss a steep fall.

/// A panel's error may be this share of the integral.
const TOLERANCE: f64 = 1e-9;
/// Halvings enough to find a fall within 1e-45 of the range.
const MOST_ROUNDS: usize = 150;
/// A smooth function needs a few hundred panels. One with rounding noise would never have enough.
const MOST_PANELS: usize = 1000;

/// A stretch, with the function's values at its ends, its middle and its quarters.
#[derive(Clone, Copy)]
struct Panel {
    from: f64,
    to: f64,
    values: [f64; 5],
}

impl Panel {
    fn new(f: &dyn Fn(f64) -> f64, from: f64, to: f64, [left, middle, right]: [f64; 3]) -> Self {
        let centre = from.midpoint(to);
        Self { from, to, values: [left, f(from.midpoint(centre)), middle, f(centre.midpoint(to)), right] }
    }

    fn halves(self, f: &dyn Fn(f64) -> f64) -> [Self; 2] {
        let [left, first, middle, second, right] = self.values;
        let centre = self.from.midpoint(self.to);
        [Self::new(f, self.from, centre, [left, first, middle]), Self::new(f, centre, self.to, [middle, second, right])]
    }

    /// The rule on the two halves, less the rule on the whole.
    fn error(self) -> f64 {
        let [left, first, middle, second, right] = self.values;
        (self.to - self.from) * (4.0 * (first + second) - 6.0 * middle - left - right) / 12.0
    }

    fn integral(self) -> f64 {
        let [left, first, middle, second, right] = self.values;
        (self.to - self.from) * (7.0 * (left + right) + 32.0 * (first + second) + 12.0 * middle) / 90.0
    }
}

/// The integral between two finite amounts of a function that does not rise and is not negative.
pub fn falling_integral(f: &dyn Fn(f64) -> f64, from: f64, to: f64) -> f64 {
    let whole = Panel::new(f, from, to, [f(from), f(from.midpoint(to)), f(to)]);
    let mut integral = whole.integral();
    let mut panels = vec![whole];
    for _ in 0..MOST_ROUNDS {
        let count = panels.len();
        for position in 0..count {
            if panels[position].error().abs() > TOLERANCE * integral + 1e-300 {
                let [left, right] = panels[position].halves(f);
                panels[position] = left;
                panels.push(right);
            }
        }
        integral = panels.iter().map(|panel| panel.integral()).sum();
        if panels.len() == count || panels.len() > MOST_PANELS {
            break;
        }
    }
    integral
}
