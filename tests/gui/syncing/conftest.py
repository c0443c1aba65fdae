from tests.site_server import address, cluster  # noqa: F401
