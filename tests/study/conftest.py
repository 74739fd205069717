from functools import partial

import pytest

from ctreview.gui.display import is_wine


@pytest.fixture
def dask(tmp_path_factory, monkeypatch):
    if is_wine():
        pytest.skip("Dask's cluster does not start under Wine 8")
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(
        "distributed.utils._get_ip", lambda *_, **__: "127.0.0.1"
    )  # it would probe a route out
    return partial(
        distributed.LocalCluster,
        n_workers=1,
        threads_per_worker=2,
        processes=False,
        protocol="tcp://",
        host="127.0.0.1",
        scheduler_port=0,
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},  # its status pages cannot be turned off
        worker_dashboard_address=None,
        local_directory=str(tmp_path_factory.mktemp("dask")),
    )
