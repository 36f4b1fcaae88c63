//! Rows of numbers as NumPy arrays and back. Every array is a copy, which Python may keep or change.

use moeadsl::{Outcome, Results, Shape};
use numpy::{PyArray1, PyArray2, PyArrayDyn, PyArrayMethods, PyUntypedArrayMethods};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::fault::Error;

pub type Matrix<'py> = Bound<'py, PyArray2<f64>>;

pub fn matrix<'py, 'a>(
    py: Python<'py>,
    columns: usize,
    rows: impl ExactSizeIterator<Item = &'a [f64]>,
) -> PyResult<Matrix<'py>> {
    let (count, mut values) = (rows.len(), Vec::with_capacity(rows.len() * columns));
    rows.for_each(|row| values.extend_from_slice(row));
    PyArray1::from_vec(py, values).reshape([count, columns])
}

/// The values of a contiguous array of floats, row after row, which Python has made sure are `count`.
pub fn values(array: &Bound<PyAny>, count: usize) -> PyResult<Vec<f64>> {
    let array = array.cast::<PyArrayDyn<f64>>()?;
    if array.len() == count && array.is_c_contiguous() {
        Ok(array.to_vec()?)
    } else {
        Err(Error::new_err(format!("expected {count} numbers row after row, found {}", array.len())))
    }
}

/// The variables, the objectives and the constraints of a front.
pub fn points<'py>(py: Python<'py>, results: &Results) -> PyResult<[Matrix<'py>; 3]> {
    let shape = results.shape();
    Ok([
        matrix(py, shape.variable_names().len(), results.points().map(|point| point.variables))?,
        matrix(py, shape.objective_names().len(), results.points().map(|point| point.objectives))?,
        matrix(py, shape.constraint_names().len(), results.points().map(|point| point.constraints))?,
    ])
}

pub fn names<'py>(py: Python<'py>, shape: &Shape) -> PyResult<Bound<'py, PyDict>> {
    let words =
        |variable| (0..).map_while(|index| shape.word(variable, f64::from(index))).collect::<Vec<_>>();
    let (names, objectives) = (PyDict::new(py), shape.objective_names().len());
    names.set_item("variables", shape.variable_names().collect::<Vec<_>>())?;
    let kinds = (0..shape.variable_names().len()).map(|variable| (words(variable), shape.is_whole(variable)));
    names.set_item("kinds", kinds.collect::<Vec<_>>())?;
    names.set_item("objectives", shape.objective_names().collect::<Vec<_>>())?;
    names.set_item("maximised", (0..objectives).map(|it| shape.is_maximised(it)).collect::<Vec<_>>())?;
    names.set_item("constraints", shape.constraint_names().collect::<Vec<_>>())?;
    Ok(names)
}

pub fn front<'py>(py: Python<'py>, results: &Results) -> PyResult<Bound<'py, PyDict>> {
    let front = PyDict::new(py);
    front.set_item("names", names(py, results.shape())?)?;
    front.set_item("points", points(py, results)?)?;
    front.set_item("csv", results.to_csv())?;
    front.set_item("feasible", results.is_feasible())?;
    front.set_item("generations", results.generations())?;
    front.set_item("evaluations", results.evaluations())?;
    front.set_item("failed", results.failed())?;
    Ok(front)
}

pub fn outcome<'py>(py: Python<'py>, outcome: &Outcome) -> PyResult<Bound<'py, PyDict>> {
    let told = PyDict::new(py);
    told.set_item("finished", outcome.is_finished())?;
    told.set_item("summary", outcome.summary())?;
    told.set_item("json", outcome.json())?;
    told.set_item("failure", outcome.failure().map(ToString::to_string))?;
    told.set_item("front", outcome.results().map(|results| front(py, &results)).transpose()?)?;
    Ok(told)
}
