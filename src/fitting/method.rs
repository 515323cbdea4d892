//! The estimators.

use crate::choice::choice;

choice! {
    pub enum Method {
        Likelihood = "likelihood", "Likelihood";
        LeastSquares = "least-squares", "Least squares";
        Moments = "moments", "Moments";
    }
}
