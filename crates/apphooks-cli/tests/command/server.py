"""An app's server: pushes each text to a subscription with pywebpush, and prints each status."""

import json
import sys

from py_vapid import Vapid
from pywebpush import WebPushException, webpush

token, vapid, *texts = sys.argv[1:]
token = json.loads(token)
subscription = {"endpoint": token["endpoint"], "keys": token}
signing = {"vapid_private_key": Vapid.from_string(vapid), "vapid_claims": {"sub": "mailto:a@example.com"}} if vapid else {}
for text in texts:
    try:
        print(webpush(subscription, text, ttl=60, **signing).status_code)
    except WebPushException as error:
        print(error.response.status_code)
