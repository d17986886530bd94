"""Prints the first times of each recurrence rule on standard input, as python-dateutil sees them."""

import json
import sys
from datetime import UTC, datetime
from itertools import islice
from zoneinfo import ZoneInfo

from dateutil.rrule import rrulestr

for case in json.load(sys.stdin):
    zone = ZoneInfo(case["zone"])
    # A trigger counts its interval and its times from its first match.
    first = rrulestr(case["days"], dtstart=datetime.fromisoformat(case["now"]))[0]
    times = islice(rrulestr(case["days"] + case["limits"], dtstart=first), case["wanted"])
    print(json.dumps([it.replace(tzinfo=zone).astimezone(UTC).isoformat() for it in times]))
