//! The HTTP endpoint to which servers send pushes: the push resource of RFC 8030.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use apphooks_core::push::MAX_PUSH_BYTES;
use axum::{
    Router,
    body::Bytes,
    extract::{DefaultBodyLimit, Path, State},
    http::{HeaderMap, StatusCode},
    response::IntoResponse,
    routing::post,
};

use super::{
    service::{Message, Service, random_id},
    vapid,
};

/// In seconds. Messages wait in memory, so this is far below the weeks that a real service allows.
const LONGEST_TTL: u64 = 24 * 60 * 60;

pub(super) fn routes(service: Arc<Service>) -> Router {
    Router::new()
        .route("/push/{id}", post(accept))
        .layer(DefaultBodyLimit::max(MAX_PUSH_BYTES))
        .with_state(service)
}

async fn accept(
    State(service): State<Arc<Service>>,
    Path(id): Path<String>,
    headers: HeaderMap,
    body: Bytes,
) -> Result<impl IntoResponse, (StatusCode, &'static str)> {
    let header = |name| headers.get(name).and_then(|value| value.to_str().ok()).map(str::trim);
    let to = service
        .find(|one| one.id == id)
        .ok_or((StatusCode::NOT_FOUND, "there is no such subscription"))?;
    if let Some(key) = &to.vapid {
        let given = header("authorization")
            .ok_or((StatusCode::UNAUTHORIZED, "this subscription needs VAPID"))?;
        vapid::verify(given, key, &service.origin()).map_err(|why| (StatusCode::FORBIDDEN, why))?;
    }
    let ttl = header("ttl")
        .filter(|ttl| !ttl.is_empty() && ttl.bytes().all(|byte| byte.is_ascii_digit()));
    let ttl = ttl.ok_or((StatusCode::BAD_REQUEST, "the header TTL must be a number of seconds"))?;
    let ttl = ttl.parse().unwrap_or(u64::MAX).min(LONGEST_TTL);
    if body.is_empty()
        || !header("content-encoding").is_some_and(|it| it.eq_ignore_ascii_case("aes128gcm"))
    {
        return Err((
            StatusCode::BAD_REQUEST,
            "there must be a body, with Content-Encoding: aes128gcm",
        ));
    }

    let message = Message {
        id: random_id(),
        body: body.into(),
        expires: Instant::now() + Duration::from_secs(ttl),
    };
    let location = format!("{}/message/{}", service.origin(), message.id);
    if !service.enqueue(&to, message) {
        return Err((StatusCode::TOO_MANY_REQUESTS, "4,096 messages wait for this app already"));
    }
    Ok((StatusCode::CREATED, [("location", location), ("ttl", ttl.to_string())]))
}
