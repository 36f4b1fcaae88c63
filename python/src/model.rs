//! A Python function as a problem.

use std::sync::Arc;

use moeadsl::{Batch, Problem, Shape};
use numpy::{PyArray1, PyArray2, PyArrayMethods, PyUntypedArrayMethods};
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt, PyList, PyTuple};

use crate::arrays::{matrix, values};
use crate::fault::Fault;
use crate::settings::Settings;
use crate::shape::shape;

type Row<'a> = (&'a [f64], &'a mut [f64], &'a mut [f64]);

pub struct Model {
    shape: Shape,
    front: Option<Vec<f64>>,
    function: Py<PyAny>,
    /// Whether the function takes many points at once.
    is_batch: bool,
    /// Makes the function's batch, or a list of its points, from a matrix. Without it they are the matrix or its rows.
    points: Option<Py<PyAny>>,
    /// Makes two arrays of an answer, or says what is wrong with it.
    read: Py<PyAny>,
    /// An equality's value is not what the engine takes, so only `read` can read it.
    has_equalities: bool,
    is_costly: bool,
    is_logged: bool,
    is_noisy: bool,
    takes_batches: bool,
    fault: Arc<Fault>,
}

impl Model {
    pub fn new(problem: &Settings, fault: &Arc<Fault>) -> PyResult<Self> {
        let object = |key| PyResult::Ok(problem.get(key)?.unwrap_or_else(|| problem.0.py().None()));
        Ok(Self {
            shape: shape(problem)?,
            front: problem.get("front")?,
            function: object("function")?,
            is_batch: problem.or_default("batch")?,
            points: problem.get("points")?,
            read: object("read")?,
            has_equalities: !problem.or_default::<Vec<String>>("equalities")?.is_empty(),
            is_costly: problem.or_default("costly")?,
            is_logged: problem.or_default("logged")?,
            is_noisy: problem.or_default("noisy")?,
            takes_batches: problem.or_default("takes_batches")?,
            fault: fault.clone(),
        })
    }

    fn points<'py>(&self, py: Python<'py>, rows: &[Row]) -> PyResult<Bound<'py, PyAny>> {
        let matrix = matrix(py, self.shape.variable_names().len(), rows.iter().map(|row| row.0))?;
        match &self.points {
            Some(points) => points.bind(py).call1((matrix,)),
            None => Ok(matrix.into_any()),
        }
    }

    fn call<'py>(&self, points: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        // A function that is not written in Python would never hear Ctrl-C.
        points.py().check_signals()?;
        self.function.bind(points.py()).call1((points,))
    }

    fn call_once(&self, py: Python, rows: &mut [Row]) -> PyResult<()> {
        let answer = self.call(&self.points(py, rows)?)?;
        match fill_from_matrix(rows, &answer) {
            Some(()) => Ok(()),
            None => fill(rows, &self.read.bind(py).call1((answer, rows.len()))?),
        }
    }

    fn call_for_each(&self, py: Python, rows: &mut [Row]) -> PyResult<()> {
        let points = self.points.is_some().then(|| self.points(py, rows)).transpose()?;
        for (place, row) in rows.iter_mut().enumerate() {
            let point = match &points {
                Some(points) => points.get_item(place)?,
                None => PyArray1::from_slice(py, row.0).into_any(),
            };
            let answer = self.call(&point)?;
            if self.has_equalities || fill_plainly(row, &answer).is_none() {
                fill(std::slice::from_mut(row), &self.read.bind(py).call1((answer,))?)?;
            }
        }
        Ok(())
    }
}

impl Problem for Model {
    fn shape(&self) -> &Shape {
        &self.shape
    }

    fn evaluate(&self, batch: Batch<'_>) -> Result<(), moeadsl::Error> {
        let mut rows: Vec<Row> = batch.points().collect();
        let call = if self.is_batch { Self::call_once } else { Self::call_for_each };
        if rows.is_empty() { Ok(()) } else { self.fault.call(|py| call(self, py, &mut rows)) }
    }

    fn front(&self, _: usize) -> Option<Vec<f64>> {
        self.front.clone()
    }

    fn is_costly(&self) -> bool {
        self.is_costly
    }

    fn is_logged(&self) -> bool {
        self.is_logged
    }

    fn is_noisy(&self) -> bool {
        self.is_noisy
    }

    fn takes_batches(&self) -> bool {
        self.takes_batches
    }
}

/// Takes the objectives and the constraints from a pair of arrays.
fn fill(rows: &mut [Row], pair: &Bound<PyAny>) -> PyResult<()> {
    let (m, k) = (rows[0].1.len(), rows[0].2.len());
    let (f, g) = (values(&pair.get_item(0)?, rows.len() * m)?, values(&pair.get_item(1)?, rows.len() * k)?);
    for (place, row) in rows.iter_mut().enumerate() {
        row.1.copy_from_slice(&f[place * m..][..m]);
        row.2.copy_from_slice(&g[place * k..][..k]);
    }
    Ok(())
}

/// Reads a batch's usual answer without a call of Python code. `None` leaves the answer, right or wrong, to `read`.
fn fill_from_matrix(rows: &mut [Row], answer: &Bound<PyAny>) -> Option<()> {
    let (array, m) = (answer.cast_exact::<PyArray2<f64>>().ok()?, rows[0].1.len());
    (rows[0].2.is_empty() && array.shape() == [rows.len(), m] && array.is_c_contiguous()).then_some(())?;
    rows.iter_mut().zip(array.to_vec().ok()?.chunks_exact(m)).for_each(|(row, f)| row.1.copy_from_slice(f));
    Some(())
}

/// Likewise for a point's usual answers.
fn fill_plainly((_, f, g): &mut Row, answer: &Bound<PyAny>) -> Option<()> {
    if g.is_empty() {
        return numbers(f, answer);
    }
    let pair = answer.cast_exact::<PyTuple>().ok().filter(|pair| pair.len() == 2)?;
    numbers(f, &pair.get_item(0).ok()?).and(numbers(g, &pair.get_item(1).ok()?))
}

fn numbers(room: &mut [f64], part: &Bound<PyAny>) -> Option<()> {
    if let Ok(tuple) = part.cast_exact::<PyTuple>() {
        each_number(room, tuple.iter())
    } else if let Ok(list) = part.cast_exact::<PyList>() {
        each_number(room, list.iter())
    } else if let Ok(array) = part.cast_exact::<PyArray1<f64>>() {
        (array.len() == room.len()).then_some(())?;
        array.to_vec().ok().map(|values| room.copy_from_slice(&values))
    } else {
        each_number(room, std::iter::once(part.clone()))
    }
}

fn each_number<'py>(room: &mut [f64], items: impl ExactSizeIterator<Item = Bound<'py, PyAny>>) -> Option<()> {
    (items.len() == room.len()).then_some(())?;
    for (value, item) in room.iter_mut().zip(items) {
        (item.is_instance_of::<PyFloat>() || item.is_exact_instance_of::<PyInt>()).then_some(())?;
        *value = item.extract().ok()?;
    }
    Some(())
}
