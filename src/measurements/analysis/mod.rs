//! Two ways to tell how a series grows. Estimators place each size of it between the known classes, by comparing it
//! with what the same estimator makes of each class. A verdict fits the classes to the whole series.

mod class;
mod curve;
mod estimator;
mod verdict;

pub(crate) use class::{Class, USUAL_CLASSES};
pub(crate) use curve::{Curve, SignatureBaseline, Signatures, Uncertainty, Window};
pub(crate) use estimator::Estimator;
pub(crate) use verdict::Verdict;
