"""Hands QGIS's proxy to child processes."""

from __future__ import annotations

from urllib.parse import quote

from qgis.core import QgsNetworkAccessManager, QgsSettings
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtNetwork import QNetworkProxy, QNetworkProxyFactory, QNetworkProxyQuery

ENABLED_KEYS = ("proxy/proxy-enabled", "proxy/proxyEnabled")
"""Newest first: QGIS 4 renames the key. It renames the host, port, login and exceptions too, which
is why those are asked of its network manager and not read from the settings."""


def proxy_variables() -> dict[str, str]:
    """Return the environment variables that make pip and OSMnx use the proxy set in QGIS."""
    settings = QgsSettings()
    key = next((key for key in ENABLED_KEYS if settings.contains(key)), None)
    if key is None or not settings.value(key, False, type=bool):
        return {}
    manager = QgsNetworkAccessManager.instance()
    proxy = manager.fallbackProxy()  # It has the password, even from the authentication database.
    if not proxy.hostName():  # "Use the system's proxy", which may be a script that Python ignores.
        query = QNetworkProxyQuery(QUrl("https://www.qgis.org"))
        proxy = QNetworkProxyFactory.systemProxyForQuery(query)[0]
    if not proxy.hostName():
        return {}
    scheme = "socks5h" if proxy.type() == QNetworkProxy.ProxyType.Socks5Proxy else "http"
    login = ""
    if proxy.user():
        login = f"{quote(proxy.user(), safe='')}:{quote(proxy.password(), safe='')}@"
    address = f"{scheme}://{login}{proxy.hostName()}:{proxy.port()}"
    direct = ",".join(QUrl.fromUserInput(url).host() for url in manager.noProxyList() if url)
    variables = {"http_proxy": address, "https_proxy": address, "no_proxy": direct}
    return {**variables, **{name.upper(): value for name, value in variables.items()}}
