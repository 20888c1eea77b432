import socket
from types import SimpleNamespace

import psutil
import pytest

from solver import InputError
from viewer.cli.commands.view import view
from viewer.cli.reading import Reading
from viewer.page.sharing import network_addresses


def pretend(monkeypatch, **interfaces):
    addresses = {
        name: [SimpleNamespace(family=socket.AF_INET, address=address)]
        for name, address in interfaces.items()
    }
    states = {name: SimpleNamespace(isup=name != "unplugged") for name in interfaces}
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: addresses)
    monkeypatch.setattr(psutil, "net_if_stats", lambda: states)


def test_the_link_prefers_the_rooms_network_to_a_virtual_one(monkeypatch):
    pretend(
        monkeypatch, lo="127.0.0.1", docker0="192.0.2.1", unplugged="192.0.2.2", en0="192.0.2.3"
    )
    assert network_addresses() == ["192.0.2.3", "192.0.2.1"]


@pytest.mark.parametrize(
    "options", [{"share": True}, {"share": True, "address": "192.0.2.9"}, {"address": "127.0.0.1"}]
)
def test_sharing_that_cannot_work_is_refused_before_anything_listens(monkeypatch, options):
    pretend(monkeypatch, lo="127.0.0.1")
    monkeypatch.setattr("viewer.page.server.get_server", None)
    with pytest.raises(InputError):
        view(**options, reading=Reading())
