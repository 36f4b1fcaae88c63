//! What a program can read of a shape that it did not make.

use crate::numeric::domain::Shape;

impl Shape {
    /// A name for each number of a point.
    pub fn variable_names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.variables.iter().map(|variable| variable.name.as_str())
    }

    /// The objectives, in order.
    pub fn objective_names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.objectives.iter().map(|objective| objective.name.as_str())
    }

    /// The constraints, in order.
    pub fn constraint_names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.constraints.iter().map(String::as_str)
    }

    /// Whether variable number `variable`, from 0, takes whole numbers only.
    pub fn is_whole(&self, variable: usize) -> bool {
        self.variables.get(variable).is_some_and(|variable| variable.is_whole())
    }

    /// Whether objective number `objective`, from 0, is to be made large.
    pub fn is_maximised(&self, objective: usize) -> bool {
        self.objectives.get(objective).is_some_and(|objective| objective.maximize)
    }
}
