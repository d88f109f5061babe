import json
import shlex
import warnings

import pytest

import dcrecon as dr
from dcrecon.cli import main


@pytest.fixture
def notices():
    """What the readers said during the latest call of ``read``."""
    return []


@pytest.fixture
def read(tmp_path, notices):
    """read(text or bytes, name) saves a file and reads it; read(path) only reads."""

    def run(content, name="f.csv", base_kv=None, **options):
        path = content
        if isinstance(content, str | bytes):
            path = tmp_path / name
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", dr.InputWarning)
            net = dr.read_network(path, base_kv, **options)
        notices[:] = [str(warning.message) for warning in caught]
        return net

    return run


@pytest.fixture
def command(capsys):
    """command(path, options) runs ``flow``. It gives the loss, or None, and the messages."""

    def run(path, options):
        status = main(["flow", str(path), "--json", *shlex.split(options)])
        out, err = capsys.readouterr()
        assert status == (0 if out else 2)
        return round(json.loads(out)["loss_kw"], 4) if out else None, err

    return run
