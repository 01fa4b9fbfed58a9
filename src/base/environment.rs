//! Settings from environment variables.

use std::{fmt::Display, str::FromStr};

use crate::{Error, Result};

/// The value of a variable, unless it is unset or empty.
pub(crate) fn setting<T: FromStr<Err: Display>>(name: &str) -> Result<Option<T>> {
    let Some(value) = std::env::var_os(name).filter(|value| !value.is_empty()) else {
        return Ok(None);
    };
    let value = value.to_string_lossy();
    value.trim().parse().map(Some).map_err(|cause| Error::invalid(format!("{name}={value}: {cause}")))
}
