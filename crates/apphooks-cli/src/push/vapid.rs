//! Checks a server's VAPID header (RFC 8292), as a real push service would.

use std::time::{SystemTime, UNIX_EPOCH};

use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD};
use p256::ecdsa::{Signature, VerifyingKey, signature::Verifier};
use serde_json::Value;

const LONGEST_LIFE: u64 = 24 * 60 * 60;

pub(super) fn verify(header: &str, key: &str, origin: &str) -> Result<(), &'static str> {
    const MALFORMED: &str = "the header must be `vapid t=JWT, k=KEY`";
    let (_, parameters) = header
        .split_once(' ')
        .filter(|(scheme, _)| scheme.eq_ignore_ascii_case("vapid"))
        .ok_or(MALFORMED)?;
    let parameter = |name| parameters.split(',').find_map(|one| one.trim().strip_prefix(name));
    let decode = |text: &str| {
        BASE64_URL_SAFE_NO_PAD.decode(text.trim_end_matches('=')).map_err(|_| MALFORMED)
    };
    if decode(parameter("k=").ok_or(MALFORMED)?)? != decode(key)? {
        return Err("the key is not the one that the app registered with");
    }

    let (signed, signature) =
        parameter("t=").and_then(|jwt| jwt.rsplit_once('.')).ok_or(MALFORMED)?;
    let key = VerifyingKey::from_sec1_bytes(&decode(key)?)
        .map_err(|_| "the key is not on the P-256 curve")?;
    Signature::from_slice(&decode(signature)?)
        .and_then(|signature| key.verify(signed.as_bytes(), &signature))
        .map_err(|_| "the signature is not ES256 by that key")?;

    let (_, claims) = signed.split_once('.').ok_or(MALFORMED)?;
    let claims: Value = serde_json::from_slice(&decode(claims)?).map_err(|_| MALFORMED)?;
    let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs();
    if claims["aud"] != origin {
        return Err("the claim `aud` must be the origin of the endpoint");
    }
    let is_current =
        claims["exp"].as_u64().is_some_and(|end| (now..=now + LONGEST_LIFE).contains(&end));
    is_current.then_some(()).ok_or("the claim `exp` must be within the next 24 hours")
}
