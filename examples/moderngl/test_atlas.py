"""A test suite that knows nothing of glverdict."""

import moderngl
import pytest


@pytest.fixture(scope="module")
def context():
    return moderngl.create_standalone_context(backend="egl")


def test_a_sprite_keeps_its_pixels(context):
    assert context.texture((1, 1), 4, b"rgba").read() == b"rgba"


def test_the_atlas_is_wide(context):
    assert context.texture((4096, 64), 4).width == 4096
