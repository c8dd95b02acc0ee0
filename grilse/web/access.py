"""Who is at the desk, and what they may do."""

import hmac
import ipaddress
import os
import secrets
import time
from dataclasses import dataclass

from grilse.errors import UsageError
from grilse.settings.desk import DeskSettings

SHORTEST_TOKEN = 20
SIGNED_IN_S = 12 * 3600
COOKIE = "grilse_desk"


@dataclass(frozen=True)
class Visitor:
    name: str | None
    """None on a loopback desk with no tokens, where people type their own name."""
    may_change: bool


def is_loopback(host: str) -> bool:
    return host == "localhost" or bool((address := _address(host)) and address.is_loopback)


def _address(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None


class Access:
    """Fixed when the desk starts, so that no slip in the settings can open it while it runs."""

    def __init__(self, settings: DeskSettings, host: str) -> None:
        if not settings.tokens and (settings.hosts or not is_loopback(host)):
            raise UsageError(
                f"Other machines could reach the desk at {', '.join([host, *settings.hosts])}, so "
                "it needs access tokens. Add a [[desk.tokens]] entry with name, role and env to "
                "grilse.toml, or serve on 127.0.0.1 with no desk.hosts."
            )
        self._tokens: dict[bytes, Visitor] = {}
        for token in settings.tokens:
            secret = os.environ.get(token.env, "").strip().encode()
            if len(secret) < SHORTEST_TOKEN or secret in self._tokens:
                raise UsageError(
                    f"desk.tokens: set {token.env}, the token of {token.name}, to a secret of its "
                    f"own with at least {SHORTEST_TOKEN} characters. This makes one: "
                    'python -c "import secrets; print(secrets.token_urlsafe())"'
                )
            self._tokens[secret] = Visitor(token.name, token.role == "steward")
        self._hosts = {name.lower() for name in (host, *settings.hosts)}
        self._signed_in: dict[str, tuple[Visitor, float]] = {}
        self.upload_bytes = settings.max_upload_mb * 1_000_000

    @property
    def needs_token(self) -> bool:
        return bool(self._tokens)

    def serves(self, host: str) -> bool:
        """A foreign site can point its own name at this machine, but not a bare address."""
        return is_loopback(host) or (
            self.needs_token and bool(host in self._hosts or _address(host))
        )

    def holder_of(self, token: str) -> Visitor | None:
        given = token.strip().encode()
        holders = [
            who for secret, who in self._tokens.items() if hmac.compare_digest(secret, given)
        ]
        return holders[0] if holders else None

    def visitor(self, authorization: str, cookie: str) -> Visitor | None:
        if not self.needs_token:
            return Visitor(None, may_change=True)
        scheme, _, token = authorization.partition(" ")
        if scheme.lower() == "bearer":
            return self.holder_of(token)
        who, until = self._signed_in.get(cookie, (None, 0.0))
        return who if time.time() < until else None

    def sign_in(self, who: Visitor) -> str:
        """The browser is given a pass that expires, and never keeps the token itself."""
        now = time.time()
        self._signed_in = {key: entry for key, entry in self._signed_in.items() if entry[1] > now}
        cookie = secrets.token_urlsafe(32)
        self._signed_in[cookie] = who, now + SIGNED_IN_S
        return cookie

    def sign_out(self, cookie: str) -> None:
        self._signed_in.pop(cookie, None)
