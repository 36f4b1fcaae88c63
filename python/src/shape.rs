//! A problem's shape, from Python's description of it.

use moeadsl::Shape;
use pyo3::prelude::*;

use crate::fault::Error;
use crate::settings::Settings;

pub fn shape(problem: &Settings) -> PyResult<Shape> {
    let variables: Vec<Settings> = problem.or_default("variables")?;
    Ok(problem
        .onto(variables.iter().try_fold(Shape::new(), with_variable)?)
        .each(
            "objectives",
            |shape, (name, is_maximised): (String, bool)| {
                if is_maximised { shape.maximize(name) } else { shape.minimize(name) }
            },
        )?
        .each::<String>("constraints", Shape::constraint)?
        .each::<String>("equalities", Shape::equality)?
        .job)
}

fn with_variable(shape: Shape, variable: &Settings) -> PyResult<Shape> {
    let (name, kind): (String, String) = (variable.or_default("name")?, variable.or_default("kind")?);
    let (low, high): (f64, f64) = variable.or_default("bounds")?;
    let shape = match kind.as_str() {
        "real" => shape.real(name, low, high),
        "log real" => shape.log_real(name, low, high),
        "integer" => shape.integer(name, low as i64, high as i64),
        "log integer" => shape.log_integer(name, low as i64, high as i64),
        "stepped" => shape.stepped(name, low, high, variable.or_default("step")?),
        "boolean" => shape.boolean(name),
        "words" => shape.choice(name, variable.or_default::<Vec<String>>("options")?),
        "numbers" => shape.choice_of_numbers(name, variable.or_default::<Vec<f64>>("options")?),
        "permutation" => shape.permutation(name, variable.or_default("items")?),
        _ => return Err(Error::new_err(format!("there is no kind of variable `{kind}`"))),
    };
    // Each is an earlier column, and the values of which it must have one.
    let conditions: Vec<(usize, Vec<f64>)> = variable.or_default("when")?;
    Ok(match conditions.is_empty() {
        true => shape,
        false => shape.when(move |x| conditions.iter().all(|(column, values)| values.contains(&x[*column]))),
    })
}
