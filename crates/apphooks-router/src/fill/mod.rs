//! Builds a location from a pattern and the values of its parameters.

mod tuple;

use std::borrow::Cow;

use serde::Serialize;

use crate::{
    LinkError, Location,
    origins::excerpt,
    pattern::{Pattern, Segment},
};

/// Why no link could be built.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LinkBuildError {
    /// No route, resource or bus pattern has this name.
    #[error("nothing is named `{0}`; is the module that declares it registered?")]
    UnknownName(String),
    /// The parameters are not flat names and values.
    #[error("cannot use these parameters: {0}; pass a flat struct, a map, pairs or `()`")]
    Shape(String),
    /// This path parameter has no value, or several.
    #[error("the path parameter `{0}` needs exactly one value")]
    Parameter(String),
    /// A path parameter is empty, `.` or `..`. A URL cannot have such a path segment.
    #[error("no URL can carry `{value}` as the path parameter `{name}`; put it in the query")]
    #[non_exhaustive]
    Uncarriable {
        /// The parameter's name.
        name: String,
        /// The parameter's value.
        value: String,
    },
    /// With these values, the link would match another route.
    #[error("`{link}` would lead to the route `{other}` instead; change one of the patterns")]
    #[non_exhaustive]
    Shadowed {
        /// The link that was built.
        link: String,
        /// The name of the route that would match.
        other: String,
    },
    /// The router serves no scheme, or no host, to build a URL with.
    #[error("the router has no {0} to build a URL with; add one with `.{0}(…)`")]
    NoOrigin(&'static str),
    /// The link would be over a size limit.
    #[error(transparent)]
    Limit(#[from] LinkError),
}

apphooks_hook::debug_as_display!(LinkBuildError);

/// The names and values of parameters, in order. A name can repeat.
#[derive(Clone, Debug)]
pub(crate) struct Values {
    pairs: Vec<(String, String)>,
    /// Whether the values fill the path's parameters by position, and not by name.
    are_unnamed: bool,
}

impl Values {
    pub(crate) fn of(params: impl Serialize) -> Result<Self, LinkBuildError> {
        let query = serde_html_form::to_string(params)
            .map_err(|error| LinkBuildError::Shape(error.to_string()))?;
        let location = Location::from_query(&query)?;
        Ok(location.query_pairs().collect())
    }

    /// Like [`of`](Self::of), but also takes a tuple or a single value.
    pub(crate) fn of_params(params: &impl Serialize) -> Result<Self, LinkBuildError> {
        Self::of(params).or_else(|error| {
            tuple::values_of(params).or_else(|| Self::of_single(params).ok()).ok_or(error)
        })
    }

    fn of_single(value: impl Serialize) -> Result<Self, LinkBuildError> {
        Ok(Self { are_unnamed: true, ..Self::of([("value", value)])? })
    }

    /// Puts the values that `pattern` names into the path, and the others into the query.
    pub(crate) fn fill(&self, pattern: &Pattern) -> Result<Location, LinkBuildError> {
        if self.are_unnamed {
            return self.named_after(pattern)?.fill(pattern);
        }
        let mut segments = Vec::<Cow<str>>::new();
        for segment in pattern.segments() {
            match segment {
                Segment::Static(text) => segments.push(text.as_str().into()),
                Segment::Param { prefix, name } => {
                    segments.push(format!("{prefix}{}", self.segment(name)?).into());
                }
                Segment::Rest(name) => {
                    // A value such as `a//../b` would change when the path is parsed. It survives
                    // as one segment with escaped slashes.
                    let rest = self.segment(name)?;
                    if rest.split('/').all(is_carriable) {
                        segments.extend(rest.split('/').map(Cow::from));
                    } else {
                        segments.push(rest.into());
                    }
                }
            }
        }
        let in_path =
            |key: &str| pattern.segments().iter().any(|segment| segment.name() == Some(key));
        let query = self
            .pairs
            .iter()
            .filter(|(key, _)| !in_path(key))
            .map(|(key, value)| (&**key, &**value));
        Ok(Location::from_parts(segments.iter().map(|segment| &**segment), query))
    }

    fn named_after(&self, pattern: &Pattern) -> Result<Self, LinkBuildError> {
        let names = Vec::from_iter(pattern.segments().iter().filter_map(Segment::name));
        if self.pairs.len() > names.len() {
            let (values, pattern) = (self.pairs.len(), pattern.as_str());
            return Err(LinkBuildError::Shape(format!("`{pattern}` cannot take {values} values")));
        }
        Ok(names.into_iter().zip(self.pairs.iter().map(|(_, value)| value.as_str())).collect())
    }

    fn segment(&self, name: &str) -> Result<&str, LinkBuildError> {
        let mut values = self.pairs.iter().filter(|(key, _)| key == name);
        match (values.next(), values.next()) {
            (Some((_, value)), None) if is_carriable(value) => Ok(value),
            (Some((_, value)), None) => {
                Err(LinkBuildError::Uncarriable { name: name.into(), value: excerpt(value) })
            }
            _ => Err(LinkBuildError::Parameter(name.into())),
        }
    }
}

impl<'a> FromIterator<(&'a str, &'a str)> for Values {
    fn from_iter<I: IntoIterator<Item = (&'a str, &'a str)>>(pairs: I) -> Self {
        let pairs = pairs.into_iter().map(|(key, value)| (key.into(), value.into())).collect();
        Self { pairs, are_unnamed: false }
    }
}

fn is_carriable(segment: &str) -> bool {
    !matches!(segment, "" | "." | "..")
}
