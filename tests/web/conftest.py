import pytest
from PIL import Image

from marie.web.app import create_app


@pytest.fixture
def client(sample_library):
    return create_app(sample_library).test_client()


@pytest.fixture
def client_of(library_of):
    return lambda *captions, **options: create_app(library_of(*captions), **options).test_client()


@pytest.fixture
def photo(tmp_path):
    """Saves a picture of one colour and returns its path."""

    def save(name="a.jpg", size=(900, 600), mode="RGB", colour="red", **options):
        Image.new(mode, size, colour).save(tmp_path / name, **options)
        return str(tmp_path / name)

    return save
