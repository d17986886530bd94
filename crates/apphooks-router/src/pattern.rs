use smol_str::SmolStr;

use crate::{Location, MAX_SEGMENTS, location::Plus};

/// One segment of a pattern. Its text is stored inline, because with many routes each pointer costs
/// a cache miss.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Segment {
    Static(SmolStr),
    /// The prefix is empty, except in a segment such as `@:name`.
    Param {
        prefix: SmolStr,
        name: SmolStr,
    },
    Rest(SmolStr),
}

/// A path such as `/users/:id/files/*path`.
#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    text: Box<str>,
    segments: Vec<Segment>,
}

/// The error for a malformed [pattern](crate::Route#patterns). Its message names the broken rule.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[error("`{pattern}` is not a valid pattern: {rule}")]
pub struct PatternError {
    pattern: String,
    rule: &'static str,
}

apphooks_hook::debug_as_display!(PatternError);

impl Pattern {
    pub(crate) fn parse(text: &str) -> Result<Self, PatternError> {
        let broken = |rule| PatternError { pattern: text.to_owned(), rule };
        if text.contains("://") {
            return Err(broken("write the path alone, without a scheme"));
        }
        let path = text.strip_prefix('/').unwrap_or(text).trim_end_matches('/');
        let mut segments: Vec<Segment> = Vec::new();
        for written in path.split_terminator('/') {
            let segment = Segment::parse(written).map_err(broken)?;
            if matches!(segments.last(), Some(Segment::Rest(_))) {
                return Err(broken("`*rest` must be the last segment"));
            }
            if segments.len() == MAX_SEGMENTS {
                return Err(broken("it may have at most 256 segments"));
            }
            if segment.name().is_some() && segments.iter().any(|s| s.name() == segment.name()) {
                return Err(broken("two parameters have the same name"));
            }
            segments.push(segment);
        }
        Ok(Self { text: format!("/{path}").into(), segments })
    }

    /// Returns this pattern followed by `child`.
    pub(crate) fn join(&self, child: &str) -> Result<Self, PatternError> {
        let child = child.strip_prefix('/').unwrap_or(child);
        Self::parse(&format!("{}/{child}", self.text.trim_end_matches('/')))
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.text
    }

    pub(crate) fn segments(&self) -> &[Segment] {
        &self.segments
    }

    /// Checks that a redirect from `source` has a value for each of this pattern's parameters.
    pub(crate) fn check_fillable_from(&self, source: &Self) -> Result<(), PatternError> {
        let is_known = |name| source.segments.iter().any(|segment| segment.name() == Some(name));
        if self.segments.iter().filter_map(Segment::name).all(is_known) {
            return Ok(());
        }
        let rule = "a redirect can use only the parameters of its own route";
        Err(PatternError { pattern: self.text.to_string(), rule })
    }

    /// Whether this pattern leads to the pattern `found` whatever values fill it. The caller has
    /// seen that it does so for one set of values.
    pub(crate) fn leads_only_to(&self, found: &Self) -> bool {
        let pairs = self.segments.iter().zip(&found.segments);
        pairs.take_while(|(_, found)| !matches!(found, Segment::Rest(_))).all(|pair| match pair {
            (Segment::Param { prefix, .. }, Segment::Param { prefix: found, .. }) => {
                prefix.starts_with(found.as_str())
            }
            (segment, _) => matches!(segment, Segment::Static(_)),
        })
    }

    /// Changes the static text in `location` to this pattern's case. After a match that ignored
    /// case, this gives each screen a single location.
    pub(crate) fn respell(&self, location: &mut Location) {
        let is_spelled = |(own, written): (&Segment, &str)| match own {
            Segment::Static(text) => text == written,
            Segment::Param { prefix, .. } => prefix.is_empty() || written.starts_with(&**prefix),
            Segment::Rest(_) => true,
        };
        if !self.segments.iter().zip(location.segments()).all(is_spelled) {
            *location = self.respelled(location);
        }
    }

    fn respelled(&self, location: &Location) -> Location {
        let spell = |(index, written): (usize, &str)| match self.segments.get(index) {
            Some(Segment::Static(text)) => text.to_string(),
            Some(Segment::Param { prefix, .. }) => {
                prefix.chars().chain(written.chars().skip(prefix.chars().count())).collect()
            }
            _ => written.to_owned(),
        };
        let segments = Vec::from_iter(location.segments().enumerate().map(spell));
        Location::from_parts(segments.iter().map(String::as_str), location.query_pairs())
            .with_fragment_of(location)
    }

    /// Returns the name and value of each parameter in `location`, which must match this pattern.
    pub(crate) fn params<'a>(
        &'a self,
        location: &'a Location,
    ) -> impl Iterator<Item = (&'a str, &'a str)> {
        self.segments.iter().enumerate().filter_map(|(index, segment)| match segment {
            Segment::Static(_) => None,
            Segment::Param { prefix, name } => {
                Some((&**name, location.segment(index)?.get(prefix.len()..)?))
            }
            Segment::Rest(name) => Some((&**name, location.segments_from(index)?)),
        })
    }
}

impl Segment {
    fn parse(written: &str) -> Result<Self, &'static str> {
        let named = |name: &str| {
            let is_word = |character: char| character.is_alphanumeric() || "_-".contains(character);
            (!name.is_empty() && name.chars().all(is_word))
                .then(|| name.into())
                .ok_or("a parameter is a whole segment, named with letters, digits, `_` and `-`")
        };
        let decoded = |text| {
            let location = Location::from_relative(text, Plus::Itself).unwrap_or_default();
            location.segment(0).map(SmolStr::from).ok_or("a segment cannot be empty, `.` or `..`")
        };
        if written.contains(['?', '#']) {
            Err("a query or fragment is not part of a pattern; every route gets them")
        } else if written.starts_with('{') {
            Err("a parameter is written `:name`, and the rest of the path `*name`")
        } else if let Some(name) = written.strip_prefix(':') {
            Ok(Self::Param { prefix: SmolStr::default(), name: named(name)? })
        } else if let Some(name) = written.strip_prefix('*') {
            named(name).map(Self::Rest)
        } else if let Some((prefix, name)) = written.rsplit_once(':')
            && prefix.ends_with(|last: char| !last.is_alphanumeric() && last != ':')
            && let (Ok(prefix), Ok(name)) = (decoded(prefix), named(name))
        {
            Ok(Self::Param { prefix, name })
        } else {
            decoded(written).map(Self::Static)
        }
    }

    pub(crate) fn name(&self) -> Option<&str> {
        match self {
            Self::Static(_) => None,
            Self::Param { name, .. } | Self::Rest(name) => Some(name),
        }
    }
}

/// For `apphooks manifest`: returns the pattern with a `*` in place of each parameter.
///
/// # Errors
/// Fails if the pattern is malformed.
pub fn pattern_to_glob(pattern: &str) -> Result<String, PatternError> {
    let glob = |segment: &Segment| match segment {
        Segment::Static(text) => text.to_string(),
        Segment::Param { prefix, .. } => format!("{prefix}*"),
        Segment::Rest(_) => "*".into(),
    };
    Ok(format!("/{}", Vec::from_iter(Pattern::parse(pattern)?.segments.iter().map(glob)).join("/")))
}
