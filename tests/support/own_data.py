"""A private copy of the data files, which a test may add to or spoil."""

import json
import shutil
from contextlib import contextmanager

import pytest

from hfctab._eos import catalog, guide, model, own_model
from hfctab._tables import shipped, stored


def _forget_what_was_read():
    for module in (catalog, guide, model, own_model, shipped, stored):
        for member in vars(module).values():
            if hasattr(member, "cache_clear"):
                member.cache_clear()


class OwnData:
    def __init__(self, folder):
        self.folder = folder

    def read(self, name):
        return json.loads((self.folder / name).read_text(encoding="utf-8"))

    def write(self, name, content):
        text = content if isinstance(content, str) else json.dumps(content)
        (self.folder / name).write_text(text, encoding="utf-8")
        _forget_what_was_read()

    @contextmanager
    def editing(self, name):
        content = self.read(name)
        yield content
        self.write(name, content)


@contextmanager
def own_data(folder):
    shutil.copytree(catalog.DATA, folder)
    try:
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(catalog, "DATA", folder)
            _forget_what_was_read()
            yield OwnData(folder)
    finally:
        _forget_what_was_read()
