//! Reads the dictionaries in which Python hands over settings, which it has checked and converted.

use pyo3::prelude::*;
use pyo3::types::PyDict;

#[derive(FromPyObject)]
pub struct Settings<'py>(pub Bound<'py, PyDict>);

impl<'py> Settings<'py> {
    pub fn get<T: FromPyObjectOwned<'py>>(&self, key: &str) -> PyResult<Option<T>> {
        self.0.get_item(key)?.map_or(Ok(None), |value| value.extract::<Option<T>>().map_err(Into::into))
    }

    pub fn or_default<T: FromPyObjectOwned<'py> + Default>(&self, key: &str) -> PyResult<T> {
        Ok(self.get(key)?.unwrap_or_default())
    }

    /// Starts a chain of builder calls, each made only if its setting is there.
    pub fn onto<J>(&self, job: J) -> Chain<'_, 'py, J> {
        Chain { settings: self, job }
    }
}

pub struct Chain<'a, 'py, J> {
    settings: &'a Settings<'py>,
    pub job: J,
}

impl<'py, J> Chain<'_, 'py, J> {
    pub fn one<T: FromPyObjectOwned<'py>>(self, key: &str, apply: impl FnMut(J, T) -> J) -> PyResult<Self> {
        Ok(Self { job: self.settings.get(key)?.into_iter().fold(self.job, apply), ..self })
    }

    pub fn each<T: FromPyObjectOwned<'py>>(self, key: &str, apply: impl FnMut(J, T) -> J) -> PyResult<Self> {
        Ok(Self { job: self.settings.or_default::<Vec<T>>(key)?.into_iter().fold(self.job, apply), ..self })
    }

    pub fn text(self, key: &str, apply: impl Fn(J, &str) -> J) -> PyResult<Self> {
        self.one(key, |job, text: String| apply(job, &text))
    }

    pub fn texts(self, key: &str, apply: impl Fn(J, &str) -> J) -> PyResult<Self> {
        self.each(key, |job, text: String| apply(job, &text))
    }

    pub fn numbers(self, key: &str, apply: impl Fn(J, &[f64]) -> J) -> PyResult<Self> {
        self.one(key, |job, numbers: Vec<f64>| apply(job, &numbers))
    }

    pub fn flag(self, key: &str, apply: impl Fn(J) -> J) -> PyResult<Self> {
        self.one(key, |job, is_set: bool| if is_set { apply(job) } else { job })
    }
}
