import asyncio

import httpx
import pytest

from grilse.web.app import create_app


class Client:
    """Requests to the application itself, with no socket. Cookies are kept, as a browser would."""

    def __init__(self, app):
        self.app = app
        self.cookies = httpx.Cookies()

    def request(self, method, path, **options):
        async def send():
            async with httpx.AsyncClient(
                transport=httpx.ASGITransport(self.app),
                base_url="http://localhost:8000",
                cookies=self.cookies,
                follow_redirects=True,
            ) as client:
                response = await client.request(method, path, **options)
                self.cookies = client.cookies
                return response

        return asyncio.run(send())

    def get(self, path, **options):
        return self.request("GET", path, **options)

    def post(self, path, **options):
        return self.request("POST", path, **options)


@pytest.fixture
def open_desk():
    return lambda bench, host="127.0.0.1": Client(create_app(bench.workspace, host))


@pytest.fixture
def desk(bench, open_desk):
    return open_desk(bench)
