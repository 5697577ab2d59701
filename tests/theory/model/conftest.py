import warnings

import pytest

from catalogue.theory.model.reading import model_file


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    """The model with this text, and its warnings. Each keyword is a further file beside it."""

    def read(text, **others):
        folder = tmp_path_factory.mktemp("model")
        for name, own in {"model": text, **others}.items():
            (folder / f"{name}.toml").write_text(own, encoding="utf-8")
        with warnings.catch_warnings(record=True, action="always") as caught:
            model = model_file.read(folder / "model.toml")
        return model, [str(warning.message) for warning in caught]

    return read
